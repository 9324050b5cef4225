"""For each kind of model: its own forecast, and the paths that given shocks lead to."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._weights import autoregression_weights, state_space_weights
from sm_symmetry.residuals._pmdarima import inner_estimator
from sm_symmetry.residuals._registry import kinds_of

# Draws standardised shocks of a given shape.
Shocks = Callable[[tuple[int, int]], FloatArray]
# A point forecast, and a path in each column.
Forecast = tuple[Any, FloatArray]
Forecaster = Callable[[Any, Any, tuple[int, int], Shocks], Forecast]

_SERVED = (
    "statsmodels' ARIMA, SARIMAX, UnobservedComponents and other univariate state "
    "space models, AutoReg, ARDL and ETSModel, and the models of pmdarima and arch"
)


def find_forecaster(fitted: Any) -> Forecaster:
    """Return what forecasts `fitted`, or raise an error that lists what can be."""
    kinds = kinds_of(fitted)
    found = next((_FORECASTERS[kind] for kind in kinds if kind in _FORECASTERS), None)
    several = (
        found is _state_space and getattr(getattr(fitted, "model", 0), "k_endog", 1) > 1
    )
    if found is None or several:
        name = "a multivariate " * several + kinds[0].partition(".")[2]
        raise TypeError(f"forecast_interval serves {_SERVED}; got {name}.")
    return found


def _state_space(
    fitted: Any, exog: Any, shape: tuple[int, int], shocks: Shocks
) -> Forecast:
    forecast = fitted.get_forecast(shape[0], exog=exog)
    weights = state_space_weights(fitted, shape[0], forecast.prediction_results)
    return _linear(forecast.predicted_mean, weights, shocks(shape))


def _autoregression(
    fitted: Any, exog: Any, shape: tuple[int, int], shocks: Shocks
) -> Forecast:
    mean = fitted.forecast(shape[0], exog=exog)
    return _linear(mean, autoregression_weights(fitted, shape[0]), shocks(shape))


def _ets(fitted: Any, exog: Any, shape: tuple[int, int], shocks: Shocks) -> Forecast:
    steps, reps = shape
    errors = np.sqrt(fitted.scale) * shocks(shape)
    paths = fitted.simulate(steps, anchor="end", repetitions=reps, random_errors=errors)
    return fitted.forecast(steps), np.reshape(np.asarray(paths), shape)


def _pmdarima(
    fitted: Any, exog: Any, shape: tuple[int, int], shocks: Shocks
) -> Forecast:
    steps = shape[0]
    weights = state_space_weights(inner_estimator(fitted).arima_res_, steps)
    mean = fitted.predict(steps, X=exog)
    # Only steps that transform the series itself can be inverted.
    inverses = [
        step
        for _, step in getattr(fitted, "steps_", [])
        if hasattr(step, "inverse_transform")
    ]
    if not inverses:
        return _linear(mean, weights, shocks(shape))
    transformed = fitted.predict(steps, X=exog, inverse_transform=False)
    paths = _linear(transformed, weights, shocks(shape))[1].ravel()
    for step in reversed(inverses):
        paths = np.asarray(step.inverse_transform(paths)[0])
    return mean, paths.reshape(shape)


def _arch(fitted: Any, exog: Any, shape: tuple[int, int], shocks: Shocks) -> Forecast:
    steps, reps = shape
    if exog is not None and not isinstance(exog, dict) and np.ndim(exog) < 3:
        names = getattr(fitted.model.x, "columns", None)
        if isinstance(exog, pd.DataFrame) and names is not None:
            exog = exog[names]
        # arch wants the regressors first, then the origins, then the horizons.
        exog = np.asarray(exog, dtype=float).reshape(steps, -1).T[:, np.newaxis]
    forecast = fitted.forecast(
        horizon=steps,
        start=len(fitted.model.y) - 1,
        method="simulation",
        simulations=reps,
        rng=shocks,
        x=exog,
        reindex=False,
    )
    mean, dates = forecast.mean.iloc[-1], getattr(fitted.model.y, "index", None)
    if dates is not None and (freq := getattr(dates, "freq", None)) is not None:
        mean.index = pd.Index([dates[-1] + freq * step for step in range(1, steps + 1)])
    return mean, forecast.simulations.values[-1].T


def _linear(mean: Any, weights: FloatArray, shocks: FloatArray) -> Forecast:
    paths = weights @ shocks
    paths += np.asarray(mean, dtype=float).reshape(-1, 1)
    return mean, paths


# None marks a subclass that its library cannot forecast.
_FORECASTERS: dict[str, Forecaster | None] = {
    "statsmodels.UECM": None,
    "statsmodels.MLEModel": _state_space,
    "statsmodels.AutoReg": _autoregression,
    "statsmodels.ETSModel": _ets,
    "pmdarima.BaseARIMA": _pmdarima,
    "pmdarima.Pipeline": _pmdarima,
    "arch.ARCHModel": _arch,
}
