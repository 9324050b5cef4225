"""The test of time reversibility."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sm_symmetry._arguments import check_lags
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference._diagnostics import diagnosed, with_warnings
from sm_symmetry.inference._engine import run_tests
from sm_symmetry.inference._multiplicity import needed_reps, resolution_warnings
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._trend import TREND, grows_with_level
from sm_symmetry.models._base import Model
from sm_symmetry.resampling._registry import SchemeLike, resolve_scheme
from sm_symmetry.results._reversibility import ReversibilityResults
from sm_symmetry.series import MIN_NOBS, clean_series, differenced
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._lookup import StatisticLike, resolve_statistic

_TRENDING_CHANGES = (
    "The changes in the series seem to have a trend or a unit root, so they have no "
    "stable distribution to test. Take logs, or difference the series once first."
)
_GROWING_CHANGES = (
    "The changes grow with the level of the series, which makes them look skewed even "
    "when growth rates are not. Test the logs: ReversibilityTest(np.log(levels))."
)


class ReversibilityTest(Model[ReversibilityResults]):
    r"""Test whether rises and falls look alike.

    If a series looks the same run backwards, then at every lag :math:`r` the change

    .. math:: Y_t - Y_{t-r}

    has a symmetric distribution. That is the null hypothesis. Each lag is tested as by
    `SymmetryTest`, and Holm's method joins the p-values.

    Parameters
    ----------
    endog : array_like
        The *levels* of the series, such as log GDP. A steady drift does no harm. A
        date index is put in time order.
    lags : int or sequence of int, default 4
        The highest lag, or the lags themselves.
    statistic : str, statistic object or callable, optional
        As in `SymmetryTest`; ``"triples"`` by default.
    method : str or scheme object, default "wild_sieve"
        As in `SymmetryTest`.
    missing : {"raise", "drop"}, default "raise"
        What to do about NaN inside the series.
    studentize : bool, default False
        As in `SymmetryTest`.
    alternative : {"two-sided", "right", "left"}, default "two-sided"
        ``"right"`` is sharp rises and slow falls, and ``"left"`` the reverse.

    Notes
    -----
    Symmetric changes are necessary for reversibility, but not sufficient:
    `RankReversibilityTest` sees other kinds. The test is conservative when the levels
    are stationary and skewed, and with many lags.

    References
    ----------
    Bastianin, A. and Manera, M. (2020). A test of time reversibility based on
    L-moments with an application to the business cycles of the G7 economies. DEMS
    Working Paper 445, University of Milano-Bicocca, section 4.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from sm_symmetry import ReversibilityTest
    >>> activity = sunspots.load().data["SUNACTIVITY"]
    >>> ReversibilityTest(activity, lags=4).fit(rng=0).pvalue
    0.004
    """

    _results_class = ReversibilityResults

    def __init__(
        self,
        endog: Any,
        lags: int | Iterable[int] = 4,
        statistic: StatisticLike | None = None,
        method: SchemeLike = "wild_sieve",
        *,
        missing: str = "raise",
        studentize: bool = False,
        alternative: str = "two-sided",
    ) -> None:
        super().__init__(
            clean_series(endog, missing),
            resolve_statistic(statistic, studentize=studentize),
            Hypothesis(resolve_scheme(method), None, alternative),
        )
        self._lags = feasible_lags(lags, self._series.nobs)
        for lag in self._lags:
            differenced(self._series, lag)  # refuses constant changes now, not at fit

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags tested."""
        return self._lags

    @property
    def exog_names(self) -> list[str]:
        """The labels of ``params``, under the name by which statsmodels looks."""
        return [f"{self._index_name}, lag {lag}" for lag in self._lags]

    def _outcomes(self, statistics: Sequence[Statistic], run: Run) -> list[Outcome]:
        """Return the outcomes by lag, and within each lag by statistic."""
        # Changes over longer lags overlap, which would pass for a trend.
        steps = differenced(self._series, 1).values
        outcomes: list[Outcome] = []
        for lag in self._lags:
            changes = differenced(self._series, lag)
            found = run_tests(changes, statistics, self._hypothesis, run)
            outcomes += map(_of_changes, diagnosed(found, steps, len(self._lags)))
        count, growing = len(statistics), grows_with_level(self._series.values)
        for k, first in enumerate(outcomes[:count]):
            lags = outcomes[k::count]
            pvalues = np.array([outcome.pvalue for outcome in lags])
            needed = needed_reps(pvalues.size, "holm")
            texts = resolution_warnings(
                pvalues, pvalues * pvalues.size, first.drawn, needed
            )
            if growing and _TRENDING_CHANGES not in first.warnings:
                texts.insert(0, _GROWING_CHANGES)
            outcomes[k::count] = [with_warnings(o, tuple(texts)) for o in lags]
        return outcomes


def feasible_lags(lags: int | Iterable[int], nobs: int) -> tuple[int, ...]:
    """Return the lags, if each leaves enough pairs of observations."""
    checked = check_lags(lags, 1)
    if nobs - (highest := max(checked)) < MIN_NOBS:
        raise InfeasibleTestError(
            f"lags reaches {highest}, which needs at least {highest + MIN_NOBS} "
            f"observations; the series has {nobs}. Use shorter lags or more data."
        )
    return checked


def _of_changes(outcome: Outcome) -> Outcome:
    """Reword the warning of a trend for a series that is differenced already."""
    texts = (_TRENDING_CHANGES if text == TREND else text for text in outcome.warnings)
    return replace(outcome, warnings=tuple(texts))
