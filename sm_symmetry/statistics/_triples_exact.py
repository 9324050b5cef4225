"""Count right triples less left triples, in O(n^2) after sorting.

Reflect one end of a triple in its middle value: the triple is a right one if the other
end lies above that image. So each pair of a middle value and an end needs only the rank
of one image, and taking the end from the side with fewer values leaves n^2 / 4 pairs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray

_Indices = NDArray[np.intp]
# Timed at n = 100 to 10,000. With fewer buckets, many hold a value and need a search;
# with more, the table is slow to fill and to read.
_BUCKETS_PER_CELL, _MOST_BUCKETS = 80, 2**19


class Cells(NamedTuple):
    """Runs of neighbours in sorted rows, which are laid end to end.

    Cell i holds positions ``bounds[i]:bounds[i + 1]``, and row r holds cells
    ``rows[r]:rows[r + 1]``.
    """

    means: FloatArray
    bounds: _Indices
    rows: _Indices

    @classmethod
    def of_ties(cls, ordered: FloatArray, distinct: NDArray[np.bool_]) -> "Cells":
        """Begin a cell at each marked value, which stands for all in the cell."""
        bounds = np.concatenate([distinct.ravel(), [True]]).nonzero()[0]
        rows = bounds.searchsorted(np.arange(0, ordered.size + 1, ordered.shape[1]))
        return cls(ordered.take(bounds[:-1]), bounds, rows)

    @classmethod
    def pooled(cls, ordered: FloatArray, begins: NDArray[np.bool_]) -> "Cells":
        """Begin a cell at each marked value, and average what it holds."""
        lowest, bounds, rows = cls.of_ties(ordered, begins)
        weights = bounds[1:] - bounds[:-1]
        excess = ordered.ravel() - lowest.repeat(weights)  # exactly 0 within an atom
        return cls(
            lowest + np.add.reduceat(excess, bounds[:-1]) / weights, bounds, rows
        )


def distinct_marks(ordered: FloatArray, tolerance: float) -> NDArray[np.bool_]:
    """Mark the first of each run of tied values."""
    marks = np.empty(ordered.shape, bool)
    marks[:, 0] = True
    np.greater(ordered[:, 1:] - ordered[:, :-1], tolerance, out=marks[:, 1:])
    return marks


def exact_counts(ordered: FloatArray, tolerance: float) -> FloatArray:
    ties = Cells.of_ties(ordered, distinct_marks(ordered, tolerance))
    return count_among(ties, ties, tolerance)


def count_among(cells: Cells, ties: Cells, tolerance: float) -> FloatArray:
    """Take the middle value and one end from `cells`, and the other end from `ties`."""
    widest = max((cells.rows[1:] - cells.rows[:-1]).tolist())
    size = min(widest * min(widest, _BUCKETS_PER_CELL) + 1, _MOST_BUCKETS)
    table = np.empty(size, np.int32)
    work = np.empty(widest, np.uint32), np.empty(widest, np.uint32)
    weights = cells.bounds[1:] - cells.bounds[:-1]
    counts = np.zeros(cells.rows.size - 1)
    _sum_over_pairs(*cells, weights, *ties, tolerance, table, *work, counts)
    return counts


@kernel
def _sum_over_pairs(
    means: FloatArray,
    bounds: _Indices,
    rows: _Indices,
    weights: _Indices,
    values: FloatArray,
    below: _Indices,
    value_rows: _Indices,
    tolerance: float,
    table: NDArray[np.int32],
    buckets: NDArray[np.uint32],
    waiting: NDArray[np.uint32],
    counts: FloatArray,
) -> None:
    one, top = np.uint64(1), table.size - 1
    for row in range(counts.size):
        start, stop = value_rows[row], value_rows[row + 1]
        origin, nobs = below[start], below[stop] - below[start]
        # A table over the bulk gives twice the number below an image. Where a value may
        # lie in the way, it gives the next value's rank instead, as a negative number.
        tail = (stop - start) >> 5
        low, high = values[start + tail], values[stop - 1 - tail]
        stretch = top / (high - low) if high > low else 0.0
        filled = top
        for rank in range(stop - 1, start - 1, -1):
            first = _bucket(values[rank] - tolerance, low, stretch, top)
            last = _bucket(values[rank] + tolerance, low, stretch, top)
            twice = 2 * (below[rank + 1] - origin)
            for bucket in range(first, filled + 1):
                table[np.uint64(bucket)] = twice if bucket > last else ~(rank + 1)
            filled = first - 1

        for middle in range(rows[row], rows[row + 1]):
            is_low = 2 * middle < rows[row] + rows[row + 1]
            first = rows[row] if is_low else middle + 1
            ends = (middle if is_low else rows[row + 1]) - first
            double, ranks, searches = 2 * means[middle], 0, np.uint64(0)
            for k in range(ends):  # apart, so that it vectorises
                image = double - means[np.uint64(first + k)]
                buckets[k] = _bucket(image, low, stretch, top)
            # Searches are put off, as a branch to them would often be mispredicted.
            for k in range(ends):
                entry = table[buckets[k]]
                ranks += weights[np.uint64(first + k)] * entry
                waiting[searches] = k
                searches += np.uint64(entry < 0)
            at, lowest = np.uint64(stop), np.uint64(start)
            for turn in range(searches):  # the images fall, so `at` never turns back
                end = np.uint64(first + waiting[turn])
                entry = table[buckets[waiting[turn]]]
                image = double - means[end]
                at = at if at < np.uint64(~entry) else np.uint64(~entry)
                # One step is the rule, and is taken without a branch.
                at -= np.uint64(at > lowest and values[at - one] > image + tolerance)
                while at > lowest and values[at - one] > image + tolerance:
                    at -= one
                tied = at > lowest and values[at - one] >= image - tolerance
                twice = below[at] + below[at - np.uint64(tied)] - 2 * origin
                ranks += weights[end] * (twice - entry)
            weight, under = weights[middle], bounds[middle] - origin
            over = nobs - under - weight
            # Take out other ends on the same side; add those that tie the middle value.
            own = under * (2 * nobs - over) if is_low else over * under
            counts[row] += weight * (own - ranks + weight * (over - under) / 2)


@kernel
def _bucket(value: float, low: float, stretch: float, top: int) -> int:
    place = (value - low) * stretch
    place = place if place > 0 else 0.0
    return np.int32(place if place < top else top)  # type: ignore[return-value]


@kernel
def influence_at(
    points: FloatArray, nodes: FloatArray, tolerance: float, influence: FloatArray
) -> None:
    """Find 2 E sgn(x + X - 2Y) + E sgn(X + Y - 2x) at each point x.

    X and Y are drawn from the sorted `nodes` in the same row.
    """
    rows, size = nodes.shape
    for row in range(rows):
        node = nodes[row]
        for column in range(points.shape[1]):
            x = points[row, column]
            total = under = not_over = 0
            short = not_long = size
            for rank in range(size):
                partner = node[rank]
                while under < size and 2 * node[under] < x + partner - tolerance:
                    under += 1
                while not_over < size and 2 * node[not_over] <= x + partner + tolerance:
                    not_over += 1
                while short and node[short - 1] >= 2 * x - partner - tolerance:
                    short -= 1
                while not_long and node[not_long - 1] > 2 * x - partner + tolerance:
                    not_long -= 1
                total += 2 * (under + not_over) - (short + not_long) - size
            influence[row, column] = total / (size * size)
