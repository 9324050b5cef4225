"""The regression of a series' skew on a state, a season or time."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from sm_symmetry._arguments import check_choice
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference._diagnostics import TREND
from sm_symmetry.inference._outcome import Hypothesis
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models._base import Specification
from sm_symmetry.models._samples import comparable, read_sample
from sm_symmetry.models.marginal._model import SymmetryTest
from sm_symmetry.models.regression._matching import check_names, coded, matched
from sm_symmetry.models.regression._regressors import RegressionSource, as_table
from sm_symmetry.models.regression._results import SkewnessRegressionResults
from sm_symmetry.models.regression._slopes import (
    pvalues_of_moments,
    slopes_of,
    weights_of,
)
from sm_symmetry.models.regression._ties import Ties
from sm_symmetry.numerics._standardizing import mean_and_spread
from sm_symmetry.numerics._trend import has_trend
from sm_symmetry.numerics._units import to_working_units
from sm_symmetry.resampling._wild_sieve import WildSieve
from sm_symmetry.series._clean import MISSING_RULES
from sm_symmetry.statistics._registry import StatisticLike

# Residuals this small beside the series' own steps are rounding error.
_PERFECT_FIT = 1e-9
# Residuals of levels on their own lag are far below this first autocorrelation. Those
# of a random walk on a curve in time are far above.
_TREND_IS_OUT = 0.4


class SkewnessRegression(Specification[SkewnessRegressionResults]):
    r"""Test whether the skew of a series depends on a state, a season or time.

    The null hypothesis is that the regressors may move the mean and the spread of the
    series, but not its index of asymmetry. The model for that index is

    .. math:: \theta(x_t) = \theta_0 + \beta' (x_t - \bar x).

    The series is standardised by a fitted mean and spread, which gain bends, jumps and
    interactions as the data call for them. The slopes are those of a regression of the
    index's influence series on the regressors, and the test is an F test with their
    long-run covariance, which allows for autocorrelation and changing volatility.
    :math:`\theta_0` is tested as by `SymmetryTest`, the one step that draws replicates.

    Parameters
    ----------
    endog : array_like or fitted model
        A stationary series, or a model whose shocks are to be explained. For a
        scikit-learn fit, pass `ConditionalSymmetryTest.from_estimator`'s result.
    exog : array_like
        One regressor or several, without a constant. Text and categories become
        dummies, of which the first is left out. Rows are matched by label, or by
        position if either side has none. To lag a regressor, shift it. The limit is
        500 columns, counting dummies, and 50 million values.
    statistic : str or statistic object, optional
        One that is free of units and has a known influence function: ``"triples"``
        (the default), ``"l_skewness"`` or ``"skewness"``, among others.
    missing : {"raise", "drop", "none"}, default "raise"
        As in `SymmetryTest`, for `endog` and `exog` alike.
    equation : hashable or int, optional
        The equation to read from a multivariate model.

    See Also
    --------
    SymmetryComparison : For two series, or before and after a date.

    Notes
    -----
    The line misses skew that is alike at both ends of a regressor; add its square for
    that. A state that occurs in only a few episodes, such as one crisis, gives next to
    no power, and so do eleven monthly dummies in 200 rows. The skew of counts truly
    moves with their mean.

    References
    ----------
    Bai, J. and Ng, S. (2001). A consistent test for conditional symmetry in time series
    models. *J. Econometrics* 103, 225-258.

    Friedman, J. H. (1991). Multivariate adaptive regression splines. *Annals of
    Statistics* 19, 1-67.

    Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W. (2018). HAR inference:
    recommendations for practice. *J. Bus. Econ. Stat.* 36, 541-559.

    Examples
    --------
    These shocks are symmetric as a whole, but skewed left whenever ``x`` is positive.

    >>> import numpy as np
    >>> from sm_symmetry import SkewnessRegression
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=500)
    >>> y = 1 - 0.5 * x - np.sign(x) * (rng.exponential(size=500) - 1)
    >>> results = SkewnessRegression(y, x).fit(rng=0)
    >>> results.pvalue < 0.001
    True
    >>> results.params.round(2)
    array([ 0.01, -0.08])
    """

    _source: RegressionSource

    def __init__(
        self,
        endog: object,
        exog: object,
        statistic: StatisticLike | None = None,
        *,
        missing: str = "raise",
        equation: Hashable = None,
    ) -> None:
        chosen = comparable(statistic)
        missing = check_choice("missing", missing, MISSING_RULES)
        sample = read_sample(endog, "endog", missing, equation)
        table, has_labels, has_names = as_table(exog)
        check_names(table)
        series, table = matched(sample, table, has_labels, missing)
        regressors, notes = coded(table)
        values = to_working_units(series.values)[0]
        moments = mean_and_spread(values, regressors.values)
        residuals = (values - moments.mean) / moments.spread
        _check_residuals(residuals, values)
        series = replace(series, notes=series.notes + notes)
        ties = Ties.of(residuals, values)
        self._source = RegressionSource(
            series,
            chosen,
            Hypothesis(WildSieve()),
            index_name=chosen._facts.index,
            model_name=sample.model_name,
            standardized=replace(series, values=ties.spread_out(values)),
            ties=ties if ties.widths.any() else None,
            regressors=regressors,
            weights=weights_of(moments),
            moves=pvalues_of_moments(values, moments, regressors),
            is_labelled=has_labels or has_names or series.index is not None,
        )

    def _fit(self, run: Run) -> SkewnessRegressionResults:
        source = self._source
        test = SymmetryTest(source.standardized, source.statistic)  # type: ignore[arg-type]
        (outcome,) = test._outcomes([source.statistic], run)
        influence = outcome.effect._influence(outcome.effect_batch())
        assert influence is not None
        scores = influence[0]
        if source.ties:
            scores = source.ties.averaged(source.standardized.values, scores)
        slopes = slopes_of(scores, source.regressors.centred, source.weights)
        return SkewnessRegressionResults(self, [outcome], _slopes=slopes)

    def __repr__(self) -> str:
        return (
            f"<SkewnessRegression of {self.endog_names!r} on {self.exog_names[1:]}: "
            f"{self.statistic.name}, nobs = {self._source.series.nobs}>"
        )


def _check_residuals(residuals: FloatArray, values: FloatArray) -> None:
    """Refuse a perfect fit, and a trend that the regressors do not account for."""
    steps = np.diff(np.unique(values))
    if np.abs(residuals).max() < _PERFECT_FIT * np.median(steps) * steps.size:
        raise ValueError(
            "exog explains endog exactly, which leaves nothing to be skewed. If a "
            "column is the series itself, lag it with .shift()."
        )
    is_persistent = np.corrcoef(residuals[1:], residuals[:-1])[0, 1] > _TREND_IS_OUT
    if has_trend(residuals) or (is_persistent and has_trend(values)):
        raise InfeasibleTestError(f"{TREND.text} Or pass a fitted model as endog.")
