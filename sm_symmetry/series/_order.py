"""Find the time order of labelled rows, and tell one series from a stacked panel."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark, Remarks, refusal
from sm_symmetry.series._dates import levels_of, read_dates, read_part
from sm_symmetry.series._number_dates import are_years
from sm_symmetry.series._readings import DAY, Dates, sort_order
from sm_symmetry.series._strays import total_warnings

SORTED = Remark(
    "sorted", "The rows were not in time order and were sorted by date.", short=""
)
_UNSTACK = (
    "Name the columns or index levels that hold the entity and the date, as in "
    "symmetry_table(data, by='ticker', time='date'), or pivot to a column for each."
)
_STACKED = Remark(
    "stacked panel",
    "The dates of {argument} repeat (the first repeat is {date}), as in a stacked "
    "panel.",
    f"{_UNSTACK} If they are one series, put the rows in order and pass the values "
    "alone.",
)
_PANEL = Remark(
    "possible panel",
    "{cause}, as in a stacked panel, whose series can look skewed once pooled.",
    f"{_UNSTACK} If the rows are one series, pass its values alone, oldest first.",
)
_DOUBT = Remark(
    "doubtful order",
    "The time order of the labels is in doubt: {cause}.",
    "The rows were {done}. Convert the labels, as text with any leading zeros, with "
    "pandas.to_datetime(..., format=...); or put the rows oldest first and drop the "
    "labels, as .reset_index(drop=True) does for an index.",
)
_FEW_REPEATS = Remark(
    "repeated dates",
    "A few dates are repeated (the first is {date}), and the rows were {done}.",
    "Drop or average any that are true duplicates. With ISO weeks, use the ISO year, "
    "as dates.isocalendar() gives it.",
)
_UNSORTED = "The rows are out of time order, and a few dates repeat (first {date})."
_SORT = "Drop or average the duplicates, or sort the rows by date."
_STRAY = Remark(
    "row without a date",
    "A row is in doubt: its label {label} cannot be read as a date, so it may be no "
    "data, like a total or a row of codes.",
    "All rows were taken as given. Drop that one, or give it its date.",
)
_BACKWARD = Remark(
    "backward changes",
    "The rows came out of time order and the first is missing. Either the series ended "
    "early, or .diff() or .pct_change() was taken of unsorted levels.",
    "Such changes run backwards and have the wrong sign: sort first, {how}. If the "
    "series ended, drop the missing rows.",
)
_HOUR = DAY // 24
# When clocks go back, on either side of the equator: the months, and the hour after.
_AUTUMN = (2, 3, 4, 9, 10, 11)
_NIGHT = (23, 0, 1, 2, 3)
# A fiscal year's quarters run 3, 4, 1, 2: two steps in three go the right way.
_MOSTLY = 0.6
# diff(52) leaves fewer rows missing. More are a series that has ended, like a currency.
_LONGEST_LAG = 53
# In a panel of two, half the dates repeat; a feed sends a few rows twice.
_PANEL_SHARE = 0.1


@dataclass(frozen=True)
class RowOrder:
    """How to put rows in time order."""

    positions: np.ndarray | None = None  # oldest first; None if nothing need move
    doubts: Remarks = ()  # that the order is a guess, or that some rows are totals
    panel: Remarks = ()  # that dates repeat, as when the rows are several series
    notes: Remarks = ()
    in_column: bool = False  # the labels were columns of a frame
    clocks: Mapping[Hashable, Remarks] = field(default_factory=dict)  # by column

    @property
    def warnings(self) -> Remarks:
        return self.doubts + self.panel

    def backward_changes(self, values: np.ndarray, index: pd.Index) -> Remarks:
        """Warn if a column starts as after ``diff``, but not at the oldest row."""
        if self.positions is None or self.positions[0] == 0:
            return ()
        columns = values.reshape(len(values), -1)
        missing = np.isnan(columns[: _LONGEST_LAG + 1]).argmin(axis=0)
        if not np.any((missing > 0) & (columns < 0).any(axis=0)):
            return ()
        if self.in_column:  # long frames come shuffled, and with missing values
            backwards = sort_order(self.positions)
            return (_BACKWARD.of(how="by the dates"),) if backwards else ()
        by_label = np.array_equal(self.positions, np.argsort(index, kind="stable"))
        sort = "levels.sort_index()" if by_label else "SymmetryTest(levels).endog"
        return (_BACKWARD.of(how=f"as in {sort}.diff()"),)


def time_order(
    index: pd.Index | None, argument: str, declared: bool = False
) -> RowOrder:
    """Read labels, which the user may have `declared` to be time.

    Every entry point orders its rows here. Raises ValueError if they cannot be one
    series.
    """
    if index is None or len(index) < (1 if declared else 2):
        return RowOrder()
    levels = varying_levels(index)
    total = total_warnings(levels)
    if declared:
        levels = [_named_for_time(level) for level in levels]
    try:
        order = _order_of(levels, argument, index.nlevels > 1, declared)
    except (TypeError, ValueError) as error:
        if not total:
            raise
        raise ValueError(f"{total[0].text} As they stand: {error}") from None
    return replace(order, doubts=total + order.doubts)


def _order_of(
    levels: list[pd.Index], argument: str, nested: bool, declared: bool
) -> RowOrder:
    readings = [read_dates(level, argument, nested) for level in levels]
    if declared and not any(
        dates.keys is not None or dates.doubt for dates in readings
    ):
        readings[0] = read_part(levels[0])
        if readings[0].keys is None:
            raise ValueError(
                f"The dates in {levels[0].name!r} cannot be put in order: "
                f"{levels[0][0]!r} is no date or number. Convert them with "
                "pandas.to_datetime(..., format=...)."
            )
    dated = [k for k, dates in enumerate(readings) if dates.keys is not None]
    if not dated:
        return _without_dates(levels, readings)
    leading = min(dated, key=lambda k: _precedence(levels[k]))
    dates, labels = readings[leading], levels[leading]
    keys, names = _keys_and_names(leading, levels, readings)
    way = sort_order(keys)

    panel: Remarks = ()
    repeats = pd.Index(keys).duplicated()
    if repeats.any():
        sure = labels.dtype.kind not in "iuf" and not dates.doubt
        repeat = labels[repeats.argmax()]
        is_named = any(_names_series(level) for level in names)
        if not is_named and are_few(repeats):
            done = "taken as given" if way >= 0 else "sorted as dates"
            few = _FEW_REPEATS.of(date=_label_at(levels, repeats.argmax()), done=done)
            if sure and not way:
                raise refusal(ValueError, replace(few, found=_UNSORTED, advice=_SORT))
            panel = (few,)
        elif sure and (is_named or not way):
            raise refusal(ValueError, _STACKED.of(argument=argument, date=str(repeat)))
        else:
            cause = f"The dates repeat (the first repeat is {repeat})"
            panel = (_PANEL.of(cause=cause),)
        if not way:
            return RowOrder(panel=panel)
    positions = None
    if way <= 0:
        positions = np.arange(keys.size)[::-1] if way else np.argsort(keys)
    return RowOrder(positions, _doubts(dates.doubt, positions), panel)


def are_few(repeats: np.ndarray) -> bool:
    """Tell whether so few labels repeat that they cannot be those of a panel."""
    return bool(repeats.mean() < _PANEL_SHARE)


def _label_at(levels: list[pd.Index], row: np.integer) -> str:
    return ", ".join(str(level[row]) for level in levels)


def _named_for_time(level: pd.Index) -> pd.Index:
    """Let numbers such as 45001, 45002 count as time; months or hours stay as parts."""
    unknown = level.dtype.kind in "iuf" and read_part(level).keys is None
    return level.rename("time") if unknown else level


def _precedence(level: pd.Index) -> int:
    """Prefer dates, then years: in (2001, date), 2001 is more likely a firm."""
    if level.dtype.kind not in "iuf":
        return 0
    return 1 if are_years(level.to_numpy()) else 2


def varying_levels(index: pd.Index) -> list[pd.Index]:
    """Return the levels that tell rows apart."""
    levels = [
        pd.Index(np.asarray(level), name=level.name)
        if isinstance(level, pd.CategoricalIndex)
        else level
        for level in levels_of(index)
    ]
    if len(levels) == 1:
        return levels
    levels = _with_days_assembled(levels)
    return [level for level in levels if level.nunique(dropna=False) > 1] or levels


def _with_days_assembled(levels: list[pd.Index]) -> list[pd.Index]:
    """Replace three levels such as (2020, 1, 31) by their dates."""
    for k in range(len(levels) - 2):
        year, month, day = parts = levels[k : k + 3]
        whole = all(part.dtype.kind in "iu" for part in parts)
        if whole and month.max() <= 12 < day.max() <= 31 and year.min() > 1000:
            fields = {"year": year, "month": month, "day": day}
            dates = pd.Index(pd.to_datetime(pd.DataFrame(fields), errors="coerce"))
            fiscal = _in_cycles(year.to_numpy(), dates.to_numpy().view(np.int64))
            if not dates.hasnans and fiscal is None:
                return [*levels[:k], dates, *levels[k + 3 :]]
    return levels


def _keys_and_names(
    leading: int, levels: list[pd.Index], readings: list[Dates]
) -> tuple[np.ndarray, list[pd.Index]]:
    """Refine dates by levels such as "13:00" or "Q3"; return those such as "IBM"."""
    dates, names = readings[leading], []
    assert dates.keys is not None
    coarse = dates.keys
    if len(levels) > 1 and pd.Index(coarse).has_duplicates:
        for k, level in enumerate(levels):
            if k == leading:
                continue
            part = read_part(level)
            if part.keys is None and level.dtype.kind not in "iuf":
                part = replace(readings[k], timed=False)
            if part.keys is None:
                names.append(level)
            else:
                dates = _refined(dates, part)
    assert dates.keys is not None
    keys = _without_clock_changes(dates.keys) if dates.timed else dates.keys
    cycles = _in_cycles(coarse, keys)
    return keys if cycles is None else cycles, names


def _in_cycles(coarse: np.ndarray, keys: np.ndarray) -> np.ndarray | None:
    """Return other keys if periods are in order but start midway, like fiscal years.

    Within a year the quarters then run 3, 4, 1, 2. Going round them, from row to row
    and back to the first, `keys` turn back only once.
    """
    if not sort_order(coarse) or sort_order(keys) or not pd.Index(keys).is_unique:
        return None
    starts = np.flatnonzero(np.r_[True, coarse[1:] != coarse[:-1]])
    ends = np.r_[starts[1:], keys.size] - 1
    following = np.roll(keys, -1)
    following[ends] = keys[starts]
    for way, back in ((1, following < keys), (-1, following > keys)):
        once = np.add.reduceat(back, starts).max() <= 1
        if once and starts.size > 1 and np.mean(~np.delete(back, ends)) > _MOSTLY:
            return _refined(Dates(coarse), Dates(way * np.arange(keys.size))).keys
    return None


def _refined(dates: Dates, part: Dates) -> Dates:
    assert dates.keys is not None
    assert part.keys is not None
    if dates.timed and part.timed:
        return Dates(dates.keys + part.keys, timed=True)
    major, minor = (
        np.unique(d, return_inverse=True)[1] for d in (dates.keys, part.keys)
    )
    return Dates(major * (minor.max() + 1) + minor)


def _without_clock_changes(keys: np.ndarray) -> np.ndarray:
    """Add an hour where a clock was set back, as in 02:30, 02:00, 02:30, 03:00."""
    way = 1 if keys[-1] >= keys[0] else -1
    forward = keys[::way]
    steps = np.diff(forward)
    if (steps > 0).all() or steps.min() <= -_HOUR or np.median(steps) > _HOUR:
        return keys
    # Only hourly data show the change as a repeat instead of a step back.
    changes = np.flatnonzero(steps < 0 if steps.min() < 0 else steps == 0)
    after = pd.DatetimeIndex(forward[changes + 1].view("M8[us]"))
    possible = after.month.isin(_AUTUMN) & after.hour.isin(_NIGHT)
    whole_span = forward[-1] - forward[0] <= -steps.min()
    if (
        not possible.all()
        or whole_span
        or (np.diff(forward[changes]) < 150 * DAY).any()
    ):
        return keys
    shifts = np.zeros_like(forward)
    shifts[changes + 1] = _HOUR
    return (forward + shifts.cumsum())[::way]


def _without_dates(levels: list[pd.Index], readings: list[Dates]) -> RowOrder:
    if stray := next((dates.stray for dates in readings if dates.stray), ""):
        return RowOrder(doubts=(_STRAY.of(label=stray),))
    doubt = next((dates.doubt for dates in readings if dates.doubt), "")
    parts = [read_part(level).keys for level in levels if level.dtype.kind not in "iuf"]
    # Such as "13:02", "13:01", "13:00", or ("IBM", 0), ("IBM", 1), ("SAP", 0).
    for keys in (keys for keys in parts if keys is not None):
        if np.mean(np.diff(keys) < 0) > _MOSTLY:
            doubt = "its labels run backwards, but give no date"
    crossed = len(levels) > 1 and all(level.has_duplicates for level in levels)
    panel: Remarks = ()
    if crossed and not any(keys is not None for keys in parts):
        panel = (_PANEL.of(cause="Every level of the index repeats"),)
    return RowOrder(None, _doubts(doubt, None), panel)


def _names_series(level: pd.Index) -> bool:
    return level.inferred_type == "string" and level.has_duplicates


def _doubts(cause: str, positions: np.ndarray | None) -> Remarks:
    """Return the doubt, if there is one, and what was done in spite of it."""
    done = "taken as given" if positions is None else "sorted as dates"
    return (_DOUBT.of(cause=cause, done=done),) if cause else ()
