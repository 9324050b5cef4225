"""Put labelled rows in time order, or refuse them. The manual gives the rules."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark, Remarks, refusal
from sm_symmetry.series._clock import DAY, as_dates
from sm_symmetry.series._labels import varying_levels
from sm_symmetry.series._levels import Kind, Level, is_shuffled, read_level
from sm_symmetry.series._periods import (
    has_period_name,
    joined,
    joined_clock,
    read_period,
)
from sm_symmetry.series._text_dates import glance, readings_of

SORTED = Remark(
    "sorted", "The rows were not in time order and were sorted by date.", short=""
)
_FEW_REPEATS = Remark(
    "repeated dates", "Some rows share a date (the first is {label}).", short=""
)
_AS_PERIODS = Remark(
    "read as periods",
    "The numbers in {name!r} were read as the months or quarters of each year.",
    "If they name separate series, test each by itself.",
    short="",
)
_DROP_LABELS = (
    "put the rows oldest first and say so with .reset_index(drop=True).rename_axis("
    "'time'), or pass the values alone."
)
_CONVERT = f"Convert them with pandas.to_datetime(..., format=...), or {_DROP_LABELS}"
_UNREAD = Remark(
    "unread labels",
    "The labels of {what}, such as {label!r}, cannot be read as dates, so the order "
    "of the rows is unknown.",
    _CONVERT,
)
_SHUFFLED = Remark(
    "shuffled labels",
    "The rows of {what} are not in the order of their labels, such as {label!r}, which "
    "cannot be sorted for sure: they do not show the century, whether the day or the "
    "month comes first, or when the year starts.",
    f"Sort the rows by time. Or, if the labels are dates: {_CONVERT}",
)
_DIRECTION = Remark(
    "unknown direction",
    "The labels of {what} do not rise ({label} to {last}), so time may run either way.",
    "If a larger label is always later, say so with .rename_axis('time'). If they are "
    f"codes for dates: {_CONVERT}",
)
STRAY = Remark(
    "row without a date",
    "The label {label!r} of {what} is no date like the others, so its row may be a "
    "total, an annual figure or a heading.",
    f"Drop such rows. If they are data, give all labels one form, or {_DROP_LABELS}",
)
_SPELLINGS = Remark(
    "several spellings",
    "The dates of {what} are written in more than one way, as {label!r} and {other!r}.",
    "Convert each spelling by itself with pandas.to_datetime(..., format=...), or "
    f"{_DROP_LABELS}",
)
_MISSING = Remark(
    "missing date",
    "There is a missing date at position {position} of {what}.",
    "Drop that row or give it its date.",
)
PANEL = Remark(
    "stacked panel",
    "The dates of {what} repeat (the first is {label}), as in a stacked panel, whose "
    "series can look skewed once pooled.",
    "Name the entity, as in symmetry_table(data, by='ticker'), or pivot to a column "
    "for each. If the rows are one series, give each its full date, as "
    f".set_index(['year', 'month']) does, or {_DROP_LABELS}",
)
_UNSORTED_REPEATS = Remark(
    "unsorted repeats",
    "The rows of {what} are out of time order, and a few dates repeat (as {label}).",
    "Drop or average the duplicates, or sort the rows by date.",
)


@dataclass(frozen=True)
class RowOrder:
    """What the labels say: how to put the rows in time order, and their dates."""

    positions: np.ndarray | None = None  # oldest first; None if they are as given
    notes: Remarks = ()
    ambiguity: Remark | None = None  # why time may as well run the other way
    dates: pd.DatetimeIndex | None = None  # by the local clock, oldest first

    @property
    def rows(self) -> Any:
        return slice(None) if self.positions is None else self.positions

    @property
    def is_moved(self) -> bool:
        return SORTED in self.notes

    def check_direction(self) -> None:
        """Refuse on behalf of a call whose answer turns with the direction of time."""
        if self.ambiguity:
            raise refusal(ValueError, self.ambiguity)


def time_order(
    index: pd.Index | None,
    what: str,
    declared: bool = False,
    blank: np.ndarray | None = None,
) -> RowOrder:
    """Read labels, which the user may have `declared` to be time.

    Every entry point orders its rows here. A row that is `blank` and has no label
    either, as at the end of a sheet, is left out.
    """
    counts_rows = isinstance(index, pd.RangeIndex) and index.step > 0
    if index is None or len(index) < 2 or counts_rows:
        return RowOrder()
    levels = varying_levels(index)
    missing = np.array([level.isna() for level in levels])
    if not missing.any():
        return _order_of(index, what, declared)
    skipped = missing.all(axis=0) & (False if blank is None else blank)
    undated = missing.any(axis=0) & ~skipped
    if undated.any():
        known = (own.dropna() for own in levels)
        if all(not k.size or read_level(k).kind is Kind.WORDS for k in known):
            return RowOrder()
        raise refusal(ValueError, _MISSING.of(what=what, position=undated.argmax()))
    kept = np.flatnonzero(~skipped)
    order = time_order(index[kept], what, declared)
    return replace(order, positions=kept[order.rows])


def dates_of(index: pd.Index | None) -> pd.DatetimeIndex | None:
    """Return the dates of labels that are in time order and came without a reading."""
    try:
        order = time_order(index, "")
    except ValueError:
        return None
    return None if order.is_moved else order.dates


def is_panel(keys: np.ndarray) -> bool:
    """Tell a panel, which repeats date after date, from trades that share a time."""
    is_shared = np.unique(keys, return_counts=True)[1] > 1
    in_a_row = np.sum(is_shared[1:] & is_shared[:-1])
    # Two entities have two rows a date, or else share a tenth of their dates or more.
    return bool(2 * is_shared.size <= keys.size or 10 * in_a_row >= is_shared.size)


def _order_of(index: pd.Index, what: str, declared: bool) -> RowOrder:
    labels = varying_levels(index)
    levels = [read_level(own, declared) for own in labels]
    # Dates go first: in (2001, date), 2001 is more likely a firm.
    level = min(levels, key=lambda k: (k.kind > Kind.DATES, not k.are_years, k.kind))
    if level.are_years and index.nlevels > 1:  # which are then no row numbers
        level = replace(level, kind=Kind.TIME, sortable=True)

    def about(remark: Remark, row: Any = 0) -> Remark:
        label, last = (", ".join(str(own[k]) for own in labels) for k in (row, -1))
        return remark.of(what=what, label=label, last=last)

    if spellings := _two_spellings(level):
        raise refusal(ValueError, _SPELLINGS.of(what=what, **spellings))
    if level.stray is not None:
        raise refusal(ValueError, about(STRAY, level.stray))
    if level.kind is Kind.UNREAD or (declared and level.kind is Kind.WORDS):
        raise refusal(ValueError, about(_UNREAD))
    if level.kind is Kind.WORDS or (level.kind is Kind.ROW_NUMBERS and not labels[1:]):
        return RowOrder()

    keys, periods = level.keys, []
    if labels[1:] and pd.Index(keys).has_duplicates:
        others = (own.labels for own in levels if own.labels is not level.labels)
        periods = [p for own in others if (p := read_period(own, level, declared))]
        if declared and len(periods) < len(labels) - 1:
            raise refusal(ValueError, about(_UNREAD))
    if (row := _annual_row(level, periods)) is not None:
        raise refusal(ValueError, about(STRAY, row))
    major = level
    if periods:
        level, keys = joined(level, periods)

    def dates(rows: Any) -> pd.DatetimeIndex | None:
        clock = joined_clock(major, periods, rows)
        return None if clock is None else as_dates(clock)

    # Four firms that are numbered 1 to 4 would pass for quarters.
    notes: Remarks = tuple(
        _AS_PERIODS.of(name=str(own.labels.name))
        for own in periods
        if major.are_years and own.labels.dtype.kind in "iuf"
        if own.labels.name not in (None, major.labels.name) and not has_period_name(own)
    )
    if (repeats := pd.Index(keys).duplicated()).any():
        if is_panel(keys):
            raise refusal(ValueError, about(PANEL, repeats.argmax()))
        if not level.way and level.kind <= Kind.TIME:
            raise refusal(ValueError, about(_UNSORTED_REPEATS, repeats.argmax()))
        notes += (about(_FEW_REPEATS, repeats.argmax()),) * (level.kind <= Kind.TIME)
    if level.way > 0 or level.kind is Kind.ROW_NUMBERS:
        return RowOrder(notes=notes, dates=dates(slice(None)))
    if level.kind <= Kind.TIME and (level.way or level.sortable):
        rows = np.arange(keys.size)[::-1] if level.way else np.argsort(level.keys)
        return RowOrder(rows, (SORTED, *notes), dates=dates(rows))
    if level.kind is Kind.NUMBERS:
        return RowOrder(ambiguity=about(_DIRECTION))
    if level.kind is Kind.TIME and not periods and not is_shuffled(keys):
        return RowOrder(ambiguity=about(_SHUFFLED))  # such as the days 364, 365, 1, 2
    raise refusal(ValueError, about(_SHUFFLED))


def _two_spellings(level: Level) -> dict[str, str] | None:
    """Return two labels that are dates, but under no common format."""
    if level.stray is None and level.kind is not Kind.UNREAD:
        return None
    rows = (
        glance(np.arange(level.labels.size)) if level.stray is None else [level.stray]
    )
    middle = level.labels.size // 2
    formats: dict[str, set[str]] = {}
    for row in (*rows, 0, middle, -1):
        text = str(level.labels[row]).strip()
        formats[text] = set(readings_of(np.array([text], dtype=object)))
    (label, own), *others = formats.items()
    other = next((text for text, its in others if its and not its & own), None)
    return {"label": label, "other": other} if own and other else None


def _annual_row(level: Level, periods: list[Level]) -> Any:
    """Find a thirteenth month or a fifth quarter, or a stray among the periods."""
    for period in periods:
        if period.stray is not None:
            return period.stray
        if level.are_years and not periods[1:] and np.ptp(period.keys) in (4, 12):
            return period.keys.argmax() if period.keys.min() else period.keys.argmin()
    if not level.timed or periods:
        return None
    # As a date, an annual row cuts short every thirteenth or fifth step.
    rows = np.argsort(level.keys, kind="stable")
    gaps = np.diff(level.keys[rows])
    if (usual := np.median(gaps)) < 28 * DAY:
        return None
    cuts = np.flatnonzero(np.diff(1 * (gaps < 0.6 * usual), prepend=0) > 0)
    is_yearly = cuts.size > 1 and np.isin(np.diff(cuts), (5, 13)).all()
    return rows[cuts[0] + 1] if is_yearly else None
