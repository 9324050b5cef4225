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
    order, length = coefficients.size, shocks.shape[1]
    paths = np.empty((len(signs), order + length))
    _flip(shocks, signs, paths)
    if order:
        paths[:, :order] = 0
        _filter(paths, coefficients[::-1].copy())
    return np.ascontiguousarray(paths[:, -nobs:])


@kernel
def _flip(shocks: FloatArray, signs: WordArray, paths: FloatArray) -> None:
    """Write the signed shocks at the end of each path."""
    length = shocks.shape[1]
    start = paths.shape[1] - length
    for row in range(signs.shape[0]):
        source = row % shocks.shape[0]
        for word in range(signs.shape[1]):
            bits, left = signs[row, word], length - 64 * word
            for bit in range(left if left < 64 else 64):
                shock = shocks[source, np.uint64(64 * word + bit)]
                flip = (bits >> np.uint64(bit)) & np.uint64(1)
                paths[row, np.uint64(start + 64 * word + bit)] = (
                    -shock if flip else shock
                )


@kernel_unordered
def _filter(paths: FloatArray, oldest_first: FloatArray) -> None:
    """Turn shocks into the autoregression, in place, after one zero for each lag.

    Each step must wait for the last. So two rows go side by side (a last odd one beside
    itself), and their two latest values stay in registers.
    """
    (rows, length), order = paths.shape, oldest_first.size
    first = oldest_first[order - 1]
    second = oldest_first[order - 2] if order > 1 else 0.0
    for row in range(0, rows, 2):
        x_row, y_row = np.uint64(row), np.uint64(row + 1 if row + 1 < rows else row)
        x_1 = x_2 = y_1 = y_2 = 0.0
        for time in range(length - order):
            now = np.uint64(time + order)
            x, y = paths[x_row, now], paths[y_row, now]
            for lag in range(order - 2):
                x += oldest_first[lag] * paths[x_row, np.uint64(time + lag)]
                y += oldest_first[lag] * paths[y_row, np.uint64(time + lag)]
            x_1, x_2 = x + second * x_2 + first * x_1, x_1
            y_1, y_2 = y + second * y_2 + first * y_1, y_1
            paths[x_row, now], paths[y_row, now] = x_1, y_1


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
