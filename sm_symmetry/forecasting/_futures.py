"""From a model's dynamics to simulated futures, in the units that the user wants."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._autocorrelation import continued, residual_autoregression
from sm_symmetry.forecasting._base import MOST_VALUES, Dynamics
from sm_symmetry.forecasting._cautions import (
    bias_warnings,
    misfit_warnings,
    width_warnings,
)
from sm_symmetry.forecasting._shocks import uncertain_shocks
from sm_symmetry.residuals._base import NORMAL_SCORES
from sm_symmetry.residuals._standardize import locate_innovations

# After this many steps even an AR(0.95) has forgotten its start, to within 1%.
_LONGEST_GAP = 100


@dataclass(frozen=True, eq=False)
class Futures:
    """The data, the point forecast and a path in each column, from `nobs` shocks."""

    history: FloatArray
    mean: FloatArray
    paths: FloatArray
    nobs: int = 0
    warnings: Remarks = ()
    # The largest share of a step's paths that an inverse holds at its low and high end.
    stuck: tuple[float, float] = (0.0, 0.0)


def simulate(
    dynamics: Dynamics,
    reps: int,
    uncertainty: bool,
    generator: np.random.Generator,
    tail: float = 0.025,
) -> Futures:
    """Run the model on shocks that are drawn from its residuals.

    Warnings about the bounds concern those with a chance of `tail` beyond each.
    """
    innovations, rows = locate_innovations(dynamics.equation)
    _check_finite(dynamics, dynamics.mean)
    residuals = dynamics.equation.values[rows] / dynamics.unit
    if uncertainty:
        shocks, cautions = _future_residuals(dynamics, residuals, rows, reps, generator)
    else:
        shocks = generator.choice(innovations.series.values, (dynamics.mean.size, reps))
        cautions = misfit_warnings(residuals, innovations.warnings)
    paths = _check_finite(dynamics, dynamics.paths(shocks))
    warnings = (
        *innovations.other_warnings,
        *dynamics.warnings,
        *cautions,
        *width_warnings(shocks, residuals, dynamics.k_params, tail),
    )
    return Futures(dynamics.history, dynamics.mean, paths, rows.size, warnings)


def _future_residuals(
    dynamics: Dynamics,
    residuals: FloatArray,
    rows: np.ndarray,
    reps: int,
    generator: np.random.Generator,
) -> tuple[FloatArray, Remarks]:
    """Draw the innovations of an autoregression of the residuals, and run it on."""
    autoregression = residual_autoregression(residuals)
    order, innovations = autoregression.order, autoregression.residuals(residuals)
    # The last rows may have no residual, as when their values are missing.
    gap = dynamics.equation.values.size - 1 - int(rows[-1]) if order else 0
    gap = min(gap, _LONGEST_GAP, MOST_VALUES // reps)
    levels = dynamics.levels
    if levels is not None:
        future = np.pad(dynamics.mean, (gap, 0), "edge")
        levels = np.append(levels[rows[order:]], future)
    shocks = uncertain_shocks(
        innovations,
        dynamics.k_params + order,
        levels,
        dynamics.has_volatility,
        (gap + dynamics.mean.size, reps),
        generator,
    )
    future = continued(autoregression, residuals, shocks)[gap:]
    return future, bias_warnings(residuals, innovations, is_followed=True)


def own_bounds(
    dynamics: Dynamics, tails: FloatArray, reps: int, generator: np.random.Generator
) -> Futures:
    """Return as paths the quantiles under the model's own error distribution."""
    if dynamics.own_quantiles is not None:
        bounds = dynamics.own_quantiles(tails)
    elif callable(dynamics.response):
        # Evenly spaced quantiles, shuffled for each step, make the first step exact.
        shares = np.linspace(0, 1, reps + 1).clip(0.5 / reps, 1 - 0.5 / reps)
        shocks, quantiles = (
            special.ndtri(shares),
            dynamics.equation.distribution.quantiles,
        )
        if quantiles is not None:
            shocks = np.interp(shocks, NORMAL_SCORES, quantiles)
        shuffled = generator.permuted(np.tile(shocks, (dynamics.mean.size, 1)), axis=1)
        bounds = np.quantile(dynamics.paths(shuffled), tails, axis=1).T
    else:
        widths = np.linalg.norm(dynamics.response, axis=1)
        bounds = dynamics.mean[:, np.newaxis] + np.outer(widths, special.ndtri(tails))
    return Futures(dynamics.history, dynamics.mean, bounds)


def _check_finite(dynamics: Dynamics, values: FloatArray) -> FloatArray:
    if not np.isfinite(values).all():
        raise ValueError(
            f"Some forecasts of {dynamics.equation.model_name} are not numbers. Check "
            "exog for gaps, and the model for explosive terms."
        )
    return values
