"""Find the rows of two series that belong to the same date."""

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry.series._clean import MIN_NOBS
from sm_symmetry.series._clock import as_dates
from sm_symmetry.series._labels import as_labels, levels_of, varying_levels
from sm_symmetry.series._levels import read_level

_UNMATCHED = Remark(
    "unmatched labels",
    "The two samples may cover the same dates, but only {count} of their labels match, "
    "so the standard error allows for any correlation, at a cost in power.",
    "Give both the same kind of index, as .to_period('M') does for months.",
)
_UNITS = ("D", "W", "M", "Q", "Y")
# Two markets' holidays leave about 5% of days unmatched; month ends on weekends, 29%.
_ENOUGH_OF_FEWER, _ENOUGH_OF_MORE = 0.9, 0.5


def pair_rows(first: pd.Index, second: pd.Index) -> tuple[np.ndarray, Remarks]:
    """Return the position in `first` of each row of `second`, or -1, and warnings."""
    first, second = (as_labels(varying_levels(index)) for index in (first, second))
    if isinstance(first, pd.PeriodIndex) and isinstance(second, pd.DatetimeIndex):
        second = second.tz_localize(None).to_period(first.freq)
    elif isinstance(first, pd.DatetimeIndex) and isinstance(second, pd.PeriodIndex):
        first = first.tz_localize(None).to_period(second.freq)
    matches = _matches(first, second)
    if np.sum(matches >= 0) == len(first) == len(second):
        return matches, ()
    left, right = _calendar(first), _calendar(second)
    if left is None or right is None:
        unmatched = _many_are_unmatched(first, second, matches)
    else:
        options = [(left, right)]
        left, right = left.tz_localize(None), right.tz_localize(None)
        unmatched = _many_are_unmatched(left, right, matches)
        options += [
            (left.to_period(unit), right.to_period(unit))
            for unit in _UNITS
            if _are_period_labels(left, unit) and _are_period_labels(right, unit)
        ]
        for left, right in options:
            found = _matches(left, right)
            more = np.sum(found >= 0) > np.sum(matches >= 0)
            if more and not _many_are_unmatched(left, right, found):
                matches, unmatched = found, False
    warning = _UNMATCHED.of(count=int(np.sum(matches >= 0)))
    return matches, (warning,) if unmatched else ()


def _matches(first: pd.Index, second: pd.Index) -> np.ndarray:
    if first.nlevels != second.nlevels:
        return np.full(len(second), -1)
    # The k-th repeat of a label matches its k-th repeat in the other.
    codes = first.append(second).factorize(use_na_sentinel=False)[0]
    left, right = (
        pd.MultiIndex.from_arrays([part, pd.Series(part).groupby(part).cumcount()])
        for part in np.split(codes, [len(first)])
    )
    return left.get_indexer(right)


def _many_are_unmatched(first: pd.Index, second: pd.Index, matches: np.ndarray) -> bool:
    """Tell whether many rows lack a partner, in the span that both series cover."""
    paired, counts = np.sum(matches >= 0), [len(first), len(second)]
    if _kind(first) == _kind(second):
        if first.inferred_type == "string":  # names have no span
            return False
        ranks = first.append(second).factorize(sort=True)[0]
        parts = np.split(ranks, [len(first)])
        start, end = max(map(np.min, parts)), min(map(np.max, parts))
        counts = [np.sum((part >= start) & (part <= end)) for part in parts]
    enough = max(_ENOUGH_OF_FEWER * min(counts), _ENOUGH_OF_MORE * max(counts))
    return bool(paired < enough and max(counts) - paired >= MIN_NOBS)


def _kind(index: pd.Index) -> list[str | bool]:
    """Describe labels; only those of one kind can be put in order together."""
    levels = [level.dropna() for level in levels_of(index)]
    kinds = [level.inferred_type.replace("floating", "integer") for level in levels]
    return [*kinds, *(own.size > 0 and read_level(own).timed for own in levels)]


def _calendar(index: pd.Index) -> pd.DatetimeIndex | None:
    """Return the dates that labels spell, if they surely do."""
    if index.nlevels > 1 or index.dtype.kind == "m" or index.hasnans:
        return None
    if isinstance(index, pd.DatetimeIndex):
        return index
    if isinstance(index, pd.PeriodIndex):
        return pd.DatetimeIndex(index.asfreq("s", "start").asi8.view("M8[s]"))
    level = read_level(index)
    if level.timed:
        return as_dates(level.keys)
    if not level.are_years:
        return None
    # Years such as 1959.083 are rounded, and may fall just short of their month.
    months = np.floor((level.keys - 1970) * 12 + 0.1).astype(np.int64)
    return pd.DatetimeIndex(months.view("M8[M]").astype("M8[s]"))


def _are_period_labels(dates: pd.DatetimeIndex, unit: str) -> bool:
    """Tell whether each date names a whole period, as 31 January does a month.

    There is then one in each period, on its first or last working day.
    """
    periods = dates.to_period(unit)
    if not periods.is_unique:
        return False
    days = periods.asfreq("D", "start"), dates.to_period("D"), periods.asfreq("D")
    start, day, end = (own.asi8.view("M8[D]") for own in days)
    at_edge = np.busday_count(start, day) * np.busday_count(day + 1, end + 1) == 0
    return bool(at_edge.mean() > 0.5)  # holidays move the others
