"""Count right triples less left triples exactly, in O(n^2) after sorting."""

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray

_BUCKETS_PER_VALUE = 24


@kernel
def exact_counts(ordered: FloatArray, tolerance: float, groups: int) -> FloatArray:
    """Return the count for each sorted row.

    A row with more than `groups` distinct values is first pooled into about that
    many groups of close neighbours, which bounds the cost.
    """
    rows, nobs = ordered.shape
    counts = np.empty(rows)
    values, weights = np.empty(nobs), np.empty(nobs)
    for row in range(rows):
        size = _pool(ordered[row], tolerance, 0.0, 0.0, values, weights)
        if size > groups:
            width = (values[size - 1] - values[0]) / groups
            size = _pool(ordered[row], tolerance, width, nobs / groups, values, weights)
        counts[row] = _weighted_count(values, weights, size, tolerance)
    return counts


@kernel
def _pool(
    ordered: FloatArray,
    tolerance: float,
    width: float,
    capacity: float,
    values: FloatArray,
    weights: FloatArray,
) -> int:
    """Replace ties, and small narrow groups, by their mean and their number."""
    size = start = 0
    excess = 0.0
    for stop in range(1, ordered.size + 1):
        if stop < ordered.size:
            reach = ordered[stop] - ordered[start]
            tied = ordered[stop] - ordered[stop - 1] <= tolerance
            if tied or (reach < width and stop - start < capacity):
                excess += reach
                continue
        weights[size] = stop - start
        values[size] = ordered[start] + excess / weights[size]
        size, start, excess = size + 1, stop, 0.0
    return size


@kernel
def _weighted_count(
    values: FloatArray, weights: FloatArray, size: int, tolerance: float
) -> float:
    """Sum, over pairs, the weight below their midpoint less the weight above it."""
    balances, bars = np.empty(size + 1), np.empty(size + 1)
    balances[size], bars[size] = 0.0, np.inf
    for rank in range(size):
        balances[size] += weights[rank]
    for rank in range(size - 1, -1, -1):
        balances[rank] = balances[rank + 1] - 2 * weights[rank]
        bars[rank] = 2 * values[rank] - tolerance

    # A table over the bulk gives a rank that is never too high and nearly always right.
    buckets = _BUCKETS_PER_VALUE * size
    low, high = bars[size // 40], bars[size - 1 - size // 40]
    stretch = buckets / (high - low) if high > low else 0.0
    table = np.empty(buckets + 1, np.uint32)
    filled = 0
    for rank in range(size + 1):
        top = bars[rank] + 2 * tolerance
        last = _bucket(top, low, stretch, buckets) if rank < size else buckets
        for bucket in range(filled, last + 1):
            table[np.uint64(bucket)] = rank
        filled = last + 1

    count = 0.0
    buckets_of_sums = np.empty(size, np.uint32)
    for first in range(size):
        value, partners = values[first], values[first + 1 : size]
        for second in range(partners.size):
            total = value + partners[second]
            buckets_of_sums[second] = _bucket(total, low, stretch, buckets)
        partner_weights, reached = weights[first + 1 :], np.uint32(first)
        inner = weights[first] * (balances[first] + weights[first]) / 2
        for second in range(partners.size):
            total = value + partners[second]
            at = max(table[buckets_of_sums[second]], reached)
            balance = balances[at]
            if total >= bars[at]:
                while total > bars[at] + 2 * tolerance:
                    at = np.uint32(at + 1)
                balance = balances[at] + (weights[at] if total >= bars[at] else 0.0)
                reached = at
            inner += partner_weights[second] * balance
        count += weights[first] * inner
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
