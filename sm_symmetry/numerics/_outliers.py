"""Find the few gross outliers that would otherwise decide a fit."""

from collections.abc import Callable

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray

# Two mistyped values spoil four changes, and a lockdown about six months.
_MOST_OUTLIERS = 6
# In standard deviations. Normal data pass the second once in 500 million values. The
# first is lower, since an outlier draws the fit towards itself until it is left out.
_SUSPECT, _GROSS = 4.0, 6.0


def ordinary_rows(
    target: FloatArray, residuals_of: Callable[[np.ndarray], FloatArray]
) -> np.ndarray:
    """Mark the rows that are no gross outliers, given a fit to any marked rows.

    As in Rosner's (1983) test, the largest residuals are left out one by one, up to the
    last that is gross, so that two outliers cannot mask each other.
    """
    accepted = kept = np.ones(target.size, dtype=bool)
    sizes = np.abs(residuals_of(kept))
    for _ in range(_most_outliers(target.size)):
        if (largest := sizes[kept].max()) <= _SUSPECT * _scale(sizes[kept]):
            break
        # A month that is seen twice has two equal residuals. Blame the odder value.
        tied = np.flatnonzero(kept & (sizes > 0.999 * largest))
        row = tied[np.abs(target[tied] - np.median(target)).argmax()]
        kept = kept & (np.arange(target.size) != row)
        sizes = np.abs(residuals_of(kept))
        if sizes[row] > _GROSS * _scale(sizes[kept]):
            accepted = kept
    return accepted


def without_spikes(values: FloatArray) -> FloatArray:
    """Replace the few gross additive outliers by the median of five neighbours."""
    changes = np.abs(np.diff(values))
    limit = _GROSS * _scale(changes) if values.size > 5 else 0.0
    if not limit or not (jumps := np.flatnonzero(changes > limit)).size:
        return values
    # Two wrong values in a row at either end make only one jump.
    near = np.zeros(values.size + 2, bool)
    near[jumps[:, np.newaxis] + np.arange(4)] = True
    rows = np.flatnonzero(near[1:-1])
    starts = np.minimum(np.maximum(rows - 2, 0), values.size - 5)
    medians = np.sort(values[starts[:, np.newaxis] + np.arange(5)])[:, 2]
    sizes = np.abs(values[rows] - medians)
    worst = np.argsort(-sizes, kind="stable")[: _most_outliers(values.size)]
    worst, cleaned = worst[sizes[worst] > limit], values.copy()
    cleaned[rows[worst]] = medians[worst]
    # A few events among zeros are all that such a series has.
    return cleaned if np.ptp(cleaned) else values


def _most_outliers(nobs: int) -> int:
    return min(_MOST_OUTLIERS, nobs // 6)


def _scale(sizes: FloatArray) -> float:
    """Estimate a normal standard deviation from all but the sizes of any outliers."""
    count = sizes.size - _most_outliers(sizes.size)
    squares = np.sum(np.partition(sizes, count - 1)[:count] ** 2)
    # The share of a normal variance that lies in the smallest `count` values.
    share = special.chdtr(3, special.chdtri(1, 1 - count / sizes.size))
    return float(np.sqrt(squares / share / sizes.size))
