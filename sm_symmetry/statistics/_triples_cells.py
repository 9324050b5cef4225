"""Count the triples of all replicates of a test in one set of cells."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._size_map import SizeMap
from sm_symmetry.statistics._triples_exact import Cells, distinct_marks
from sm_symmetry.statistics._triples_pooled import OF_SIZES, cell_marks

_Indices = NDArray[np.intp]
_Bits = NDArray[np.int64]
_Guide = tuple[NDArray[np.uint8], int, int]
# The guide to the cells has up to 2 to this power entries a side. With fewer, many more
# values need a search; with more, it leaves the cache.
_GUIDE_BITS = 15
# The most cells a side, which seven comparisons search.
_SIDE = 128
_SIZE_BITS = 2**63 - 1
# Rounded data have few distinct sizes. Up to so many keep a cell each.
_UNPOOLED = 64
# Replicates counted side by side, which lets the sum over pairs vectorise.
# These and the guide were timed on the shapes of benchmarks/speed.py.
_FEWEST_LANES, _MOST_LANES = 16, 64
# Up to this length, float32 holds n^2 in halves, so that exact counts stay exact.
_SINGLE_PRECISION = 2896


@dataclass(frozen=True)
class SharedCells:
    """Cells that mirror each other about zero, for all replicates of one test.

    Each pair's image is then located once, and no replicate need be sorted. Only middle
    values up to zero are kept: the others are those of the mirrored replicate.
    """

    limits: _Bits  # of the sizes at which cells meet, padded with the largest
    guide: _Guide
    is_exact: bool  # each cell holds one value
    hosts: NDArray[np.uint8]  # the cell in which each pair's image falls
    # How often each pair counts, and that times the share of its host below it.
    factors: FloatArray

    @classmethod
    def of(
        cls,
        pilot: FloatArray,
        tolerance: float,
        cells: int,
        size_map: SizeMap | None = None,
    ) -> "SharedCells":
        """Fit about so many cells a side to values typical of the replicates.

        With a `size_map`, they count rows that it has not yet mapped.
        """
        sizes = np.sort(np.abs(np.append(pilot, 0.0)))
        row = sizes[np.newaxis]
        begins = distinct = distinct_marks(row, tolerance)
        # Beyond 64 cells, halving ranges again gains more than finer quantiles do.
        most, halvings = max(cells, _UNPOOLED), 1 + (cells > 64)
        while np.count_nonzero(begins) > most:
            begins = cell_marks(row, distinct, tolerance, cells, OF_SIZES, halvings)
            cells -= 4
        means, bounds, _ = Cells.pooled(row, begins)
        starts = bounds[:-1]
        gaps = (sizes[starts[1:] - 1] + sizes[starts[1:]]) / 2
        edges = (size_map.inverse(gaps) if size_map else gaps).view(np.int64)
        limits = np.append(edges, np.full(_SIDE - edges.size, _SIZE_BITS))
        is_exact = means.size == np.count_nonzero(distinct)
        images = _locate_images(sizes, means, starts, tolerance)
        return cls(limits, _guide_to(edges), is_exact, *images)

    def counts(self, rows: FloatArray) -> FloatArray:
        cells, nobs = 2 * math.isqrt(2 * self.hosts.size) - 1, rows.shape[1]
        blocks = -(-len(rows) // _MOST_LANES)
        lanes = _FEWEST_LANES * -(-len(rows) // (blocks * _FEWEST_LANES))
        tallies = np.zeros((blocks * lanes, cells + 1), np.int32)
        entries, waiting = np.empty((2, nobs), np.uint32)
        _tally(rows.view(np.int64), self.limits, *self.guide, entries, waiting, tallies)
        dtype = np.float64 if self.is_exact and nobs > _SINGLE_PRECISION else np.float32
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
    positive = limits[limits > 0].tolist() or [0]
    coarseness = max((positive[-1] - positive[0]).bit_length() - _GUIDE_BITS, 0)
    low = positive[0] - (1 << coarseness)
    cut = np.maximum((limits - low) >> coarseness, 0)
    ends = np.concatenate([[0], cut, [((positive[-1] - low) >> coarseness) + 2]])
    lengths = ends[1:] - ends[:-1]
    cells = np.arange(2 * limits.size + 1, dtype=np.uint8)
    right, left = cells[limits.size :], cells[limits.size :: -1]
    table = np.repeat([right, left], lengths, axis=1)
    table[:, cut] = cells.size
    return table.ravel(), low, coarseness


def _locate_images(
    sizes: FloatArray, means: FloatArray, starts: _Indices, tolerance: float
) -> tuple[NDArray[np.uint8], FloatArray]:
    """Reflect, in each cell up to the central one, itself and each cell below it."""
    nodes, cells = np.append(-means[:0:-1], 0.0), np.arange(means.size)
    middles = cells.repeat(cells + 1)
    ends = np.arange(middles.size) - middles * (middles + 1) // 2
    images = 2 * nodes[middles] - nodes[ends]
    mirrored = np.append(-sizes[::-1], sizes)
    # The search is quicker where the images rise.
    ranks = mirrored.searchsorted(images[::-1] - tolerance)[::-1]
    highest = images + tolerance
    tied, twice = mirrored.take(ranks, mode="clip") <= highest, 2 * ranks
    twice[tied] = ranks[tied] + mirrored.searchsorted(highest[tied], side="right")
    bounds = np.append(0, sizes.size - starts[:0:-1])
    bounds = np.append(bounds, mirrored.size - bounds[::-1])
    places = np.interp(twice / 2, bounds, np.arange(bounds.size))
    places[ends == middles] = cells + 0.5
    times = np.where(ends == middles, 1.0, 2.0)
    hosts = np.minimum(places, bounds.size - 2).astype(np.uint8)
    return hosts, np.column_stack([times, times * (places - hosts)])


@kernel
def _tally(
    bits: _Bits,
    limits: _Bits,
    table: NDArray[np.uint8],
    low: int,
    coarseness: int,
    entries: NDArray[np.uint32],
    waiting: NDArray[np.uint32],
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
        # Queueing them in `entries` itself would take twice as long on heaped values.
        searches = np.uint64(0)
        for time in range(entries.size):
            cell = table[entries[time]]
            tallies[row, cell] += 1
            waiting[searches] = time
            searches += np.uint64(cell == spare)
        searched, steps = -1, 0
        for turn in range(searches):
            word = bits[row, waiting[turn]]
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
        for middle in range(last // 2 + 1):
            for end in range(middle + 1):
                host, times, share = hosts[pair], factors[pair, 0], factors[pair, 1]
                for lane in range(inner.size):
                    balance = times * surplus[host, lane] + share * weights[host, lane]
                    inner[lane] += weights[end, lane] * balance
                pair += 1
            # The central cell is counted from both sides.
            part = 1.0 if middle < last // 2 else 0.5
            for lane in range(inner.size):
                weight = np.float64(weights[middle, lane])
                under = np.float64(surplus[middle, lane] - surplus[0, lane])
                own = under * (under + weight)
                sums[block, lane] += part * weight * (own - inner[lane])
                inner[lane] = 0
