"""The wild sieve bootstrap, the package's default."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._arguments import check_flag
from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.numerics._ranks import normal_scores, peakedness
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import Sampler, split_words
from sm_symmetry.resampling._copula import (
    is_nonlinear,
    sharpest_center,
    with_sizes_of,
)
from sm_symmetry.resampling._features import Outliers, central_atom, feasible_center
from sm_symmetry.resampling._recursion import NO_LAGS, sign_words, signed_recursion
from sm_symmetry.resampling._sieve import (
    AutoregressiveScheme,
    plausible_mean,
    sieve_sampler,
)
from sm_symmetry.series import MIN_NOBS

# The start-up lasts until the zero start has faded to this share, which leaves out
# 0.01% of the variance. The limit allows that for roots up to 0.99.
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
    guard : bool, default True
        Whether to widen the replicates when stretches of the series disagree.

    Notes
    -----
    Values that no autoregression generated, namely additive outliers and many ties at
    the centre, are left out of the fit and put back at their dates with random signs.
    Filtering can only make shocks look more normal, so a series that is less normal
    than its own residuals (bounded, bimodal or sharply peaked) is resampled through its
    normal scores, and mapped back to its own symmetrised distribution.

    No autoregression can mimic a sample that lingers in one regime. So if the series
    drifts, the guard asks that its stretches agree on the skew. It takes the triples
    index of 22 overlapping eighths of the series, and of its shocks. Unless they agree,
    it moves each replicate :math:`k` times as far from its value under symmetry:

    .. math:: k = \max\bigl(1, \sqrt{(S \min(H^3, \sqrt{8}))^2 + D^2} \,/\, s\bigr).

    :math:`S` is the standard error that the stretches' scatter gives, and :math:`H` its
    ratio to that of independent values. :math:`D` is the skew that the stretches lack,
    or that follows their level, and :math:`s` is the root mean square of the
    replicates' index. Results report :math:`k` as ``widening``; the manual's page on
    the method defines each term. A series with a trend gets no finding, and nor does a
    short one that is very persistent.

    The guard costs power against asymmetry that lies only in how long the series stays
    in each regime. It cannot help if the whole sample lies within one skewed regime.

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
    guard: bool = True

    name = "wild_sieve"
    _title = "wild sieve bootstrap"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_flag("guard", self.guard)

    @property
    def _wants_guard(self) -> bool:
        return self.guard

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        outliers = Outliers.of(values)
        atom = central_atom(outliers.ordered, units)
        if atom is None:
            aside = outliers.additive()
        else:  # the atom tells where the others are centred
            aside, units = values == atom, replace(units, known_center=True)
            aside[~aside] = Outliers.of(values[~aside]).additive()
        if not aside.any():
            return self._fit_process(outliers, units)
        rest = values[~aside] - (atom or 0.0)
        if rest.size < MIN_NOBS or not np.ptp(rest):
            center = feasible_center(float(np.median(rest)), rest, units)
            sampler = self._sampler(ar.WHITE_NOISE, rest - center, center)
        else:
            sampler = self._fit_process(Outliers.of(rest), units)
        sampler = replace(sampler, center=sampler.center + (atom or 0.0))
        return _put_back(sampler, aside, values[aside] - sampler.center)

    def _fit_process(self, series: Outliers, units: Units) -> Sampler:
        values, shape = series.values, peakedness(series.ordered)
        fit = self._autoregression(values)
        residuals = fit.residuals(values)
        if is_nonlinear(shape, residuals):
            center = sharpest_center(series.ordered, peaked=shape > 0)
            center = feasible_center(center, values, units)
            return self._through_scores(values - center, center, units)
        center = feasible_center(series.trimmed_mean(), values, units)
        if not fit.order:
            return self._sampler(fit, values - center, center)
        if units.known_center:
            return self._sampler(*_about_zero(fit, values), center)
        return self._sampler(
            fit, residuals - Outliers.of(residuals).trimmed_mean(), center
        )

    def _through_scores(
        self, deviations: FloatArray, center: float, units: Units
    ) -> Sampler:
        scores = normal_scores(deviations, units.tolerance)
        if not (order := self._order(scores)):
            return self._sampler(ar.WHITE_NOISE, deviations, center)
        # About an atom at the edge, such as days without rain, the mean of the scores
        # would pass for persistence, just as a shift from a known centre would.
        if units.known_center or scores.min() * scores.max() == 0:
            fit = ar.least_squares(scores - scores.mean(), order, intercept=True)
            fit, residuals = _about_zero(fit, scores)
        else:
            fit = ar.least_squares(scores, order)
            residuals = fit.residuals(scores)
        sampler = self._sampler(fit, residuals, center)
        sampler = replace(
            sampler, choices=(*sampler.choices, ("AR fitted to", "ranks"))
        )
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


def _put_back(sampler: Sampler, aside: np.ndarray, deviations: FloatArray) -> Sampler:
    """Return what was set aside to its dates, each value with a random sign."""
    dates = np.flatnonzero(aside)[deviations != 0]
    flipped = deviations[np.newaxis, deviations != 0]
    others = np.flatnonzero(~aside).astype(np.uint32)
    zeros = np.flatnonzero(aside)[deviations == 0].astype(np.uint32)

    def draw(words: WordArray) -> FloatArray:
        own, signs = split_words(words, sampler)
        replicates = np.empty((len(words), aside.size))
        _spread(sampler.replicates(own), others, zeros, replicates)
        if dates.size:
            replicates[:, dates] = signed_recursion(flipped, signs, NO_LAGS, dates.size)
        return replicates

    words = sampler.words + sign_words(dates.size)
    return replace(sampler, draw=draw, words=words, size_map=None)


@kernel
def _spread(
    rows: FloatArray, dates: np.ndarray, zeros: np.ndarray, target: FloatArray
) -> None:
    """Fill the columns `dates` and `zeros`, up to six times faster than NumPy."""
    for row in range(rows.shape[0]):
        for position in range(dates.size):
            target[row, dates[position]] = rows[row, position]
        for position in range(zeros.size):
            target[row, zeros[position]] = 0


def _about_zero(
    fit: ar.Autoregression, values: FloatArray
) -> tuple[ar.Autoregression, FloatArray]:
    """Refit about a known centre, as nearly as the data allow; with the residuals."""
    deviations = values - plausible_mean(fit, values)
    fit = ar.least_squares(deviations, fit.order)
    return fit, fit.residuals(deviations)


def _start_up(fit: ar.Autoregression) -> int:
    if fit.root == 0:
        return 0
    steps = math.log(_FADED) / math.log(min(fit.root, 1 - 1e-9))
    return min(math.ceil(steps), _LONGEST_START_UP)
