"""Put dates that are held as text in order.

A label's shape suggests a format for each possible order of year, month and day.
pandas parses them, and the readings that fit every label are then compared.
"""

import calendar
import functools
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

DAY = 86_400 * 10**6
_CENTURY = 36_525 * DAY
_UNREAD = np.iinfo(np.int64).min
# Labels tried before a long index is parsed, and spellings allowed within one index.
_SAMPLE, _MOST_FORMATS = 200, 6
# A monthly series read with day and month swapped is 350 times less even than it is.
_CLEARLY_LESS_EVEN = 10
# "md" has no year, so it can cast doubt on "Jan-05" but never sort it.
_FIELD_ORDERS = ("ymd", "mdy", "dmy", "md")

_CLOCK = re.compile(
    r"(?<![\d:])\d{1,2}:\d\d(?P<seconds>:\d\d(?P<fraction>[.,]\d+)?)?"
    r"(?P<half> ?[AP]M)?(?P<offset> ?(Z|[+-]\d\d:?\d\d))?(?P<zone> [A-Z]{2,4}T| UTC)?",
    re.IGNORECASE,
)
_TOKEN = re.compile(r"\d+|[^\W\d_]+|.")
_YEAR = re.compile(r"(?<!\d)(1[6-9]|20)\d\d(?!\d)")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
_NAMES = {
    name.lower(): directive
    for names, directive in (
        (calendar.month_name, "%B"),
        (calendar.month_abbr, "%b"),
        (calendar.day_name, "%A"),
        (calendar.day_abbr, "%a"),
    )
    for name in names
}
# Quarters and halves are read as months, and weeks as days: that keeps their order.
_MARKERS = dict.fromkeys(["q", "qtr", "quarter", "h", "s", "m"], "%m") | {"w": "%j"}
_FILLERS = {"t", "at", "of", "fy", "y", "d", "年", "月", "日"}
_COMPACT = {"ymd": "%Y%m%d", "mdy": "%m%d%Y", "dmy": "%d%m%Y"}


@dataclass(frozen=True)
class TextDates:
    """Microseconds that order the labels, and why they or their absence is in doubt."""

    keys: np.ndarray | None = None
    doubt: str = ""


def read_text_dates(labels: pd.Index) -> TextDates:
    """Read labels as dates, if that is what they are."""
    codes, distinct = pd.factorize(np.asarray(labels, dtype=object))
    raw_sample = distinct[:: -(-distinct.size // _SAMPLE)]
    sample = _tidied(raw_sample)
    shares = {
        order: np.mean(_read(sample, order) != _UNREAD) for order in _FIELD_ORDERS
    }
    if max(shares.values()) <= 0.5:
        dated = np.mean([bool(_YEAR.search(label)) for label in sample]) > 0.9
        return TextDates(doubt=_unreadable(sample[0]) if dated else "")

    untidy = (sample != raw_sample).any()
    texts = _tidied(distinct) if untidy or distinct.size < 10**5 else distinct
    parsed: dict[tuple[str, int], np.ndarray] = {}
    readings = {
        order: np.append(_read(texts, order, parsed), _UNREAD)[codes]
        for order, share in shares.items()
        if share == max(shares.values())
    }
    whole = {order: keys for order, keys in readings.items() if keys.min() != _UNREAD}
    if not whole:
        best = max(readings.values(), key=lambda keys: np.sum(keys != _UNREAD))
        return TextDates(doubt=_unreadable(labels[best.argmin()]))
    for order, keys in whole.items():
        if "%y" in (_format(sample[0], order) or ""):
            whole[order] = _with_centuries(keys)
    return _choose(whole, sample[0])


def direction(keys: np.ndarray) -> int:
    """Return 1 if the keys never fall, -1 if they never rise, and otherwise 0."""
    if np.all(keys[1:] >= keys[:-1]):
        return 1
    return -1 if np.all(keys[1:] <= keys[:-1]) else 0


def microseconds(dates: pd.DatetimeIndex | pd.TimedeltaIndex) -> np.ndarray:
    """Return dates or durations as integers; NaT becomes the lowest."""
    return dates.as_unit("us").asi8


def _unreadable(label: object) -> str:
    return f"they look like dates, but {label!r} cannot be read as one"


def _tidied(labels: np.ndarray) -> np.ndarray:
    """Remove what strptime has no directive for."""
    texts = (str(label).strip() for label in labels)
    return np.array(
        [_ORDINAL.sub("", re.sub(r"Sept\b", "Sep", text)) for text in texts], object
    )


def _read(
    texts: np.ndarray,
    order: str,
    parsed: dict[tuple[str, int], np.ndarray] | None = None,
) -> np.ndarray:
    """Parse with one format after another, each from the first label still unread."""
    parsed = {} if parsed is None else parsed
    keys = np.full(texts.size, _UNREAD)
    untried = np.ones(texts.size, dtype=bool)
    for _ in range(_MOST_FORMATS):
        if not untried.any():
            break
        first = untried.argmax()
        if layout := _format(str(texts[first]), order):
            rows = np.flatnonzero(keys == _UNREAD)
            task = layout, hash(rows.tobytes())
            if task not in parsed:  # most labels have one format in every order
                parsed[task] = _parse(texts[rows], layout)
            keys[rows] = parsed[task]
        untried &= keys == _UNREAD
        untried[first] = False
    return keys


def _parse(texts: np.ndarray, layout: str) -> np.ndarray:
    if "%y" not in layout.lower():  # a leap year, so that every day exists
        texts, layout = "2000 " + texts.astype(str).astype(object), "%Y " + layout
    dates = pd.to_datetime(texts, format=layout, utc=True, errors="coerce")
    return microseconds(dates)


@functools.lru_cache(maxsize=64)
def _format(label: str, order: str) -> str | None:
    """Return the strptime format of a label whose fields come in this order."""
    clock = _CLOCK.search(label)
    if clock is None:
        return _date_format(label.replace("%", "%%"), order, "")
    layout = "%I:%M" if clock["half"] else "%H:%M"
    layout += ":%S" * bool(clock["seconds"])
    layout += clock["fraction"][0] + "%f" if clock["fraction"] else ""
    for part, directive in (("half", "%p"), ("offset", "%z")):
        if clock[part]:
            layout += " " * clock[part].startswith(" ") + directive
    rest = f"{label[: clock.start()]}\0{label[clock.end() :]}".replace("%", "%%")
    return _date_format(rest, order, layout + (clock["zone"] or ""))


def _date_format(text: str, order: str, clock: str) -> str | None:
    tokens = _TOKEN.findall(text)
    slots = [k for k, token in enumerate(tokens) if token.isdecimal()]
    marker = None
    for k, token in enumerate(tokens):
        word = token.lower()
        if word in _NAMES:
            tokens[k] = _NAMES[word]
        elif word in _MARKERS and slots:
            marker = k, _MARKERS[word]
        elif word.isalpha() and word not in _FILLERS:
            return None
    sizes = {k: len(tokens[k]) for k in slots}
    if clock and list(sizes.values()) == [8]:
        tokens[slots.pop()] = _COMPACT.get(order, "")
    for k in [k for k in slots if sizes[k] == 4][:1]:
        if order == "md" or (order == "ymd" and k != slots[0]):
            return None
        tokens[k], order = "%Y", "ymd" if k == slots[0] else order
        slots.remove(k)
    if marker and slots and len(sizes) == 2:
        # "Q1 59" and "59Q1" put the number after the marker, but "1Q59" before it.
        nearest = min(slots, key=lambda k: (sizes[k], k < marker[0]))
        tokens[nearest] = marker[1]
        slots.remove(nearest)

    known = "".join(tokens).lower().replace("%b", "%m").replace("%j", "%m")
    wanted = [field for field in order if f"%{field}" not in known]
    if len(wanted) > len(slots) and "y" in order:
        wanted = [field for field in wanted if field != "d"]
    if len(wanted) != len(slots) or any(sizes[k] > 2 for k in slots):
        return None
    for k, field in zip(slots, wanted, strict=True):
        tokens[k] = f"%{field}"
    layout = "".join(tokens)
    # Two short numbers are a month and a year only with a slash: not "1.5" or "10-14".
    bare = re.fullmatch(r"%[ymd][^/\w]%[ymd]", layout)
    return None if bare else layout.replace("\0", clock)


def _with_centuries(keys: np.ndarray) -> np.ndarray:
    """Start the century after the longest run of years that do not occur.

    strptime reads 68 as 2068 and 69 as 1969, which cuts most long series in two.
    """
    dates = np.unique(keys)
    gaps = np.diff(dates, append=dates[0] + _CENTURY)
    if gaps.max() > 2 * 366 * DAY:
        return np.where(keys <= dates[gaps.argmax()], keys + _CENTURY, keys)
    turns = np.rint(np.diff(keys, prepend=keys[0]) / _CENTURY).astype(np.int64)
    return keys - _CENTURY * turns.cumsum()  # every year occurs: follow the rows


def _choose(readings: dict[str, np.ndarray], label: str) -> TextDates:
    """Decide between readings that all fit."""
    first, *others = readings.values()
    if all(np.array_equal(first, keys) for keys in others):
        return TextDates(first)
    unevenness = {order: _unevenness(keys) for order, keys in readings.items()}
    # The most even reading of those that give each ordering.
    orderings = {
        np.argsort(readings[order], kind="stable").tobytes(): order
        for order in sorted(readings, key=unevenness.__getitem__, reverse=True)
    }
    if len(orderings) == 1:
        return TextDates(readings[next(iter(orderings.values()))])
    # Rows in order are no accident, unless that order is merely the alphabet's.
    in_order = {order: direction(keys) for order, keys in readings.items()}
    proven = {
        in_order[order]: order
        for order in readings
        if in_order[order] and order not in ("ymd", "md")
    }
    if len(proven) == 1:
        return TextDates(readings[proven.popitem()[1]])
    best, second, *_ = sorted(orderings.values(), key=unevenness.__getitem__)
    clear = unevenness[second] > _CLEARLY_LESS_EVEN * unevenness[best]
    if clear and "md" not in readings:
        return TextDates(readings[best])
    likely = [keys for order, keys in readings.items() if in_order[order]]
    doubt = f"it is unclear which part of {label!r} is the day, the month or the year"
    return TextDates(likely[0] if likely else None, doubt)


def _unevenness(keys: np.ndarray) -> float:
    gaps = np.diff(np.unique(keys))
    return float(gaps.max() / np.median(gaps)) if gaps.size else 1.0
