"""Doubt the columns that tick like a clock, whatever they are called."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark
from sm_symmetry.series._order import RowOrder

# Quarters step forward three times in four, and working days by one four times in five.
_MOST_STEPS = 0.7
# Months have 28 to 31 days.
_SAME_STEP = 0.11
_FEWEST_ROWS = 10
_PASS = (
    "If that says when, pass time={time}, having dropped any rows where it is missing."
)
_UNUSED = Remark(
    "unused dates",
    "The rows were taken as given, but seem not to be in the order of {time}.",
    _PASS,
)
_CLOCK = Remark(
    "column like a clock",
    "It steps like a clock or a calendar, but was tested as data.",
    _PASS,
)
_SPARE_CLOCK = replace(
    _CLOCK, advice="The rows have their dates, so drop it, or list it in time=."
)


def with_calendars(
    order: RowOrder, frame: pd.DataFrame, is_dated: bool, unused: list[Any]
) -> RowOrder:
    """Doubt the `frame`'s columns that tick, and the order if they run against it.

    `unused` names the columns of dates that are out of order, and could not order it.
    """
    ways = {name: way for name, column in frame.items() if (way := _ticks(column))}
    if not (is_dated or ways or unused):
        unused = [name for name, column in frame.items() if _only_falls(column)]
    names = [name for name in frame if name in ways or name in unused]
    if not names or frame.shape[1] == 1:
        return order
    time = repr(names if len(names) > 1 else names[0])
    if unused or (not is_dated and min(ways.values()) < 0):
        order = replace(order, doubts=(*order.doubts, _UNUSED.of(time=time)))
    own = _SPARE_CLOCK if is_dated else _CLOCK.of(time=time)
    return replace(order, clocks=dict.fromkeys(ways, (own,)))


def _ticks(column: pd.Series) -> int:
    """Return the direction of a column that mostly moves by one step; else 0.

    Such are Excel's 45003, 45002, 45001, the weeks 51, 52, 1, 2, and their years.
    """
    steps = _steps(column)
    if steps.size < 2:  # a dummy for before and after
        return 0
    usual = np.median(steps)
    alike = np.abs(steps - usual) < _SAME_STEP * abs(usual)
    return int(np.sign(usual)) if alike.mean() >= _MOST_STEPS else 0


def _only_falls(column: pd.Series) -> bool:
    """Tell a column that may be uneven dates, newest first, as 45010, 45003, 45001.

    One that only rises reverses nothing, and may as well be a population.
    """
    steps = _steps(column)
    return steps.size >= _FEWEST_ROWS - 1 and bool((steps < 0).all())


def _steps(column: pd.Series) -> np.ndarray:
    """Return the changes other than zero, or none if the column cannot be a clock."""
    if column.dtype.kind not in "iuf" or len(column) < _FEWEST_ROWS:
        return np.empty(0)
    values = column.to_numpy(dtype=float, na_value=np.nan)
    if np.array_equal(values, np.arange(len(column))):
        # Row numbers reverse nothing, and have the warning of a trend.
        return np.empty(0)
    with np.errstate(invalid="ignore", over="ignore"):
        steps = np.diff(values)
    return steps[np.isfinite(steps) & (steps != 0)]
