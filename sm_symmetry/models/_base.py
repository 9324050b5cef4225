"""What the tests that resample have in common."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from sm_symmetry._arguments import rule
from sm_symmetry.inference._engine import check_pairing, effect_of
from sm_symmetry.inference._multiplicity import USUAL_REPS
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import check_alternative
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._source import Source
from sm_symmetry.models._specification import Specification
from sm_symmetry.results._base import Results
from sm_symmetry.statistics._base import Statistic

_Results = TypeVar("_Results", bound=Results)
_MOST_KEPT = 4 * 10**7  # replicates of all lags together: under 1 GB while working


class Model(Specification[_Results]):
    """A clean series, a statistic and a hypothesis, checked against each other."""

    _results_class: type[_Results]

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

    def _fit(self, run: Run) -> _Results:
        most = max(_MOST_KEPT // len(self._source.row_names), USUAL_REPS)
        if run.reps > most:
            raise ValueError(
                rule("reps", f"at most {most:,} with so many lags", run.reps)
            )
        return self._results(self._outcomes([self.statistic], run))

    def _results(self, outcomes: Sequence[Outcome]) -> _Results:
        # A user's function shows only when it runs whether it has an index of its own.
        model = self._with(index_name=outcomes[0].effect._facts.index)
        return self._results_class(model, outcomes)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {self.endog_names!r}: {self.statistic.name}, "
            f"{self.method.name}, nobs = {self._source.series.nobs}>"
        )
