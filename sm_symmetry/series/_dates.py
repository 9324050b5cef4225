"""Recognise time in one level of an index: dates, text, numbers or parts of a date."""

import calendar
import re

import numpy as np
import pandas as pd

from sm_symmetry.series._number_dates import read_numbers
from sm_symmetry.series._readings import Dates, microseconds
from sm_symmetry.series._text_dates import read_text_dates

_GLANCE = 50
_TIME_NAME = re.compile(
    r"(?<![a-z])(years?|yr|fyear|date|time|datetime|timestamp|epoch|period)(?![a-z])"
)
_PART_NAME = re.compile(
    r"quarter|qtr|month|week|day|hour|minute|second|period|time|^(q|m|d|h|mo|mon|hr)$"
)
_MONTHS = {
    name.lower(): number % 12 or 12
    for number, name in enumerate(calendar.month_name[1:] + calendar.month_abbr[1:], 1)
}


def levels_of(index: pd.Index) -> list[pd.Index]:
    return [index.get_level_values(level) for level in range(index.nlevels)]


def read_dates(level: pd.Index, argument: str, nested: bool = False) -> Dates:
    """Read a level as dates. Row numbers seldom stand `nested` beside other levels."""
    kind = level.inferred_type
    if level.dtype.kind in "Mm" or kind in ("date", "datetime", "period", "timedelta"):
        return _from_dates(level, argument)
    if level.dtype.kind in "iuf" or kind in ("integer", "floating"):
        # Row numbers are never 1959.25; but a name such as "age_bp" casts doubt.
        is_bare_float = kind == "floating" and level.name is None
        return _from_numbers(level, is_bare_float or (nested and kind == "integer"))
    if level.size and hasattr(level[0], "timetuple"):  # such as cftime's calendars
        return Dates(pd.factorize(np.asarray(level), sort=True)[0])
    glance = level[:: level.size // _GLANCE + 1]
    if not any(isinstance(label, str) for label in glance):
        return Dates()
    if all(str(label).strip().isdecimal() for label in glance):  # "20200131"
        numbers = pd.to_numeric(np.asarray(level, dtype=object), errors="coerce")
        if not np.isnan(numbers).any():
            return _from_numbers(pd.Index(numbers, name=level.name), nested=True)
    return read_text_dates(level)


def read_part(level: pd.Index) -> Dates:
    """Read a level as a place within a longer period: a time, month or quarter."""
    if level.size > _GLANCE and level.dtype.kind not in "iuf":
        glance = read_part(level[:_GLANCE])  # spares a long index of other text
        if glance.keys is None:
            return glance
    codes, distinct = pd.factorize(level)
    if codes.min() < 0:
        return Dates()
    if level.dtype.kind in "iuf":
        numbers = np.asarray(distinct, dtype=float)
        named = _PART_NAME.search(str(level.name).lower())
        span = numbers.min(), numbers.max(), numbers.size
        cycles = [(1, 4, 4), (1, 12, 12), (1, 31, 31), (0, 23, 24), (1, 24, 24)]
        is_part = named or (level.name is None and span in cycles)
        return Dates(numbers[codes] if is_part else None)
    texts = pd.Index([str(label).strip().lower() for label in distinct], dtype=object)
    if texts.isin(_MONTHS).all():
        return Dates(texts.map(_MONTHS).to_numpy()[codes])
    if all(re.fullmatch(r"(q|m|w|h|qtr ?)\d\d?", text) for text in texts):
        return Dates(np.array([int(re.sub(r"\D", "", text)) for text in texts])[codes])
    # "18.00.00" is a time, but "18.01.20" may be a date.
    is_dotted = all(re.fullmatch(r"\d\d?\.\d\d\.\d\d", text) for text in texts)
    if is_dotted and read_text_dates(texts).keys is None:
        texts = texts.str.replace(".", ":", regex=False)
    if all(re.match(r"\d\d?:\d\d", text) for text in texts):
        # Exchanges write the end of the day as 24:00, which strptime refuses.
        late = texts.str.startswith("24:")
        clock = read_text_dates(
            "1970-01-01 " + texts.str.replace("^24", "0", regex=True)
        )
        if clock.keys is not None:
            return Dates((clock.keys + late * 86_400 * 10**6)[codes], timed=True)
    return Dates()


def is_named_for_time(name: object) -> bool:
    """Tell whether a level or a column is called something like "date" or "year"."""
    return isinstance(name, str) and bool(_TIME_NAME.search(name.lower()))


def _from_dates(level: pd.Index, argument: str) -> Dates:
    if level.hasnans:
        raise ValueError(
            f"The index of {argument} has a missing date at position "
            f"{np.argmax(level.isna())}. Drop that row or give it its date."
        )
    if isinstance(level, pd.DatetimeIndex | pd.TimedeltaIndex):
        if level.unit == "ns" and (level.asi8 % 1000).any():
            return Dates(level.asi8)
        return Dates(microseconds(level), timed=True)
    if isinstance(level, pd.PeriodIndex):
        return Dates(level.asi8)
    try:
        return _from_dates(pd.to_datetime(np.asarray(level), utc=True), argument)
    except (TypeError, ValueError):  # periods held as objects, or dates out of range
        return Dates(pd.factorize(level, sort=True)[0])


def _from_numbers(level: pd.Index, nested: bool) -> Dates:
    if level.hasnans or not level.size:
        return Dates()
    numbers = pd.to_numeric(np.asarray(level))
    name = str(level.name).strip().lower()
    may_be_ages = ("year" in name or "yr" in name) and not _TIME_NAME.fullmatch(name)
    return read_numbers(numbers, is_named_for_time(level.name), may_be_ages, nested)
