"""Signs that a series should be tested in logs, or that no transform can help it."""

import math

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._ranks import rank_shares

# The 95% point over the 5% point. Over a narrower range logs are nearly a straight
# line, and series that are logs already seldom span more.
_WIDE_RANGE = 3.0
# Below this first autocorrelation a series hardly has a level to grow with.
_PERSISTENT = 0.5
# The rank correlation of the level with the size of the next move must exceed this, and
# twice its standard error. The study "logs" in benchmarks/calibration measures this.
_HARMLESS_CORRELATION, _CLEAR_SCORE = 0.1, 2.0
_ROUNDING = 1e-12
# A heap at one end, as of days without a sale, has no mirror image at the other. From
# this share on, the power that would balance it is too extreme to invert.
_MOST_ON_A_BOUND = 0.2


def grows_with_level(levels: FloatArray) -> bool:
    """Tell whether widely ranging, positive levels move more when they are high.

    The moves are the residuals of an AR(1). Plain changes would grow with the level in
    any series that is pulled back to its mean.
    """
    low, high = np.quantile(levels, [0.05, 0.95])
    if levels.min() <= 0 or high / _WIDE_RANGE <= low:
        return False
    levels = levels / levels.max()
    logs = np.log(np.maximum(levels, np.finfo(float).tiny))
    if np.mean(np.diff(logs) ** 2) / 2 > (1 - _PERSISTENT) * logs.var():
        return False
    before, after = levels[:-1] - levels[:-1].mean(), levels[1:]
    moves = after - before * (before @ after) / (before @ before)
    sizes = np.abs(moves - np.median(moves))
    if np.ptp(sizes) < _ROUNDING:  # an exact line or exponential
        return False
    correlation = np.corrcoef(rank_shares(before), rank_shares(sizes))[0, 1]
    least = max(_HARMLESS_CORRELATION, _CLEAR_SCORE / math.sqrt(sizes.size))
    return bool(correlation > least)


def lies_on_a_bound(values: FloatArray) -> bool:
    """Tell whether so many values are heaped at one end that no power helps.

    A twentieth may lie beyond the heap, as a shop's returns do below its zeros.
    """
    ends = np.sort(values)[[values.size // 20, -1 - values.size // 20]]
    on_bound = max(np.sum(values == end) for end in ends)
    return bool(on_bound > max(_MOST_ON_A_BOUND * values.size, 2))


def is_heaped(values: FloatArray) -> bool:
    """Tell whether a bound is also the commonest value, as zero is for snowfall.

    In symmetric data that are rounded to -1, 0 and 1, it is not.
    """
    distinct, counts = np.unique(values, return_counts=True)
    mode = distinct[counts.argmax()]
    beyond = min(np.sum(values < mode), np.sum(values > mode))
    return bool(beyond <= values.size // 20) and lies_on_a_bound(values)
