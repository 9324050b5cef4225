"""Count right triples less left triples on a grid, in O(n).

The count is half the sum of sgn(x_i + x_j - 2 x_k) over all i, j and k, and so a
function of the histogram. Linear binning gets it right wherever the density is
smooth across a cell. Where it is not (the bulk of heavy-tailed data, an atom), the
triples inside the crowded stretch are taken out and counted again on a finer grid.
Whole numbers fall on the nodes, so their count is exact.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._compile import kernel, kernel_unordered
from sm_symmetry._typing import FloatArray

# A cell's tally packs its count above the sum of its points' fixed-point positions,
# so that binning a point is one addition.
_POSITION_BITS = 15
_COUNT_SHIFT = 39
_CELL = 1 << _POSITION_BITS
_ONE_POINT = 1 << _COUNT_SHIFT
_BASE_CELLS = 256
# A point's fixed-point position must fit a signed 32-bit integer.
_MOST_CELLS = (1 << (31 - _POSITION_BITS)) - 1
# The error has four parts, each held to a small part of the count's null standard
# deviation (about 0.07 n^2.5). The bounds were set against the exact count.
# Bias: a cell is crowded when it holds this share of the sample.
_CROWDED_SHARE = 0.018
# Misjudged triples: pairs of points that share a cell, over n^4.
_MOST_COLLISIONS = 9e-8
# Misjudged pairs whose midpoint falls in the fullest cell, over n^2.5.
_MOST_ZOOM_NOISE = 1.5e-4
# Bias from smearing an atom: its count times the count outside, over cells^2 n^1.5.
_MOST_ATOM_BIAS = 1.5e-4

_Tallies = NDArray[np.int64]
_Places = NDArray[np.uint32]


@kernel_unordered
def grid_counts(
    samples: FloatArray, refinement: int, lattice: bool, tolerance: float
) -> tuple[FloatArray, NDArray[np.bool_]]:
    """Return each row's count, and whether a grid could resolve that row."""
    rows, nobs = samples.shape
    counts, resolved = np.zeros(rows), np.zeros(rows, np.bool_)
    base_cells = refinement * _BASE_CELLS
    # On a grid finer than this, exact counting is quicker.
    most_cells = min(4 * nobs, 8 * base_cells, _MOST_CELLS)
    expected = _CROWDED_SHARE * nobs / refinement
    crowded = int(expected + 1.5 * math.sqrt(expected))
    tallies = np.empty(16 * base_cells + 1, np.int64)
    zoomed, places = np.empty(nobs), np.empty(nobs, np.uint32)

    for row in range(rows):
        points, cells = samples[row], base_cells
        while cells <= most_cells:
            low, high = _extremes(points)
            if high - low <= tolerance:
                resolved[row] = True
                break
            on_nodes = lattice and high - low < min(2 * cells, _MOST_CELLS - 1)
            if on_nodes:
                cells, margin, stretch = int(high - low + 1.5), 0.0, float(_CELL)
            else:
                margin, stretch = _CELL / 2, _CELL * (cells - 1) / (high - low)
            used = tallies[:cells]
            _tally(points, low, stretch, margin, places, used)
            first, stop, fullest = _crowded_stretch(used, crowded)
            outside, collisions = _outside(used, first, stop)
            if not on_nodes and (
                2 * (stop - first) > cells
                or collisions > _MOST_COLLISIONS * float(nobs) ** 4
                or fullest * math.sqrt(collisions) > _MOST_ZOOM_NOISE * nobs**2.5
                or fullest * outside > _MOST_ATOM_BIAS * cells**2 * nobs**1.5
            ):
                cells *= 2
                continue
            counts[row] += _count(used)
            if on_nodes or first == stop:
                resolved[row] = True
                break
            counts[row] -= _count(used[first:stop])
            points = zoomed[: _select(points, places, first, stop, zoomed)]
            cells = base_cells
    return counts, resolved


@kernel_unordered
def _extremes(points: FloatArray) -> tuple[float, float]:
    low = high = points[0]
    for offset in range(0, points.size, 64):
        # Looking for a new record vectorises, which min and max do not.
        chunk, record = points[offset : offset + 64], False
        for position in range(chunk.size):
            record |= (chunk[position] < low) | (chunk[position] > high)
        if record:
            for value in chunk:
                low, high = min(low, value), max(high, value)
    return low, high


@kernel
def _tally(
    points: FloatArray,
    low: float,
    stretch: float,
    margin: float,
    places: _Places,
    tallies: _Tallies,
) -> None:
    for cell in range(tallies.size):
        tallies[cell] = 0
    for offset in range(0, points.size, 512):  # two loops, so that the first vectorises
        chunk, placed = points[offset : offset + 512], places[offset:]
        for position in range(chunk.size):
            placed[position] = np.int32(
                (chunk[position] - low) * stretch + margin + 0.5
            )
        for position in range(chunk.size):
            place = placed[position]
            tallies[place >> _POSITION_BITS] += _ONE_POINT + (place & (_CELL - 1))


@kernel_unordered
def _select(
    points: FloatArray, places: _Places, first: int, stop: int, selected: FloatArray
) -> int:
    """Copy the points in a stretch of cells; `selected` may overlap `points`."""
    size, low, span = 0, first * _CELL, np.uint64((stop - first) * _CELL)
    for position in range(points.size):
        selected[np.uint64(size)] = points[position]
        size += int(np.uint64(places[position] - low) < span)
    return size


@kernel_unordered
def _crowded_stretch(tallies: _Tallies, crowded: int) -> tuple[int, int, int]:
    """Return the span of the crowded cells with a margin, and the largest count."""
    first, stop, fullest = tallies.size, 0, 0
    for cell in range(tallies.size):
        count = tallies[cell] >> _COUNT_SHIFT
        if count > crowded:
            first, stop, fullest = min(first, cell), cell + 1, max(fullest, count)
    if fullest == 0:
        return 0, 0, 0
    margin = max(stop - first, 8)
    return max(first - margin, 0), min(stop + margin, tallies.size), fullest


@kernel_unordered
def _outside(tallies: _Tallies, first: int, stop: int) -> tuple[int, int]:
    """Count the points outside a stretch of cells, and their pairs within a cell."""
    points = pairs = 0
    for cell in range(tallies.size):
        count = (tallies[cell] >> _COUNT_SHIFT) * ((cell < first) | (cell >= stop))
        points += count
        pairs += count * (count - 1)
    return points, pairs


@kernel_unordered
def _count(tallies: _Tallies) -> float:
    """Return the count for the points in these cells, shared between their nodes."""
    nodes = tallies.size + 1
    weights, balances = np.zeros(nodes + 32), np.zeros(2 * nodes + 64)
    total = carried = 0.0
    for cell in range(tallies.size):
        count = tallies[cell] >> _COUNT_SHIFT
        upper = (tallies[cell] & (_ONE_POINT - 1)) / _CELL
        weights[cell] = carried + count - upper
        total, carried = total + count, upper
    weights[nodes - 1] = carried

    # balances[i + j]: the weight below the midpoint of nodes i and j, less that above.
    balance = -total
    for node in range(nodes):
        balances[2 * node] = balance + weights[node]
        balance += 2 * weights[node]
        balances[2 * node + 1] = balance

    return _sum_over_pairs(weights, balances, nodes)


@kernel_unordered
def _sum_over_pairs(weights: FloatArray, balances: FloatArray, nodes: int) -> float:
    """Return half the sum of w[i] w[j] balances[i + j]; both arrays end in zeros.

    Four nodes at a time, against whole vectors of partners, is three times as fast as
    the plain double loop.
    """
    result = 0.0
    for node in range(0, nodes, 4):
        partners, middle = weights[node:], balances[2 * node :]
        a, b, c, d = partners[0], partners[1], partners[2], partners[3]
        if a + b + c + d == 0:
            continue
        for j in range(4):  # pairs within the four are met twice
            partners[j] /= 2
        for j in range((nodes - node + 15) // 16 * 16):
            result += partners[j] * (
                a * middle[j]
                + b * middle[j + 1]
                + c * middle[j + 2]
                + d * middle[j + 3]
            )
    return result
