"""Widen the replicates when a sample holds less evidence than its length suggests.

The constants were chosen on the studies "hard", "power", "known_center" and
"other_tests" in benchmarks/calibration.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._remarks import Remark
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._outcome import Evidence, from_replicates
from sm_symmetry.inference._pvalues import Tail
from sm_symmetry.inference._stretches import (
    STRETCHES,
    error_from_stretches,
    slow_variance_ratios,
    triples_influence,
)
from sm_symmetry.inference._ticks import NOTABLE, TICKS, widening_for_ticks
from sm_symmetry.numerics._ranks import rank_scores, rank_shares
from sm_symmetry.numerics._trend import has_trend, is_cycle
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._ranks import SignedRank
from sm_symmetry.statistics._studentized import long_run_error
from sm_symmetry.statistics._triples import Triples

# Below this length there are fewer than eight stretches of ten values, and a series
# that is worth fewer independent values than that is not tested.
_SHORT, _FEWEST_EFFECTIVE = 80, 10
# Persistence cannot carry a series this many times its range from a known centre.
_FAR_CENTER = 3
# About a known centre, drift beyond the first times the fourth root of n widens the
# replicates by the second. The lags cover the longest common season, in months.
_MOST_DRIFT, _WIDENING_FOR_DRIFT, _LAGS = 0.37, 4.0, 12

# Each completes "the sample cannot tell, as".
DISAGREEMENT = Remark(
    "stretches disagree",
    "its stretches do not agree on the skew",
    "Try SkewnessBreakTest.",
)
TRENDING = Remark(
    "wanders", "it moves as if it had a trend or a unit root", "Difference it first."
)
_DRIFT = Remark("drift", "its level drifts slowly")
_PERSISTENT = Remark(
    "persistent", "it is short, and so persistent that it holds few independent values"
)


@dataclass(frozen=True)
class Guard:
    """Factors of 1 or more, for the replicates and for a standard error, and why.

    An infinite `widening` withholds the test.
    """

    widening: float = 1.0
    error_factor: float = 1.0
    cause: Remark = DISAGREEMENT

    @property
    def withholds(self) -> bool:
        return math.isinf(self.widening)

    def test(
        self, value: float, null: FloatArray, tail: Tail, is_signed: bool = True
    ) -> Evidence:
        """Compare a statistic with its replicates, once those have been widened."""
        # A distance is never below zero, and its least replicate is its pure noise.
        middle = tail.middle if is_signed else float(null.min())
        evidence = from_replicates(value, null, tail, self.widening, middle)
        return replace(evidence, cause=self.cause if self.widening > 1 else None)


def reference_statistic(known_center: bool) -> Statistic:
    """Return the statistic by which the guard measures a series."""
    return SignedRank() if known_center else Triples()


def guard_of(observed: Batch, value: float, null: FloatArray) -> Guard:
    """Return the guard, given the `reference_statistic` and its replicates."""
    root_n = math.sqrt(observed.nobs)
    guard = guard_against(
        observed, value / root_n, math.sqrt(np.mean(null**2)) / root_n
    )
    ticks = tick_guard(observed, value, null).widening
    cause = TICKS if ticks > guard.widening else guard.cause
    return replace(guard, widening=guard.widening * ticks, cause=cause)


def guard_against(observed: Batch, index: float, usual: float | None = None) -> Guard:
    """Return the guard for an `index` whose `usual` standard error may be too small.

    That error is the replicates' if there are any, or else the influence series'.
    """
    if observed.units.known_center:
        values = observed.values
        # The statistic is the mean of these, as it ranks sizes from the largest.
        influence = np.sign(values) * (1 - rank_shares(np.abs(values[0]))) / 2
        error, cause = float(long_run_error(influence, STRETCHES)[0]), _DRIFT
        factor = _WIDENING_FOR_DRIFT if _drifts_about_center(values[0]) else 1.0
    else:
        influence = triples_influence(observed)
        error, cause = error_from_stretches(observed, index), DISAGREEMENT
        factor = 1.0
    own = float(long_run_error(influence)[0]) if error else 0.0
    widening, error_factor = (
        factor * (max(error / other, 1.0) if other else 1.0)
        for other in (own if usual is None else usual, own)
    )
    if reason := _reason_to_withhold(observed):
        return Guard(math.inf, error_factor, reason)
    return Guard(widening, error_factor, cause)


def tick_guard(observed: Batch, value: float, null: FloatArray) -> Guard:
    """Return the part of the guard that independent shocks need too."""
    if observed.units.known_center or value**2 <= NOTABLE**2 * np.mean(null**2):
        return Guard()
    index = value / math.sqrt(observed.nobs)
    return Guard(widening_for_ticks(observed, index), cause=TICKS)


def effective_number(values: FloatArray) -> float:
    """Return how many independent values would give as precise a mean as an AR(1)."""
    values = values - values.mean()
    first = float((values[1:] * values[:-1]).sum() / (values**2).sum())
    # Kendall's correction, as a short sample understates the correlation.
    first = min(max(first + (1 + 3 * first) / values.size, 0), 0.999)
    return float(values.size * (1 - first) / (1 + first))


def drift(values: FloatArray) -> float:
    """Return the variance of the slowest cosine terms over what an AR(1) gives them.

    Its coefficient is the largest of the first autocorrelations, so that a seasonal
    autoregression does not count as drift.
    """
    if not (ratio := slow_variance_ratios(values[np.newaxis])[0]):
        return 0.0
    x = values - values.mean()
    largest = max(np.sum(x[lag:] * x[:-lag]) for lag in range(1, _LAGS + 1))
    correlation = max(largest / np.sum(x**2), 0.0)
    return float(ratio * (1 - correlation) / (1 + correlation))


def _drifts_about_center(values: FloatArray) -> bool:
    # The share of values whose sum with each is positive. Under symmetry that is its
    # rank. Far from the centre it is constant, since drift there cannot change a sign.
    ordered = np.sort(values)
    below = ordered.searchsorted(-values) + ordered.searchsorted(-values, "right")
    return drift(1 - below / (2 * values.size)) > _MOST_DRIFT * values.size**0.25


def _reason_to_withhold(observed: Batch) -> Remark | None:
    values = observed.values[0]
    if has_trend(values):
        return TRENDING
    if values.size >= _SHORT or np.abs(values).min() > _FAR_CENTER * np.ptp(values):
        return None
    if effective_number(rank_scores(values)) >= _FEWEST_EFFECTIVE:
        return None
    # A filtered cycle is smooth, but its mean is known to be zero.
    return None if is_cycle((values - values.mean()) / values.std()) else _PERSISTENT
