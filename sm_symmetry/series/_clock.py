"""Dates by the local clock, as microseconds since 1970, from whatever spells them."""

import numpy as np
import pandas as pd

HOUR = 3600 * 10**6
DAY = 24 * HOUR


def as_dates(clock: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(clock.astype(np.int64).view("M8[us]"))


def with_own_zone(labels: pd.Index) -> pd.DatetimeIndex:
    """Convert dates to pandas' own type, without losing the zone of Arrow's."""
    dates = pd.DatetimeIndex(labels)
    zone = getattr(getattr(labels.dtype, "pyarrow_dtype", None), "tz", None)
    return pd.to_datetime(dates, utc=True).tz_convert(zone) if zone else dates


def clock_of_objects(labels: pd.Index) -> np.ndarray | None:
    """Read datetimes whose offsets differ, or those of a climate model's calendar."""
    if not hasattr(labels[0], "timetuple"):
        return None
    fields = np.array([label.timetuple()[:6] for label in labels])
    return clock_of_days(*fields.T[:3]) + fields[:, 3:] @ [3600, 60, 1] * 10**6


def clock_of_days(
    years: np.ndarray, months: np.ndarray | int = 1, days: np.ndarray | int = 1
) -> np.ndarray:
    """Return the start of each day; a 30 February counts as the month's last."""
    month = np.asarray(12 * (years - 1970) + months - 1, np.int64).view("M8[M]")
    start, end = (own.astype("M8[us]").view(np.int64) for own in (month, month + 1))
    return np.minimum(start + (np.asarray(days, np.int64) - 1) * DAY, end - DAY)


def clock_of_weeks(years: np.ndarray, weeks: np.ndarray) -> np.ndarray:
    """Return the Monday of each ISO week. The first is that of 4 January."""
    fourth = clock_of_days(years, 1, 4) // DAY
    monday = fourth - (fourth + 3) % 7  # 1970 began on a Thursday
    return (monday + 7 * (np.asarray(weeks, np.int64) - 1)) * DAY


def years_later(clock: np.ndarray, years: np.ndarray) -> np.ndarray:
    dates = as_dates(clock)
    year, month, day = (own.to_numpy() for own in (dates.year, dates.month, dates.day))
    return clock_of_days(year + years, month, day) + clock % DAY
