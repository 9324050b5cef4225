"""From any container to a finite, varying series in time order."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_choice
from sm_symmetry._old_remarks import HasRemarks
from sm_symmetry._remarks import (
    Remark,
    Remarks,
    refusal,
)
from sm_symmetry._typing import FloatArray, Vector
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.series._conversion import locate, read_column
from sm_symmetry.series._order import SORTED, RowOrder, time_order
from sm_symmetry.series._scaling import to_working_units
from sm_symmetry.series._strays import code_warnings
from sm_symmetry.storage import stored_as

MIN_NOBS = 10
MISSING_RULES = ("raise", "drop")
_EPSILON = float(np.finfo(float).eps)
_TOO_SHORT = Remark(
    "too short",
    "{what} is too short: it has {nobs} usable values and a test needs at least "
    f"{MIN_NOBS}.",
    "Supply more observations.",
)
_CONSTANT = Remark(
    "constant",
    "{what} is constant (every value is {value:.6g}, to within rounding), so it has no "
    "shape.",
    "Check that it is the right column.",
)
_GAPS = Remark(
    "missing inside",
    "{what} has {count} missing value{count:plural} inside the series, the first at "
    "{place}.",
    "Fill them, or pass missing='drop' to close the gaps.",
)
TRIMMED = Remark(
    "trimmed",
    "Trimmed {count} missing value{count:plural} at the start or end.",
    short="",
)
_CLOSED = Remark(
    "closed gaps",
    "Dropped {count} missing value{count:plural} inside the series and closed the "
    "gaps, so some neighbours are further apart in time than they seem.",
)


@stored_as("series")
@dataclass(frozen=True, eq=False)
class CleanSeries(HasRemarks):
    """A finite, varying series in time order, with the record of how it got so."""

    # Stored by these names.
    values: FloatArray = field(repr=False)  # read-only, in the user's units
    index: pd.Index | None = field(default=None, repr=False)  # if the input had one
    name: Hashable = None
    dropped: int = 0  # the number of missing rows left out
    notes: Remarks = ()  # what was done to the input, for the summary
    warnings: Remarks = ()  # what was guessed, or looks amiss; not yet emitted

    def __post_init__(self) -> None:
        self.values.flags.writeable = False

    @property
    def nobs(self) -> int:
        return self.values.size

    def copied(self) -> Vector:
        """Return a copy for the user: a Series if there are labels, else an array."""
        if self.index is None:
            return self.values.copy()
        return pd.Series(self.values.copy(), index=self.index, name=self.name)

    @property
    def label(self) -> str:
        return label_of(self.name)


def label_of(name: Hashable) -> str:
    return "y" if name is None else str(name)


def clean_series(
    data: Any,
    missing: str = "raise",
    argument: str = "endog",
    order: RowOrder | None = None,
) -> CleanSeries:
    """Apply the input contract to one series, which is never modified.

    Columns that share an index can share its `order`, which is slow to find for text.
    """
    missing = check_choice("missing", missing, MISSING_RULES)
    if isinstance(data, CleanSeries):
        return data
    column = read_column(data, argument)
    values, index = column.values, column.index
    order = order or time_order(index, argument)
    warnings = order.warnings + order.clocks.get(column.name, ())
    notes = list(order.notes)
    if index is not None and order.positions is not None:
        warnings += order.backward_changes(values, index)
        values, index = values[order.positions], index[order.positions]
        notes.append(SORTED)

    present = np.flatnonzero(~np.isnan(values))
    dropped = values.size - present.size
    if dropped and present.size:
        notes += _account_for_missing(values, present, index, missing, argument)
    if dropped:
        values, index = values[present], None if index is None else index[present]
    check_testable(values, argument, epsilon=column.epsilon)
    warnings += code_warnings(values)
    return CleanSeries(values, index, column.name, dropped, tuple(notes), warnings)


def differenced(series: CleanSeries, lag: int) -> CleanSeries:
    """Return the changes over `lag` steps; those of rounded data keep their ties."""
    working, units = to_working_units(series.values)
    changes = (working[lag:] - working[:-lag]) * units.scale
    rounding = 2 * _EPSILON * np.abs(series.values).max()
    check_testable(changes, f"The change at lag {lag}", rounding)
    index = None if series.index is None else series.index[lag:]
    return CleanSeries(changes, index, series.name, warnings=series.warnings)


def check_testable(
    values: FloatArray, subject: str, rounding: float = 0.0, epsilon: float = _EPSILON
) -> None:
    """Refuse values that are too few, or vary by little more than `rounding`."""
    if values.size < MIN_NOBS:
        raise refusal(
            InfeasibleTestError, _TOO_SHORT.of(what=subject, nobs=values.size)
        )
    half_range = values.max() / 2 - values.min() / 2
    size = np.abs(values).max()
    if half_range <= max(2 * rounding, 2 * epsilon * size, 1e-14 * size) or (
        half_range <= 4 * math.sqrt(epsilon) * size and _is_inherited_noise(values)
    ):
        # A table tells a constant series apart from constant changes.
        reason = replace(_CONSTANT, kind=f"constant: {subject}")
        reason = reason.of(what=subject, value=float(values[0]))
        raise refusal(InfeasibleTestError, reason)


def _is_inherited_noise(values: FloatArray) -> bool:
    """Recognise the rounding errors of larger numbers, as left by differencing.

    They take a few values, which lie a tiny, nearly exact power of two apart.
    """
    distinct = np.unique(values)
    gap = np.diff(distinct).min()
    few = distinct.size <= min(64, values.size // 2)
    return bool(few and gap < 1e-4 and 16 * math.frexp(gap)[0] % 1 == 0)


def _account_for_missing(
    values: FloatArray,
    present: np.ndarray,
    index: pd.Index | None,
    missing: str,
    argument: str,
) -> list[Remark]:
    first, last = int(present[0]), int(present[-1])
    at_ends = first + values.size - 1 - last
    inside = last + 1 - first - present.size
    if inside and missing == "raise":
        gap = first + np.argmax(np.isnan(values[first:]))
        reason = _GAPS.of(what=argument, count=inside, place=locate(index, gap))
        raise refusal(ValueError, reason)
    counted = (TRIMMED, at_ends), (_CLOSED, inside)
    return [note.of(count=count) for note, count in counted if count]
