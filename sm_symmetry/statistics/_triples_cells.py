"""Count right triples less left triples among cells of neighbouring values.

The count is half the sum, over all pairs, of the values below their midpoint less those
above it. Taking pairs of cells for pairs of values makes the cost independent of the
shape of the data. Cells follow the quantiles, keep ties whole and break at wide gaps.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray, WordArray

_Indices = NDArray[np.intp]
_Guide = tuple[NDArray[np.uint8], np.uint64, np.uint64]
# The guide to the cells has about 2 to this power entries, and so stays in cache.
_GUIDE_BITS = 13
# The most cells on each side of zero, the shared middle one included. Seven comparisons
# find one.
_SIDE = 128
# Replicates counted side by side, which lets the sum over pairs vectorise.
_LANES = 32


def pooled_count(ordered: FloatArray, tolerance: float, cells: int) -> float:
    """Return the count for one sorted sample, from about so many cells of its own."""
    starts = _cell_starts(ordered, tolerance, cells)
    weights = np.diff(starts, append=ordered.size).astype(float)
    return _sum_over_pairs(ordered, _means(ordered, starts), weights, tolerance)


@dataclass(frozen=True)
class SharedCells:
    """Cells that mirror each other about zero, for all replicates of one test.

    Each pair's midpoint is then located once, and no replicate need be sorted.

    Attributes
    ----------
    limits : ndarray
        The bits of the sizes at which cells meet, padded with those of infinity.
    guide : tuple
        What `_guide_to` returns for them.
    hosts, shares : ndarray of shape (cells, cells)
        The cell in which a pair's midpoint falls, and the share of it that lies below.
    """

    limits: WordArray
    guide: _Guide
    hosts: _Indices
    shares: FloatArray

    @classmethod
    def of(cls, pilot: FloatArray, tolerance: float, most: int) -> "SharedCells":
        """Fit at most so many cells a side to values typical of the replicates."""
        sizes = np.sort(np.abs(np.append(pilot, 0.0)))
        # Beyond 64 cells, halving ranges again gains more than finer quantiles do.
        cells, halvings = most, most // 64
        while (starts := _cell_starts(sizes, tolerance, cells, halvings)).size > most:
            cells -= 4
        edges = np.full(_SIDE, np.inf)
        edges[: starts.size - 1] = (sizes[starts[1:] - 1] + sizes[starts[1:]]) / 2
        outer = _means(sizes, starts)[1:]
        nodes = np.concatenate([-outer[::-1], [0.0], outer])
        bounds = np.concatenate([[0], sizes.size - starts[:0:-1]])
        bounds = np.append(bounds, 2 * sizes.size - bounds[::-1])
        mirrored = np.append(-sizes[::-1], sizes)
        limits = edges.view(np.uint64)
        guide = _guide_to(limits[: starts.size - 1])
        return cls(
            limits, guide, *_locate_midpoints(mirrored, nodes, bounds, tolerance)
        )

    def counts(self, rows: FloatArray) -> FloatArray:
        """Return the count for each row."""
        return _shared_counts(rows, self.limits, self.guide, self.hosts, self.shares)


def _means(ordered: FloatArray, starts: _Indices) -> FloatArray:
    lowest, lengths = ordered[starts], np.diff(starts, append=ordered.size)
    excess = ordered - lowest.repeat(lengths)  # exactly 0 within an atom
    return lowest + np.add.reduceat(excess, starts) / lengths


def _guide_to(limits: WordArray) -> _Guide:
    """Return a table of cells by leading bits, its origin, and the bits it ignores.

    An entry that a limit cuts in two holds `_SIDE`, which sends its values to a search.
    """
    first, last = limits[[0, -1]].tolist() if limits.size else (0, 0)
    coarseness = max((last - first).bit_length() - _GUIDE_BITS, 0)
    low = np.uint64(max(first - (1 << coarseness), 0))
    cut = ((limits - low) >> np.uint64(coarseness)).astype(np.intp)
    lengths = np.diff(cut, prepend=0, append=cut.max(initial=0) + 2)
    table = np.arange(limits.size + 1, dtype=np.uint8).repeat(lengths)
    table[cut] = _SIDE
    return table, low, np.uint64(coarseness)


def _cell_starts(
    ordered: FloatArray, tolerance: float, cells: int, halvings: int = 1
) -> _Indices:
    """Return the position at which each cell begins."""
    runs = np.flatnonzero(np.diff(ordered, prepend=-np.inf) > tolerance)
    if runs.size <= cells:
        return runs
    # Cells are narrower in the tails, where a value's influence changes fastest.
    steps = np.linspace(-1, 1, (cells >> halvings) + 1)[:-1]
    shares = (steps + 2 * np.sin(steps * np.pi / 2)) / 3
    # An atom gets one cell to itself, however many its size would claim.
    lengths = np.diff(runs, append=ordered.size)
    atoms = np.flatnonzero(lengths > 2 * ordered.size / cells + 1)
    lengths[atoms] = 0
    ends = lengths.cumsum()
    ranks = (1 + shares) / 2 * ends[-1]
    at = np.concatenate([[0], ends.searchsorted(ranks, side="right"), atoms, atoms + 1])
    at = np.unique(at)
    starts = runs[at[at < runs.size]]
    # Halving each cell's range keeps it from spanning a gap between clusters.
    for _ in range(halvings):
        middles = ordered[starts] / 2 + ordered[np.append(starts[1:], 0) - 1] / 2
        halves = ordered[runs].searchsorted(middles + tolerance, side="right")
        starts = np.union1d(starts, runs[halves[halves < runs.size]])
    return starts


@kernel
def _rank(ordered: FloatArray, value: float, start: int) -> int:
    """Count the values below `value`, of which there are at least `start`."""
    step, low = 1, start
    while low + step <= ordered.size and ordered[low + step - 1] < value:
        low += step
        step *= 2
    while step > 1:
        step //= 2
        probe = min(low + step, ordered.size)
        low = probe if ordered[probe - 1] < value else low
    return low


@kernel
def _twice_mid_rank(
    ordered: FloatArray, value: float, tolerance: float, start: int
) -> tuple[int, int]:
    """Return the number below `value`, and twice that with ties counted once."""
    below = _rank(ordered, value - tolerance / 2, start)
    if below == ordered.size or ordered[below] > value + tolerance / 2:
        return below, 2 * below
    return below, below + _rank(
        ordered, np.nextafter(value + tolerance / 2, np.inf), below
    )


@kernel
def _sum_over_pairs(
    ordered: FloatArray, means: FloatArray, weights: FloatArray, tolerance: float
) -> float:
    count, start = 0.0, 0
    for first in range(means.size):
        below = start
        inner = weights[first] * (2 * start + weights[first] - ordered.size) / 2
        for second in range(first + 1, means.size):
            midpoint = (means[first] + means[second]) / 2
            below, twice = _twice_mid_rank(ordered, midpoint, tolerance, below)
            inner += weights[second] * (twice - ordered.size)
        count += weights[first] * inner
        start += int(weights[first])
    return count


@kernel
def _locate_midpoints(
    ordered: FloatArray, nodes: FloatArray, bounds: _Indices, tolerance: float
) -> tuple[_Indices, FloatArray]:
    hosts = np.zeros((nodes.size, nodes.size), np.intp)
    shares = np.zeros((nodes.size, nodes.size))
    for first in range(nodes.size):
        below, host = bounds[first], first
        for second in range(first + 1, nodes.size):
            midpoint = (nodes[first] + nodes[second]) / 2
            below, twice = _twice_mid_rank(ordered, midpoint, tolerance, below)
            while twice > 2 * bounds[host + 1]:
                host += 1
            hosts[first, second] = host
            width = bounds[host + 1] - bounds[host]
            shares[first, second] = (twice / 2 - bounds[host]) / width
    return hosts, shares


@kernel
def _shared_counts(
    rows: FloatArray,
    limits: WordArray,
    guide: _Guide,
    hosts: _Indices,
    shares: FloatArray,
) -> FloatArray:
    cells, nobs = hosts.shape[0], rows.shape[1]
    counts = np.empty(rows.shape[0] + _LANES)
    tallies = np.empty(2 * _SIDE, np.int64)
    weights, surplus = np.zeros((cells, _LANES)), np.zeros((cells, _LANES))
    for start in range(0, rows.shape[0], _LANES):
        for lane in range(min(_LANES, rows.shape[0] - start)):
            _tally(rows[start + lane], limits, guide, tallies)
            tallies[0] += tallies[_SIDE]
            below = -nobs / 2
            for cell in range(cells):
                place = cell - cells // 2
                weight = tallies[place if place >= 0 else _SIDE - place]
                weights[cell, lane], surplus[cell, lane] = weight, below
                below += weight
        _count_lanes(weights, surplus, hosts, shares, counts[start : start + _LANES])
    return counts[: rows.shape[0]]


@kernel
def _tally(
    values: FloatArray,
    limits: WordArray,
    guide: _Guide,
    tallies: NDArray[np.int64],
) -> None:
    """Count the values in each cell: those to the right of zero, then the left."""
    for place in range(tallies.size):
        tallies[place] = 0
    table, low, coarseness = guide
    # Sizes are in the order of their bits, and integers compare without branches.
    bits, one, top = values.view(np.uint64), np.uint64(1), np.uint64(63)
    last = np.uint64(table.size - 1)
    for position in range(bits.size):
        size = (bits[position] << one) >> one
        cell = np.uint64(table[min((max(size, low) - low) >> coarseness, last)])
        if cell == _SIDE:
            cell = np.uint64(0)
            for shift in (6, 5, 4, 3, 2, 1, 0):
                limit = limits[cell + np.uint64((1 << shift) - 1)]
                cell += ((limit - size) >> top) << np.uint64(shift)
        tallies[cell + (bits[position] >> top) * np.uint64(_SIDE)] += 1


@kernel
def _count_lanes(
    weights: FloatArray,
    surplus: FloatArray,
    hosts: _Indices,
    shares: FloatArray,
    counts: FloatArray,
) -> None:
    """Sum over pairs of cells; `surplus` is the number below each, less n / 2."""
    inner = np.empty(_LANES)
    for lane in range(_LANES):
        counts[lane] = 0.0
    for first in range(hosts.shape[0]):
        for lane in range(_LANES):
            weight = weights[first, lane]
            inner[lane] = weight * (surplus[first, lane] + weight / 2) / 2
        for second in range(first + 1, hosts.shape[0]):
            host, share = np.uint64(hosts[first, second]), shares[first, second]
            for lane in range(_LANES):
                balance = surplus[host, lane] + share * weights[host, lane]
                inner[lane] += weights[second, lane] * balance
        for lane in range(_LANES):
            counts[lane] += 2 * weights[first, lane] * inner[lane]
