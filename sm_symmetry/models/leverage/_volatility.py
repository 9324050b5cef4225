"""A quick, symmetric GARCH(1,1) filter."""

import itertools

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray

# The weight of the last square, and its sum with that of the last variance. They span
# what daily to quarterly series usually give.
_REACTIONS, _PERSISTENCES = (0.04, 0.08, 0.15, 0.3), (0.6, 0.85, 0.95, 0.98, 0.995)


def devolatilized(shocks: FloatArray) -> FloatArray:
    """Divide by the volatility of the likeliest of twenty models."""
    deviations = shocks - shocks.mean()
    squares = deviations**2 / np.mean(deviations**2)
    variances = (
        _variances(squares, reaction, persistence)
        for reaction, persistence in itertools.product(_REACTIONS, _PERSISTENCES)
    )
    best = min(variances, key=lambda own: np.sum(np.log(own) + squares / own))
    return deviations / np.sqrt(best)


@kernel
def _variances(squares: FloatArray, reaction: float, persistence: float) -> FloatArray:
    variances = np.ones(squares.size)
    for time in range(1, squares.size):
        news = 1 - persistence + reaction * squares[time - 1]
        variances[time] = news + (persistence - reaction) * variances[time - 1]
    return variances
