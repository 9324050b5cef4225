"""Take futures back to the units of the data."""

import contextlib
import functools
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._muting import user_warnings_muted
from sm_symmetry._remarks import Remark
from sm_symmetry._typing import FloatArray, Inverse
from sm_symmetry.forecasting._base import SetupError
from sm_symmetry.forecasting._futures import Futures
from sm_symmetry.residuals._registry import kinds_of

# The edge of a transform's range is found among this many values across the paths.
_GRID_POINTS = 10_000
_OUT_OF_RANGE = Remark(
    "beyond the transform",
    "{percent:.2g}% of the simulated values leave the range of the transform and were "
    "held at its edge, so the outermost bounds may be cut short.",
    "A logarithm has no such edge.",
)
_NOT_ELEMENTWISE = (
    "inverse must turn each value of an array by itself, as np.exp does. For a model "
    "of differences, add forecast_distribution(...).cumulative() to the last level; "
    "to put back a trend or a season, add it to the bounds."
)
_IN_STEPS = (
    "inverse must take any number back to the original units. A transformer into bins "
    "or codes cannot, so fit the model to the values themselves, or to their logs."
)
_STUCK = (
    "inverse cannot reach the {end} {share:.0%} of the futures: a QuantileTransformer "
    "stops at the values seen, and a negative power runs to infinity. Use logs or "
    "sm_symmetry.preprocessing.SymmetrizingTransformer, which do neither."
)
# An edge that lies this many ranges above the data is a pole, and not a true limit.
_POLE = 10
# A limit is a true one if this share of the data lies on it, as sales do on a capacity.
_HEAP = 0.05
# The usual inverses turn from convex to concave at most once, as the logistic does.
_MOST_INFLECTIONS = 1


def as_function(inverse: Any) -> Inverse | None:
    """Accept a function, a fitted transformer, or its `inverse_transform`."""
    owner = inverse
    if getattr(inverse, "__name__", "") == "inverse_transform":
        owner = getattr(inverse, "__self__", None)
    if hasattr(owner, "inverse_transform") and hasattr(owner, "get_params"):
        from sklearn.utils.validation import check_is_fitted

        check_is_fitted(owner)
        if (columns := getattr(owner, "n_features_in_", 1)) != 1:
            raise ValueError(
                f"inverse was fitted to {columns} columns. Fit a transformer to the "
                "model's dependent variable alone."
            )
        return functools.partial(through_transformer, owner)
    if inverse is not None and not callable(inverse):
        requirement = "a function, such as np.exp, or a fitted transformer"
        raise TypeError(rule("inverse", requirement, inverse))
    return inverse


def is_transformer(inverse: Inverse | None) -> bool:
    return getattr(inverse, "func", None) is through_transformer


def through_transformer(transformer: Any, values: FloatArray) -> FloatArray:
    if "pmdarima.BaseEndogTransformer" in kinds_of(transformer):
        return np.asarray(transformer.inverse_transform(values)[0])  # it returns (y, X)
    column: Any = values[:, np.newaxis]
    if hasattr(transformer, "feature_names_in_"):
        column = pd.DataFrame(column, columns=transformer.feature_names_in_)
    # It remarks on names, and on the values beyond its range that we try on purpose.
    with user_warnings_muted():
        return np.ravel(transformer.inverse_transform(column))


def inverted(futures: Futures, inverse: Inverse | None) -> Futures:
    """Apply an increasing function, holding at its edge what leaves its range."""
    if inverse is None:
        return futures
    seen = ~np.isnan(futures.history)
    inverse = _for_arrays(inverse, futures.history[seen][-2:])
    low, high = _range_of(inverse, futures.history[seen], futures.paths)
    history, found = futures.history.copy(), futures.warnings
    history[seen], mean, paths = (
        np.reshape(np.asarray(inverse(part.clip(low, high).ravel()), float), part.shape)
        for part in (history[seen], futures.mean, futures.paths)
    )
    if outside := np.mean((futures.paths < low) | (futures.paths > high)):
        found += (_OUT_OF_RANGE.of(percent=100 * float(outside)),)
    below, above = (
        _stuck_share(inverse, side, futures.history[seen], history[seen], paths)
        for side in (-1, 1)
    )
    if paths.max() > history[seen].max() + _POLE * np.ptp(history[seen]):
        above = max(above, float(np.mean(futures.paths > high, axis=1).max()))
    # A pipeline's own inverse may have come first.
    stuck = max(below, futures.stuck[0]), max(above, futures.stuck[1])
    return Futures(history, mean, paths, futures.nobs, found, stuck)


def check_not_stuck(stuck: tuple[float, float], shares: FloatArray) -> None:
    """Refuse quantiles that an inverse would hold at the extremes of the data."""
    tails = np.min(shares), 1 - np.max(shares)
    for end, share, tail in zip(("lowest", "highest"), stuck, tails, strict=True):
        if share > tail:
            raise ValueError(_STUCK.format(end=end, share=share))


def _for_arrays(inverse: Any, values: FloatArray) -> Inverse:
    """Extend a function of one number, such as `math.exp`, to arrays."""

    def of_one(value: Any) -> float:
        try:
            return float(inverse(value))
        except (ArithmeticError, ValueError):  # where NumPy's would not be finite
            return np.nan

    try:
        inverse(values.copy())
    except Exception:  # if one number fails too, the checks to come say why
        with contextlib.suppress(Exception):
            if np.ndim(inverse(values.item(0))) == 0:
                return np.vectorize(of_one, otypes=[float])
    return inverse


def _stuck_share(
    inverse: Inverse, side: int, fitted: FloatArray, data: FloatArray, paths: FloatArray
) -> float:
    """Return the most paths of any step that end at the data's extreme on one side.

    That counts only if `inverse` stops there because it has seen nothing beyond. A
    limit that the data heap on, or that the user has set, is a true one.
    """
    extreme = np.max(side * data)
    rounding = 1e-6 * np.ptp(data)
    inner = side * data[side * data < extreme - rounding]
    if abs(extreme) <= rounding or inner.size < (1 - _HEAP) * data.size - 1:
        return 0.0
    far = side * (np.max(side * fitted) + np.ptp(fitted) * np.array([1.0, 2.0]))
    try:
        with np.errstate(all="ignore"):
            reached = side * np.asarray(inverse(far), dtype=float)
    except (ArithmeticError, ValueError):  # outside its domain, so no flat end
        return 0.0
    is_flat = np.all(np.abs(reached - extreme) <= rounding)
    if not is_flat or not (is_transformer(inverse) or _is_empirical(fitted, data)):
        return 0.0
    return float(np.mean(side * paths > (extreme + inner.max()) / 2, axis=1).max())


def _is_empirical(fitted: FloatArray, data: FloatArray) -> bool:
    """Tell a map of quantiles from a formula with a floor or a cap.

    From one value to the next, the slope of the first rises and falls at random.
    """
    inner = (data > data.min()) & (data < data.max())
    points, rows = np.unique(fitted[inner], return_index=True)
    # The slope between two values that all but coincide would be rounding error.
    apart = np.diff(points, prepend=-np.inf) > 1e-4 * np.ptp(fitted)
    slopes = np.diff(data[inner][rows[apart]]) / np.diff(points[apart])
    changes = np.diff(slopes)
    signs = np.sign(changes[np.abs(changes) > 0.01 * slopes[1:]])
    return bool(np.count_nonzero(np.diff(signs)) > _MOST_INFLECTIONS)


def _range_of(inverse: Inverse, data: FloatArray, paths: FloatArray) -> FloatArray:
    """Return the stretch around the data over which `inverse` is finite and rises.

    Beyond it an inverse gives NaN, as Box-Cox does, or turns back, as a square does.
    Either would put the most extreme paths in the wrong place.
    """
    grid = np.union1d(data, np.linspace(paths.min(), paths.max(), _GRID_POINTS))
    with np.errstate(all="ignore"):
        mapped = _checked_values(inverse, grid)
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


def _checked_values(inverse: Inverse, grid: FloatArray) -> FloatArray:
    """Return what the grid maps to, if part of it in reverse maps to the same."""
    part = slice(grid.size // 2, grid.size // 4, -1)
    try:
        mapped, again = (
            np.ravel(np.asarray(inverse(values.copy()), dtype=float))
            for values in (grid, grid[part])
        )
    except Exception as error:  # such as adding an array with a value for each step
        reason = _IN_STEPS if is_transformer(inverse) else _NOT_ELEMENTWISE
        raise SetupError(f"{reason} It raised: {error}") from error
    if mapped.size != grid.size or again.size != grid[part].size:
        raise SetupError("inverse must return a value for each one in an array.")
    rounding = 1e-6 * np.abs(again[np.isfinite(again)]).max(initial=0)
    if not np.allclose(mapped[part], again, atol=rounding, equal_nan=True):
        raise SetupError(_NOT_ELEMENTWISE)
    if is_transformer(inverse) and np.all(np.unique(mapped, return_counts=True)[1] > 1):
        raise SetupError(_IN_STEPS)
    return mapped
