"""What is diagnosed, and what one check of it is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from sm_symmetry._typing import Axes, FloatArray
from sm_symmetry.diagnosis._answers import Answer
from sm_symmetry.diagnosis._view import DiagnosisView
from sm_symmetry.inference._intervals import side_of_skew
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._second_opinion import disputes
from sm_symmetry.models._advice import Advice
from sm_symmetry.numerics._levels import grows_with_level
from sm_symmetry.residuals._base import Innovations, Terms
from sm_symmetry.residuals._read import ReadModel
from sm_symmetry.results._base import Results
from sm_symmetry.series import MIN_NOBS

LAGS = 4  # the default of both tests of reversibility


@dataclass(kw_only=True)
class Case:
    """Runs the public tests from one seed, and keeps their results."""

    run: Run
    results: dict[str, Results] = field(default_factory=dict)

    def test(
        self, name: str, test: Any, meanings: Mapping[int, str], advice: Advice | None
    ) -> Answer:
        """`meanings` has the words for each side, and under 0 those for a dispute."""
        self.results[name] = results = test._fit(self.run)
        is_disputed = any(disputes(results._outcomes, LEVEL))
        side = 0 if is_disputed else side_of_skew(results._leading, LEVEL) or 1
        return Answer(
            estimate=results._leading.estimate,
            pvalue=results.pvalue,
            meaning=meanings[side],
            advice=advice,
            is_disputed=is_disputed,
            warnings=results._warnings,
        )


@dataclass(kw_only=True)
class SeriesCase(Case):
    """A series less any season, and then less any trend."""

    series: Any  # a CleanSeries, which every test takes as it is
    what: str  # "the series", "its changes", ...
    is_differenced: bool
    is_on_bound: bool  # no transform can balance it
    order: int | None = None  # of its autoregression, if BIC must not choose it alone

    @property
    def lags(self) -> int:
        return min(max(self.series.nobs - MIN_NOBS, 1), LAGS)


@dataclass(kw_only=True)
class ModelCase(Case):
    """One equation of a fitted model."""

    model: ReadModel
    periods: tuple[float, ...] | None  # None leaves the seasonal lags to the dates

    @property
    def innovations(self) -> Innovations:
        return self.model.innovations

    @property
    def terms(self) -> Terms:
        return self.innovations.terms

    @property
    def shocks(self) -> FloatArray:
        return self.innovations.series.values

    @cached_property
    def endog(self) -> FloatArray | None:
        """The data at the shocks' dates, if they might be transformed."""
        equation = self.model.equation
        # Neither arch's returns nor bare residuals are to be.
        if self.terms.is_transformed or equation.errors is not None:
            return None
        return (
            None
            if equation.endog is None
            else np.asarray(equation.endog, float)[self.model.rows]
        )

    @cached_property
    def needs_logs(self) -> bool:
        return self.endog is not None and grows_with_level(self.endog)


_Case = TypeVar("_Case", bound=Case)


@dataclass(frozen=True)
class Check(Generic[_Case]):
    """One question: its test, with its words and its advice, and its panel."""

    name: str
    index: str  # what its estimate is
    ask: Callable[[_Case], Answer]
    draw: Callable[[Axes, DiagnosisView], None]
