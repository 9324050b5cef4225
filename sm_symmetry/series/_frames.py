"""Find the columns of a frame that say when, and order its rows by them."""

import difflib
import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._remarks import Remark
from sm_symmetry.series._labels import as_labels, levels_of
from sm_symmetry.series._levels import TIME_NAMES, Kind, Level, is_shuffled, read_level
from sm_symmetry.series._order import RowOrder, is_panel, time_order
from sm_symmetry.series._periods import read_period
from sm_symmetry.series._text_dates import glance

MISSING = "{} is missing at position {}. Fill it, or drop that row."
_FALLING = Remark(
    "falling column",
    "The rows of {what} have no dates, and its column {name!r} may say that they are "
    "newest first.",
    "If that column says when, pass time={name!r}, or make it an index named 'time'. "
    "If they are oldest first, use .reset_index(drop=True).rename_axis('time').",
)
_LIKE_A_DATE = re.compile(r"[^\W\d]{3}|\d[^\d.,\s]+\d|\.\d\d?\.")
_YEAR = re.compile(r"(?<![\d.,])(1[6-9]|20)\d\d(?![\d,])")


def ordered_frame(
    frame: pd.DataFrame, time: Any, what: str
) -> tuple[pd.DataFrame, RowOrder]:
    """Return the frame's series, with any dates as their index, and their order."""
    blank = frame.isna().all(axis=1).to_numpy()
    if time is None and is_dated(frame.index):
        return without_dates(frame), time_order(frame.index, what, blank=blank)
    if time is None and (time := clock_of(frame)) is None:
        order = time_order(frame.index, what, blank=blank)
        return frame, replace(order, doubt=order.doubt or doubt_of(frame, what))
    frame, keys = take(frame, time, "time")
    labels = as_labels(keys)
    order = time_order(labels, what, declared=True, blank=blank)
    return without_dates(frame).set_axis(labels), order


def is_dated(index: pd.Index) -> bool:
    known = (level.dropna() for level in levels_of(index))
    return any(own.size and read_level(own).kind <= Kind.TIME for own in known)


def _read_columns(frame: pd.DataFrame) -> list[Level]:
    columns = (own.dropna() for _, own in frame.items() if own.dtype != "float16")
    return [read_level(pd.Index(c, tupleize_cols=False)) for c in columns if c.size]


def without_dates(frame: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns of dates, which are no series."""
    others = _read_columns(frame.select_dtypes(exclude="number"))
    return frame.drop(columns=[own.labels.name for own in others if _are_dates(own)])


def clock_of(frame: pd.DataFrame, is_long: bool = False) -> list[Hashable] | None:
    """Name the one column of dates, and if they repeat, such periods as "13:00"."""
    columns = _read_columns(frame) if frame.shape[1] > 1 else []
    dated = (
        [own for own in columns if _are_dates(own) and own.labels.dtype.kind in "MO"]
        or [own for own in columns if _are_dates(own) or _has_years(own)]
        or [own for own in columns if _is_named_clock(own, is_long)]
    )
    if len(dated) > 1:
        names = [own.labels.name for own in dated]
        raise ValueError(
            f"Any of {', '.join(map(repr, names))} could hold the dates. Say which "
            f"with time=, as in time={names[0]!r}, or give a list if each holds a "
            "part. Or make it the index."
        )
    if not dated:
        return None
    (level,) = dated
    others = [own for own in columns if own is not level and not level.labels.is_unique]
    names = [level.labels.name]
    names += [own.labels.name for own in others if read_period(own.labels, level)]
    is_feature = level.kind is Kind.TIME and not is_long
    return None if is_feature and _only_describes(level, names, frame) else names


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


def doubt_of(frame: pd.DataFrame, what: str) -> Remark | None:
    """Name a column that may count time backwards, unless the index has years."""
    columns = _read_columns(frame) if frame.shape[1] > 1 else []
    name = next((own.labels.name for own in columns if _may_run_backwards(own)), None)
    index = levels_of(frame.index)[0]
    may_be_years = index.name is not None or not isinstance(index, pd.RangeIndex)
    if name is None or (may_be_years and read_level(index).are_years):
        return None
    return _FALLING.of(what=what, name=name)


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
