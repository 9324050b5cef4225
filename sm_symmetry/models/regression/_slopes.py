"""How an index of asymmetry moves with regressors, once mean and spread are out."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._intervals import t_interval
from sm_symmetry.inference._outcome import Evidence
from sm_symmetry.inference._pvalues import LEVELS
from sm_symmetry.models.regression._regressors import Regressors
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.numerics._standardizing import (
    column_basis,
    fences,
    mean_and_spread,
    rank_curves,
)
from sm_symmetry.statistics._studentized import cosine_terms
from sm_symmetry.storage import stored_as

# The constants were chosen on the study "regression" in benchmarks/calibration.
_ROWS_PER_KNOT, _MOST_KNOTS, _ROWS_PER_PRODUCT, _MOST_PRODUCTS = 20, 10, 50, 15
_WIDTH_OF_TIES = 2.0
_GOLDEN_RATIO = (1 + 5**0.5) / 2


@stored_as("slopes")
@dataclass(frozen=True, eq=False)
class Slopes:
    """A regression on centred columns, with errors that allow for dependence."""

    # Stored by these names.
    values: FloatArray
    covariance: FloatArray  # of the constant, and then the slopes
    freedom: int

    @property
    def errors(self) -> FloatArray:
        return np.sqrt(np.diag(self.covariance)[1:])

    def critical(self, alpha: float) -> float:
        """Return how many standard errors an interval reaches to each side."""
        return t_interval(0, 1, self.freedom, alpha)[1]

    def test(self, columns: slice = slice(None)) -> Evidence:
        """Test that some slopes are zero, by Hotelling's form of the Wald test."""
        values, covariance = self.values[columns], self.covariance[1:, 1:]
        first, second = values.size, self.freedom - values.size + 1
        wald = values @ np.linalg.pinv(covariance[columns, columns]) @ values
        value = float(wald / first * second / self.freedom)
        pvalue = max(special.fdtrc(first, second, value), np.finfo(float).tiny)
        critical = special.fdtri(first, second, 1 - np.array([*LEVELS.values()]))
        return Evidence(
            value=value, pvalue=float(pvalue), critical=critical, null=np.empty(0)
        )


def slopes_of(values: FloatArray, centred: FloatArray) -> Slopes:
    """Regress values on columns of mean zero.

    The covariance is that of the slowest cosines under slopes of zero. With the fitted
    slopes taken out, a short sample would reject up to twice too often.
    """
    nobs, count = centred.shape
    design = np.column_stack([np.ones(nobs), centred])
    terms = np.linalg.pinv(design) * (values - values.mean())
    freedom = max(cosine_terms(nobs), count + 3)
    slowest = fft.dct(terms, norm="ortho")[:, 1 : 1 + freedom]
    return Slopes(terms[1:].sum(axis=1), nobs * slowest @ slowest.T / freedom, freedom)


def residuals_of(
    values: FloatArray, regressors: Regressors
) -> tuple[FloatArray, tuple[float, float]]:
    """Return values less a mean, and over a spread, that may bend with regressors.

    Also return the p-values, from ranks, of a constant mean and a constant spread.
    """
    curves = column_basis(rank_curves(regressors.values))
    centred = regressors.centred
    beyond = regressors.values - regressors.fenced(regressors.values)
    terms = _terms_of_mean(centred, beyond)
    mean, spread = mean_and_spread(values, terms, np.hstack([curves, centred]))
    sizes = np.abs(values - mean - np.median((values - mean) / spread) * spread)
    of_mean, of_spread = (
        slopes_of(rank_shares(own), curves).test().pvalue
        for own in (values, without_ties(sizes, values))
    )
    return (values - mean) / spread, (of_mean, of_spread)


def without_ties(residuals: FloatArray, values: FloatArray) -> FloatArray:
    """Spread the residuals of equal values evenly, the wider the more there are.

    Left alone they would be ordered by the errors of the fitted mean, and so by the
    regressors. That passes for a change in skew in most samples with many zeros.
    """
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    shares = (counts[position] - 1) / values.size
    even = np.arange(values.size) * _GOLDEN_RATIO % 1 - 0.5
    kept = residuals.clip(*fences(residuals))
    # With this sign, a mirrored series gives the mirror image.
    size = np.sign(kept.mean() - np.median(kept)) * np.abs(kept - kept.mean()).mean()
    return residuals + _WIDTH_OF_TIES * size * shares * even


def _terms_of_mean(centred: FloatArray, beyond: FloatArray) -> FloatArray:
    """Return each column with kinks at its quantiles, and products of the columns.

    What the fitted mean misses would pass for skew, so it bends more as n grows.
    `beyond` is what the fences cut off the columns, which the mean may still follow.
    """
    nobs, count = centred.shape
    knots = int(min(nobs ** (1 / 3) / 2, nobs / _ROWS_PER_KNOT / count, _MOST_KNOTS))
    quantiles = np.quantile(centred, np.arange(1, knots + 1) / (knots + 1), axis=0)
    terms = [centred, beyond, *(np.maximum(centred, at) for at in quantiles)]
    pairs = list(itertools.combinations(centred.T[..., np.newaxis], 2))
    if len(pairs) <= min(nobs / _ROWS_PER_PRODUCT, _MOST_PRODUCTS):
        terms += [first * second for first, second in pairs]
    return np.hstack(terms)
