"""Learn a function's value under symmetry, and its direction, from made-up samples."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._batch import Batch

_ROUNDING = 1e-7


class Unclear(Exception):
    """The trials do not settle it. The message completes "The function ..."."""


def learn(compute: Callable[[Batch], FloatArray], observed: Batch) -> tuple[int, float]:
    """Return the sign under right asymmetry (0 for a distance) and the null value.

    Each trial has the data's length, centre and spread, since a count or a sum
    depends on them, and comes with its mirror image.
    """
    nobs, known_center = observed.nobs, observed.units.known_center
    units = replace(observed.units, lattice=False)
    shares = (np.random.default_rng(0).permutation(nobs) + 0.5) / nobs

    def trial(sample: FloatArray, shift: float = 0.0) -> FloatArray:
        sample = (sample - sample.mean()) / sample.std() + shift
        pair = np.array([sample, -sample]) * observed.std + observed.center
        return compute(Batch(pair, units))

    normal = special.ndtri(shares)
    even_shapes = [normal, shares, special.logit(shares)]
    even = np.array([trial(shape) for shape in even_shapes])
    skewed_shapes = [np.exp(0.3 * normal), np.exp(0.6 * normal), -np.log(shares)]
    skewed = np.array([trial(shape) for shape in skewed_shapes])
    uneven = np.array([trial(s, 0.5) for s in even_shapes]) if known_center else skewed
    if not np.isfinite([even, uneven]).all():
        raise Unclear("is not finite on trial samples with the data's mean and spread")

    rounding = _ROUNDING * max(np.abs(uneven - even.mean()).max(), np.ptp(skewed))
    rounding += 1e-12 * np.abs(even).max()
    if np.abs(uneven - even).max() <= rounding:
        if known_center:
            raise ValueError(
                "The statistic does not change when the data shift, so it cannot use "
                "a known centre. Leave out center, or choose 'signed_rank'."
            )
        raise Unclear("does not respond to asymmetry in trial samples")
    if _is_distance(even, uneven):
        return 0, 0.0
    return _direction(even, uneven, rounding), _null_value(even, uneven, rounding, nobs)


def _is_distance(even: FloatArray, uneven: FloatArray) -> bool:
    """Tell whether both sides raise the value alike, and more than shape alone does."""
    rise = uneven - even.mean()
    alike = np.ptp(rise, axis=1).sum() < 0.5 * np.abs(rise).max(axis=1).sum()
    if alike and rise.max() < 0:
        raise Unclear(
            "falls under asymmetry to either side; negate it to make it a distance"
        )
    return bool(alike and rise.min() > 0 and np.ptp(even) < 0.2 * rise.max())


def _direction(even: FloatArray, uneven: FloatArray, rounding: float) -> int:
    rise = (uneven - even.mean()) * [1, -1]
    sign = 1 if rise.sum() > 0 else -1
    # A symmetric sample and its mirror image differ only in the order of their values.
    by_order = np.ptp(even, axis=1).max()
    if (sign * rise).min() < -rounding or (
        sign * rise
    ).max() <= 2 * by_order + rounding:
        raise Unclear(
            "does not point one way when trial samples are skewed to one side"
        )
    return sign


def _null_value(
    even: FloatArray, uneven: FloatArray, rounding: float, nobs: int
) -> float:
    midpoints = uneven.mean(axis=1)
    if np.ptp(midpoints) <= rounding:  # mirroring reflects the value about this point
        return 0.0 if abs(midpoints[0]) <= rounding else float(np.median(midpoints))
    # The mildest trial has skewness 1, about sqrt(n / 6) standard errors, so this is
    # under half a standard error. An error so small costs a little power, and no level.
    tolerance = np.ptp(uneven, axis=1).mean() / 2 / math.sqrt(nobs)
    midpoints = even.mean(axis=1)
    if np.ptp(midpoints) > tolerance:
        raise Unclear("takes different values on symmetric samples of different shapes")
    null = float(np.median(midpoints))
    return 0.0 if abs(null) < tolerance else null
