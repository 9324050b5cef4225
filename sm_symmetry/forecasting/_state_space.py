"""Univariate state space models, and pmdarima's, which wrap one."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark
from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._base import Dynamics, statsmodels_labels
from sm_symmetry.forecasting._exog import future_exog, names_of, with_past
from sm_symmetry.forecasting._inverse import through_transformer
from sm_symmetry.residuals._diffuse import matrix_at
from sm_symmetry.residuals._pmdarima import inner_estimator, read_pmdarima
from sm_symmetry.residuals._standardize import locate_innovations
from sm_symmetry.residuals._state_space import (
    continues_a_sample,
    full_filter_output,
    holds_differences,
    read_state_space,
)
from sm_symmetry.series._exog import as_pandas

_MATRICES = (
    *("design", "obs_intercept", "obs_cov"),
    *("transition", "state_intercept", "selection", "state_cov"),
)
# statsmodels keeps several state covariances for each step, so it checks only these.
_CHECKED_STEPS = 100
_NAMELESS = Remark(
    "nameless regressors",
    "The model holds no names for its regressors, as after update(), so the columns of "
    "exog were taken in the order given.",
    "Check that order, and pass exog.to_numpy().",
)
_UNSERVED = (
    "The future of this {} does not follow from its state space matrices, so its "
    "shocks cannot be run through it. Refit as SARIMAX or UnobservedComponents."
)


def state_space_dynamics(fitted: Any, steps: int, exog: Any) -> Dynamics:
    """Run the filter on, and hold the result to the model's own Gaussian forecast."""
    (equation,) = read_state_space(fitted)
    model, filtered = fitted.model, full_filter_output(fitted)
    names = names_of(model.data.orig_exog)
    # ARIMA puts its trend before the user's regressors.
    k_trend = len(names) - getattr(model, "k_exog", len(names))
    _check_trend(model, k_trend)
    exog = future_exog(exog, names[k_trend:], steps)
    start = filtered.predicted_state[:, -1], filtered.predicted_state_cov[..., -1]
    mean, weights = run_filter(*start, _future(fitted, filtered, steps, exog), steps)

    checked = min(steps, _CHECKED_STEPS)
    own = fitted.get_prediction(
        fitted.nobs,
        fitted.nobs + checked - 1,
        exog=None if exog is None else exog[:checked],
        index=pd.RangeIndex(checked) if model.data.row_labels is not None else None,
    )
    own_mean, widths = np.asarray(own.predicted_mean), np.linalg.norm(weights, axis=1)
    # DynamicFactorMQ filters standardised data. A low-memory fit has no interval.
    ratios = np.nan_to_num(np.asarray(own.se_mean) / widths[:checked], nan=1.0)
    scale = ratios[0]
    shifts = own_mean - scale * mean[:checked]
    tolerance = 1e-6 * scale * widths[0] + 1e-12 * np.abs(own_mean).max()
    if not np.allclose(ratios, scale, rtol=1e-4) or np.ptp(shifts) > tolerance:
        raise TypeError(_UNSERVED.format(equation.model_name))
    unit = 1.0
    if filtered.filter_concentrated and continues_a_sample(fitted):
        # The first rows, which the reader leaves out, have spoilt the model's scale.
        unit = np.sqrt(np.mean(equation.values[locate_innovations(equation)[1]] ** 2))
    return Dynamics(
        equation,
        k_params=len(fitted.params) - len(fitted.fixed_params),
        history=scale * filtered.endog[0] + shifts[0],
        mean=np.append(own_mean, scale * mean[checked:] + shifts[0]),
        labels=statsmodels_labels(model, steps),
        response=unit * scale * weights,
        unit=unit,
        exog=with_past(model.data.orig_exog, exog),
        levels=scale * filtered.forecasts[0] + shifts[0],
    )


def pmdarima_dynamics(fitted: Any, steps: int, exog: Any) -> Dynamics:
    results = inner_estimator(fitted).arima_res_
    if holds_differences(results.model):
        raise TypeError(
            "With simple_differencing=True the model inside describes the differences, "
            "whereas pmdarima forecasts the levels. Refit without it."
        )
    parts = [part for _, part in getattr(fitted, "steps_", [])]
    if parts:
        exog = _through_pipeline(fitted, parts, steps, as_pandas(exog)[0])
    # Only the parts that transform the series itself have an inverse.
    transforms = [part for part in parts if hasattr(part, "inverse_transform")]

    def inverse(values: FloatArray) -> FloatArray:
        for transform in reversed(transforms):
            values = through_transformer(transform, values)
        return values

    (equation,), dynamics = (
        read_pmdarima(fitted),
        state_space_dynamics(results, steps, exog),
    )
    nameless = None in names_of(results.model.data.orig_exog)
    if nameless and len(getattr(exog, "columns", [])) > 1:
        dynamics = replace(dynamics, warnings=(_NAMELESS,))
    if transforms:  # they return arrays, so the pipeline's own forecast has no labels
        equation = replace(equation, index=None)
        dynamics = replace(dynamics, labels=None, inverse=inverse)
    return replace(dynamics, equation=equation)


def _through_pipeline(fitted: Any, parts: list[Any], steps: int, exog: Any) -> Any:
    """Add a pipeline's features to `exog`, whose unknown columns it would drop."""
    known = [
        *(fitted.x_feats_ or []),
        *(getattr(part, "column_name", None) for part in parts),
    ]
    unknown = [name for name in getattr(exog, "columns", []) if name not in known]
    if unknown and fitted.x_feats_:
        raise ValueError(f"exog has columns that the model lacks: drop {unknown}.")
    try:
        return fitted.transform(steps, X=exog)
    except KeyError as error:
        raise ValueError(f"exog must hold each of the regressors: {error}.") from None


def _check_trend(model: Any, k_trend: int) -> None:
    if k_trend and model.trend_offset == 1 and (model.exog[0, :k_trend] != 1).any():
        raise ValueError(
            "After extend() or trend_offset, statsmodels forecasts an ARIMA's trend "
            "from the wrong date. Use append() in place of extend(), or fit SARIMAX."
        )


def _future(
    fitted: Any, filtered: Any, steps: int, exog: FloatArray | None
) -> list[FloatArray]:
    """Return the system's matrices; those that change come from a later model."""
    matrices = [getattr(filtered, name) for name in _MATRICES]
    model = fitted.model
    options: dict[str, Any] = {}
    if filtered.time_invariant and model.exog is None:
        return matrices
    if getattr(model, "k_trend", 0) and hasattr(model, "trend_offset"):
        options["trend_offset"] = model.trend_offset + model.nobs
    if hasattr(model, "seasonal_order"):  # or one step's regressors pass for a constant
        options["validate_specification"] = False
    if getattr(model, "simple_differencing", False):
        lost = len(model.data.orig_endog) - model.nobs
        steps += lost
        exog = None if exog is None else np.vstack([model.data.orig_exog[-lost:], exog])
    try:
        later = model.clone(np.zeros(steps), exog=exog, **options)
    except NotImplementedError:
        raise TypeError(_UNSERVED.format(type(model).__name__)) from None
    later.update(np.asarray(fitted.params), includes_fixed=True)
    return [
        getattr(later.ssm, name) if matrix.shape[-1] > 1 else matrix
        for name, matrix in zip(_MATRICES, matrices, strict=True)
    ]


def run_filter(
    state: FloatArray, cov: FloatArray, matrices: list[FloatArray], steps: int
) -> tuple[FloatArray, FloatArray]:
    """Return the forecast and the shocks' weights, as if the future arrived by steps.

    The filter's gains do not depend on the values that arrive, and its one-step errors
    are the shocks that the test reads.
    """
    mean, weights = np.empty(steps), np.zeros((steps, steps))
    effects = np.zeros((len(state), steps))
    for step in range(steps):
        (design,), (offset,), ((noise,),), transition, drift, selection, state_cov = (
            matrix_at(matrix, step) for matrix in matrices
        )
        deviation = np.sqrt(design @ cov @ design + noise)
        mean[step] = design @ state + offset
        weights[step] = design @ effects
        weights[step, step] = deviation
        effects[:, step] = gain = cov @ design / deviation
        effects[:, : step + 1] = transition @ effects[:, : step + 1]
        state = transition @ state + drift
        cov = transition @ (cov - np.outer(gain, gain)) @ transition.T
        cov += selection @ state_cov @ selection.T
    return mean, weights
