"""What the tests say of a series that is in levels."""

from sm_symmetry._remarks import Remark

TREND = Remark(
    "trend",
    "The series seems to have a trend or a unit root, so it has no stable distribution "
    "to test.",
    "If these are levels, sort them oldest first, take logs if they grow by "
    "percentages, and difference them: SymmetryTest(levels).endog.diff() sorts and "
    "differences a Series.",
)
TRENDING_CHANGES = Remark(
    "trending changes",
    "The changes in the series seem to have a trend or a unit root, so they have no "
    "stable distribution to test.",
    "Take logs, or difference the series once first.",
)
TRENDING_RANKS = Remark(
    "trending ranks",
    "The series seems to have a trend or a unit root, so its ranks mostly tell the "
    "date.",
    "Test its changes or its cycle, or give the levels to ReversibilityTest.",
)
TRENDS = {one.kind for one in (TREND, TRENDING_CHANGES, TRENDING_RANKS)}
