"""Count right triples less left triples exactly, in O(n^2) after sorting."""

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray

_Counts = NDArray[np.int64]
_BUCKETS_PER_VALUE = 32


@kernel
def exact_counts(ordered: FloatArray, tolerance: float) -> FloatArray:
    """Return the count for each sorted row."""
    rows, nobs = ordered.shape
    counts = np.empty(rows)
    values, weights = np.empty(nobs), np.empty(nobs, np.int64)
    for row in range(rows):
        size = _merge_ties(ordered[row], tolerance, values, weights)
        counts[row] = _weighted_count(values, weights, size, tolerance)
    return counts


@kernel
def _merge_ties(
    ordered: FloatArray, tolerance: float, values: FloatArray, weights: _Counts
) -> int:
    """Replace tied values by their mean and their number."""
    size = start = 0
    excess = 0.0
    for stop in range(1, ordered.size + 1):
        if stop < ordered.size and ordered[stop] - ordered[stop - 1] <= tolerance:
            excess += ordered[stop] - ordered[start]
            continue
        weights[size] = stop - start
        values[size] = ordered[start] + excess / weights[size]
        size, start, excess = size + 1, stop, 0.0
    return size


@kernel
def _weighted_count(
    values: FloatArray, weights: _Counts, size: int, tolerance: float
) -> float:
    """Sum, over pairs, the weight below their midpoint less the weight above it."""
    below, bars = np.empty(size + 1, np.int64), np.empty(size + 1)
    below[0], bars[size] = 0, np.inf
    for rank in range(size):
        below[rank + 1] = below[rank] + weights[rank]
        bars[rank] = 2 * values[rank] - tolerance

    # A table over the bulk gives twice the weight below a sum. Where a value lies in
    # the way, it gives that value's rank instead, as a negative number.
    buckets = _BUCKETS_PER_VALUE * size
    low, high = bars[size // 40], bars[size - 1 - size // 40]
    stretch = buckets / (high - low) if high > low else 0.0
    table = np.empty(buckets + 1, np.int32)
    filled = 0
    for rank in range(size):
        first = _bucket(bars[rank], low, stretch, buckets)
        last = _bucket(bars[rank] + 2 * tolerance, low, stretch, buckets)
        for bucket in range(filled, last + 1):
            table[np.uint64(bucket)] = 2 * below[rank] if bucket < first else -1 - rank
        filled = last + 1
    for bucket in range(filled, buckets + 1):
        table[bucket] = 2 * below[size]

    count = 0.0
    buckets_of_sums = np.empty(size, np.uint32)
    for first in range(size):
        value, partners = values[first], values[first + 1 : size]
        for second in range(partners.size):
            total = value + partners[second]
            buckets_of_sums[second] = _bucket(total, low, stretch, buckets)
        partner_weights, at = weights[first + 1 :], first
        inner = -below[size] * (below[size] - below[first + 1])
        for second in range(partners.size):
            twice = np.int64(table[buckets_of_sums[second]])
            if twice < 0:
                total, at = value + partners[second], max(at, -1 - int(twice))
                while total > bars[np.uint64(at)] + 2 * tolerance:
                    at += 1
                twice = 2 * below[at] + (weights[at] if total >= bars[at] else 0)
            inner += partner_weights[second] * twice
        own = weights[first] * (below[first] + below[first + 1] - below[size]) / 2
        count += weights[first] * (inner + own)
    return count


@kernel
def _bucket(total: float, low: float, stretch: float, buckets: int) -> int:
    place = (total - low) * stretch
    place = place if place > 0 else 0.0
    return int(place if place < buckets else buckets)


@kernel
def influence_at(points: FloatArray, nodes: FloatArray, tolerance: float) -> FloatArray:
    """Return 2 E sgn(x + X - 2Y) + E sgn(X + Y - 2x) at each point x.

    X and Y are drawn from the sorted `nodes` in the same row.
    """
    rows, size = nodes.shape
    influence = np.empty(points.shape)
    for row in range(rows):
        node = nodes[row]
        for column in range(points.shape[1]):
            x = points[row, column]
            total = under = not_over = 0
            short = not_long = size
            for partner in node:
                while under < size and 2 * node[under] < x + partner - tolerance:
                    under += 1
                while not_over < size and 2 * node[not_over] <= x + partner + tolerance:
                    not_over += 1
                while short and node[short - 1] >= 2 * x - partner - tolerance:
                    short -= 1
                while not_long and node[not_long - 1] > 2 * x - partner + tolerance:
                    not_long -= 1
                total += 2 * (under + not_over) - (short + not_long) - size
            influence[row, column] = total / size**2
    return influence
