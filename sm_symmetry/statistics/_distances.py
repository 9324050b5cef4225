"""Distances between the sample and its mirror image about the mean or a centre."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch, ratio, row_dot
from sm_symmetry.statistics._folding import folded


@dataclass(frozen=True)
class KolmogorovSmirnov(Statistic):
    r"""The largest gap to the mirrored distribution, ``"kolmogorov_smirnov"``.

    .. math:: \sup_x |F_n(x) - G_n(x)|,

    where :math:`F_n` and :math:`G_n` are the empirical distribution functions of
    :math:`X - c` and :math:`c - X`, and :math:`c` is the mean or the known centre.
    It tends to zero under the null hypothesis of symmetry; large values reject.

    Notes
    -----
    It sees every kind of asymmetry in the end, but is slow to see it in the tails.
    About the mean, coarse rounding leaves it with little power.

    References
    ----------
    The scale is that of ``KS`` in the R package symmetry 0.2.3.

    Examples
    --------
    >>> from sm_symmetry.statistics import KolmogorovSmirnov
    >>> round(KolmogorovSmirnov()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.4
    """

    _facts = Facts(
        name="kolmogorov_smirnov",
        title="Kolmogorov-Smirnov",
        reference="R package symmetry",
        center_sign=0,
        root_n=False,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        return _count_gaps(batch)[0] / batch.nobs


@dataclass(frozen=True)
class CramerVonMises(Statistic):
    r"""The summed squared gap to the mirrored distribution, ``"cramer_von_mises"``.

    .. math:: \sum_t \{F_n(X_t - c) - G_n(X_t - c)\}^2,

    with the terms of `KolmogorovSmirnov`, each function taken halfway up its jump so
    that the order of ties is irrelevant. It stays bounded under the null hypothesis
    of symmetry; large values reject.

    Notes
    -----
    It gives the tails little weight. About the mean, one gross outlier moves the centre
    and so the whole comparison.

    References
    ----------
    Without ties it equals ``RW`` (Rothman-Woodroofe) in the R package symmetry 0.2.3.

    Examples
    --------
    >>> from sm_symmetry.statistics import CramerVonMises
    >>> round(CramerVonMises()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.48
    """

    _facts = Facts(
        name="cramer_von_mises",
        title="Cram\N{LATIN SMALL LETTER E WITH ACUTE}r-von Mises",
        reference="R package symmetry",
        center_sign=0,
        root_n=False,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        return _count_gaps(batch)[1] / batch.nobs**2


@dataclass(frozen=True)
class DistanceSkewness(Statistic):
    r"""Székely and Móri's distance skewness, ``"distance_skewness"``.

    .. math:: 1 - \sum_{t,s} |X_t - X_s| \Big/ \sum_{t,s} |X_t + X_s - 2c|,

    where :math:`c` is the mean or the known centre. It lies between 0 and 1 and tends
    to zero only under the null hypothesis of symmetry; large values reject.

    Notes
    -----
    It needs a finite mean, and does not tell left from right.

    References
    ----------
    The measure is due to Székely and Móri.

    Examples
    --------
    >>> from sm_symmetry.statistics import DistanceSkewness
    >>> round(DistanceSkewness()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.146
    """

    _facts = Facts(
        name="distance_skewness",
        title="Distance skewness",
        reference="Székely and Móri",
        center_sign=0,
        root_n=False,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        excess = mirror_excess(folded(batch))
        return ratio(excess, excess + total_distance(batch))


def total_distance(batch: Batch) -> FloatArray:
    """Return the sum of |X_t - X_s| over all ordered pairs."""
    below = np.arange(1.0, batch.nobs)
    return row_dot(batch.spacings, 2 * below * (batch.nobs - below))


@kernel
def mirror_excess(deviations: FloatArray) -> FloatArray:
    """Return the sum of |Y_t + Y_s| - |Y_t - Y_s| over all pairs of a folded row.

    It is the integral of the squared gap in counts, so nothing cancels.
    """
    rows, nobs = deviations.shape
    result = np.empty(rows)
    for row in range(rows):
        gap, total = 0.0, 0.0
        for position in range(nobs):
            value = deviations[row, position]
            inner = abs(deviations[row, position + 1]) if position + 1 < nobs else 0.0
            gap += np.copysign(1.0, value)
            total += gap * gap * (abs(value) - inner)
        result[row] = 2 * total
    return result


def _count_gaps(batch: Batch) -> FloatArray:
    return batch.shared("count_gaps", lambda: _walk_inward(folded(batch)))


@kernel
def _walk_inward(deviations: FloatArray) -> FloatArray:
    """Return the largest n |F - G| and the sum of its squares, a column a sample."""
    rows, nobs = deviations.shape
    result = np.empty((2, rows))
    for row in range(rows):
        start, gap, gap_before, largest, squares = 0, 0, 0, 0, 0.0
        for end in range(1, nobs + 1):
            value = deviations[row, end - 1]
            gap += (value > 0) - (value < 0)
            if end == nobs or abs(deviations[row, end]) != abs(value):
                largest = max(largest, abs(gap))
                squares += (end - start) * (0.5 * (gap + gap_before)) ** 2
                start, gap_before = end, gap
        result[0, row], result[1, row] = largest, squares
    return result
