"""Count right triples less left triples pair by pair, in O(n^2) after sorting."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray

_Indices = NDArray[np.intp]
# A table of 2 MB. Timed at n = 3,000: a larger one is slow to read.
_MOST_BUCKETS = 2**19


class Cells(NamedTuple):
    """Runs of neighbours in sorted rows, which are laid end to end.

    Cell i holds positions ``bounds[i]:bounds[i + 1]``, and row r holds cells
    ``rows[r]:rows[r + 1]``.
    """

    means: FloatArray
    bounds: _Indices
    rows: _Indices

    @classmethod
    def of_ties(cls, ordered: FloatArray, tolerance: float) -> "Cells":
        """Give each distinct value a cell."""
        return cls._split(ordered, ordered[:, 1:] - ordered[:, :-1] > tolerance)

    @classmethod
    def at(cls, ordered: FloatArray, starts: _Indices) -> "Cells":
        """Begin a cell at each of these positions in one sample."""
        begins = np.zeros(ordered.size, bool)
        begins[starts] = True
        return cls._split(ordered[np.newaxis], begins[np.newaxis, 1:])

    @classmethod
    def _split(cls, ordered: FloatArray, breaks: NDArray[np.bool_]) -> "Cells":
        size = np.count_nonzero(breaks) + len(ordered)
        bounds, rows = np.zeros(size + 1, np.intp), np.zeros(len(ordered) + 1, np.intp)
        cells = cls(np.empty(size), bounds, rows)
        _average(ordered, breaks, *cells)
        return cells


def exact_counts(ordered: FloatArray, tolerance: float) -> FloatArray:
    ties = Cells.of_ties(ordered, tolerance)
    return count_among(ties, ties, tolerance)


def count_among(cells: Cells, ties: Cells, tolerance: float) -> FloatArray:
    """Sum, over pairs of cells, the values below their midpoint less those above it."""
    widest = int((cells.rows[1:] - cells.rows[:-1]).max())
    # A bucket for every other pair is quick to fill, and few then hold a value.
    table = np.empty(min(widest**2 // 4 + 2, _MOST_BUCKETS), np.int32)
    buckets, counts = np.empty(widest, np.uint32), np.zeros(cells.rows.size - 1)
    _sum_over_pairs(*cells, *ties, tolerance, table, buckets, counts)
    return counts


@kernel
def _average(
    ordered: FloatArray,
    breaks: NDArray[np.bool_],
    means: FloatArray,
    bounds: _Indices,
    rows: _Indices,
) -> None:
    cell, nobs = 0, ordered.shape[1]
    for row in range(ordered.shape[0]):
        start, excess = 0, 0.0
        for stop in range(1, nobs + 1):
            excess += ordered[row, stop - 1] - ordered[row, start]  # 0 within an atom
            if stop == nobs or breaks[row, stop - 1]:
                means[cell] = ordered[row, start] + excess / (stop - start)
                cell, start, excess = cell + 1, stop, 0.0
                bounds[cell] = row * nobs + stop
        rows[row + 1] = cell


@kernel
def _sum_over_pairs(
    means: FloatArray,
    bounds: _Indices,
    rows: _Indices,
    values: FloatArray,
    below: _Indices,
    value_rows: _Indices,
    tolerance: float,
    table: NDArray[np.int32],
    buckets: NDArray[np.uint32],
    counts: FloatArray,
) -> None:
    one, top = np.uint64(1), table.size - 1
    for row in range(counts.size):
        start, stop = value_rows[row], value_rows[row + 1]
        origin, nobs = below[start], below[stop] - below[start]
        # A table over the bulk gives twice the number below a midpoint. Where a value
        # lies in the way, it gives that value's rank instead, as a negative number.
        tail = (stop - start) // 40
        low, high = 2 * values[start + tail], 2 * values[stop - 1 - tail]
        stretch = top / (high - low) if high > low else 0.0
        filled = 0
        for rank in range(start, stop):
            first = _bucket(2 * values[rank] - tolerance, low, stretch, top)
            last = _bucket(2 * values[rank] + tolerance, low, stretch, top)
            twice = 2 * (below[rank] - origin)
            for bucket in range(filled, last + 1):
                table[np.uint64(bucket)] = twice if bucket < first else ~rank
            filled = last + 1

        for first in range(rows[row], rows[row + 1]):
            mean, partners = means[first], rows[row + 1] - first - 1
            for k in range(partners):  # apart, so that it vectorises
                total = mean + means[np.uint64(first + 1 + k)]
                buckets[k] = _bucket(total, low, stretch, top)
            inner, at = -nobs * (below[stop] - bounds[first + 1]), np.uint64(start)
            for k in range(partners):
                second, twice = np.uint64(first + 1 + k), np.int64(table[buckets[k]])
                if twice < 0:
                    total, rank_in_way = mean + means[second], np.uint64(~twice)
                    at = at if at > rank_in_way else rank_in_way
                    while total > 2 * values[at] + tolerance:
                        at += one
                    tied = np.uint64(total >= 2 * values[at] - tolerance)
                    twice = below[at] + below[at + tied] - 2 * origin
                inner += (bounds[second + one] - bounds[second]) * twice
            weight = bounds[first + 1] - bounds[first]
            own = weight * (2 * (bounds[first] - origin) + weight - nobs) / 2
            counts[row] += weight * (inner + own)


@kernel
def _bucket(total: float, low: float, stretch: float, top: int) -> int:
    place = (total - low) * stretch
    place = place if place > 0 else 0.0
    return int(place if place < top else top)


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
