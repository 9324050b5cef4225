"""What one level of an index, or one column of a frame, says about time."""

import contextlib
import enum
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sm_symmetry.series._clock import (
    DAY,
    HOUR,
    clock_of_objects,
    with_own_zone,
    years_later,
)
from sm_symmetry.series._text_dates import (
    TIMES,
    UNREAD,
    glance,
    local_clock,
    parse,
    readings_of,
)

_YEAR = 36_525 * DAY // 100
_UTC = re.compile(" (UTC|GMT)$")
TIME_NAMES = ("year", "date", "datetime", "timestamp", "time")


class Kind(enum.IntEnum):
    """The kinds of labels, from the surest to say when."""

    DATES = enum.auto()
    TIME = enum.auto()  # times of day, or numbers that are named for time
    NUMBERS = enum.auto()  # which may count forwards or backwards
    ROW_NUMBERS = enum.auto()
    UNREAD = enum.auto()
    WORDS = enum.auto()


@dataclass(frozen=True)
class Level:
    """Labels, and numbers that rise as they do."""

    labels: pd.Index
    kind: Kind
    keys: np.ndarray
    way: int = 0  # 1 if the rows run forwards, -1 if backwards, and else 0
    sortable: bool = False  # the keys can be trusted even if the rows are shuffled
    timed: bool = False  # the keys are microseconds since 1970
    stray: int | None = None  # the first row whose label is not of its kind
    clock: np.ndarray | None = None  # the dates by the local clock, if they are dates

    @property
    def are_years(self) -> bool:
        return Kind.DATES < self.kind < Kind.UNREAD and _are_years(self.keys)


def read_level(labels: pd.Index, declared: bool = False) -> Level:
    """Read labels, none of them missing, which the user may have `declared` time."""
    if labels.dtype.kind == "O" and not isinstance(labels, pd.PeriodIndex):
        labels = pd.Index(labels.tolist(), name=labels.name, tupleize_cols=False)
    labels = labels.left if isinstance(labels, pd.IntervalIndex) else labels
    is_named = declared or str(labels.name).strip().lower() in TIME_NAMES
    if labels.dtype.kind in "iuf":
        return _of_numbers(labels, pd.to_numeric(np.asarray(labels)), is_named)
    are_dates = labels.dtype.kind in "Mm" or isinstance(labels, pd.PeriodIndex)
    if are_dates or all(hasattr(label, "timetuple") for label in labels):  # or cftime
        with contextlib.suppress(TypeError):  # some have a time zone, and others none
            return _of_dates(labels)
    return _of_text(labels, is_named)


def sort_order(keys: np.ndarray) -> int:
    """Return 1 if the keys never fall, -1 if they never rise, and otherwise 0."""
    if np.all(keys[1:] >= keys[:-1]):
        return 1
    return -1 if np.all(keys[1:] <= keys[:-1]) else 0


def is_shuffled(keys: np.ndarray) -> bool:
    """Tell keys in no order from codes such as 364, 365, 1, 2, that step one way."""
    rises, falls = np.sum(keys[1:] > keys[:-1]), np.sum(keys[1:] < keys[:-1])
    # Three standard deviations of the count of rises in a random order.
    chance = 0.5 * (rises + falls) + 3 * np.sqrt(keys.size / 12)
    return not sort_order(keys) and max(rises, falls) <= chance


def times_of_day(labels: pd.Index, formats: tuple[str, ...]) -> np.ndarray | None:
    """Return the microseconds since midnight, if all labels are times."""
    # Exchanges write the end of the day as 24:00, which strptime refuses.
    texts = pd.Index([str(label).strip() for label in labels])
    late, texts = texts.str.startswith("24"), texts.str.replace("^24", "00", regex=True)
    for layout in formats:
        if UNREAD not in parse(texts[:1], layout):
            keys = parse(texts, layout)
            return None if UNREAD in keys else keys % DAY + late * DAY
    return None


def without_clock_changes(keys: np.ndarray) -> np.ndarray:
    """Add an hour where a clock was set back, as in 02:30, 02:00, 02:30, 03:00."""
    way = 1 if keys[-1] >= keys[0] else -1
    forward = keys[::way]
    backs = np.flatnonzero(np.diff(forward) < 0)
    if not backs.size or (np.diff(forward[backs]) < 150 * DAY).any():
        return keys
    after = pd.DatetimeIndex(forward[backs + 1].view("M8[us]"))
    # Clocks go back at night, in the autumn of either side of the equator.
    in_autumn = after.month.isin([2, 3, 4, 9, 10, 11]) & ((after.hour + 1) % 24 < 5)
    if not in_autumn.all() or np.ptp(keys) < HOUR or np.diff(forward).min() <= -HOUR:
        return keys
    return (forward + HOUR * np.searchsorted(backs, np.arange(keys.size)))[::way]


def _of_dates(labels: pd.Index) -> Level:
    try:
        starts = labels.to_timestamp() if isinstance(labels, pd.PeriodIndex) else labels
        dates = with_own_zone(starts) if labels.dtype.kind != "m" else None
    except (TypeError, ValueError):  # several offsets, out of range, another calendar
        dates = None
    if dates is None or (dates.unit == "ns" and (dates.asi8 % 1000).any()):
        keys, timed = pd.factorize(labels, sort=True)[0], False
    else:
        keys, timed = without_clock_changes(dates.as_unit("us").asi8), True
    if dates is None:
        clock = clock_of_objects(labels)
    else:
        clock = dates.tz_localize(None).as_unit("us").asi8
    return Level(labels, Kind.DATES, keys, sort_order(keys), True, timed, clock=clock)


def _of_numbers(labels: pd.Index, numbers: np.ndarray, is_named: bool) -> Level:
    are_whole = bool(np.isfinite(numbers).all() and not (numbers % 1).any())
    if are_whole and (dates := _of_digits(labels, numbers)):
        return dates
    way = sort_order(numbers)
    if is_named:
        # A count without gaps cannot be a code such as 311299.
        counts = are_whole and np.ptp(numbers) < np.unique(numbers).size
        sortable = _are_years(numbers) or (counts and is_shuffled(numbers))
        return Level(labels, Kind.TIME, numbers, way, sortable)
    are_bare = are_whole and labels.name is None and labels.dtype.kind in "iuf"
    # Rows from the top of a frame, unlike the dates 991231 and 103 that follow it.
    from_top = 0 <= numbers.min() < numbers.size > numbers.max() / 100
    are_rows = are_bare and (from_top or is_shuffled(numbers))
    return Level(labels, Kind.ROW_NUMBERS if are_rows else Kind.NUMBERS, numbers, way)


def _of_digits(labels: pd.Index, numbers: np.ndarray) -> Level | None:
    """Read 195901, 20200131, or 7082023, which has lost its leading zero."""
    if numbers.min() < 10**5 or numbers.max() >= 10**14:
        return None
    width = (len(str(int(numbers.max()))) + 1) // 2 * 2
    # The few first, as most such numbers are measurements.
    for some in (glance(numbers), numbers):
        texts = np.char.zfill(some.astype(np.int64).astype(str), width).astype(object)
        readings = readings_of(texts)
        spelt = (keys for layout, keys in readings.items() if "%Y" in layout)
        # Three in four: months with an annual row are still dates, and 199400 on not.
        if not any(np.mean(_is_year(1970 + keys / _YEAR)) > 0.75 for keys in spelt):
            return None
    return _of_readings(labels, texts, readings)


def _of_text(labels: pd.Index, is_named: bool) -> Level:
    # pandas reads few formats with the name of a zone, and UTC changes no time.
    texts = np.array(
        [_UTC.sub("", str(label).strip()) for label in labels], dtype=object
    )
    sample, no_keys = glance(texts), np.zeros(texts.size)
    if np.mean([bool(re.search(r"\d", text)) for text in sample]) < 0.5:
        return Level(labels, Kind.WORDS, no_keys)
    are_numbers = not np.isnan(pd.to_numeric(sample, errors="coerce")).any()
    # Amounts such as "1.2345" are no months, even beside "9,000.00" or "n/a".
    decimals = [bool(re.fullmatch(r"-?[\d,]*\.\d+", text)) for text in sample]
    are_numbers |= 2 * sum(decimals) > sample.size
    has_months = any(re.fullmatch(r"0\d\.\d{4}", text) for text in sample)  # 01.1995
    if (has_months or not are_numbers) and (readings := readings_of(texts)):
        return _of_readings(labels, texts, readings)
    if (keys := times_of_day(labels, TIMES)) is not None:
        return Level(labels, Kind.TIME, keys, sort_order(keys))
    # The number in "1995", "t12" or "FY2019", if all have the same word before it.
    word = re.split(r"-?\.?\d", sample[sample.size // 2])[0]
    numbers = pd.to_numeric(
        [text.removeprefix(word) for text in texts], errors="coerce"
    )
    if (strays := np.isnan(numbers)).any():
        stray = int(strays.argmax()) if strays.mean() < 0.5 else None
        return Level(labels, Kind.UNREAD, no_keys, stray=stray)
    # Years as text, unlike 1995 as a number, are no row numbers.
    return _of_numbers(labels, numbers, is_named or (not word and _are_years(numbers)))


def _of_readings(
    labels: pd.Index, texts: np.ndarray, readings: dict[str, np.ndarray]
) -> Level:
    """Choose the reading under which the rows run one way."""
    whole = [
        _reading(labels, texts, f, k) for f, k in readings.items() if UNREAD not in k
    ]
    if not whole:
        keys = min(readings.values(), key=lambda keys: np.sum(keys == UNREAD))
        return Level(labels, Kind.DATES, keys, stray=int(keys.argmin()))
    # The most even goes first: 01/02/2020, 01/03/2020 and on to 2021 are months.
    whole.sort(key=lambda one: np.diff(np.sort(one.keys), prepend=one.keys.min()).max())
    in_order = [one for one in whole if one.way]
    if len({one.way for one in in_order}) == 1:
        return in_order[0]
    orders = {np.argsort(one.keys, kind="stable").tobytes() for one in whole}
    sortable = len(orders) == 1 and all(one.sortable for one in whole)
    return replace(whole[0], way=0, sortable=sortable)


def _reading(
    labels: pd.Index, texts: np.ndarray, layout: str, keys: np.ndarray
) -> Level:
    is_sure, clock = "%y" not in layout, local_clock(texts, layout, keys)
    if not is_sure:  # strptime reads 68 as 2068 and 69 as 1969, so follow the rows
        followed = np.unwrap(keys, period=100 * _YEAR)
        if np.abs(np.diff(followed)).max(initial=0) > 10 * _YEAR:
            return Level(labels, Kind.DATES, keys)  # as 00 to 20 and then 50 to 99
        followed -= 100 * _YEAR * (followed.max() > 70 * _YEAR)  # after 2040
        keys = clock = years_later(keys, np.rint((followed - keys) / _YEAR))
    keys, timed = without_clock_changes(keys), not re.search("%j|H%m", layout)
    return Level(
        labels, Kind.DATES, keys, sort_order(keys), is_sure, timed, clock=clock
    )


def _are_years(numbers: np.ndarray) -> bool:
    return bool(_is_year(numbers).all())


def _is_year(numbers: np.ndarray) -> np.ndarray:
    """Tell the years of records and projections from counts such as 1 to 1,000."""
    return (numbers >= 1500) & (numbers <= 2200)
