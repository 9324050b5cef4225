"""Resample a series whose shape is not linear through its normal scores.

Filtering only ever brings shocks nearer to the normal distribution. So no
autoregression can reproduce a dependent series that is further from it than its own
residuals: one with bounds, two modes or a sharp peak. Its replicates would vary too
little.
"""

from dataclasses import replace

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._ranks import peakedness
from sm_symmetry.numerics._size_map import SizeMap
from sm_symmetry.resampling._base import Sampler, pilot_values

# The usual 5% point; chosen, with the allowance of 1, on the design half of
# benchmarks/calibration/hard_nulls.py.
_STANDARD_ERRORS = 2.0
# Steps of the map back, each under 1% of the sample.
_STEPS = 1024
# Enough to place a quantile to within half a percent of the sample.
_PILOT_VALUES = 2**13


def is_nonlinear(of_series: float, residuals: FloatArray) -> bool:
    """Tell from its `peakedness` whether a series is less normal than it could be."""
    if of_series < 0:  # shocks with light tails are rare enough not to ask
        return of_series < -_STANDARD_ERRORS
    return of_series > max(_STANDARD_ERRORS, peakedness(np.sort(residuals)) - 1)


def sharpest_center(ordered: FloatArray, peaked: bool) -> float:
    """Return the centre that moves least when a persistent series drifts.

    That is the median for a sharp peak, and the midpoint of the outer quantiles for
    light tails. Any other would split the peak or the bounds in two.
    """
    size = ordered.size
    cuts = np.array([(size - 1) // 2] if peaked else [size // 20, size // 10])
    return float((ordered[cuts] + ordered[-1 - cuts]).mean() / 2)


def with_sizes_of(deviations: FloatArray, sampler: Sampler) -> Sampler:
    """Stretch a sampler's replicates until their sizes have the data's quantiles."""
    drawn = np.sort(np.abs(pilot_values(sampler, deviations.size, _PILOT_VALUES)))
    wanted = np.sort(np.abs(deviations))
    # Beyond the pilot's largest value, the map goes on to the data's largest.
    drawn = np.concatenate([[0], drawn, [1.3 * drawn[-1] or 1.0]])
    grid = np.linspace(0, drawn[-1], _STEPS + 1)
    ranks = np.interp(grid, drawn, np.linspace(0, wanted.size - 1, drawn.size))
    sizes = np.interp(ranks, np.arange(wanted.size), wanted)
    return replace(sampler, size_map=SizeMap(grid, sizes))
