"""Count right triples less left triples among cells of neighbouring values.

Taking cells for the middle value and one end of each triple makes the cost independent
of the shape of the data. Cells follow the quantiles, keep ties whole and break at wide
gaps. `_triples_exact` explains the count.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._triples_exact import Cells, count_among, distinct_marks

# Cells are narrower in the tails, where a value's influence changes fastest: they begin
# at shares that follow these beta distributions. Those were chosen on the shapes in
# benchmarks/shapes.py and on real series.
OF_VALUES, OF_SIZES = (1.5, 1.5), (1.5, 1.9)


def pooled_counts(ordered: FloatArray, tolerance: float, cells: int) -> FloatArray:
    """Return the count for each sorted row, from about so many cells of its own."""
    # Turning each row the same way makes the error flip with it, so that a row which
    # is its own mirror image gives 0.
    rows, extremes = np.arange(len(ordered)), ordered[:, :1] + ordered[:, -1:]
    gaps = ordered + ordered[:, ::-1] - extremes
    sides = np.sign(gaps[rows, (gaps != 0).argmax(axis=1)])[:, np.newaxis]
    upright = np.where(sides > 0, ordered, -ordered[:, ::-1])
    distinct = distinct_marks(upright, tolerance)
    begins = cell_marks(upright, distinct, tolerance, cells, OF_VALUES)
    # If values are heaped on two bounds, many triples change sides midway between them.
    begins[rows, (2 * upright > sides * extremes + tolerance).argmax(axis=1)] = True
    pooled, ties = Cells.pooled(upright, begins), Cells.of_ties(upright, distinct)
    return sides[:, 0] * count_among(pooled, ties, tolerance)


def cell_marks(
    ordered: FloatArray,
    distinct: NDArray[np.bool_],
    tolerance: float,
    cells: int,
    taper: tuple[float, float],
    halvings: int = 1,
) -> NDArray[np.bool_]:
    """Mark where each row's cells begin, which is at some of its `distinct` values."""
    nobs, runs = ordered.shape[1], np.flatnonzero(distinct)
    rows = runs.searchsorted(np.arange(0, ordered.size + 1, nobs))
    counts = rows[1:] - rows[:-1]
    if counts.max() <= cells:
        return distinct.copy()
    begins = np.append((counts <= cells).repeat(counts), True)
    quantiles = cells >> halvings
    shares = special.betainc(*taper, np.arange(quantiles) / quantiles)
    # An atom gets one cell to itself, however many its size would claim.
    lengths = np.append(runs[1:], ordered.size) - runs
    atoms = np.flatnonzero(lengths > 2 * nobs / cells + 1)
    lengths[atoms] = 0
    ends = lengths.cumsum()
    before = np.append(0, ends[rows[1:] - 1])[:, np.newaxis]
    ranks = before[:-1] + (shares * (before[1:] - before[:-1])).astype(np.intp)
    begins[rows] = begins[atoms] = begins[atoms + 1] = True
    begins[ends.searchsorted(ranks, side="right")] = True
    # Halving each cell's range keeps it from spanning a gap between clusters.
    values = ordered.take(runs)
    for _ in range(halvings):
        bounds = np.flatnonzero(begins)
        middles = values[bounds[:-1]] / 2 + values[bounds[1:] - 1] / 2 + tolerance
        is_high = values > middles.repeat(bounds[1:] - bounds[:-1])
        begins[1:-1] |= is_high[1:] > is_high[:-1]
    marks = np.zeros(ordered.shape, bool)
    marks.put(runs[begins[:-1]], True)
    return marks
