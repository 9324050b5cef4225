"""A linear-time sort for long rows of smoothly distributed values.

Sorting is most of the cost of most statistics. NumPy's sort takes n log n time, and
its AVX-512 version runs several times slower than usual on some AMD processors.
"""

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray

_SHORTEST = 1000  # NumPy is as fast on shorter rows
_PILOT_SIZE = 128
_MOVES_PER_VALUE = 8


def sort_rows(values: FloatArray) -> FloatArray:
    """Return what ``np.sort(values, axis=1)`` does, for finite values."""
    nobs = values.shape[1]
    if nobs < _SHORTEST:
        return np.sort(values, axis=1)
    pilot = np.sort(values[:, :: nobs // _PILOT_SIZE], axis=1)
    result = np.empty(values.shape)
    for row in np.flatnonzero(_bucket_sort(values, pilot, result)):
        result[row] = np.sort(values[row])
    return result


@kernel
def _bucket_sort(
    values: FloatArray, pilot: FloatArray, result: FloatArray
) -> NDArray[np.bool_]:
    """Deal each row into about even buckets, then tidy up; flag the rows given up."""
    rows, nobs = values.shape
    size = pilot.shape[1]
    given_up = np.zeros(rows, dtype=np.bool_)
    buckets = np.empty(nobs, dtype=np.uint32)
    starts = np.empty(nobs + 2, dtype=np.uint32)
    for row in range(rows):
        middle = pilot[row, size // 2]
        spread = pilot[row, size - size // 4] - pilot[row, size // 4] + 1e-300
        for position in range(nobs):
            # This map into [0, 1] has tails as heavy as the Cauchy law's.
            offset = values[row, position] - middle
            share = 0.5 + 0.5 * offset / (abs(offset) + spread)
            buckets[position] = nobs * (share if share < 1 else 1.0)
        starts[:] = 0
        for position in range(nobs):
            starts[buckets[position] + 1] += 1
        for bucket in range(nobs):
            starts[bucket + 1] += starts[bucket]
        for position in range(nobs):
            result[row, starts[buckets[position]]] = values[row, position]
            starts[buckets[position]] += 1
        given_up[row] = not _insertion_sort(result[row], _MOVES_PER_VALUE * nobs)
    return given_up


@kernel
def _insertion_sort(values: FloatArray, moves: int) -> bool:
    """Sort in place, unless that takes more than so many moves."""
    for position in range(1, values.size):
        value, place = values[position], position
        while place > 0 and values[place - 1] > value:
            values[place] = values[place - 1]
            place -= 1
        values[place] = value
        moves -= position - place
        if moves < 0:
            return False
    return True
