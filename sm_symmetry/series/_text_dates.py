"""Let pandas read dates that are held as text, in each format that may be meant."""

import re

import numpy as np
import pandas as pd

from sm_symmetry._muting import user_warnings_muted
from sm_symmetry.series._clock import as_dates, clock_of_days, clock_of_weeks

try:
    from pandas.tseries.api import guess_datetime_format
except ImportError:  # it is public from pandas 2.2
    from pandas._libs.tslibs.parsing import guess_datetime_format

UNREAD = np.iinfo(np.int64).min  # NaT as an integer
GLANCE = 50  # the labels on which formats are tried, before all are parsed
TIMES = ("%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p")
# What pandas does not guess. None starts with a two-digit year: any dates that were
# sorted as text would seem to be in order under it.
_DAYS = [
    layout.replace("/", mark)
    for layout in ("%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%d/%b/%y")
    for mark in "/.- "
]
_FORMATS = (
    *_DAYS,
    *(f"{day} {time}" for day in _DAYS for time in TIMES),
    *("%d%b%Y", "%d%b%y", "%b %d, %y", "%Y年%m月%d日", "%Y年%m月"),
    *("%Y%m", "%Y%m%d", "%Y%m%d%H%M", "%Y%m%d%H%M%S"),
    *("%d%m%Y", "%m%d%Y", "%d%m%y", "%m%d%y"),
    *("%b-%y", "%b %y", "%b-%Y", "%b %Y", "%B %Y", "%Y %b", "%Y-%b", "%Y %B"),
    *("%YM%m", "%Y M%m", "%Y-M%m", "%Y:%m", "%Y/%m", "%m/%Y", "%m-%Y", "%m/%y"),
    "%m.%Y",
    # strptime has no quarters, and no weeks without a day. Read as months and as days,
    # they keep their order.
    *("%YQ%m", "%Y Q%m", "%Y-Q%m", "%Y:Q%m", "Q%m %Y", "Q%m-%Y", "%mQ%Y"),
    *("Q%m %y", "Q%m-%y", "%mQ%y", "%YH%m", "%Y-H%m", "%Y-W%j", "%YW%j", "%Y W%j"),
)
_OFFSET = r"(:\d\d(?:\.\d+)?(?: ?[AP]M)?) ?(?:Z|[+-]\d\d(?::?\d\d)?)$"


def readings_of(texts: np.ndarray) -> dict[str, np.ndarray]:
    """Return the microseconds under the formats that read most labels, if over half."""
    sample = glance(texts)
    shapes = {_shape(text) for text in sample}
    formats = [layout for layout, shape in _SHAPES.items() if shape in shapes]
    if not sample[0].isdecimal():
        formats += _guesses(sample)
    shares = {f: np.mean(parse(sample, f) != UNREAD) for f in dict.fromkeys(formats)}
    best = max([0.5, *shares.values()])
    return {f: parse(texts, f) for f, share in shares.items() if 0.5 < share == best}


def parse(texts: np.ndarray, layout: str) -> np.ndarray:
    """Return the microseconds that texts spell, or `UNREAD`."""
    dates = pd.to_datetime(texts, format=layout, utc=True, errors="coerce")
    keys = dates.as_unit("us").asi8
    if "Q" not in layout:
        return keys
    quarter = np.nan_to_num(dates.month.to_numpy(float), nan=0).astype(int)
    starts = keys.view("M8[us]").astype("M8[M]") + 2 * (quarter - 1)
    return np.where(quarter <= 4, starts.astype("M8[us]").view(np.int64), UNREAD)


def local_clock(texts: np.ndarray, layout: str, keys: np.ndarray) -> np.ndarray:
    """Return the dates that texts spell, given the `keys` that `parse` made of them."""
    if re.search("%j|H%m", layout):  # weeks read as days, and half-years as months
        dates = as_dates(keys)
        years = dates.year.to_numpy()
        if "%j" in layout:
            return clock_of_weeks(years, dates.day_of_year.to_numpy())
        return clock_of_days(years, 6 * dates.month.to_numpy() - 5)
    if layout != "ISO8601" and not layout.endswith("%z"):
        return keys
    bare = pd.Index(texts).str.replace(_OFFSET, r"\1", regex=True).to_numpy()
    clock = parse(bare, layout.removesuffix("%z").rstrip())
    return keys if UNREAD in clock else clock


def glance(labels: np.ndarray) -> np.ndarray:
    """Return a few labels. A fixed stride could hit nothing but the annual rows."""
    golden_steps = np.arange(GLANCE) * 0.618034 % 1
    return labels[np.unique((golden_steps * labels.size).astype(int))]


def _guesses(sample: np.ndarray) -> list[str]:
    """Ask pandas about several labels, as one may be a stray, or in May."""
    with user_warnings_muted():  # of a guess that is not as day-first as we asked
        guesses = [
            guess_datetime_format(text, dayfirst=day_first) or ""
            for text in sample[:: sample.size // 3 + 1]
            for day_first in (False, True)
        ]
    # Nobody writes the year, the day and the month in that order.
    usual = [f for f in guesses if "%Y" in f and not re.match(r"%Y.?%d", f)]
    # In ISO times, fractions of a second and zones may come and go.
    return ["ISO8601" if f.startswith("%Y-%m-%d") and "%H" in f else f for f in usual]


def _shape(text: str) -> str:
    """Reduce text to its pattern, which spares trying most formats."""
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d\d?", "0", " ".join(text.split())))


def _example(layout: str) -> str:
    """Write a date in a format.

    On Windows, strftime refuses characters that the code page lacks, such as Chinese.
    """
    fields = {"%Y": "2001", "%b": "Jan", "%B": "January", "%p": "AM", "%f": "000000"}
    return re.sub("%.", lambda field: fields.get(field[0], "01"), layout)


_SHAPES = {layout: _shape(_example(layout)) for layout in _FORMATS}
