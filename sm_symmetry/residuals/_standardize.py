"""From a reader's residuals to innovations: select, check, order and scale."""

from dataclasses import replace

import numpy as np

from sm_symmetry._arguments import MAX_NOBS
from sm_symmetry._remarks import Remark, as_template, reason_of, refusal, texts_of
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.numerics._units import to_working_units
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import Equation, Innovations
from sm_symmetry.residuals._checks import (
    autocorrelation_warnings,
    check_not_perfect,
    check_not_pooled,
)
from sm_symmetry.residuals._start_up import START_UP_VALUE, start_up_rows
from sm_symmetry.residuals._structure import without_structure
from sm_symmetry.seasons._timeline import timeline_of
from sm_symmetry.series import MIN_NOBS, CleanSeries, check_testable
from sm_symmetry.series._codes import find_code
from sm_symmetry.series._conversion import locate
from sm_symmetry.series._order import STRAY, RowOrder, time_order

_DATA = "the model's data"
_ROUNDING = 1e-10  # of what least squares leaves of values with a variance of one
_OUT_OF_ORDER = Remark(
    "fitted out of order",
    "{model} was fitted to rows that are not oldest first, so its residuals are no "
    "forecast errors, and it would forecast the past.",
    "Sort the data by date and refit. SymmetryTest(data).endog sorts any series.",
)
_REFIT_WITHOUT_CODE = "If it is one, set it to NaN or drop those rows, and refit."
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
    found = _date_order(equation, usable)
    order = np.arange(usable.size)[found.rows]
    times = np.flatnonzero(usable[order])
    if equation.errors is not None:  # the others' readers know their own start-up
        errors = equation.errors[order[times]]
        if count := start_up_rows(errors):
            times, note = (
                times[count:],
                START_UP_VALUE.of(count=count, value=float(errors[0])),
            )
            # A model that was fitted to that value has suffered from it.
            (warnings if equation.sequential else notes).append(note)
    rows = order[times]
    values = _standardize(equation.values[rows])
    series = CleanSeries(
        values,
        index=None if equation.index is None else equation.index[rows],
        name=equation.name,
        dropped=equation.absent + usable.size - rows.size,
        notes=tuple(dict.fromkeys([*notes, *found.notes, *equation.notes])),
        dates=None if found.dates is None else found.dates[times],
    )
    # The answer is true of this model, whatever it was fitted to.
    if equation.endog is not None and (code := find_code(equation.endog, _DATA)):
        warnings.append(replace(code, advice=_REFIT_WITHOUT_CODE))
    if equation.places is not None and not found.is_moved:
        times = equation.places[rows]
    timeline = timeline_of(series, times)
    tested, correlated = series, autocorrelation_warnings(values, timeline.ticks)
    warnings += correlated
    rest, taken_out = without_structure(values, equation, rows)
    if taken_out:
        check_not_perfect(rest, _ROUNDING, equation.model_name)
        rest = _standardize(rest)
        tested = replace(series, values=rest, notes=series.notes + taken_out)
        correlated = autocorrelation_warnings(rest, timeline.ticks)
    # Labels that passed for the dates of one series may repeat a few.
    labels = None if equation.order or found.dates is not None else series.index
    if labels is not None and (found.ambiguity or not labels.is_unique):
        check_not_pooled(tested.values, labels, equation.model_name)
    design = _select_design(equation.design, rows)
    distribution = equation.distribution
    if distribution.scores is not None:
        distribution = replace(distribution, scores=distribution.scores[rows])
    dummies = equation.excluded.get(messages.FITTED_EXACTLY, False)
    innovations = Innovations(
        series,
        equation.model_name,
        tested,
        timeline,
        correlated,
        design,
        tuple(dict.fromkeys(warnings)),
        distribution,
        replace(equation.terms, has_dummies=bool(np.any(dummies))),
        found,
    )
    return innovations, rows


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


def _date_order(equation: Equation, usable: np.ndarray) -> RowOrder:
    """Order a regression's rows; refuse a model with lags unless they were in order."""
    try:
        order = equation.order or time_order(equation.index, _DATA, blank=~usable)
    except ValueError as error:
        reason = reason_of(error)
        if equation.sequential or reason.kind == STRAY.kind:
            raise
        return RowOrder(ambiguity=reason)  # its shocks are the same in any order
    if equation.sequential:
        order.check_direction()
    if equation.sequential and order.is_moved:
        raise refusal(ValueError, _OUT_OF_ORDER.of(model=equation.model_name))
    return order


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
