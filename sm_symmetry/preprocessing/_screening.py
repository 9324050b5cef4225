"""Test every column, and control the false discovery rate across them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from statsmodels.stats.multitest import fdrcorrection

from sm_symmetry._arguments import (
    MAX_REPS,
    check_alpha,
    check_n_jobs,
    check_reps,
    draw_seed,
)
from sm_symmetry._parallel import parallel_map
from sm_symmetry._progress import collect
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference._engine import check_pairing
from sm_symmetry.inference._outcome import Hypothesis
from sm_symmetry.inference._replicates import Run
from sm_symmetry.models._marginal import SymmetryTest
from sm_symmetry.preprocessing._indices import resolve_for_series
from sm_symmetry.preprocessing._input import column_names
from sm_symmetry.resampling._asymptotic import Asymptotic
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.resampling._registry import resolve_scheme
from sm_symmetry.results._wording import by_series
from sm_symmetry.series import clean_series
from sm_symmetry.statistics._base import Statistic

_STAGES = (999, 9_999, 99_999)
# A p-value that rests on more extreme replicates than this needs no further stage.
_ENOUGH_EXTREMES = 20
_NAMES_SHOWN = 10


@dataclass(frozen=True)
class Screening:
    """The verdict on each column. Numbers are NaN where a column has no test."""

    indices: FloatArray
    pvalues: FloatArray
    adjusted: FloatArray
    asymmetric: NDArray[np.bool_]
    reps: int
    description: str
    warnings: list[str]


class _Verdict(NamedTuple):
    estimate: float
    pvalue: float
    warnings: tuple[str, ...]


def screen(estimator: Any, values: np.ndarray) -> Screening:
    """Test columns that are in time order, as the estimator's parameters ask."""
    alpha = check_alpha(estimator.alpha)
    statistic = resolve_for_series(estimator.statistic, estimator.studentize)
    scheme = resolve_scheme(estimator.method)
    check_pairing(statistic, Hypothesis(scheme))
    names = column_names(estimator)
    stages = _stages(estimator.reps, len(names), alpha)
    simulated = not isinstance(scheme, Asymptotic)
    run = Run(
        stages[0],
        draw_seed(estimator.random_state, "random_state"),
        check_n_jobs(estimator.n_jobs),
    )
    job = _Job(statistic, scheme, stages if simulated else stages[:1], run)
    verdicts = job.run_all(names, values)

    pvalues = np.array([verdict.pvalue for verdict in verdicts])
    tested = ~np.isnan(pvalues)
    asymmetric, adjusted = np.zeros_like(tested), pvalues.copy()
    asymmetric[tested], adjusted[tested] = fdrcorrection(pvalues[tested], alpha)
    warnings = by_column(names, [verdict.warnings for verdict in verdicts])
    description = f"{statistic.name}, {scheme._title}"
    if simulated:
        warnings += _resolution_warnings(stages[-1], int(tested.sum()), alpha)
        description += f", {'up to ' * (len(stages) > 1)}{stages[-1]} replicates"
    return Screening(
        indices=np.array([verdict.estimate for verdict in verdicts]),
        pvalues=pvalues,
        adjusted=adjusted,
        asymmetric=asymmetric,
        reps=stages[-1] if simulated else 0,
        description=description,
        warnings=warnings,
    )


def by_column(names: Sequence[str], remarks: Sequence[Sequence[str]]) -> list[str]:
    """Give each distinct remark once, after the names of the columns it concerns."""
    groups = by_series((f"'{name}'" for name in names), remarks, _NAMES_SHOWN)
    return [
        f"Column{'s' * (count > 1)} {listed}: {text}" for listed, count, text in groups
    ]


@dataclass(frozen=True)
class _Job:
    """What a worker needs besides its column. All columns share the one seed."""

    statistic: Statistic
    scheme: Scheme
    stages: tuple[int, ...]
    run: Run

    def run_all(self, names: list[str], values: np.ndarray) -> list[_Verdict]:
        if len(names) == 1:
            return [self.run_one(names[0], values[:, 0])]
        serial = replace(self, run=replace(self.run, n_jobs=None))
        results = parallel_map(serial.run_one, names, values.T, n_jobs=self.run.n_jobs)
        return collect(results, len(names), "auto", "column")

    def run_one(self, name: str, column: np.ndarray) -> _Verdict:
        try:
            return self._test(column)
        except InfeasibleTestError as reason:
            return _Verdict(math.nan, math.nan, (f"Not tested. {reason}",))
        except ValueError as error:
            raise ValueError(f"Column {name!r} of X: {error}") from error

    def _test(self, column: np.ndarray) -> _Verdict:
        """Draw more replicates only while the p-value is small.

        The result stays a valid p-value: the stopping thresholds fall from stage to
        stage, so it is at most u only if that of one stage, fixed by u, is.
        """
        series = clean_series(column, "drop", "The series")
        test = SymmetryTest(series, self.statistic, self.scheme)
        for reps in self.stages:
            results = test._fit(replace(self.run, reps=reps))
            if results.pvalue > _ENOUGH_EXTREMES / (reps + 1):
                break
        return _Verdict(float(results.params[0]), results.pvalue, results.warnings)


def _stages(reps: object, columns: int, alpha: float) -> tuple[int, ...]:
    """Return the numbers of replicates to try in turn."""
    if reps is not None:
        return (check_reps(reps),)
    most = max(math.ceil(min(columns / alpha, MAX_REPS)), _STAGES[0])
    return (*(stage for stage in _STAGES if stage < most), most)


def _resolution_warnings(reps: int, tests: int, alpha: float) -> list[str]:
    """Warn if the smallest p-value cannot pass Benjamini and Hochberg's first step."""
    if not tests or 1 / (reps + 1) <= 1 / tests * alpha:
        return []
    remedy = "Raise alpha or test fewer columns."
    if tests / alpha <= MAX_REPS:
        remedy = f"Pass reps={math.ceil(tests / alpha)} or more, or reps=None."
    return [
        f"With reps={reps} no p-value is below {1 / (reps + 1):.3g}, so a lone "
        f"asymmetric column among {tests} cannot be found at alpha={alpha:g}. {remedy}"
    ]
