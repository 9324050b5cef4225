"""Samples folded at their centre, from which ranks and distances follow in O(n)."""

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._batch import Batch


def folded(batch: Batch) -> FloatArray:
    """Return the deviations from `batch.center`, the farthest first."""
    return batch.shared("folded", lambda: folded_about(batch, batch.center))


def folded_about(batch: Batch, center: FloatArray) -> FloatArray:
    """Return the deviations from a column of centres, the farthest first.

    They keep their signs. Distances that are tied come back exactly equal, and
    values tied with the centre exactly zero, so later code needs no tolerance.
    """
    return _fold(batch.sorted, center[:, 0].copy(), batch.units.tolerance)


@kernel
def _fold(ordered: FloatArray, centers: FloatArray, tolerance: float) -> FloatArray:
    rows, nobs = ordered.shape
    result = np.empty((rows, nobs))
    for row in range(rows):
        _merge(ordered[row], centers[row], result[row])
        distance = np.inf
        for position in range(nobs):
            value = result[row, position]
            if abs(value) <= tolerance:
                result[row, position] = 0.0
            elif distance - abs(value) <= tolerance:
                result[row, position] = np.copysign(distance, value)
            else:
                distance = abs(value)
    return result


@kernel
def _merge(ordered: FloatArray, center: float, merged: FloatArray) -> None:
    """Order deviations by size, from both ends at once so that the steps overlap."""
    nobs, one = ordered.size, np.uint64(1)
    low, high = np.uint64(0), np.uint64(nobs - 1)
    below = above = np.uint64(np.searchsorted(ordered, center))
    for position in range((nobs + 1) // 2):
        # Arithmetic on the comparisons avoids branches that cannot be predicted.
        left, right = ordered[low] - center, ordered[high] - center
        farthest = left if -left > right else right
        step = np.uint64(-left > right)
        low, high = low + step, high - (one - step)

        left = ordered[below - one] - center if below else -np.inf
        right = ordered[above] - center if above < nobs else np.inf
        merged[np.uint64(nobs - 1 - position)] = right if -left > right else left
        step = np.uint64(-left > right)
        below, above = below - (one - step), above + step
        merged[position] = farthest
