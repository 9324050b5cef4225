"""Recognise a value that stands for missing data, such as -99.99."""

import re

import numpy as np

from sm_symmetry._remarks import Remark
from sm_symmetry._typing import FloatArray

CODE = Remark(
    "code for missing data",
    "The value {code} occurs {count} time{count:plural} in {what} and lies far outside "
    "the rest, like a code for missing data, which can hide or fake skew.",
    "If it is one, set it to NaN, as read_csv(..., na_values=[{code:list}]) does, and "
    "pass missing='drop' for any gaps. If it is data, pass missing='none'.",
)
# A file may have several codes, and a stray value beyond them.
_OUTERMOST = 3
# Changes in a count, or in a rate that moves by quarter points, take fewer values.
_SMALL_COUNTS = 30


def find_code(values: FloatArray, what: str) -> Remark | None:
    """Return the remark on a round value that lies far outside the rest, if any."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if distinct.size <= _OUTERMOST:
        return None
    scaled = distinct / np.abs(distinct[[0, -1]]).max()
    for way in (1, -1):
        for k in range(min(_OUTERMOST, distinct.size - 3)):
            value, count = float(distinct[::way][k]), int(counts[::way][k])
            is_lone = way > 0 and not k and _is_lone_negative(scaled, counts)
            if _is_round(value) and (
                is_lone or _is_far(value, count, scaled[::way][k:])
            ):
                is_integer = value % 1 == 0 and abs(value) < 2**32
                code = f"{value:.0f}" if is_integer else f"{value:.7g}"
                return CODE.of(code=code, count=count, what=what)
    return None


def _is_round(value: float) -> bool:
    """Tell a code from zeros that were centred or scaled, as in -0.48137..."""
    typed = float(f"{value:.6g}")
    single = abs(typed) < 1e38 and value == float(np.float32(typed))
    return bool(value % 1 == 0 or value == typed or single)


def _is_lone_negative(distinct: FloatArray, counts: np.ndarray) -> bool:
    """Tell -200 among readings near 100, or -1 among sunspots, from -1, 0, 1, 2, 3."""
    if counts[0] < 2 or not distinct[0] < 0 <= distinct[1]:
        return False
    steps = np.diff(distinct)
    if steps[0] > 2.01 * steps[1:].min():
        return counts[0] > 2 or steps[0] > 2.01 * steps[1:4].max()
    # The next step down is data, as a frost of -1 is, unless values pile up on it.
    return distinct.size > _SMALL_COUNTS and counts[0] > 3 * counts[1:4].max() + 5


def _is_far(value: float, count: int, inwards: FloatArray) -> bool:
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
    # 0 is a closed shop, and 1 or 100 a full share.
    if count < 2 or -1 < value <= 1 or value == 100:
        return False
    if rest.size < 10:  # a few levels, as of a policy rate, show no tail to be far from
        return False
    return bool(gap > 3 * max(reach, abs(far - near)) and chance < 1e-4)
