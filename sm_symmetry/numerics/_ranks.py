"""Ranks and order statistics, and the scores and the L-kurtosis made from them."""

import math

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray

# The L-kurtosis of the normal distribution, and n times its variance (Hosking, 1990).
_NORMAL_L_KURTOSIS = 0.1226
_L_KURTOSIS_VARIANCE = 0.0883


def rank_shares(values: FloatArray) -> FloatArray:
    """Return each value's mid-rank as a share of the sample."""
    order, shares = values.argsort(), np.empty(values.size)
    ordered = values[order]
    twice = ordered.searchsorted(ordered) + ordered.searchsorted(ordered, "right")
    shares[order] = twice / (2 * values.size)
    return shares


def rank_scores(values: FloatArray) -> FloatArray:
    """Replace each value by the normal quantile of its mid-rank."""
    return special.ndtri(rank_shares(values))


def dense_ranks(values: FloatArray, tolerance: float, floor: float) -> FloatArray:
    """Count the steps up from `floor`; values within the tolerance are tied."""
    order, ranks = values.argsort(), np.empty(values.size)
    ordered = np.append(floor, values[order])
    ranks[order] = (ordered[1:] - ordered[:-1] > tolerance).cumsum()
    return ranks


def normal_scores(deviations: FloatArray, tolerance: float) -> FloatArray:
    """Replace each size by the half-normal quantile of its rank, keeping signs."""
    # The two values either side of a median are tied, whatever rounding says.
    ranks = dense_ranks(np.abs(deviations), tolerance, 0.0)
    sizes = special.ndtri((1 + rank_shares(ranks)) / 2)
    return np.sign(deviations) * (ranks > 0) * sizes


def excess_l_kurtosis(ordered: FloatArray) -> float:
    """Return the L-kurtosis of sorted values, less the normal's."""
    u = (2 * np.arange(ordered.size) + 1) / ordered.size - 1
    l_scale = (ordered * u).sum()
    if l_scale <= 0:  # constant values
        return 0.0
    l_kurtosis = float((ordered * u * (5 * u * u - 3) / 2).sum() / l_scale)
    return l_kurtosis - _NORMAL_L_KURTOSIS


def peakedness(ordered: FloatArray) -> float:
    """Return that excess in the standard errors of a normal sample."""
    return excess_l_kurtosis(ordered) / math.sqrt(_L_KURTOSIS_VARIANCE / ordered.size)
