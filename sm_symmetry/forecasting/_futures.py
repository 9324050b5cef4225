"""From a model's dynamics to simulated futures, in the units that the user wants."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray, Inverse
from sm_symmetry.forecasting._base import Dynamics
from sm_symmetry.forecasting._cautions import misfit_warnings
from sm_symmetry.forecasting._shocks import uncertain_shocks
from sm_symmetry.residuals._base import LAW_SCORES
from sm_symmetry.residuals._standardize import locate_innovations

# The edge of a transform's range is found among this many values across the paths.
_GRID_POINTS = 10_000
_OUT_OF_RANGE = Remark(
    "beyond the transform",
    "{percent:.2g}% of the simulated values leave the range of the transform and were "
    "held at its edge, so the outermost bounds may be cut short.",
    "A logarithm has no such edge.",
)


@dataclass(frozen=True, eq=False)
class Futures:
    """The data, the point forecast and a path in each column, from `nobs` shocks."""

    history: FloatArray
    mean: FloatArray
    paths: FloatArray
    nobs: int = 0
    warnings: Remarks = ()


def simulate(
    dynamics: Dynamics,
    reps: int,
    uncertainty: bool,
    generator: np.random.Generator,
    path_by_path: bool = False,
) -> Futures:
    """Run the model on shocks that are drawn from its residuals."""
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
    elif path_by_path:
        shocks = generator.choice(innovations.series.values, shape[::-1]).T
    else:
        shocks = generator.choice(innovations.series.values, shape)
    paths = _check_finite(dynamics, dynamics.paths(shocks))
    warnings = (
        *innovations.warnings,
        *dynamics.warnings,
        *misfit_warnings(residuals, uncertainty),
    )
    return Futures(dynamics.history, dynamics.mean, paths, rows.size, warnings)


def own_bounds(
    dynamics: Dynamics, alpha: float, reps: int, generator: np.random.Generator
) -> Futures:
    """Return as two paths the bounds under the model's own law of the shocks."""
    tails = np.array([alpha / 2, 1 - alpha / 2])
    if callable(dynamics.response):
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


def inverted(futures: Futures, inverse: Inverse | None) -> Futures:
    """Apply an increasing function, holding at its edge what leaves its range."""
    if inverse is None:
        return futures
    seen = ~np.isnan(futures.history)
    low, high = _range_of(inverse, futures.history[seen], futures.paths)
    history, warnings = futures.history.copy(), futures.warnings
    history[seen], mean, paths = (
        np.reshape(np.asarray(inverse(part.clip(low, high).ravel()), float), part.shape)
        for part in (history[seen], futures.mean, futures.paths)
    )
    if outside := np.mean((futures.paths < low) | (futures.paths > high)):
        warnings += (_OUT_OF_RANGE.of(percent=100 * float(outside)),)
    return replace(futures, history=history, mean=mean, paths=paths, warnings=warnings)


def _range_of(inverse: Inverse, data: FloatArray, paths: FloatArray) -> FloatArray:
    """Return the stretch around the data over which `inverse` is finite and rises.

    Beyond it an inverse gives NaN, as Box-Cox does, or turns back, as a square does.
    Either would put the most extreme paths in the wrong place.
    """
    grid = np.union1d(data, np.linspace(paths.min(), paths.max(), _GRID_POINTS))
    with np.errstate(all="ignore"):
        mapped = np.ravel(np.asarray(inverse(grid.copy()), dtype=float))
        if mapped.size != grid.size:
            raise ValueError("inverse must return a value for each one in an array.")
        rises = np.diff(mapped)
        sound = np.isfinite(rises) & (rises >= -1e-12 * np.abs(mapped[1:]))
    # The data may touch the edge, as zeros do under a square root.
    lowest, highest = np.searchsorted(grid, np.quantile(data, [0.1, 0.9]))
    breaks = np.flatnonzero(~sound)
    if not sound[lowest:highest].all():
        raise ValueError(
            "inverse must be increasing and finite over the model's data, as np.exp is "
            "for logarithms. Check that it undoes the transform."
        )
    edges = np.concatenate([[-np.inf], grid[1:-1], [np.inf]])
    first = breaks[breaks < lowest].max(initial=-1) + 1
    return edges[[first, breaks[breaks >= highest].min(initial=grid.size - 1)]]


def _check_finite(dynamics: Dynamics, values: FloatArray) -> FloatArray:
    if not np.isfinite(values).all():
        raise ValueError(
            f"Some forecasts of {dynamics.equation.model_name} are not numbers. Check "
            "exog for gaps, and the model for explosive terms."
        )
    return values
