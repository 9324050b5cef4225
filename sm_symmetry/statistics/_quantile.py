"""The quantile statistic, and the choice of its number of quantiles."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._arguments import check_integer
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch, ratio
from sm_symmetry.statistics._scores import kernel_density
from sm_symmetry.statistics._smoothing import reference_bandwidth
from sm_symmetry.statistics._studentized import bartlett_variances

_MOST_PAIRS = 10**4
# Past this many pairs neighbouring values of k hardly differ, so only a few are tried.
_EVERY_K_UP_TO = 100
_FURTHER_TRIALS = 12


@dataclass(frozen=True)
class Quantile(Statistic):
    r"""Midpoints of quantile pairs against the median, ``"quantile"`` or ``"S2"``.

    .. math:: S_2 = \frac{\sqrt{n}}{k} \sum_{j=1}^k
        \big( \hat\xi_{q_j} + \hat\xi_{1-q_j} - 2 \hat\xi_{1/2} \big),
        \qquad q_j = 0.05 + 0.45 (j - 1) / k,

    where :math:`\hat\xi_q = X_{(\lceil nq \rceil)}`. A known centre takes the place
    of the median. It is centred at zero under the null hypothesis of symmetry.

    Parameters
    ----------
    k : int, optional
        The number of quantile pairs. By default it is chosen once, on the data, to
        minimise :math:`\log \hat v_k + (k/n) \log n` over :math:`k \le \sqrt{n}`,
        where :math:`\hat v_k` estimates the variance of :math:`S_2`.

    Notes
    -----
    It needs no moments, but ignores the outer 5% of each tail. The statistic and
    the index depend on the units of the data; the p-value does not.

    The variance estimate is the standard construction: the long-run variance
    (Bartlett kernel, Andrews' AR(1) bandwidth) of the weighted indicators
    :math:`I(X_t \le \hat\xi) / \hat f(\hat\xi)`. Above :math:`k = 100` only twelve
    geometrically spaced values are tried.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, equation 3.

    Examples
    --------
    >>> from sm_symmetry.statistics import Quantile
    >>> round(Quantile(k=2)([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    14.23
    """

    k: int | None = None

    _facts = Facts(
        name="quantile",
        title="Quantile",
        aliases=("S2",),
        index="Quantile asymmetry",
        reference="Psaradakis and Vávra (2019)",
        sign=1,
        center_sign=1,
        degree=1,
        rounds_ranks_up=True,
    )

    def __post_init__(self) -> None:
        if self.k is not None:
            object.__setattr__(self, "k", check_integer("k", self.k, 1, _MOST_PAIRS))

    def _prepare(self, observed: Batch) -> Statistic:
        return self if self.k else Quantile(_choose_k(observed))

    def _compute(self, batch: Batch) -> FloatArray:
        assert self.k is not None, "_prepare chooses k"
        center = batch.center if batch.units.known_center else batch.median
        # Unlike fancy indexing, take keeps rows contiguous, which fixes the rounding.
        quantiles = batch.sorted.take(_positions(batch.nobs, self.k), axis=1)
        gap = 2 * (quantiles - center).mean(axis=1)
        gap[np.abs(gap) <= batch.units.tolerance] = 0.0
        return math.sqrt(batch.nobs) * gap


def _positions(nobs: int, k: int) -> NDArray[np.int64]:
    """Return the places of the 2k quantiles in the sorted sample, in order."""
    # In whole numbers, since n * 0.05 can land just above the integer it equals.
    lower = k + 9 * np.arange(k, dtype=np.int64)
    shares = np.concatenate([lower, 20 * k - lower[::-1]])
    return (nobs * shares - 1) // (20 * k)


def _choose_k(observed: Batch) -> int:
    """Minimise the penalised log variance of the statistic."""
    nobs, ordered = observed.nobs, observed.sorted[0]
    most = math.isqrt(nobs)
    trials = list(range(1, min(most, _EVERY_K_UP_TO) + 1))
    if most > _EVERY_K_UP_TO:
        further = np.geomspace(_EVERY_K_UP_TO, most, _FURTHER_TRIALS + 1)[1:]
        trials += [round(k) for k in further]
    middle = (nobs - 1) // 2
    used = np.unique(np.concatenate([[middle], *(_positions(nobs, k) for k in trials)]))
    # In bandwidths, so that the variance neither overflows nor depends on the units.
    scaled = ratio(ordered, reference_bandwidth(observed))
    sparsity = np.zeros(nobs)
    sparsity[used] = 1 / kernel_density(scaled, scaled[used])
    # X_t is at most the order statistic in place i exactly if its rank is at most i.
    ranks = np.empty(nobs, dtype=np.intp)
    ranks[observed.values[0].argsort()] = ordered.searchsorted(
        ordered - observed.units.tolerance
    )

    def criterion(k: int) -> float:
        places = _positions(nobs, k)
        weights = np.bincount(places, sparsity[places] / k, minlength=nobs)
        if not observed.units.known_center:
            weights[middle] -= 2 * sparsity[middle]
        influence = weights[::-1].cumsum()[::-1][ranks]
        return bartlett_variances(influence[np.newaxis])[0] * nobs ** (k / nobs)

    return min(trials, key=criterion)
