"""Forward selection of the bends, jumps and products that a regression lacks.

It follows Friedman's (1991) adaptive regression splines. A plain relation gains no
terms, so a test of its residuals keeps its power. An intricate one gains more as the
sample grows, so its misfit stays too small to detect.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray

# The constants were chosen on the regression's studies in benchmarks/calibration.
_ROWS_PER_TERM, _MOST_TERMS = 10, 100
_REGRESSORS_TRIED, _PRODUCTS_TRIED = 8, 3  # in one pass
# One exponential follows a steep tail that would take five kinks. The rates are per
# standard deviation, or per quarter of the largest value if that is more.
_RATES = np.array([-2, -1, -0.5, 0.5, 1, 2])[:, np.newaxis]
# A misfit that is smooth in time looks like autocorrelation near 1. Without this cap on
# the allowance for autocorrelation, no term could be added to remove it.
_MOST_CORRELATION = 0.8
_ROUNDING = 1e-10  # of a range, or of a sum of squares


class Fit(NamedTuple):
    """A regression as it stands. The basis and the residuals are weighted."""

    values: FloatArray
    basis: FloatArray  # orthonormal
    weights: FloatArray
    residuals: FloatArray


class Stepwise:
    """A search for terms in centred regressors; each rests on `fewest_rows` or more."""

    def __init__(self, regressors: FloatArray, fewest_rows: int) -> None:
        self._regressors, self._fewest_rows = regressors, fewest_rows
        self._inverse = np.linalg.pinv(regressors)
        self._ordered = [
            (own, own.argsort())
            for own in np.ascontiguousarray(regressors.T)
            if np.any((own > own.min()) & (own < own.max()))  # a dummy cannot bend
        ]

    def grown(self, fit_to: Callable[[FloatArray], Fit], basis: FloatArray) -> Fit:
        """Add columns to a basis for as long as they clearly improve its fit."""
        given, fit = basis.shape[1], fit_to(np.ascontiguousarray(basis))
        most = given + min(len(basis) // _ROWS_PER_TERM, _MOST_TERMS)
        least_gain = _least_gain(*self._regressors.shape)
        while self._regressors.size and fit.basis.shape[1] < most:
            candidates = np.array([*self._bends(fit), *self._products(fit, given)])
            chosen = _chosen(
                candidates * fit.weights, fit, self._fewest_rows, least_gain
            )
            if not chosen:
                break
            fit = fit_to(np.ascontiguousarray(np.column_stack([fit.basis, *chosen])))
        return fit

    def _bends(self, fit: Fit) -> Iterator[FloatArray]:
        """Yield the best jump, kink and exponential of each regressor."""
        ordered, rest = self._ordered, (fit.weights, fit.residuals, self._fewest_rows)
        if len(ordered) > _REGRESSORS_TRIED:
            # Without the basis a sweep is quick, and still ranks the regressors.
            nothing = np.empty((fit.values.size, 0))
            ordered = sorted(
                ordered, key=lambda own: -_knots(own[0], own[1], nothing, *rest)[2]
            )
            ordered = ordered[:_REGRESSORS_TRIED]
        if len(ordered) > 1:
            # A bend in a sum of regressors shows along the fit, or its linear part.
            sums = fit.values, self._regressors @ (self._inverse @ fit.values)
            ordered = [*ordered, *((own, own.argsort()) for own in sums)]
        for own, order in ordered:
            jump, kink, _ = _knots(own, order, fit.basis, *rest)
            yield 1.0 * (own > jump)
            yield np.maximum(own - kink, 0)
            centred = own - own.mean()
            unit = max(centred.std(), np.abs(centred).max() / 4) or 1.0
            curves = np.exp(_RATES * centred / unit)
            yield curves[
                _gains(*_less_basis(curves * fit.weights, fit), fit.residuals).argmax()
            ]

    def _products(self, fit: Fit, given: int) -> Iterator[FloatArray]:
        """Yield the best products of a regressor with another, a term or the fit."""
        added = fit.basis[:, given:] / fit.weights[:, np.newaxis]
        first = np.column_stack(
            [self._regressors, added, fit.values - fit.values.mean()]
        )
        second = self._regressors * fit.weights[:, np.newaxis]
        sums = first.T @ (second * fit.residuals[:, np.newaxis])
        squares = (first**2).T @ second**2
        gains = np.tril(sums**2 / np.where(squares > 0, squares, np.inf))
        for place in np.argsort(-gains, axis=None)[:_PRODUCTS_TRIED]:
            row, column = np.unravel_index(place, gains.shape)
            yield first[:, row] * self._regressors[:, column]


def _least_gain(nobs: int, count: int) -> float:
    """Return by how much a term must lower chi-squared.

    Noise seldom offers 10 at any knot, but offers more among the products of many
    regressors. A misfit far below the root of n cannot move a test.
    """
    return max(10, 2 + 4 * math.log(count or 1), math.sqrt(nobs) / 15)


def _less_basis(candidates: FloatArray, fit: Fit) -> tuple[FloatArray, FloatArray]:
    """Return what is new in each row, and the sum of squares that is only rounding."""
    rounding = _ROUNDING * np.einsum("ij,ij->i", candidates, candidates)
    return candidates - candidates @ fit.basis @ fit.basis.T, rounding


def _gains(
    terms: FloatArray, rounding: FloatArray, residuals: FloatArray
) -> FloatArray:
    """Return by how much each row of `terms` would lower the sum of squares."""
    squares = np.einsum("ij,ij->i", terms, terms)
    return (terms @ residuals) ** 2 / np.where(squares > rounding, squares, np.inf)


def _chosen(
    candidates: FloatArray, fit: Fit, fewest_rows: int, least_gain: float
) -> list[FloatArray]:
    """Return the rows of `candidates` that are worth adding, made orthonormal."""
    candidates, rounding = _less_basis(candidates, fit)
    residuals, freedom = fit.residuals, fit.basis.shape[0] - fit.basis.shape[1]
    chosen: list[FloatArray] = []
    cutoff = 0.0
    while (gains := _gains(candidates, rounding, residuals)).max() > cutoff:
        best = gains.argmax()
        term = candidates[best] / math.sqrt(candidates[best] @ candidates[best])
        rest, rounding[best] = residuals - term * (term @ residuals), np.inf
        pooled = rest @ rest / freedom
        if gains[best] <= least_gain * pooled:
            break
        # One over the sum of fourth powers counts the rows on which a term rests.
        is_broad = fewest_rows * np.sum((term**2) ** 2) <= 2
        if is_broad and gains[best] > least_gain * _variance(term, rest, pooled):
            chosen.append(term)
            candidates = candidates - np.outer(candidates @ term, term)
            # A much weaker term may only stand in for one that the next pass will find.
            residuals, cutoff = rest, max(cutoff, gains[best] / 4)
    return chosen


def _variance(term: FloatArray, residuals: FloatArray, pooled: float) -> float:
    """Return the variance of a term's coefficient, so that it does not chase noise.

    It is the larger of the pooled one and HC3, inflated as for AR(1) errors.
    """
    robust = np.sum((term * residuals / np.maximum(1 - term**2, _ROUNDING)) ** 2)
    of_residuals = residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1.0)
    correlation = np.clip(term[1:] @ term[:-1] * of_residuals, 0, _MOST_CORRELATION)
    return float(max(pooled, robust) * (1 + correlation) / (1 - correlation))


@kernel
def _knots(
    values: FloatArray,
    order: np.ndarray,
    basis: FloatArray,
    weights: FloatArray,
    residuals: FloatArray,
    fewest_rows: int,
) -> tuple[float, float, float]:
    """Return the best knot for a jump, that for a kink, and the larger gain.

    The knot moves down through the sorted values. Running sums hold each term's inner
    products with the basis, the residuals and itself, so all knots cost one sweep.
    """
    nobs, count = basis.shape
    top = values[order[-1]]
    tolerance = _ROUNDING * (top - values[order[0]])
    jump_basis, kink_basis = np.zeros(count), np.zeros(count)
    jump_residuals = kink_residuals = jump_squares = kink_squares = both = 0.0
    jump, kink, jump_gain, kink_gain = top, top, 0.0, 0.0
    for place in range(nobs - 1, fewest_rows - 1, -1):
        row, knot = order[place], values[order[place - 1]]
        weight, gap = weights[row], values[row] - knot
        jump_residuals += weight * residuals[row]
        jump_squares += weight * weight
        kink_residuals += gap * jump_residuals
        kink_squares += gap * (2 * both + gap * jump_squares)
        both += gap * jump_squares
        jump_left, kink_left = jump_squares, kink_squares
        for k in range(count):
            jump_basis[k] += weight * basis[row, k]
            kink_basis[k] += gap * jump_basis[k]
            jump_left -= jump_basis[k] ** 2
            kink_left -= kink_basis[k] ** 2
        if gap <= tolerance or nobs - place < fewest_rows:
            continue
        if (
            jump_left > _ROUNDING * jump_squares
            and jump_residuals**2 > jump_gain * jump_left
        ):
            jump, jump_gain = knot, jump_residuals**2 / jump_left
        if (
            place > fewest_rows
            and kink_left > _ROUNDING * kink_squares
            and kink_residuals**2 > kink_gain * kink_left
        ):
            kink, kink_gain = knot, kink_residuals**2 / kink_left
    return jump, kink, max(jump_gain, kink_gain)
