"""Tell years, codes such as 20200131 or 7082023, and epoch times from row numbers."""

import numpy as np
import pandas as pd

from sm_symmetry.series import _readings as readings
from sm_symmetry.series._readings import Dates, sort_order, unevenness

# Years that a series may have, and the narrower range in which unnamed whole numbers
# are more likely years than row numbers: the first, and the range of the last.
_POSSIBLE_YEARS = (1000, 2100)
_LIKELY_FIRST_YEAR, _LIKELY_LAST_YEAR = 1500, 1850
# No row number is this large; as seconds it is three years from 1970.
SMALLEST_EPOCH = 10**8
# The digits after the year in 19591, 199501, 2020366 and 20200131, and their largest.
_LARGEST_SUFFIX = {1: 4, 2: 53, 3: 366, 4: 1231, 6: 123123, 8: 12312359, 10: 1231235959}
# What so many digits may spell, once a leading zero is restored.
_LAYOUTS = {
    2: ("%y",),
    4: ("%y%m", "%m%y"),
    6: ("%Y%m", "%m%Y", "%y%m%d", "%d%m%y", "%m%d%y"),
    8: ("%Y%m%d", "%d%m%Y", "%m%d%Y"),
    12: ("%d%m%Y%H%M", "%m%d%Y%H%M"),
}
# The last month, hour, week, two-digit year and working day of the year.
_CYCLES = (12, 23, 24, 52, 53, 99, 363, 364, 365, 366)
_GLANCE = 50
# Ten labels fall in order by chance once in two million times.
_ENOUGH_LABELS = 10
_CODES = "numbers such as {} may be codes for dates, like 311299 or two-digit years"


def read_numbers(
    numbers: np.ndarray, named: bool, may_be_ages: bool, nested: bool
) -> Dates:
    """Read labels that may be `named` for time, or be `nested` among other levels.

    They `may_be_ages` if the name says more than "years", as "years_ago" does.
    """
    spelt = _from_digits(numbers, named)
    if spelt.keys is not None or spelt.doubt:
        return spelt
    if _start_with_years(numbers):  # 19591, or 2020366
        return Dates(numbers)
    low, high, way = numbers.min(), numbers.max(), sort_order(numbers)
    large = max(high, -float(low)) >= SMALLEST_EPOCH
    # Rows that mostly rise, as a code's quarters do three times in four, stay as given.
    later, earlier = numbers[1:], numbers[:-1]
    rising = np.sum(later > earlier) >= 0.7 * np.sum(later != earlier)
    at_stake = named or large or not rising
    if not way and at_stake and _follow_a_code(numbers, named or large):
        return Dates(doubt=_CODES.format(numbers[0]))
    doubt = f"the labels {low} to {high} could be years or row numbers, or ages"
    if named:  # 45001, 45002 in an index called "date"
        like_ages = may_be_ages and way < 0 and not are_years(numbers)
        return Dates(numbers, doubt if like_ages else "")
    if large:  # 1600000000, 1600000060 are seconds; scattered ones may be accounts
        gaps = np.diff(np.unique(numbers))
        if way or np.mean(gaps <= 1.15 * gaps.min()) > 0.5:
            return Dates(numbers)
        return Dates(doubt="its labels could be epoch times, or just identifiers")
    if way < 0 and low >= 10 and high <= 99:  # 99, 98, 97, as row numbers seldom run
        return Dates(doubt=doubt)
    if low < _POSSIBLE_YEARS[0] or high > _POSSIBLE_YEARS[1]:
        return Dates()
    likely = are_years(numbers)
    # 2019 down to 1820 is sorted, and 2000 down to 1002 is not. Both get the doubt.
    is_sure = way > 0 or (nested and likely)
    return Dates(numbers if likely else None, "" if is_sure else doubt)


def are_years(numbers: np.ndarray) -> bool:
    """Tell whether numbers lie where years are likely to."""
    low, high, latest = numbers.min(), numbers.max(), _POSSIBLE_YEARS[1]
    return bool(low >= _LIKELY_FIRST_YEAR and _LIKELY_LAST_YEAR <= high <= latest)


def spell_dates(distinct: np.ndarray) -> bool:
    """Tell if distinct numbers are surely dates, as 1950, 1951 or 20200131 are."""
    if distinct.size < _ENOUGH_LABELS:
        return False
    in_years = are_years(distinct) and sort_order(distinct) != 0
    return in_years or _from_digits(distinct, named=False).timed


def _from_digits(numbers: np.ndarray, named: bool) -> Dates:
    """Read digits as dates if that puts the rows in order, or spaces them evenly."""
    low, high, way = numbers.min(), numbers.max(), sort_order(numbers)
    counts_rows = way > 0 and high < 10**6 and high - low == numbers.size - 1
    if counts_rows or low < 0 or high >= 10**12 or (numbers % 1).any():
        return Dates()
    width = (len(str(int(high))) + 1) // 2 * 2
    spelt = {
        layout: keys
        for layout in _LAYOUTS.get(width, ())
        if (keys := _spelt(numbers, width, layout)) is not None
    }
    if not spelt or (not named and np.unique(numbers).size < _ENOUGH_LABELS):
        return Dates()

    # Eight digits seldom spell dates by chance, but any four up to 1299 do. Fewer must
    # be more even as dates than as numbers, and far more if they are already sorted.
    limit = unevenness(numbers) / (readings.CLEARLY_LESS_EVEN if way else 2)
    even = {k: v for k, v in spelt.items() if width > 6 or unevenness(v) < limit}
    in_order = {k: v for k, v in (even if way else spelt).items() if sort_order(v)}
    if sure := in_order or {k: v for k, v in even.items() if "%Y" in k}:
        return readings.choose(sure, str(int(numbers[0])))

    # Shuffled 991231, 991230 sort alike as dates and as numbers; with 103 they do not.
    doubt = Dates(doubt=_CODES.format(numbers[0]))
    if even and (width > 4 or (named and (width == 2 or not way))):
        best = min(even.values(), key=unevenness)
        sorts_alike = sort_order(best[numbers.argsort()]) > 0
        return Dates(best, timed=True) if sorts_alike else doubt
    backwards = width > 4 and way < 0 and any(map(sort_order, spelt.values()))
    return doubt if backwards and not (named or _start_with_years(numbers)) else Dates()


def _spelt(numbers: np.ndarray, width: int, layout: str) -> np.ndarray | None:
    """Return the microseconds that all the numbers spell, if they do."""
    for part in (numbers[:: numbers.size // _GLANCE + 1], numbers):
        codes, distinct = pd.factorize(part)
        texts = np.array([f"{int(number):0{width}}" for number in distinct], object)
        keys = readings.parse(texts, layout)
        months = keys.view("M8[us]").astype("M8[M]").astype(np.int64)
        if keys.min() == readings.UNREAD or not are_years(1970 + months // 12):
            return None
    if "%y" not in layout:
        return keys[codes]
    keys = readings.with_centuries(keys[codes])
    # Rows that count on past 99 would pass for years, but run on or change the month.
    yearly = np.ptp(keys) > 300 * readings.DAY * np.unique(keys).size
    counting = np.ptp(keys) >= readings.CENTURY or np.ptp(months % 12) > 0
    return None if yearly and counting else keys


def _follow_a_code(numbers: np.ndarray, named: bool) -> bool:
    """Tell whether unsorted rows have a pattern that sorting would destroy.

    Shuffled rows take steps of every size, and codes repeat a few. Sorted, they part
    their neighbours or open a wide gap; or they start again, as days of the year do.
    """
    steps, distinct = np.diff(numbers.astype(float)), pd.unique(numbers)
    if 2 * np.unique(steps.round(6)).size > steps.size:
        return False
    rows, once = distinct.argsort(), distinct.size == numbers.size
    parted = np.abs(np.diff(rows)) != 1
    wide = unevenness(distinct) > readings.CLEARLY_LESS_EVEN
    cycle = numbers.max() in (_CYCLES if once else [99])
    return bool(
        (named and once and parted.mean() > 0.5)  # 11959, 21959, 31959, 41959, 11960
        or (wide and parted[np.diff(distinct[rows]).argmax()])  # 99365, then 3
        or (cycle and np.abs(steps).max() == np.ptp(numbers))  # 364, 365, 1, 2
    )


def _start_with_years(numbers: np.ndarray) -> bool:
    low, high = numbers.min(), numbers.max()
    if not 10**4 <= low <= high < 10**14 or (numbers % 1).any():
        return False
    digits = len(str(int(high))) - 4
    if digits not in _LARGEST_SUFFIX or (digits < 4 and high - low == numbers.size - 1):
        return False  # a run of consecutive numbers counts rows
    years, suffixes = np.divmod(numbers, 10**digits)
    return bool(
        _LIKELY_FIRST_YEAR <= years.min() <= years.max() <= _POSSIBLE_YEARS[1]
        and 0 < suffixes.min() <= suffixes.max() <= _LARGEST_SUFFIX[digits]
    )
