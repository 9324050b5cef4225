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
        low, high = 0, nobs - 1
        for position in range(nobs):
            left = ordered[row, low] - centers[row]
            right = ordered[row, high] - centers[row]
            # Arithmetic on the comparison avoids a branch that cannot be predicted.
            from_left = -left > right
            result[row, position] = left if from_left else right
            low += from_left
            high -= 1 - from_left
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
