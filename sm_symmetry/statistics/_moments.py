"""Statistics built on the third moment and the third L-moment."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from sm_symmetry._compile import kernel_unordered
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Limit, Statistic
from sm_symmetry.statistics._batch import Batch, ratio, row_dot
from sm_symmetry.statistics._limits import CenteredNormal

IID_NORMAL = "independent, normally distributed observations"


@dataclass(frozen=True)
class Skewness(Statistic):
    r"""The classical coefficient of skewness, ``"skewness"`` or ``"S1"``.

    .. math:: S_1 = n^{-1/2} \sum_t Z_t^3,

    where :math:`Z_t` is standardised by the mean (or the known centre) and the
    standard deviation with divisor :math:`n`. It is centred at zero under the null
    hypothesis of symmetry. The index is the skewness itself.

    Notes
    -----
    It needs six finite moments, and one outlier can decide it. With heavy tails it
    has much less power than `Triples` and its intervals are too short.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 2.

    Examples
    --------
    >>> from sm_symmetry.statistics import Skewness
    >>> round(Skewness()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    4.839
    """

    _facts = Facts(
        name="skewness",
        title="Skewness",
        aliases=("S1",),
        index="Skewness",
        reference="Psaradakis and Vávra (2019)",
        sign=1,
        center_sign=1,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        z = batch.standardized
        return row_dot(z * z, z) / math.sqrt(batch.nobs)

    def _influence(self, batch: Batch) -> FloatArray:
        z = batch.standardized
        cubes = z * z * z
        influence = cubes - 1.5 * cubes.mean(axis=1, keepdims=True) * z * z
        return influence if batch.units.known_center else influence - 3 * z

    def _limit(self, observed: Batch) -> Limit:
        return Limit(CenteredNormal(math.sqrt(6)), IID_NORMAL)


@dataclass(frozen=True)
class Lomnicki(Statistic):
    r"""Skewness scaled for autocorrelation, ``"lomnicki"``.

    .. math:: \sqrt{n/6}\; \widehat{sk} \Big/ \sqrt{\sum_{|j|<n} \hat\rho_j^3}.

    It is standard normal in the limit under the null hypothesis of a Gaussian
    linear process. The index is the skewness.

    Notes
    -----
    It depends on time order, and shares the weaknesses of `Skewness`. Its limit
    does not hold for symmetric series with heavy tails.

    References
    ----------
    Lupi, C. and Ordine, P. (2001). Testing for asymmetry in economic time series
    using bootstrap methods. *Economics Bulletin* 3(8), 1-12.

    Examples
    --------
    >>> from sm_symmetry.statistics import Lomnicki
    >>> round(Lomnicki()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    1.895
    """

    _facts = Facts(
        name="lomnicki",
        title="Lomnicki",
        reference="Lupi and Ordine (2001)",
        sign=1,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        nobs = batch.nobs
        length = fft.next_fast_len(2 * nobs - 1, real=True)
        spectrum = fft.rfft(batch.standardized, length)
        power = spectrum.real**2 + spectrum.imag**2
        rho = fft.irfft(power, length)[:, 1:nobs] / nobs
        cubes = 1 + 2 * row_dot(rho * rho, rho)
        return Skewness()._compute(batch) / np.sqrt(6 * cubes)

    def _effect(self) -> Statistic:
        return Skewness()

    def _limit(self, observed: Batch) -> Limit:
        return Limit(CenteredNormal(1.0), "a Gaussian linear process")


@dataclass(frozen=True)
class LSkewness(Statistic):
    r"""The ratio of the third to the second L-moment, ``"l_skewness"``.

    .. math:: \hat\ell_3 / \hat\ell_2,

    with unbiased sample L-moments. It lies between -1 and 1, is centred at zero
    under the null hypothesis of symmetry, and is its own index.

    Notes
    -----
    It needs only a finite mean, but is linear in each observation, so a single
    gross outlier still moves it.

    References
    ----------
    Bastianin, A. and Manera, M. (2020). A test of time reversibility based on
    L-moments with an application to the business cycles of the G7 economies. DEMS
    Working Paper 445, University of Milano-Bicocca.

    Examples
    --------
    >>> from sm_symmetry.statistics import LSkewness
    >>> round(LSkewness()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.464
    """

    _facts = Facts(
        name="l_skewness",
        title="L-skewness",
        index="L-skewness",
        bound=1.0,
        reference="Bastianin and Manera (2020)",
        sign=1,
        root_n=False,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        second, third = _spacing_weights(batch.nobs)
        return ratio(*_weighted_spacings(batch.sorted, third, second))

    def _influence(self, batch: Batch) -> FloatArray:
        return l_skewness_with_influence(batch)[1]

    def _limit(self, observed: Batch) -> Limit:
        nobs = observed.nobs
        return Limit(
            CenteredNormal(math.sqrt(0.1866 / nobs + 0.8 / nobs**2)), IID_NORMAL
        )


def l_skewness_with_influence(batch: Batch) -> tuple[FloatArray, FloatArray]:
    """Return both without a kernel, which the default test would have to compile."""
    # An L-moment is the integral of a weight w(F); its influence function is
    # the integral of -w'(F), up to a constant.
    second, third = _spacing_weights(batch.nobs)
    spacings = (
        batch.spacings * ratio(1.0, row_dot(batch.spacings, second))[:, np.newaxis]
    )
    skew = row_dot(spacings, third)
    del second, third  # a long series' test has its peak of memory here
    share = np.arange(1, batch.nobs) / batch.nobs
    spacings *= 6 * share * (share - 1) + 1 - skew[:, np.newaxis] * (2 * share - 1)
    influence, rows = np.zeros(batch.values.shape), np.arange(skew.size)[:, np.newaxis]
    influence[rows, batch.values.argsort()[:, 1:]] = spacings.cumsum(axis=1)
    return skew, influence


@kernel_unordered
def _weighted_spacings(
    ordered: FloatArray, first: FloatArray, second: FloatArray
) -> FloatArray:
    """Return two weighted sums of each row's spacings, in one pass."""
    sums = np.empty((2, len(ordered)))
    for row in range(len(ordered)):
        lower, upper, one, other = ordered[row, :-1], ordered[row, 1:], 0.0, 0.0
        for rank in range(first.size):
            one += (upper[rank] - lower[rank]) * first[rank]
            other += (upper[rank] - lower[rank]) * second[rank]
        sums[0, row], sums[1, row] = one, other
    return sums


def _spacing_weights(nobs: int) -> tuple[FloatArray, FloatArray]:
    """Return the weights that turn spacings into the second and third L-moments."""
    below = np.arange(1.0, nobs)
    second = below * (nobs - below) / (nobs * (nobs - 1.0))
    return second, second * (2 * below - nobs) / (nobs - 2)
