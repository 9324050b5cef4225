"""Split a long frame into one series for each entity and column, each in time order."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._remarks import Remark, reason_of
from sm_symmetry.series import _clock as clock
from sm_symmetry.series._calendars import with_calendars
from sm_symmetry.series._order import RowOrder, time_order
from sm_symmetry.series._readings import sort_order

# A label, and a series with what is known of its rows, or the reason why there is none.
Member = tuple[Hashable, tuple[pd.Series, RowOrder] | Remark]

_UNDATED = Remark(
    "undated",
    "No dates were found, so each entity's rows were taken as given, oldest first.",
    short="",
)
_GAPS = Remark(
    "skipped dates",
    "It skips dates that other entities have; its own rows count as consecutive.",
)
_REPEATED = Remark(
    "repeated date",
    "The date {date} is repeated.",
    "Drop or average the repeats, or add to by= what tells them apart.",
)


def is_grouped(data: Any) -> bool:
    return type(data).__name__.endswith("GroupBy")


def split_panel(data: Any, by: Any, time: Any) -> Iterator[Member]:
    """Yield the series in the order of the pivoted frame's columns."""
    frame, entities, codes = (
        _grouped(data, by) if is_grouped(data) else _keyed(data, by)
    )
    frame, labels, declared = _take_labels(frame, time)
    frame = clock.without_dates(frame)
    if not frame.shape[1]:
        raise ValueError("data must have a column of values besides by and time.")
    stacked = np.argsort(codes, kind="stable")
    members = np.split(
        stacked, np.searchsorted(codes[stacked], range(1, len(entities)))
    )
    orders = list(_orders(labels, members, declared))
    longest = frame.iloc[max(members, key=len)]
    doubted = with_calendars(RowOrder(), longest, labels is not None, [])
    orders = [
        replace(order, doubts=order.doubts + doubted.doubts, clocks=doubted.clocks)
        for order in orders
    ]
    for name, column in frame.items():
        for entity, rows, order in zip(entities, members, orders, strict=True):
            parts = entity if isinstance(entity, tuple) else (entity,)
            label = entity if frame.shape[1] == 1 else (name, *parts)
            index = None if labels is None else labels[rows]
            series = pd.Series(column.array[rows], index, name=name)
            yield label, order.panel[0] if order.panel else (series, order)


def _orders(
    labels: pd.Index | None, members: list[np.ndarray], declared: bool
) -> Iterator[RowOrder]:
    """Yield the order of each entity's rows; `panel` says why it has none."""
    if labels is None:
        yield from (RowOrder(notes=(_UNDATED,)) for _ in members)
        return
    distinct = labels.unique()
    common = time_order(distinct, "data", declared)
    if common.positions is not None:
        distinct = distinct[common.positions]
    ranks = distinct.get_indexer(labels)
    # All the dates together are quicker to read, and less often ambiguous. But only an
    # entity's own rows show a fiscal year, or a clock that was set back.
    settled = labels.nlevels == 1 and not common.warnings
    for rows in members:
        own, repeats = ranks[rows], labels[rows].duplicated()
        if settled and not repeats.any():
            order = RowOrder(None if sort_order(own) > 0 else np.argsort(own))
        else:
            try:
                order = time_order(labels[rows], "data", declared)
            except ValueError as error:
                order = RowOrder(panel=(reason_of(error),))
        if order.panel and repeats.any():
            date = str(labels[rows][repeats.argmax()])
            order = RowOrder(panel=(_REPEATED.of(date=date),))
        skips = own.size and np.ptp(own) >= own.size and not common.warnings
        yield replace(order, notes=(_GAPS,) if skips else (), in_column=True)


def _keyed(data: Any, by: Any) -> tuple[pd.DataFrame, list[Hashable], np.ndarray]:
    """Return the rest of the frame, the sorted entities, and each row's number."""
    frame = clock.without_blank_rows(clock.as_frame(data), by)
    frame, keys = clock.take(frame, by, "by")
    codes, entities = clock.as_labels(keys).factorize(sort=True)
    return frame, entities.tolist(), codes


def _grouped(data: Any, by: Any) -> tuple[pd.DataFrame, list[Hashable], np.ndarray]:
    if by is not None:
        raise ValueError(rule("by", "None, as data is grouped already", by))
    if not hasattr(data, "ngroup"):  # polars, whose groups come in no order
        names = _polars_keys(data)
        parts = [clock.as_frame(group) for _, group in data]
        return _keyed(pd.concat(parts, ignore_index=True), names)
    keyed = data.ngroup() >= 0
    if not keyed.all():
        raise ValueError(clock.MISSING.format("The groupby's key", keyed.argmin()))
    groups = [(key, group) for key, group in data if len(group)]
    if not groups:
        raise ValueError("data must hold at least one series; got none.")
    frame = clock.as_frame(pd.concat([group for _, group in groups]))
    keys = data.keys if isinstance(data.keys, list) else [data.keys]
    levels = data.level if isinstance(data.level, list | tuple) else [data.level]
    for key in [getattr(key, "name", key) for key in [*keys, *levels]]:
        if isinstance(key, Hashable) and key is not None and clock.has_key(frame, key):
            frame = clock.take(frame, key, "by")[0]
    entities = [k[0] if isinstance(k, tuple) and len(k) == 1 else k for k, _ in groups]
    lengths = [len(group) for _, group in groups]
    return frame, entities, np.arange(len(groups)).repeat(lengths)


def _polars_keys(grouped: Any) -> list[str]:
    """Return the names of the columns by which a polars frame was grouped."""
    keys: list[Any] = [None]
    if type(grouped).__name__ == "GroupBy" and not grouped.named_by:
        nested = (key if isinstance(key, list | tuple) else [key] for key in grouped.by)
        keys = [key for item in nested for key in item]
    if all(
        isinstance(k, str) or (hasattr(k, "meta") and k.meta.is_column()) for k in keys
    ):
        return [key if isinstance(key, str) else key.meta.output_name() for key in keys]
    raise TypeError(
        "A polars group_by must be of an eager frame, and by plain columns. Put the "
        "key in a column with .with_columns(key=...), .collect() a lazy frame, and "
        "pass the frame itself with by='key'."
    )


def _take_labels(
    frame: pd.DataFrame, time: Any
) -> tuple[pd.DataFrame, pd.Index | None, bool]:
    """Return the other columns, the labels that say when, and if they surely do."""
    if time is None and clock.is_dated(frame.index):
        return frame, frame.index, False
    if time is None and (dated := clock.date_columns(frame)):
        time = [key.name for key in clock.clock_among(dated, frame)]
    if time is not None:
        frame, keys = clock.take(frame, time, "time")
        return frame, clock.as_labels(keys), True
    # Beside an entity, numbers that repeat from one to the next count its periods.
    return frame, frame.index if frame.index.has_duplicates else None, True
