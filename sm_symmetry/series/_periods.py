"""Join a level that repeats, such as the year, with those that divide it."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry.series import _levels as levels
from sm_symmetry.series._clock import (
    DAY,
    HOUR,
    clock_of_days,
    clock_of_weeks,
    years_later,
)
from sm_symmetry.series._levels import Kind, Level, read_level, sort_order
from sm_symmetry.series._text_dates import TIMES, UNREAD, parse

# From the longest to the shortest.
_NAMES = ["quarter", "qtr", "month", "week", "day", "period", "time", "hour", "minute"]
_RANKS = {name: rank for rank, name in enumerate([*_NAMES, "second"])}
# Numbers without such a name are periods only if they fill one of these ranges, as
# otherwise they may be firms. A thirteenth month is refused later, as an annual row.
_IN_A_YEAR = ((1, 4), (1, 12), (1, 13), (1, 31), (1, 52), (1, 53), (1, 365), (1, 366))
_IN_A_DAY = ((0, 23), (1, 24))
# With years, these are quarters and months under any name.
_MONTHS_OR_QUARTERS = ((1, 4), (1, 12))
# The units that can divide each unit, with the highest number that they take.
_DIVIDED_BY = {
    "year": {"quarter": 4, "month": 12, "week": 53, "day": 366},
    "quarter": {"month": 12},
    "month": {"day": 31},
    "day": {"hour": 24},
    "hour": {"minute": 59},
    "minute": {"second": 59},
}
_LENGTHS = {"hour": HOUR, "minute": HOUR // 60, "second": HOUR // 3600, "time": 1}


def read_period(labels: pd.Index, of: Level, declared: bool = False) -> Level | None:
    """Read labels as the months, hours or other parts `of` a level, if they are."""
    if labels.dtype.kind not in "iuf":
        if (keys := levels.times_of_day(labels, (*TIMES, "%H.%M.%S"))) is not None:
            return Level(labels, Kind.TIME, keys, timed=True)
        names = np.array([str(label).strip()[:3] for label in labels], dtype=object)
        unread = (months := parse(names, "%b")) == UNREAD
        if unread.mean() < 0.5 and len(set(names[unread])) < 2:  # such as "Annual"
            stray = int(unread.argmax()) if unread.any() else None
            numbers = months.view("M8[us]").astype("M8[M]").view(np.int64) % 12 + 1
            return Level(labels, Kind.TIME, numbers, stray=stray)
    level = read_level(labels)
    if level.kind is Kind.DATES or (level.kind >= Kind.UNREAD and level.stray is None):
        return None
    if declared or (
        has_period_name(level) and (level.keys == np.rint(level.keys)).all()
    ):
        return level
    # groupby([dates.year, dates.month]) gives both levels the name of the dates.
    is_unnamed = labels.name in (None, of.labels.name) or labels.dtype.kind == "O"
    ranges: tuple[tuple[int, int], ...]
    ranges = _IN_A_DAY if of.kind is Kind.DATES else _IN_A_YEAR + _IN_A_DAY
    if not is_unnamed:
        ranges = _MONTHS_OR_QUARTERS if of.are_years else ()
    fills = (level.keys.min(), level.keys.max()) in ranges
    return level if fills and not (level.keys % 1).any() else None


def has_period_name(level: Level) -> bool:
    return str(level.labels.name).lower() in _RANKS


def needed_periods(keys: list[np.ndarray], periods: list[Level]) -> list[Level]:
    """Leave out numbers such as a rating of 1 to 4, if the `keys` can do without."""
    kept = list(periods)
    for period in sorted(periods, key=lambda own: own.keys.max()):
        rest = [own for own in kept if own is not period]
        labels = pd.MultiIndex.from_arrays([*keys, *(own.keys for own in rest)])
        if not has_period_name(period) and labels.is_unique:
            kept = rest
    return kept


def joined_clock(level: Level, periods: list[Level], rows: Any) -> np.ndarray | None:
    """Return the dates that a level and its periods spell, for `rows` in time order."""
    own = None if level.clock is None else level.clock[rows]
    if not periods or (own is None and not level.are_years):
        return own
    parts = _by_unit("year" if own is None else "day", periods, rows)
    if parts is None:
        return own
    clock = (
        own if own is not None else _days_in_years(level.keys[rows].astype(int), parts)
    )
    for unit in parts.keys() & _LENGTHS:
        clock = clock + parts[unit] * _LENGTHS[unit]
    # The dates of night sessions, which begin the evening before, do not rise.
    return clock if np.diff(clock).min() >= -HOUR else own


def _by_unit(unit: str, periods: list[Level], rows: Any) -> dict[str, Any] | None:
    """Name the unit of each period, by its own name or else by its highest number."""
    parts = {}
    for period in sorted(periods, key=_rank):
        name = str(period.labels.name).lower().replace("qtr", "quarter")
        fitting = [
            own
            for own, highest in _DIVIDED_BY.get(unit, {}).items()
            if period.keys.max() <= highest
            # Three terms of a school year, or 26 fortnights, are none of these.
            and (own == name or unit != "year" or period.keys.max() >= 0.98 * highest)
        ]
        if period.timed and unit == "day":
            fitting = ["time"]
        if not fitting or (period.keys % 1).any():
            return None
        unit = name if name in fitting else fitting[0]
        parts[unit] = period.keys[rows].astype(np.int64)
    return parts


def _days_in_years(years: np.ndarray, parts: dict[str, Any]) -> np.ndarray:
    if "week" in parts:
        return clock_of_weeks(years, parts["week"])
    months = parts.get(
        "month", 3 * parts["quarter"] - 2 if "quarter" in parts else None
    )
    if months is None:
        return clock_of_days(years) + (parts["day"] - 1) * DAY
    clock = clock_of_days(years, months, parts.get("day", 1))
    if sort_order(clock) > 0:
        return clock
    # A fiscal year that starts in July is named after the year in which it ends.
    starts = months[1:][np.diff(years) > 0]
    return years_later(clock, -1 * (months >= starts.min(initial=months[0] + 12)))


def _rank(period: Level) -> int:
    return _RANKS.get(str(period.labels.name).lower(), 0)


def joined(level: Level, periods: list[Level]) -> tuple[Level, np.ndarray]:
    """Return the finer level, and keys that repeat where all the labels do."""
    if level.timed and len(periods) == 1 and periods[0].timed:
        times = levels.without_clock_changes(level.keys + periods[0].keys)
        if level.way and sort_order(times):
            return replace(level, keys=times, way=sort_order(times)), times
    major = np.unique(level.keys, return_inverse=True)[1]
    parts = pd.MultiIndex.from_arrays([own.keys for own in sorted(periods, key=_rank)])
    minor = parts.factorize(sort=True)[0]
    keys = distinct = major * minor.size + minor
    if not (level.way or level.sortable):
        return replace(level, keys=keys, timed=False), distinct
    rows = np.argsort(major, kind="stable")
    # Two halves that run against their years may be those of a fiscal year.
    ways = (1, -1) if minor.max() > 1 else (level.way or 1,)
    way = next((w for w in ways if _run_in_cycles(major[rows], w * minor[rows])), 0)
    if way:
        keys = major * 2 * minor.size + way * np.arange(minor.size)
    # Shuffled months cannot be sorted, since their year may start with any of them.
    sortable = bool(way) or level.kind is Kind.DATES
    return Level(level.labels, level.kind, keys, sort_order(keys), sortable), distinct


def _run_in_cycles(years: np.ndarray, periods: np.ndarray) -> bool:
    """Tell whether each year's periods rise from some start, as 3, 4, 1, 2 do.

    Going round them, from row to row and back to the first, they then fall only once.
    """
    starts = np.flatnonzero(np.diff(years, prepend=-1))
    ends = np.append(starts[1:], years.size) - 1
    following = np.roll(periods, -1)
    following[ends] = periods[starts]
    falls = following < periods
    # Fiscal quarters rise two times in three, and shuffled ones one time in two.
    mostly = np.mean(~np.delete(falls, ends)) > 0.6
    return bool(mostly and np.add.reduceat(falls, starts).max() <= 1)
