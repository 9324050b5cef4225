"""Distances between a Gaussian kernel density and its mirror image, in O(n).

The density is found on an even grid. Each observation's kernel is expanded about its
nearest node, so the observations of a node enter only through a few power sums, and
empty stretches are shortened first, so outliers cost no more than other values.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import hermite_e

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._folding import folded

_STEP = 0.5  # between nodes, in bandwidths
_REACH = 14  # nodes on each side that a kernel reaches; it is then below 1e-10
_POWERS = 9  # terms of the expansion, which leave an error below 1e-8
_WIDTH = 2 * _REACH + 1


def _expansion() -> FloatArray:
    """Return what each power of the offset from a node adds to the nodes around."""
    nodes = _STEP * np.arange(-_REACH, _REACH + 1)
    factors = [_STEP**power / math.factorial(power) for power in range(_POWERS)]
    gaussian = np.exp(-(nodes**2) / 2) / math.sqrt(2 * math.pi)
    terms = hermite_e.hermevander(nodes, _POWERS - 1) * factors
    return np.ascontiguousarray(terms.T * gaussian)


_EXPANSION = _expansion()


class MirrorDistances(NamedTuple):
    """Integrals over the whole line, with the bandwidth as the unit of length."""

    squared: FloatArray  # of {f(x) - f(-x)}^2
    hellinger: FloatArray  # of {sqrt f(x) - sqrt f(-x)}^2 / 2


def reference_bandwidth(batch: Batch) -> FloatArray:
    """Return 1.06 min(sd, IQR/1.34) n^(-1/5) for each row, with sd if IQR is 0."""

    def compute() -> FloatArray:
        nobs, tolerance = batch.nobs, batch.units.tolerance
        std = batch.std[:, 0] * math.sqrt(nobs / (nobs - 1))
        if batch.units.known_center:
            about_mean = batch.values.std(axis=1, ddof=1)
            std = np.where(about_mean > tolerance, about_mean, std)
        iqr = _quantile(batch.sorted, 0.75) - _quantile(batch.sorted, 0.25)
        spread = np.where(iqr > tolerance, np.minimum(std, iqr / 1.34), std)
        # The floor keeps distances in bandwidths finite beside the wildest outlier.
        return np.where(spread > 0, np.maximum(1.06 * spread * nobs**-0.2, 1e-300), 0.0)

    return batch.shared("reference_bandwidth", compute)


def _quantile(ordered: FloatArray, share: float) -> FloatArray:
    """Interpolate as `numpy.quantile` does, without sorting again."""
    place, fraction = divmod(share * (ordered.shape[1] - 1), 1)
    below, above = ordered[:, int(place)], ordered[:, int(place) + 1]
    return below + fraction * (above - below)


def mirror_distances(batch: Batch, bandwidths: FloatArray) -> MirrorDistances:
    """Compare each row's density with its mirror image; 0 where the bandwidth is."""
    return MirrorDistances(*_integrate(folded(batch), bandwidths, _EXPANSION))


@kernel
def _integrate(
    deviations: FloatArray, bandwidths: FloatArray, expansion: FloatArray
) -> FloatArray:
    """Apply the trapezoid rule, which converges geometrically for such integrands."""
    rows, nobs = deviations.shape
    result = np.zeros((2, rows))
    places = np.empty(nobs)
    for row in range(rows):
        if bandwidths[row] == 0:
            continue
        _place(deviations[row], 1 / (_STEP * bandwidths[row]), places)
        sides = _spread(deviations[row], places, expansion)
        squared, hellinger = 0.0, 0.0
        for node in range(sides.shape[1] - _REACH):
            right, left = sides[0, _REACH + node], sides[1, _REACH + node]
            if node <= _REACH:  # kernels near the centre spill over to the other side
                right += sides[1, _REACH - node]
                left += sides[0, _REACH - node]
            squared += (right - left) ** 2
            hellinger += (math.sqrt(right) - math.sqrt(left)) ** 2
        result[0, row] = 2 * _STEP * squared / nobs / nobs
        result[1, row] = _STEP * hellinger / nobs
    return result


@kernel
def _place(deviations: FloatArray, per_unit: float, places: FloatArray) -> None:
    """Write distances from the centre in nodes, closing gaps that no kernel spans."""
    place, previous = 0.0, 0.0
    for position in range(deviations.size - 1, -1, -1):
        distance = abs(deviations[position])
        place += min((distance - previous) * per_unit, _WIDTH)
        places[position], previous = place, distance


@kernel
def _spread(
    deviations: FloatArray, places: FloatArray, expansion: FloatArray
) -> FloatArray:
    """Return the summed kernels of the right and the left values, by distance."""
    sides = np.zeros((2, int(places[0] + 0.5) + _WIDTH))
    sums = np.zeros((2, _POWERS))
    for position in range(places.size):
        node = int(places[position] + 0.5)
        offset, term = places[position] - node, 1.0
        side = int(deviations[position] < 0)
        for power in range(_POWERS):
            sums[side, power] += term
            term *= offset
        if position + 1 < places.size and int(places[position + 1] + 0.5) == node:
            continue
        for side in range(2):
            if sums[side, 0] > 0:
                around = sides[side, node : node + _WIDTH]
                for power in range(_POWERS):
                    weight, sums[side, power] = sums[side, power], 0.0
                    for step in range(_WIDTH):
                        around[step] += weight * expansion[power, step]
    return sides
