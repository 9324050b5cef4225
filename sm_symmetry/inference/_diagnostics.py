"""Signs that a series is of a kind for which the p-value cannot be trusted."""

import math
from dataclasses import replace

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._dynamics import Dynamics
from sm_symmetry.inference._guard import can_be_guarded
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness
from sm_symmetry.statistics._studentized import has_influence

TREND = (
    "The series seems to have a trend or a unit root, so it has no stable distribution "
    "to test. If these are levels, sort them oldest first, take logs if they grow by "
    "percentages, and difference them: SymmetryTest(levels).endog.diff() sorts and "
    "differences a Series."
)
REGIMES = (
    "The series seems to switch between persistent regimes, which no resampling method "
    "can mimic: the p-value may be much too small. The default test (triples with the "
    "wild sieve and no center) guards against that; or test the shocks of a model with "
    "breaks."
)

# The 5% point of n(1 - rho) under a unit root, when a mean is estimated.
_DICKEY_FULLER = 14.0
# If levels are the right scale, logs gain this much in under 1% of samples.
_LOG_LIKELIHOOD_GAIN = 3.0
# Ties of this share can move a median across the mean, as in Poisson counts.
_HEAVY_TIES = 0.1
# The 5% point of the limit of CS, whose median is 1.15.
_BLIND_CS = 2.24


def diagnosed(outcomes: list[Outcome], screened: FloatArray) -> list[Outcome]:
    """Record why the tests of a raw series may mislead.

    Trends and regimes are sought in `screened`, as a rule the series itself.
    """
    outcomes = [with_warnings(outcome, _tie_warnings(outcome)) for outcome in outcomes]
    values = screened / np.abs(screened).max()
    values -= values.mean()
    if has_trend(values / values.std()):
        return [with_warnings(outcome, (TREND,)) for outcome in outcomes]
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


def grows_with_level(levels: FloatArray) -> bool:
    """Tell whether wandering positive levels have steadier changes in logs.

    This is Box and Cox's likelihood ratio, under Laplace errors so that outliers do
    not decide it. Stationary levels are as reversible as their logs, and are passed.
    """
    if levels.min() <= 0:
        return False
    levels = levels / levels.max()
    logs = np.log(np.maximum(levels, np.finfo(float).tiny))
    spreads = [
        np.abs(steps - np.median(steps)).mean() for steps in np.diff([levels, logs])
    ]
    if min(spreads) <= 0 or not has_trend((logs - logs.mean()) / logs.std()):
        return False
    gain = math.log(spreads[0] / spreads[1]) - (logs[1:] + logs[:-1]).mean() / 2
    return bool((levels.size - 1) * gain > _LOG_LIKELIHOOD_GAIN)


def has_trend(standardized: FloatArray) -> bool:
    """Tell whether a unit root cannot be rejected, or a line explains the series."""
    nobs = standardized.size
    one_less_rho = np.mean(np.diff(standardized) ** 2) / 2
    # In a short series, only a first autocorrelation above 0.8 is suspect.
    if one_less_rho < min(0.2, _DICKEY_FULLER / nobs):
        return True
    time = np.arange(nobs) - (nobs - 1) / 2
    explained = np.mean(time * standardized) ** 2 * 12 / (nobs**2 - 1)
    # The squared t value of the slope, allowing for AR(1) errors.
    gap = min(one_less_rho / max(1 - explained, 1e-12), 1)
    evidence = nobs * explained / max(1 - explained, 1e-12) * gap / (2 - gap)
    # A line must matter, and its t value be 6: long memory often reaches 3 or 4.
    return bool(explained > 0.25 and evidence > 36)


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
