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
    order, start_up = coefficients.size, shocks.shape[1] - nobs
    replicates = np.empty((len(signs), nobs))
    _flip(shocks, signs, start_up, replicates)
    if order:
        # The start-up runs apart, up to the values that the replicates go on from.
        given, oldest_first = min(order, nobs), coefficients[::-1].copy()
        head = np.zeros((len(signs), order + start_up + given))
        _flip(shocks, signs, -order, head)
        _filter(head, oldest_first)
        replicates[:, :given] = head[:, -given:]
        _filter(replicates, oldest_first)
    return replicates


@kernel
def _flip(shocks: FloatArray, signs: WordArray, start: int, rows: FloatArray) -> None:
    """Fill the rows with the signed shocks from time `start` on; none precede 0."""
    stop = start + rows.shape[1]
    for row in range(signs.shape[0]):
        source = row if shocks.shape[0] > 1 else 0
        for word in range(start >> 6 if start > 0 else 0, (stop + 63) >> 6):
            bits, low, high = signs[row, word], start - 64 * word, stop - 64 * word
            for bit in range(low if low > 0 else 0, high if high < 64 else 64):
                shock = shocks[source, np.uint64(64 * word + bit)]
                flip = (bits >> np.uint64(bit)) & np.uint64(1)
                rows[row, np.uint64(bit - low)] = -shock if flip else shock


@kernel_unordered
def _filter(paths: FloatArray, oldest_first: FloatArray) -> None:
    """Turn shocks into the autoregression, in place, after one value for each lag.

    Each step must wait for the last. So two rows go side by side (a last odd one beside
    itself), and their two latest values stay in registers.
    """
    (rows, length), order = paths.shape, oldest_first.size
    first = oldest_first[order - 1]
    second = oldest_first[order - 2] if order > 1 else 0.0
    for row in range(0, rows if length > order else 0, 2):
        x_row, y_row = np.uint64(row), np.uint64(row + 1 if row + 1 < rows else row)
        x_1, y_1 = paths[x_row, order - 1], paths[y_row, order - 1]
        x_2, y_2 = paths[x_row, order - 2], paths[y_row, order - 2]  # unused at order 1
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
