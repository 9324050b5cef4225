"""Correlations at a lag in time, for series with gaps."""

import math
from collections.abc import Sequence

import numpy as np

from sm_symmetry._typing import FloatArray


def lag_correlations(
    later: FloatArray, earlier: FloatArray, ticks: np.ndarray, lags: Sequence[int]
) -> tuple[FloatArray, FloatArray]:
    """Return those of two series observed at `ticks`, and their standard errors.

    An error is the larger of the usual one, which clusters of volatility make too
    small, and the heteroskedasticity-robust one, which skew and outliers can.
    """
    later, earlier = (
        (own - own.mean()) / (own.std() or 1.0) for own in (later, earlier)
    )
    has_gaps = ticks[-1] - ticks[0] >= ticks.size
    figures = np.zeros((len(lags), 2))
    for row, lag in enumerate(lags):
        if has_gaps:
            places = ticks.searchsorted(ticks - lag)
            paired = ticks[places] == ticks - lag
            products = later[paired] * earlier[places[paired]]
        else:
            products = later[lag:] * earlier[:-lag]
        error = math.sqrt(max(products.size, np.sum(products**2), 1))
        figures[row] = np.array([products.sum(), error]) / (products.size + lag)
    return figures[:, 0], figures[:, 1]
