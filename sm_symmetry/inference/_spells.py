"""Signs that the level or the skew of a series comes in spells as long as the sample.

The constants were chosen so that the warning covers the long spells of the study "hard"
in benchmarks/calibration, and is rare among the rejections of its study "power".
"""

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._guard import STRETCHES, triples_influence
from sm_symmetry.numerics._autoregression import autocovariances
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._studentized import long_run_error

_SEASON = 12  # the longest that is common, in months
# Times the fourth root of n: a longer sample holds more spells, and so bears more.
_MOST_DRIFT = 0.4
# The short side's reach, in distances of its quartile from the median. It is 1.7 for
# the exponential law, 1.9 for the half-normal, and about 4 in 150 normal values.
_HARD_EDGE = 2.5


def has_spells(observed: Batch) -> bool:
    """Tell whether the ranks, or their influence on the triples index, drift slowly."""
    series = rank_shares(observed.values[0]), triples_influence(observed)[0]
    return max(map(_drift, series)) > _MOST_DRIFT * observed.nobs**0.25


def has_hard_edge(observed: Batch) -> bool:
    """Tell whether one side has no tail, which a spell of opposite skew would leave."""
    least, lower, median, upper, most = np.quantile(
        observed.sorted[0], [0, 0.25, 0.5, 0.75, 1]
    )
    sides = (median - least, median - lower), (most - median, upper - median)
    reach, quartile = min(sides)
    return bool(reach <= _HARD_EDGE * quartile + observed.units.tolerance)


def _drift(values: FloatArray) -> float:
    """Return the variance of the slowest waves over what one lag would give them."""
    deviations = values - values.mean()
    if not deviations.any():
        return 0.0
    sums = autocovariances(deviations, _SEASON)[0]
    correlation = max(sums[1:].max() / sums[0], 0.0)
    slow = long_run_error(deviations[np.newaxis], STRETCHES)[0] ** 2
    as_white_noise = sums[0] / values.size / (values.size - 1)
    return float(slow / as_white_noise * (1 - correlation) / (1 + correlation))
