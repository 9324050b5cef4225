"""What a test was given: all that its results know of where they came from."""

import copy
from dataclasses import dataclass, field, fields, replace
from typing import Any, Generic, Protocol, Self, TypeVar

import numpy as np

from sm_symmetry._typing import FloatArray, Progress, RandomSource, Vector
from sm_symmetry.exceptions import emit
from sm_symmetry.inference._outcome import Hypothesis
from sm_symmetry.inference._rank_reversibility import CONTRASTS, RankContrast
from sm_symmetry.inference._replicates import Run
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.residuals._base import ErrorLaw
from sm_symmetry.results._wording import span
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.storage import stored_as


@stored_as("source")
@dataclass(frozen=True, eq=False)
class Source:
    """The data and the question, and the fitted model if the data are its shocks."""

    series: CleanSeries
    statistic: Statistic
    hypothesis: Hypothesis
    index_name: str = ""
    lags: tuple[int, ...] = ()
    warnings: tuple[str, ...] = ()
    model_name: str = ""
    law: ErrorLaw = field(default_factory=ErrorLaw)
    remedy: str = ""
    engle_ng: FloatArray | None = None

    @property
    def name(self) -> str:
        return self.series.label

    @property
    def row_names(self) -> list[str]:
        names = [self.index_name]
        if isinstance(self.statistic, RankContrast):
            names = [name.capitalize() for name in CONTRASTS]
        return [f"{name}, lag {lag}" for lag in self.lags for name in names] or names


@stored_as("pair")
@dataclass(frozen=True, eq=False, kw_only=True)
class Pair(Source):
    """The source of a comparison."""

    second: CleanSeries
    second_model: str
    matches: np.ndarray  # the position in `series` of each row of `second`, or -1

    @property
    def name(self) -> str:
        return " - ".join(self.row_names[:2])

    @property
    def row_names(self) -> list[str]:
        names = [self.series.label, self.second.label, "difference"]
        if len(set(names)) < 3 or self.series.name is None or self.second.name is None:
            return ["first", "second", "difference"]
        return names

    @property
    def titles(self) -> list[str]:
        """What to call the two in print: parts of one series go by their dates."""
        first, second = self.series, self.second
        apart = first.label == second.label and np.all(self.matches < 0)
        if not apart or self.warnings or first.index is None or second.index is None:
            return self.row_names[:2]
        return [span(first.index), span(second.index)]


class _Warned(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


_Results = TypeVar("_Results", bound=_Warned, covariant=True)


class Specification(Generic[_Results]):
    """The base of every test: a public view of a source, and no other state."""

    _source: Source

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
        emit(results.warnings)
        return results

    def _fit(self, run: Run) -> _Results:
        """Run the test without emitting its warnings."""
        raise NotImplementedError

    def _with(self, **changes: Any) -> Self:
        changed = copy.copy(self)
        changed._source = replace(self._source, **changes)
        return changed

    def _restore(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_source" not in state:  # formats 1 and 2 kept each field as an attribute
            record = Pair if "_second" in state else Source
            stored = {f"_{known.name}": known.name for known in fields(record)}
            stored["_first_model"] = "model_name"
            found = {stored[k]: vars(self).pop(k) for k in state if k in stored}
            self._source = record(**found)

    __setstate__ = _restore
