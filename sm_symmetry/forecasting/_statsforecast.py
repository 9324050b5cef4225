"""statsforecast's ARIMA and ETS families."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._base import Dynamics, in_batches
from sm_symmetry.forecasting._exog import future_exog, with_past
from sm_symmetry.forecasting._smoothing import LOWEST_RELATIVE_ERROR
from sm_symmetry.forecasting._state_space import run_filter
from sm_symmetry.residuals._statsforecast import read_arima, read_ets


def arima_dynamics(fitted: Any, steps: int, exog: Any) -> Dynamics:
    """Run the filter on from the last state, as the model's own interval does."""
    (equation,), fit = read_arima(fitted), fitted.model_
    count = sum(name.startswith("ex_") for name in fit["coef"])
    future = future_exog(exog, [None] * count, steps)
    system, unit = fit["model"], np.sqrt(fit["sigma2"])
    transition, noise = system["T"], system["V"]
    size = len(transition)
    matrices = [system["Z"][np.newaxis], np.zeros(1), np.full((1, 1), system["h"])]
    matrices += [transition, np.zeros(size), np.eye(size), noise]
    _, weights = run_filter(
        np.zeros(size),
        transition @ system["P"] @ transition.T + noise,
        [matrix[..., np.newaxis] for matrix in matrices],
        steps,
    )
    history = np.asarray(fit["x"], dtype=float)
    return Dynamics(
        equation,
        k_params=int(np.sum(fit["mask"])) + 1,
        history=history,
        mean=_predict(fitted, steps, future)["mean"],
        labels=None,
        response=unit * weights,
        unit=unit,
        levels=history - equation.values,
        exog=with_past(fit["xreg"], future),
        own_quantiles=_own_quantiles(fitted, steps, future),
    )


def ets_dynamics(fitted: Any, steps: int, exog: Any) -> Dynamics:
    """Simulate from the last state."""
    future_exog(exog, [], steps)
    (equation,), fit = read_ets(fitted), fitted.model_
    unit = np.sqrt(fit["sigma2"])
    mean = _predict(fitted, steps, None)["mean"]
    # Its forecast damps a trend a little less than its own recursion does.
    gap = mean[:, np.newaxis] - _simulate(fit, np.zeros((steps, 1)))
    assert equation.endog is not None
    return Dynamics(
        equation,
        k_params=int(fit["n_params"]) - 1,  # statsmodels does not count the variance
        history=equation.endog,
        mean=mean,
        labels=None,
        response=in_batches(lambda z: _simulate(fit, unit * z) + gap, steps + fit["m"]),
        unit=unit,
        levels=None if fit["components"][0] == "M" else fit["fitted"],
        own_quantiles=_own_quantiles(fitted, steps, None),
    )


def _simulate(fit: dict[str, Any], errors: FloatArray) -> FloatArray:
    """Run the level, the slope and the season on, each corrected by every error."""
    error, trend, season, damped = fit["components"][:4]
    alpha, beta, gamma, phi = fit["par"][:4]
    phi = 1.0 if damped == "N" else phi
    level, *states = fit["states"][-1]
    slope = 0.0 if trend == "N" else states.pop(0)
    seasons = [0.0] if season == "N" else states[: fit["m"]]  # the latest comes first
    paths = np.empty(errors.shape)
    with np.errstate(invalid="ignore", divide="ignore"):
        for step, shock in enumerate(errors):
            slope = slope**phi if trend == "M" else phi * slope
            base = level * slope if trend == "M" else level + slope
            seasonal = seasons.pop()
            mean = base * seasonal if season == "M" else base + seasonal
            if error == "M":
                shock = mean * np.maximum(shock, LOWEST_RELATIVE_ERROR)
            paths[step] = mean + shock
            news = shock / seasonal if season == "M" else shock
            if trend != "N":
                slope = slope + beta * news / (level if trend == "M" else 1)
            if season != "N":
                seasonal = seasonal + gamma * shock / (base if season == "M" else 1)
            level, seasons = base + alpha * news, [seasonal, *seasons]
    # A multiplicative trend has no value once the level has fallen through zero.
    return np.where(np.isnan(paths), 0.0, paths)


def _predict(fitted: Any, steps: int, exog: Any, **options: Any) -> Any:
    """Predict from a copy, as statsforecast renames a drift while it works."""
    copied = copy.copy(fitted)
    copied.model_ = dict(fitted.model_)
    return copied.predict(steps, X=exog, **options)


def _own_quantiles(
    fitted: Any, steps: int, exog: Any
) -> Callable[[FloatArray], FloatArray]:
    def quantile(share: float) -> FloatArray:
        level = round(100 * abs(1 - 2 * float(share)), 10)
        bounds = _predict(fitted, steps, exog, level=[level])
        return np.asarray(bounds[f"{'lo' if share < 0.5 else 'hi'}-{level}"], float)

    return lambda shares: np.column_stack([quantile(share) for share in shares])
