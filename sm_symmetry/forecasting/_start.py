"""Find the row at which a backtest starts."""

import datetime
import numbers
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_integer, rule


def first_row(start: Any, index: pd.Index) -> int:
    """Return the position that `start` names."""
    nobs, dates = len(index), _as_dates(index)
    is_integer = isinstance(start, numbers.Integral)
    position: int | None
    if is_integer and abs(int(start)) < nobs:
        position = check_integer("start", start, -nobs) % nobs
        if dates is not None and dates[0].year <= start <= dates[-1].year:
            raise ValueError(
                f'start={start} may be a year or a position. Pass start="{start}" for '
                f"the year, or start={position - nobs} for the position."
            )
    else:
        position = _labelled(start, index)
        if position is None and dates is not None:
            position = _on_or_after(str(start) if is_integer else start, dates)
    if position is None or not 0 < position < nobs:
        requirement = f"a position from 1 to {nobs - 1}, or the label of such a row"
        raise ValueError(rule("start", requirement, start))
    return position


def _labelled(start: Any, index: pd.Index) -> int | None:
    try:  # a part of a date, such as "2005", finds all its rows
        return int(np.ravel(np.arange(len(index))[index.get_loc(start)])[0])
    except (KeyError, IndexError, TypeError, pd.errors.InvalidIndexError):
        return None


def _as_dates(index: pd.Index) -> Any:
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return index
    if index.inferred_type in ("date", "datetime"):
        return pd.DatetimeIndex(index)
    return None


def _on_or_after(start: Any, dates: Any) -> int | None:
    if not isinstance(start, str | datetime.date | np.datetime64 | pd.Period):
        return None
    try:
        moment = (
            start.start_time if isinstance(start, pd.Period) else pd.Timestamp(start)
        )
        if isinstance(dates, pd.PeriodIndex):
            return int(dates.searchsorted(moment.to_period(dates.freq)))
        if moment.tz is None:
            dates = dates.tz_localize(None)
        return int(np.argmax(dates >= moment))
    except (ValueError, TypeError):
        return None
