"""Rows that are not data: codes for missing values, and totals among the periods."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray

CODE = Remark(
    "code for missing data",
    "The value {code} occurs {count} times and lies far outside the rest, like a code "
    "for missing data, which can hide or fake skew.",
    "If it is one, set it to NaN, as read_csv(..., na_values=[{code:list}]) does, and "
    "pass missing='drop' for any gaps.",
)
_TOTAL = Remark(
    "annual total",
    "The label {label} seems to stand for a whole year among shorter periods, such as "
    "an annual average.",
    "Such rows are no part of the series: drop them.",
)
# A file may have several codes, and a stray value beyond them.
_OUTERMOST = 3
# Changes in a count, or in a rate that moves by quarter points, take fewer values.
_SMALL_COUNTS = 30
# Enough for 750 years of months.
_MOST_LABELS = 10_000
_YEAR = re.compile(r"(?<!\d)(1[6-9]|20)\d\d|(1[6-9]|20)\d\d$")
_ANNUAL = re.compile(r"(annual|year|total|average|avg)\w*|a0?1|[cf]?y|")
_PERIOD = re.compile(r"(m|q|)0?(\d\d?)")
_IN_A_YEAR = {"m": 12, "month": 12, "period": 12, "q": 4, "quarter": 4, "qtr": 4}


def code_warnings(values: FloatArray) -> Remarks:
    """Warn of a repeated value far outside the rest."""
    distinct, counts = np.unique(values, return_counts=True)
    if distinct.size <= _OUTERMOST:
        return ()
    if counts[0] > 1 and _is_lone_negative(distinct):
        return (CODE.of(code=f"{distinct[0]:.7g}", count=int(counts[0])),)
    scaled = distinct / np.abs(distinct[[0, -1]]).max()
    for way in (1, -1):
        for k in range(min(_OUTERMOST, distinct.size - 3)):
            value, count = distinct[::way][k], counts[::way][k]
            if count > 1 and _is_code(value, count, scaled[::way][k:]):
                return (CODE.of(code=f"{value:.7g}", count=int(count)),)
    return ()


def _is_lone_negative(distinct: FloatArray) -> bool:
    """Tell -200 among readings near 100, or -1 among sunspots, from -1, 0, 1, 2, 3."""
    if not distinct[0] < 0 <= distinct[1]:
        return False
    steps = np.diff(distinct / 2)
    is_next_step = steps[0] <= 2.01 * steps[1:].min()
    return not (is_next_step and distinct.size <= _SMALL_COUNTS)


def _is_code(value: float, count: int, inwards: FloatArray) -> bool:
    """Judge the first of these distinct values by its distance from the others.

    A true floor or cap has the tail running up to it. Were that tail as heavy as
    Cauchy's, `chance` is how often it would leave this gap empty.
    """
    rest = inwards[1:]
    places = np.array([0.25, 0.5, 0.75]) * (rest.size - 1)  # np.quantile is slow
    near, middle, far = np.sort(np.interp(places, np.arange(rest.size), rest))
    gap, reach = abs(inwards[0] - rest[0]), abs(rest[0] - middle)
    chance = (reach / (reach + gap)) ** count if gap else 1.0
    if re.match(r"9\.9+0*e", f"{abs(value):.5e}"):  # -99.99, 999 and their like
        return bool(gap > abs(far - near) and chance < 0.1)
    if -1 < value <= 1:  # 0 for a closed shop, or 1 for a whole share
        return False
    return bool(gap > 3 * max(reach, abs(far - near)) and chance < 1e-4)


def total_warnings(levels: list[pd.Index]) -> Remarks:
    """Warn of a thirteenth month, a fifth quarter, or years among shorter periods."""
    for level in levels:
        if level.dtype.kind in "iuO" and not isinstance(level, pd.PeriodIndex):
            total = _total_among(level[:_MOST_LABELS], nested=len(levels) > 1)
            if total is not None:
                return (_TOTAL.of(label=repr(str(total))),)
    return ()


def _total_among(labels: pd.Index, nested: bool) -> Hashable:
    """Look at what labels say besides their year, which another level may hold."""
    dated = all(_YEAR.search(str(label)) for label in labels)
    if not dated and (not nested or labels.nunique() > 13):
        return None
    parts = {
        re.sub(r"[\W_]", "", _YEAR.sub("", str(label), count=1)).lower(): label
        for label in labels.unique()
    }
    periods = [found for part in parts if (found := _PERIOD.fullmatch(part))]
    if periods:
        last = max(periods, key=lambda found: int(found[2]))
        unit = last[1] or ("m" if dated else str(labels.name or "m").lower())
        if int(last[2]) - 1 == _IN_A_YEAR.get(unit):
            return parts[last[0]]
    annual = [part for part in parts if _ANNUAL.fullmatch(part)]
    shorter = periods or "jan" in parts or "january" in parts
    if annual and (len(parts) > len(annual) if dated else shorter):
        return parts[annual[0]]
    return None
