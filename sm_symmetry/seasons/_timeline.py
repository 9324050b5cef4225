"""Place the rows of a series in time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sm_symmetry.series import CleanSeries

DAY, WEEK, YEAR = 1.0, 7.0, 365.25  # in days
_MINUTES_IN_WEEK = 7 * 24 * 60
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
    # Ways to count the rows of a cycle whose length is given, the likeliest first.
    counts: tuple[np.ndarray, ...] = ()

    def lag_of(self, days: float) -> int:
        """Return the number of ticks in a cycle of this length."""
        share = self.open_share * (7 / self.open_days if days == DAY else 1)
        return round(days / self.step * share)


def timeline_of(series: CleanSeries, rows: np.ndarray | None = None) -> Timeline:
    """Place a series by its dates, or else by the numbers of its `rows`."""
    if rows is None:
        rows = np.arange(series.nobs) if series.places is None else series.places
    dates, index, by_rows = series.dates, series.index, rows - rows[0]
    if dates is None and index is not None and index.dtype.kind in "iu":
        # Row numbers or years keep the gaps that dropna() has closed.
        steps = np.diff(index.to_numpy(np.int64))
        if (steps > 0).all() and np.mean(steps == 1) > _REGULAR_SHARE:
            return Timeline(np.append(0, steps.cumsum()))
    if dates is None or dates[0] == dates[-1]:
        return Timeline(by_rows)
    gaps = np.diff(dates.to_numpy()) / _DAY_UNIT
    usual = np.median(gaps[gaps > 0])
    # A market's first bar may be half as long as the others, so that no step fits all.
    minutes = dates.to_numpy().astype("M8[m]").astype(np.int64)
    counts: tuple[np.ndarray, ...] = (by_rows,)
    if usual < DAY:
        counts += (_while_open(minutes, _MINUTES_IN_WEEK)[0],)
    if spacings := _spacings(gaps[gaps > 0]):
        return Timeline(by_rows, dates, max(spacings), spacings=spacings, counts=counts)
    # Months differ in length, so the step is a mean.
    single = gaps[
        np.rint(gaps / np.quantile(gaps[gaps > 0], 0.25, method="lower")) == 1
    ]
    if single.size < _REGULAR_SHARE * gaps.size:
        return Timeline(by_rows, dates, usual, counts=counts)
    step = float(np.median(single) if single.max() < 6 else single.mean())
    steps = np.append(0, np.rint(gaps / step).astype(np.int64).cumsum())
    by_clock, share, days, others = steps, 1.0, 7, [*counts]
    if step <= WEEK / 2 and np.ptp(dates.to_numpy()) >= 3 * WEEK * _DAY_UNIT:
        by_clock, share = _while_open(steps, round(WEEK / step))
        days = dates.day_of_week.nunique()
    if step <= DAY and not np.any((dates.month == 2) & (dates.day == 29)):
        # A climate model's years all have 365 days.
        leap_days = np.asarray((dates.year - (dates.month <= 2)) // 4)
        others.append(by_clock - (leap_days - leap_days[0]) * round(DAY / step))
    # An hour that occurs twice has one place on the clock, but two ticks.
    ticks = np.append(0, np.maximum(np.diff(by_clock), 1).cumsum())
    counts = by_clock, *(own for own in others if not np.array_equal(own, by_clock))
    return Timeline(ticks, dates, step, share, days, is_regular=True, counts=counts)


def _while_open(steps: np.ndarray, in_a_week: int) -> tuple[np.ndarray, float]:
    """Count only the steps of the week that ever occur, and return their share too.

    Weekends, or the nights of a market, are then no missing steps.
    """
    weeks, places = np.divmod(steps, in_a_week)
    seen, ranks = np.unique(places, return_inverse=True)
    count = weeks * seen.size + ranks
    return count - count[0], seen.size / in_a_week


def _spacings(gaps: np.ndarray) -> tuple[float, ...]:
    """Return the two most unlike spacings in their order, if they differ much."""
    count = gaps.size // _STRETCH
    if count < 2:
        return ()
    shortest = np.sort(gaps[: count * _STRETCH].reshape(count, -1))[:, 2]
    if shortest.max() < _CHANGED * shortest.min():
        return ()
    return tuple(shortest[sorted([shortest.argmin(), shortest.argmax()])].tolist())
