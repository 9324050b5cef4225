"""The triples statistic, the package's default."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._triples_cells import SharedCells
from sm_symmetry.statistics._triples_exact import exact_counts, influence_at
from sm_symmetry.statistics._triples_pooled import pooled_counts

_EXACT_OBSERVED = 5000
_EXACT_SKEWED = 256  # below this, pooling saves no time
# In shorter samples a few misjudged triples are a noticeable part of the null sd.
_EXACT_REPLICATES = 32
# Cells over sqrt(n), which holds the error to a fixed share of a standard error. The
# shares are measured by benchmarks/triples_accuracy.py.
_OBSERVED_FINENESS, _SKEWED_FINENESS = 14, 2
# On a million values of each benchmark shape, 40,000 cells take far longer and move the
# statistic by under 0.5% of its null sd.
_MOST_CELLS = 8000
# Cells a side for replicates; with 48, the null sd of real series is up to 4% off.
# Replicates that resample shocks can have several outliers.
_SHARED_CELLS, _SHUFFLED_CELLS = 56, 128
_INFLUENCE_NODES = 64


@dataclass(frozen=True)
class Triples(Statistic):
    r"""The triples statistic, ``"triples"`` or ``"S20"``; the default.

    Three values are a *right triple* if the middle one is nearer the smallest than the
    largest. Under the null hypothesis of symmetry, left triples are as likely:

    .. math:: S_{20} = \sqrt{n} \binom{n}{3}^{-1} \sum_{t<s<r} \tfrac13
        [\operatorname{sgn}(X_t + X_s - 2X_r) + \operatorname{sgn}(X_t + X_r - 2X_s)
        + \operatorname{sgn}(X_s + X_r - 2X_t)].

    The index :math:`S_{20}/\sqrt{n}` is a third of the share of right triples
    less that of left ones. It lies between -1/3 and 1/3; the exponential distribution
    has 1/9.

    Notes
    -----
    It needs no moments and no estimate of the centre, and so cannot use a known
    one. It cannot see asymmetries in which left and right triples balance.

    The value is exact for a series of up to 5,000 points. Beyond that, close values
    are pooled, which moves it by under 1% of its null standard deviation, or up to 5%
    if many values are heaped on two points inside their range. Replicates are pooled
    more coarsely, which changes that standard deviation by under 1.5%.

    References
    ----------
    Randles, R. H., Fligner, M. A., Policello, G. E. and Wolfe, D. A. (1980), as
    given in Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry
    for dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 21.

    Examples
    --------
    >>> from sm_symmetry.statistics import Triples
    >>> round(Triples()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.492
    """

    _facts = Facts(
        name="triples",
        title="Triples",
        aliases=("S20",),
        index="Triples index",
        bound=1 / 3,
        reference="Psaradakis and Vávra (2019)",
        sign=1,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        nobs, tolerance = batch.nobs, batch.units.tolerance
        exact = _EXACT_SKEWED if batch.pilot is None else _EXACT_REPLICATES
        if nobs <= (_EXACT_OBSERVED if batch.observed else exact):
            counts = exact_counts(batch.sorted, tolerance)
        elif batch.pilot is not None:
            size = _SHUFFLED_CELLS if batch.pilot.shuffled else _SHARED_CELLS
            cells = batch.pilot.learn(
                "cells",
                lambda pilot: SharedCells.of(pilot, tolerance, size, batch.size_map),
            )
            counts = cells.counts(batch.unmapped)
        else:
            fineness = _OBSERVED_FINENESS if batch.observed else _SKEWED_FINENESS
            size = min(max(int(fineness * math.sqrt(nobs)), 64), _MOST_CELLS)
            counts = pooled_counts(batch.sorted, tolerance, size)
        return counts * (math.sqrt(nobs) / (3 * math.comb(nobs, 3)))

    def _influence(self, batch: Batch) -> FloatArray:
        nobs = batch.nobs
        size = min(nobs, _INFLUENCE_NODES)
        lower = ((np.arange((size + 1) // 2) + 0.5) * nobs / size).astype(int)
        # The function still changes beyond the outermost nodes.
        tail = lower[0] >> np.arange(int(lower[0]).bit_length() + 1)
        chosen = np.zeros(nobs, bool)
        chosen[lower] = chosen[~lower] = True
        nodes = batch.sorted.compress(chosen, axis=1)
        chosen[tail] = chosen[~tail] = True
        points = batch.sorted.compress(chosen, axis=1)
        heights = np.empty(points.shape)
        influence_at(points, nodes, batch.units.tolerance, heights)
        # Beside a gross outlier the points are so close that slopes would overflow.
        stretch = batch.units.tolerance**-0.5
        rows = zip(batch.values * stretch, points * stretch, heights, strict=True)
        return np.array([np.interp(*row) for row in rows])
