"""The input contract: the one door through which every series enters.

Nothing here is public. The rules are described in the manual under "Accepted input".
"""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_choice
from sm_symmetry._conversion import locate, read_column
from sm_symmetry._scaling import to_working_units
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError

__all__: list[str] = []

MIN_NOBS = 10
MISSING_RULES = ("raise", "drop")
_ISO_DATE = re.compile(r"\d{4}(-\d{2}(-\d{2}([ T][\d:.]+)?)?|-?Q[1-4])")


@dataclass(frozen=True, eq=False)
class CleanSeries:
    """A finite, varying series in time order, with the record of how it got so.

    Attributes
    ----------
    values : ndarray
        Read-only floats in the user's units.
    index : pandas.Index or None
        Labels of the rows kept; None unless the input was a pandas object.
    name : hashable
        The input's name, or None.
    dropped : int
        The number of missing rows left out.
    notes : tuple of str
        What was done to the input, for the summary.
    """

    values: FloatArray = field(repr=False)
    index: pd.Index | None = field(default=None, repr=False)
    name: Hashable = None
    dropped: int = 0
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.values.flags.writeable = False

    @property
    def nobs(self) -> int:
        """The number of usable observations."""
        return self.values.size

    @property
    def label(self) -> str:
        """The name to print."""
        return "y" if self.name is None else str(self.name)


def clean_series(
    data: Any, missing: str = "raise", argument: str = "endog"
) -> CleanSeries:
    """Apply the input contract to one series, which is never modified."""
    missing = check_choice("missing", missing, MISSING_RULES)
    if isinstance(data, CleanSeries):
        return data
    column = read_column(data, argument)
    values, index, notes = column.values, column.index, []
    order = time_order(index, argument)
    if index is not None and order is not None:
        values, index = values[order], index[order]
        notes.append("The rows were not in time order and were sorted by date.")

    present = np.flatnonzero(~np.isnan(values))
    dropped = values.size - present.size
    if dropped and present.size:
        notes += _account_for_missing(values, present, index, missing, argument)
    if dropped:
        values, index = values[present], None if index is None else index[present]
    check_testable(values, argument, column.epsilon * np.abs(values).max(initial=0))
    return CleanSeries(values, index, column.name, dropped, tuple(notes))


def differenced(series: CleanSeries, lag: int) -> CleanSeries:
    """Return the changes over `lag` steps; those of rounded data keep their ties."""
    working, units = to_working_units(series.values)
    changes = (working[lag:] - working[:-lag]) * units.scale
    rounding = 2 * np.finfo(float).eps * np.abs(series.values).max()
    check_testable(changes, f"The change in {series.label} at lag {lag}", rounding)
    index = None if series.index is None else series.index[lag:]
    return CleanSeries(changes, index, series.name)


def check_testable(values: FloatArray, subject: str, rounding: float = 0.0) -> None:
    """Refuse values that are too few, or vary by little more than `rounding`."""
    if values.size < MIN_NOBS:
        raise InfeasibleTestError(
            f"{subject} is too short: it has {values.size} usable values and a test "
            f"needs at least {MIN_NOBS}. Supply more observations."
        )
    half_range = values.max() / 2 - values.min() / 2
    size = np.abs(values).max()
    # Differencing a smooth trend leaves noise far above one rounding error, but
    # noise that takes only a few values.
    if half_range <= max(2 * rounding, 1e-14 * size) or (
        half_range <= 1e-10 * size and np.unique(values).size <= values.size // 2
    ):
        raise InfeasibleTestError(
            f"{subject} is constant (every value is {values[0]:.6g}, to within "
            "rounding), so it has no shape to test. Check that it is the right column."
        )


def time_order(index: pd.Index | None, argument: str) -> np.ndarray | None:
    """Return the positions that sort a date index; None if nothing need move."""
    dates = None if index is None else _dates_in(index)
    if dates is None:
        return None
    if dates.hasnans:
        raise ValueError(
            f"The index of {argument} has a missing date at position "
            f"{np.argmax(dates.isna())}. Drop that row or give it its date."
        )
    if dates.is_monotonic_increasing:
        return None
    if dates.is_monotonic_decreasing:
        return np.arange(len(dates))[::-1]
    if dates.has_duplicates:
        raise ValueError(
            f"The dates of {argument} are out of order and repeat (the first repeat "
            f"is {dates[dates.duplicated()][0]}), as in a stacked panel. Give each "
            "series its own column (pivot or unstack) and use symmetry_table."
        )
    return np.asarray(dates.argsort())


def _dates_in(index: pd.Index) -> pd.Index | None:
    if isinstance(index, pd.MultiIndex):
        levels = (index.get_level_values(level) for level in range(index.nlevels))
        return next((d for d in map(_dates_in, levels) if d is not None), None)
    kind = index.inferred_type
    if index.dtype.kind in "Mm" or kind in ("date", "datetime", "period"):
        return index
    # ISO dates left as text by read_csv sort in time order as they are.
    if kind == "string" and all(_ISO_DATE.fullmatch(str(label)) for label in index):
        return index
    return None


def _account_for_missing(
    values: FloatArray,
    present: np.ndarray,
    index: pd.Index | None,
    missing: str,
    argument: str,
) -> list[str]:
    first, last = present[0], present[-1]
    at_ends = first + values.size - 1 - last
    inside = last + 1 - first - present.size
    if inside and missing == "raise":
        gap = first + np.argmax(np.isnan(values[first:]))
        raise ValueError(
            f"{argument} has {_count(inside)} inside the series, the first at "
            f"{locate(index, gap)}. Fill them, or pass missing='drop' to close the "
            "gaps."
        )
    notes = []
    if at_ends:
        notes.append(f"Trimmed {_count(at_ends)} at the start or end.")
    if inside:
        notes.append(
            f"Dropped {_count(inside)} inside the series and closed the gaps, so "
            "some neighbours are further apart in time than they seem."
        )
    return notes


def _count(missing: int) -> str:
    return f"{missing} missing value{'' if missing == 1 else 's'}"
