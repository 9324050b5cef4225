"""Run an autoregression on shocks with random signs."""

import numpy as np

from sm_symmetry._compile import kernel, kernel_unordered
from sm_symmetry._typing import FloatArray, WordArray

NO_LAGS: FloatArray = np.empty(0)
# Shocks handled at a time: a multiple of 64 that stays in the fastest cache.
_TILE = 1024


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
    history = np.empty(order + _TILE)
    for row in range(rows):
        source, replicate = shocks[row % shocks.shape[0]], replicates[row]
        for lag in range(order):
            history[lag] = 0.0
        for start in range(0, length, _TILE):
            size = min(_TILE, length - start)
            path = history[order : order + size]
            _flip(source[start:], signs[row, start // 64 :], path)
            _filter(history[: order + size], coefficients)
            date = start - (length - nobs)  # negative during the start-up
            _copy(path[max(-date, 0) :], replicate[max(date, 0) :])
            _copy(history[size : size + order], history)
    return replicates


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


@kernel_unordered
def _flip(shocks: FloatArray, signs: WordArray, flipped: FloatArray) -> None:
    for word in range(-(-flipped.size // 64)):
        bits = signs[word]
        plain, signed = shocks[64 * word :], flipped[64 * word : 64 * word + 64]
        for bit in range(signed.size):
            flip = (bits >> np.uint64(bit)) & np.uint64(1)
            signed[bit] = -plain[bit] if flip else plain[bit]


@kernel_unordered
def _copy(source: FloatArray, target: FloatArray) -> None:
    # numba's slice assignment is slower to compile and to run.
    for position in range(source.size):
        target[position] = source[position]


@kernel_unordered
def _filter(history: FloatArray, coefficients: FloatArray) -> None:
    """Filter in place. The first `order` entries are the values that came before."""
    order = coefficients.size
    if order == 0:
        return
    # The two latest values stay in registers, since each step must wait for them.
    first, latest, second, previous = coefficients[0], history[order - 1], 0.0, 0.0
    if order > 1:
        second, previous = coefficients[1], history[order - 2]
    path, done = history[order:], 0
    if order <= 2:
        done = path.size - path.size % 4
        latest, previous = _filter_by_fours(
            path[:done], first, second, latest, previous
        )
    for time in range(done, path.size):
        total = path[np.uint64(time)]
        for lag in range(order, 2, -1):
            earlier = history[np.uint64(time + order - lag)]
            total += coefficients[np.uint64(lag - 1)] * earlier
        latest, previous = total + second * previous + first * latest, latest
        path[np.uint64(time)] = latest


@kernel  # reordering these sums would put the waiting back
def _filter_by_fours(
    path: FloatArray, first: float, second: float, latest: float, previous: float
) -> tuple[float, float]:
    """Run an AR(2) four steps at a time, and return its last two values.

    Each value is the response to the block's own shocks plus that to the two values
    before the block, so only one step in four waits for another.
    """
    psi2 = first * first + second
    psi3 = first * psi2 + second * first
    psi4 = first * psi3 + second * psi2
    for block in range(path.size // 4):
        a = path[4 * block]
        b = path[4 * block + 1] + first * a
        c = path[4 * block + 2] + first * b + second * a
        d = path[4 * block + 3] + first * c + second * b
        older = second * previous
        path[4 * block] = a + first * latest + older
        path[4 * block + 1] = b + psi2 * latest + first * older
        previous = c + psi3 * latest + psi2 * older
        latest = d + psi4 * latest + psi3 * older
        path[4 * block + 2], path[4 * block + 3] = previous, latest
    return latest, previous
