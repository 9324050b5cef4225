"""Bartlett's estimate of a long-run variance."""

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray


@kernel
def bartlett_variances(rows: FloatArray) -> FloatArray:
    """Return each row's estimate, with Andrews' (1991) AR(1) bandwidth."""
    nobs = rows.shape[1]
    variances, totals = np.empty(len(rows)), np.zeros(nobs + 1)
    for row in range(len(rows)):
        mean, products, squares, last = rows[row].mean(), 0.0, 0.0, 0.0
        for time in range(nobs):
            value = rows[row, time] - mean
            products, squares, last = products + value * last, squares + last**2, value
            totals[time + 1] = totals[time] + value
        rho = products / squares if squares else 0.0
        alpha = (2 * rho / max(abs(1 - rho * rho), 1e-12)) ** 2
        bandwidth = min(max(1.1447 * (alpha * nobs) ** (1 / 3), 1.0), nobs)
        width = int(bandwidth)
        narrow, wide = (
            _moving_squares(totals, width),
            _moving_squares(totals, width + 1),
        )
        mixed = narrow + (bandwidth - width) * (wide - narrow)
        variances[row] = mixed / (nobs * bandwidth)
    return variances


@kernel
def _moving_squares(totals: FloatArray, width: int) -> float:
    """Sum the squared moving sums, which weights lag j by width - |j|."""
    nobs, result = totals.size - 1, 0.0
    for end in range(1, nobs + width):
        result += (totals[min(end, nobs)] - totals[max(end - width, 0)]) ** 2
    return result
