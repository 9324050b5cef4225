"""Skew that lies only in tiny differences between nearly equal values.

A simple return divides by the earlier price, so a rise of one tick is a little larger
than the fall that undoes it. Triples counts the least difference in full, and sees all
these near ties break the same way.
"""

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry.inference._outcome import Estimate
from sm_symmetry.inference._pvalues import LOOSEST_LEVEL
from sm_symmetry.inference._second_opinion import FIRM
from sm_symmetry.statistics._batch import Batch

# Distances from the median are rounded to this share of their mean, and the index must
# keep this share of its size. The study "ticks" in benchmarks/calibration measures it.
_STEP, _KEPT = 0.3, 0.75
TICKS = Remark(
    "ticks",
    "Much of the asymmetry lies in tiny differences between nearly equal values, as in "
    "the simple returns of a price that moves by ticks, so the p-value may be too "
    "small.",
    "Test log returns, np.log(prices).diff(), or the changes in the price.",
)


def tick_warnings(estimate: Estimate, pvalue: float) -> Remarks:
    """Beside a small p-value, warn if slight rounding takes away much of the index."""
    effect, side = estimate.effect, np.sign(estimate.estimate)
    if pvalue > LOOSEST_LEVEL or estimate.second_opinion is None:
        return ()
    l_skewness, error = estimate.second_opinion
    # A clear L-skewness confirms the skew, or disputes it.
    if abs(l_skewness) > FIRM * error / estimate.interval_widening:
        return ()
    observed = estimate.effect_batch()  # whose zero is the median
    step = _STEP * np.abs(observed.values).mean()
    rounded = Batch(step * np.rint(observed.values / step), observed.units)
    index = effect._index(rounded, effect._compute(rounded))[0]
    return (TICKS,) if side * index < _KEPT * abs(estimate.estimate) else ()
