"""Split what `symmetry_table` is given into labelled series and models."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._conversion import is_frame
from sm_symmetry._dates import time_order
from sm_symmetry.residuals._base import Innovations
from sm_symmetry.residuals._read import equation_names, is_model, read_innovations
from sm_symmetry.series import MIN_NOBS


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
        for label, item in _items(data):
            pairs += _equations(label, item) if is_model(item) else [(label, item)]
    if not pairs:
        raise ValueError("data must hold at least one series; got none.")
    labels, columns = zip(*pairs, strict=True)
    return distinct(labels), list(columns)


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
        time_order(data.index, "data")  # a stacked panel is no one column's fault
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
    for equation in equation_names(fitted) or [None]:
        innovations: Innovations | Unreadable
        try:
            innovations = read_innovations(fitted, equation)
        except (TypeError, ValueError) as error:
            if label is None and equation is None:
                raise  # the only model given: there is no table to save
            innovations = Unreadable(error)
        if equation is not None:
            yield equation if label is None else f"{label}: {equation}", innovations
        elif label is None and isinstance(innovations, Innovations):
            yield innovations.series.label, innovations
        else:
            yield label, innovations
