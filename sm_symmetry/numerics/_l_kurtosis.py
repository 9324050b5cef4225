"""How heavy a sample's tails are, beside the normal's."""

import math

import numpy as np

from sm_symmetry._typing import FloatArray

# The L-kurtosis of the normal law, and n times its variance (Hosking, 1990).
_NORMAL_L_KURTOSIS = 0.1226
_L_KURTOSIS_VARIANCE = 0.0883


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
