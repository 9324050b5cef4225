"""The comparison of two series' asymmetry."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_choice
from sm_symmetry.inference._diagnostics import diagnosed, with_warnings
from sm_symmetry.inference._difference import difference_error
from sm_symmetry.inference._engine import estimate_only
from sm_symmetry.inference._outcome import Hypothesis
from sm_symmetry.inference._pvalues import ALTERNATIVES
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models._base import Model
from sm_symmetry.resampling._asymptotic import Asymptotic
from sm_symmetry.residuals._read import is_model, read_equations, select_equation
from sm_symmetry.residuals._standardize import locate_innovations
from sm_symmetry.results._comparison import ComparisonResults
from sm_symmetry.results._wording import end_labels
from sm_symmetry.series import CleanSeries, clean_series
from sm_symmetry.series._conversion import read_column
from sm_symmetry.series._pairing import pair_rows
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._lookup import StatisticLike, resolve_statistic
from sm_symmetry.statistics._registry import REGISTRY
from sm_symmetry.statistics._studentized import has_influence


class SymmetryComparison(Model[ComparisonResults]):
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
    missing : {"raise", "drop"}, default "raise"
        What to do about NaN inside a series.
    equation : hashable or int, optional
        The equation to read from multivariate models.

    Notes
    -----
    To compare before and after a date, choose that date before looking at the data. A
    date picked because the two sides differ makes the p-value far too small. The
    test is meant for 150 observations or more on each side, and has no guard against
    persistent regimes.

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

    _results_class = ComparisonResults

    def __init__(
        self,
        first: Any,
        second: Any,
        statistic: StatisticLike | None = None,
        *,
        alternative: str = "two-sided",
        missing: str = "raise",
        equation: Hashable = None,
    ) -> None:
        self._statistic = resolve_statistic(statistic)
        if not _is_comparable(self._statistic):
            able = [name for name, other in REGISTRY.items() if _is_comparable(other)]
            raise ValueError(
                f"{self._statistic.name} cannot be compared: it needs a known "
                f"influence function and no units. Choose one of {', '.join(able)}."
            )
        alternative = check_choice("alternative", alternative, ALTERNATIVES)
        self._hypothesis = Hypothesis(Asymptotic(), None, alternative)
        self._series, left, self._first_model = _read(first, "first", missing, equation)
        self._second, right, self._second_model = _read(
            second, "second", missing, equation
        )
        self._matches, self._warnings = pair_rows(left, right)

    @property
    def endog(self) -> Any:
        """Copies of the two series as tested: clean, and in time order."""
        return self._series.copied(), self._second.copied()

    @property
    def endog_names(self) -> str:
        """The names of the two series."""
        return " - ".join(self.exog_names[:2])

    @property
    def exog_names(self) -> list[str]:
        """The labels of ``params``: the two series, and ``"difference"``."""
        pair = (self._series, self._second)
        names = [series.label for series in pair]
        if len({*names, "difference"}) < 3 or any(s.name is None for s in pair):
            names = ["first", "second"]
        return [*names, "difference"]

    @property
    def _titles(self) -> list[str]:
        """What to call the two in print: parts of one series go by their dates."""
        first, second = self._series, self._second
        apart = first.label == second.label and np.all(self._matches < 0)
        if not apart or self._warnings or first.index is None or second.index is None:
            return self.exog_names[:2]
        return [" to ".join(end_labels(index)) for index in (first.index, second.index)]

    def _fit(self, run: Run) -> ComparisonResults:
        first, second = (
            estimate_only(series, self._statistic, self._hypothesis)
            for series in (self._series, self._second)
        )
        spread = difference_error(first, second, self._matches)
        pvalue = ComparisonResults(self, [first, second], *spread).pvalue
        models, outcomes = (self._first_model, self._second_model), []
        for own, model, title in zip(
            (first, second), models, self._titles, strict=True
        ):
            outcome = replace(own, pvalue=pvalue)  # some warnings await a rejection
            if not model:
                (outcome,) = diagnosed([outcome], own.series.values)
            texts = tuple(f"{title}: {text}" for text in outcome.warnings)
            outcomes.append(replace(own, warnings=texts))
        outcomes[0] = with_warnings(outcomes[0], self._warnings)
        return ComparisonResults(self, outcomes, *spread)

    def __repr__(self) -> str:
        return f"<SymmetryComparison of {self.endog_names!r}: {self._statistic.name}>"


def _is_comparable(statistic: Statistic) -> bool:
    facts = statistic._facts
    return has_influence(statistic) and facts.unit_free and not facts.degree


def _read(
    data: Any, argument: str, missing: str, equation: Hashable
) -> tuple[CleanSeries, pd.Index, str]:
    """Return a series, labels or positions for its rows, and any model's name."""
    if is_model(data):
        innovations, rows = locate_innovations(
            select_equation(read_equations(data), equation)
        )
        series = replace(innovations.series, warnings=innovations.warnings)
        name = innovations.model_name
    else:
        series, name = clean_series(data, missing, argument), ""
        if series.index is not None:
            return series, series.index, name
        rows = np.flatnonzero(~np.isnan(read_column(data, argument).values))
    return series, pd.Index(rows) if series.index is None else series.index, name
