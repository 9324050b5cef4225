"""ARIMA, SARIMAX, UnobservedComponents, VARMAX and every other MLEModel."""

import copy
from typing import Any

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import Equation, Terms, lag_label, rounding_error
from sm_symmetry.residuals._diffuse import diffuse_forecasts
from sm_symmetry.residuals._least_squares import one_date_rows_once_differenced
from sm_symmetry.residuals._statsmodels import (
    build_equation,
    convergence_warnings,
    model_with_data,
)
from sm_symmetry.series import MIN_NOBS

# How far, in standard deviations, the initial guess may move a later forecast.
_HARMLESS_PULL = 3
# Below this share of the initial variance, later variances drown in its rounding.
_SMALLEST_VARIANCE_SHARE = 1e-15
_BADLY_SCALED = Remark(
    "badly scaled for a diffuse start",
    "The data are too large or too small for the model's approximate diffuse start, "
    "which distorts the estimates and the early residuals, so results may mislead.",
    "Rescale the data by a power of ten and refit, or pass use_exact_diffuse=True to "
    "SARIMAX or UnobservedComponents.",
)
_DIFFERENCED = Remark(
    "differenced", "The model was fitted to the differenced series, which is shorter."
)
# Rounding can wipe out a variance, and an EM fit estimates its first row exactly.
_NO_VARIANCE = "with a forecast variance of zero"
_ZERO_SHARE = 1e-12
_SETTLED = 0.1  # a variance this far off moves a shock by a twentieth


def read_state_space(fitted: Any) -> list[Equation]:
    """Read one-step forecast errors, each over its own standard deviation."""
    model = model_with_data(fitted)
    filtered = full_filter_output(fitted)
    if not np.isfinite(filtered.transition).all():
        raise ValueError(
            f"The parameters of {_name(model)} are NaN or infinite, so the fit "
            "failed. Check the data for infinite values, rescale them, and refit."
        )
    errors, variances = _forecast_errors(filtered)
    missing = filtered.missing.astype(bool)
    start_up = diffuse_forecasts(filtered, float(np.median(variances)))
    is_extension = continues_a_sample(fitted)
    if not is_extension:
        start_up[:, : filtered.loglikelihood_burn] = True
    elif filtered.nobs < MIN_NOBS:
        raise InfeasibleTestError(
            f"extend() keeps only the new rows, here {filtered.nobs}, and at least "
            f"{MIN_NOBS} shocks are needed. Use append(), which keeps the past too."
        )
    elif filtered.filter_concentrated:
        # Its starting variance has been scaled twice, which spoils the first rows.
        typical = np.median(variances, axis=1, keepdims=True)
        is_off = ~np.isclose(variances, typical, rtol=_SETTLED, atol=0)
        start_up |= np.logical_and.accumulate(is_off, axis=1)

    equations = []
    # RecursiveLS appends its constraints to the filter as further equations.
    for column in range(model.k_endog):
        error, variance = errors[column], variances[column]
        warnings = convergence_warnings(fitted)
        if not (filtered.nobs_diffuse or is_extension):
            observed = ~missing[column]
            warnings += _start_warnings(
                error[observed], variance[observed], start_up[column, observed]
            )
        with np.errstate(divide="ignore", invalid="ignore"):
            deviation = np.sqrt(variance)
            values = error / deviation
            rounding = rounding_error(filtered.endog[column] / deviation)
        equation = build_equation(
            model,
            values,
            _name(model),
            column=column,
            excluded={
                messages.MISSING: missing[column],
                messages.START_UP: start_up[column],
                messages.FITTED_EXACTLY: _dummy_rows(
                    model, missing[column], start_up[column]
                ),
                _NO_VARIANCE: variance <= _ZERO_SHARE * max(np.median(variance), 0),
            },
            rounding=rounding,
            notes=(_DIFFERENCED,) if holds_differences(model) else (),
            warnings=warnings,
            terms=_terms(model),
        )
        equations.append(equation)
    return equations


def _terms(model: Any) -> Terms:
    if not hasattr(model, "seasonal_order"):
        is_regression = type(model).__name__ == "RecursiveLS"
        order = max(getattr(model, "k_ar", 0), getattr(model, "k_ma", 0))  # of VARMAX
        return Terms(
            lags=tuple(range(1, order + 1)),
            can_forecast=model.k_endog == 1 and not is_regression,
        )
    lags, moving_averages = (
        tuple(np.flatnonzero(polynomial)[1:].tolist())
        for polynomial in (model.polynomial_ar, model.polynomial_ma)
    )
    seasonal = model.k_seasonal_ar_params + model.k_seasonal_ma_params
    return Terms(
        "ARIMA",
        len(lags) + len(moving_averages) + int(seasonal),
        lags,
        moving_averages,
        season=int(model.seasonal_periods) if any(model.seasonal_order[:3]) else 0,
        seasonal_terms=int(seasonal),
        can_forecast=True,
    )


def _dummy_rows(model: Any, missing: np.ndarray, start_up: np.ndarray) -> np.ndarray:
    exog, lags = getattr(model, "exog", None), []
    if not getattr(model, "simple_differencing", True):
        lags = [1] * model.k_diff + [model.seasonal_periods] * model.k_seasonal_diff
    return one_date_rows_once_differenced(exog, lags, missing, start_up)


def full_filter_output(fitted: Any) -> Any:
    """Return the Kalman filter's output, rerun on a copy if it was not kept."""
    filtered = fitted.filter_results
    if not (filtered.memory_no_predicted_mean or filtered.memory_no_predicted_cov):
        return filtered
    params = np.asarray(fitted.params)
    options = {"includes_fixed": True, "return_ssm": True, "conserve_memory": 0}
    rerun = copy.deepcopy(fitted.model).filter(params, **options)
    if np.isclose(rerun.llf, fitted.llf, rtol=1e-9, atol=0):
        return rerun
    # A deep copy ignores new parameters, which matters once the model has moved on.
    return fitted.model.filter(params, **options)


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


def continues_a_sample(fitted: Any) -> bool:
    """Recognise the result of `extend`, which reports a burn that it does not need."""
    start = fitted.filter_results.initialization.initialization_type
    # Only the description of the covariance records where the parameters came from.
    origin = fitted.cov_kwds.get("description", "")
    return start == "known" and "different dataset" in origin


def _start_warnings(
    error: FloatArray, variance: FloatArray, start_up: np.ndarray
) -> Remarks:
    """Warn if a large but finite initial variance does not suit the data's units."""
    guesses = start_up & (variance > 0)
    if start_up.all() or not guesses.any():
        return ()
    typical = np.median(variance[~start_up])
    if typical < _SMALLEST_VARIANCE_SHARE * variance[guesses].max():
        return (_BADLY_SCALED,)
    pull = np.abs(error[guesses] / variance[guesses]).max() * np.sqrt(typical)
    return (_BADLY_SCALED,) if pull > _HARMLESS_PULL else ()


def holds_differences(model: Any) -> bool:
    """Tell whether `simple_differencing` has replaced the model's data."""
    is_shorter = len(model.endog) < len(model.data.orig_endog)
    return is_shorter and getattr(model, "simple_differencing", False)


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
