"""Split what `symmetry_table` is given into labelled series and models."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry.residuals._read import is_model, read_equations
from sm_symmetry.residuals._standardize import to_innovations
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.series._conversion import from_xarray, is_frame
from sm_symmetry.series._long_frames import long_frame_warnings
from sm_symmetry.series._order import RowOrder, time_order


class Unreadable(str):
    """The reason why a model has no innovations to test."""


def split_columns(data: Any) -> tuple[list[Hashable], list[Any]]:
    """Return labels, and for each a raw series, `Innovations` or `Unreadable`.

    Models are read here, so that workers get residuals and not whole fits.
    """
    if is_model(data):
        pairs = list(_equations(None, data))
    else:
        pairs = []
        for label, item in _items(from_xarray(data)):
            pairs += _equations(label, item) if is_model(item) else [(label, item)]
    if not pairs:
        raise ValueError("data must hold at least one series; got none.")
    labels, columns = zip(*pairs, strict=True)
    return distinct(labels), list(columns)


def shared_order(data: Any) -> RowOrder | None:
    """Read the rows of a frame once, since a stacked panel is no one column's fault."""
    data = from_xarray(data)
    if not is_frame(data):
        return None
    order = time_order(getattr(data, "index", None), "data")
    in_columns = () if order.panel else long_frame_warnings(data)
    return replace(order, panel=in_columns[0]) if in_columns else order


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


def _items(data: Any) -> list[tuple[Hashable, Any]]:
    if isinstance(data, Mapping):
        return list(data.items())
    if isinstance(data, pd.DataFrame):
        return list(data.items())
    if is_frame(data):
        return [(name, data[name]) for name in data.columns]
    if isinstance(data, list | tuple) and data:
        # A few long sequences are series; as rows they would be too short to test.
        few = len(data) < MIN_NOBS and all(np.iterable(item) for item in data)
        if few or all(is_model(item) or hasattr(item, "name") for item in data):
            return [(_name(item, k), item) for k, item in enumerate(data)]
        data = np.array(data, dtype=object)
    if (
        not hasattr(data, "__len__")
        or isinstance(data, str)
        or np.ndim(data) not in (1, 2)
    ):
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


def _equations(label: Hashable, fitted: Any) -> Iterator[tuple[Hashable, Any]]:
    try:
        equations = read_equations(fitted)
        if len(equations) == 1:
            innovations = to_innovations(equations[0])
            yield innovations.series.label if label is None else label, innovations
            return
    except (TypeError, ValueError) as error:
        if label is None:
            raise  # the only model given: there is no table to save
        yield label, Unreadable(error)
        return
    for equation in equations:
        name = equation.name if label is None else f"{label}: {equation.name}"
        try:
            yield name, to_innovations(equation)
        except ValueError as error:
            yield name, Unreadable(error)
