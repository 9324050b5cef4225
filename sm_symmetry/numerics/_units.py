"""Working units: a form of the series in which arithmetic is safe and ties exact."""

import math
from dataclasses import dataclass, field

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._remarks import Remark, refusal
from sm_symmetry._typing import FloatArray

_EPSILON = float(np.finfo(float).eps)
# Differences below this share of the typical spread are rounding error.
_TIE_SHARE = 1e-11
# A step this many times finer than the typical gap produces next to no ties.
_FINEST_STEP = 1000
# The typical spread over the range; below this, ties underflow.
_NARROWEST_BULK = 1e-302
_TOO_FAR = Remark(
    "beyond floating point",
    "The value {value:.3g} lies too far from the rest for floating-point arithmetic.",
    "If it codes missing data, set it to NaN.",
)


@dataclass(frozen=True)
class Units:
    """How working values relate to the data: ``data = origin + scale * value``."""

    origin: float
    scale: float
    tolerance: float  # working values, and sums of a few, within this are tied
    lattice: bool  # the data are rounded, and working values differ by whole numbers
    known_center: bool  # symmetry is tested about the origin
    # For users' functions, as the map back would round it.
    data: FloatArray = field(repr=False, compare=False)


def to_working_units(
    values: FloatArray, center: float | None = None
) -> tuple[FloatArray, Units]:
    ordered = np.sort(values)
    # A power of two rescales without rounding, and nothing overflows afterwards.
    largest = max(-ordered[0], ordered[-1], abs(center or 0.0))
    power = math.ldexp(1.0, math.frexp(largest)[1] - 1)
    data, values, ordered = values, values / power, ordered / power
    lower, upper = ordered[(values.size - 1) // 2], ordered[values.size // 2]
    origin = (lower + upper) / 2 if center is None else center / power
    spread = _typical_spread(ordered)
    step = _lattice_step(ordered, spread)
    if step:
        scale = step
        offset = (lower - origin) / step
        if abs(2 * offset - np.rint(2 * offset)) < 1e-4:
            offset = np.rint(2 * offset) / 2
        working = np.rint((values - lower) / step) + offset
    else:
        scale = max(ordered[-1] - origin, origin - ordered[0])
        working = (values - origin) / scale
    spread /= scale
    if spread < _NARROWEST_BULK:
        farthest = values[np.abs(working).argmax()] * power
        raise refusal(ValueError, _TOO_FAR.of(value=float(farthest)))
    units = Units(
        origin=float(origin * power),
        scale=float(scale * power),
        tolerance=float(_TIE_SHARE * spread),
        lattice=bool(step),
        known_center=center is not None,
        data=data,
    )
    return working, units


def _typical_spread(ordered: FloatArray) -> float:
    """Return the narrowest central range that is more than rounding error."""
    size = ordered.size
    for cut in (size // 4, size // 20):
        low, high = ordered[cut], ordered[size - 1 - cut]
        if high - low > 64 * _EPSILON * max(abs(low), abs(high)):
            return float(high - low)
    return float(ordered[-1] - ordered[0])


def _lattice_step(ordered: FloatArray, spread: float) -> float:
    """Return the step of the even grid on which the values lie, or 0."""
    gaps, size = ordered[1:] - ordered[:-1], np.maximum(ordered[1:], -ordered[:-1])
    # Differences of large rounded levels carry the levels' rounding error.
    step = _common_divisor(gaps, 4 * _EPSILON * size + 1e-9 * spread)
    if not step and not np.count_nonzero(ordered - ordered.astype(np.float32)):
        step = _common_divisor(gaps, 2 * float(np.finfo(np.float32).eps) * size)
    return step


def _common_divisor(gaps: FloatArray, noise: FloatArray) -> float:
    """Run Euclid's algorithm on gaps that are known only up to `noise`."""
    distinct = gaps > noise
    gaps, noise = gaps[distinct], noise[distinct]
    by_size, middle = np.sort(gaps), gaps.size // 2
    if not gaps.size or by_size[-1] > 2**50 * by_size[0]:  # too many steps to count
        return 0.0
    finest = max(by_size[middle] / _FINEST_STEP, 50 * noise[middle])
    return _refined_step(gaps, noise, by_size[0], finest)


@kernel
def _refined_step(
    gaps: FloatArray, noise: FloatArray, step: float, finest: float
) -> float:
    while step > finest:
        length, steps, mean_noise, near, smallest = 0.0, 0.0, 0.0, 0, np.inf
        for k in range(gaps.size):
            multiple = np.rint(gaps[k] / step)
            if multiple <= 10 * _FINEST_STEP:
                length, steps, near = length + gaps[k], steps + multiple, near + 1
                mean_noise += (noise[k] - mean_noise) / near
                remainder = abs(gaps[k] - multiple * step)
                smallest = min(smallest, remainder) if remainder > finest else smallest
        refined, fits = length / steps, True
        for k in range(gaps.size):
            multiple = np.rint(gaps[k] / step)
            # A far outlier lies many steps away, which multiplies the step's own error.
            drift = multiple * mean_noise * (multiple > 10 * _FINEST_STEP)
            fits &= abs(gaps[k] - multiple * refined) <= 2 * (noise[k] + drift)
        if fits:
            return refined
        step = smallest if smallest < np.inf else 0.0
    return 0.0
