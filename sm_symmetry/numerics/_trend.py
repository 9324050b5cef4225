"""Signs that a series is in levels, and so has no stable distribution."""

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._outliers import without_spikes

# The 5% point of n(1 - rho) under a unit root, when a mean is estimated.
_DICKEY_FULLER = 14.0
# The mean squared running total over n^2, in simulated random walks: its 1% and 20%
# points. Band-pass cycles of 80 quarters stay below the second, longer ones the first.
_TIGHT_TOTALS, _LOOSE_TOTALS = 0.005, 0.02
# Dickey and Fuller's t with one lag is -5 to -14 for such cycles; its 1% point is -3.4.
_PULLED_BACK = 4.5


def has_trend(values: FloatArray) -> bool:
    """Tell whether a unit root cannot be rejected, or a line explains the series."""
    # One mistyped price would make a random walk seem to return to its mean.
    values = without_spikes(values / np.abs(values).max())
    values = values / np.abs(values).max()
    nobs, deviations = values.size, values - values.mean()
    standardized = deviations / np.sqrt((deviations**2).sum() / nobs)
    one_less_rho = ((standardized[1:] - standardized[:-1]) ** 2).sum() / (nobs - 1) / 2
    # In a short series, only a first autocorrelation above 0.8 is suspect.
    if one_less_rho < min(0.2, _DICKEY_FULLER / nobs) and not is_cycle(standardized):
        return True
    time = np.arange(nobs) - (nobs - 1) / 2
    explained = ((time * standardized).sum() / nobs) ** 2 * 12 / (nobs**2 - 1)
    # The squared t value of the slope, allowing for AR(1) errors.
    gap = min(one_less_rho / max(1 - explained, 1e-12), 1)
    evidence = nobs * explained / max(1 - explained, 1e-12) * gap / (2 - gap)
    # The line must explain a quarter of the variance, with a t value above 6. Series
    # with long memory and no trend often reach 3 or 4.
    return bool(explained > 0.25 and evidence > 36)


def is_cycle(standardized: FloatArray) -> bool:
    """Tell whether a smooth series keeps returning to its mean, as filtered ones do."""
    totals = np.mean(standardized.cumsum() ** 2) / standardized.size**2
    if not _TIGHT_TOTALS < totals < _LOOSE_TOTALS:
        return bool(totals <= _TIGHT_TOTALS)
    steps = np.diff(standardized)
    design = np.column_stack([np.ones(steps.size - 1), steps[:-1], standardized[1:-1]])
    inverse = np.linalg.pinv(design)
    slopes = inverse @ steps[1:]
    error = np.std(steps[1:] - design @ slopes, ddof=3) * np.linalg.norm(inverse[2])
    return bool(slopes[2] < -_PULLED_BACK * error)
