"""Signs that a series is of a kind for which the p-value cannot be trusted."""

from dataclasses import replace

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._dynamics import Dynamics
from sm_symmetry.inference._guard import can_be_guarded
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._trend import trend_warnings
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness
from sm_symmetry.statistics._studentized import has_influence

REGIMES = (
    "The series seems to switch between persistent regimes, which no resampling method "
    "can mimic: the p-value may be much too small. The default test (triples with the "
    "wild sieve and no center) guards against that; or test the shocks of a model with "
    "breaks."
)

# Ties of this share can move a median across the mean, as in Poisson counts.
_HEAVY_TIES = 0.1
# The 5% point of the limit of CS, whose median is 1.15.
_BLIND_CS = 2.24


def diagnosed(outcomes: list[Outcome], screened: FloatArray) -> list[Outcome]:
    """Record why the tests of a raw series may mislead.

    Trends and regimes are sought in `screened`, as a rule the series itself.
    """
    outcomes = [with_warnings(outcome, _tie_warnings(outcome)) for outcome in outcomes]
    if trend := trend_warnings(screened):
        return [with_warnings(outcome, trend) for outcome in outcomes]
    if (
        all(map(can_be_guarded, outcomes))
        or not Dynamics(Batch.of(screened)).clearly_switches()
    ):
        return outcomes
    return [o if can_be_guarded(o) else with_warnings(o, (REGIMES,)) for o in outcomes]


def with_warnings(outcome: Outcome, texts: tuple[str, ...]) -> Outcome:
    """Put warnings about the series before the outcome's own."""
    return replace(outcome, warnings=texts + outcome.warnings)


def blindness_warnings(cs: Outcome) -> tuple[str, ...]:
    """Warn if CS is large even for symmetric replicates, and so cannot see skew."""
    if not cs.null.size or cs.pvalue <= 0.05 or np.median(cs.null) < _BLIND_CS:
        return ()
    return (
        "The shocks have a sharp peak or many ties, which make CS large even under "
        "symmetry, so it can miss strong skew. Leave out statistic for the joint test.",
    )


def _tie_warnings(outcome: Outcome) -> tuple[str, ...]:
    """Warn if heavy ties have turned a median or a sign against the longer tail."""
    effect, values = outcome.effect, outcome.series.values
    if outcome.pvalue > 0.1 or outcome.hypothesis.known_center or has_influence(effect):
        return ()
    if np.unique(values, return_counts=True)[1].max() < _HEAVY_TIES * values.size:
        return ()
    if outcome.estimate * LSkewness()._compute(Batch.of(values))[0] >= 0:
        return ()
    return (
        f"Many values are tied, so the direction of {effect.name} says little about "
        "the tails: L-skewness points the other way. Use 'triples' or 'l_skewness'.",
    )
