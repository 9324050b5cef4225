"""What labels say about time, and how to choose when they can be read in two ways."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

DAY = 86_400 * 10**6
CENTURY = 36_525 * DAY
UNREAD = np.iinfo(np.int64).min
# A monthly series read with day and month swapped is 350 times less even than it is.
CLEARLY_LESS_EVEN = 10
# Two-digit years that all come after 2040 are of the last century.
_LATEST_START = 70 * 365 * DAY


@dataclass(frozen=True)
class Dates:
    """What a level says about time."""

    keys: np.ndarray | None = None  # numbers that rise with time, if there is an order
    doubt: str = ""  # completes "The time order of the labels is in doubt:"
    stray: str = ""  # one of a few labels, such as "Total", that are no dates
    timed: bool = False  # the keys are microseconds, not merely ordered


def sort_order(keys: np.ndarray) -> int:
    """Return 1 if the keys never fall, -1 if they never rise, and otherwise 0."""
    if np.all(keys[1:] >= keys[:-1]):
        return 1
    return -1 if np.all(keys[1:] <= keys[:-1]) else 0


def microseconds(dates: pd.DatetimeIndex | pd.TimedeltaIndex) -> np.ndarray:
    """Return dates or durations as integers; NaT becomes `UNREAD`."""
    return dates.as_unit("us").asi8


def parse(texts: np.ndarray, layout: str) -> np.ndarray:
    """Return the microseconds that texts spell in a strptime format."""
    if "%y" not in layout.lower():  # a leap year, so that every day exists
        texts, layout = "2000 " + texts.astype(str).astype(object), "%Y " + layout
    return microseconds(pd.to_datetime(texts, format=layout, utc=True, errors="coerce"))


def with_centuries(keys: np.ndarray) -> np.ndarray:
    """Start the century after the longest run of years that do not occur.

    strptime reads 68 as 2068 and 69 as 1969, which cuts most long series in two.
    """
    dates = np.unique(keys)
    gaps = np.diff(dates, append=dates[0] + CENTURY)
    if gaps.max() > 2 * 366 * DAY:
        keys = np.where(keys <= dates[gaps.argmax()], keys + CENTURY, keys)
        return keys - CENTURY if keys.min() > _LATEST_START else keys
    turns = np.rint(np.diff(keys, prepend=keys[0]) / CENTURY).astype(np.int64)
    return keys - CENTURY * turns.cumsum()  # every year occurs: follow the rows


def choose(readings: dict[str, np.ndarray], label: str) -> Dates:
    """Decide between readings that all fit, named by their order of fields."""
    first, *others = readings.values()
    if all(np.array_equal(first, keys) for keys in others):
        return Dates(first, timed=True)
    uneven = {order: unevenness(keys) for order, keys in readings.items()}
    # The most even reading of those that give each ordering.
    orderings = {
        np.argsort(readings[order], kind="stable").tobytes(): order
        for order in sorted(readings, key=uneven.__getitem__, reverse=True)
    }
    if len(orderings) == 1:
        return Dates(readings[next(iter(orderings.values()))], timed=True)
    # Rows in order are no accident: 12/01, 13/01 has the day first. But 20/01/02 sorts
    # as a year first whatever it means.
    in_order = {order: sort_order(keys) for order, keys in readings.items()}
    proven = {
        in_order[order]: order
        for order in readings
        if in_order[order] and order not in ("ymd", "md")
    }
    if len(proven) == 1:
        return Dates(readings[proven.popitem()[1]], timed=True)
    # 01/02/20, 01/03/20, 01/04/20 and on to 01/01/21 are months, not days of January.
    best, second, *_ = sorted(orderings.values(), key=uneven.__getitem__)
    if uneven[second] > CLEARLY_LESS_EVEN * uneven[best] and "md" not in readings:
        return Dates(readings[best], timed=True)
    likely = [keys for order, keys in readings.items() if in_order[order]]
    doubt = f"it is unclear which part of {label!r} is the day, the month or the year"
    return Dates(likely[0], doubt, timed=True) if likely else Dates(doubt=doubt)


def unevenness(keys: np.ndarray) -> float:
    """Return the longest gap between keys over the usual one."""
    gaps = np.diff(np.unique(keys))
    return float(gaps.max() / np.median(gaps)) if gaps.size else 1.0
