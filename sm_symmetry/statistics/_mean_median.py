"""Statistics built on the gap between the mean and the median."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Limit, Statistic
from sm_symmetry.statistics._batch import Batch, ratio
from sm_symmetry.statistics._limits import CenteredNormal
from sm_symmetry.statistics._moments import IID_NORMAL

# The limiting variance of sqrt(n) (mean - median) for standard normal data.
_NORMAL_VARIANCE = math.pi / 2 - 1


@dataclass(frozen=True)
class CabilioMasaro(Statistic):
    r"""Mean less median in standard deviations, ``"cabilio_masaro"`` or ``"S3"``.

    .. math:: S_3 = \sqrt{n}\, (\bar X - X_{(\lceil n/2 \rceil)}) / \hat\sigma,

    where :math:`\hat\sigma` has divisor :math:`n`. It is centred at zero under the
    null hypothesis of symmetry.

    Notes
    -----
    It misses asymmetry that leaves the mean at the median, and says little about
    coarsely rounded data, whose median moves in jumps.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 4, after Cabilio
    and Masaro (1996).

    Examples
    --------
    >>> from sm_symmetry.statistics import CabilioMasaro
    >>> round(CabilioMasaro()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    1.298
    """

    _facts = Facts(
        name="cabilio_masaro",
        title="Cabilio-Masaro",
        aliases=("S3",),
        index="(Mean - median) / sd",
        reference="Cabilio and Masaro (1996)",
        sign=1,
        rounds_ranks_up=True,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        return ratio(_scaled_gap(batch), batch.std[:, 0])

    def _limit(self, observed: Batch) -> Limit:
        # The original test, unlike S3, takes the standard deviation with n - 1.
        variance = _NORMAL_VARIANCE * observed.nobs / (observed.nobs - 1)
        return Limit(CenteredNormal(math.sqrt(variance)), IID_NORMAL)


@dataclass(frozen=True)
class MiaoGelGastwirth(Statistic):
    r"""Mean less median over a robust scale, ``"miao_gel_gastwirth"`` or ``"S4"``.

    .. math:: S_4 = \sqrt{n}\, (\bar X - \ddot X) \Big/
        \Big( \sqrt{\pi/2}\; n^{-1} \sum_t |X_t - \ddot X| \Big),

    where :math:`\ddot X = X_{(\lceil n/2 \rceil)}`. It is centred at zero under the
    null hypothesis of symmetry.

    Notes
    -----
    It shares the blind spots of `CabilioMasaro`, but an outlier inflates its
    denominator less.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 5, after Miao,
    Gel and Gastwirth (2006).

    Examples
    --------
    >>> from sm_symmetry.statistics import MiaoGelGastwirth
    >>> round(MiaoGelGastwirth()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    1.606
    """

    _facts = Facts(
        name="miao_gel_gastwirth",
        title="Miao-Gel-Gastwirth",
        aliases=("S4",),
        index="(Mean - median) / scale",
        reference="Miao, Gel and Gastwirth (2006)",
        sign=1,
        rounds_ranks_up=True,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        spread = np.abs(batch.sorted - batch.median).mean(axis=1)
        return ratio(_scaled_gap(batch), math.sqrt(math.pi / 2) * spread)

    def _limit(self, observed: Batch) -> Limit:
        return Limit(CenteredNormal(math.sqrt(_NORMAL_VARIANCE)), IID_NORMAL)


@dataclass(frozen=True)
class Mira(Statistic):
    r"""Mean less median in the units of the data, ``"mira"`` or ``"S5"``.

    .. math:: S_5 = \sqrt{n}\, (\bar X - X_{(\lceil n/2 \rceil)}).

    It is centred at zero under the null hypothesis of symmetry. Its asymptotic
    p-value estimates the density at the median, so it does not assume normality.

    Notes
    -----
    It shares the blind spots of `CabilioMasaro`. The statistic and the index depend
    on the units of the data; the p-value does not.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 6, after Mira
    (1999).

    Examples
    --------
    >>> from sm_symmetry.statistics import Mira
    >>> round(Mira()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    4.427
    """

    _facts = Facts(
        name="mira",
        title="Mira",
        aliases=("S5",),
        index="Mean - median",
        reference="Mira (1999)",
        sign=1,
        degree=1,
        rounds_ranks_up=True,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        return _scaled_gap(batch)

    def _limit(self, observed: Batch) -> Limit:
        nobs, deviations = observed.nobs, observed.sorted_deviations[0]
        lower = math.floor((nobs - nobs**0.8) / 2 + 1)
        upper = math.floor((nobs + nobs**0.8) / 2)
        sparsity = nobs**0.2 * (deviations[upper - 1] - deviations[lower - 1])
        below = observed.sorted[0] <= observed.median[0] + observed.units.tolerance
        mean_deviation = -2 * deviations[below].sum() / nobs
        variance = deviations.var(ddof=1) + sparsity * (sparsity / 4 - mean_deviation)
        return Limit(
            CenteredNormal(math.sqrt(variance)),
            "independent, continuous observations with a finite variance",
        )


def _scaled_gap(batch: Batch) -> FloatArray:
    """Return sqrt(n) (mean - median), with 0 where the two are tied."""
    gap = (batch.center - batch.median)[:, 0]
    return math.sqrt(batch.nobs) * np.where(abs(gap) > batch.units.tolerance, gap, 0.0)
