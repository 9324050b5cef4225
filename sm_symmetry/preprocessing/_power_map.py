"""A strictly increasing power map, and the search for the power that symmetrises."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import optimize, special

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._levels import lies_on_a_bound
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness

_Powers = float | FloatArray
BOX_COX, YEO_JOHNSON = "box-cox", "yeo-johnson"
# Yeo-Johnson raises the left side to 2 - power, so its bounds mirror about 1.
_BOUNDS = {BOX_COX: (-3.0, 3.0), YEO_JOHNSON: (-3.0, 5.0)}
# A tail flattened by a factor f comes back from the inverse with f times the rounding
# error. These limits keep nine digits of a float64 and about three of a float32.
_MOST_FLATTENING = {"float64": 1e5, "float32": 3e3}
_MOST_STRETCHING = 1e50
# A negative power has a ceiling, where its inverse has a pole. So three quarters of the
# way there from the median, the map continues as a logarithm. Of 0.1, 0.25 and 0.5,
# this is the least at which Pareto samples pass their upper bound as often as promised.
_LEAST_SLOPE = 0.25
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
    # The least slope against the log of the base; 0 in maps stored before format 6.
    least_slope: float = 0.0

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
            scaled = np.exp(self._unbent(curved, self.power))
        else:
            logs = self._unbent(np.abs(curved), self._side_powers(curved))
            scaled = np.copysign(np.expm1(logs), curved)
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
            lowest = max(lowest, pivot - steep / left)
            highest = min(highest, steep / right)
            if self.family == BOX_COX:  # the only flattening that least_slope leaves
                highest = min(highest, flat / left)
        if self.family == YEO_JOHNSON:  # the identity is safe however long the tails
            lowest, highest = min(lowest, 1.0), max(highest, 1.0)
        return float(lowest), float(highest)

    def _curve(self, values: FloatArray) -> FloatArray:
        scaled = (values - self.shift) / self.scale
        if self.family == BOX_COX:
            return self._bent(np.log(scaled), self.power) / self.spread
        sizes = self._bent(np.log1p(np.abs(scaled)), self._side_powers(scaled))
        return np.copysign(sizes, scaled) / self.spread

    def _bent(self, logs: FloatArray, powers: _Powers) -> FloatArray:
        """Return the Box-Cox transform of the bases whose `logs` these are."""
        inner = np.minimum(logs, self._knees(powers))
        return inner * special.exprel(powers * inner) + self.least_slope * (
            logs - inner
        )

    def _unbent(self, values: FloatArray, powers: _Powers) -> FloatArray:
        """Undo `_bent`."""
        knees = self._knees(powers)
        with np.errstate(divide="ignore", invalid="ignore"):
            edges = np.divide(self.least_slope - 1, powers)
            logs = np.where(powers, np.log1p(powers * values) / powers, values)
            beyond = knees + (values - edges) / self.least_slope
        return np.where(np.isfinite(knees) & (values > edges), beyond, logs)

    def _knees(self, powers: _Powers) -> FloatArray:
        """Return the log of the base from which the map is a logarithm, or infinity."""
        with np.errstate(divide="ignore"):
            return np.where(
                np.less(powers, 0), np.log(self.least_slope) / powers, np.inf
            )

    def _end_slopes(self) -> FloatArray:
        ends = self._scaled_ends()
        bases, powers = 1 + np.abs(ends), self._side_powers(ends)
        if self.family == BOX_COX:
            bases, powers = ends, np.full(2, self.power)
        logs = np.minimum(np.log(bases), self._knees(powers))
        return np.exp(powers * logs) / bases / self.spread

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
    new_map = partial(PowerMap, low=low, high=high, least_slope=_LEAST_SLOPE)
    families = [new_map(YEO_JOHNSON, median, scale)]
    if low > 0 and high / low < _WIDEST_RANGE:
        families.insert(0, new_map(BOX_COX, 0.0, median))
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

    # A higher power stretches the right side more, so the skew rises with it.
    lowest, highest = start.power_bounds(most_flattening)
    if skew(lowest) >= 0:
        power = lowest
    elif skew(highest) <= 0:
        power = highest
    else:
        power = optimize.brentq(skew, lowest, highest, xtol=1e-10)
    return replace(start, power=power), skew(power)
