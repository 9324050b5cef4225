"""Join a level that repeats, such as the year, with those that divide it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sm_symmetry.series import _levels as levels
from sm_symmetry.series._levels import Kind, Level, read_level, sort_order
from sm_symmetry.series._text_dates import TIMES, UNREAD, parse

# From the longest to the shortest.
_NAMES = ["quarter", "qtr", "month", "week", "day", "period", "time", "hour", "minute"]
_RANKS = {name: rank for rank, name in enumerate([*_NAMES, "second"])}
# Numbers without such a name are periods only if they fill one of these ranges, as
# otherwise they may be firms. A thirteenth month is refused later, by its own name.
_IN_A_YEAR = ((1, 4), (1, 12), (1, 13), (1, 31), (1, 52), (1, 53), (1, 365), (1, 366))
_IN_A_DAY = ((0, 23), (1, 24))


def read_period(labels: pd.Index, of: Level, declared: bool = False) -> Level | None:
    """Read labels as the months, hours or other parts `of` a level, if they are."""
    if labels.dtype.kind not in "iuf":
        if (keys := levels.times_of_day(labels, (*TIMES, "%H.%M.%S"))) is not None:
            return Level(labels, Kind.TIME, keys, timed=True)
        names = np.array([str(label).strip()[:3] for label in labels], dtype=object)
        unread = (months := parse(names, "%b")) == UNREAD
        if unread.mean() < 0.5 and len(set(names[unread])) < 2:  # such as "Annual"
            stray = int(unread.argmax()) if unread.any() else None
            return Level(labels, Kind.TIME, months, stray=stray)
    level = read_level(labels)
    if level.kind is Kind.DATES or (level.kind >= Kind.UNREAD and level.stray is None):
        return None
    is_named = str(labels.name).lower() in _RANKS
    if declared or (is_named and (level.keys == np.rint(level.keys)).all()):
        return level
    # groupby([dates.year, dates.month]) gives both levels the name of the dates.
    is_unnamed = labels.name in (None, of.labels.name) or labels.dtype.kind == "O"
    ranges = _IN_A_DAY if of.kind is Kind.DATES else _IN_A_YEAR + _IN_A_DAY
    fills = (level.keys.min(), level.keys.max()) in ranges
    return level if is_unnamed and fills else None


def joined(level: Level, periods: list[Level]) -> tuple[Level, np.ndarray]:
    """Return the finer level, and keys that repeat where all the labels do."""
    if level.timed and len(periods) == 1 and periods[0].timed:
        times = levels.without_clock_changes(level.keys + periods[0].keys)
        if level.way and sort_order(times):
            return replace(level, keys=times, way=sort_order(times)), times
    major = np.unique(level.keys, return_inverse=True)[1]
    periods.sort(key=lambda own: _RANKS.get(str(own.labels.name).lower(), 0))
    parts = pd.MultiIndex.from_arrays([period.keys for period in periods])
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
