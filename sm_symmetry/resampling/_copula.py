"""Resample a light-tailed series through its normal scores.

Filtering makes any shocks look more normal, so an autoregression cannot reproduce a
dependent series that is bounded or has two modes. Rank statistics vary far more under
such laws, and would reject far too often.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.resampling._base import Sampler

# The L-kurtosis of the normal law, and n times its variance (Hosking, 1990).
_NORMAL_L_KURTOSIS = 0.1226
_L_KURTOSIS_VARIANCE = 0.0883
_STANDARD_ERRORS = 2.0
_KNOTS = 32
_PILOT_VALUES = 2**14


def has_light_tails(ordered: FloatArray) -> bool:
    """Tell whether sorted values have clearly less L-kurtosis than normal ones."""
    u = (2 * np.arange(ordered.size) + 1) / ordered.size - 1
    l_kurtosis = (ordered * u * (5 * u * u - 3) / 2).sum() / (ordered * u).sum()
    error = math.sqrt(_L_KURTOSIS_VARIANCE / ordered.size)
    return bool(l_kurtosis < _NORMAL_L_KURTOSIS - _STANDARD_ERRORS * error)


def outer_center(ordered: FloatArray) -> float:
    """Return the midpoint of the outer quantiles, the best centre for light tails."""
    cuts = np.array([ordered.size // 20, ordered.size // 10])
    return float((ordered[cuts] + ordered[-1 - cuts]).sum() / 4)


def rank_shares(values: FloatArray) -> FloatArray:
    """Return each value's mid-rank as a share of the sample."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    return ((counts.cumsum() - counts / 2) / values.size)[position]


def normal_scores(deviations: FloatArray) -> FloatArray:
    """Replace each size by the half-normal quantile of its rank, keeping signs."""
    shares = rank_shares(np.abs(deviations))
    return np.sign(deviations) * special.ndtri((1 + shares) / 2)


def with_sizes_of(deviations: FloatArray, sampler: Sampler) -> Sampler:
    """Stretch a sampler's replicates until their sizes have the data's quantiles."""
    rows = -(-_PILOT_VALUES // deviations.size)
    # A fixed stream makes the map a function of the data alone.
    pilot = sampler.draw(np.random.PCG64(0).random_raw((rows, sampler.words)))
    levels = np.append(np.arange(1, _KNOTS + 1) / (_KNOTS + 0.5), 1)
    drawn = np.append(0, np.quantile(np.abs(pilot), levels))
    wanted = np.append(0, np.quantile(np.abs(deviations), levels))
    drawn[-1] *= 2  # so that no replicates pile up at the largest value

    def draw(words: WordArray) -> FloatArray:
        scores = sampler.draw(words)
        return np.copysign(np.interp(np.abs(scores), drawn, wanted), scores)

    return replace(sampler, draw=draw)
