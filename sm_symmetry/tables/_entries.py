"""Fill a table: every column by every statistic, with the replicates it needs."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from sm_symmetry._arguments import check_choice, rule
from sm_symmetry._remarks import Remark, reason_of
from sm_symmetry._typing import Progress, RandomSource
from sm_symmetry.exceptions import emit
from sm_symmetry.inference import _multiplicity as multiplicity
from sm_symmetry.inference._engine import can_run, check_pairing, map_columns
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._pvalues import check_alternative
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models._base import Model
from sm_symmetry.residuals._base import Innovations
from sm_symmetry.residuals._read import TableInput
from sm_symmetry.results._base import Results
from sm_symmetry.seasons._anomalies import dominant_season
from sm_symmetry.series._tables import Unreadable, distinct
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._registry import REGISTRY, resolve_statistic
from sm_symmetry.statistics._studentized import has_influence
from sm_symmetry.tables._grid import adjusted_in_families, figures_of
from sm_symmetry.tables._results import SymmetryTable

_Table = TypeVar("_Table", bound=SymmetryTable)
# A model with its outcomes, or the reason why the test could not run.
_Tested = tuple[Model, list[Outcome]] | Remark


@dataclass(frozen=True)
class Plan:
    """How to adjust a table's p-values, and how to draw its replicates."""

    adjust: str | None
    family: str
    reps: int | None
    run: Run

    @classmethod
    def checked(
        cls,
        adjust: str | None,
        family: str,
        reps: int | None,
        rng: RandomSource,
        n_jobs: int | None,
        progress: Progress,
    ) -> "Plan":
        run = Run.checked(
            multiplicity.USUAL_REPS if reps is None else reps, rng, n_jobs, progress
        )
        family = check_choice("family", family, ("table", "statistic"))
        return cls(multiplicity.check_adjust(adjust), family, reps, run)


def fill_table(
    table_class: type[_Table],
    build: Callable[[TableInput, Statistic], Model],
    labels: list[Hashable],
    columns: list[TableInput],
    statistics: list[Statistic],
    plan: Plan,
    tests_in_entry: int = 1,
) -> _Table:
    tests = sum(not isinstance(column, Unreadable) for column in columns)
    tests *= len(statistics) if plan.family == "table" else 1
    needed = tests_in_entry * multiplicity.needed_reps(tests, plan.adjust)
    stages = multiplicity.stages_for(plan.reps, needed)
    filled = map_columns(_Row(build, statistics, stages).fill, columns, plan.run)
    rows, seasons = zip(*filled, strict=True)
    cells = tuple(tuple(map(_as_cell, row)) for row in rows)

    pvalues = figures_of(cells, "pvalue")
    adjusted = adjusted_in_families(pvalues, plan.adjust, plan.family)
    names = distinct([statistic.name for statistic in statistics])
    table = table_class(
        _labels=tuple(labels),
        _tests=tuple(names),
        _cells=cells,
        _adjusted=adjusted,
        _adjust=plan.adjust,
        _family=plan.family,
        _seasons=seasons,
    )
    emit(table._warnings, stacklevel=4)
    return table


def choose_statistics(
    statistics: Any, hypothesis: Hypothesis, studentize: bool, columns: list[TableInput]
) -> list[Statistic]:
    known_center = hypothesis.known_center
    if isinstance(statistics, str) and statistics.lower() == "all":
        designs = any(
            isinstance(c, Innovations) and c.design is not None for c in columns
        )
        statistics = [
            statistic
            for statistic in REGISTRY.values()
            if (designs or not statistic._facts.needs_design)
            and can_run(statistic, hypothesis.scheme)
            and (not studentize or has_influence(statistic))
            and (not known_center or statistic._facts.center_sign is not None)
            and (hypothesis.alternative == "two-sided" or statistic._sign(known_center))
        ]
    if isinstance(statistics, str) or not isinstance(statistics, Iterable):
        statistics = [statistics]
    chosen = [resolve_statistic(s, known_center, studentize) for s in statistics]
    if not chosen:
        raise ValueError(rule("statistics", "at least one statistic", statistics))
    for statistic in chosen:
        check_alternative(hypothesis.alternative, statistic, known_center)
        check_pairing(statistic, hypothesis)
    return chosen


@dataclass(frozen=True)
class _Row:
    """What a worker needs besides its column."""

    build: Callable[[TableInput, Statistic], Model]
    statistics: Sequence[Statistic]
    stages: tuple[int, ...]

    def fill(self, column: TableInput, run: Run) -> tuple[list[_Tested], str]:
        """Return the column's tests, and the name of any season that dominates it."""
        if isinstance(column, Unreadable):
            return [column.reason] * len(self.statistics), ""

        def fit(positions: Sequence[int], run: Run) -> list[_Tested]:
            return self._test(column, [self.statistics[k] for k in positions], run)

        tested = multiplicity.in_stages(
            fit, _simulated_pvalue, len(self.statistics), self.stages, run
        )
        series = column.tested if isinstance(column, Innovations) else column
        season = dominant_season(series)
        return tested, season.name if season else ""

    def _test(
        self, column: TableInput, statistics: list[Statistic], run: Run
    ) -> list[_Tested]:
        try:
            models = [self.build(column, statistic) for statistic in statistics]
            outcomes = models[0]._outcomes([model.statistic for model in models], run)
        except ValueError as error:
            if len(statistics) == 1:
                return [reason_of(error)]
            # One statistic's failure must cost the others nothing.
            half = len(statistics) // 2
            return self._test(column, statistics[:half], run) + self._test(
                column, statistics[half:], run
            )
        return [(model, outcomes[k :: len(models)]) for k, model in enumerate(models)]


def _simulated_pvalue(tested: _Tested) -> float:
    if isinstance(tested, Remark):
        return 1.0
    return min((outcome.pvalue for outcome in tested[1] if outcome.drawn), default=1.0)


def _as_cell(tested: _Tested) -> Results | Remark:
    return tested if isinstance(tested, Remark) else tested[0]._results(tested[1])
