"""Split a long frame into one series for each entity and column, each in time order."""

import difflib
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry.series._conversion import is_frame
from sm_symmetry.series._dates import read_dates, read_part
from sm_symmetry.series._long_frames import holds_dates
from sm_symmetry.series._order import RowOrder, doubt_warning

# A label, and a series with what is known of its rows, or the reason why there is none.
Member = tuple[Hashable, tuple[pd.Series, RowOrder] | str]

_UNDATED = (
    "No dates were found, so each entity's rows were taken as given, oldest first."
)
_GAPS = "It skips dates that other entities have; its own rows count as consecutive."
_REPEATED = (
    "The date {} is repeated. Drop or average the repeats, or add to by= what tells "
    "them apart."
)
_BACKWARD = (
    "The rows came newest first and the newest is missing, as after .diff() or "
    ".pct_change() on unsorted levels. Such changes have the wrong sign: sort by date "
    "first. If the value is simply not known, drop its row."
)


def is_grouped(data: Any) -> bool:
    """Tell whether `data` is a pandas or polars groupby."""
    return type(data).__name__.endswith("GroupBy")


def split_panel(data: Any, by: Any, time: Any) -> Iterator[Member]:
    """Yield the series in the order of the pivoted frame's columns."""
    frame, entities, codes = (
        _grouped(data, by) if is_grouped(data) else _keyed(data, by)
    )
    frame, clock = _take_clock(frame, time)
    if not frame.shape[1]:
        raise ValueError("data must have a column of values besides by and time.")
    dates, doubt = _date_ranks(clock, len(frame))
    labels = (
        pd.MultiIndex.from_arrays(clock) if len(clock) > 1 else (clock or [None])[0]
    )
    order = np.lexsort((dates, codes))
    members = np.split(order, np.searchsorted(codes[order], range(1, len(entities))))
    for name, column in frame.items():
        values = column.array
        for entity, rows in zip(entities, members, strict=True):
            parts = entity if isinstance(entity, tuple) else (entity,)
            label = entity if frame.shape[1] == 1 else (name, *parts)
            steps = np.diff(dates[rows])
            index = None if labels is None else labels[rows]
            if index is not None and not steps.all():
                yield label, _REPEATED.format(index[steps.argmin()])
                continue
            series = pd.Series(values[rows], index, name=name)
            notes = [_UNDATED] if index is None else [_GAPS] * bool((steps > 1).any())
            warning = doubt
            if (
                rows.size > 1
                and (np.diff(rows) < 0).all()
                and pd.isna(values[rows[-1]])
            ):
                warning = _BACKWARD
            yield label, (series, RowOrder(doubt=warning, notes=tuple(notes)))


def _as_frame(data: Any) -> pd.DataFrame:
    if isinstance(data, pd.Series):
        return data.to_frame("y" if data.name is None else data.name)
    if isinstance(data, pd.DataFrame):
        return data
    if is_frame(data):
        return pd.DataFrame({name: data[name].to_numpy() for name in data.columns})
    requirement = "a pandas or polars DataFrame, or a Series, when by is given"
    raise TypeError(rule("data", requirement, type(data).__name__))


def _keyed(data: Any, by: Any) -> tuple[pd.DataFrame, list[Hashable], np.ndarray]:
    """Return the rest of the frame, the sorted entities, and each row's number."""
    frame, keys = _take(_as_frame(data), by, "by")
    index = pd.MultiIndex.from_arrays(keys) if len(keys) > 1 else keys[0]
    codes, entities = index.factorize(sort=True)
    return frame, entities.tolist(), codes


def _grouped(data: Any, by: Any) -> tuple[pd.DataFrame, list[Hashable], np.ndarray]:
    if by is not None:
        raise ValueError(rule("by", "None, as data is grouped already", by))
    if not hasattr(data, "ngroup"):  # polars, whose groups come in no order
        keys = [key for item in data.by for key in np.ravel(item).tolist()]
        parts = [_as_frame(group) for _, group in data]
        return _keyed(pd.concat(parts, ignore_index=True), keys + list(data.named_by))
    has_key = data.ngroup() >= 0
    if not has_key.all():
        raise ValueError(_missing("The groupby's key", int(has_key.argmin())))
    groups = [(key, group) for key, group in data if len(group)]
    if not groups:
        raise ValueError("data must hold at least one series; got none.")
    frame = _as_frame(pd.concat([group for _, group in groups]))
    keys = data.keys if isinstance(data.keys, list) else [data.keys]
    levels = data.level if isinstance(data.level, list | tuple) else [data.level]
    for key in [getattr(key, "name", key) for key in [*keys, *levels]]:
        if isinstance(key, Hashable) and key is not None and _has(frame, key):
            frame = _take(frame, key, "by")[0]
    entities = [k[0] if isinstance(k, tuple) and len(k) == 1 else k for k, _ in groups]
    lengths = [len(group) for _, group in groups]
    return frame, entities, np.arange(len(groups)).repeat(lengths)


def _has(frame: pd.DataFrame, name: Hashable) -> bool:
    is_level = isinstance(name, int) and 0 <= name < frame.index.nlevels > 1
    return name in frame.columns or name in frame.index.names or is_level


def _take(
    frame: pd.DataFrame, names: Any, argument: str
) -> tuple[pd.DataFrame, list[pd.Index]]:
    """Remove columns or index levels from the frame, and return them too."""
    keys, levels = [], []
    names = names if isinstance(names, list) else [names]
    for name in names or [None]:
        if not isinstance(name, Hashable) or name is None or not _has(frame, name):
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
            raise ValueError(_missing(f"{argument}={name!r}", int(key.isna().argmax())))
        keys.append(key)
    if len(levels) == frame.index.nlevels:
        return frame.reset_index(drop=True), keys
    return (frame.droplevel(levels) if levels else frame), keys


def _missing(subject: str, position: int) -> str:
    return f"{subject} is missing at position {position}. Fill it, or drop that row."


def _take_clock(frame: pd.DataFrame, time: Any) -> tuple[pd.DataFrame, list[pd.Index]]:
    """Return the columns of values, and the labels that say when."""
    if time is not None:
        return _take(frame, time, "time")
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
    if any(holds_dates(level.unique()) for level in levels):
        return frame, levels
    dated = [name for name, column in frame.items() if holds_dates(pd.Index(column))]
    if len(dated) > 1:
        requirement = (
            f"given, as any of {', '.join(map(repr, dated))} could be the date"
        )
        raise ValueError(rule("time", requirement, time))
    if dated:
        return _take(frame, dated, "time")
    # Beside an entity, numbers that repeat from one to the next count its periods.
    return frame, levels if frame.index.has_duplicates else []


def _date_ranks(clock: list[pd.Index], nobs: int) -> tuple[np.ndarray, str]:
    """Return each row's rank among all the dates, and any warning about them."""
    ranks, doubt = np.zeros(nobs, np.int64) if clock else np.arange(nobs), ""
    for level in clock:
        codes, distinct = pd.factorize(level)
        distinct = pd.Index(np.asarray(distinct))
        if distinct.dtype.kind in "iuf":
            keys = distinct.to_numpy()
        else:
            dates = read_dates(distinct, "data")
            keys = read_part(distinct).keys if dates.keys is None else dates.keys
            if keys is None:
                cause = dates.doubt or f"{distinct[0]!r} is no date or number"
                raise ValueError(
                    f"The dates in {level.name!r} cannot be put in order: {cause}. "
                    "Convert them with pandas.to_datetime(..., format=...)."
                )
            doubt = doubt or doubt_warning(dates.doubt, keys)
        minor = np.unique(keys, return_inverse=True)[1][codes]
        ranks = np.unique(ranks * len(distinct) + minor, return_inverse=True)[1]
    return ranks, doubt
