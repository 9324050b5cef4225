"""The Hodges-Lehmann centre, which statistics and schemes both use."""

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray


@kernel
def hodges_lehmann(ordered: FloatArray) -> FloatArray:
    """Return the median of each row's pairwise averages, as a column.

    False position on the count of smaller sums takes about ten linear passes. The
    bracket always shrinks to sums that occur, so the search ends, exactly.
    """
    rows, nobs = ordered.shape
    pairs = nobs * (nobs + 1) // 2
    result = np.empty((rows, 1))
    for row in range(rows):
        values = ordered[row]
        # Fewer than half of the pairs have a member in one outer quarter.
        low, high = 2 * values[nobs // 4], 2 * values[nobs - 1 - nobs // 4]
        shortfall, surplus, last_move = pairs / 3, pairs / 3, 0
        while low < high:
            trial = low + (high - low) * (shortfall / (shortfall + surplus))
            count, below, above = _split_sums(values, trial if trial < high else low)
            if 2 * count == pairs:
                low, high = below, above
                break
            # Halving the weight of an end that is stuck is the Illinois rule.
            if 2 * count > pairs:
                shortfall /= 2 if last_move < 0 else 1
                high, surplus, last_move = below, count - pairs / 2, -1
            else:
                surplus /= 2 if last_move > 0 else 1
                low, shortfall, last_move = above, pairs / 2 - count, 1
        result[row, 0] = (low + high) / 4
    return result


@kernel
def _split_sums(values: FloatArray, limit: float) -> tuple[int, float, float]:
    """Count the pairwise sums up to `limit`, and find the nearest on each side."""
    first, last = 0, values.size - 1
    count, below, above = 0, -np.inf, np.inf
    while first <= last:
        total = values[first] + values[last]
        within = total <= limit
        count += within * (last - first + 1)
        below = max(below, total if within else -np.inf)
        above = min(above, np.inf if within else total)
        first += within
        last -= 1 - within
    return count, below, above
