"""Bai and Ng's skewness test for dependent data."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Limit, Statistic
from sm_symmetry.statistics._batch import Batch, ratio
from sm_symmetry.statistics._limits import CenteredNormal
from sm_symmetry.statistics._moments import Skewness
from sm_symmetry.statistics._studentized import bartlett_variances


@dataclass(frozen=True)
class BaiNgSkewness(Statistic):
    r"""The third moment over its long-run standard error, ``"bai_ng_skewness"``.

    .. math:: \hat\pi_3 = \sqrt{n}\, \hat\mu_3 / \hat\omega,

    where :math:`\hat\mu_3` is the third central moment and :math:`\hat\omega^2` the
    long-run variance of :math:`(X_t - \bar X)^3 - 3 s^2 (X_t - \bar X)`, estimated
    with the Bartlett kernel and Andrews' AR(1) bandwidth. Under the null hypothesis of
    a zero third moment it is standard normal in the limit, which
    ``method="asymptotic"`` uses. The index is the skewness.

    Notes
    -----
    It needs six finite moments and weak dependence. An outlier raises the denominator
    as much as the numerator, so heavy tails leave it little power.

    References
    ----------
    Bai, J. and Ng, S. (2005). Tests for skewness, kurtosis, and normality for time
    series data. *J. Bus. Econ. Stat.* 23, 49-60.

    Examples
    --------
    >>> from sm_symmetry.statistics import BaiNgSkewness
    >>> round(BaiNgSkewness()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 1)
    3.0
    """

    _facts = Facts(
        name="bai_ng_skewness",
        title="Bai-Ng skewness",
        reference="Bai and Ng (2005)",
        sign=1,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        z = batch.standardized
        cubes = z * z * z
        errors = np.sqrt(bartlett_variances(cubes - 3 * z))
        return ratio(math.sqrt(batch.nobs) * cubes.mean(axis=1), errors)

    def _effect(self) -> Statistic:
        return Skewness()

    def _limit(self, observed: Batch) -> Limit:
        return Limit(CenteredNormal(1.0), "weak dependence and six finite moments")
