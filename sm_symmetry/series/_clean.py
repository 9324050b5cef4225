"""From any container to a finite, varying series in time order."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_choice
from sm_symmetry._remarks import Remark, Remarks, refusal
from sm_symmetry._typing import FloatArray, Vector
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.numerics._units import to_working_units
from sm_symmetry.series._codes import find_code
from sm_symmetry.series._conversion import locate, read_column
from sm_symmetry.series._levels import sort_order
from sm_symmetry.series._order import RowOrder, dates_of, time_order
from sm_symmetry.storage import stored_as

MIN_NOBS = 10
MISSING_RULES = ("raise", "drop", "none")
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
    "Fill them, or close the gaps with missing='drop' or .dropna().",
)
_BACKWARD = Remark(
    "backward changes",
    "The rows of {what} are not oldest first, and the first is missing. If .diff() or "
    ".pct_change() left it so, the changes ran backwards and have the wrong sign.",
    "Sort the levels by date first, as SymmetryTest(levels).endog.diff() does. If the "
    "series merely ended early, sort it by date or drop its missing rows.",
)
# diff(52) leaves fewer rows missing. More are a series that has ended, like a currency.
_LONGEST_LAG = 53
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
_BY_ROW = ("values", "index", "dates", "places")


@stored_as("series")
@dataclass(frozen=True, eq=False)
class CleanSeries:
    """A finite, varying series in time order, with the record of how it got so."""

    # Stored by these names.
    values: FloatArray = field(repr=False)  # read-only, in the user's units
    index: pd.Index | None = field(default=None, repr=False)  # if the input had one
    name: Hashable = None
    dropped: int = 0  # the number of missing rows left out
    notes: Remarks = ()  # what was done to the input, for the summary
    warnings: Remarks = ()  # what looks amiss; not yet emitted
    dates: pd.DatetimeIndex | None = field(default=None, repr=False)  # local clock
    # The row of each value before gaps were closed; None if there were none.
    places: np.ndarray | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        self.values.flags.writeable = False

    @property
    def nobs(self) -> int:
        return self.values.size

    def take(self, rows: slice | np.ndarray) -> Self:
        """Return some rows, with their labels and dates."""
        fields = {name: getattr(self, name) for name in _BY_ROW}
        return replace(self, **{k: v[rows] for k, v in fields.items() if v is not None})

    def dates_in_labels(self) -> pd.DatetimeIndex | None:
        """Read the dates of a series that was stored without them."""
        return dates_of(self.index)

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
    directed: bool = False,
) -> CleanSeries:
    """Apply the input contract to one series, which is never modified.

    Columns that share an index can share its `order`, which is slow to find for text.
    A call is `directed` if its answer turns with the direction of time.
    """
    missing = check_choice("missing", missing, MISSING_RULES)
    if isinstance(data, CleanSeries):
        return data
    column = read_column(data, argument)
    order = order or time_order(column.index, argument, blank=np.isnan(column.values))
    check_rows(column.values, column.index, order, missing, argument, directed)
    if missing == "none":
        check_no_gaps(column.values, column.index, order, argument)
    values = column.values[order.rows]
    present = np.flatnonzero(~np.isnan(values))
    check_testable(values[present], argument, epsilon=column.epsilon)
    index = None if column.index is None else column.index[order.rows]
    dropped, inside = values.size - present.size, gaps_between(present)[0]
    counted = (TRIMMED, dropped - inside), (_CLOSED, inside)
    notes = tuple(note.of(count=count) for note, count in counted if count)
    places = np.arange(values.size) if inside else None
    series = CleanSeries(
        values,
        index,
        column.name,
        dropped,
        order.notes + notes,
        (),
        order.dates,
        places,
    )
    return series.take(present) if dropped else series


def check_rows(
    values: FloatArray,
    index: pd.Index | None,
    order: RowOrder,
    missing: str,
    argument: str,
    directed: bool,
) -> None:
    """Refuse values, in the order given, that may not be data or may run backwards."""
    lag = np.isnan(values).argmin() if values.size else 0
    like_changes = 0 < lag <= _LONGEST_LAG and np.nanmin(values) < 0
    has_moved = like_changes and order.is_moved and 0 in order.rows[1:]
    # Shuffled rows that have other missing values may start with one by chance.
    is_alone = like_changes and np.isnan(values).sum() == lag
    if directed or is_alone:
        order.check_direction()
    if has_moved and (is_alone or sort_order(order.rows)):
        raise refusal(ValueError, _BACKWARD.of(what=argument))
    if missing != "none" and (code := find_code(values, argument)):
        raise refusal(ValueError, code)
    if missing == "raise":
        check_no_gaps(values, index, order, argument)


def check_no_gaps(
    values: FloatArray, index: pd.Index | None, order: RowOrder, argument: str
) -> None:
    count, row = gaps_between(np.flatnonzero(~np.isnan(values[order.rows])))
    if count:
        place = locate(None if index is None else index[order.rows], row)
        raise refusal(ValueError, _GAPS.of(what=argument, count=count, place=place))


def gaps_between(present: np.ndarray) -> tuple[int, int]:
    """Return how many rows are missing between these, and the first that is."""
    gaps = np.diff(present) - 1
    if not gaps.any():
        return 0, -1
    return int(gaps.sum()), int(present[np.argmax(gaps > 0)]) + 1


def differenced(series: CleanSeries, lag: int) -> CleanSeries:
    """Return the changes over `lag` steps; those of rounded data keep their ties."""
    working, units = to_working_units(series.values)
    changes = (working[lag:] - working[:-lag]) * units.scale
    rounding = 2 * _EPSILON * np.abs(series.values).max()
    check_testable(changes, f"The change at lag {lag}", rounding)
    return replace(series.take(slice(lag, None)), values=changes, dropped=0, notes=())


def check_testable(
    values: FloatArray, subject: str, rounding: float = 0.0, epsilon: float = _EPSILON
) -> None:
    """Refuse values that are too few, or vary by little more than `rounding`."""
    if values.size < MIN_NOBS:
        reason = _TOO_SHORT.of(what=subject, nobs=values.size)
        raise refusal(InfeasibleTestError, reason)
    lowest, highest = float(values.min()), float(values.max())
    half_range, size = highest / 2 - lowest / 2, max(-lowest, highest)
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
