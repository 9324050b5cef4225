"""Run an autoregression on shocks with random signs."""

import numpy as np

from sm_symmetry._compile import kernel, kernel_unordered
from sm_symmetry._typing import FloatArray, WordArray

NO_LAGS: FloatArray = np.empty(0)


def sign_words(shocks: int) -> int:
    """Return how many 64-bit words hold one random sign for each shock."""
    return -(-shocks // 64)


def signed_recursion(
    shocks: FloatArray, signs: WordArray, coefficients: FloatArray, nobs: int
) -> FloatArray:
    """Return the last `nobs` values of the recursion, started from zeros.

    Each row of `signs` gives one replicate, and each of its bits flips one shock.
    `shocks` has one row for each replicate, or a single row for all.
    """
    replicates = np.empty((len(signs), nobs))
    path = np.zeros(coefficients.size + shocks.shape[1])
    _flip_and_filter(shocks, signs, coefficients[::-1].copy(), path, replicates)
    return replicates


@kernel_unordered
def _flip_and_filter(
    shocks: FloatArray,
    signs: WordArray,
    oldest_first: FloatArray,
    path: FloatArray,
    replicates: FloatArray,
) -> None:
    order, length, nobs = oldest_first.size, shocks.shape[1], replicates.shape[1]
    first = oldest_first[order - 1] if order else 0.0
    second = oldest_first[order - 2] if order > 1 else 0.0
    for row in range(signs.shape[0]):
        source = row % shocks.shape[0]
        flipped = replicates[row] if path.size == nobs else path
        for word in range(signs.shape[1]):
            bits, left = signs[row, word], length - 64 * word
            for bit in range(left if left < 64 else 64):
                shock = shocks[source, np.uint64(64 * word + bit)]
                flip = (bits >> np.uint64(bit)) & np.uint64(1)
                flipped[np.uint64(order + 64 * word + bit)] = -shock if flip else shock
        if path.size == nobs:
            continue
        # The two latest values stay in registers, since each step must wait for them.
        latest = previous = 0.0
        for time in range(length):
            total = path[np.uint64(time + order)]
            for lag in range(order - 2):
                total += oldest_first[lag] * path[np.uint64(time + lag)]
            latest, previous = total + second * previous + first * latest, latest
            path[np.uint64(time + order)] = latest
            if time >= length - nobs:
                replicates[row, np.uint64(time - (length - nobs))] = latest


@kernel
def sorted_flips(by_size: FloatArray, dates: WordArray, signs: WordArray) -> FloatArray:
    """Flip values as `signed_recursion` does at their dates, and return them sorted.

    They come largest first, so each takes the outermost free place on its side.
    """
    result = np.empty((signs.shape[0], by_size.size))
    one = np.uint64(1)
    for row in range(signs.shape[0]):
        bits, ordered = signs[row], result[row]
        low, high = np.uint64(0), np.uint64(by_size.size - 1)
        for rank in range(by_size.size):
            flip = bits[dates[rank] >> np.uint64(6)] >> (dates[rank] & np.uint64(63))
            negative = (flip & one) ^ np.uint64(by_size[rank] < 0)
            # Both places are written, which spares a branch; one is written again.
            ordered[low], ordered[high] = -abs(by_size[rank]), abs(by_size[rank])
            low, high = low + negative, high - (one - negative)
        if negative:
            ordered[low - one] = -abs(by_size[-1])
    return result
