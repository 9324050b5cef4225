"""The guard's one rule: stretches of a series must agree on its skew.

A sample that lingers in one regime looks skewed, and no replicate mimics that. Drift
alone does not give it away, since most truly skewed records drift too. But stretches of
a skewed series have nearly the same index, and those of a lingering one do not.

The constants were chosen on the studies "hard" and "power" in benchmarks/calibration,
and are measured on other processes by its study "fresh".
"""

import math

import numpy as np
from scipy import fft

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._replicates import BATCH_VALUES
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._batch import Batch, ratio, row_dot
from sm_symmetry.statistics._triples import Triples

STRETCHES = 8  # that fit in the series end to end; also the number of slow cosines
# The 5% point of chi-squared(8) / 8, so 5% of independent samples count as drifting.
_DRIFTS = 1.94
# The standard error of the index of n independent values, times sqrt(n). It lies
# between 0.16 and 0.26, depending on their distribution and on n.
INDEPENDENT_ERROR = 0.23
# Stretches are short, which biases their index towards zero even in a skewed series. So
# only this share of what they lack counts against the whole.
_SHORTFALL_WEIGHT = 0.6


def error_from_stretches(observed: Batch, index: float) -> float:
    """Return the error of the triples `index` that stretches show; 0 if they agree."""
    if not _drifts(observed):
        return 0.0
    # From here on the series is turned so that its index is positive.
    values = math.copysign(1, index) * observed.values[0]
    count = stretch_count(observed.nobs)
    windows = stretches_of(values, count)
    own = triples_indices(windows, observed)
    # A symmetric series with bounds or a sharp peak is skewed one way while it is high
    # and the other way while it is low, so its index follows its level.
    levels = windows.mean(axis=1) - windows.mean()
    del windows  # three times the series' size, and the shocks need as much again
    spread = levels.std()
    slope = np.mean(own * levels) / spread if spread > observed.units.tolerance else 0.0
    # The wet and the dry season of rainfall differ in their index, but not in its sign.
    if own.min() >= 0 and slope >= 0:
        return 0.0

    of_shocks = triples_indices(stretches_of(_shocks(values), count), observed)
    scatter = math.sqrt(np.var((own + of_shocks) / 2) / (count - 1))
    heterogeneity = scatter * math.sqrt(observed.nobs) / INDEPENDENT_ERROR
    # At the limit, the whole record counts as a single stretch.
    scatter *= min(heterogeneity**3, math.sqrt(count))
    shortfall = abs(index) - max(own.mean(), of_shocks.mean())
    return math.hypot(scatter, max(_SHORTFALL_WEIGHT * shortfall + abs(slope), 0.0))


def _drifts(observed: Batch) -> bool:
    """Tell whether the level or the skew moves slowly."""
    # One at a time, as together they would set a long series' peak of memory.
    rows = rank_shares(observed.values[0])[np.newaxis], triples_influence(observed)
    return any(slow_variance_ratios(row)[0] >= _DRIFTS for row in rows)


def slow_variance_ratios(rows: FloatArray) -> FloatArray:
    """Return the variance of each row's slowest cosine terms over that of all."""
    terms = fft.dct(rows - rows[:, :1], norm="ortho")[:, 1:]  # 0 for a constant row
    slow = terms[:, :STRETCHES]
    slow_variance = row_dot(slow, slow) / slow.shape[1]
    return ratio(slow_variance * terms.shape[1], row_dot(terms, terms))


def triples_influence(observed: Batch) -> FloatArray:
    """Return each value's influence on the triples index, as one row."""
    return observed.shared("triples influence", lambda: Triples()._influence(observed))


def stretch_count(nobs: int) -> int:
    return max(min(STRETCHES, nobs // MIN_NOBS), 2)


def stretches_of(values: np.ndarray, count: int) -> np.ndarray:
    """Return windows of 1 / `count` of the series, a third of a window apart."""
    length = values.size // count
    step = (values.size - length) / (3 * count - 3)
    starts = (round(k * step) for k in range(3 * count - 2))
    return np.array([values[start : start + length] for start in starts])


def triples_indices(windows: FloatArray, observed: Batch) -> FloatArray:
    """Return the index of each row of values from the `observed` series."""
    nobs = windows.shape[1]
    rows = max(BATCH_VALUES // nobs, 1)
    parts = (windows[start : start + rows] for start in range(0, len(windows), rows))
    counts = [Triples()._compute(Batch(part, observed.units)) for part in parts]
    return np.concatenate(counts) / math.sqrt(nobs)


def _shocks(values: FloatArray) -> FloatArray:
    """Return the residuals of an autoregression, or the series if it alternates."""
    order = ar.order_on_common_sample(values, ar.cautious_max_order(values.size), "bic")
    fit = ar.least_squares(values - values.mean(), order, intercept=True)
    return fit.residuals(values) if fit.coefficients.sum() > 0 else values
