"""P-values and critical values, from replicates or from a limiting distribution."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sm_symmetry._arguments import check_choice
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._limits import Distribution

# The longer tail that each alternative looks for; 0 is either.
ALTERNATIVES = {"two-sided": 0, "right": 1, "left": -1}
# The level of findings and warnings. A summary judges at its own.
LEVEL = 0.05
LEVELS = {"1%": 0.01, "5%": LEVEL, "10%": 0.1}
# No one rejects above this, so a larger p-value needs no warning of false alarms.
LOOSEST_LEVEL = max(LEVELS.values())
# Replicates this close to the statistic, relative to their own size, tie with it: far
# above the rounding of a sum of 10^7 terms, and far below any real difference.
_TIE_SHARE = 1e-10


def check_alternative(
    alternative: str, statistic: Statistic, known_center: bool
) -> str:
    alternative = check_choice("alternative", alternative, ALTERNATIVES)
    if alternative != "two-sided" and not statistic._sign(known_center):
        raise ValueError(
            f"{statistic.name} measures a distance and has no direction, so alternative"
            f" must be 'two-sided'; got {alternative!r}. For a one-sided test choose a "
            "signed statistic, such as 'triples'."
        )
    return alternative


@dataclass(frozen=True)
class Tail:
    """Where a statistic counts as extreme: large, small (-1), or in absolute value."""

    direction: int
    absolute: bool
    middle: float = 0.0

    @classmethod
    def of(cls, statistic: Statistic, known_center: bool, alternative: str) -> "Tail":
        sign = statistic._sign(known_center)
        if alternative == "two-sided":
            return cls(1, absolute=sign != 0, middle=statistic._null_value())
        return cls(sign * ALTERNATIVES[alternative], False, statistic._null_value())

    def extremity(self, values: Any) -> Any:
        """Map values so that larger always means more extreme."""
        return (
            np.abs(values - self.middle) if self.absolute else self.direction * values
        )


UPPER_TAIL, BOTH_TAILS = Tail(1, absolute=False), Tail(1, absolute=True)


def simulated(value: float, null: FloatArray, tail: Tail) -> tuple[float, FloatArray]:
    """Return the p-value, and the points that a statistic must pass to reject."""
    extremities = np.sort(tail.extremity(null))
    observed, tolerance = tail.extremity(value), _tolerance(value, null)
    tied = np.abs(extremities - observed) <= tolerance
    extremities[tied] = observed  # or rounding could take it past a point that it ties
    as_extreme = np.count_nonzero(extremities >= observed)
    ranks = [math.floor(level * (null.size + 1) + 1e-9) for level in LEVELS.values()]
    points = [extremities[-rank] if rank else np.inf for rank in ranks]
    return (1 + int(as_extreme)) / (1 + null.size), tail.direction * np.array(points)


def pvalues_of_all(value: float, null: FloatArray, tail: Tail) -> FloatArray:
    """Return the p-value of the statistic, and then of each replicate in its place."""
    extremities = tail.extremity(np.append(value, null))
    milder = np.sort(extremities).searchsorted(extremities - _tolerance(value, null))
    return 1 - milder / extremities.size


def _tolerance(value: float, null: FloatArray) -> float:
    return _TIE_SHARE * max(abs(value), np.abs(null).mean())


def limiting(
    value: float, distribution: Distribution, tail: Tail
) -> tuple[float, FloatArray]:
    """Return what `simulated` does, from a limiting distribution."""
    sides = 2 if tail.absolute else 1
    pvalue = sides * distribution.sf(float(tail.extremity(value)))
    points = [distribution.isf(level / sides) for level in LEVELS.values()]
    # A far tail underflows, but no p-value is zero.
    pvalue = min(max(pvalue, float(np.finfo(float).tiny)), 1.0)
    return pvalue, tail.direction * np.array(points)
