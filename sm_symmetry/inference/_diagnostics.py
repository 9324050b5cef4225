"""Signs that a series is of a kind for which the p-value cannot be trusted."""

import functools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._guard import (
    TRENDING,
    Guard,
    guard_against,
    reference_statistic,
)
from sm_symmetry.inference._multiplicity import over_lags
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LOOSEST_LEVEL
from sm_symmetry.inference._stretches import INDEPENDENT_ERROR
from sm_symmetry.numerics._trend import has_trend
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness
from sm_symmetry.statistics._studentized import has_influence

_UNGUARDED = Remark(
    "unguarded",
    "The p-value of this method may be too small for this series, as {cause}.",
    "The default method allows for that.",
)
FEW_OBSERVATIONS = Remark(
    "few observations",
    "{nobs} observations are few.",
    "The test can miss strong skew.",
    short="{nobs} observations are few, so the test can miss skew.",
    # Raising it would stop every program that tests yearly series with warnings as
    # errors.
    is_raised=False,
)
_TIES = Remark(
    "ties",
    "Many values are tied, so the direction of {statistic} says little about the "
    "tails: L-skewness points the other way.",
    "Use 'triples' or 'l_skewness'.",
)

# The study "power" in benchmarks/calibration shows how little is found below this.
_SHORT_SAMPLE = 60
# Ties of this share can move a median across the mean, as in Poisson counts.
_HEAVY_TIES = 0.1
TREND = Remark(
    "trend",
    "The series seems to have a trend or a unit root, so it has no stable distribution "
    "to test.",
    "If these are levels, sort them oldest first and difference them, as "
    "SymmetryTest(levels).endog.diff() does for a Series. If they grow by percentages, "
    "take logs first.",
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


class Screen(NamedTuple):
    """What is amiss with a series, whatever a test of it finds."""

    warnings: Remarks
    trending: bool


def screened(
    values: FloatArray, of_trend: Remark = TREND, tested: Outcome | None = None
) -> Screen:
    """Screen a series. If it has been `tested`, a guard may have sought the trend."""
    if tested is not None and tested.hypothesis.scheme._wants_guard:
        trending = tested.cause == TRENDING
    else:
        trending = has_trend(values)
    trend = (of_trend,) if trending else ()
    few = (
        (FEW_OBSERVATIONS.of(nobs=values.size),) if values.size < _SHORT_SAMPLE else ()
    )
    return Screen(trend + few, trending)


def diagnosed(outcomes: list[Outcome], screen: Screen, lags: int = 1) -> list[Outcome]:
    """Record why the tests of a raw series, or of one of its `lags`, may mislead."""
    series, center = outcomes[0].series, outcomes[0].hypothesis.center

    @functools.cache
    def guard() -> Guard:
        observed, root_n = Batch.of(series.values, center), series.nobs**0.5
        index = reference_statistic(center is not None)._compute(observed)[0] / root_n
        # Any error above this would leave the index short of significance.
        harmless = max(abs(index) / 2, INDEPENDENT_ERROR / root_n)
        return guard_against(observed, index, harmless)

    def warnings(outcome: Outcome) -> Remarks:
        found = screen.warnings + _tie_warnings(outcome)
        is_small = over_lags(outcome.pvalue, lags) <= LOOSEST_LEVEL
        if outcome.hypothesis.scheme._wants_guard or screen.trending or not is_small:
            return found
        # The papers' schemes keep their published p-values.
        if guard().widening == 1:
            return found
        return (*found, _UNGUARDED.of(cause=guard().cause.found))

    return [with_warnings(outcome, warnings(outcome)) for outcome in outcomes]


def with_warnings(outcome: Outcome, warnings: Remarks) -> Outcome:
    """Put warnings about the series before the outcome's own."""
    if not warnings:
        return outcome
    return replace(outcome, warnings=warnings + outcome.warnings)


def _tie_warnings(outcome: Outcome) -> Remarks:
    """Warn if heavy ties have turned a median or a sign against the longer tail."""
    effect, values = outcome.effect, outcome.series.values
    if outcome.pvalue > LOOSEST_LEVEL:
        return ()
    if outcome.hypothesis.known_center or has_influence(effect):
        return ()
    if np.unique(values, return_counts=True)[1].max() < _HEAVY_TIES * values.size:
        return ()
    if outcome.estimate * LSkewness()._compute(Batch.of(values))[0] >= 0:
        return ()
    return (_TIES.of(statistic=effect.name),)
