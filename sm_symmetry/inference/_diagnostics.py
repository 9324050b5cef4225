"""Signs that a series is of a kind for which the p-value cannot be trusted."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._engine import run_tests
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._replicates import Run
from sm_symmetry.resampling._copula import outer_center, rank_shares
from sm_symmetry.resampling._features import Bulk
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness
from sm_symmetry.statistics._studentized import (
    Studentized,
    cosine_terms,
    has_influence,
    long_run_error,
)

TREND = (
    "The series seems to have a trend or a unit root, so it has no stable distribution "
    "to test. If these are levels, sort them oldest first, take logs if they grow by "
    "percentages, and difference them: SymmetryTest(levels).endog.diff() sorts and "
    "differences a Series."
)
REGIMES = (
    "The series seems to switch between persistent regimes, which no resampling method "
    "can mimic: the p-value may be much too small. Pass studentize=True (with a "
    "statistic such as 'triples'), or test the shocks of a model with breaks."
)
STUDENTIZED_REGIMES = (
    "The series seems to switch between persistent regimes. Studentizing removes most "
    "of the false alarms that this causes, but not all."
)

# The 5% point of n(1 - rho) under a unit root, when a mean is estimated.
_DICKEY_FULLER = 14.0
# If levels are the right scale, logs gain this much in under 1% of samples.
_LOG_LIKELIHOOD_GAIN = 3.0
_LAGS, _RECENT = 8, 3
_FEWEST_FOR_REGIMES = 60
_REGIME_T = 2.75
# In a long sample, weaker nonlinearity is detectable but does no harm.
_HARMLESS_CORRELATION = 0.08
_HARMLESS_VARIANCE_RATIO = 1.5
_HEAVY_TIES = 0.1
_USUAL_REPS = 999


def diagnosed_tests(
    series: CleanSeries,
    statistics: Sequence[Statistic],
    hypothesis: Hypothesis,
    run: Run,
    screened: CleanSeries | None = None,
) -> list[Outcome]:
    """Test a raw series, and record why each outcome may mislead.

    Trends and regimes are sought in `screened`, by default the series itself.
    """
    outcomes = run_tests(series, statistics, hypothesis, run)
    outcomes = [with_warnings(outcome, _tie_warnings(outcome)) for outcome in outcomes]
    values = (screened or series).values
    values = values / np.abs(values).max()
    values -= values.mean()
    values /= values.std()
    if has_trend(values):
        return [with_warnings(outcome, (TREND,)) for outcome in outcomes]
    regimes = has_regimes(values)
    return [
        _flag_regimes(outcome) if regimes or _varies_too_much(outcome) else outcome
        for outcome in outcomes
    ]


def with_warnings(outcome: Outcome, texts: tuple[str, ...]) -> Outcome:
    """Put warnings about the series before the outcome's own."""
    return replace(outcome, warnings=texts + outcome.warnings)


def resolution_warnings(
    pvalues: FloatArray, adjusted: FloatArray, reps: int
) -> list[str]:
    """Warn if adjustment has erased the strongest evidence that `reps` can give.

    Whoever asks for few replicates expects coarse p-values, and gets only a note.
    """
    if reps < _USUAL_REPS or not np.any(
        (pvalues <= 1 / (reps + 1)) & (adjusted > 0.05)
    ):
        return []
    tests = np.count_nonzero(~np.isnan(pvalues))
    return [
        f"With {reps} replicates, not even the smallest p-value is significant at 5% "
        f"once adjusted for {tests} tests. Pass reps={20 * tests} or more."
    ]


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
    if one_less_rho < min(0.2, _DICKEY_FULLER / nobs):
        return True
    time = np.arange(nobs) - (nobs - 1) / 2
    explained = np.mean(time * standardized) ** 2 * 12 / (nobs**2 - 1)
    # The squared t value of the slope, allowing for AR(1) errors.
    gap = min(one_less_rho / max(1 - explained, 1e-12), 1)
    evidence = nobs * explained / max(1 - explained, 1e-12) * gap / (2 - gap)
    return bool(explained > 0.25 and evidence > 36)


def has_regimes(standardized: FloatArray) -> bool:
    """Tell whether the side on which the series lies predicts more than its lags do.

    An autoregression explains a linear process, and one in normal scores explains any
    increasing function of a Gaussian one. Regimes defeat both.
    """
    if standardized.size < _FEWEST_FOR_REGIMES:
        return False
    limit = max(_REGIME_T, _HARMLESS_CORRELATION * math.sqrt(standardized.size))
    values = Bulk.of(standardized).without_spikes()
    deviations = values - outer_center(np.sort(values))
    recent = sum(deviations[_LAGS - lag : -lag] for lag in range(1, _RECENT + 1))
    side = np.tanh(2.5 * recent / (np.std(recent) or 1.0))
    return _t_value(side, values) > limit and (
        _t_value(side, special.ndtri(rank_shares(values))) > limit
    )


def _t_value(regressor: FloatArray, values: FloatArray) -> float:
    """Return the robust t value of one more regressor in an autoregression."""
    lagged = [values[_LAGS - lag : values.size - lag] for lag in range(_LAGS + 1)]
    rows = np.array([regressor, *lagged])
    rows -= rows.mean(axis=1, keepdims=True)
    products = rows @ rows.T
    slopes = np.linalg.lstsq(products[2:, 2:], products[2:, :2], rcond=1e-12)[0]
    extra, residuals = rows[:2] - slopes.T @ rows[2:]
    terms = extra * residuals
    # The floor keeps a perfect fit's rounding errors from counting as evidence.
    return float(terms.sum() / math.sqrt((terms**2).sum() + 1e-12))


def _varies_too_much(outcome: Outcome) -> bool:
    """Tell whether an alarm rests on replicates that vary much less than the data."""
    statistic, nobs = outcome.statistic, outcome.series.nobs
    comparable = statistic is outcome.effect and has_influence(statistic)
    if not comparable or not outcome.null.size or outcome.warnings:
        return False
    if outcome.pvalue > 0.1 or nobs < _FEWEST_FOR_REGIMES:
        return False
    terms = cosine_terms(nobs)
    limit = max(special.chdtri(terms, 1e-3) / terms, _HARMLESS_VARIANCE_RATIO)
    null_error = np.abs(outcome.null).mean() * math.sqrt(math.pi / 2)
    if statistic._facts.root_n:
        null_error /= math.sqrt(nobs)
    batch = outcome.effect_batch()
    influence = statistic._influence(batch)
    assert influence is not None
    error = statistic._in_user_units(long_run_error(influence), batch)[0]
    return bool(error > math.sqrt(limit) * null_error)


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


def _flag_regimes(outcome: Outcome) -> Outcome:
    if isinstance(outcome.statistic, Studentized):
        return replace(outcome, notes=(*outcome.notes, STUDENTIZED_REGIMES))
    return with_warnings(outcome, (REGIMES,))
