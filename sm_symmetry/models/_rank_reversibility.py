"""The test of time reversibility in ranks."""

from collections.abc import Iterable, Sequence
from typing import Any

from sm_symmetry.inference._diagnostics import with_warnings
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._rank_reversibility import RankContrast, contrast_tests
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._trend import trend_warnings
from sm_symmetry.models._base import Model
from sm_symmetry.models._reversibility import feasible_lags
from sm_symmetry.resampling._time_order import BlockFlips
from sm_symmetry.results._rank_reversibility import RankReversibilityResults
from sm_symmetry.results._source import Source
from sm_symmetry.series import clean_series
from sm_symmetry.statistics._base import Statistic

_TREND = (
    "The series seems to have a trend or a unit root, so its ranks mostly tell the "
    "date. Test its changes or its cycle, or give the levels to ReversibilityTest."
)


class RankReversibilityTest(Model[RankReversibilityResults]):
    r"""Test whether a stationary series looks the same run backwards.

    The null hypothesis is that :math:`(X_t, X_{t+r})` and :math:`(X_{t+r}, X_t)` have
    the same law at every lag :math:`r`. With :math:`u_t` the ranks scaled to (-1, 1)
    and :math:`L_j` the Legendre polynomials, the contrast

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
    missing : {"raise", "drop"}, default "raise"
        What to do about NaN inside the series.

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
    cannot see symmetric GARCH.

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
        self, endog: Any, lags: int | Iterable[int] = 4, *, missing: str = "raise"
    ) -> None:
        series = clean_series(endog, missing)
        lags = feasible_lags(lags, series.nobs)
        super().__init__(
            Source(series, RankContrast(), Hypothesis(BlockFlips()), lags=lags)
        )

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags tested."""
        return self._source.lags

    def _outcomes(self, statistics: Sequence[Statistic], run: Run) -> list[Outcome]:
        series = self._source.series
        outcomes = contrast_tests(series, self.lags, self._source.hypothesis, run)
        texts = (_TREND,) if trend_warnings(series.values) else ()
        return [with_warnings(outcome, texts) for outcome in outcomes]
