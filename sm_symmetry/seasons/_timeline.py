"""Place the rows of a series in time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sm_symmetry.series._labels import varying_levels
from sm_symmetry.series._levels import Kind, read_level

DAY, WEEK, YEAR = 1.0, 7.0, 365.25  # in days
_DAY_UNIT = np.timedelta64(1, "D")
# The shortest usual gap is found in stretches of this many. It has changed if it nearly
# doubles, as from twice a month to monthly.
_STRETCH, _CHANGED = 20, 1.8
# Holidays, or a third of the values missing, still leave most gaps one step long.
_REGULAR_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Timeline:
    """When each row was observed."""

    ticks: np.ndarray  # the number of steps since the first row, counting those missed
    dates: pd.DatetimeIndex | None = None  # by the local clock
    step: float = np.nan  # in days
    open_share: float = 1.0  # of the steps in a week; business days have 5 / 7
    open_days: int = 7
    spacings: tuple[float, ...] = ()  # the first and the last, if the spacing changes
    is_regular: bool = False  # a number of ticks is then a length of time

    def lag_of(self, days: float) -> int:
        """Return the number of ticks in a cycle of this length."""
        share = self.open_share * (7 / self.open_days if days == DAY else 1)
        return round(days / self.step * share)


def timeline_of(index: pd.Index | None, rows: np.ndarray) -> Timeline:
    """Place rows that are in time order by their dates, or else by their numbers."""
    dates, by_rows = dates_of(index), rows - rows[0]
    if dates is None and index is not None and index.dtype.kind in "iu":
        # Row numbers or years keep the gaps that dropna() has closed.
        steps = np.diff(index.to_numpy(np.int64))
        if steps.min() > 0 and np.mean(steps == 1) > _REGULAR_SHARE:
            return Timeline(np.append(0, steps.cumsum()))
    if dates is None or dates[0] == dates[-1]:
        return Timeline(by_rows)
    gaps = np.diff(dates.to_numpy()) / _DAY_UNIT
    usual = np.median(gaps[gaps > 0])
    if spacings := _spacings(gaps[gaps > 0]):
        return Timeline(by_rows, dates, max(spacings), spacings=spacings)
    # Months differ in length, so the step is a mean.
    single = gaps[
        np.rint(gaps / np.quantile(gaps[gaps > 0], 0.25, method="lower")) == 1
    ]
    if single.size < _REGULAR_SHARE * gaps.size:
        return Timeline(by_rows, dates, usual)
    step = float(np.median(single) if single.max() < 6 else single.mean())
    steps = np.rint(gaps / step).astype(np.int64)
    if step > WEEK / 2 or np.ptp(dates.to_numpy()) < 3 * WEEK * _DAY_UNIT:
        ticks = np.append(0, np.maximum(steps, 1).cumsum())
        return Timeline(ticks, dates, step, is_regular=True)
    # Weekends, or the nights of a market, are no missing steps.
    weeks, places = np.divmod(np.append(0, steps.cumsum()), round(WEEK / step))
    seen, ranks = np.unique(places, return_inverse=True)
    ticks = np.append(0, np.maximum(np.diff(weeks * seen.size + ranks), 1).cumsum())
    share, days = seen.size / round(WEEK / step), dates.day_of_week.nunique()
    return Timeline(ticks, dates, step, share, days, is_regular=True)


def dates_of(index: pd.Index | None) -> pd.DatetimeIndex | None:
    """Return labels that are in time order as dates, if that is what they are."""
    if index is None or isinstance(index, pd.RangeIndex):
        return None
    for labels in varying_levels(index):
        if isinstance(labels, pd.DatetimeIndex):
            return labels.tz_localize(None)
        level = None if labels.hasnans else read_level(labels)
        if level and level.kind is Kind.DATES and level.timed and level.way > 0:
            return pd.DatetimeIndex(level.keys.astype(np.int64).view("M8[us]"))
    return None


def _spacings(gaps: np.ndarray) -> tuple[float, ...]:
    """Return the two most unlike spacings in their order, if they differ much."""
    count = gaps.size // _STRETCH
    if count < 2:
        return ()
    shortest = np.sort(gaps[: count * _STRETCH].reshape(count, -1))[:, 2]
    if shortest.max() < _CHANGED * shortest.min():
        return ()
    return tuple(shortest[sorted([shortest.argmin(), shortest.argmax()])].tolist())
