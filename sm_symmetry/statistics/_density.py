"""Distances built on the kernel density and on the characteristic function."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._arguments import check_number
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch, ratio
from sm_symmetry.statistics._smoothing import (
    MirrorDistances,
    mirror_distances,
    reference_bandwidth,
)

# A kernel this much wider than the data leaves only rounding error to compare.
_WIDEST = 1000


@dataclass(frozen=True)
class _DensityDistance(Statistic):
    """A distance between the kernel density and its mirror image."""

    bandwidth: float | None = None

    def __post_init__(self) -> None:
        if self.bandwidth is not None:
            bandwidth = check_number("bandwidth", self.bandwidth, 0)
            object.__setattr__(self, "bandwidth", bandwidth)
            object.__setattr__(self, "_facts", replace(self._facts, unit_free=False))

    def _prepare(self, observed: Batch) -> Statistic:
        std = float(observed.std[0, 0]) * observed.units.scale
        if self.bandwidth and not 1e-100 < self.bandwidth / std < _WIDEST:
            raise ValueError(
                f"bandwidth is in the units of the data, whose standard deviation is "
                f"{std:.3g}; got {self.bandwidth!r}. Choose a comparable value, or "
                "leave it out."
            )
        return self

    def _bandwidths(self, batch: Batch) -> FloatArray:
        if self.bandwidth is None:
            return reference_bandwidth(batch)
        return np.full(len(batch.values), self.bandwidth / batch.units.scale)

    def _distances(self, batch: Batch) -> MirrorDistances:
        return batch.shared(
            ("mirror_distances", self.bandwidth),
            lambda: mirror_distances(batch, self._bandwidths(batch)),
        )


@dataclass(frozen=True)
class Hellinger(_DensityDistance):
    r"""The Hellinger distance to the mirrored density, ``"hellinger"`` or ``"S8"``.

    .. math:: S_8 = \frac12 \int \big\{ \hat f(x)^{1/2} - \hat f(-x)^{1/2} \big\}^2 dx,

    where :math:`\hat f` is the Gaussian kernel density of the data less their mean or
    known centre. It lies between 0 and 1 and tends to zero under the null hypothesis
    of symmetry; large values reject.

    Parameters
    ----------
    bandwidth : float, optional
        In the units of the data. By default each sample has its own,
        :math:`1.06 \min(s, \mathrm{IQR}/1.34)\, n^{-1/5}`, where :math:`s` has divisor
        :math:`n - 1` and stands alone if the quartiles are tied.

    Notes
    -----
    Lone values in heavy tails add to it whichever side they are on, which costs power.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 9, after
    Maasoumi and Racine (2009).

    Examples
    --------
    >>> from sm_symmetry.statistics import Hellinger
    >>> round(Hellinger()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.206
    """

    _facts = Facts(
        name="hellinger",
        title="Hellinger",
        aliases=("S8",),
        reference="Maasoumi and Racine (2009)",
        center_sign=0,
        root_n=False,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        return self._distances(batch).hellinger


@dataclass(frozen=True)
class AhmadLi(_DensityDistance):
    r"""The squared distance to the mirrored density, ``"ahmad_li"`` or ``"S9"``.

    .. math:: S_9 = n \sqrt{b}\, \Big[ \frac12 \int \{\hat f(x) - \hat f(-x)\}^2 dx
        - \frac{K(0)}{nb} \Big],

    with the density of `Hellinger`, its bandwidth :math:`b` and its kernel :math:`K`.
    Only large values speak against the null hypothesis of symmetry: it is at its most
    negative for a perfectly symmetric sample.

    Parameters
    ----------
    bandwidth : float, optional
        As for `Hellinger`.

    Notes
    -----
    It gives the tails almost no weight. The statistic depends on the units of the
    data; with the default bandwidth the p-value does not.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 10, after Ahmad
    and Li (1997).

    Examples
    --------
    >>> from sm_symmetry.statistics import AhmadLi
    >>> round(AhmadLi()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.143
    """

    _facts = Facts(
        name="ahmad_li",
        title="Ahmad-Li",
        aliases=("S9",),
        reference="Ahmad and Li (1997)",
        center_sign=0,
        root_n=False,
        degree=-0.5,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        distance = batch.nobs * self._distances(batch).squared / 2
        peak = 1 / math.sqrt(2 * math.pi)
        return ratio(distance - peak, np.sqrt(self._bandwidths(batch)))


@dataclass(frozen=True)
class HenzeKlarMeintanis(Statistic):
    r"""A characteristic-function distance, ``"henze_klar_meintanis"`` or ``"S10"``.

    .. math:: S_{10} = n \int \Big\{ n^{-1} \sum_t \sin(u Z_t) \Big\}^2 e^{-c u^2} du,

    where :math:`Z_t` is standardised by the mean (or the known centre) and the
    standard deviation with divisor :math:`n`. It stays bounded under the null
    hypothesis of symmetry; large values reject.

    Parameters
    ----------
    c : float, default 1.0
        The constant :math:`c`, between 1e-8 and 1e4. Larger values make it act like
        the squared skewness, smaller ones make it sensitive to fine detail.

    Notes
    -----
    An outlier inflates the standard deviation and so blurs the rest of the sample.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 11, after Henze,
    Klar and Meintanis (2003).

    Examples
    --------
    >>> from sm_symmetry.statistics import HenzeKlarMeintanis
    >>> round(HenzeKlarMeintanis()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.346
    """

    c: float = 1.0

    _facts = Facts(
        name="henze_klar_meintanis",
        title="Henze-Klar-Meintanis",
        aliases=("S10",),
        reference="Henze, Klar and Meintanis (2003)",
        center_sign=0,
        root_n=False,
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "c", check_number("c", self.c, 1e-8, 1e4))

    def _compute(self, batch: Batch) -> FloatArray:
        # By Parseval's identity it is a squared distance between kernel densities.
        bandwidth = math.sqrt(self.c)
        distances = mirror_distances(batch, bandwidth * batch.std[:, 0])
        return math.pi * batch.nobs / (2 * bandwidth) * distances.squared
