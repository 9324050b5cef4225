"""A strictly increasing power map, and the search for the power that symmetrises."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._levels import lies_on_a_bound
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness

BOX_COX, YEO_JOHNSON = "box-cox", "yeo-johnson"
# Yeo-Johnson raises the left side to 2 - power, so its bounds mirror about 1.
_BOUNDS = {BOX_COX: (-3.0, 3.0), YEO_JOHNSON: (-3.0, 5.0)}
# A tail flattened by a factor f comes back from the inverse with f times the rounding
# error. These limits keep nine digits of a float64 and about three of a float32.
_MOST_FLATTENING = {"float64": 1e5, "float32": 3e3}
_MOST_STRETCHING = 1e50
_WIDEST_RANGE = 1e150
_NEGLIGIBLE_SKEW = 1e-6


@dataclass(frozen=True)
class PowerMap:
    """A power of ``(x - shift) / scale`` over `spread`, continued along tangents."""

    family: str
    shift: float  # with the scale, takes the median to where the family gives 0
    scale: float
    low: float  # the map is linear beyond the fitted range
    high: float
    power: float = 1.0
    spread: float = 1.0

    def forward(self, values: FloatArray) -> FloatArray:
        """Apply the map. Only a result beyond the range of floats is infinite."""
        inside = np.clip(values, self.low, self.high)
        slopes = np.where(values < inside, *self._end_slopes())
        with np.errstate(over="ignore"):
            return self._curve(inside) + (values - inside) / self.scale * slopes

    def inverse(self, values: FloatArray) -> FloatArray:
        """Undo `forward`, for any real values."""
        inside = np.clip(values, *self._curve(np.array([self.low, self.high])))
        slopes = np.where(values < inside, *self._end_slopes())
        curved = inside * self.spread
        if self.family == BOX_COX:
            scaled = special.inv_boxcox(curved, self.power)
        else:
            sizes = special.inv_boxcox1p(np.abs(curved), self._side_powers(curved))
            scaled = np.copysign(sizes, curved)
        with np.errstate(over="ignore"):
            restored = np.clip(self.shift + scaled * self.scale, self.low, self.high)
            return restored + (values - inside) / slopes * self.scale

    def power_bounds(self, most_flattening: float) -> tuple[float, float]:
        """Return the powers between which the fitted range stays invertible."""
        lowest, highest = _BOUNDS[self.family]
        flat, steep = math.log(most_flattening), math.log(_MOST_STRETCHING)
        # The logs of the two bases; the left one is raised to pivot - power.
        ends = self._scaled_ends()
        if self.family == BOX_COX:
            pivot, (left, right) = 0.0, np.abs(np.log(ends))
        else:
            pivot, (left, right) = 2.0, np.log1p(np.abs(ends))
        with np.errstate(divide="ignore", over="ignore"):
            lowest = max(lowest, -flat / right, pivot - steep / left)
            highest = min(highest, steep / right, pivot + flat / left)
        if self.family == YEO_JOHNSON:  # the identity is safe however long the tails
            lowest, highest = min(lowest, 1.0), max(highest, 1.0)
        return float(lowest), float(highest)

    def _curve(self, values: FloatArray) -> FloatArray:
        scaled = (values - self.shift) / self.scale
        if self.family == BOX_COX:
            return special.boxcox(scaled, self.power) / self.spread
        sizes = special.boxcox1p(np.abs(scaled), self._side_powers(scaled))
        return np.copysign(sizes, scaled) / self.spread

    def _end_slopes(self) -> FloatArray:
        ends = self._scaled_ends()
        if self.family == BOX_COX:
            return ends ** (self.power - 1) / self.spread
        return (1 + np.abs(ends)) ** (self._side_powers(ends) - 1) / self.spread

    def _scaled_ends(self) -> FloatArray:
        return (np.array([self.low, self.high]) - self.shift) / self.scale

    def _side_powers(self, values: FloatArray) -> FloatArray:
        return np.where(values < 0, 2 - self.power, self.power)


def l_skewness(values: FloatArray) -> float:
    return float(LSkewness()._compute(Batch.of(values))[0])


def symmetrizing_map(values: FloatArray, precision: str) -> PowerMap | None:
    """Return the map that brings L-skewness nearest to zero, with unit variance.

    There is none for a heap of values at one end, as any two distinct values have, or
    for a range that overflows. `precision` names the type that will hold the results.
    """
    ordered = np.sort(values)
    low, high = float(ordered[0]), float(ordered[-1])
    if math.isinf(high - low) or lies_on_a_bound(ordered):
        return None
    fits = []
    for start in _families(ordered):
        fitted, skew = _solve(start, ordered, _MOST_FLATTENING[precision])
        fits.append((abs(skew), fitted))
        if abs(skew) < _NEGLIGIBLE_SKEW:
            break
    best = min(fits, key=lambda fit: fit[0])[1]
    mapped = best.forward(ordered)
    size = np.abs(mapped).max()
    return replace(best, spread=float(size * (mapped / size).std()))


def _families(ordered: FloatArray) -> list[PowerMap]:
    """Return the maps to try, in order of preference."""
    size = ordered.size
    cuts = [0, size // 4, (size - 1) // 2, size // 2, -1 - size // 4, -1]
    low, first, below, above, third, high = ordered[cuts].tolist()
    median = below + (above - below) / 2
    scale = third - first
    rounding = 1e-14 * max(abs(first), abs(third))
    if scale <= max(rounding, (high - low) / _WIDEST_RANGE):  # mostly one value
        scale = (high - low) * float(((ordered - median) / (high - low)).std())
    families = [PowerMap(YEO_JOHNSON, median, scale, low, high)]
    if low > 0 and high / low < _WIDEST_RANGE:
        families.insert(0, PowerMap(BOX_COX, 0.0, median, low, high))
    return families


def _solve(
    start: PowerMap, ordered: FloatArray, most_flattening: float
) -> tuple[PowerMap, float]:
    """Return the map with the best power, and the L-skewness that it leaves."""
    units = Batch.of(ordered).units  # L-skewness ignores them

    def skew(power: float) -> float:
        mapped = replace(start, power=power).forward(ordered)
        batch = Batch(mapped[np.newaxis], units, observed=True)
        return float(LSkewness()._compute(batch)[0])

    # A higher power is a convex function of a lower one, so skew only ever rises.
    lowest, highest = start.power_bounds(most_flattening)
    if skew(lowest) >= 0:
        power = lowest
    elif skew(highest) <= 0:
        power = highest
    else:
        power = optimize.brentq(skew, lowest, highest, xtol=1e-10)
    return replace(start, power=power), skew(power)
