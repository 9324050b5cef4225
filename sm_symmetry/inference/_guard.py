"""One factor that widens the replicates when a sample shows less than it seems to.

A sample that stayed longer in one regime hides where its centre is, and looks skewed
in a way that no replicate mimics. Two things give it away: its influence series varies
slowly, and its skew is missing from its own stretches and from its shocks. Any further
`Doubt` multiplies the factor.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._doubts import (
    DOUBTED_PVALUE,
    EPISODES,
    STRETCHES,
    Doubt,
    doubt_of,
    triples_influence,
)
from sm_symmetry.inference._outcome import Evidence, from_replicates
from sm_symmetry.inference._pvalues import LEVELS, Tail
from sm_symmetry.inference._ticks import NOTABLE, doubt_of_ticks
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._ranks import SignedRank
from sm_symmetry.statistics._studentized import long_run_error
from sm_symmetry.statistics._triples import Triples

# Both were chosen on the processes of the studies "hard" and "power" in
# benchmarks/calibration, and are measured on others by its study "fresh".
_WEIGHT = 0.6
# In the replicates' standard deviations. Without a limit, a skewed series whose shocks
# are not skewed the same way could never be rejected, however long it were.
_MOST_UNCONFIRMED = 5.0


@dataclass(frozen=True)
class Guard:
    """The factors, of 1 or more, for a series' replicates and for its intervals."""

    replicates: float = 1.0
    interval: float = 1.0
    doubt: Doubt = Doubt()  # noqa: RUF009  # a tuple

    def test(
        self, value: float, null: FloatArray, tail: Tail, is_signed: bool = True
    ) -> Evidence:
        """Compare a statistic with its replicates, once those have been widened."""
        # A distance is never below zero, and its least replicate is its pure noise.
        middle = tail.middle if is_signed else float(null.min())
        factor, cause = self.replicates, EPISODES
        if self.doubt.factor > 1:
            usual = np.sort(np.abs(null - middle))[
                int(null.size * (1 - DOUBTED_PVALUE))
            ]
            enough = abs(value - middle) / usual if usual else math.inf
            doubted = min(factor * self.doubt.factor, enough)
            if doubted > factor:
                factor, cause = float(doubted), self.doubt.cause
        evidence = from_replicates(value, null, tail, factor, middle)
        return replace(evidence, cause=cause if factor > 1 else None)

    def for_interval(self, evidence: Evidence) -> float:
        """Return the interval's factor, with as much doubt as a signed test used."""
        return self.interval * max(evidence.widening / self.replicates, 1.0)

    def for_second_opinion(self, evidence: Evidence) -> float:
        """Return the factor of L-skewness, with all the doubt if that mattered."""
        has_overruled = evidence.pvalue_before_guard <= LEVELS["5%"] < evidence.pvalue
        return self.interval * (self.doubt.factor if has_overruled else 1.0)


def yardstick(known_center: bool) -> Statistic:
    """Return the statistic by which the guard measures a series."""
    return SignedRank() if known_center else Triples()


def guard_of(observed: Batch, value: float, null: FloatArray) -> Guard:
    """Return the factors, given the `yardstick` and its replicates."""
    root_n, values = math.sqrt(observed.nobs), observed.values
    spread, unconfirmed = math.sqrt(np.mean(null**2)) / root_n, 0.0
    if observed.units.known_center:
        # The statistic is the mean of these, as it ranks sizes from the largest.
        influence = np.sign(values) * (1 - rank_shares(np.abs(values[0]))) / 2
    else:
        influence = triples_influence(observed)
        unconfirmed = _unconfirmed(observed, value / root_n)
        unconfirmed = min(unconfirmed, _MOST_UNCONFIRMED * spread)
    slow = float(long_run_error(influence, STRETCHES)[0])
    error = math.sqrt(slow**2 + _WEIGHT * unconfirmed**2)
    usual = spread, float(long_run_error(influence)[0])
    replicates, interval = (
        max(error / other, 1.0) if other else 1.0 for other in usual
    )
    ticks = tick_guard(observed, value, null).doubt
    doubt = max(doubt_of(observed), ticks, key=lambda own: own.factor)
    return Guard(replicates, interval, doubt)


def tick_guard(observed: Batch, value: float, null: FloatArray) -> Guard:
    """Return the part of the guard that independent shocks need too."""
    if observed.units.known_center or value**2 <= NOTABLE**2 * np.mean(null**2):
        return Guard()
    return Guard(doubt=doubt_of_ticks(observed, value / math.sqrt(observed.nobs)))


def _unconfirmed(observed: Batch, index: float) -> float:
    """Return how much of the index is missing from blocks of the series and shocks."""
    values = observed.values[0]
    of_blocks = [_block_index(series, observed) for series in (values, _shocks(values))]
    return max(abs(index) - float(np.sign(index) * np.mean(of_blocks)), 0.0)


def _block_index(series: FloatArray, observed: Batch) -> float:
    """Return the mean triples index of equal blocks, spread evenly over the series."""
    count = min(STRETCHES, observed.nobs // MIN_NOBS)
    length = series.size // count
    starts = np.rint(np.linspace(0, series.size - length, count)).astype(int)
    blocks = Batch(series[starts[:, np.newaxis] + np.arange(length)], observed.units)
    return float(Triples()._compute(blocks).mean()) / math.sqrt(length)


def _shocks(values: FloatArray) -> FloatArray:
    """Take out any persistence. A series that alternates has none, and no regimes."""
    order = ar.order_on_common_sample(values, ar.cautious_max_order(values.size), "bic")
    fit = ar.least_squares(values - values.mean(), order, intercept=True)
    return fit.residuals(values) if fit.coefficients.sum() > 0 else values
