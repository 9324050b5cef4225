"""Skew that lies only in tiny differences between nearly equal values.

A simple return divides by the earlier price, so a rise of one tick is a little larger
than the fall that undoes it. Ranks count the least difference in full, and see all
these near ties break the same way.
"""

import math

import numpy as np

from sm_symmetry._remarks import Remark
from sm_symmetry.inference._second_opinion import FIRM, l_skewness_of
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._triples import Triples

# Distances from the median are rounded to this share of their mean, and the index must
# keep this share of its size. The study "ticks" in benchmarks/calibration measures it.
_STEP, _KEPT = 0.3, 0.75
_MOST_LOST = 1e3
# An index within this many standard deviations rejects at no usual level.
NOTABLE = 1.25
TICKS = Remark(
    "ticks",
    "its asymmetry lies in tiny differences between nearly equal values, as in the "
    "simple returns of a price that moves by ticks",
    "Test log returns, np.log(prices).diff().",
)


def widening_for_ticks(observed: Batch, index: float) -> float:
    """Return by how much slight rounding shrinks the triples `index`, if by much."""
    l_skewness, error = l_skewness_of(observed)
    if abs(l_skewness) > FIRM * error:  # it confirms the skew, or disputes it
        return 1.0
    deviations = observed.values - np.median(observed.values)
    step = _STEP * np.abs(deviations).mean()
    rounded = Batch(step * np.rint(deviations / step), observed.units)
    kept = Triples()._compute(rounded)[0] / math.sqrt(observed.nobs) / index
    return float(1 / max(kept, 1 / _MOST_LOST)) if kept < _KEPT else 1.0
