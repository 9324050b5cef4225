"""Put dates that are held as text in order.

A label's shape suggests a format for each possible order of year, month and day.
pandas parses them, and the readings that fit every label are then compared.
"""

import calendar
import functools
import re

import numpy as np
import pandas as pd

from sm_symmetry.series._readings import UNREAD, Dates, choose, parse, with_centuries

# Labels tried before a long index is parsed, and spellings allowed within one index.
_SAMPLE, _MOST_FORMATS = 200, 6
# FRED-MD starts with a row labelled "Transform:", and reports end with totals.
_MOST_STRAYS = 3
# "md" has no year, so it can cast doubt on "Jan-05" but never sort it.
_FIELD_ORDERS = ("ymd", "mdy", "dmy", "md")

_CLOCK = re.compile(
    r"(?<![\d:])\d{1,2}:\d\d(?P<seconds>:\d\d(?P<fraction>[.,]\d+)?)?"
    r"(?P<half> ?[AP]M)?(?P<offset> ?(Z|[+-]\d\d:?\d\d))?(?P<zone> [A-Z]{2,4}T| UTC)?",
    re.IGNORECASE,
)
_TOKEN = re.compile(r"\d+|[^\W\d_]+|.")
_YEAR = re.compile(r"(?<!\d)(1[6-9]|20)\d\d(?!\d)")
_SPELLINGS = (
    (re.compile(r"(?<=\d)(st|nd|rd|th)\b"), ""),
    (re.compile(r"Sept\b"), "Sep"),
    (re.compile(r"([ap])\.\s?m\.", re.IGNORECASE), r"\1m"),
)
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


def read_text_dates(labels: pd.Index) -> Dates:
    codes, distinct = pd.factorize(np.asarray(labels, dtype=object))
    raw_sample = distinct[:: -(-distinct.size // _SAMPLE)]
    sample = _tidied(raw_sample)
    shares = {order: np.mean(_read(sample, order) != UNREAD) for order in _FIELD_ORDERS}
    if max(shares.values()) <= 0.5:
        # Such as "31 janv. 2020".
        dated = np.mean([bool(_YEAR.search(label)) for label in sample]) > 0.9
        return Dates(doubt=_unreadable(sample[0]) if dated else "")

    untidy = (sample != raw_sample).any()
    texts = _tidied(distinct) if untidy or distinct.size < 10**5 else distinct
    parsed: dict[tuple[str, int], np.ndarray] = {}
    readings = {
        order: np.append(_read(texts, order, parsed), UNREAD)[codes]
        for order, share in shares.items()
        if share == max(shares.values())
    }
    whole = {order: keys for order, keys in readings.items() if keys.min() != UNREAD}
    if not whole:
        best = max(readings.values(), key=lambda keys: np.sum(keys != UNREAD))
        label, are_few = labels[best.argmin()], np.sum(best == UNREAD) <= _MOST_STRAYS
        return Dates(doubt=_unreadable(label), stray=repr(label) if are_few else "")
    for order, keys in whole.items():
        if "%y" in (_format(sample[0], order) or ""):
            whole[order] = with_centuries(keys)
    return choose(whole, sample[0])


def _unreadable(label: object) -> str:
    return f"they look like dates, but {label!r} cannot be read as one"


def _tidied(labels: np.ndarray) -> np.ndarray:
    """Mend "3rd", "Sept" and "p.m.", for which strptime has no directive."""
    texts = [str(label).strip() for label in labels]
    for pattern, mended in _SPELLINGS:
        texts = [pattern.sub(mended, text) for text in texts]
    return np.array(texts, object)


def _read(
    texts: np.ndarray,
    order: str,
    parsed: dict[tuple[str, int], np.ndarray] | None = None,
) -> np.ndarray:
    """Parse with one format after another, each from the first label still unread."""
    parsed = {} if parsed is None else parsed
    keys = np.full(texts.size, UNREAD)
    untried = np.ones(texts.size, dtype=bool)
    for _ in range(_MOST_FORMATS):
        if not untried.any():
            break
        first = untried.argmax()
        if layout := _format(str(texts[first]), order):
            rows = np.flatnonzero(keys == UNREAD)
            task = layout, hash(rows.tobytes())
            if task not in parsed:  # most labels have one format in every order
                parsed[task] = parse(texts[rows], layout)
            keys[rows] = parsed[task]
        untried &= keys == UNREAD
        untried[first] = False
    return keys


@functools.lru_cache(maxsize=64)
def _format(label: str, order: str) -> str | None:
    """Return the strptime format of a label whose fields come in this order."""
    if "%" in label:  # as in the bond "4% 2032", which is not April
        return None
    clock = _CLOCK.search(label)
    if clock is None:
        return _date_format(label, order, "")
    layout = "%I:%M" if clock["half"] else "%H:%M"
    layout += ":%S" if clock["seconds"] else ""
    layout += clock["fraction"][0] + "%f" if clock["fraction"] else ""
    for part, directive in (("half", "%p"), ("offset", "%z")):
        if clock[part]:
            layout += f" {directive}" if clock[part].startswith(" ") else directive
    rest = f"{label[: clock.start()]}\0{label[clock.end() :]}"
    return _date_format(rest, order, layout + (clock["zone"] or ""))


def _date_format(text: str, order: str, clock: str) -> str | None:
    tokens = _TOKEN.findall(text)
    slots = [k for k, token in enumerate(tokens) if token.isdecimal()]
    marker = None
    for k, token in enumerate(tokens):
        word = token.lower()
        if word in _NAMES:
            if _NAMES[word] in tokens:  # a range, such as "Jan-Mar 2020"
                return None
            tokens[k] = _NAMES[word]
        elif word in _MARKERS and slots:
            marker = k, _MARKERS[word]
        elif word.isalpha() and word not in _FILLERS:
            return None
    sizes = {k: len(tokens[k]) for k in slots}
    if clock and list(sizes.values()) == [8]:  # "20200131 13:00"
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
    if len(wanted) > len(slots) and "y" in order:  # "Jan-95" has no day
        wanted = [field for field in wanted if field != "d"]
    if len(wanted) != len(slots) or any(sizes[k] > 2 for k in slots):
        return None
    for k, field in zip(slots, wanted, strict=True):
        tokens[k] = f"%{field}"
    layout = "".join(tokens)
    # Two short numbers are a month and a year only with a slash: not "1.5" or "10-14".
    bare = re.fullmatch(r"%[ymd][^/\w]%[ymd]", layout)
    return None if bare else layout.replace("\0", clock)
