"""How an index of asymmetry moves with regressors, once mean and spread are out."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._intervals import t_interval
from sm_symmetry.inference._outcome import Evidence
from sm_symmetry.inference._pvalues import LEVELS
from sm_symmetry.models.regression._regressors import Regressors
from sm_symmetry.models.regression._ties import Ties
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.numerics._standardizing import (
    Moments,
    column_basis,
    rank_curves,
)
from sm_symmetry.statistics._studentized import cosine_terms
from sm_symmetry.storage import stored_as

# A row with this leverage counts a quarter. Without the weights, exponential errors
# about a steep mean give about half as many false alarms again.
_HIGH_LEVERAGE = 0.02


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


def slopes_of(
    values: FloatArray, centred: FloatArray, weights: FloatArray | None = None
) -> Slopes:
    """Regress values on columns of mean zero. The constant is their plain mean.

    The covariance is that of the slowest cosines under slopes of zero. With the fitted
    slopes taken out, a short sample would reject up to twice too often.
    """
    nobs, count = centred.shape
    roots = np.ones(nobs) if weights is None else np.sqrt(weights)
    design = np.column_stack([np.ones(nobs), centred]) * roots[:, np.newaxis]
    terms = np.linalg.pinv(design) * roots
    terms[0] = 1 / nobs
    terms *= values - values.mean()
    freedom = max(cosine_terms(nobs), count + 3)
    slowest = fft.dct(terms, norm="ortho")[:, 1 : 1 + freedom]
    return Slopes(terms[1:].sum(axis=1), nobs * slowest @ slowest.T / freedom, freedom)


def weights_of(moments: Moments) -> FloatArray | None:
    """Give less weight to rows in a sharp bend of the mean; None if it is straight.

    The mean is least certain there, and its error blurs the skew of those rows alone.
    """
    leverage = moments.leverage
    return (1 + leverage / _HIGH_LEVERAGE) ** -2.0 if leverage.any() else None


def pvalues_of_moments(
    values: FloatArray, moments: Moments, regressors: Regressors
) -> tuple[float, float]:
    """Return the p-values, from ranks, of a constant mean and a constant spread."""
    errors, spread = values - moments.mean, moments.spread
    sizes = Ties.of(np.abs(errors - np.median(errors / spread) * spread), values)
    points, curves = (
        sizes.spread_out(values),
        column_basis(rank_curves(regressors.values)),
    )
    of_mean, of_spread = (
        slopes_of(ranks, curves).test().pvalue
        for ranks in (rank_shares(values), sizes.averaged(points, rank_shares(points)))
    )
    return of_mean, of_spread
