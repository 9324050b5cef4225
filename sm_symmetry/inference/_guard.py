"""One factor that widens the replicates when the skew rests on a few episodes.

A sample that stayed longer in one regime hides where its centre is, and looks skewed
in a way that no replicate mimics. Two things give it away: its influence series varies
slowly, and its skew is missing from its own stretches and from its shocks.
"""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._outcome import Hypothesis
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._studentized import long_run_error
from sm_symmetry.statistics._triples import Triples

# All three were chosen on the processes of the studies "hard" and "power" in
# benchmarks/calibration, and are measured on others by its study "fresh".
STRETCHES = 8  # blocks, and cosines
_WEIGHT = 0.6
# In the replicates' standard deviations. Without a limit, a skewed series whose shocks
# are not skewed the same way could never be rejected, however long it were.
_MOST_UNCONFIRMED = 5.0


@dataclass(frozen=True)
class Widening:
    """The factors, of 1 or more, for a series' replicates and for its intervals."""

    replicates: float = 1.0
    interval: float = 1.0


def can_be_guarded(statistic: Statistic, hypothesis: Hypothesis) -> bool:
    """Tell whether the scheme asks for the guard, and the test has sides to widen."""
    signed = not hypothesis.known_center and statistic._sign(False) != 0
    return signed and hypothesis.scheme._wants_guard


def widening_of(observed: Batch, value: float, null: FloatArray) -> Widening:
    """Return the factors, given the triples statistic and its replicates."""
    root_n, influence = math.sqrt(observed.nobs), triples_influence(observed)
    spread = math.sqrt(np.mean(null**2)) / root_n
    slow = float(long_run_error(influence, STRETCHES)[0])
    unconfirmed = min(
        _unconfirmed(observed, value / root_n), _MOST_UNCONFIRMED * spread
    )
    error = math.sqrt(slow**2 + _WEIGHT * unconfirmed**2)
    usual = spread, float(long_run_error(influence)[0])
    return Widening(*(max(error / other, 1.0) if other else 1.0 for other in usual))


def triples_influence(observed: Batch) -> FloatArray:
    """Return each value's influence on the triples index, as one row."""
    return observed.shared("triples influence", lambda: Triples()._influence(observed))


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
