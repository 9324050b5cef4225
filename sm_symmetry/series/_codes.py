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
# Of two digits only these are in use: a shop that sells 0 to 2 a day can once sell 11.
_REPEATED = re.compile(r"(\d)(\.?\1){2,}|77|88|9\.?9")
_OUTERMOST = 3  # a file may have several codes, such as -77, -88 and -99
_RANGES_AWAY = 3  # -99 is a code among temperatures of 0 to 30
_SMALL_COUNTS = 30  # the changes in a count take fewer values, and often pile up on -1


def find_code(values: FloatArray, what: str) -> Remark | None:
    """Return the remark on a value that is like a code for missing data, if any."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if distinct.size < 3:
        return None
    halves = distinct / 2  # whose differences cannot overflow
    low, high = _leading_repeats(distinct), _leading_repeats(distinct[::-1])
    places = [0] if _is_lone_negative(distinct, counts) else []
    if (rest := halves[low : distinct.size - high]).size > 1:
        away = np.maximum((rest[0] - halves) * (halves < 0), halves - rest[-1])
        places += np.flatnonzero(away / _RANGES_AWAY > np.ptp(rest)).tolist()
    if not places:
        return None
    value = float(distinct[places[0]])
    code = f"{value:.0f}" if value % 1 == 0 and abs(value) < 2**32 else f"{value:.7g}"
    return CODE.of(code=code, count=int(counts[places[0]]), what=what)


def _leading_repeats(distinct: FloatArray) -> int:
    """Count the first values that are one repeated digit, in float32 or float64."""
    for count, value in enumerate(np.abs(distinct[:_OUTERMOST])):
        if not any(_REPEATED.fullmatch(f"{value:.{k}g}") for k in (7, 15)):
            return count
    return _OUTERMOST


def _is_lone_negative(distinct: FloatArray, counts: np.ndarray) -> bool:
    """Tell -200 among positive readings from the end of a tail, as in -1, 0, 1, 2."""
    value, count, steps = distinct[0], counts[0], np.diff(distinct / 2)
    if value % 1 or not value < 0 <= distinct[1] or 4 * count >= counts.sum():
        return False
    if count == 1 and distinct[1] == 0:  # one refund among sales that can be zero
        return False
    # A tail leaves wide gaps before its last value or two, as before a frost of -5.
    is_apart = steps[0] / (2.01 if count > 2 else 15) > steps[1:].min()
    is_heap = distinct.size > _SMALL_COUNTS and count > 3 * counts[1:4].max() + 5
    return bool(is_apart or is_heap)
