"""Exponential smoothing by ETSModel and additive Holt-Winters."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg

from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._base import Dynamics, in_batches, statsmodels_labels
from sm_symmetry.forecasting._exog import future_exog
from sm_symmetry.residuals._ets import read_ets, read_holt_winters

_STRUCTURE = ("trend", "damped_trend", "seasonal", "seasonal_periods")
_START = ("initialization_method", "initial_level", "initial_trend", "initial_seasonal")
# A positive series cannot fall by all of its forecast.
LOWEST_RELATIVE_ERROR = -0.999


def ets_dynamics(fitted: Any, steps: int, exog: Any) -> Dynamics:
    """Weigh the shocks of an additive model, and simulate any other."""
    future_exog(exog, [], steps)
    (equation,) = read_ets(fitted)
    model, unit = fitted.model, np.sqrt(fitted.scale)
    history, relative = np.ravel(model.endog).astype(float), model.error == "mul"
    if model.data.dates is None and not isinstance(
        model.data.row_labels, pd.RangeIndex | None
    ):  # statsmodels cannot continue such labels
        options = {name: getattr(model, name) for name in (*_STRUCTURE, *_START)}
        fitted = type(model)(history, model.error, **options).smooth(fitted.params)

    def simulate(shocks: FloatArray) -> FloatArray:
        errors = unit * shocks
        if relative:
            errors = np.maximum(errors, LOWEST_RELATIVE_ERROR)
        with np.errstate(invalid="ignore"):
            paths = fitted.simulate(steps, "end", errors.shape[1], random_errors=errors)
        # A multiplicative trend has no value once the level has fallen through zero.
        return np.where(np.isnan(paths), 0.0, paths).reshape(shocks.shape)

    response: Any = in_batches(simulate, steps * (3 + model.seasonal_periods))
    if "mul" not in (model.error, model.trend, model.seasonal):
        rates = dict(zip(model.param_names, np.asarray(fitted.params), strict=True))
        response = unit * _weights(model, rates, rates.get("smoothing_trend"), steps)
    return Dynamics(
        equation,
        k_params=len(fitted.params),
        history=history,
        mean=np.asarray(fitted.forecast(steps)),
        labels=statsmodels_labels(model, steps),
        response=response,
        unit=unit,
        levels=None if relative else history - equation.values,
    )


def holt_winters_dynamics(fitted: Any, steps: int, exog: Any) -> Dynamics:
    """Weigh the shocks as in the ETS model that has the same forecasts."""
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    future_exog(exog, [], steps)
    (equation,) = read_holt_winters(fitted)
    model, rates = fitted.model, fitted.params
    history = np.ravel(model.endog).astype(float)
    unit = np.sqrt(np.mean(equation.values**2))  # the scale of ETS
    # A copy without labels, as statsmodels can continue only some.
    structure = {name: getattr(model, name) or None for name in _STRUCTURE}
    plain = ExponentialSmoothing(
        history,
        **structure | {"damped_trend": model.damped_trend},
        initialization_method="legacy-heuristic",
    )
    trend_rate = rates["smoothing_level"] * (rates["smoothing_trend"] or 0)
    return Dynamics(
        equation,
        k_params=int(fitted.params_formatted["optimized"].sum()),
        history=history,
        mean=plain.predict(rates, history.size, history.size + steps - 1),
        labels=statsmodels_labels(model, steps),
        response=unit * _weights(model, rates, trend_rate, steps),
        unit=unit,
        levels=history - equation.values,
    )


def _weights(model: Any, rates: Any, trend_rate: Any, steps: int) -> FloatArray:
    """Add up what an error leaves in the level, the trend and the season."""
    lags = np.arange(1, steps)
    effects = np.full(steps - 1, rates["smoothing_level"], dtype=float)
    if model.trend:
        damping = rates["damping_trend"] if model.damped_trend else 1.0
        effects += trend_rate * np.cumsum(damping**lags)
    if model.seasonal:
        effects[lags % model.seasonal_periods == 0] += rates["smoothing_seasonal"]
    return linalg.toeplitz(np.append(1.0, effects), np.zeros(steps))
