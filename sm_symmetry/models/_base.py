"""The bases of all tests, and of those that resample."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Generic, Self, TypeVar

from sm_symmetry._arguments import rule
from sm_symmetry._typing import Progress, RandomSource, Vector
from sm_symmetry.exceptions import emit
from sm_symmetry.inference._engine import check_pairing, effect_of
from sm_symmetry.inference._multiplicity import USUAL_REPS
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import check_alternative
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._source import Source
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.results._base import BaseResults, Results
from sm_symmetry.statistics._base import Statistic

_Results = TypeVar("_Results", bound=BaseResults, covariant=True)
_Resampled = TypeVar("_Resampled", bound=Results)
_MOST_KEPT = 4 * 10**7  # replicates of all lags together: under 1 GB while working


class Specification(Generic[_Results]):
    """The base of every test: a public view of a source, and no other state."""

    _source: Source  # stored by this name

    @property
    def endog(self) -> Vector:
        """A copy of the data as tested: clean, and in time order."""
        return self._source.series.copied()

    @property
    def endog_names(self) -> str:
        """The name of the series."""
        return self._source.name

    @property
    def exog_names(self) -> list[str]:
        """The labels of ``params``, under the name by which statsmodels looks."""
        return self._source.row_names

    @property
    def statistic(self) -> Statistic:
        """The statistic, as an object."""
        return self._source.statistic

    @property
    def method(self) -> Scheme:
        """The scheme, as an object."""
        return self._source.hypothesis.scheme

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
        emit(results._warnings)
        return results

    def _fit(self, run: Run) -> _Results:
        """Run the test without emitting its warnings."""
        raise NotImplementedError

    def _with(self, **changes: Any) -> Self:
        changed = copy.copy(self)
        changed._source = replace(self._source, **changes)
        return changed


class Model(Specification[_Resampled]):
    """A clean series, a statistic and a hypothesis, checked against each other."""

    _results_class: type[_Resampled]

    def __init__(self, source: Source) -> None:
        statistic, hypothesis = source.statistic, source.hypothesis
        known_center = hypothesis.known_center
        alternative = check_alternative(hypothesis.alternative, statistic, known_center)
        check_pairing(statistic, hypothesis)
        self._source = replace(
            source,
            hypothesis=replace(hypothesis, alternative=alternative),
            index_name=effect_of(statistic, known_center)._facts.index,
        )

    def _outcomes(self, statistics: Sequence[Statistic], run: Run) -> list[Outcome]:
        raise NotImplementedError

    def _fit(self, run: Run) -> _Resampled:
        most = max(_MOST_KEPT // len(self._source.row_names), USUAL_REPS)
        if run.reps > most:
            raise ValueError(
                rule("reps", f"at most {most:,} with so many lags", run.reps)
            )
        return self._results(self._outcomes([self.statistic], run))

    def _results(self, outcomes: Sequence[Outcome]) -> _Resampled:
        # A user's function shows only when it runs whether it has an index of its own.
        model = self._with(index_name=outcomes[0].effect._facts.index)
        return self._results_class(model, outcomes)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {self.endog_names!r}: {self.statistic.name}, "
            f"{self.method.name}, nobs = {self._source.series.nobs}>"
        )
