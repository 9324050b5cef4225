"""Many series, many statistics, one table."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sm_symmetry._arguments import check_choice, rule
from sm_symmetry._parallel import parallel_map
from sm_symmetry._progress import collect
from sm_symmetry._typing import Progress, RandomSource
from sm_symmetry.exceptions import emit
from sm_symmetry.inference._diagnostics import resolution_warnings
from sm_symmetry.inference._engine import can_run, check_pairing
from sm_symmetry.inference._joint import Joint
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models._base import Model
from sm_symmetry.models._columns import (
    Unreadable,
    distinct,
    shared_order,
    split_columns,
)
from sm_symmetry.models._conditional import ConditionalSymmetryTest
from sm_symmetry.models._marginal import SymmetryTest
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.resampling._registry import SchemeLike, resolve_scheme
from sm_symmetry.residuals._base import Innovations
from sm_symmetry.results._table import Cell, SymmetryTable
from sm_symmetry.results._wording import by_series
from sm_symmetry.series import MISSING_RULES, clean_series
from sm_symmetry.series._order import RowOrder
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._lookup import StatisticLike, resolve_statistic
from sm_symmetry.statistics._registry import REGISTRY
from sm_symmetry.statistics._studentized import has_influence

# A model with its outcome, or the reason why the test could not run.
_Tested = tuple[Model, Outcome] | str


def symmetry_table(
    data: Any,
    statistics: StatisticLike | Iterable[StatisticLike] | None = None,
    method: SchemeLike | None = None,
    *,
    adjust: str | None = "holm",
    missing: str = "raise",
    studentize: bool = False,
    reps: int = 999,
    rng: RandomSource = None,
    n_jobs: int | None = None,
    progress: Progress = "auto",
) -> SymmetryTable:
    """Test many series, or fitted models, with many statistics.

    Each null hypothesis is that of `SymmetryTest` for a series, and that of
    `ConditionalSymmetryTest` for a model. With the same seed, each entry equals the
    result of that test alone. The statistics share each series' replicates.

    Parameters
    ----------
    data : DataFrame, dict, 2-D array, series or fitted model
        Series in columns, which may start and end at different dates. A dict may hold
        series or fitted models; a multivariate model gives a row for each equation.
    statistics : statistic, list of statistics, or "all", optional
        By default ``"triples"``. If all rows are models it is their joint test, filed
        under ``"bai_ng"``. ``"all"`` is every named statistic that applies.
    method : str or scheme object, optional
        By default ``"wild_sieve"`` for series and ``"sign_flip"`` for models.
    adjust : str or None, default "holm"
        A method of `statsmodels.stats.multitest.multipletests`, applied to all the
        p-values in the table together.
    missing : {"raise", "drop"}, default "raise"
        With ``"raise"``, a column with NaN inside is reported and not tested.
    studentize : bool, default False
        As in `SymmetryTest`.
    reps, rng, progress
        As in `SymmetryTest.fit`.
    n_jobs : int, optional
        The number of joblib workers among which the columns are shared.

    Returns
    -------
    SymmetryTable
        With ``summary``, ``to_frame``, ``plot`` and ``results``. A column that cannot
        be tested has a row that gives the reason.

    Notes
    -----
    No p-value is below ``1 / (reps + 1)``, so a table of ``m`` tests needs ``reps`` of
    ``20 * m`` or more for Holm's method to reject at 5%.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226.

    Examples
    --------
    >>> from statsmodels.datasets import macrodata
    >>> from sm_symmetry import symmetry_table
    >>> changes = macrodata.load().data[["infl", "unemp"]].diff()
    >>> symmetry_table(changes, ["triples", "skewness"], rng=0)
    <SymmetryTable of 2 series by 2 statistic(s): 1 of 4 tests reject at 5%>
    """
    run = Run.checked(reps, rng, n_jobs, progress)
    adjust = _check_adjust(adjust)
    scheme = None if method is None else resolve_scheme(method)
    labels, columns = split_columns(data)
    chosen = _choose_statistics(statistics, scheme, studentize, columns)
    missing = check_choice("missing", missing, MISSING_RULES)
    rows = _Job(chosen, scheme, missing, shared_order(data), run).run_all(
        labels, columns
    )

    cells = [[_as_cell(tested) for tested in row] for row in rows]
    names = distinct([statistic.name for statistic in chosen])
    pvalues = np.array(
        [[np.nan if isinstance(c, str) else c.pvalue for c in row] for row in cells]
    )
    adjusted = _adjusted(pvalues, adjust)
    emit(_warnings(labels, cells) + resolution_warnings(pvalues, adjusted, run.reps))
    return SymmetryTable(labels, names, cells, adjusted, adjust)


@dataclass(frozen=True)
class _Job:
    """What a worker needs besides its column."""

    statistics: Sequence[Statistic]
    scheme: Scheme | None
    missing: str
    order: RowOrder | None
    run: Run

    def run_all(
        self, labels: list[Hashable], columns: list[Any]
    ) -> list[list[_Tested]]:
        if len(columns) == 1:
            return [self.run_one(labels[0], columns[0])]
        serial = replace(self, run=replace(self.run, n_jobs=None, progress=False))
        results = parallel_map(serial.run_one, labels, columns, n_jobs=self.run.n_jobs)
        return collect(results, len(columns), self.run.progress, "series")

    def run_one(self, label: Hashable, column: Any) -> list[_Tested]:
        if not isinstance(column, Innovations | Unreadable):
            try:
                series = clean_series(column, self.missing, "The series", self.order)
                column = replace(series, name=label)
            except (TypeError, ValueError) as error:
                column = Unreadable(error)
        if isinstance(column, Unreadable):
            return [str(column)] * len(self.statistics)
        return self._test(column, self.statistics)

    def _test(self, column: Any, statistics: Sequence[Statistic]) -> list[_Tested]:
        test = (
            ConditionalSymmetryTest if isinstance(column, Innovations) else SymmetryTest
        )
        options: dict[str, Any] = {"method": self.scheme} if self.scheme else {}
        try:
            models: list[Model] = [test(column, s, **options) for s in statistics]
            outcomes = models[0]._outcomes([m._statistic for m in models], self.run)
        except ValueError as error:
            if len(statistics) == 1:
                return [str(error)]
            # One statistic's failure must cost the others nothing.
            half = len(statistics) // 2
            return self._test(column, statistics[:half]) + self._test(
                column, statistics[half:]
            )
        return list(zip(models, outcomes, strict=True))


def _choose_statistics(
    statistics: Any, scheme: Scheme | None, studentize: bool, columns: list[Any]
) -> list[Statistic]:
    if statistics is None:
        all_models = all(isinstance(c, Innovations | Unreadable) for c in columns)
        statistics = Joint() if all_models and not studentize else "triples"
    if isinstance(statistics, str) and statistics.lower() == "all":
        designs = any(
            isinstance(c, Innovations) and c.design is not None for c in columns
        )
        statistics = [
            statistic
            for statistic in REGISTRY.values()
            if (designs or not statistic._facts.needs_design)
            and (scheme is None or can_run(statistic, scheme))
            and (not studentize or has_influence(statistic))
        ]
    if isinstance(statistics, str) or not isinstance(statistics, Iterable):
        statistics = [statistics]
    chosen = [resolve_statistic(s, studentize=studentize) for s in statistics]
    if not chosen:
        raise ValueError(rule("statistics", "at least one statistic", statistics))
    if scheme is not None:
        for statistic in chosen:
            check_pairing(statistic, Hypothesis(scheme))
    return chosen


def _as_cell(tested: _Tested) -> Cell:
    if isinstance(tested, str):
        return tested
    model, outcome = tested
    return model._results_class(model, [outcome])


def _check_adjust(adjust: str | None) -> str | None:
    if adjust is None:
        return None
    # Imported here because it brings in scipy.stats, which single tests do not need.
    from statsmodels.stats.multitest import multitest_alias

    return check_choice("adjust", adjust, multitest_alias)


def _adjusted(pvalues: np.ndarray, adjust: str | None) -> np.ndarray:
    from statsmodels.stats.multitest import multipletests

    adjusted, tested = pvalues.copy(), ~np.isnan(pvalues)
    if adjust == "holm":
        adjusted[tested] = _holm(pvalues[tested])
    elif adjust is not None and tested.sum() > 1:
        adjusted[tested] = multipletests(pvalues[tested], method=adjust)[1]
    return adjusted


def _holm(pvalues: np.ndarray) -> np.ndarray:
    # multipletests runs the garbage collector for this method, which can take longer
    # than all the tests.
    order = np.argsort(pvalues)
    stepped = np.maximum.accumulate(pvalues[order] * np.arange(pvalues.size, 0, -1))
    return np.minimum(stepped, 1)[np.argsort(order)]


def _warnings(labels: list[Hashable], cells: list[list[Cell]]) -> list[str]:
    """Return one warning for each distinct reason, naming the series."""
    texts = (
        [text for cell in row if not isinstance(cell, str) for text in cell.warnings]
        for row in cells
    )
    groups = by_series(map(str, labels), texts, most=10)
    return [f"{names}: {text}" for names, _, text in groups]
