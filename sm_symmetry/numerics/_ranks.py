"""Ranks, and the scores made from them."""

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray


def rank_shares(values: FloatArray) -> FloatArray:
    """Return each value's mid-rank as a share of the sample."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    return ((counts.cumsum() - counts / 2) / values.size)[position]


def rank_scores(values: FloatArray) -> FloatArray:
    """Replace each value by the normal quantile of its mid-rank."""
    return special.ndtri(rank_shares(values))


def dense_ranks(values: FloatArray, tolerance: float, floor: float) -> FloatArray:
    """Count the steps up from `floor`; values within the tolerance are tied."""
    order, ranks = values.argsort(), np.empty(values.size)
    ranks[order] = np.cumsum(np.diff(values[order], prepend=floor) > tolerance)
    return ranks


def normal_scores(deviations: FloatArray, tolerance: float) -> FloatArray:
    """Replace each size by the half-normal quantile of its rank, keeping signs."""
    # The two values either side of a median are tied, whatever rounding says.
    ranks = dense_ranks(np.abs(deviations), tolerance, 0.0)
    sizes = special.ndtri((1 + rank_shares(ranks)) / 2)
    return np.sign(deviations) * (ranks > 0) * sizes
