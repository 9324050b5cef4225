"""The cycles that the dates allow, or that the user names."""

import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from sm_symmetry._arguments import rule
from sm_symmetry._typing import FloatArray
from sm_symmetry.seasons._detection import clear_effects, misfit, ordinary_within
from sm_symmetry.seasons._timeline import DAY, WEEK, YEAR, Timeline

Period: TypeAlias = str | float | Iterable[float] | None
NAMES = {DAY: "daily", WEEK: "weekly", YEAR: "yearly"}
# A pattern must be seen about twice to be seen to repeat.
_FEWEST_CYCLES = 1.9
_MINUTES = 24 * 60


@dataclass(frozen=True, eq=False)
class Cycle:
    """One cycle, cut into equal slots."""

    name: str  # such as "yearly"
    slots: np.ndarray  # that of each row
    count: int
    lag: int  # its length in ticks; 0 if the spacing is uneven
    is_linear: bool = False  # the means are a line in the slots


def check_period(period: Period) -> tuple[float, ...] | None:
    """Return the lengths in rows that `period` names; None if it is "auto"."""
    if isinstance(period, str) and period == "auto":
        return None
    is_list = isinstance(period, Iterable) and not isinstance(period, str)
    lengths = [] if period is None else list(period) if is_list else [period]  # type: ignore[arg-type]
    if not all(isinstance(k, numbers.Real) and 2 <= float(k) < np.inf for k in lengths):
        choices = "'auto', None, a number of rows from 2 up, or a list of such numbers"
        raise ValueError(rule("period", choices, period))
    return tuple(sorted({float(length) for length in lengths}))  # type: ignore[arg-type]


def cycles_of(values: FloatArray, timeline: Timeline, period: Period) -> list[Cycle]:
    """Return the cycles named by `period`, or those of the calendar that are clear."""
    if (lengths := check_period(period)) is not None:
        return [_in_rows(length, timeline, values) for length in lengths]
    found = (_clear_cycles(values, own, timeline) for own in calendar_lengths(timeline))
    return [cycle for own in found for cycle in own]


def calendar_lengths(timeline: Timeline) -> list[float]:
    """Return the cycles, in days, that hold two steps and fit twice in the sample."""
    if timeline.dates is None:
        return []
    span = (timeline.dates[-1] - timeline.dates[0]) / np.timedelta64(1, "D")
    return [
        days
        for days in NAMES
        if 1.9 * timeline.step < days <= (span + timeline.step) / _FEWEST_CYCLES
    ]


def _in_rows(length: float, timeline: Timeline, values: FloatArray) -> Cycle:
    """Cut a cycle of so many rows into slots.

    Dates cannot always show whether a gap lacks rows or is a time of closing. So the
    count by the clock gives way to any other under which the cycle fits clearly better.
    """
    if (nobs := timeline.ticks[-1] + 1) < _FEWEST_CYCLES * length:
        limit = f"at most half of the {nobs} rows, so that the cycle repeats"
        raise ValueError(rule("period", limit, length))
    count = int(length) if length % 1 == 0 and length <= _MINUTES else _MINUTES
    options = [
        np.rint(own % length * (count / length)).astype(int) % count
        for own in timeline.counts or [timeline.ticks]
    ]
    best = 0
    if len(options) > 1:
        misfits = np.array([misfit(values, own) for own in options])
        # Three standard deviations of the difference of two, if there is no cycle.
        misfits[0] -= 6 * np.sqrt(count)
        best = int(misfits.argmin())
    return Cycle(f"{length:g}-row", options[best], count, round(length))


def _of_calendar(days: float, timeline: Timeline) -> Cycle:
    dates, step = timeline.dates, timeline.step
    assert dates is not None
    moments = dates.to_numpy()
    hours = (moments - moments.astype("M8[D]")) / np.timedelta64(1, "h")
    if days == DAY:
        count = min(round(DAY / step), _MINUTES)
        slots = (hours + 1e-6) * count // 24
    elif days == WEEK:
        in_a_day = int(np.clip(round(DAY / step), 1, 48))
        count = 7 * in_a_day
        slots = dates.day_of_week * in_a_day + hours * in_a_day // 24
    elif step > 25:
        count, slots = 12, dates.month - 1
    elif round(step) == WEEK:
        count, slots = 53, dates.isocalendar().week.to_numpy(int) - 1
    else:  # so that a holiday keeps its slot in a leap year
        count, slots = (
            365,
            dates.day_of_year - 1 - (dates.is_leap_year & (dates.month > 2)),
        )
    lag = timeline.lag_of(days) if timeline.is_regular else 0
    return Cycle(NAMES[days], np.asarray(slots, dtype=int), count, lag)


def _clear_cycles(values: FloatArray, days: float, timeline: Timeline) -> list[Cycle]:
    """Test the means of hours, days or months for a cycle, and for working days.

    Taking means keeps slow noise in finer data from passing for a long cycle.
    """
    dates = timeline.dates
    assert dates is not None
    unit, length = {DAY: ("h", 24), WEEK: ("D", 7), YEAR: ("M", 12)}[days]
    stamps = dates.to_numpy().astype(f"M8[{unit}]").astype(np.int64)
    term = _working_days(stamps, timeline.step) if days == YEAR else None
    cycle = _of_calendar(days, timeline)
    rows = ordinary_within(values, stamps, cycle.slots)
    kept = None if term is None else term[rows]
    is_clear, has_term = clear_effects(values[rows], stamps[rows], length, kept)
    if not is_clear and round(timeline.step) == WEEK:
        # A month would dilute the peak of one week.
        year, week, _ = dates.isocalendar().to_numpy(int).T
        is_clear = clear_effects(values, 53 * year + week - 1, 53)[0]
    if not is_clear and days == WEEK and timeline.step < DAY:
        # A day would dilute the hours in which weekdays differ, as office hours do.
        hours = dates.to_numpy().astype("M8[h]").astype(np.int64)
        is_clear = clear_effects(values[rows], hours[rows], 7 * 24, shorter=24)[0]
    cycles = [cycle] if is_clear else []
    if term is not None and has_term:
        cycles.append(
            Cycle("working-day", term - term.min(), np.ptp(term) + 1, 0, True)
        )
    return cycles


def _working_days(months: np.ndarray, step: float) -> np.ndarray | None:
    """Count Monday to Friday in each row's month or quarter, if rows are such."""
    length = round(12 * step / YEAR)
    if step < 25 or length not in (1, 3):
        return None
    first = (months - months % length).view("M8[M]")
    return np.busday_count(first.astype("M8[D]"), (first + length).astype("M8[D]"))
