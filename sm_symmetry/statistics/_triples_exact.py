"""Count right triples less left triples exactly, in O(n^2) after sorting."""

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray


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
    below = above = count = 0.0
    for middle in range(size):
        above += weights[middle]
    for middle in range(size):
        weight = weights[middle]
        above -= weight
        # Pairs with no member on one side of the middle value.
        balance = (above - below) * ((above + below) / 2 + weight)
        # Pairs that straddle it: walk outwards, always passing the nearer value.
        low, high, left, right = middle - 1, middle + 1, below, above
        twice = 2 * values[middle]
        while low >= 0 and high < size:
            # Unsigned positions spare numba its check for negative ones.
            i, j = np.uint64(low), np.uint64(high)
            lean = values[i] + values[j] - twice
            pass_low, pass_high = lean >= -tolerance, lean <= tolerance
            passed_left, passed_right = weights[i] * pass_low, weights[j] * pass_high
            balance += passed_left * right - passed_right * left
            left, right = left - passed_left, right - passed_right
            low, high = low - pass_low, high + pass_high
        count += weight * balance
        below += weight
    return count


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
