"""Give results of formats 1 to 5 the intervals that they had when they were saved.

Those files hold no intervals, since a user may ask for any coverage.
"""

from typing import Any

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray


def old_interval(
    outcome: Any,
    t_interval: tuple[float, float],
    replicates: FloatArray | None,
    alpha: float,
) -> tuple[float, float]:
    """Take quantiles of any `replicates`, and stretch to zero if the test held it."""
    estimate, (low, high) = outcome.estimate, t_interval
    if replicates is not None:
        ends = np.quantile(replicates, [1 - alpha / 2, alpha / 2]) - replicates.mean()
        low, high = estimate - outcome.interval_widening * ends
    if outcome.pvalue_of_zero > alpha and (low > 0 or high < 0):
        score = max(-special.ndtri(outcome.pvalue_of_zero / 2), 0.5)
        near = estimate * min(1 + special.ndtri(alpha / 2) / score, 0)
        low, high = min(low, near), max(high, near)
    return low, high
