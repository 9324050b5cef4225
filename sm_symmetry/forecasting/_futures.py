"""From a model's dynamics to simulated futures, in the units that the user wants."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._base import Dynamics
from sm_symmetry.forecasting._cautions import misfit_warnings, width_warnings
from sm_symmetry.forecasting._shocks import uncertain_shocks
from sm_symmetry.residuals._base import LAW_SCORES
from sm_symmetry.residuals._standardize import locate_innovations


@dataclass(frozen=True, eq=False)
class Futures:
    """The data, the point forecast and a path in each column, from `nobs` shocks."""

    history: FloatArray
    mean: FloatArray
    paths: FloatArray
    nobs: int = 0
    warnings: Remarks = ()
    # The most paths, as a share, that an inverse holds at the least value and the most.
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
    shape, levels = (dynamics.mean.size, reps), dynamics.levels
    if uncertainty:
        levels = None if levels is None else np.append(levels[rows], dynamics.mean)
        shocks = uncertain_shocks(
            residuals,
            dynamics.k_params,
            levels,
            dynamics.has_volatility,
            shape,
            generator,
        )
    else:
        shocks = generator.choice(innovations.series.values, shape)
    paths = _check_finite(dynamics, dynamics.paths(shocks))
    warnings = (
        *innovations.warnings,
        *dynamics.warnings,
        *misfit_warnings(residuals, uncertainty),
        *width_warnings(shocks, residuals, dynamics.k_params, tail),
    )
    return Futures(dynamics.history, dynamics.mean, paths, rows.size, warnings)


def own_bounds(
    dynamics: Dynamics, tails: FloatArray, reps: int, generator: np.random.Generator
) -> Futures:
    """Return as paths the quantiles under the model's own law of the shocks."""
    if dynamics.own_quantiles is not None:
        bounds = dynamics.own_quantiles(tails)
    elif callable(dynamics.response):
        # Evenly spaced quantiles, shuffled for each step, make the first step exact.
        shares = np.linspace(0, 1, reps + 1).clip(0.5 / reps, 1 - 0.5 / reps)
        shocks, law = special.ndtri(shares), dynamics.equation.law
        if law.quantiles is not None:
            shocks = np.interp(shocks, LAW_SCORES, law.quantiles)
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
