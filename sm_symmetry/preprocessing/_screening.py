"""Test every column, and control the false discovery rate across them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from statsmodels.stats.multitest import fdrcorrection

from sm_symmetry._arguments import check_alpha, check_n_jobs, draw_seed
from sm_symmetry._remarks import Remarks, grouped, reason_of
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference import _multiplicity as multiplicity
from sm_symmetry.inference._engine import check_pairing, map_columns
from sm_symmetry.inference._outcome import Hypothesis
from sm_symmetry.inference._replicates import Run
from sm_symmetry.inference._second_opinion import dispute
from sm_symmetry.models.marginal._model import SymmetryTest
from sm_symmetry.preprocessing._indices import resolve_for_series
from sm_symmetry.preprocessing._input import column_names
from sm_symmetry.resampling._asymptotic import Asymptotic
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.resampling._registry import resolve_scheme
from sm_symmetry.results._figures import some_of
from sm_symmetry.series import clean_series
from sm_symmetry.statistics._base import Statistic

_NAMES_SHOWN = 10


@dataclass(frozen=True)
class Screening:
    """The verdict on each column. Numbers are NaN where a column has no test."""

    indices: FloatArray
    pvalues: FloatArray
    adjusted: FloatArray
    asymmetric: NDArray[np.bool_]
    missed: NDArray[np.bool_]  # by triples, though L-skewness is large and clear
    reps: int
    description: str
    warnings: Remarks


class _Verdict(NamedTuple):
    estimate: float
    pvalue: float
    warnings: Remarks
    is_missed: bool = False


def screen(estimator: Any, values: np.ndarray) -> Screening:
    """Test columns that are in time order, as the estimator's parameters ask."""
    alpha = check_alpha(estimator.alpha)
    statistic = resolve_for_series(estimator.statistic, estimator.studentize)
    scheme = resolve_scheme(estimator.method)
    check_pairing(statistic, Hypothesis(scheme))
    names = column_names(estimator)
    needed = multiplicity.needed_reps(len(names), "fdr_bh", alpha)
    stages = multiplicity.stages_for(estimator.reps, needed)
    simulated = not isinstance(scheme, Asymptotic)
    run = Run(
        stages[0],
        draw_seed(estimator.random_state, "random_state"),
        check_n_jobs(estimator.n_jobs),
        "auto",
    )
    test = partial(_test_column, statistic, scheme, stages if simulated else stages[:1])
    verdicts = map_columns(test, list(zip(names, values.T, strict=True)), run)

    pvalues = np.array([verdict.pvalue for verdict in verdicts])
    tested = ~np.isnan(pvalues)
    asymmetric, adjusted = np.zeros_like(tested), pvalues.copy()
    asymmetric[tested], adjusted[tested] = fdrcorrection(pvalues[tested], alpha)
    warnings = by_column(names, [verdict.warnings for verdict in verdicts])
    description = f"{statistic.name}, {scheme._title}"
    if simulated:
        needed = multiplicity.needed_reps(int(tested.sum()), "fdr_bh", alpha)
        warnings += multiplicity.resolution_warnings(stages[-1], needed, alpha)
        most = "up to " if len(stages) > 1 else ""
        description += f", {most}{stages[-1]} replicates"
    return Screening(
        indices=np.array([verdict.estimate for verdict in verdicts]),
        pvalues=pvalues,
        adjusted=adjusted,
        asymmetric=asymmetric,
        missed=np.array([verdict.is_missed for verdict in verdicts]),
        reps=stages[-1] if simulated else 0,
        description=description,
        warnings=warnings,
    )


def by_column(names: Sequence[str], remarks: Sequence[Remarks]) -> Remarks:
    """Give each kind of remark once, after the names of the columns it concerns."""
    pairs = zip(names, remarks, strict=True)
    groups = grouped((f"'{name}'", one) for name, own in pairs for one in own)
    return tuple(
        remark.about(
            f"Column{'s' if len(own) > 1 else ''} {some_of(own, _NAMES_SHOWN)}"
        )
        for remark, own in groups
    )


def _test_column(
    statistic: Statistic,
    scheme: Scheme,
    stages: tuple[int, ...],
    named: tuple[str, np.ndarray],
    run: Run,
) -> _Verdict:
    """Test one column. All share the one seed."""
    try:
        values = named[1][~np.isnan(named[1])]  # codes were refused with all of X
        series: Any = clean_series(values, "none", "The series")
        test = SymmetryTest(series, statistic, scheme)
        (results,) = multiplicity.in_stages(
            lambda _, run: [test._fit(run)], lambda fit: fit.pvalue, 1, stages, run
        )
    except InfeasibleTestError as error:
        reason = reason_of(error)
        untested = replace(reason, found=f"Not tested. {reason.found}")
        return _Verdict(math.nan, math.nan, (untested,))
    except ValueError as error:
        raise ValueError(f"Column {named[0]!r} of X: {error}") from error
    outcome = results._leading
    # Even a test that rejects by itself may not once it is adjusted.
    is_missed = bool(dispute(outcome.estimate, outcome.second_opinion, False, 0))
    return _Verdict(outcome.estimate, results.pvalue, results._warnings, is_missed)
