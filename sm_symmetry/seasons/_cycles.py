"""The cycles that the dates allow, or that the user names."""

import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from sm_symmetry._arguments import rule
from sm_symmetry._typing import FloatArray
from sm_symmetry.seasons._timeline import DAY, WEEK, YEAR, Timeline

Period: TypeAlias = str | float | Iterable[float] | None
NAMES = {DAY: "daily", WEEK: "weekly", YEAR: "yearly"}
# A pattern must be seen about twice to be seen to repeat.
_FEWEST_CYCLES = 1.9
# The study "seasons" in benchmarks/calibration measures how often these claim a season
# that is not there. The share is of what the past of the series leaves unexplained.
_RISK, _HARMLESS_SHARE = 0.001, 0.03
_MINUTES = 24 * 60


@dataclass(frozen=True, eq=False)
class Cycle:
    """One cycle, cut into equal slots."""

    name: str  # such as "yearly"
    slots: np.ndarray  # that of each row
    count: int
    lag: int  # its length in ticks; 0 if the spacing is uneven
    days: float = np.nan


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
        return [_in_rows(length, timeline.ticks) for length in lengths]
    return [
        _of_calendar(days, timeline)
        for days in calendar_lengths(timeline)
        if _is_clear(values, days, timeline)
    ]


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


def _in_rows(length: float, ticks: np.ndarray) -> Cycle:
    if ticks[-1] + 1 < _FEWEST_CYCLES * length:
        limit = f"at most half of the {ticks[-1] + 1} rows, so that the cycle repeats"
        raise ValueError(rule("period", limit, length))
    count = int(length) if length % 1 == 0 and length <= _MINUTES else _MINUTES
    slots = np.rint(ticks % length * (count / length)).astype(int) % count
    return Cycle(f"{length:g}-row", slots, count, round(length))


def _of_calendar(days: float, timeline: Timeline) -> Cycle:
    dates, step = timeline.dates, timeline.step
    assert dates is not None
    hours = (dates - dates.normalize()).to_numpy() / np.timedelta64(1, "h")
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
    return Cycle(NAMES[days], np.asarray(slots, dtype=int), count, lag, days)


def _is_clear(values: FloatArray, days: float, timeline: Timeline) -> bool:
    """Test the means of hours, days or months for a cycle.

    Taking means keeps slow noise in finer data from passing for a long cycle.
    """
    assert timeline.dates is not None
    unit, length = {DAY: ("h", 24), WEEK: ("D", 7), YEAR: ("M", 12)}[days]
    stamps = timeline.dates.to_numpy().astype(f"M8[{unit}]").astype(np.int64)
    if _repeats(values, stamps, length):
        return True
    if round(timeline.step) != WEEK:
        return False
    # A month would dilute the peak of one week.
    year, week, _ = timeline.dates.isocalendar().to_numpy(int).T
    return _repeats(values, 53 * year + week - 1, 53)


def _repeats(values: FloatArray, stamps: np.ndarray, length: int) -> bool:
    """Test whether the mean at a stamp depends on its remainder, given the past."""
    parts, members = np.unique(stamps, return_inverse=True)
    means = np.bincount(members, values) / np.bincount(members)
    places = np.unique(parts % length, return_inverse=True)[1]
    count = int(places.max()) + 1
    # As many lags as the cycle has parts could mimic it, and so could two if it is seen
    # only a few times.
    lags = int(np.clip(count - 2, 1, 3)) if means.size > 5 * count else 1
    freedom = means.size - 2 * lags - count - 1
    if count < 2 or freedom < 5 or not np.ptp(means):
        return False
    means = (means - means.mean()) / np.ptp(means)
    windows = np.lib.stride_tricks.sliding_window_view(means, lags + 1)
    past = np.column_stack([np.linspace(-1, 1, len(windows)), windows[:, :-1]])
    plain, seasonal = (
        _unexplained(windows[:, -1], past, groups)
        for groups in (np.zeros(len(windows), dtype=int), places[lags:])
    )
    if plain < 1e-20 or 1 - seasonal / plain - count / means.size < _HARMLESS_SHARE:
        return False
    return bool(special.betainc(freedom / 2, (count - 1) / 2, seasonal / plain) < _RISK)


def _unexplained(target: FloatArray, design: FloatArray, groups: np.ndarray) -> float:
    """Return the sum of squares left by the regressors and a mean for each group."""
    sizes = np.maximum(np.bincount(groups), 1)
    target, *columns = (
        own - (np.bincount(groups, own) / sizes)[groups] for own in (target, *design.T)
    )
    design = np.column_stack(columns)
    residuals = target - design @ np.linalg.lstsq(design, target, rcond=1e-9)[0]
    return float(residuals @ residuals)
