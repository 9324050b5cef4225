"""The Gaussian kernel density and its score f'/f at given points, in linear time.

All lengths are in bandwidths. Crowded values are first replaced by a few weighted
atoms. Sums over atoms are scaled by their largest term, so the score stays accurate
however far a point lies from the data.
"""

import math

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray

_CELL = 0.35  # values this close together share two atoms
_NEGLIGIBLE = 44.0  # an excess squared distance that shrinks a term by 3e-10
_SPAN = 0.4  # the longest stretch over which the score is interpolated
_BEND = 0.25  # the most that the stretch times the rise of x + score may be


@kernel
def kernel_density(ordered: FloatArray, points: FloatArray) -> FloatArray:
    """Return the density of a sorted sample at some of its own values, in order."""
    atoms = _compress(ordered)
    result = np.empty(points.size)
    above = 0
    for position in range(points.size):
        above = _locate(atoms, points[position], above)
        result[position] = _evaluate(atoms, points[position], above)[0]
    return result / (ordered.size * math.sqrt(2 * math.pi))


@kernel
def kernel_scores(ordered: FloatArray, points: FloatArray) -> FloatArray:
    """Return the score of each sorted row's density at that row's sorted points."""
    result = np.empty(points.shape)
    for row in range(len(points)):
        _fill_scores(_compress(ordered[row]), points[row], result[row])
    return result


@kernel
def _fill_scores(atoms: FloatArray, points: FloatArray, scores: FloatArray) -> None:
    """Evaluate the score at some points, and join them by cubic Hermite pieces.

    x + score(x) only rises, so a sharp turn cannot hide between two points: it shows
    as a large rise, and the stretch is then halved.
    """
    above = _locate(atoms, points[0], 0)
    _, scores[0], slope = _evaluate(atoms, points[0], above)
    start = 0
    while start + 1 < points.size:
        end, origin, score = start + 1, points[start], scores[start]
        while end + 1 < points.size and points[end + 1] - origin <= _SPAN:
            end += 1
        while True:
            above = _locate(atoms, points[end], above)
            _, scores[end], end_slope = _evaluate(atoms, points[end], above)
            span, rise = points[end] - origin, scores[end] - score
            if end == start + 1 or span * (span + rise) <= _BEND:
                break
            end = (start + end) // 2
        first, last = span * slope - rise, span * end_slope - rise
        for position in range(start + 1, end):
            t = (points[position] - origin) / span if span > 0 else 0.0
            scores[position] = score + t * (
                rise + (1 - t) * (first - t * (first + last))
            )
        start, slope = end, end_slope


@kernel
def _compress(ordered: FloatArray) -> FloatArray:
    """Return rows (place, weight) that keep each cell's count and three moments.

    This is two-point Gaussian quadrature: weights are positive, places stay inside
    the cell, and a cell of one or two distinct values is reproduced.
    """
    atoms = np.empty((ordered.size, 2))
    size, start = 0, 0
    while start < ordered.size:
        end, first, second, third = start + 1, 0.0, 0.0, 0.0
        while end < ordered.size and ordered[end] - ordered[start] <= _CELL:
            offset = ordered[end] - ordered[start]
            first += offset
            second += offset * offset
            third += offset * offset * offset
            end += 1
        count = end - start
        mean = first / count
        variance = second / count - mean * mean
        center = ordered[start] + mean
        if variance < 1e-60:
            atoms[size, 0], atoms[size, 1] = center, count
            size += 1
        else:
            lean = (third / count - mean * (3 * variance + mean * mean)) / variance / 2
            radius = math.sqrt(variance + lean * lean)
            for side in range(-1, 2, 2):
                atoms[size, 0] = center + lean + side * radius
                atoms[size, 1] = count * (1 - side * lean / radius) / 2
                size += 1
        start = end
    return atoms[:size]


@kernel
def _locate(atoms: FloatArray, point: float, above: int) -> int:
    """Return the first atom above `point`, searching from a guess."""
    while above < len(atoms) and atoms[above, 0] <= point:
        above += 1
    while above > 0 and atoms[above - 1, 0] > point:
        above -= 1
    return above


@kernel
def _evaluate(
    atoms: FloatArray, point: float, above: int
) -> tuple[float, float, float]:
    """Return the sum of kernels, the score and the score's slope at `point`."""
    nearest = np.inf
    for atom in range(max(above - 1, 0), min(above + 1, len(atoms))):
        nearest = min(nearest, (atoms[atom, 0] - point) ** 2)
    total, first, second = 0.0, 0.0, 0.0
    for direction in range(-1, 2, 2):
        atom, limit = above - (direction < 0), np.inf
        while 0 <= atom < len(atoms):
            distance = atoms[atom, 0] - point
            squared = distance * distance
            if squared > limit:
                break
            # The tiny score of a lone value comes from its neighbours, however far.
            if squared > 0:
                limit = min(limit, squared + _NEGLIGIBLE)
            term = atoms[atom, 1] * math.exp((nearest - squared) / 2)
            total += term
            first += term * distance
            second += term * squared
            atom += direction
    score = first / total
    return total * math.exp(-nearest / 2), score, second / total - score * score - 1
