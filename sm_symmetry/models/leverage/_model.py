"""The test of the leverage effect."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from sm_symmetry._remarks import Remark
from sm_symmetry.inference._diagnostics import with_warnings
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models._base import Model
from sm_symmetry.models.leverage._correlation import (
    Leverage,
    LeverageSource,
    engle_ng,
    leverage_test,
)
from sm_symmetry.models.leverage._results import LeverageResults
from sm_symmetry.resampling._permutation import Permutation
from sm_symmetry.residuals._autoregression import autoregression_innovations
from sm_symmetry.residuals._read import read_model
from sm_symmetry.statistics._base import Statistic

_WHITENED = Remark(
    "autocorrelation taken out",
    "The residuals were still autocorrelated, so their own shocks were tested, from an "
    "{model}.",
)


class LeverageTest(Model[LeverageResults]):
    r"""Test whether volatility is higher after falls than after rises.

    The null hypothesis is that the model's standardised shocks are independent, so that
    their signs say nothing of later sizes. The index is the correlation

    .. math:: \operatorname{corr}\Bigl(b_t, \sum_{k \ge 1} 0.9^{k-1} a_{t-k}\Bigr),

    where :math:`a_t` is the normal score of a shock, and :math:`b_t` the
    :math:`\chi^2_1` score of its distance from the median. The statistic is
    :math:`\sqrt{n}` times that, and permuting the shocks gives its p-value. The shocks
    may be skewed.

    Parameters
    ----------
    fitted : object
        Anything that `ConditionalSymmetryTest` takes; as a rule a GARCH model.
    equation : hashable or int, optional
        The name or position of the equation to test, for a multivariate model.
    alternative : {"two-sided", "right", "left"}, default "two-sided"
        ``"left"`` is a negative index: volatility is higher after falls.

    See Also
    --------
    ConditionalSymmetryTest : For the shape of the shocks' distribution.
    install_hooks : Adds ``test_leverage`` to fitted results.

    Notes
    -----
    Autocorrelation or clusters of volatility that the model has left would fake the
    effect. They are taken out first, by an autoregression and a symmetric GARCH(1,1)
    filter, and the summary says so. The test is conservative for a model with an
    asymmetric variance equation. The weights suit an effect that lasts about ten
    periods. A finding says what follows what, and not why: stochastic volatility with
    skewed shocks gives one too.

    References
    ----------
    The summary also shows the tests of Engle, R. F. and Ng, V. K. (1993). Measuring and
    testing the impact of news on volatility. *Journal of Finance* 48, 1749-1778.

    Examples
    --------
    >>> from arch import arch_model
    >>> from arch.data import sp500
    >>> from sm_symmetry import LeverageTest
    >>> returns = 100 * sp500.load()["Adj Close"].pct_change().dropna()
    >>> results = LeverageTest(arch_model(returns).fit(disp="off")).fit(rng=0)
    >>> results.pvalue, results.params.round(2).to_dict()
    (0.001, {'Leverage correlation': -0.19})
    """

    _results_class = LeverageResults

    def __init__(
        self,
        fitted: object,
        *,
        equation: Hashable = None,
        alternative: str = "two-sided",
    ) -> None:
        read, innovations, rows, _ = read_model(fitted, equation)
        innovations.order.check_direction()
        errors = read.values if read.errors is None else read.errors
        series = innovations.tested
        if innovations.autocorrelation:
            whitened = autoregression_innovations(series, None)
            note = _WHITENED.of(model=whitened.model_name)
            series = replace(whitened.series, notes=(*series.notes, note))
        source = LeverageSource(
            series,
            Leverage(),
            Hypothesis(Permutation(), None, alternative),
            warnings=innovations.other_warnings,
            model_name=innovations.model_name,
            terms=innovations.terms,
            engle_ng=engle_ng(read.values[rows], errors[rows]),
        )
        super().__init__(source)

    def _outcomes(self, statistics: Sequence[Statistic], run: Run) -> list[Outcome]:
        outcome = leverage_test(self._source.series, self._source.hypothesis, run)
        return [with_warnings(outcome, self._source.warnings)]
