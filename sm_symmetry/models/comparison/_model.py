"""The comparison of two series' asymmetry."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_choice
from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import Vector
from sm_symmetry.inference._diagnostics import (
    screened,
)
from sm_symmetry.inference._guard import Guard
from sm_symmetry.inference._intervals import error_for_pvalue
from sm_symmetry.inference._outcome import Estimate, Hypothesis, t_test
from sm_symmetry.inference._pvalues import ALTERNATIVES, LEVEL
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._second_opinion import (
    OF_SERIES,
    OF_SHOCKS,
    Dispute,
    dispute,
    dispute_warnings,
    guarded_opinion,
)
from sm_symmetry.models._base import Specification
from sm_symmetry.models._samples import comparable, read_sample
from sm_symmetry.models.comparison._difference import (
    Pair,
    difference,
    difference_error,
    estimate_of,
    guard_of_estimate,
    guarded_error,
    l_skewness_gap,
    widening_of_difference,
)
from sm_symmetry.models.comparison._results import ComparisonResults
from sm_symmetry.resampling._asymptotic import Asymptotic
from sm_symmetry.series._pairing import pair_rows
from sm_symmetry.statistics._registry import (
    StatisticLike,
)

_GAP = Remark(
    "disputed difference",
    "The triples index can mislead here: the L-skewness of the first is {side} by "
    "{gap:.3f}, with a standard error of {error:.3f}.",
    "To compare the large values, pass statistic='l_skewness'.",
)
_INTERLEAVED = Remark(
    "interleaved parts",
    "The two samples interleave, like parts of one series, so the standard error "
    "allows for any correlation. A mean or a spread that moves within a part also "
    "counts as its skew.",
    "To ask whether the skew depends on a state, use SkewnessRegression(series, mask).",
)


class SymmetryComparison(Specification[ComparisonResults]):
    r"""Test whether two series, or two models' shocks, are equally skewed.

    The null hypothesis is that their indices of asymmetry are equal. The statistic is

    .. math:: t = (\hat\theta_1 - \hat\theta_2) / \hat\sigma,

    where :math:`\hat\sigma` is the long-run standard error of the difference of their
    influence series. It allows for autocorrelation, changing volatility, and
    correlation between the two on shared dates. Nothing is resampled.

    Parameters
    ----------
    first, second : array_like or fitted model
        Rows are matched by date, however it is written; otherwise by label, or by
        position if there are no labels.
    statistic : str or statistic object, optional
        One that is free of units and has a known influence function: ``"triples"``
        (the default), ``"l_skewness"`` or ``"skewness"``, among others.
    alternative : {"two-sided", "right", "left"}, default "two-sided"
        ``"right"`` is that `first` is more skewed to the right than `second`.
    missing : {"raise", "drop", "none"}, default "raise"
        As in `SymmetryTest`.
    equation : hashable or int, optional
        The equation to read from multivariate models.

    See Also
    --------
    SkewnessRegression : For parts of one series that a state or a season picks out.

    Notes
    -----
    To compare before and after a date, choose that date before looking at the data. A
    date picked because the two sides differ makes the p-value far too small. The
    test is meant for 150 observations or more on each side. Where stretches of a series
    disagree on its skew, the standard error is widened as by the guard of
    `~sm_symmetry.resampling.WildSieve`. A series with a trend gives no finding.

    References
    ----------
    The indices are those of Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted
    tests of symmetry for dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryComparison
    >>> rng = np.random.default_rng(0)
    >>> waits, noise = rng.exponential(size=300), rng.normal(size=200)
    >>> SymmetryComparison(waits, noise).fit().pvalue < 0.001
    True
    """

    _source: Pair

    def __init__(
        self,
        first: object,
        second: object,
        statistic: StatisticLike | None = None,
        *,
        alternative: str = "two-sided",
        missing: str = "raise",
        equation: Hashable = None,
    ) -> None:
        chosen = comparable(statistic)
        alternative = check_choice("alternative", alternative, ALTERNATIVES)
        left = read_sample(first, "first", missing, equation)
        right = read_sample(second, "second", missing, equation)
        matches, warnings = pair_rows(left.labels, right.labels)
        if warnings and _are_interleaved(left.labels, right.labels, matches):
            warnings = (_INTERLEAVED,)
        self._source = Pair(
            left.series,
            chosen,
            Hypothesis(Asymptotic(), None, alternative),
            warnings=warnings,
            model_name=left.model_name,
            second=right.series,
            second_model=right.model_name,
            matches=matches,
        )

    @property
    def endog(self) -> tuple[Vector, Vector]:  # type: ignore[override, unused-ignore]
        """Copies of the two series as tested: clean, and in time order."""
        return self._source.series.copied(), self._source.second.copied()

    def _fit(self, run: Run) -> ComparisonResults:
        pair = self._source
        first, second = (
            estimate_of(s, pair.statistic) for s in (pair.series, pair.second)
        )
        matches = None if pair.warnings else pair.matches
        error, freedom = difference_error(first, second, matches)
        guards = guard_of_estimate(first), guard_of_estimate(second)
        strongest = max(guards, key=lambda guard: guard.widening)
        is_withheld, gap = strongest.withholds, difference(first, second)
        widening = widening_of_difference((first, second), guards)
        if is_withheld and error:
            widening = max(widening, error_for_pvalue(gap, 1.0) / error)
        test = t_test(gap, widening * error, freedom, pair.hypothesis.side)
        opinion = None if is_withheld else l_skewness_gap(first, second, matches)
        opinion = guarded_opinion(opinion, gap, widening)
        first = _diagnosed(first, guards[0], pair.titles[0], pair.model_name)
        second = _diagnosed(second, guards[1], pair.titles[1], pair.second_model)
        found = dispute(test.value, opinion, test.pvalue <= LEVEL, pair.hypothesis.side)
        warnings = pair.warnings + _gap_warnings(found, opinion) + first.warnings
        return ComparisonResults(
            self,
            [replace(first, warnings=warnings), second],
            _error=widening * error,
            _widening=widening,
            _cause=strongest.cause if strongest.widening > 1 else None,
            _withheld=tuple(guard.withholds for guard in guards),
            _freedom=freedom,
            _second_opinion=opinion,
        )

    def __repr__(self) -> str:
        return f"<SymmetryComparison of {self.endog_names!r}: {self.statistic.name}>"


def _diagnosed(own: Estimate, guard: Guard, title: str, model_name: str) -> Estimate:
    warnings = own.series.warnings
    if not model_name:
        warnings = screened(own.series.values).warnings + warnings
    (error, freedom), opinion = guarded_error(own, guard), own.second_opinion
    if guard.withholds:
        error, opinion = max(error, error_for_pvalue(own.estimate, 1.0)), None
    opinion = guarded_opinion(opinion, own.estimate, guard.error_factor)
    own = replace(own, error=(error, freedom), second_opinion=opinion)
    own_pvalue = t_test(own.estimate, error, freedom, side=0).pvalue
    found = dispute(own.estimate, own.second_opinion, own_pvalue <= LEVEL, sought=0)
    advice = OF_SHOCKS if model_name else OF_SERIES
    warnings += dispute_warnings(found, own.second_opinion, advice)
    return replace(own, warnings=tuple(warning.about(title) for warning in warnings))


def _gap_warnings(
    found: Dispute | None, opinion: tuple[float, float] | None
) -> Remarks:
    if found is None or opinion is None:
        return ()
    return (
        _GAP.of(
            side="higher" if found.tails > 0 else "lower",
            gap=abs(opinion[0]),
            error=opinion[1],
        ),
    )


def _are_interleaved(first: pd.Index, second: pd.Index, matches: np.ndarray) -> bool:
    """Tell parts of one series from two whose dates take turns, as mid-month's do."""
    if first.dtype != second.dtype or first.nlevels > 1 or np.any(matches >= 0):
        return False
    is_first = first.append(second).argsort() < len(first)
    return bool(np.any(np.diff(np.flatnonzero(np.diff(is_first))) > 1))
