"""Statistics built on the signs and ranks of deviations from the centre."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._arguments import check_choice, check_number
from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch, tied_sign
from sm_symmetry.statistics._folding import folded, folded_about


@dataclass(frozen=True)
class Sign(Statistic):
    r"""The excess of values below the mean, ``"sign"`` or ``"S13"``.

    .. math:: S_{13} = n^{-1/2} \sum_t \{ I(X_t < c) - \tfrac12 \},

    where :math:`c` is the mean or the known centre, and a value equal to it counts
    one half. It is centred at zero under the null hypothesis of symmetry.

    Notes
    -----
    It misses asymmetry that leaves :math:`c` at the median, and has little power
    when many values are tied near the mean.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 14, after
    Gastwirth (1971).

    Examples
    --------
    >>> from sm_symmetry.statistics import Sign
    >>> round(Sign()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.632
    """

    _facts = Facts(
        name="sign",
        title="Sign",
        aliases=("S13",),
        index="Sign imbalance",
        reference="Gastwirth (1971)",
        sign=1,
        center_sign=-1,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        signs = tied_sign(-batch.deviations, batch.units.tolerance)
        return signs.sum(axis=1) / (2 * math.sqrt(batch.nobs))


@dataclass(frozen=True)
class _RankStatistic(Statistic):
    """A statistic of the ranked distances from the mean, median or known centre."""

    location: str = "mean"

    def __post_init__(self) -> None:
        location = check_choice("location", self.location, ("mean", "median"))
        object.__setattr__(self, "location", location)
        if location == "median":
            # Under a long right tail most pairs average less than the mean, but more
            # than the median.
            facts = replace(self._facts, sign=-self._facts.sign, rounds_ranks_up=True)
            object.__setattr__(self, "_facts", facts)

    def _folded(self, batch: Batch) -> FloatArray:
        if self.location == "mean" or batch.units.known_center:
            return folded(batch)
        return batch.shared("median_fold", lambda: folded_about(batch, batch.median))


@dataclass(frozen=True)
class Wilcoxon(_RankStatistic):
    r"""The excess of pairs that average below the mean, ``"wilcoxon"`` or ``"S17"``.

    .. math:: S_{17} = n^{-3/2} \sum_{t < s} \{ I(X_t + X_s < 2c) - \tfrac12 \},

    where a tie counts one half. It is centred at zero under the null hypothesis of
    symmetry.

    Parameters
    ----------
    location : {"mean", "median"}, default "mean"
        The estimate of :math:`c`, unless the centre is known. The median is what the
        paper prints; it has far less power, and reverses the statistic's sign.

    Notes
    -----
    Although it uses ranks, one gross outlier moves the mean and so every sign.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 18, after
    Antille and Kersting (1977).

    Examples
    --------
    >>> from sm_symmetry.statistics import Wilcoxon
    >>> round(Wilcoxon()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.142
    """

    _facts = Facts(
        name="wilcoxon",
        title="Wilcoxon",
        aliases=("S17",),
        index="Pair imbalance",
        reference="Antille and Kersting (1977)",
        sign=1,
        center_sign=-1,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        # The signed ranks sum the signs of all pairs, each value with itself included.
        deviations = self._folded(batch)
        with_self = _sum_signed_ranks(deviations, math.inf)
        return (np.sign(deviations).sum(axis=1) - with_self) / (2 * batch.nobs**1.5)


@dataclass(frozen=True)
class SignedRank(_RankStatistic):
    r"""Wilcoxon's signed ranks, ``"signed_rank"`` or ``"S18"``.

    .. math:: S_{18} = n^{-1/2} \sum_t
        \min\Big( \frac{R_t}{2n + 2}, \frac12 - a \Big) \operatorname{sgn}(X_t - c),

    where :math:`R_t` is the mid-rank of :math:`|X_t - c|`. It is centred at zero under
    the null hypothesis of symmetry, and is the default when the centre is known.

    Parameters
    ----------
    location : {"mean", "median"}, default "mean"
        The estimate of :math:`c`, unless the centre is known. The median is what the
        paper prints; it has far less power, and reverses the statistic's sign.
    trim : float, default 0.0
        The share :math:`a` of each tail, below 0.5, whose ranks are capped.

    Notes
    -----
    About a known centre it needs no moments, and responds mainly to a shift. About
    the mean, one gross outlier moves the centre and so every sign.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 19, after
    Antille, Kersting and Zucchini (1982).

    Examples
    --------
    >>> from sm_symmetry.statistics import SignedRank
    >>> round(SignedRank(location="median")([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.201
    """

    trim: float = 0.0

    _facts = Facts(
        name="signed_rank",
        title="Signed rank",
        aliases=("S18",),
        index="Signed-rank imbalance",
        reference="Antille, Kersting and Zucchini (1982)",
        sign=-1,
        center_sign=1,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        trim = check_number("trim", self.trim, 0, 0.5, include_low=True)
        object.__setattr__(self, "trim", trim)

    def _compute(self, batch: Batch) -> FloatArray:
        divisor = 2 * batch.nobs + 2
        total = _sum_signed_ranks(self._folded(batch), (0.5 - self.trim) * divisor)
        return total / (divisor * math.sqrt(batch.nobs))


@kernel
def _sum_signed_ranks(deviations: FloatArray, cap: float) -> FloatArray:
    """Sum the signed mid-ranks of each folded row, none counting more than `cap`."""
    rows, nobs = deviations.shape
    result = np.empty(rows)
    for row in range(rows):
        start, signs, total = 0, 0, 0.0
        for end in range(1, nobs + 1):
            value = deviations[row, end - 1]
            signs += (value > 0) - (value < 0)
            if end == nobs or abs(deviations[row, end]) != abs(value):
                total += signs * min(nobs - 0.5 * (start + end - 1), cap)
                start, signs = end, 0
        result[row] = total
    return result
