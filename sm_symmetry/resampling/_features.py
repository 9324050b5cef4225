"""Features of a series that no autoregression can reproduce, and must be set aside."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import Sampler, random_uniforms, split_words

# Distances from the median, in robust standard deviations: t(3) noise passes the first
# once in 1,000 values, and normal noise the second once in 10^9.
_GROSS = 10.0
_SPIKE = 6.0
# A spike's neighbours lie within this share of its own distance, as only an AR
# coefficient below it would allow.
_ISOLATION = 0.25
# Two equal values can be chance. An atom of this share stands out among rounded ones
# ("rounded AR" and "30% zeros" in benchmarks/calibration).
_FEWEST_TIES = 3
_LARGE_ATOM_SHARE = 0.08


@dataclass(frozen=True)
class Outliers:
    """Values, and how far each lies from the median in robust standard deviations."""

    values: FloatArray
    ordered: FloatArray
    distances: FloatArray
    spread: float

    @classmethod
    def of(cls, values: FloatArray) -> "Outliers":
        size, ordered = values.size, np.sort(values)
        median = (ordered[size // 2] + ordered[(size - 1) // 2]) / 2
        # Four fifths of normal data lie within 1.28 standard deviations of the median.
        held = 4 * size // 5
        reach = np.maximum(median - ordered[: size - held], ordered[held:] - median)
        return cls(values, ordered, np.abs(values - median), reach.min() / 1.28)

    def trimmed_mean(self) -> float:
        """Return the mean of all values that are no gross outliers.

        Reflecting about a mean that one outlier has dragged away would turn the bulk
        of the data into two separate clusters.
        """
        return float(self.values[self.distances <= _GROSS * self.spread].mean())

    def additive(self) -> np.ndarray:
        """Mark the additive outliers: those whose neighbours are ordinary."""
        marked = np.zeros(self.values.size, dtype=bool)
        far = np.flatnonzero(self.distances > _SPIKE * self.spread)
        if far.size and self.spread:
            last = self.values.size - 1
            neighbours = np.array([np.abs(far - 1), last - np.abs(last - far - 1)])
            marked[far] = self.distances[neighbours].max(axis=0) < np.maximum(
                _ISOLATION * self.distances[far], _SPIKE / 2 * self.spread
            )
        return marked


def central_atom(ordered: FloatArray, units: Units) -> float | None:
    """Return the centre if far more values equal it than equal anything else.

    Days without a price change are the usual case. A symmetric distribution with one
    atom is centred on it, and reflecting about any other point would split the atom in
    two.
    """
    if not np.any(ordered[1:] == ordered[:-1]):
        return None
    points, counts = np.unique(ordered, return_counts=True)
    top = counts.argmax()
    large = counts[top] >= max(_LARGE_ATOM_SHARE * ordered.size, 2 * _FEWEST_TIES)
    if counts[top] < max(_FEWEST_TIES, 2 * np.delete(counts, top).max()):
        return None
    if units.lattice and not large:  # among rounded values, a few ties prove nothing
        return None
    if units.known_center:
        return 0.0 if points[top] == 0 else None
    # An atom far from the median, such as days without rain, is no candidate centre.
    # A large one may lie further off, since a persistent sample can be lopsided.
    below, above = counts[:top].sum(), counts[top + 1 :].sum()
    # Otherwise the two sides must balance to within four standard errors.
    slack = max(4 * math.sqrt(below + above), large * (ordered.size + counts[top]) / 2)
    return (
        float(points[top]) if below and above and abs(below - above) <= slack else None
    )


def feasible_center(estimate: float, values: FloatArray, units: Units) -> float:
    """Return the known centre, or the possible centre nearest to `estimate`.

    Rounded data can be symmetric only about a grid point or midway between two.
    """
    if units.known_center:
        return 0.0
    if units.lattice:
        return float(values[0] + np.rint(2 * (estimate - values[0])) / 2)
    return estimate


def symmetry_center(estimate: float, values: FloatArray, units: Units) -> float:
    atom = central_atom(np.sort(values), units)
    return feasible_center(estimate, values, units) if atom is None else atom


def on_lattice(sampler: Sampler, values: FloatArray, units: Units) -> Sampler:
    """Round replicates to the data's grid, so that its ties do not read as skew."""
    offset = (values[0] - sampler.center) % 1
    # About a known centre off the grid, every mirrored value would round the same way.
    dithered = units.known_center and bool(2 * offset % 1)

    def draw(words: WordArray) -> FloatArray:
        if not dithered:
            replicates = sampler.replicates(words)
            if not offset:
                return np.rint(replicates, out=replicates)
            replicates -= offset
            return np.add(np.rint(replicates, out=replicates), offset, out=replicates)
        own, extra = split_words(words, sampler)
        # Turning the dither with the grid gives a mirrored series the same p-value.
        dither = 0.5 + np.sign(0.5 - offset) * (random_uniforms(extra) - 0.5)
        return np.floor(sampler.replicates(own) - offset + dither) + offset

    words = sampler.words + dithered * values.size
    return replace(sampler, draw=draw, words=words, draw_sorted=None, size_map=None)
