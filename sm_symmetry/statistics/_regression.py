"""The skewness of least-squares residuals, over its own standard error."""

import math
from dataclasses import dataclass, field

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Limit, Statistic
from sm_symmetry.statistics._batch import Batch, ratio, row_dot
from sm_symmetry.statistics._limits import CenteredNormal
from sm_symmetry.statistics._moments import Skewness

_EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True)
class RegressionSkewness(Statistic):
    r"""Bai and Ng's normalised residual skewness, ``"regression_skewness"``.

    .. math:: \hat\pi = \sum_t e_t^3 \Big/ \sqrt{\sum_t (e_t^3 - 3 p_t e_t)^2},

    where :math:`e_t` are least-squares residuals and :math:`p_t` is the fitted value
    of :math:`e_t^2` on the regressors, to which a constant is added if they lack one.
    It is standard normal in the limit under the null hypothesis of independent,
    symmetric shocks. The index is the skewness.

    It needs the regressors, so it runs only in `ConditionalSymmetryTest`, on an OLS or
    AutoReg fit. Each replicate is regressed on them afresh.

    Notes
    -----
    It needs six finite moments, misses asymmetry with a zero third moment, and has
    much less power than `BaiNg`.

    References
    ----------
    Bai, J. and Ng, S. (2001). A consistent test for conditional symmetry in time
    series models. *Journal of Econometrics* 103, 225-258, Theorem 1.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from statsmodels.tsa.ar_model import AutoReg
    >>> from sm_symmetry import ConditionalSymmetryTest
    >>> fitted = AutoReg(sunspots.load().data["SUNACTIVITY"], lags=9).fit()
    >>> test = ConditionalSymmetryTest(fitted, "regression_skewness", "asymptotic")
    >>> round(test.fit().statistic, 2)
    3.34
    """

    # Orthonormal rows that span the centred regressors.
    _basis: FloatArray | None = field(
        default=None, init=False, repr=False, compare=False
    )

    _facts = Facts(
        name="regression_skewness",
        title="Regression skewness",
        reference="Bai and Ng (2001)",
        sign=1,
        needs_design=True,
    )

    def _with_design(self, design: FloatArray) -> "RegressionSkewness":
        """Return the statistic for residuals from a (nobs, k) matrix of regressors."""
        if not np.isfinite(design).all():
            raise ValueError(
                "regression_skewness needs finite regressors; refit the model without "
                "the rows that hold NaN or infinity."
            )
        # Equal scales first, so that the rank does not depend on the units.
        columns = ratio(design, np.abs(design).max(axis=0))
        columns -= columns.mean(axis=0)
        spreads = np.ptp(columns, axis=0)
        varying = spreads > 64 * _EPSILON
        columns = columns[:, varying] / spreads[varying]
        vectors, sizes, _ = np.linalg.svd(columns, full_matrices=False)
        # Centring a column with a large mean magnifies its rounding error.
        noise = (
            64 * _EPSILON * math.sqrt(columns.size) / spreads[varying].min(initial=1)
        )
        return self._with(_basis=np.ascontiguousarray(vectors.T[sizes > noise]))

    def _prepare(self, observed: Batch) -> Statistic:
        if self._basis is None:
            raise ValueError(
                "regression_skewness needs the regressors of a least-squares fit; use "
                "ConditionalSymmetryTest on an OLS or AutoReg fit, or choose "
                "'skewness'."
            )
        if self._basis.shape[1] != observed.nobs:
            raise ValueError(
                f"regression_skewness got {self._basis.shape[1]} rows of regressors "
                f"for {observed.nobs} residuals; choose 'skewness' instead."
            )
        return self

    def _compute(self, batch: Batch) -> FloatArray:
        residuals = batch.standardized - self._explained(batch.standardized)
        squares = residuals * residuals
        variance = squares.mean(axis=1, keepdims=True)
        influence = residuals * (squares - 3 * (variance + self._explained(squares)))
        statistic = ratio(
            row_dot(squares, residuals), np.sqrt(row_dot(influence, influence))
        )
        # A replicate that the regressors explain in full leaves only rounding error.
        return np.where(variance[:, 0] > 1e-20, statistic, 0.0)

    def _explained(self, values: FloatArray) -> FloatArray:
        """Project each row on the centred regressors."""
        assert self._basis is not None, "_prepare checks the design"
        fitted = np.zeros_like(values)
        for direction in self._basis:
            fitted += row_dot(values, direction)[:, np.newaxis] * direction
        return fitted

    def _effect(self) -> Statistic:
        return Skewness()

    def _limit(self, observed: Batch) -> Limit:
        return Limit(CenteredNormal(1.0), "independent shocks with six finite moments")
