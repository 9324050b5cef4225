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

from sm_symmetry._compile import kernel_unordered
from sm_symmetry._typing import FloatArray

# A cell's tally packs its count above the sum of its points' fixed-point positions,
# so that binning a point is one addition.
_POSITION_BITS = 15
_COUNT_SHIFT = 39
_CELL = 1 << _POSITION_BITS
# A cell is crowded when it holds this many times the average share.
_CROWDING = 5.0
# Allowance for the error of zooming, in units of n^2.5 (the null sd is about 0.07).
_ZOOM_NOISE = 3e-4
_MOST_REFINEMENT = 8

_Tallies = NDArray[np.int64]


@kernel_unordered
def grid_counts(
    samples: FloatArray, base_cells: int, lattice: bool, tolerance: float
) -> tuple[FloatArray, NDArray[np.bool_]]:
    """Return each row's count, and whether a grid could resolve that row."""
    rows, nobs = samples.shape
    counts, resolved = np.zeros(rows), np.zeros(rows, np.bool_)
    most_cells = _MOST_REFINEMENT * base_cells
    tallies = np.empty(most_cells + 1, np.int64)
    weights, balances = np.empty(most_cells + 2), np.empty(2 * most_cells + 4)
    zoomed = np.empty(nobs)
    expected = _CROWDING * nobs / base_cells
    crowded = int(expected + 2 * math.sqrt(expected))

    for row in range(rows):
        points, cells = samples[row], base_cells
        while cells <= most_cells:
            low, high = _extremes(points)
            if high - low <= tolerance:
                resolved[row] = True
                break
            on_nodes = lattice and high - low < 2 * cells
            if on_nodes:
                cells, start, stretch = int(high - low + 1.5), low, float(_CELL)
            else:
                width = (high - low) / (cells - 1)
                start, stretch = low - width / 2, _CELL / width
            used = tallies[:cells]
            _tally(points, start, stretch, used)
            first, stop, noise = _crowded_stretch(used, crowded)
            if on_nodes or first >= stop:
                counts[row] += _count(used, weights, balances)
                resolved[row] = True
                break
            if 2 * (stop - first) > cells or noise > _ZOOM_NOISE * nobs**2.5:
                cells *= 2
                continue
            counts[row] += _count(used, weights, balances)
            counts[row] -= _count(used[first:stop], weights, balances)
            points = zoomed[: _select(points, start, stretch, first, stop, zoomed)]
            cells = base_cells
    return counts, resolved


@kernel_unordered
def _extremes(points: FloatArray) -> tuple[float, float]:
    low = high = points[0]
    for position in range(points.size):
        value = points[position]
        low = value if value < low else low
        high = value if value > high else high
    return low, high


@kernel_unordered
def _tally(points: FloatArray, start: float, stretch: float, tallies: _Tallies) -> None:
    for cell in range(tallies.size):
        tallies[cell] = 0
    for position in range(points.size):
        place = int((points[position] - start) * stretch + 0.5)
        cell_of_point = np.uint64(min(place >> _POSITION_BITS, tallies.size - 1))
        tallies[cell_of_point] += (1 << _COUNT_SHIFT) + (place & (_CELL - 1))


@kernel_unordered
def _select(
    points: FloatArray,
    start: float,
    stretch: float,
    first: int,
    stop: int,
    selected: FloatArray,
) -> int:
    """Copy the points in a stretch of cells; `selected` may overlap `points`."""
    size = 0
    for position in range(points.size):
        value = points[position]
        cell = int((value - start) * stretch + 0.5) >> _POSITION_BITS
        selected[np.uint64(size)] = value
        size += (cell >= first) & (cell < stop)
    return size


@kernel_unordered
def _crowded_stretch(tallies: _Tallies, crowded: int) -> tuple[int, int, float]:
    """Return the crowded cells with a margin, and the error of zooming on them.

    That error comes from pairs outside whose midpoint falls in the fullest cell.
    """
    first, stop, fullest = tallies.size, 0, 0
    for cell in range(tallies.size):
        count = tallies[cell] >> _COUNT_SHIFT
        if count > crowded:
            first, stop, fullest = min(first, cell), cell + 1, max(fullest, count)
    if first >= stop:
        return first, stop, 0.0
    margin = max(stop - first, 8)
    first, stop = max(first - margin, 0), min(stop + margin, tallies.size)
    pairs = 0
    for cell in range(tallies.size):
        count = tallies[cell] >> _COUNT_SHIFT
        if cell < first or cell >= stop:
            pairs += count * (count - 1)
    return first, stop, fullest * math.sqrt(pairs)


@kernel_unordered
def _count(tallies: _Tallies, weights: FloatArray, balances: FloatArray) -> float:
    """Return the count for the points in these cells, shared between their nodes."""
    nodes = tallies.size + 1
    total = carried = 0.0
    for cell in range(tallies.size):
        count = tallies[cell] >> _COUNT_SHIFT
        upper = (tallies[cell] & ((1 << _COUNT_SHIFT) - 1)) / _CELL
        weights[cell] = carried + count - upper
        total, carried = total + count, upper
    weights[nodes - 1] = carried

    # balances[i + j] is the weight below the midpoint of nodes i and j, less that above.
    balance = -total
    for node in range(nodes):
        balances[2 * node] = balance + weights[node]
        balance += 2 * weights[node]
        balances[2 * node + 1] = balance

    result = 0.0
    for node in range(nodes):
        if weights[node] > 0:
            partners, midpoints = weights[node:nodes], balances[2 * node :]
            inner = -weights[node] * midpoints[0] / 2
            for partner in range(partners.size):
                inner += partners[partner] * midpoints[partner]
            result += weights[node] * inner
    return result
