"""Recognise an index of dates, and find its time order."""

import re

import numpy as np
import pandas as pd

_ISO_QUARTER = re.compile(r"\d{4}-?Q[1-4]")
_YEAR_FIRST = re.compile(r"\d{4}[-/]\d{1,2}\b.*")
_YEAR_LAST = re.compile(r"\d{1,2}/\d{1,2}/\d{4}")
_YEARS = (1000, 3000)


def time_order(index: pd.Index | None, argument: str) -> np.ndarray | None:
    """Return the positions that sort a date index; None if nothing need move."""
    if index is None or len(index) < 2:
        return None
    dates = _dates_in(index)
    if dates is None:
        return np.arange(len(index))[::-1] if _years_descend(index) else None
    if dates.hasnans:
        raise ValueError(
            f"The index of {argument} has a missing date at position "
            f"{np.argmax(dates.isna())}. Drop that row or give it its date."
        )
    in_order = dates.is_monotonic_increasing
    monotonic = in_order or dates.is_monotonic_decreasing
    if (not monotonic or _names_several_series(index)) and dates.has_duplicates:
        raise ValueError(
            f"The dates of {argument} repeat (the first repeat is "
            f"{dates[dates.duplicated()][0]}), as in a stacked panel. Give each "
            "series its own column (pivot or unstack) and use symmetry_table."
        )
    if in_order:
        return None
    return np.arange(len(dates))[::-1] if monotonic else np.asarray(dates.argsort())


def _levels(index: pd.Index) -> list[pd.Index]:
    levels = (index.get_level_values(level) for level in range(index.nlevels))
    return [
        pd.Index(np.asarray(level)) if isinstance(level, pd.CategoricalIndex) else level
        for level in levels
    ]


def _dates_in(index: pd.Index) -> pd.Index | None:
    for level in _levels(index):
        kind = level.inferred_type
        if level.dtype.kind in "Mm" or kind in ("date", "datetime", "period"):
            return level
        if kind == "string" and (dates := _from_text(level)) is not None:
            return dates
    return None


def _from_text(labels: pd.Index) -> pd.Index | None:
    """Read dates that read_csv left as text, if there is no doubt about them."""
    first = str(labels[0])
    if _ISO_QUARTER.fullmatch(first):
        return labels if labels.str.fullmatch(_ISO_QUARTER.pattern).all() else None
    if _YEAR_FIRST.fullmatch(first):
        dates = pd.to_datetime(labels, format="ISO8601", utc=True, errors="coerce")
        return None if dates.hasnans else dates
    if _YEAR_LAST.fullmatch(first):
        # Day or month first? The reading that puts the rows in order is right.
        for layout in ("%m/%d/%Y", "%d/%m/%Y"):
            dates = pd.to_datetime(labels, format=layout, errors="coerce")
            if dates.is_monotonic_increasing or dates.is_monotonic_decreasing:
                return dates
    return None


def _years_descend(index: pd.Index) -> bool:
    years = _levels(index)[0]
    if years.dtype.kind not in "iuf" or not index.is_monotonic_decreasing:
        return False
    return bool(_YEARS[0] <= years[-1] < years[0] <= _YEARS[1])


def _names_several_series(index: pd.Index) -> bool:
    return index.nlevels > 1 and any(
        level.inferred_type == "string"
        and level.nunique() > 1
        and _from_text(level) is None
        for level in _levels(index)
    )
