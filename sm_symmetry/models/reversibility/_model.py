"""The tests of time reversibility: in changes, and in ranks."""

from collections.abc import Iterable, Sequence

import numpy as np

from sm_symmetry._arguments import check_lags
from sm_symmetry._remarks import Remark, Remarks, refusal
from sm_symmetry._typing import SeriesLike
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference._diagnostics import (
    TRENDING_CHANGES,
    TRENDING_RANKS,
    diagnosed,
    screened,
    with_warnings,
)
from sm_symmetry.inference._engine import run_tests
from sm_symmetry.inference._multiplicity import (
    needed_reps,
    needs_more_reps,
    over_lags,
    resolution_warnings,
)
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._second_opinion import OF_LEVELS, with_disputes
from sm_symmetry.inference._source import Source
from sm_symmetry.models._base import Model
from sm_symmetry.models.reversibility._rank_contrasts import (
    BlockFlips,
    RankContrast,
    contrast_tests,
)
from sm_symmetry.models.reversibility._results import (
    RankReversibilityResults,
    ReversibilityResults,
)
from sm_symmetry.models.reversibility._shape import NEEDS_LOGS
from sm_symmetry.numerics._levels import grows_with_level
from sm_symmetry.numerics._trend import has_trend
from sm_symmetry.resampling._registry import SchemeLike, resolve_scheme
from sm_symmetry.series import MIN_NOBS, clean_series, differenced
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._registry import StatisticLike, resolve_statistic

_LONG_LAGS = Remark(
    "lags too long",
    "lags reaches {lag}, which needs at least {needed} observations; the series has "
    "{nobs}.",
    "Use shorter lags or more data.",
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
    missing : {"raise", "drop", "none"}, default "raise"
        As in `SymmetryTest`.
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
        endog: SeriesLike,
        lags: int | Iterable[int] = 4,
        statistic: StatisticLike | None = None,
        method: SchemeLike = "wild_sieve",
        *,
        missing: str = "raise",
        studentize: bool = False,
        alternative: str = "two-sided",
    ) -> None:
        series = clean_series(endog, missing, directed=True)
        chosen = resolve_statistic(statistic, studentize=studentize)
        hypothesis = Hypothesis(resolve_scheme(method), None, alternative)
        lags = _feasible_lags(lags, series.nobs)
        super().__init__(Source(series, chosen, hypothesis, lags=lags))
        for lag in lags:
            differenced(series, lag)  # refuses constant changes now, not at fit

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags tested."""
        return self._source.lags

    def _outcomes(self, statistics: Sequence[Statistic], run: Run) -> list[Outcome]:
        """Return the outcomes by lag, and within each lag by statistic."""
        levels, hypothesis = self._source.series, self._source.hypothesis
        # Changes over longer lags overlap, which would pass for a trend.
        screen = screened(differenced(levels, 1).values, TRENDING_CHANGES)
        outcomes: list[Outcome] = []
        for lag in self.lags:
            found = run_tests(differenced(levels, lag), statistics, hypothesis, run)
            outcomes += diagnosed(found, screen, len(self.lags))
        count, needed = len(statistics), needed_reps(len(self.lags), "holm")
        growing = not screen.trending and grows_with_level(levels.values)
        for k, first in enumerate(outcomes[:count]):
            lags = with_disputes(outcomes[k::count], OF_LEVELS)
            warnings: Remarks = (NEEDS_LOGS,) if growing else ()
            pvalues = np.array([outcome.pvalue for outcome in lags])
            adjusted = np.array([over_lags(pvalue, len(lags)) for pvalue in pvalues])
            if needs_more_reps(pvalues, adjusted, first.drawn):
                warnings += resolution_warnings(first.drawn, needed)
            outcomes[k::count] = [with_warnings(o, warnings) for o in lags]
        return outcomes


class RankReversibilityTest(Model[RankReversibilityResults]):
    r"""Test whether a stationary series looks the same run backwards.

    The null hypothesis is that :math:`(X_t, X_{t+r})` and :math:`(X_{t+r}, X_t)` have
    the same distribution at every lag :math:`r`. With :math:`u_t` the ranks scaled to
    (-1, 1) and :math:`L_j` the Legendre polynomials, the contrast

    .. math:: L_j(u_t)\,u_{t+r} - u_t\,L_j(u_{t+r})

    then has mean zero. It is called steepness for :math:`j = 2`, and abruptness for
    :math:`j = 3`. The latter sees what `ReversibilityTest` cannot: irreversibility that
    treats rises and falls alike.

    Parameters
    ----------
    endog : array_like
        A stationary series. A date index is put in time order.
    lags : int or sequence of int, default 4
        The highest lag, or the lags themselves.
    missing : {"raise", "drop", "none"}, default "raise"
        As in `SymmetryTest`.

    See Also
    --------
    ReversibilityTest : For levels that drift, and for skewed shocks.

    Notes
    -----
    Each contrast is summed over :math:`1.2\sqrt{n}` consecutive blocks, and its total
    divided by the root of the sums' squares. The statistic is the largest in size.
    Running a block backwards negates its sums, so random signs on the blocks give the
    replicates. Those are widened by :math:`\sqrt{(1 + \rho) / (1 - \rho)}`, where
    :math:`\rho` adds the first two autocorrelations of the sums, averaged over the
    contrasts, if that is positive.

    The test has little power below 100 observations or on a very persistent series, and
    cannot see symmetric GARCH. The ranks of a trend or a unit root only tell the date,
    so such a series gets no finding, and a p-value of 1.

    References
    ----------
    It applies to ranks the comparison of cross-moments in Ramsey, J. B. and Rothman, P.
    (1996). Time irreversibility and business cycle asymmetry. *Journal of Money, Credit
    and Banking* 28, 1-21.

    Examples
    --------
    >>> from sm_symmetry import RankReversibilityTest
    >>> from sm_symmetry.simulation import ARMA, Uniform
    >>> series = ARMA(0.6, noise=Uniform())(1000, rng=0)
    >>> RankReversibilityTest(series).fit(rng=0).pvalue
    0.001
    """

    _results_class = RankReversibilityResults

    def __init__(
        self,
        endog: SeriesLike,
        lags: int | Iterable[int] = 4,
        *,
        missing: str = "raise",
    ) -> None:
        series = clean_series(endog, missing, directed=True)
        lags = _feasible_lags(lags, series.nobs)
        super().__init__(
            Source(series, RankContrast(), Hypothesis(BlockFlips()), lags=lags)
        )

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags tested."""
        return self._source.lags

    def _outcomes(self, statistics: Sequence[Statistic], run: Run) -> list[Outcome]:
        series = self._source.series
        hypothesis, is_trending = self._source.hypothesis, has_trend(series.values)
        outcomes = contrast_tests(series, self.lags, hypothesis, run, is_trending)
        warnings = (TRENDING_RANKS,) if is_trending else ()
        return [with_warnings(outcome, warnings) for outcome in outcomes]


def _feasible_lags(lags: int | Iterable[int], nobs: int) -> tuple[int, ...]:
    checked = check_lags(lags, 1)
    if nobs - (highest := max(checked)) < MIN_NOBS:
        reason = _LONG_LAGS.of(lag=highest, needed=highest + MIN_NOBS, nobs=nobs)
        raise refusal(InfeasibleTestError, reason)
    return checked
