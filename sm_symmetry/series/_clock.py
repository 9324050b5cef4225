"""Find the columns of a frame that say when, and order its rows by them."""

import difflib
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._remarks import reason_of
from sm_symmetry.series._calendars import with_calendars
from sm_symmetry.series._conversion import is_frame
from sm_symmetry.series._dates import levels_of, read_dates, read_part
from sm_symmetry.series._long_frames import as_numbers, holds_dates, long_frame_warnings
from sm_symmetry.series._number_dates import SMALLEST_EPOCH, spell_dates
from sm_symmetry.series._order import RowOrder, time_order
from sm_symmetry.series._readings import sort_order

# Unlike "time" or "10 yr", these are never the name of a measurement.
_DATE_NAMES = ("year", "fyear", "date", "datetime", "timestamp")
_PART_NAMES = ("quarter", "qtr", "month", "period", "week", "day", "hour", "minute")
MISSING = "{} is missing at position {}. Fill it, or drop that row."


def ordered_frame(data: Any, time: Any) -> tuple[Any, RowOrder]:
    """Return a frame without its columns of dates, and the order of its rows."""
    frame = as_frame(data)
    if (filled := without_blank_rows(frame, time)) is not frame:
        data = frame = filled
    unused: list[Any] = []
    if time is not None:
        values, clock = take(frame, time, "time")
        labels = as_labels(clock)
        data = without_dates(values).set_axis(labels)
        order = replace(time_order(labels, "data", declared=True), in_column=True)
    elif is_dated(frame.index):
        data, order = without_dates(frame), time_order(frame.index, "data")
    else:
        data, order, unused = _by_its_dates(data, frame)
    has_dates = order.in_column or is_dated(frame.index)
    order = with_calendars(order, data if has_dates else frame, has_dates, unused)
    # Among columns, the warning of a panel can name the one that holds its entities.
    look = order.panel if order.in_column else not order.panel
    panel = long_frame_warnings(frame) if look else ()
    return data, replace(order, panel=panel) if panel else order


def without_blank_rows(frame: pd.DataFrame, time: Any) -> pd.DataFrame:
    """Drop the rows that have neither a date nor a value, as at the end of a sheet."""
    blank = frame.isna().all(axis=1).to_numpy()
    if blank.any() and is_dated(frame.index[~blank]):
        blank = blank & frame.index.to_frame().isna().all(axis=1).to_numpy()
    elif not (blank.any() and (time is not None or date_columns(frame[~blank]))):
        return frame  # without dates, a blank row is a gap
    return frame[~blank] if blank.any() else frame


def _by_its_dates(data: Any, frame: pd.DataFrame) -> tuple[Any, RowOrder, list[Any]]:
    """Order rows by the one column of dates; if unsure of it, name it as unused."""
    dated = [key for key in date_columns(frame) if not _may_be_measured(key)]
    if not dated or frame.shape[1] == 1:
        return data, time_order(frame.index, "data"), []
    clock = clock_among(dated, frame)
    dates, labels = clock[0], as_labels(clock)
    known = labels[~labels.to_frame(index=False).isna().any(axis=1).to_numpy()]
    try:
        order = time_order(known, "data", declared=True)
    except ValueError as error:
        order = RowOrder(panel=(reason_of(error),))
    names = [key.name for key in clock]
    numeric = as_numbers(dates.dropna()) is not None
    if len(known) == len(frame) and (dates.is_unique if numeric else _are_dates(dates)):
        values = frame.drop(columns=names).set_axis(labels)
        return values, replace(order, in_column=True), []
    if order.positions is None:  # such as a year and a quarter, oldest first
        return data, RowOrder(doubts=order.doubts), []
    return data, RowOrder(), names


def date_columns(frame: pd.DataFrame) -> list[pd.Index]:
    """Return the columns that are dates; failing those, all that may be."""
    keys = (pd.Index(column, tupleize_cols=False) for _, column in frame.items())
    dated = [key for key in keys if holds_dates(key)]
    return [key for key in dated if _are_dates(key)] or dated


def clock_among(dated: list[pd.Index], frame: pd.DataFrame) -> list[pd.Index]:
    """Return the one column of dates, and if they repeat, such parts as "13:00"."""
    if len(dated) > 1:
        names = ", ".join(repr(key.name) for key in dated)
        raise ValueError(
            f"Any of {names} could hold the dates. Say which with time=, as in "
            f"time={dated[0].name!r}, or give a list if each holds a part."
        )
    if dated[0].is_unique:
        return dated
    others = (
        pd.Index(column) for name, column in frame.items() if name != dated[0].name
    )
    return dated + [key for key in others if _is_part(key)]


def without_dates(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns of dates, which are no series."""
    return frame.drop(columns=[k.name for k in date_columns(frame) if _are_dates(k)])


def is_dated(index: pd.Index) -> bool:
    return any(holds_dates(level.unique()) for level in levels_of(index))


def as_labels(keys: list[pd.Index]) -> pd.Index:
    return pd.MultiIndex.from_arrays(keys) if len(keys) > 1 else keys[0]


def _are_dates(key: pd.Index) -> bool:
    key = key.dropna()
    return as_numbers(key) is None and read_dates(key, "data").keys is not None


def _may_be_measured(key: pd.Index) -> bool:
    """Doubt the name of numbers: "years_left" falls, as does ``year.pct_change()``."""
    numbers, name = as_numbers(key.dropna()), str(key.name).lower()
    if numbers is None or spell_dates(pd.unique(numbers)):
        return False
    if not numbers.size or numbers.max() <= 1:
        return True
    counts_time = name in ("time", "period") or numbers.min() >= SMALLEST_EPOCH
    return name not in _DATE_NAMES and not (counts_time and sort_order(numbers))


def _is_part(key: pd.Index) -> bool:
    if key.dtype.kind not in "iuf":
        return read_part(key).keys is not None
    return str(key.name).lower() in _PART_NAMES and not (key % 1).any()


def as_frame(data: Any) -> pd.DataFrame:
    """Return a pandas frame, for naming columns in `by` and `time`."""
    if isinstance(data, pd.Series):
        return data.to_frame("y" if data.name is None else data.name)
    if isinstance(data, pd.DataFrame):
        return data
    if is_frame(data):
        arrays = {name: data[name].to_numpy() for name in data.columns}
        return pd.DataFrame(
            {k: v if v.ndim == 1 else list(v) for k, v in arrays.items()}
        )
    requirement = "a pandas or polars DataFrame, or a Series, when by or time is given"
    raise TypeError(rule("data", requirement, type(data).__name__))


def has_key(frame: pd.DataFrame, name: Hashable) -> bool:
    is_level = isinstance(name, int) and 0 <= name < frame.index.nlevels > 1
    return name in frame.columns or name in frame.index.names or is_level


def take(
    frame: pd.DataFrame, names: Any, argument: str
) -> tuple[pd.DataFrame, list[pd.Index]]:
    """Remove columns or index levels from the frame, and return them too."""
    keys, levels = [], []
    names = names if isinstance(names, list) else [names]
    for name in names or [None]:
        if not isinstance(name, Hashable) or name is None or not has_key(frame, name):
            known = [*frame.columns, *filter(None, frame.index.names)]
            nearest = difflib.get_close_matches(str(name), list(map(str, known)), n=1)
            hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
            requirement = (
                f"a column or index level ({', '.join(map(repr, known[:12]))})"
            )
            raise ValueError(rule(argument, requirement, name) + hint)
        if name in frame.columns:
            key, frame = pd.Index(frame[name]), frame.drop(columns=name)
        else:
            key = frame.index.get_level_values(name)
            levels.append(name)
        if key.hasnans:
            raise ValueError(
                MISSING.format(f"{argument}={name!r}", key.isna().argmax())
            )
        keys.append(key)
    if len(levels) == frame.index.nlevels:
        return frame.reset_index(drop=True), keys
    return (frame.droplevel(levels) if levels else frame), keys
