"""Signs that a sample holds too few independent stretches to show its skew.

The constants were chosen on the studies "hard" and "power" in benchmarks/calibration,
and are measured on other processes by its study "fresh".
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from sm_symmetry._compile import kernel_unordered
from sm_symmetry._remarks import Remark
from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.numerics._trend import has_trend, is_cycle
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._studentized import long_run_error
from sm_symmetry.statistics._triples import Triples

STRETCHES = 8  # blocks, and cosines
_SEASON = 12  # the longest that is common, in months
# Times the fourth root of n: a longer sample holds more spells, and so bears more.
_MOST_DRIFT_OF_LEVEL, _MOST_DRIFT_OF_SKEW = 0.37, 0.5
_FEWEST_EFFECTIVE = 11
# Of the variance that independent values give the slowest waves; 0.3% of such samples
# fall below it.
_LEAST_SLOW_SHARE = 0.15
# Nearly a switch. A gentler rise from a lower threshold costs more power.
_STEEPNESS = 8
# A higher limit prevents no more false alarms, and would overrule any evidence.
_MOST_FOR_SPELLS = 4.0
_OVERWHELMING = 1e6
# The most that doubt can say is that chance made all of the asymmetry. So it widens no
# further than to this p-value, at which the index is about one standard error.
DOUBTED_PVALUE = 1 / 3
# A known centre that lies this many ranges from the data is beyond any slow drift.
_FAR_CENTER = 3

# Each completes "the sample cannot tell, as".
EPISODES = Remark("episodes", "its asymmetry rests on a few episodes")
WANDERS = Remark(
    "wanders", "it moves as if it had a trend or a unit root", "Difference it first."
)
_SPELLS = Remark("spells", "its level or its skew drifts in long spells")
_PERSISTENT = Remark(
    "persistent", "it is so persistent that it is worth few independent values"
)


class Doubt(NamedTuple):
    """How many times too narrow the replicates may be, and why."""

    factor: float = 1.0
    cause: Remark = EPISODES


OF_A_TREND = Doubt(_OVERWHELMING, WANDERS)


def doubt_of(observed: Batch) -> Doubt:
    """Return the strongest doubt that the course of the series raises."""
    values, nobs = observed.values[0], observed.nobs
    if has_trend(values):
        return OF_A_TREND
    known_center = observed.units.known_center
    if known_center and np.abs(values).min() > _FAR_CENTER * np.ptp(values):
        return Doubt()
    shares, drift = rank_shares(values), 0.0
    if not has_floor(observed.original):
        of_level = _drift(shares) / _MOST_DRIFT_OF_LEVEL
        of_skew = _drift(triples_influence(observed)[0]) / _MOST_DRIFT_OF_SKEW
        drift = max(of_level, of_skew) / nobs**0.25
    if drift > 1 and _is_differenced(values):
        drift = 0.0
    shortage = _FEWEST_EFFECTIVE / effective_number(special.ndtri(shares))
    # However smooth a filtered cycle is, its mean is pinned.
    if shortage > 1 and is_cycle((values - values.mean()) / values.std()):
        shortage = 0.0
    doubts = (
        Doubt(),
        Doubt(min(drift**_STEEPNESS, _MOST_FOR_SPELLS), _SPELLS),
        Doubt(min(shortage**_STEEPNESS, _OVERWHELMING), _PERSISTENT),
    )
    return max(doubts, key=lambda doubt: doubt.factor)


def triples_influence(observed: Batch) -> FloatArray:
    """Return each value's influence on the triples index, as one row."""
    return observed.shared("triples influence", lambda: Triples()._influence(observed))


def has_floor(values: FloatArray) -> bool:
    """Tell whether zero bounds one side, and the other reaches further than that.

    Counts and flows are like this. No spell could make them lean the other way, as the
    mirror image of their long tail would lie below zero.
    """
    if values.min() < 0 < values.max():
        return False
    sizes = np.abs(values)
    return bool(sizes.max() / 2 > np.median(sizes))


def _is_differenced(values: FloatArray) -> bool:
    """Tell whether the slowest waves are missing, as from changes in a steady level.

    A river's ranks drift between its floods, but every rise is undone by its falls.
    """
    deviations = values - values.mean()
    slow = long_run_error(deviations[np.newaxis], STRETCHES)[0]
    return bool(slow**2 * values.size < _LEAST_SLOW_SHARE * np.mean(deviations**2))


def effective_number(scores: FloatArray) -> float:
    """Return how many independent values would give as precise a mean as an AR(1)."""
    scores = scores - scores.mean()
    first = float((scores[1:] * scores[:-1]).sum() / (scores**2).sum())
    # Kendall's correction, as a short sample understates the correlation.
    first = min(max(first + (1 + 3 * first) / scores.size, 0), 0.999)
    return float(scores.size * (1 - first) / (1 + first))


def _drift(values: FloatArray) -> float:
    """Return the variance of the slowest waves over what one lag would give them."""
    deviations = values - values.mean()
    if not deviations.any():
        return 0.0
    squares, correlation = _strongest_lag(deviations)
    slow = long_run_error(deviations[np.newaxis], STRETCHES)[0] ** 2
    as_white_noise = squares / values.size / (values.size - 1)
    return float(slow / as_white_noise * (1 - correlation) / (1 + correlation))


@kernel_unordered
def _strongest_lag(deviations: FloatArray) -> tuple[float, float]:
    """Return the sum of squares, and the largest autocorrelation in a season or 0."""
    sums = np.zeros(_SEASON + 1)
    for lag in range(_SEASON + 1):
        total = 0.0
        for time in range(deviations.size - lag):
            total += deviations[np.uint64(time)] * deviations[np.uint64(time + lag)]
        sums[lag] = total
    return sums[0], max(sums[1:].max() / sums[0], 0.0)
