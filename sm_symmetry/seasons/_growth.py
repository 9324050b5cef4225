"""Tell whether a season is multiplicative, so that logs should come first."""

import numpy as np
from scipy import ndimage

from sm_symmetry._typing import FloatArray
from sm_symmetry.seasons._means import Season
from sm_symmetry.seasons._timeline import Timeline

_RISK = 0.01
# A season in proportion to the level has an elasticity of 1, and a fixed one of 0.
_ELASTICITY = 0.5
# Over a level that varies by less than a tenth, logs are nearly a straight line.
_VARYING_LEVEL = 0.1
# Within a cycle, the high season must be three times the low one, and its anomalies
# twice as large. Those of Poisson counts are so once it is four times the low one.
_HIGH_SEASON, _WIDER = 3.0, 2.0


def season_grows(values: FloatArray, timeline: Timeline, season: Season) -> bool:
    """Tell whether a season, or the spread about it, grows with a positive level."""
    lag = max((cycle.lag for cycle in season.cycles), default=0)
    if not lag or values.min() < 0:
        return False
    values, anomalies = values / values.max(), season.anomalies / values.max()
    rest = anomalies - ndimage.uniform_filter1d(anomalies, lag)
    # The last part of a cycle, which may hold no peak, joins the cycle before it.
    cycles = np.minimum(timeline.ticks // lag, (timeline.ticks[-1] + 1) // lag - 1)
    cycles = np.unique(cycles, return_inverse=True)[1]
    means = values - anomalies
    return _grows_over_cycles(values, means, rest, cycles) or _spread_grows(
        means, np.diff(anomalies)
    )


def _grows_over_cycles(
    values: FloatArray, means: FloatArray, rest: FloatArray, cycles: np.ndarray
) -> bool:
    """Compare the size of each cycle's season with its level, as for retail sales."""
    from scipy.stats import kendalltau

    levels = np.bincount(cycles, values) / np.bincount(cycles) / values.mean()
    pattern = means - means.mean()
    weights = np.bincount(cycles, pattern**2)
    if levels.std() < _VARYING_LEVEL or not weights.all():
        return False
    sizes = np.bincount(cycles, pattern * rest) / weights
    is_clear = kendalltau(levels, sizes, alternative="greater").pvalue < _RISK
    return bool(is_clear and np.polyfit(levels, sizes, 1)[0] > _ELASTICITY)


def _spread_grows(means: FloatArray, changes: FloatArray) -> bool:
    """Compare the anomalies' changes in high and low season, as for influenza."""
    from scipy.stats import mannwhitneyu

    means = (means[1:] + means[:-1]) / 2
    order, quarter = np.argsort(means, kind="stable"), means.size // 4
    low, high = order[:quarter], order[-quarter:]
    if not quarter or means[high].mean() < _HIGH_SEASON * means[low].mean():
        return False
    quiet, busy = np.abs(changes[low]), np.abs(changes[high])
    is_clear = mannwhitneyu(busy, quiet, alternative="greater").pvalue < _RISK
    return bool(is_clear and np.median(busy) > _WIDER * np.median(quiet))
