"""Signs that a series is of a kind for which the p-value cannot be trusted."""

import functools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._guard import can_be_guarded
from sm_symmetry.inference._multiplicity import over_lags
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LOOSEST_LEVEL
from sm_symmetry.inference._spells import has_floor, has_spells
from sm_symmetry.inference._trend import TREND, trend_warnings
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness
from sm_symmetry.statistics._studentized import has_influence

_DRIFTS = "The level or the skew of the series drifts in long spells"
SPELLS = Remark(
    "spells",
    f"{_DRIFTS}.",
    "A few of those can make a symmetric process look skewed, so the p-value may be "
    "too small. Use a longer sample, or test the shocks of a model that explains the "
    "spells.{safer_test}",
    {"safer_test": ""},
    short=f"{_DRIFTS}, so the p-value may be too small.",
)
UNGUARDED_SPELLS = SPELLS.of(
    safer_test=" The default test (triples, wild sieve, no center) is less easily "
    "misled."
)
FEW_OBSERVATIONS = Remark(
    "few observations",
    "{nobs} observations are few.",
    "The test can miss strong skew. If the series is persistent, seasonal, bounded or "
    "sharply peaked, it can also raise false alarms, at worst in a third of samples.",
    short="{nobs} observations are few, so the test can miss skew or raise false "
    "alarms.",
    # Raising it would stop every program that tests yearly series with warnings as
    # errors.
    is_raised=False,
)
_BLIND = Remark(
    "blind CS",
    "The shocks have a sharp peak or many ties, which make CS large even under "
    "symmetry, so it can miss strong skew.",
    "Leave out statistic for the joint test.",
)
_TIES = Remark(
    "ties",
    "Many values are tied, so the direction of {statistic} says little about the "
    "tails: L-skewness points the other way.",
    "Use 'triples' or 'l_skewness'.",
)

# The study "hard" in benchmarks/calibration shows the false alarms below this length.
_SHORT_SAMPLE = 60
# Ties of this share can move a median across the mean, as in Poisson counts.
_HEAVY_TIES = 0.1
# The 5% point of the limit of CS, whose median is 1.15.
_BLIND_CS = 2.24


class Screen(NamedTuple):
    """What is amiss with a series, whatever a test of it finds."""

    warnings: Remarks
    trending: bool

    def calls_for_spells_check(self, pvalue: float, lags: int = 1) -> bool:
        """Tell whether the p-value is small, and no trend would pass for spells."""
        return not self.trending and over_lags(pvalue, lags) <= LOOSEST_LEVEL


def screened(values: FloatArray, of_trend: Remark = TREND) -> Screen:
    trend = (of_trend,) if trend_warnings(values) else ()
    few = (
        (FEW_OBSERVATIONS.of(nobs=values.size),) if values.size < _SHORT_SAMPLE else ()
    )
    return Screen(trend + few, bool(trend))


def diagnosed(outcomes: list[Outcome], screen: Screen, lags: int = 1) -> list[Outcome]:
    """Record why the tests of a raw series, or of one of its `lags`, may mislead."""
    observed = functools.cache(lambda: Batch.of(outcomes[0].series.values))

    def doubts(outcome: Outcome) -> Remarks:
        found = screen.warnings + _tie_warnings(outcome)
        if not screen.calls_for_spells_check(outcome.pvalue, lags):
            return found
        guarded = can_be_guarded(outcome.statistic, outcome.hypothesis)
        return found + spell_warnings(observed(), guarded)

    return [with_warnings(outcome, doubts(outcome)) for outcome in outcomes]


def spell_warnings(observed: Batch, guarded: bool) -> Remarks:
    if not observed.shared("spells", lambda: has_spells(observed)):
        return ()
    if not guarded:
        return (UNGUARDED_SPELLS,)
    return () if has_floor(observed.original) else (SPELLS,)


def with_warnings(outcome: Outcome, warnings: Remarks) -> Outcome:
    """Put warnings about the series before the outcome's own."""
    if not warnings:
        return outcome
    return replace(outcome, warnings=warnings + outcome.warnings)


def blindness_warnings(cs: Outcome) -> Remarks:
    """Warn if CS is large even for symmetric replicates, and so cannot see skew."""
    if not cs.null.size or cs.pvalue <= 0.05 or np.median(cs.null) < _BLIND_CS:
        return ()
    return (_BLIND,)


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
