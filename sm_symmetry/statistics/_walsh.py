"""Distances to the mirror image about a centre found from pairwise averages."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._location import hodges_lehmann
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch, ratio
from sm_symmetry.statistics._distances import mirror_excess, total_distance
from sm_symmetry.statistics._folding import folded, folded_about


@dataclass(frozen=True)
class Boos(Statistic):
    r"""An integral distance about the Hodges-Lehmann centre, ``"boos"`` or ``"S6"``.

    .. math:: S_6 = n \Big\{ \sum_{t,s} |X_t + X_s - 2 \ddot W| \Big/
        \sum_{t,s} |X_t - X_s| - 1 \Big\},

    where :math:`\ddot W` is the known centre, or else the median of the averages
    :math:`(X_t + X_s)/2`, :math:`t \le s` (midway between the two middle ones if
    their number is even). It stays bounded under the null hypothesis of symmetry;
    large values reject.

    Notes
    -----
    It needs a finite mean, and does not tell left from right.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 7, after Boos
    (1982).

    Examples
    --------
    >>> from sm_symmetry.statistics import Boos
    >>> round(Boos()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.952
    """

    _facts = Facts(
        name="boos",
        title="Boos",
        aliases=("S6",),
        reference="Boos (1982)",
        center_sign=0,
        root_n=False,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        if batch.units.known_center:
            deviations = folded(batch)
        else:
            deviations = folded_about(batch, hodges_lehmann(batch.sorted))
        return batch.nobs * ratio(mirror_excess(deviations), total_distance(batch))


@dataclass(frozen=True)
class SchusterBarker(Statistic):
    r"""The sup distance about the best centre, ``"schuster_barker"`` or ``"S7"``.

    .. math:: S_7 = n^{-1/2} \min\{\ell : M_1(\ell) \le M_2(\ell)\},

    where :math:`M_1(\ell)` is the largest average of two order statistics whose ranks
    sum to :math:`n + 1 - \ell`, and :math:`M_2(\ell)` the smallest whose ranks sum to
    :math:`n + 1 + \ell`. That is :math:`\sqrt{n}` times the least value of
    `KolmogorovSmirnov` over all centres. It stays bounded under the null hypothesis of
    symmetry; large values reject.

    Notes
    -----
    It takes few distinct values, so replicates often tie with it and the test is
    conservative in short series.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 8, after
    Schuster and Barker (1987).

    Examples
    --------
    >>> from sm_symmetry.statistics import SchusterBarker
    >>> round(SchusterBarker()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.632
    """

    _facts = Facts(
        name="schuster_barker",
        title="Schuster-Barker",
        aliases=("S7",),
        reference="Schuster and Barker (1987)",
    )

    def _compute(self, batch: Batch) -> FloatArray:
        return _least_gap(batch.sorted, batch.units.tolerance) / math.sqrt(batch.nobs)


@kernel
def _least_gap(ordered: FloatArray, tolerance: float) -> FloatArray:
    """Bisect for the least l with M1(l) <= M2(l); every larger l also meets it."""
    rows, nobs = ordered.shape
    result = np.empty(rows)
    for row in range(rows):
        values = ordered[row]
        low, high = 0, nobs - 1
        while low < high:
            gap = (low + high) // 2
            largest, smallest = -np.inf, np.inf
            for step in range((nobs - gap + 1) // 2):
                largest = max(largest, values[step] + values[nobs - 1 - gap - step])
                smallest = min(smallest, values[gap + step] + values[nobs - 1 - step])
            if largest <= smallest + tolerance:
                high = gap
            else:
                low = gap + 1
        result[row] = low
    return result
