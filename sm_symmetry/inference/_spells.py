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


def has_spells(observed: Batch) -> bool:
    """Tell whether the ranks, or their influence on the triples index, drift slowly."""
    series = rank_shares(observed.values[0]), triples_influence(observed)[0]
    return max(map(_drift, series)) > _MOST_DRIFT * observed.nobs**0.25


def has_floor(values: FloatArray) -> bool:
    """Tell whether zero bounds one side, and the other reaches further than that.

    Counts and flows are like this. No spell could make them lean the other way, as the
    mirror image of their long tail would lie below zero.
    """
    sizes = np.abs(values)
    has_one_sign = values.min() >= 0 or values.max() <= 0
    return bool(has_one_sign and sizes.max() / 2 > np.median(sizes))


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
