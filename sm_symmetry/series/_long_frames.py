"""Recognise a frame whose columns of names and dates make it a stacked panel."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry.series._conversion import named_columns
from sm_symmetry.series._dates import (
    is_named_for_time,
    levels_of,
    read_dates,
    read_part,
)
from sm_symmetry.series._number_dates import spell_dates
from sm_symmetry.series._order import are_few, time_order

_LONG_FRAME = Remark(
    "possible panel",
    "The dates in {time} repeat, as in a stacked panel, whose series can look skewed "
    "once pooled.",
    "Use symmetry_table(data, by={by}, time={time}), or pivot to a column for each. If "
    "the rows are one series, put them oldest first and leave out the dates.",
)


def long_frame_warnings(frame: Any) -> Remarks:
    """Warn if the dates in the columns of a pandas or polars frame repeat."""
    keys = _key_columns(frame)
    dates = [key for key in keys if holds_dates(key)]
    if not dates:
        return ()
    others = [key for key in keys if not any(key is date for date in dates)]
    clock = dates + [key for key in others if read_part(key).keys is not None]
    if are_few(_repeats(clock)):
        return ()
    names = [
        k
        for k in others
        if 2 * k.nunique() <= k.size and not _repeats([*clock, k]).any()
    ]
    if not names and (dates[0].dtype.kind in "iuf" or _is_one_series(clock)):
        return ()  # a number called "time" may be a measurement
    columns = repr(names[0].name) if names else "..."
    return (_LONG_FRAME.of(time=repr(dates[0].name), by=columns),)


def _key_columns(frame: Any) -> list[pd.Index]:
    """Return the columns and index levels that could label rows."""
    columns = named_columns(frame)
    index = frame.index if isinstance(frame, pd.DataFrame) else pd.RangeIndex(0)
    if index.nlevels > 1 or index.name or index.dtype.kind != "i":
        columns += [(level.name, level) for level in levels_of(index)]
    keys = []
    for name, column in columns:
        values = column.to_numpy()
        glance = values[:20].tolist()
        measured = values.dtype.kind == "f" and not all(v % 1 == 0 for v in glance)
        nested = not all(isinstance(value, Hashable) for value in glance)
        if not nested and (not measured or is_named_for_time(name)):
            keys.append(pd.Index(values, name=name, tupleize_cols=False))
    return keys


def holds_dates(key: pd.Index) -> bool:
    if key.dtype.kind == "m" or key.inferred_type == "boolean" or key.isna().all():
        return False
    numbers = as_numbers(key.dropna())
    if numbers is not None:
        return is_named_for_time(key.name) or spell_dates(pd.unique(numbers))
    dates = read_dates(key.dropna(), "data")
    return dates.keys is not None or bool(dates.doubt)


def as_numbers(key: pd.Index) -> np.ndarray | None:
    """Return the numbers that a column holds, even as text; None if it holds others."""
    try:
        return None if key.dtype.kind in "Mc" else np.asarray(key).astype(float)
    except (TypeError, ValueError):
        return None


def _repeats(keys: list[pd.Index]) -> np.ndarray:
    table = pd.DataFrame(dict(enumerate(keys)))
    return (table.duplicated() & table.notna().all(axis=1)).to_numpy()


def _is_one_series(clock: list[pd.Index]) -> bool:
    try:
        return not time_order(pd.MultiIndex.from_arrays(clock), "data").panel
    except ValueError:
        return False
