"""Which way a detected asymmetry leans."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sm_symmetry.inference._intervals import interval
from sm_symmetry.inference._multiplicity import over_lags
from sm_symmetry.inference._outcome import Outcome


class Shape(NamedTuple):
    """The side of the changes at the shortest lag that is significant."""

    side: int
    lag: int
    opposite_lag: int | None  # the shortest that leans the other way, as in a cycle


def side_of_skew(outcome: Outcome, alpha: float) -> int:
    """Return the side of a detected asymmetry, or 0 if that is unclear."""
    if side := outcome.hypothesis.side:
        return side
    if outcome.parts:
        return side_of_skew(min(outcome.parts, key=lambda part: part.pvalue), alpha)
    if outcome.sign:
        return int(np.sign(outcome.estimate))
    if outcome.hypothesis.known_center:
        return 0
    low, high = interval(outcome, alpha, None)
    return (low > 0) - (high < 0)


def sides_by_lag(
    lags: Sequence[int], outcomes: Sequence[Outcome], alpha: float
) -> dict[int, int]:
    """Return the side at each lag that is significant and has one."""
    return {
        lag: side
        for lag, outcome in zip(lags, outcomes, strict=True)
        if over_lags(outcome.pvalue, len(lags)) <= alpha
        and (side := side_of_skew(outcome, alpha))
    }


def shape_of(
    lags: Sequence[int], outcomes: Sequence[Outcome], alpha: float
) -> Shape | None:
    """Return the shape of the changes, or None if no lag shows one."""
    if not (sides := sides_by_lag(lags, outcomes, alpha)):
        return None
    shortest = min(sides)
    # The eye judges a shape by the shorter steps, so less evidence counts against it.
    sides |= {
        lag: side_of_skew(outcome, alpha)
        for lag, outcome in zip(lags, outcomes, strict=True)
        if lag < shortest and outcome.pvalue <= alpha
    }
    opposite = (lag for lag, side in sides.items() if side == -sides[shortest])
    return Shape(sides[shortest], shortest, min(opposite, default=None))
