"""Split what a table is given into labelled clean series."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sm_symmetry._arguments import check_choice
from sm_symmetry._remarks import Remark, reason_of, refusal
from sm_symmetry.series._clean import MIN_NOBS, MISSING_RULES, CleanSeries, clean_series
from sm_symmetry.series._conversion import as_frame, from_xarray, is_frame
from sm_symmetry.series._frames import FALLING, SEVERAL, ordered_frame
from sm_symmetry.series._order import PANEL, RowOrder
from sm_symmetry.series._panels import OTHER_DATES, is_grouped, split_panel

_Test = Callable[[Any], bool]
# Remedies that only tables accept, by the kind of refusal.
_BY_ARGUMENT = {
    PANEL.kind: "A table also takes the columns of dates, as in by='ticker', "
    "time='date', or time=['year', 'month'].",
    FALLING.kind: "A table also takes time={name!r}.",
    SEVERAL.kind: "A table also takes time={name!r}, or a list if each holds a part.",
}
_TRANSPOSED = Remark(
    "transposed",
    "Series go in columns, and these {columns} columns have only {rows} "
    "row{rows:plural}.",
    "If the series are in rows, pass data.T.",
)


@dataclass(frozen=True)
class Unreadable:
    """A series that has nothing to test."""

    reason: Remark


def split_table(
    data: Any, missing: str, by: Any, time: Any, directed: bool, is_model: _Test
) -> Iterator[tuple[Hashable, Any]]:
    """Yield each label with a clean series, the reason why not, or a model."""
    try:
        yield from _split(data, missing, by, time, directed, is_model)
    except ValueError as error:
        reason = reason_of(error)
        if reason.kind not in _BY_ARGUMENT:
            raise
        advice = f"{reason.advice} {_BY_ARGUMENT[reason.kind]}"
        raise refusal(ValueError, replace(reason, advice=advice)) from None


def _split(
    data: Any, missing: str, by: Any, time: Any, directed: bool, is_model: _Test
) -> Iterator[tuple[Hashable, Any]]:
    missing = check_choice("missing", missing, MISSING_RULES)

    def cleaned(series: Any, order: RowOrder | None) -> CleanSeries | Unreadable:
        try:
            return clean_series(series, missing, "The series", order, directed)
        except (TypeError, ValueError) as error:
            return Unreadable(reason_of(error))

    if type(data).__name__ == "LazyFrame":
        raise TypeError("data must hold its values; call .collect() on a LazyFrame.")
    if by is not None or is_grouped(data):
        for label, member in split_panel(data, by, time):
            if isinstance(member, Remark):
                yield label, Unreadable(member)
            else:
                yield label, cleaned(*member)
    elif is_model(data) and time is None:
        yield None, data
    else:
        data, order = from_xarray(data), None
        other_dates: list[Hashable] = []
        if is_frame(data) or time is not None:
            # Read once, since a stacked panel is no one column's fault.
            (data, other_dates, _), order = ordered_frame(as_frame(data), time, "data")
            if directed:
                order.check_direction()
        transposed = _transposed(getattr(data, "shape", ()))
        for label, item in _items(data, is_model):
            yield label, item if is_model(item) else transposed or cleaned(item, order)
        yield from ((name, Unreadable(OTHER_DATES)) for name in other_dates)


def distinct(labels: Sequence[Any]) -> list[Any]:
    """Add a number to each repeat of a label, so that each row can be looked up."""
    seen: Counter[Hashable] = Counter()
    taken, result = set(labels), []
    for label in labels:
        seen[label] += 1
        renamed = label
        while seen[label] > 1 and renamed in taken:
            renamed = f"{label} ({seen[label]})"
            seen[label] += renamed in taken
        taken.add(renamed)
        result.append(renamed)
    return result


def _transposed(shape: tuple[int, ...]) -> Unreadable | None:
    if len(shape) == 2 and 0 < shape[0] < MIN_NOBS <= shape[1]:
        return Unreadable(_TRANSPOSED.of(rows=shape[0], columns=shape[1]))
    return None


def _items(data: Any, is_model: _Test) -> list[tuple[Hashable, Any]]:
    if isinstance(data, Mapping) or is_frame(data):
        return list(data.items())
    if isinstance(data, list | tuple) and data:
        # A few long sequences are series; as rows they would be too short to test.
        few = len(data) < MIN_NOBS and all(np.iterable(item) for item in data)
        if few or all(is_model(item) or hasattr(item, "name") for item in data):
            return [(_name(item, k), item) for k, item in enumerate(data)]
        data = np.array(data, dtype=object)
    if not hasattr(data, "__len__") or np.ndim(data) not in (1, 2):
        raise TypeError(
            "data must be a DataFrame, a dict, a 2-D array with a series in each "
            f"column, one series or a fitted model; got {type(data).__name__}"
            f"{getattr(data, 'shape', '')}."
        )
    if np.ndim(data) == 1:
        return [(_name(data, "y"), data)]
    array = data if np.ma.isMaskedArray(data) else np.asarray(data)
    return [(k, array[:, k]) for k in range(array.shape[1])]


def _name(series: Any, fallback: Hashable) -> Hashable:
    name = getattr(series, "name", None)
    return fallback if name is None or name == "" else name
