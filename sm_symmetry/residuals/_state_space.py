"""ARIMA, SARIMAX, UnobservedComponents, VARMAX and every other MLEModel."""

import copy
from typing import Any

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals._base import (
    MISSING,
    START_UP,
    Equation,
    lag_label,
    rounding_error,
)
from sm_symmetry.residuals._diffuse import diffuse_forecasts
from sm_symmetry.residuals._statsmodels import (
    build_equation,
    convergence_warnings,
    model_with_data,
)

# How far, in standard deviations, the initial guess may move a later forecast.
_HARMLESS_PULL = 3
_DATA_TOO_LARGE = (
    "The data are too large for the model's approximate diffuse start, which distorts "
    "the estimates and the early residuals, so the test may mislead. Refit on data "
    "divided by a power of ten, or with use_exact_diffuse=True."
)


def read_state_space(fitted: Any) -> list[Equation]:
    """Read one-step forecast errors, each over its own standard deviation."""
    model = model_with_data(fitted)
    filtered = _full_filter_output(fitted)
    errors, variances = _forecast_errors(filtered)
    if not np.isfinite(filtered.transition).all():
        raise ValueError(
            f"The parameters of {_name(model)} are NaN or infinite, so the fit "
            "failed. Check the data for infinite values, rescale them, and refit."
        )
    missing = filtered.missing.astype(bool)
    start_up = diffuse_forecasts(filtered, float(np.median(variances)))
    burn = filtered.loglikelihood_burn
    if not _continues_a_sample(fitted):
        start_up[:, :burn] = True

    equations = []
    # RecursiveLS appends its constraints to the filter as further equations.
    for column in range(model.k_endog):
        error, variance = errors[column], variances[column]
        warnings = convergence_warnings(fitted)
        if not filtered.nobs_diffuse:
            observed = ~missing[column]
            warnings += _start_warnings(
                error[observed], variance[observed], start_up[column, observed]
            )
        with np.errstate(divide="ignore", invalid="ignore"):
            deviation = np.sqrt(variance)
            values = np.where(error == 0, 0.0, error / deviation)
            rounding = rounding_error(filtered.endog[column] / deviation)
        equation = build_equation(
            model,
            values,
            _name(model),
            column=column,
            excluded={MISSING: missing[column], START_UP: start_up[column]},
            rounding=rounding,
            warnings=warnings,
        )
        equations.append(equation)
    return equations


def _full_filter_output(fitted: Any) -> Any:
    """Return the Kalman filter's output, rerun on a copy if it was not kept."""
    filtered = fitted.filter_results
    if not (filtered.memory_no_predicted_mean or filtered.memory_no_predicted_cov):
        return filtered
    model = copy.deepcopy(fitted.model)
    model.ssm.set_conserve_memory(0)
    return model.filter(np.asarray(fitted.params), includes_fixed=True, return_ssm=True)


def _forecast_errors(filtered: Any) -> tuple[FloatArray, FloatArray]:
    """Return errors and their variances given the past alone.

    The filter's own standardised errors also condition on the columns to the left, as
    do its raw errors when it filters one column at a time.
    """
    nobs = filtered.nobs
    design = np.broadcast_to(filtered.design, (*filtered.design.shape[:2], nobs))
    state = filtered.predicted_state[:, :nobs]
    covariance = filtered.predicted_state_cov[..., :nobs]
    forecasts = filtered.obs_intercept + np.einsum("ijt,jt->it", design, state)
    variances = np.einsum("ijt,jkt,ikt->it", design, covariance, design)
    return filtered.endog - forecasts, variances + np.diagonal(filtered.obs_cov).T


def _continues_a_sample(fitted: Any) -> bool:
    """Recognise the result of `extend`, which reports a burn that it does not need."""
    start = fitted.filter_results.initialization.initialization_type
    return start == "known" and fitted.cov_type == "custom"


def _start_warnings(
    error: FloatArray, variance: FloatArray, start_up: np.ndarray
) -> tuple[str, ...]:
    """Warn if a large but finite initial variance is not large for these data."""
    if start_up.all() or not start_up.any() or not (variance > 0).all():
        return ()
    deviation = np.sqrt(np.median(variance[~start_up]))
    pull = np.abs(error / variance)[start_up].max() * deviation
    return (_DATA_TOO_LARGE,) if pull > _HARMLESS_PULL else ()


def _name(model: Any) -> str:
    name = type(model).__name__
    if name == "VARMAX":
        return f"VARMAX({model.k_ar},{model.k_ma})"
    if name not in ("ARIMA", "SARIMAX"):
        return name
    name += _orders(model.order)
    if any(model.seasonal_order[:3]):
        name += _orders(model.seasonal_order)
    return name


def _orders(orders: Any) -> str:
    labels = (lag_label(order) if np.ndim(order) else str(order) for order in orders)
    return f"({','.join(labels)})"
