"""Split what a table is given into labelled clean series and innovations."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_choice
from sm_symmetry._parallel import parallel_map
from sm_symmetry._progress import collect
from sm_symmetry.inference._replicates import Run
from sm_symmetry.residuals._base import Innovations
from sm_symmetry.residuals._read import is_model, models_in, read_equations
from sm_symmetry.residuals._standardize import to_innovations
from sm_symmetry.series import MIN_NOBS, MISSING_RULES, CleanSeries, clean_series
from sm_symmetry.series._clock import ordered_frame
from sm_symmetry.series._conversion import from_xarray, is_frame
from sm_symmetry.series._order import RowOrder
from sm_symmetry.series._panels import is_grouped, split_panel

_Result = TypeVar("_Result")


class Unreadable(str):
    """The reason why a series has nothing to test."""


class UnreadableModel(Unreadable):
    """The reason why a model has no innovations to test."""


Column: TypeAlias = CleanSeries | Innovations | Unreadable


def split_columns(
    data: Any, missing: str, by: Any = None, time: Any = None
) -> tuple[list[Hashable], list[Column]]:
    """Return labels, and what to test for each.

    Models are read here, so that workers get residuals and not whole fits.
    """
    missing = check_choice("missing", missing, MISSING_RULES)
    if type(data).__name__ == "LazyFrame":
        raise TypeError("data must hold its values; call .collect() on a LazyFrame.")
    pairs: list[tuple[Hashable, Any]] = []
    if by is not None or is_grouped(data):
        for label, member in split_panel(data, by, time):
            if isinstance(member, str):
                pairs.append((label, Unreadable(member)))
            else:
                pairs.append((label, _cleaned(member[0], member[1], missing)))
    elif is_model(data) and time is None:
        pairs += _equations(None, data)
    else:
        data, order = from_xarray(data), None
        if is_frame(data) or time is not None:
            # Read once, since a stacked panel is no one column's fault.
            data, order = ordered_frame(data, time)
        for label, item in _items(data):
            if is_model(item):
                pairs += _equations(label, item)
            else:
                pairs.append((label, _cleaned(item, order, missing)))
    if not pairs:
        raise ValueError("data must hold at least one series; got none.")
    labels = distinct([label for label, _ in pairs])
    return labels, [
        replace(column, name=label) if isinstance(column, CleanSeries) else column
        for label, (_, column) in zip(labels, pairs, strict=True)
    ]


def map_columns(
    test: Callable[[Any, Run], _Result], columns: Sequence[Any], run: Run
) -> list[_Result]:
    """Share columns among workers; one alone shares its replicates among threads."""
    if len(columns) == 1:
        return [test(columns[0], run)]
    runs = [replace(run, n_jobs=None, progress=False)] * len(columns)
    results = parallel_map(test, columns, runs, n_jobs=run.n_jobs)
    return collect(results, len(columns), run.progress, "series")


def _cleaned(data: Any, order: RowOrder | None, missing: str) -> Column:
    try:
        return clean_series(data, missing, "The series", order)
    except (TypeError, ValueError) as error:
        return Unreadable(error)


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
    if held := models_in(fitted):
        for names, model in held:
            yield from _equations(names if label is None else (label, *names), model)
        return
    try:
        equations = read_equations(fitted)
        if len(equations) == 1:
            innovations = to_innovations(equations[0])
            yield innovations.series.label if label is None else label, innovations
            return
    except (TypeError, ValueError) as error:
        if label is None:
            raise  # the only model given: there is no table to save
        yield label, UnreadableModel(error)
        return
    for equation in equations:
        name = equation.name if label is None else f"{label}: {equation.name}"
        try:
            yield name, to_innovations(equation)
        except ValueError as error:
            yield name, UnreadableModel(error)
