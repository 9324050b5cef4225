"""What the three tests have in common."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, Generic, TypeVar

from sm_symmetry._typing import Progress, RandomSource
from sm_symmetry.exceptions import emit
from sm_symmetry.inference._engine import check_pairing, effect_of
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._pvalues import check_alternative
from sm_symmetry.inference._replicates import Run
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.results._base import Results
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._base import Statistic

_Results = TypeVar("_Results", bound=Results)


class Model(Generic[_Results]):
    """A clean series, a statistic and a hypothesis, checked against each other."""

    _results_class: ClassVar[Any]

    def __init__(
        self, series: CleanSeries, statistic: Statistic, hypothesis: Hypothesis
    ) -> None:
        known_center = hypothesis.known_center
        alternative = check_alternative(hypothesis.alternative, statistic, known_center)
        check_pairing(statistic, hypothesis)
        self._series = series
        self._statistic = statistic
        self._hypothesis = replace(hypothesis, alternative=alternative)
        self._index_name = effect_of(statistic, known_center)._facts.index

    @property
    def endog(self) -> Any:
        """A copy of the data as tested: clean, and in time order."""
        return self._series.copied()

    @property
    def endog_names(self) -> str:
        """The name of the series."""
        return self._series.label

    @property
    def exog_names(self) -> list[str]:
        """The labels of ``params``, under the name by which statsmodels looks."""
        return [self._index_name]

    @property
    def statistic(self) -> Statistic:
        """The statistic, as an object."""
        return self._statistic

    @property
    def method(self) -> Scheme:
        """The scheme, as an object."""
        return self._hypothesis.scheme

    def fit(
        self,
        reps: int = 999,
        *,
        rng: RandomSource = None,
        n_jobs: int | None = None,
        progress: Progress = "auto",
    ) -> _Results:
        """Run the test.

        Parameters
        ----------
        reps : int, default 999
            The number of replicates, at most 1,000,000. The smallest possible p-value
            is ``1 / (reps + 1)``.
        rng : int, Generator, SeedSequence or RandomState, optional
            The source of randomness. One seed gives one answer at any `n_jobs`.
        n_jobs : int, optional
            The number of threads; -1 for one on each core.
        progress : bool or "auto", default "auto"
            Whether to show a progress bar. ``"auto"`` shows one after two seconds, on
            a terminal or in a notebook.

        Returns
        -------
        Results
            The statistic, its p-value and the size of the asymmetry.

        Warns
        -----
        SymmetryWarning
            If the result may mislead. The summary repeats the reason.
        """
        results = self._fit(Run.checked(reps, rng, n_jobs, progress))
        emit(results.warnings)
        return results

    def _fit(self, run: Run) -> _Results:
        """Run the test without emitting its warnings."""
        return self._results_class(self, self._outcomes([self._statistic], run))

    def _outcomes(self, statistics: Sequence[Statistic], run: Run) -> list[Outcome]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {self.endog_names!r}: {self._statistic.name}, "
            f"{self.method.name}, nobs = {self._series.nobs}>"
        )
