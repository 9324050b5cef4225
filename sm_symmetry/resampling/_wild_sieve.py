"""The wild sieve bootstrap, the package's default."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.resampling import _autoregression as ar
from sm_symmetry.resampling._base import Sampler, split_words
from sm_symmetry.resampling._copula import (
    has_light_tails,
    normal_scores,
    outer_center,
    with_sizes_of,
)
from sm_symmetry.resampling._features import Bulk, central_atom, feasible_center
from sm_symmetry.resampling._recursion import NO_LAGS, sign_words, signed_recursion
from sm_symmetry.resampling._sieve import AutoregressiveScheme, anchor, sieve_sampler
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.series._scaling import Units

# The start-up lasts until the zero start has faded to this share, within a limit.
_FADED = 1e-2
_LONGEST_START_UP = 500
_SCORES_NOTE = (
    "The series has light tails, so its normal scores were resampled and mapped back."
)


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
    Three features that an autoregression would lose are kept by other means. Lone
    outliers are left out of the fit and put back with random signs. An atom at the
    centre, such as days without a price change, stays at its dates. A bounded or
    bimodal series is resampled through its normal scores, and mapped back to its own
    symmetrised distribution.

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
        bulk = Bulk.of(values)
        atom = central_atom(bulk.ordered, units)
        if atom is None:
            return self._fit_without_atom(bulk, units)
        dates = np.flatnonzero(values != atom)
        others = values[dates] - atom
        if others.size < MIN_NOBS or not np.ptp(others):
            sampler = self._sampler(ar.WHITE_NOISE, others, 0.0)
        else:  # the atom tells where the others are centred
            about_atom = replace(units, known_center=True)
            sampler = self._fit_without_atom(Bulk.of(others), about_atom)
        return _at_dates(replace(sampler, center=atom), dates, values.size)

    def _fit_without_atom(self, bulk: Bulk, units: Units) -> Sampler:
        values = bulk.values
        if not units.known_center and has_light_tails(bulk.ordered):
            center = feasible_center(outer_center(bulk.ordered), values, units)
            return self._through_scores(values - center, center)
        center = feasible_center(bulk.mean(), values, units)
        smooth = bulk.without_spikes()
        fit = self._autoregression(smooth)
        if not fit.order:
            return self._sampler(fit, values - center, center)

        if units.known_center:
            deviations = smooth - anchor(fit, smooth)
            fit = ar.least_squares(deviations, fit.order)
            residuals = fit.residuals(deviations)
        else:
            residuals = fit.residuals(smooth)
            residuals -= Bulk.of(residuals).mean()
        return _with_spikes(self._sampler(fit, residuals, center), values - smooth)

    def _through_scores(self, deviations: FloatArray, center: float) -> Sampler:
        scores = normal_scores(deviations)
        fit = ar.least_squares(scores, self._order(scores))
        if not fit.order:
            return self._sampler(fit, deviations, center)
        sampler = self._sampler(fit, fit.residuals(scores), center)
        sampler = replace(sampler, notes=(*sampler.notes, _SCORES_NOTE))
        return with_sizes_of(deviations, sampler)

    def _sampler(
        self, fit: ar.Autoregression, residuals: FloatArray, center: float
    ) -> Sampler:
        nobs = residuals.size + fit.order
        shocks = np.pad(residuals, (fit.order + _start_up(fit), 0), mode="reflect")

        def draw(words: WordArray) -> FloatArray:
            return signed_recursion(shocks[np.newaxis], words, fit.coefficients, nobs)

        return Sampler(
            draw, sign_words(shocks.size), center, self._choices(fit), fit.notes
        )

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        return sieve_sampler(self._autoregression(values), values, symmetric=False)

    def _autoregression(self, values: FloatArray) -> ar.Autoregression:
        order = self._order(values)
        return ar.least_squares(values - values.mean(), order, intercept=True)

    def _order(self, values: FloatArray) -> int:
        if self.order is not None:
            return ar.check_order(self.order, values.size)
        highest = self._max_order(values.size, ar.cautious_max_order(values.size))
        return ar.order_on_common_sample(values, highest, self.criterion)


def _with_spikes(sampler: Sampler, excess: FloatArray) -> Sampler:
    """Put lone outliers back at their dates, each with a random sign of its own."""
    dates = np.flatnonzero(excess)
    if not dates.size:
        return sampler
    spikes = excess[np.newaxis, dates]

    def draw(words: WordArray) -> FloatArray:
        own, signs = split_words(words, sampler)
        replicates = sampler.draw(own)
        replicates[:, dates] += signed_recursion(spikes, signs, NO_LAGS, dates.size)
        return replicates

    return replace(sampler, draw=draw, words=sampler.words + sign_words(dates.size))


def _at_dates(sampler: Sampler, dates: np.ndarray, nobs: int) -> Sampler:
    """Spread replicates over the given dates, and leave the others at the centre."""

    def draw(words: WordArray) -> FloatArray:
        replicates = np.zeros((len(words), nobs))
        replicates[:, dates] = sampler.draw(words)
        return replicates

    return replace(sampler, draw=draw)


def _start_up(fit: ar.Autoregression) -> int:
    if fit.root == 0:
        return 0
    steps = math.log(_FADED) / math.log(min(fit.root, 1 - 1e-9))
    return min(math.ceil(steps), _LONGEST_START_UP)
