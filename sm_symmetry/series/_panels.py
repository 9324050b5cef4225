"""Split a long frame into one series for each entity and column, each in time order."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._remarks import Remark, reason_of
from sm_symmetry.series import _frames as frames
from sm_symmetry.series._conversion import as_frame
from sm_symmetry.series._labels import as_labels
from sm_symmetry.series._levels import sort_order
from sm_symmetry.series._order import PANEL, SORTED, RowOrder, time_order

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
OTHER_DATES = Remark(
    "other dates",
    "It holds dates, but not those that order the rows.",
    "If they should, name the column in time=.",
)
_REPEATED = Remark(
    "repeated date",
    "Its dates repeat (the first is {label}).",
    "Drop or average the repeats, or add to by= what tells them apart.",
)


def is_grouped(data: Any) -> bool:
    return type(data).__name__.endswith("GroupBy")


def split_panel(data: Any, by: Any, time: Any) -> Iterator[Member]:
    """Yield the series in the order of the pivoted frame's columns."""
    frame, entities, codes = (_grouped if is_grouped(data) else _keyed)(data, by)
    frame, other_dates, declared = frames.dated_frame(frame, time, codes)
    labels = frame.index
    if not frame.shape[1]:
        raise ValueError("data must have a column of values besides by and time.")
    members = list(pd.Series(codes).groupby(codes).indices.values())
    is_dated = declared or frames.is_dated(labels)
    orders = list(_orders(labels, members, declared, is_dated))
    if members and not is_dated:
        # The longest entity shows whether some column counts time backwards.
        falling = frames.falling_column(frame.iloc[max(members, key=len)], "data")
        for k, own in enumerate(orders):
            if isinstance(own, RowOrder):
                orders[k] = RowOrder(
                    own.positions, (_UNDATED,), own.ambiguity or falling
                )
    for name, column in frame.items():
        for entity, rows, order in zip(entities, members, orders, strict=True):
            parts = entity if isinstance(entity, tuple) else (entity,)
            label = entity if frame.shape[1] == 1 else (name, *parts)
            series = pd.Series(column.array[rows], labels[rows], name=name)
            yield label, order if isinstance(order, Remark) else (series, order)
    yield from ((name, OTHER_DATES) for name in other_dates)


def _orders(
    labels: pd.Index, members: list[np.ndarray], declared: bool, is_dated: bool
) -> Iterator[RowOrder | Remark]:
    """Yield the order of each entity's rows, or the reason why it has none."""
    # All the dates together are quicker to read, and less often ambiguous. But only an
    # entity's own rows show a fiscal year, or a clock that was set back.
    distinct = labels.unique()
    common, ranks, dates = _order_or_reason(distinct, declared), None, None
    if isinstance(common, RowOrder) and not common.ambiguity:
        ranks, dates = distinct[common.rows].get_indexer(labels), common.dates
    is_settled = labels.nlevels == 1 and is_dated
    for rows in members:
        if ranks is None or not is_settled or labels[rows].has_duplicates:
            order = _order_or_reason(labels[rows], declared)
        else:
            own = None if dates is None else dates[np.sort(ranks[rows])]
            order = RowOrder(dates=own)
            if sort_order(ranks[rows]) <= 0:
                order = RowOrder(np.argsort(ranks[rows]), (SORTED,), dates=own)
        skips = ranks is not None and np.ptp(ranks[rows]) >= rows.size
        if skips and isinstance(order, RowOrder):
            order = replace(order, notes=(*order.notes, _GAPS))
        yield order


def _order_or_reason(labels: pd.Index, declared: bool) -> RowOrder | Remark:
    try:
        return time_order(labels, "the series", declared)
    except ValueError as error:
        reason = reason_of(error)
        return _REPEATED.of(**reason.values) if reason.kind == PANEL.kind else reason


def _keyed(data: Any, by: Any) -> tuple[pd.DataFrame, list[Hashable], np.ndarray]:
    """Return the rest of the frame, the sorted entities, and each row's number."""
    frame = as_frame(data)
    blank = frame.isna().all(axis=1).to_numpy()
    frame, keys = frames.take(frame, by, "by")
    unnamed = np.any([key.isna() for key in keys], axis=0)
    if (lost := unnamed & ~blank).any():
        raise ValueError(frames.MISSING.format(f"by={by!r}", lost.argmax()))
    codes, entities = as_labels(keys)[~unnamed].factorize(sort=True)
    return frame[~unnamed], entities.tolist(), codes


def _grouped(data: Any, by: Any) -> tuple[pd.DataFrame, list[Hashable], np.ndarray]:
    if by is not None:
        raise ValueError(rule("by", "None, as data is grouped already", by))
    if not hasattr(data, "ngroup"):  # polars, whose groups come in no order
        names = _polars_keys(data)
        parts = [as_frame(group) for _, group in data]
        return _keyed(pd.concat(parts, ignore_index=True), names)
    keyed = data.ngroup() >= 0
    if not keyed.all():
        raise ValueError(frames.MISSING.format("The groupby's key", keyed.argmin()))
    groups = [(key, group) for key, group in data if len(group)]
    if not groups:
        raise ValueError("data must hold at least one series; got none.")
    frame = as_frame(pd.concat([group for _, group in groups]))
    keys = data.keys if isinstance(data.keys, list) else [data.keys]
    levels = data.level if isinstance(data.level, list | tuple) else [data.level]
    codes = np.arange(len(groups)).repeat([len(group) for _, group in groups])
    for key in [getattr(key, "name", key) for key in [*keys, *levels]]:
        if isinstance(key, Hashable) and key is not None and frames.has_key(frame, key):
            rest, (taken,) = frames.take(frame, key, "by")
            # dates.year has the name of the dates, which are still needed.
            is_key = (pd.Series(taken).groupby(codes).nunique() == 1).all()
            frame = rest if is_key else frame
    entities = [k[0] if isinstance(k, tuple) and len(k) == 1 else k for k, _ in groups]
    return frame, entities, codes


def _polars_keys(grouped: Any) -> list[str]:
    """Return the names of the columns by which a polars frame was grouped."""
    keys: list[Any] = [None]
    if type(grouped).__name__ == "GroupBy" and not grouped.named_by:
        nested = (key if isinstance(key, list | tuple) else [key] for key in grouped.by)
        keys = [key for item in nested for key in item]
    if all(type(k) is str or (hasattr(k, "meta") and k.meta.is_column()) for k in keys):
        return [key if isinstance(key, str) else key.meta.output_name() for key in keys]
    raise TypeError(
        "A polars group_by must be of an eager frame, and by plain columns. Put the "
        "key in a column with .with_columns(key=...), .collect() a lazy frame, and "
        "pass the frame itself with by='key'."
    )
