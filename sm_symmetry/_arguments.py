"""Argument checks. Each error names the argument, the rule and the value."""

import difflib
import itertools
import math
import numbers
import reprlib
from collections.abc import Collection, Iterable

import numpy as np

from sm_symmetry._typing import RandomSource

MAX_NOBS = 10**7
MAX_REPS = 10**6
# Holm's method needs 20 replicates for each lag to reject at 5%.
_MAX_LAGS = MAX_REPS // 20


def rule(argument: str, requirement: str, value: object) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    return f"{argument} must be {requirement}; got {reprlib.repr(value)}."


def check_choice(argument: str, value: object, choices: Collection[str]) -> str:
    """Return the choice that `value` names in any letter case."""
    if isinstance(value, str) and value in choices:
        return str(value)
    requirement = "one of " + ", ".join(map(repr, choices))
    if not isinstance(value, str):
        raise TypeError(rule(argument, requirement, value))
    spellings = {choice.lower(): choice for choice in choices}
    if value.lower() in spellings:
        return spellings[value.lower()]
    nearest = difflib.get_close_matches(value.lower(), spellings, n=1)
    hint = f" Did you mean {spellings[nearest[0]]!r}?" if nearest else ""
    raise ValueError(rule(argument, requirement, value) + hint)


def check_integer(
    argument: str, value: object, low: int, high: int | None = None
) -> int:
    """Return `value` as an int from `low` to `high` inclusive."""
    requirement = (
        f"an integer of at least {low}"
        if high is None
        else f"an integer from {low} to {high:,}"
    )
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(rule(argument, requirement, value))
    if int(value) < low or (high is not None and int(value) > high):
        raise ValueError(rule(argument, requirement, value))
    return int(value)


def check_number(
    argument: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    include_low: bool = False,
) -> float:
    """Return `value` as a finite float strictly between the bounds."""
    requirement = "a finite number"
    if math.isfinite(low) or math.isfinite(high):
        requirement = f"a number in {'[' if include_low else '('}{low:g}, {high:g})"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(rule(argument, requirement, value))
    number = float(value)
    if not (low < number < high or (include_low and number == low)):
        raise ValueError(rule(argument, requirement, value))
    return number


def check_flag(argument: str, value: object) -> bool:
    """Return `value` as a bool, refusing what is merely truthy."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(rule(argument, "True or False", value))
    return bool(value)


def check_alpha(alpha: object) -> float:
    return check_number("alpha", alpha, 0, 1)


def check_reps(reps: object) -> int:
    return check_integer("reps", reps, 1, MAX_REPS)


def check_lags(lags: object, fewest: int) -> tuple[int, ...]:
    """Return distinct lags, at least `fewest`, from a list of them or the highest."""
    if not isinstance(lags, Iterable) or isinstance(lags, str):
        return tuple(range(1, check_integer("lags", lags, fewest, _MAX_LAGS) + 1))
    listed = list(itertools.islice(lags, _MAX_LAGS + 1))  # it may have no end
    if len(listed) > _MAX_LAGS:
        raise ValueError(rule("lags", f"at most {_MAX_LAGS:,} in number", lags))
    checked = [check_integer("Each of lags", lag, 1) for lag in listed]
    if len(checked) < fewest or len(set(checked)) < len(checked):
        requirement = "one or more distinct lags" if fewest else "distinct"
        raise ValueError(rule("lags", requirement, checked))
    return tuple(checked)


def check_n_jobs(n_jobs: object) -> int | None:
    """Return a number of workers in joblib's convention."""
    if n_jobs is None:
        return None
    requirement = "None or a non-zero integer (-1 for all cores)"
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, numbers.Integral):
        raise TypeError(rule("n_jobs", requirement, n_jobs))
    if int(n_jobs) == 0:
        raise ValueError(rule("n_jobs", requirement, n_jobs))
    return int(n_jobs)


def draw_seed(rng: RandomSource, argument: str = "rng") -> int:
    """Draw the one integer from which all later randomness follows."""
    if isinstance(rng, np.random.RandomState):
        return int.from_bytes(rng.bytes(16), "little")
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        requirement = "None, a non-negative integer or a NumPy random generator"
        raise type(error)(rule(argument, requirement, rng)) from None
    return int.from_bytes(generator.bytes(16), "little")
