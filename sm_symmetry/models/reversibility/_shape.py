"""Whether rises or falls are the sharper, over several lags."""

from collections.abc import Sequence
from typing import NamedTuple

from sm_symmetry._remarks import Remark
from sm_symmetry.inference._intervals import side_of_skew
from sm_symmetry.inference._multiplicity import over_lags
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.results._figures import formula

SHAPES = {1: "sharp rises and slow falls", -1: "sharp falls and slow rises"}
CHANGE = formula("y[t] - y[t-r]", "y_t - y_{t-r}")
NEEDS_LOGS = Remark(
    "needs logs",
    "The changes grow with the level of the series, which can fake or hide a "
    "difference between rises and falls.",
    "Test the logs: ReversibilityTest(np.log(levels)).",
)


class Shape(NamedTuple):
    """The side of the changes at the shortest lag that is significant."""

    side: int
    lag: int
    opposite_lag: int | None  # the shortest with the other sign, as in a cycle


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
    # If lag 4 shows sharp rises but lag 1 sharp falls, a plot shows the falls. So a
    # shorter lag counts here even if it is significant only before the adjustment.
    sides |= {
        lag: side_of_skew(outcome, alpha)
        for lag, outcome in zip(lags, outcomes, strict=True)
        if lag < shortest and outcome.pvalue <= alpha
    }
    opposite = (lag for lag, side in sides.items() if side == -sides[shortest])
    return Shape(sides[shortest], shortest, min(opposite, default=None))
