"""Which way a detected asymmetry leans."""

from collections.abc import Sequence

import numpy as np

from sm_symmetry.inference._intervals import interval
from sm_symmetry.inference._multiplicity import over_lags
from sm_symmetry.inference._outcome import Outcome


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
