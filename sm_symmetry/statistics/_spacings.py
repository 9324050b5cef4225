"""Statistics that compare gaps between order statistics in the two tails."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._arguments import check_number
from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch, ratio, tied_sign


@dataclass(frozen=True)
class Spacings(Statistic):
    r"""How often the upper gap is the wider, ``"spacings"`` or ``"S15"``.

    .. math:: S_{15} = n^{-1/2} \sum_{t \le (n-1)/2} \{ I(V_t < V_{n-t}) - \tfrac12 \},

    where :math:`V_t = X_{(t+1)} - X_{(t)}` and equal gaps count one half. It is centred
    at zero under the null hypothesis of symmetry.

    Notes
    -----
    It needs neither moments nor a centre, but single gaps are noisy, so its power is
    low, and next to none for rounded data.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 16, after
    Ekström and Jammalamadaka (2007).

    Examples
    --------
    >>> from sm_symmetry.statistics import Spacings
    >>> round(Spacings()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.474
    """

    _facts = Facts(
        name="spacings",
        title="Spacings",
        aliases=("S15",),
        index="Spacing imbalance",
        reference="Ekström and Jammalamadaka (2007)",
        sign=1,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        return _wider_above(batch).sum(axis=1) / (2 * math.sqrt(batch.nobs))


@dataclass(frozen=True)
class _Trimmed(Statistic):
    """A sum over pairs of gaps that leaves out the outermost."""

    trim: float = 0.05

    def __post_init__(self) -> None:
        trim = check_number("trim", self.trim, 0, 0.5, include_low=True)
        object.__setattr__(self, "trim", trim)

    def _kept(self, nobs: int, divisor: int) -> slice:
        """Return the pairs t with t / divisor of at least `trim`."""
        pairs = (nobs - 1) // 2
        first = max(math.ceil(round(self.trim * divisor, 6)), 1)
        if first > pairs:
            raise InfeasibleTestError(
                f"trim={self.trim} leaves no gaps to compare among {nobs} "
                "observations; lower it."
            )
        return slice(first - 1, pairs)


@dataclass(frozen=True)
class TrimmedSpacings(_Trimmed):
    r"""`Spacings` without the outermost gaps, ``"trimmed_spacings"`` or ``"S14"``.

    .. math:: S_{14} = n^{-1/2} \sum_{an \le t \le (n-1)/2}
        \{ I(V_t < V_{n-t}) - \tfrac12 \}.

    It is centred at zero under the null hypothesis of symmetry.

    Parameters
    ----------
    trim : float, default 0.05
        The share :math:`a` left out of each tail, below 0.5.

    Notes
    -----
    It shares the weaknesses of `Spacings`, and ignores the far tails.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 15, after
    Antille and Kersting (1977).

    Examples
    --------
    >>> from sm_symmetry.statistics import TrimmedSpacings
    >>> round(TrimmedSpacings(trim=0.2)([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.316
    """

    _facts = Facts(
        name="trimmed_spacings",
        title="Trimmed spacings",
        aliases=("S14",),
        index="Spacing imbalance",
        reference="Antille and Kersting (1977)",
        sign=1,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        signs = _wider_above(batch)[:, self._kept(batch.nobs, batch.nobs)]
        return signs.sum(axis=1) / (2 * math.sqrt(batch.nobs))


@dataclass(frozen=True)
class Finch(_Trimmed):
    r"""Relative differences between opposite gaps, ``"finch"`` or ``"S16"``.

    .. math:: S_{16} = n^{-1/2} \sum_{a(n+1) \le t \le (n-1)/2}
        \frac{V_t - V_{n-t}}{V_t + V_{n-t}},

    where :math:`V_t = X_{(t+1)} - X_{(t)}` and 0/0 is 0. It is centred at zero under
    the null hypothesis of symmetry, and negative under a longer right tail.

    Parameters
    ----------
    trim : float, default 0.05
        The share :math:`a` left out of each tail, below 0.5.

    Notes
    -----
    It shares the weaknesses of `Spacings`, and ignores the far tails.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 17, after Finch
    (1977).

    Examples
    --------
    >>> from sm_symmetry.statistics import Finch
    >>> round(Finch()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    -0.843
    """

    _facts = Facts(
        name="finch",
        title="Finch",
        aliases=("S16",),
        index="Relative spacing gap",
        reference="Finch (1977)",
        sign=-1,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        kept = self._kept(batch.nobs, batch.nobs + 1)
        lower, upper = batch.spacings[:, kept], batch.spacings[:, ::-1][:, kept]
        differences = (lower - upper) * np.abs(_wider_above(batch)[:, kept])
        return ratio(differences, lower + upper).sum(axis=1) / math.sqrt(batch.nobs)


@dataclass(frozen=True)
class ModifiedWilcoxon(Statistic):
    r"""A rank comparison of the two tails, ``"modified_wilcoxon"`` or ``"S19"``.

    .. math:: S_{19} = \frac{1}{2 N^2} \sum_{t,s \le N} \operatorname{sgn}
        \{ (X_{(n-N+s)} - X_{(n-N)}) - (X_{(N+1)} - X_{(N+1-t)}) \},

    with :math:`N = \lfloor nd/2 \rfloor`: the chance that a value of the right tail
    reaches further than one of the left, less one half. The paper leaves the half in;
    without it the statistic is centred at zero under the null hypothesis of symmetry.

    Parameters
    ----------
    fraction : float, default 0.25
        The share :math:`d` of the data in the two tails together, below 1.

    Notes
    -----
    It ignores the middle of the sample, and takes few values in short series.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 20, after
    Bhattacharya, Gastwirth and Wright (1982).

    Examples
    --------
    >>> from sm_symmetry.statistics import ModifiedWilcoxon
    >>> round(ModifiedWilcoxon(fraction=0.8)([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    0.344
    """

    fraction: float = 0.25

    _facts = Facts(
        name="modified_wilcoxon",
        title="Modified Wilcoxon",
        aliases=("S19",),
        index="Tail imbalance",
        reference="Bhattacharya, Gastwirth and Wright (1982)",
        sign=1,
        root_n=False,
    )

    def __post_init__(self) -> None:
        fraction = check_number("fraction", self.fraction, 0, 1)
        object.__setattr__(self, "fraction", fraction)

    def _compute(self, batch: Batch) -> FloatArray:
        size = math.floor(round(batch.nobs * self.fraction / 2, 6))
        if size == 0:
            raise InfeasibleTestError(
                f"fraction={self.fraction} leaves the tails of {batch.nobs} "
                "observations empty; raise it."
            )
        return _compare_tails(batch.sorted, size, batch.units.tolerance) / (2 * size**2)


def _wider_above(batch: Batch) -> FloatArray:
    """Return the sign of V_{n-t} - V_t for each pair of gaps, outermost first."""

    def compute() -> FloatArray:
        pairs = (batch.nobs - 1) // 2
        differences = batch.spacings[:, ::-1][:, :pairs] - batch.spacings[:, :pairs]
        return tied_sign(differences, batch.units.tolerance)

    return batch.shared("wider_above", compute)


@kernel
def _compare_tails(ordered: FloatArray, size: int, tolerance: float) -> FloatArray:
    """Sum the signs of right reach less left reach over all pairs, by merging."""
    rows, nobs = ordered.shape
    result = np.zeros(rows)
    for row in range(rows):
        values = ordered[row]
        shorter, not_longer = 0, 0
        for right in range(nobs - size, nobs):
            mirrored = values[size] - (values[right] - values[nobs - 1 - size])
            while shorter < size and values[size - 1 - shorter] - mirrored > tolerance:
                shorter += 1
            while (
                not_longer < size
                and values[size - 1 - not_longer] - mirrored >= -tolerance
            ):
                not_longer += 1
            result[row] += shorter - (size - not_longer)
    return result
