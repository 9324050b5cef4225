"""Signs that positive levels change by percentages, and should be tested in logs."""

import math

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._ranks import rank_shares

# The 95% point over the 5% point. Over a narrower range logs are nearly a straight
# line, and series that are logs already seldom span more.
_WIDE_RANGE = 3.0
# Below this first autocorrelation a series hardly has a level to grow with.
_PERSISTENT = 0.5
# If levels are the right scale, logs gain this much in under 1% of samples.
_LOG_LIKELIHOOD_GAIN = 3.0


def grows_with_level(levels: FloatArray) -> bool:
    """Tell whether widely ranging, positive levels have steadier changes in logs.

    Two measures must agree. One is Box and Cox's likelihood ratio, under Laplace errors
    so that outliers do not decide it. The other is the rank correlation of the level
    with the size of the change.
    """
    low, high = np.quantile(levels, [0.05, 0.95])
    if levels.min() <= 0 or high / _WIDE_RANGE <= low:
        return False
    levels = levels / levels.max()
    logs = np.log(np.maximum(levels, np.finfo(float).tiny))
    if np.mean(np.diff(logs) ** 2) / 2 > (1 - _PERSISTENT) * logs.var():
        return False
    raw, logged = (
        np.abs(steps - np.median(steps)) for steps in np.diff([levels, logs])
    )
    if not (np.ptp(raw) and np.ptp(logged)):
        return False
    middles = (logs[1:] + logs[:-1]) / 2
    gain = middles.size * (math.log(raw.mean() / logged.mean()) - middles.mean())
    tie, tie_in_logs = (_rank_correlation(middles, sizes) for sizes in (raw, logged))
    return bool(gain > _LOG_LIKELIHOOD_GAIN and abs(tie_in_logs) < tie)


def _rank_correlation(first: FloatArray, second: FloatArray) -> float:
    return float(np.corrcoef(rank_shares(first), rank_shares(second))[0, 1])
