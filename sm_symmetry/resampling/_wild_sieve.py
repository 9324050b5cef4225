"""The wild sieve bootstrap, the package's default."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._scaling import Units
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.resampling import _autoregression as ar
from sm_symmetry.resampling._base import Sampler, robust_mean, symmetry_center
from sm_symmetry.resampling._recursion import sign_words, signed_recursion
from sm_symmetry.resampling._sieve import AutoregressiveScheme, anchor, sieve_sampler

# The start-up lasts until the zero start has faded to this share, within a limit.
_FADED = 1e-2
_LONGEST_START_UP = 500


@dataclass(frozen=True, kw_only=True)
class WildSieve(AutoregressiveScheme):
    r"""The wild sieve bootstrap, ``"wild_sieve"``; the default.

    Replicates follow the fitted autoregression

    .. math:: X^*_t = \sum_j \hat\phi_j X^*_{t-j} + s_t \hat\epsilon_t,

    in which every residual stays at its own date and gets a random sign
    :math:`s_t`. That keeps volatility clusters and variance breaks. The null
    hypothesis is a linear process whose shocks are symmetric given their sizes.

    Parameters
    ----------
    criterion : {"bic", "aic", "hq"}, default "bic"
        Chooses the order from 0 to `max_order`, all scored on a common sample. AIC
        overfits when the variance changes.
    order : int, optional
        A fixed order.
    max_order : int, optional
        The highest order tried; by default the lesser of :math:`10 \log_{10} n` and
        :math:`n/8`.

    Notes
    -----
    No autoregression can mimic a series that switches between persistent regimes.
    The test warns of that case; ``studentize=True`` then helps.

    References
    ----------
    A variant of the sieve in Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted
    tests of symmetry for dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryTest
    >>> from sm_symmetry.resampling import WildSieve
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> SymmetryTest(waits, method=WildSieve(max_order=4)).fit(rng=0).pvalue
    0.001
    """

    criterion: str = "bic"

    name = "wild_sieve"
    _title = "wild sieve bootstrap"
    _keeps = "share the data's autocorrelation and changing volatility"

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        fit = self._autoregression(values)
        if units.known_center:
            deviations = values - anchor(fit, values)
            fit = ar.least_squares(deviations, fit.order)
            residuals = fit.residuals(deviations)
        else:
            residuals = fit.residuals(values)
            residuals -= robust_mean(residuals)
        shocks = np.pad(residuals, (fit.order + _start_up(fit), 0), mode="reflect")

        def draw(words: WordArray) -> FloatArray:
            return signed_recursion(
                shocks[np.newaxis], words, fit.coefficients, values.size
            )

        center = symmetry_center(robust_mean(values), values, units)
        return Sampler(
            draw, sign_words(shocks.size), center, self._choices(fit), fit.notes
        )

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        return sieve_sampler(self._autoregression(values), values, symmetric=False)

    def _autoregression(self, values: FloatArray) -> ar.Autoregression:
        nobs = values.size
        if self.order is not None:
            order = ar.check_order(self.order, nobs)
        else:
            highest = self._max_order(nobs, ar.cautious_max_order(nobs))
            order = ar.order_on_common_sample(values, highest, self.criterion)
        return ar.least_squares(values - values.mean(), order, intercept=True)


def _start_up(fit: ar.Autoregression) -> int:
    if fit.root == 0:
        return 0
    steps = math.log(_FADED) / math.log(min(fit.root, 1 - 1e-9))
    return min(math.ceil(steps), _LONGEST_START_UP)
