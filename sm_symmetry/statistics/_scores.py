"""The Gaussian kernel density and its score f'/f at given points, in linear time.

All lengths are in bandwidths. Crowded values are first replaced by a few weighted
atoms. Sums over atoms are scaled by their largest term, so the score stays accurate
however far a point lies from the data.
"""

import math

import numpy as np

from sm_symmetry._compile import kernel, kernel_unordered
from sm_symmetry._typing import FloatArray

_CELL = 0.35  # values this close together share two atoms
_NEGLIGIBLE = 44.0  # an excess squared distance that shrinks a term by 3e-10
_USUAL_ATOMS = 32  # within that distance on one side, where values are crowded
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
def mirrored_scores(
    rows: FloatArray, centers: FloatArray, deviations: FloatArray, scales: FloatArray
) -> FloatArray:
    """Return the scores of each sorted row and of its mirror image, left of its centre.

    They are taken at the sizes of `deviations`, largest first, and `scales` turns a
    row's lengths into bandwidths. The result has the shape (rows, 2, nobs).
    """
    nobs = rows.shape[1]
    scores = np.empty((len(rows), 2, nobs))
    points, scaled, mirrored = np.empty(nobs), np.empty(nobs), np.empty(nobs)
    for row in range(len(rows)):
        center, scale = centers[row], scales[row]
        for position in range(nobs):
            points[position] = -abs(deviations[row, position]) * scale
            scaled[position] = (rows[row, position] - center) * scale
        for position in range(nobs):
            mirrored[position] = -scaled[np.uint64(nobs - 1 - position)]
        _fill_scores(scaled, points, scores[row, 0])
        _fill_scores(mirrored, points, scores[row, 1])
    return scores


@kernel
def _fill_scores(ordered: FloatArray, points: FloatArray, scores: FloatArray) -> None:
    """Write the score of a sorted sample's density at sorted points.

    It is evaluated at some of them, and joined by cubic Hermite pieces. x + score(x)
    only rises, so a sharp turn cannot hide between two points: it shows as a large
    rise, and the stretch is then halved.
    """
    atoms = _compress(ordered)
    above = _locate(atoms, points[0], 0)
    _, scores[0], slope = _evaluate(atoms, points[0], above)
    start = 0
    while start + 1 < points.size:
        end, origin, score = start + 1, points[start], scores[start]
        end = max(end, np.searchsorted(points, origin + _SPAN, side="right") - 1)
        while True:
            above = _locate(atoms, points[end], above)
            _, scores[end], end_slope = _evaluate(atoms, points[end], above)
            span, rise = points[end] - origin, scores[end] - score
            if end == start + 1 or span * (span + rise) <= _BEND:
                break
            end = (start + end) // 2
        first, last = span * slope - rise, span * end_slope - rise
        per_span = 1 / span if span > 1e-300 else 0.0
        between, filled = points[start + 1 : end], scores[start + 1 : end]
        for position in range(between.size):
            t = (between[position] - origin) * per_span
            filled[position] = score + t * (
                rise + (1 - t) * (first - t * (first + last))
            )
        start, slope = end, end_slope


@kernel
def _compress(ordered: FloatArray) -> FloatArray:
    """Return places above weights, which keep each cell's count and three moments.

    This is two-point Gaussian quadrature: weights are positive, places stay inside
    the cell, and a cell of one or two distinct values is reproduced.
    """
    atoms = np.empty((2, ordered.size))
    size, start = 0, 0
    while start < ordered.size:
        end = np.searchsorted(ordered, ordered[start] + _CELL, side="right")
        first, second, third = _power_sums(ordered[start:end])
        count = end - start
        mean = first / count
        variance = second / count - mean * mean
        center = ordered[start] + mean
        if variance < 1e-60:
            atoms[0, size], atoms[1, size] = center, count
            size += 1
        else:
            skew = (third / count - mean * (3 * variance + mean * mean)) / variance / 2
            radius = math.sqrt(variance + skew * skew)
            for side in range(-1, 2, 2):
                atoms[0, size] = center + skew + side * radius
                atoms[1, size] = count * (1 - side * skew / radius) / 2
                size += 1
        start = end
    return atoms[:, :size].copy()


@kernel_unordered
def _power_sums(values: FloatArray) -> tuple[float, float, float]:
    first, second, third = 0.0, 0.0, 0.0
    for position in range(values.size):
        offset = values[position] - values[0]
        first += offset
        second += offset * offset
        third += offset * offset * offset
    return first, second, third


@kernel
def _locate(atoms: FloatArray, point: float, above: int) -> int:
    """Return the first atom above `point`, searching from a guess."""
    while above < atoms.shape[1] and atoms[0, above] <= point:
        above += 1
    while above > 0 and atoms[0, above - 1] > point:
        above -= 1
    return above


@kernel
def _evaluate(
    atoms: FloatArray, point: float, above: int
) -> tuple[float, float, float]:
    """Return the sum of kernels, the score and the score's slope at `point`."""
    places, size = atoms[0], atoms.shape[1]
    # The tiny score of a lone value comes from its neighbours, however far.
    left = above - 1 - (above > 0 and places[above - 1] == point)
    low, high, nearest = max(left, 0), above, np.inf
    if left >= 0:
        reach = math.sqrt((point - places[left]) ** 2 + _NEGLIGIBLE)
        low = min(_locate(atoms, point - reach, max(left - _USUAL_ATOMS, 0)), left)
    if above < size:
        nearest = (places[above] - point) ** 2
        reach = math.sqrt(nearest + _NEGLIGIBLE)
        high = _locate(atoms, point + reach, min(above + _USUAL_ATOMS, size))
        high = max(high, above + 1)
    if above > 0:
        nearest = min(nearest, (point - places[above - 1]) ** 2)
    total, first, second = _moments(
        places[low:high], atoms[1, low:high], point, nearest
    )
    score = first / total
    return total * math.exp(-nearest / 2), score, second / total - score * score - 1


@kernel_unordered
def _moments(
    places: FloatArray, weights: FloatArray, point: float, nearest: float
) -> tuple[float, float, float]:
    """Sum the scaled kernels, times the distance to the powers 0, 1 and 2."""
    total, first, second = 0.0, 0.0, 0.0
    for atom in range(places.size):
        distance = places[atom] - point
        squared = distance * distance
        # exp does not vectorise; a series for its 1024th root, squared ten times, does.
        x = max((nearest - squared) / 2048, -0.75)
        term = 1 / 24 + x * (1 / 120 + x * (1 / 720 + x * (1 / 5040 + x / 40320)))
        term = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * term)))
        for _ in range(10):
            term *= term
        term *= weights[atom]
        total += term
        first += term * distance
        second += term * squared
    return total, first, second
