"""Split what a table is given into labelled clean series."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sm_symmetry._arguments import check_choice
from sm_symmetry._remarks import Remark, reason_of
from sm_symmetry.series._clean import MIN_NOBS, MISSING_RULES, CleanSeries, clean_series
from sm_symmetry.series._conversion import as_frame, from_xarray, is_frame
from sm_symmetry.series._frames import ordered_frame
from sm_symmetry.series._order import RowOrder
from sm_symmetry.series._panels import is_grouped, split_panel

_Test = Callable[[Any], bool]


@dataclass(frozen=True)
class Unreadable:
    """A series that has nothing to test."""

    reason: Remark


def split_table(
    data: Any, missing: str, by: Any, time: Any, directed: bool, is_model: _Test
) -> Iterator[tuple[Hashable, Any]]:
    """Yield each label with a clean series, the reason why not, or a model."""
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
        if is_frame(data) or time is not None:
            # Read once, since a stacked panel is no one column's fault.
            data, order = ordered_frame(as_frame(data), time, "data")
            if directed:
                order.check_direction()
        for label, item in _items(data, is_model):
            yield label, item if is_model(item) else cleaned(item, order)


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
