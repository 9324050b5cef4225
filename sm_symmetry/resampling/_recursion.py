"""Run an autoregression on shocks with random signs."""

import numpy as np

from sm_symmetry._compile import kernel_unordered
from sm_symmetry._typing import FloatArray, WordArray

NO_LAGS: FloatArray = np.empty(0)


def sign_words(shocks: int) -> int:
    """Return how many 64-bit words hold one random sign for each shock."""
    return -(-shocks // 64)


@kernel_unordered
def signed_recursion(
    shocks: FloatArray, signs: WordArray, coefficients: FloatArray, nobs: int
) -> FloatArray:
    """Return the last `nobs` values of the recursion, started from zeros.

    Each row of `signs` gives one replicate, and each of its bits flips one shock.
    `shocks` has one row for each replicate, or a single row for all.
    """
    rows, length, order = signs.shape[0], shocks.shape[1], coefficients.size
    replicates = np.empty((rows, nobs))
    history = np.zeros(order + length)
    path = history[order:]
    for row in range(rows):
        source = shocks[row % shocks.shape[0]]
        for word in range(-(-length // 64)):
            bits = signs[row, word]
            plain, signed = source[64 * word : 64 * word + 64], path[64 * word :]
            for bit in range(plain.size):
                flip = (bits >> np.uint64(bit)) & np.uint64(1)
                signed[bit] = -plain[bit] if flip else plain[bit]
        _filter(history, coefficients)
        kept, replicate = path[length - nobs :], replicates[row]
        for time in range(nobs):
            replicate[time] = kept[time]
    return replicates


@kernel_unordered
def _filter(history: FloatArray, coefficients: FloatArray) -> None:
    """Filter in place. The first `order` entries are the zero start-up values."""
    order = coefficients.size
    if order == 0:
        return
    # The two latest values stay in registers, since each step must wait for them.
    first, second = coefficients[0], coefficients[1] if order > 1 else 0.0
    latest = previous = 0.0
    path = history[order:]
    if order <= 2:
        for time in range(path.size):
            latest, previous = path[time] + second * previous + first * latest, latest
            path[time] = latest
        return
    for time in range(path.size):
        total = path[time]
        for lag in range(order, 2, -1):
            total += (
                coefficients[np.uint64(lag - 1)]
                * history[np.uint64(time + order - lag)]
            )
        latest, previous = total + second * previous + first * latest, latest
        path[time] = latest
