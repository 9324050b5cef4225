"""No resampling: the statistic's own limiting distribution."""

from dataclasses import dataclass

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import Sampler, Scheme
from sm_symmetry.resampling._wild_sieve import WildSieve


@dataclass(frozen=True)
class Asymptotic(Scheme):
    """The limiting null distribution of the statistic, ``"asymptotic"``.

    It serves the statistics whose limit is known. Each limit assumes more than
    symmetry, and the summary says what. ``null_distribution`` is empty.

    Notes
    -----
    Most limits assume independent normal data, and fail badly without it.

    References
    ----------
    Bastianin, A. and Manera, M. (2020). DEMS Working Paper 445, University of
    Milano-Bicocca, equations 2 and 7 and table 2.

    Examples
    --------
    >>> from sm_symmetry import SymmetryTest
    >>> data = [3, 1, 8, 2, 3, 13, 2, 5, 3, 4]
    >>> round(SymmetryTest(data, "skewness", "asymptotic").fit().pvalue, 3)
    0.048
    """

    name = "asymptotic"
    _title = "asymptotic"

    def _fit(self, values: FloatArray, units: Units) -> None:
        return None

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        return WildSieve()._fit_unsymmetrized(values)
