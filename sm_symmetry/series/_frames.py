"""Find the columns of a frame that say when, and order its rows by them."""

import difflib
import re
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._remarks import Remark, refusal
from sm_symmetry.series._labels import as_labels, levels_of
from sm_symmetry.series._levels import TIME_NAMES, Kind, Level, is_shuffled, read_level
from sm_symmetry.series._order import RowOrder, is_panel, time_order
from sm_symmetry.series._periods import has_period_name, needed_periods, read_period
from sm_symmetry.series._text_dates import glance

MISSING = "{} is missing at position {}. Fill it, or drop that row."
FALLING = Remark(
    "falling column",
    "The rows of {what} have no dates, and its column {name!r} may say that they are "
    "newest first.",
    "If that column says when, make it an index named 'time'. If the rows are oldest "
    "first, use .reset_index(drop=True).rename_axis('time').",
)
SEVERAL = Remark(
    "several columns of dates",
    "Any of {names} could hold the dates.",
    "Make one the index, as .set_index({name!r}) does, or drop the others.",
)
_LIKE_A_DATE = re.compile(r"[^\W\d]{3}|\d[^\d.,\s]+\d|\.\d\d?\.")
_YEAR = re.compile(r"(?<![\d.,])(1[6-9]|20)\d\d(?![\d,]|\.\d+$)")


class DatedFrame(NamedTuple):
    """A frame's series, with any dates as their index."""

    series: pd.DataFrame
    other_dates: list[Hashable]  # columns of dates that do not order the rows
    is_declared: bool  # the index was made of columns, and is known to be time


def dated_frame(
    frame: pd.DataFrame, time: Any, entities: np.ndarray | None = None
) -> DatedFrame:
    """Index a frame by the columns in `time`, or else by those that hold its dates.

    For a long frame, `entities` numbers the series to which each row belongs.
    """
    if time is None and not is_dated(frame.index):
        time = _date_columns(frame, entities)
        if time is None:
            return DatedFrame(frame, [], False)
    if time is not None:
        frame, keys = take(frame, time, "time")
        frame = frame.set_axis(as_labels(keys))
    columns = _read_columns(frame.select_dtypes(exclude="number"))
    dates = [own.labels for own in columns if _are_dates(own)]
    levels = levels_of(frame.index)
    others = [own.name for own in dates if not any(map(own.equals, levels))]
    series = frame.drop(columns=[own.name for own in dates])
    return DatedFrame(series, others, time is not None)


def ordered_frame(
    frame: pd.DataFrame, time: Any, what: str
) -> tuple[DatedFrame, RowOrder]:
    """Return the frame's series, and the order of their rows."""
    dated, blank = dated_frame(frame, time), frame.isna().all(axis=1).to_numpy()
    order = time_order(dated.series.index, what, dated.is_declared, blank)
    is_read = dated.is_declared or order.dates is not None
    if is_read or order.ambiguity or is_dated(frame.index):
        return dated, order
    return dated, replace(order, ambiguity=falling_column(frame, what))


def is_dated(index: pd.Index) -> bool:
    known = (level.dropna() for level in levels_of(index))
    return any(own.size and read_level(own).kind <= Kind.TIME for own in known)


def _read_columns(frame: pd.DataFrame) -> list[Level]:
    columns = (own.dropna() for _, own in frame.items() if own.dtype != "float16")
    return [read_level(pd.Index(c, tupleize_cols=False)) for c in columns if c.size]


def _date_columns(
    frame: pd.DataFrame, entities: np.ndarray | None
) -> list[Hashable] | None:
    """Name the one column of dates, and if they repeat, such periods as "13:00"."""
    columns = _read_columns(frame) if frame.shape[1] > 1 else []
    is_long = entities is not None
    periods_of = partial(_periods_of, columns=columns, entities=entities)
    # One date for all rows, such as that of a download, orders them only with hours.
    telling = [
        own
        for own in columns
        if own.kind > Kind.TIME or own.labels.nunique() > 1 or periods_of(own)
    ]
    dated = (
        [own for own in telling if _are_dates(own) and own.labels.dtype.kind in "MO"]
        or [own for own in telling if _are_dates(own) or _has_years(own)]
        or [own for own in telling if _is_named_clock(own, is_long)]
        or [
            replace(own, kind=Kind.TIME)
            for own in telling
            if own.are_years and _are_divided(own, periods_of(own), columns, is_long)
        ]
    )
    if len(dated) > 1:
        names = [own.labels.name for own in dated]
        listed = ", ".join(map(repr, names))
        raise refusal(ValueError, SEVERAL.of(names=listed, name=names[0]))
    if not dated:
        return None
    (level,) = dated
    names = [own.labels.name for own in (level, *periods_of(level))]
    is_feature = level.kind is Kind.TIME and not is_long
    return None if is_feature and _only_describes(level, names, frame) else names


def _periods_of(
    level: Level, columns: list[Level], entities: np.ndarray | None
) -> list[Level]:
    if level.labels.is_unique:
        return []
    others = (own.labels for own in columns if own.labels is not level.labels)
    periods = [period for own in others if (period := read_period(own, level))]
    # A column with missing values of its own is data, unless its name says otherwise.
    gappy = [own for own in periods if own.keys.size != level.keys.size]
    whole = [own for own in periods if own.keys.size == level.keys.size]
    has_entities = entities is not None and entities.size == level.keys.size
    keys: list[Any] = [level.keys, entities] if has_entities else [level.keys]
    return needed_periods(keys, whole) + [
        own for own in gappy if own.kind is Kind.TIME or has_period_name(own)
    ]


def _are_divided(
    column: Level, dividers: list[Level], columns: list[Level], is_long: bool
) -> bool:
    """Recognise years under any name, by the months or quarters beside them."""
    periods = [own.keys for own in dividers if own.keys.size == column.keys.size]
    if not periods or (column.keys % 1).any():
        return False
    parts = [column.keys, *periods]
    count = pd.MultiIndex.from_arrays(parts).nunique()
    # Prices near 2,000 would leave most months of most "years" empty.
    if 2 * count < np.ptp(column.keys) * np.unique(periods[0]).size:
        return False
    # If the months repeat, names show a panel. Numbers may be the days of each month.
    return (is_long or count == column.keys.size) or any(
        pd.MultiIndex.from_arrays([*parts, own.labels.map(str)]).is_unique
        for own in columns
        if own.kind is Kind.WORDS and own.keys.size == column.keys.size
    )


def _are_dates(column: Level) -> bool:
    return column.kind is Kind.DATES and column.labels.dtype.kind != "m"


def _has_years(column: Level) -> bool:
    """Recognise dates that no format reads, such as "Jan-Mar 2019"."""
    if column.kind is not Kind.UNREAD:
        return False
    if str(column.labels.name).strip().lower() in TIME_NAMES[:-1]:  # all but "time"
        return True
    sample = glance(np.asarray(column.labels))
    return 2 * sum(bool(_YEAR.search(str(text))) for text in sample) > len(sample)


def _is_named_clock(column: Level, is_long: bool) -> bool:
    name = str(column.labels.name).strip().lower()
    if name not in TIME_NAMES or column.kind is not Kind.TIME:
        return False
    # After frame.diff(), pct_change() or a scaler, a year is one no longer.
    if name == "year" and not column.are_years and column.keys.max() < 10:
        return False
    is_measured = name == "time" and not column.sortable and is_shuffled(column.keys)
    return not is_measured or (is_long and not column.labels.is_unique)


def _only_describes(level: Level, names: list[Hashable], frame: pd.DataFrame) -> bool:
    """Tell a year that repeats as a feature does, such as a car's, from a panel's.

    In a panel the years start over, or each has rows for much the same few entities.
    """
    dates = pd.MultiIndex.from_frame(frame.loc[:, names]).factorize()[0]
    is_mixed = is_shuffled(level.keys) and dates.max() < dates.size - 1
    if not (is_mixed or (level.way and is_panel(dates))):
        return False
    return not any(
        (own.max() + 1) * max(dates.max() + 1, 8) <= 4 * own.size
        and pd.MultiIndex.from_arrays([dates, own]).is_unique
        for own in (own.map(str).factorize()[0] for _, own in frame.items())
    )


def falling_column(frame: pd.DataFrame, what: str) -> Remark | None:
    """Name a column that may count time backwards, unless the index has years."""
    columns = _read_columns(frame) if frame.shape[1] > 1 else []
    name = next((own.labels.name for own in columns if _may_run_backwards(own)), None)
    index = levels_of(frame.index)[0]
    may_be_years = index.name is not None or not isinstance(index, pd.RangeIndex)
    if name is None or (may_be_years and read_level(index).are_years):
        return None
    return FALLING.of(what=what, name=name)


def _may_run_backwards(column: Level) -> bool:
    if column.kind is Kind.UNREAD:  # such as "janv.-19" or "19Q4", but not "0.13%"
        texts = [str(label) for label in column.labels]
        return len(set(texts)) == len(texts) and bool(_LIKE_A_DATE.search(texts[0]))
    keys = column.keys
    if column.kind is Kind.WORDS or np.isin(keys, (0, 1)).all():  # or a dummy
        return False
    rises, falls = np.sum(keys[1:] > keys[:-1]), np.sum(keys[1:] < keys[:-1])
    return bool(falls > 9 * rises)  # the months 2, 1, 12, 11 rise once in twelve steps


def has_key(frame: pd.DataFrame, name: Hashable) -> bool:
    is_level = isinstance(name, int) and 0 <= name < frame.index.nlevels > 1
    return name in frame.columns or name in frame.index.names or is_level


def take(
    frame: pd.DataFrame, names: Any, argument: str
) -> tuple[pd.DataFrame, list[pd.Index]]:
    """Remove columns or index levels from the frame, and return them too."""
    keys, levels = [], []
    for name in (names or [None]) if isinstance(names, list) else [names]:
        if not isinstance(name, Hashable) or name is None or not has_key(frame, name):
            known = [*frame.columns, *filter(None, frame.index.names)]
            nearest = difflib.get_close_matches(str(name), list(map(str, known)), n=1)
            hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
            choices = f"a column or index level ({', '.join(map(repr, known[:12]))})"
            raise ValueError(rule(argument, choices, name) + hint)
        if list(frame.columns).count(name) > 1:
            raise ValueError(f"Several columns are called {name!r}. Rename them.")
        if name in frame.columns:
            key, frame = pd.Index(frame[name]), frame.drop(columns=name)
        else:
            key = frame.index.get_level_values(name)
            levels.append(name)
        keys.append(key)
    if len(levels) == frame.index.nlevels:
        return frame.reset_index(drop=True), keys
    return (frame.droplevel(levels) if levels else frame), keys
