"""Adjust p-values for one another, and draw the replicates that this calls for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from sm_symmetry._arguments import MAX_REPS, check_choice, check_reps
from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.inference._replicates import Run

_Entry = TypeVar("_Entry")
USUAL_REPS = 999
_STAGES = (USUAL_REPS, 9_999, 99_999)
# A p-value that rests on this many extreme replicates is known to within a quarter.
_ENOUGH_EXTREMES = 20
_TOO_FEW_REPLICATES = Remark(
    "too few replicates",
    "With {reps} replicates, even the smallest possible p-value is above "
    "{percent:g}% once it is adjusted.",
    "{remedy}",
)


def check_adjust(adjust: str | None) -> str | None:
    if adjust is None:
        return None
    # Imported here because it brings in scipy.stats, which single tests do not need.
    from statsmodels.stats.multitest import multitest_alias

    return check_choice("adjust", adjust, multitest_alias)


def adjusted(pvalues: FloatArray, adjust: str | None) -> FloatArray:
    """Adjust one family of p-values, of any shape; NaN is no member of it."""
    result, tested = pvalues.copy(), ~np.isnan(pvalues)
    if adjust == "holm":
        # multipletests runs the garbage collector for this method, which can take
        # longer than all the tests.
        order = np.argsort(pvalues[tested])
        stepped = pvalues[tested][order] * np.arange(order.size, 0, -1)
        result[tested] = np.minimum(np.maximum.accumulate(stepped), 1)[
            np.argsort(order)
        ]
    elif adjust is not None and tested.sum() > 1:
        from statsmodels.stats.multitest import multipletests

        result[tested] = multipletests(pvalues[tested], method=adjust)[1]
    return result


def over_lags(pvalue: float, lags: int) -> float:
    """Allow one lag's p-value for trying so many. Of the smallest, that is Holm's."""
    return min(1.0, lags * pvalue)


def joint_pvalue(pvalues: Sequence[float]) -> float:
    """Return Holm's p-value for the hypothesis that all lags are symmetric."""
    return over_lags(min(pvalues), len(pvalues))


def needed_reps(tests: int, adjust: str | None, alpha: float = LEVEL) -> int:
    """Return the replicates that let one test among so many survive the adjustment."""
    factor = 1.0 if adjust is None else float(tests)
    if adjust is not None and adjust.startswith(("fdr_by", "fdr_n", "fdr_c")):
        factor *= np.sum(1 / np.arange(1, tests + 1))  # Benjamini and Yekutieli's
    return math.ceil(factor / alpha - 1e-9)


def stages_for(reps: object, needed: int) -> tuple[int, ...]:
    """Return the numbers of replicates to try in turn: those given, if any."""
    if reps is not None:
        return (check_reps(reps),)
    most = min(needed, MAX_REPS)
    if most <= USUAL_REPS + 1:
        return (USUAL_REPS,)
    # A stage pays only if it may spare one that is much longer.
    return (USUAL_REPS, *(stage for stage in _STAGES[1:] if 2 * stage < most), most)


def in_stages(
    fit: Callable[[Sequence[int], Run], Sequence[_Entry]],
    pvalue_of: Callable[[_Entry], float],
    count: int,
    stages: Sequence[int],
    run: Run,
) -> list[_Entry]:
    """Fit entries by position, and again with more replicates while p is small.

    The result stays a valid p-value: the stopping thresholds fall from stage to stage,
    so it is at most u only if that of one stage, fixed by u, is.
    """
    entries: dict[int, _Entry] = {}
    pending = list(range(count))
    for reps in stages:
        entries.update(zip(pending, fit(pending, replace(run, reps=reps)), strict=True))
        limit = _ENOUGH_EXTREMES / (reps + 1)
        if not (pending := [k for k in pending if pvalue_of(entries[k]) <= limit]):
            break
    return list(entries.values())


def resolution_warnings(reps: int, needed: int, alpha: float = LEVEL) -> Remarks:
    """Say so if the replicates are fewer than the adjustment has `needed`."""
    if reps + 1 >= needed:
        return ()
    remedy = (
        f"Pass reps={needed} or more." if needed <= MAX_REPS else "Run fewer tests."
    )
    return (_TOO_FEW_REPLICATES.of(reps=reps, percent=100 * alpha, remedy=remedy),)


def needs_more_reps(pvalues: FloatArray, adjusted: FloatArray, reps: int) -> bool:
    """Tell whether a p-value is as small as `reps` allow, yet fails once adjusted.

    A user who asked for fewer replicates than usual expects that, and is not told.
    """
    at_floor = pvalues <= 1 / (reps + 1)
    return reps >= USUAL_REPS and bool(np.any(at_floor & (adjusted > LEVEL)))
