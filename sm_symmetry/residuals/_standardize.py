"""From a reader's residuals to innovations: select, check, order and scale."""

from dataclasses import replace

import numpy as np

from sm_symmetry._arguments import MAX_NOBS
from sm_symmetry._remarks import Remark, as_template, reason_of, refusal, texts_of
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import Equation, Innovations
from sm_symmetry.residuals._checks import (
    autocorrelation_warnings,
    check_not_perfect,
    leftover_warnings,
    spread_warnings,
    start_up_warnings,
)
from sm_symmetry.series import MIN_NOBS, CleanSeries, check_testable
from sm_symmetry.series._conversion import locate
from sm_symmetry.series._order import SORTED, RowOrder, time_order
from sm_symmetry.series._scaling import to_working_units
from sm_symmetry.series._strays import code_warnings

_OUT_OF_ORDER = Remark(
    "fitted out of order",
    "The model was fitted to rows that are not in time order, so its residuals are "
    "not forecast errors and the results may mislead.",
    "Sort the data by date and refit.",
)
_FAILED = Remark(
    "failed fit",
    "{count} of the {nobs} residuals of {model} are NaN or infinite, the first at "
    "{place}, so the fit failed.",
    "Fill or drop any missing or infinite data (missing='drop' in a regression), "
    "rescale very large or small variables, and refit.",
)


def to_innovations(equation: Equation) -> Innovations:
    return locate_innovations(equation)[0]


def locate_innovations(equation: Equation) -> tuple[Innovations, np.ndarray]:
    """Return the innovations and, for each, its row in `equation`."""
    usable, notes = _usable_rows(equation)
    _check_usable(equation, usable, notes)
    warnings = list(equation.warnings)
    found = _date_order(equation)
    order = found.positions
    # A pooled regression repeats its dates, and its shocks can still be tested.
    warnings += found.warnings if equation.sequential else found.doubts
    if order is not None and equation.sequential:
        warnings.append(_OUT_OF_ORDER)
    elif order is not None:
        notes.append(SORTED)
    if order is None or equation.sequential:
        order = np.arange(usable.size)

    times = np.flatnonzero(usable[order])
    rows = order[times]
    values = _standardize(equation.values[rows])
    series = CleanSeries(
        values,
        index=None if equation.index is None else equation.index[rows],
        name=equation.name,
        dropped=equation.absent + usable.size - rows.size,
        notes=(*notes, *equation.notes),
    )
    if equation.endog is not None:
        warnings += code_warnings(equation.endog[np.isfinite(equation.endog)])
    if equation.errors is not None:  # the others' readers know their own start-up
        warnings += start_up_warnings(equation.errors[rows])
    warnings += autocorrelation_warnings(values, times)
    warnings += leftover_warnings(equation, rows) or spread_warnings(equation, rows)
    design = _select_design(equation.design, rows)
    law = equation.law
    if law.scores is not None:
        law = replace(law, scores=law.scores[rows])
    name, terms = equation.model_name, equation.terms
    return Innovations(series, name, design, tuple(warnings), law, terms), rows


def _usable_rows(equation: Equation) -> tuple[np.ndarray, list[Remark]]:
    usable = np.ones(equation.values.size, dtype=bool)
    counts = {messages.MISSING: equation.absent}
    for reason, mask in equation.excluded.items():
        counts[reason] = counts.get(reason, 0) + int(np.sum(usable & mask))
        usable &= ~mask
    notes = [
        Remark(
            f"rows {reason}",
            f"Left out {{count}} row{{count:plural}} {reason}.",
            short="",
        ).of(count=count)
        for reason, count in counts.items()
        if count
    ]
    return usable, notes


def _check_usable(equation: Equation, usable: np.ndarray, notes: list[Remark]) -> None:
    model_name, values = equation.model_name, equation.values[usable]
    if values.size > MAX_NOBS:
        raise ValueError(
            f"{model_name} has {values.size:,} residuals and the limit is "
            f"{MAX_NOBS:,}. Fit a stretch of the data."
        )
    if values.size < MIN_NOBS:
        remedy = "Supply more observations or fit a smaller model."
        reason = Remark(
            "too few residuals",
            "{model} leaves {nobs} usable residual{nobs:plural} and at "
            f"least {MIN_NOBS} are needed.",
            as_template(" ".join([*texts_of(notes), remedy])),
        )
        raise refusal(
            InfeasibleTestError, reason.of(model=model_name, nobs=values.size)
        )
    broken = np.flatnonzero(usable & ~np.isfinite(equation.values))
    if broken.size:
        reason = _FAILED.of(count=broken.size, nobs=values.size, model=model_name)
        raise refusal(ValueError, reason.of(place=locate(equation.index, broken[0])))
    rounding = np.broadcast_to(equation.rounding, usable.shape)[usable].max()
    if rounding:
        check_not_perfect(values, rounding, model_name)
    check_testable(values, f"The residual series of {model_name}")


def _date_order(equation: Equation) -> RowOrder:
    try:
        return time_order(equation.index, "the model's data")
    except ValueError as error:
        return RowOrder(panel=(reason_of(error),))


def _standardize(values: FloatArray) -> FloatArray:
    # Working units keep ties exact and squares from overflowing.
    working, _ = to_working_units(values)
    centred = working - working.mean()
    return centred / centred.std(ddof=1)


def _select_design(design: FloatArray | None, rows: np.ndarray) -> FloatArray | None:
    if design is None:
        return None
    design = design[rows]
    # The dummy of a row that was left out is now all zeros.
    design = np.ascontiguousarray(design[:, design.any(axis=0)])
    design.flags.writeable = False
    return design
