"""Keep one old outlier from hiding the latest volatility.

Under a normal likelihood, one such shock is enough to favour a constant variance, and
it inflates that variance. The constants were chosen on M3 and on FRED-MD.
"""

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray

_OUTLIER = 6.0  # in standard deviations of the rest
LARGEST_DRAWN = 7.0  # in standard deviations, if the variance changes over time
# In a long sample it must also add this share to their variance, or it is harmless.
_LEAST_SHARE = 0.1
# A more recent one may be the start of a crisis, and counts in full.
_RECENT_ROWS = 12
# A squared shock counts for at most this many times a capped variance.
_CAP = 16.0
_T_FREEDOM = 12


def has_old_outlier(shocks: FloatArray) -> bool:
    squares = (shocks - np.median(shocks)) ** 2
    is_old = squares.size - squares.argmax() > _RECENT_ROWS
    limit = max(_OUTLIER**2, _LEAST_SHARE * squares.size)
    return bool(is_old and squares.max() > limit * capped_mean(squares))


def heavy_tailed_misfit(shocks: FloatArray) -> float:
    """Return what stands for the sum of squares in a likelihood of Student's t."""
    return (_T_FREEDOM + 1) * np.log1p(shocks**2 / (_T_FREEDOM - 2)).sum()


def winsorized(values: FloatArray) -> FloatArray:
    """Pull in the values that lie over four robust deviations from the median."""
    median = np.median(values)
    reach = np.sqrt(_CAP * capped_mean((values - median) ** 2))
    return values.clip(median - reach, median + reach)


def capped_mean(squares: FloatArray) -> float:
    """Return the mean of the squares, once none exceeds `_CAP` times that mean."""
    ordered = np.sort(squares)
    # With the k largest capped it is (the total of the rest) / (n - _CAP k), and the
    # right k gives the least. In a short sample the cap would leave no room.
    capped = np.arange(ordered.size // int(2 * _CAP) + 2)
    room = np.maximum(ordered.size - _CAP * capped, (ordered.size - capped) / 2)
    return float((ordered.cumsum()[-1 - capped] / room).min() or ordered.mean())


@kernel
def capped_squares(
    squares: FloatArray, start: float, memory: float, floor: float
) -> FloatArray:
    """Hold each square to `_CAP` times the variance that was smoothed before it."""
    capped, variance = squares.copy(), start
    for time in range(squares.size):
        capped[time] = min(squares[time], _CAP * max(variance, floor))
        variance = memory * variance + (1 - memory) * capped[time]
    return capped
