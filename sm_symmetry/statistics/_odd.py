"""Statistics that average an odd function of the deviations from the centre."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch, tied_sign

_PSARADAKIS = "Psaradakis (2016)"


def _damped(x: FloatArray) -> FloatArray:
    with np.errstate(over="ignore"):
        return x / (1 + x * x)


def _damped_slope(x: FloatArray) -> FloatArray:
    shrink = _arctan_slope(x)
    return shrink * (2 * shrink - 1)


def _arctan_slope(x: FloatArray) -> FloatArray:
    with np.errstate(over="ignore"):
        return 1 / (1 + x * x)


@dataclass(frozen=True)
class _SmoothOdd(Statistic):
    """The mean of a bounded odd function, of standardised or of raw deviations."""

    _psi: ClassVar[Any]
    _slope: ClassVar[Any]

    def _argument(self, batch: Batch) -> FloatArray:
        if self._facts.unit_free:
            return batch.standardized
        return batch.deviations * batch.units.scale

    def _compute(self, batch: Batch) -> FloatArray:
        mean = self._psi(self._argument(batch)).mean(axis=1)
        return mean * math.sqrt(batch.nobs) if self._facts.root_n else mean

    def _influence(self, batch: Batch) -> FloatArray:
        x = self._argument(batch)
        influence, slope = self._psi(x), self._slope(x)
        if not batch.units.known_center:
            influence -= slope.mean(axis=1, keepdims=True) * x
        if self._facts.unit_free:
            influence -= (slope * x).mean(axis=1, keepdims=True) * x * x / 2
        return self._sign(batch.units.known_center) * influence


@dataclass(frozen=True)
class ChenChouKuan(_SmoothOdd):
    r"""A weighted sine transform, ``"chen_chou_kuan"`` or ``"S11"``.

    .. math:: S_{11} = n^{-1/2} \sum_t Z_t / (1 + Z_t^2),

    with :math:`Z_t` standardised. It is centred at zero under the null hypothesis of
    symmetry, and negative for a longer right tail.

    Notes
    -----
    The function is bounded, but an outlier still moves the mean and the standard
    deviation that standardise the data.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 12.

    Examples
    --------
    >>> from sm_symmetry.statistics import ChenChouKuan
    >>> round(ChenChouKuan()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    -0.505
    """

    _facts = Facts(
        name="chen_chou_kuan",
        title="Chen-Chou-Kuan",
        aliases=("S11",),
        index="Chen-Chou-Kuan index",
        reference="Psaradakis and Vávra (2019)",
        sign=-1,
        center_sign=1,
    )
    _psi = staticmethod(_damped)
    _slope = staticmethod(_damped_slope)


@dataclass(frozen=True)
class PremaratneBera(_SmoothOdd):
    r"""The score for Pearson's type IV, ``"premaratne_bera"`` or ``"S12"``.

    .. math:: S_{12} = n^{-1/2} \sum_t \arctan Z_t,

    with :math:`Z_t` standardised. It is centred at zero under the null hypothesis of
    symmetry, and negative for a longer right tail.

    Notes
    -----
    The function is bounded, but an outlier still moves the mean and the standard
    deviation that standardise the data.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 13.

    Examples
    --------
    >>> from sm_symmetry.statistics import PremaratneBera
    >>> round(PremaratneBera()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    -0.353
    """

    _facts = Facts(
        name="premaratne_bera",
        title="Premaratne-Bera",
        aliases=("S12",),
        index="Premaratne-Bera index",
        reference="Psaradakis and Vávra (2019)",
        sign=-1,
        center_sign=1,
    )
    _psi = staticmethod(np.arctan)
    _slope = staticmethod(_arctan_slope)


@dataclass(frozen=True)
class Psi1(Statistic):
    r"""The third central moment, ``"psi1"``.

    .. math:: n^{-1} \sum_t (X_t - \bar X)^3.

    It is centred at zero under the null hypothesis of symmetry.

    Notes
    -----
    It is in the cubed units of the data, though its p-value is free of them. It needs
    six finite moments.

    References
    ----------
    Psaradakis, Z. (2016). Using the bootstrap to test for symmetry under unknown
    dependence. *J. Bus. Econ. Stat.* 34, 406-415.

    Examples
    --------
    >>> from sm_symmetry.statistics import Psi1
    >>> round(Psi1()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    60.768
    """

    _facts = Facts(
        name="psi1",
        title="Psi1",
        index="Third moment",
        reference=_PSARADAKIS,
        sign=1,
        center_sign=1,
        root_n=False,
        degree=3,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        x = batch.deviations
        return (x * x * x).mean(axis=1)

    def _influence(self, batch: Batch) -> FloatArray:
        x = batch.deviations
        return x * (x * x - (0 if batch.units.known_center else 3 * batch.std**2))


@dataclass(frozen=True)
class Psi2(_SmoothOdd):
    r"""`ChenChouKuan` on unscaled data, ``"psi2"``.

    .. math:: n^{-1} \sum_t (X_t - \bar X) / (1 + (X_t - \bar X)^2).

    It is centred at zero under the null hypothesis of symmetry, and negative for a
    longer right tail.

    Notes
    -----
    The p-value depends on the units of the data. It suits a spread near one.

    References
    ----------
    Psaradakis, Z. (2016). Using the bootstrap to test for symmetry under unknown
    dependence. *J. Bus. Econ. Stat.* 34, 406-415.

    Examples
    --------
    >>> from sm_symmetry.statistics import Psi2
    >>> round(Psi2()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    -0.193
    """

    _facts = Facts(
        name="psi2",
        title="Psi2",
        index="psi2 index",
        reference=_PSARADAKIS,
        sign=-1,
        center_sign=1,
        root_n=False,
        unit_free=False,
    )
    _psi = staticmethod(_damped)
    _slope = staticmethod(_damped_slope)


@dataclass(frozen=True)
class Psi3(_SmoothOdd):
    r"""`PremaratneBera` on unscaled data, ``"psi3"``.

    .. math:: n^{-1} \sum_t \arctan(X_t - \bar X).

    It is centred at zero under the null hypothesis of symmetry, and negative for a
    longer right tail.

    Notes
    -----
    The p-value depends on the units of the data. It suits a spread near one.

    References
    ----------
    Psaradakis, Z. (2016). Using the bootstrap to test for symmetry under unknown
    dependence. *J. Bus. Econ. Stat.* 34, 406-415.

    Examples
    --------
    >>> from sm_symmetry.statistics import Psi3
    >>> round(Psi3()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    -0.357
    """

    _facts = Facts(
        name="psi3",
        title="Psi3",
        index="psi3 index",
        reference=_PSARADAKIS,
        sign=-1,
        center_sign=1,
        root_n=False,
        unit_free=False,
    )
    _psi = staticmethod(np.arctan)
    _slope = staticmethod(_arctan_slope)


@dataclass(frozen=True)
class Psi4(Statistic):
    r"""The mean sign of the deviations, ``"psi4"``.

    .. math:: n^{-1} \sum_t \operatorname{sgn}(X_t - \bar X).

    It is centred at zero under the null hypothesis of symmetry, and negative for a
    longer right tail.

    Notes
    -----
    It takes few values, so its test is conservative in short samples.

    References
    ----------
    Psaradakis, Z. (2016). Using the bootstrap to test for symmetry under unknown
    dependence. *J. Bus. Econ. Stat.* 34, 406-415.

    Examples
    --------
    >>> from sm_symmetry.statistics import Psi4
    >>> round(Psi4()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    -0.4
    """

    _facts = Facts(
        name="psi4",
        title="Psi4",
        index="psi4 index",
        reference=_PSARADAKIS,
        sign=-1,
        center_sign=1,
        root_n=False,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        return tied_sign(batch.deviations, batch.units.tolerance).mean(axis=1)
