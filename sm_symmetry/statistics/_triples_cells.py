"""Count right triples less left triples among cells of neighbouring values.

The count is half the sum, over all pairs, of the values below their midpoint less those
above it. Taking pairs of cells for pairs of values makes the cost independent of the
shape of the data. Cells follow the quantiles, keep ties whole and break at wide gaps.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._triples_exact import Cells, count_among

_Indices = NDArray[np.intp]
_Bits = NDArray[np.int64]
_Guide = tuple[NDArray[np.uint8], int, int]
# The guide to the cells has up to 2 to this power entries a side. With fewer, many more
# values need a search; with more, it leaves the cache.
_GUIDE_BITS = 15
# The most cells a side, which seven comparisons search.
_SIDE = 128
_SIZE_BITS = 2**63 - 1
# Replicates counted side by side, which lets the sum over pairs vectorise.
# These and the guide were timed on the shapes of benchmarks/speed.py.
_FEWEST_LANES, _MOST_LANES = 16, 128
# Up to this length, float32 holds n^2 in halves, so that tied counts stay tied.
_SINGLE_PRECISION = 2896


def pooled_count(ordered: FloatArray, tolerance: float, cells: int) -> float:
    """Return the count for one sorted sample, from about so many cells of its own."""
    pooled = Cells.at(ordered, _cell_starts(ordered, tolerance, cells))
    ties = Cells.of_ties(ordered[np.newaxis], tolerance)
    return float(count_among(pooled, ties, tolerance)[0])


@dataclass(frozen=True)
class SharedCells:
    """Cells that mirror each other about zero, for all replicates of one test.

    Each pair's midpoint is then located once, and no replicate need be sorted. Only
    midpoints from zero up are kept: the others are those of the mirrored replicate.
    """

    limits: _Bits  # of the sizes at which cells meet, padded with the largest
    guide: _Guide
    hosts: NDArray[np.uint8]  # the cell in which each pair's midpoint falls
    # How often each pair counts, and that times the share of its host below it.
    factors: FloatArray

    @classmethod
    def of(cls, pilot: FloatArray, tolerance: float, most: int) -> "SharedCells":
        """Fit at most so many cells a side to values typical of the replicates."""
        sizes = np.sort(np.abs(np.append(pilot, 0.0)))
        # Beyond 64 cells, halving ranges again gains more than finer quantiles do.
        cells, halvings = most, most // 64
        while (starts := _cell_starts(sizes, tolerance, cells, halvings)).size > most:
            cells -= 4
        edges = ((sizes[starts[1:] - 1] + sizes[starts[1:]]) / 2).view(np.int64)
        limits = np.append(edges, np.full(_SIDE - edges.size, _SIZE_BITS))
        return cls(limits, _guide_to(edges), *_locate_pairs(sizes, starts, tolerance))

    def counts(self, rows: FloatArray) -> FloatArray:
        cells, nobs = 2 * math.isqrt(self.hosts.size) - 1, rows.shape[1]
        lanes = min(max(1 << (len(rows) - 1).bit_length(), _FEWEST_LANES), _MOST_LANES)
        blocks = -(-len(rows) // lanes)
        tallies = np.zeros((blocks * lanes, cells + 1), np.int32)
        entries = np.empty(nobs, np.uint32)
        _tally(rows.view(np.int64), self.limits, *self.guide, entries, tallies)
        dtype = np.float32 if nobs <= _SINGLE_PRECISION else np.float64
        work = _aligned_zeros(2 * cells + 1, 2 * lanes, dtype)
        weights, surplus, inner = work[:cells], work[cells:-1], work[-1]
        factors, sums = self.factors.astype(dtype), np.zeros((blocks, 2 * lanes))
        surplus[0] = -nobs / 2
        _sum_lanes(tallies, self.hosts, factors, weights, surplus, inner, sums)
        return (sums[:, :lanes] - sums[:, lanes:]).ravel()[: len(rows)]


def _aligned_zeros(rows: int, columns: int, dtype: type) -> np.ndarray:
    """Start on a cache line of 64 bytes: vectors across two take a fifth longer."""
    space: np.ndarray = np.zeros(rows * columns + 16, dtype)
    start = -space.ctypes.data % 64 // space.itemsize
    return space[start : start + rows * columns].reshape(rows, columns)


def _guide_to(limits: _Bits) -> _Guide:
    """Return a table of cells by sign and leading bits, its origin, and the bits left.

    An entry that a limit cuts in two holds a spare cell, beyond the last.
    """
    first, last = limits[[0, -1]].tolist() if limits.size else (0, 0)
    coarseness = max((last - first).bit_length() - _GUIDE_BITS, 0)
    low = first - (1 << coarseness)
    cut = (limits - low) >> coarseness
    lengths = np.diff(cut, prepend=0, append=cut.max(initial=0) + 2)
    cells = np.arange(2 * limits.size + 1, dtype=np.uint8)
    right, left = cells[limits.size :], cells[limits.size :: -1]
    table = np.repeat([right, left], lengths, axis=1)
    table[:, cut] = cells.size
    return table.ravel(), low, coarseness


def _locate_pairs(
    sizes: FloatArray, starts: _Indices, tolerance: float
) -> tuple[NDArray[np.uint8], FloatArray]:
    """Pair each cell from the middle up with those from its mirror image to itself."""
    outer = Cells.at(sizes, starts).means[1:]
    nodes, middle = np.concatenate([-outer[::-1], [0.0], outer]), outer.size
    reach = np.arange(middle + 1)
    far = reach.repeat(2 * reach + 1)
    near = np.arange(far.size) - far * (far + 1)
    midpoints = (nodes[middle + far] + nodes[middle + near]) / 2
    mirrored = np.append(-sizes[::-1], sizes)
    ranks = mirrored.searchsorted(midpoints - tolerance / 2)
    highest = midpoints + tolerance / 2
    tied, twice = mirrored.take(ranks, mode="clip") <= highest, 2 * ranks
    twice[tied] = ranks[tied] + mirrored.searchsorted(highest[tied], side="right")
    bounds = np.append(0, sizes.size - starts[:0:-1])
    bounds = np.append(bounds, mirrored.size - bounds[::-1])
    places = np.interp(twice / 2, bounds, np.arange(bounds.size))
    places[near == far] = middle + reach + 0.5
    # Pairs count in both orders, but for a cell with itself; and the mirrored
    # replicate takes half of those whose midpoint is zero.
    times = np.where(near == far, 1.0, 2.0) / np.where(near == -far, 2, 1)
    hosts = places.astype(np.uint8)
    return hosts, np.column_stack([times, times * (places - hosts)])


def _cell_starts(
    ordered: FloatArray, tolerance: float, cells: int, halvings: int = 1
) -> _Indices:
    runs = np.flatnonzero(np.append(True, ordered[1:] - ordered[:-1] > tolerance))
    if runs.size <= cells:
        return runs
    # Cells are narrower in the tails, where a value's influence changes fastest.
    steps = np.linspace(-1, 1, (cells >> halvings) + 1)[:-1]
    shares = (steps + 2 * np.sin(steps * np.pi / 2)) / 3
    # An atom gets one cell to itself, however many its size would claim.
    lengths = np.append(runs[1:], ordered.size) - runs
    atoms = np.flatnonzero(lengths > 2 * ordered.size / cells + 1)
    lengths[atoms] = 0
    ends = lengths.cumsum()
    ranks = (1 + shares) / 2 * ends[-1]
    begins = np.zeros(runs.size + 1, bool)
    begins[0] = begins[atoms] = begins[atoms + 1] = True
    begins[ends.searchsorted(ranks, side="right")] = True
    starts, distinct = runs[begins[:-1]], ordered[runs]
    # Halving each cell's range keeps it from spanning a gap between clusters.
    for _ in range(halvings):
        middles = ordered[starts] / 2 + ordered[np.append(starts[1:], 0) - 1] / 2
        begins[distinct.searchsorted(middles + tolerance, side="right")] = True
        starts = runs[begins[:-1]]
    return starts


@kernel
def _tally(
    bits: _Bits,
    limits: _Bits,
    table: NDArray[np.uint8],
    low: int,
    coarseness: int,
    entries: NDArray[np.uint32],
    tallies: NDArray[np.int32],
) -> None:
    """Count each row's values in each cell. Sizes are in the order of their bits."""
    spare, side = tallies.shape[1] - 1, table.size // 2
    middle = spare // 2
    for row in range(bits.shape[0]):
        for time in range(entries.size):  # apart, so that it vectorises
            entry = ((bits[row, time] & _SIZE_BITS) - low) >> coarseness
            entry = entry if entry > 0 else 0
            entry = entry if entry < side else side - 1
            entries[time] = entry + (side if bits[row, time] < 0 else 0)
        # Searches are put off, as a branch to them would often be mispredicted.
        waiting = np.uint64(0)
        for time in range(entries.size):
            cell = table[entries[time]]
            tallies[row, cell] += 1
            entries[waiting] = time
            waiting += np.uint64(cell == spare)
        searched, steps = -1, 0
        for turn in range(waiting):
            word = bits[row, entries[turn]]
            if word & _SIZE_BITS != searched:  # an atom comes again and again
                searched, steps = word & _SIZE_BITS, 0
                for shift in range(6, -1, -1):
                    limit = limits[np.uint64(steps + (1 << shift) - 1)]
                    steps -= (limit - searched) >> 63 << shift  # without a branch
            sign = word >> 63 | 1
            tallies[row, np.uint64(middle + sign * steps)] += 1


@kernel
def _sum_lanes(
    tallies: NDArray[np.int32],
    hosts: NDArray[np.uint8],
    factors: np.ndarray,
    weights: np.ndarray,
    surplus: np.ndarray,
    inner: np.ndarray,
    sums: FloatArray,
) -> None:
    """Sum over pairs of cells, for blocks of rows and then their mirror images.

    `surplus` is the number of values below each cell, less n / 2.
    """
    last, lanes = weights.shape[0] - 1, inner.size // 2
    for block in range(sums.shape[0]):
        for cell in range(last + 1):
            for lane in range(lanes):
                weight = tallies[np.uint64(block * lanes + lane), cell]
                weights[cell, lane] = weight
                weights[np.uint64(last - cell), np.uint64(lanes + lane)] = weight
        for cell in range(last):
            for lane in range(inner.size):
                surplus[cell + 1, lane] = surplus[cell, lane] + weights[cell, lane]
        pair = 0
        for far in range(last // 2, last + 1):
            for near in range(last - far, far + 1):
                host, times, share = hosts[pair], factors[pair, 0], factors[pair, 1]
                for lane in range(inner.size):
                    balance = times * surplus[host, lane] + share * weights[host, lane]
                    inner[lane] += weights[np.uint64(near), lane] * balance
                pair += 1
            for lane in range(inner.size):
                sums[block, lane] += np.float64(inner[lane]) * weights[far, lane]
                inner[lane] = 0
