"""What a series shows of persistence, regimes and long spells.

Every constant here was chosen on processes like the design half of the hard nulls in
benchmarks/calibration, and is measured on the other half by its study "hard".
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from scipy import fft, special

from sm_symmetry._typing import FloatArray
from sm_symmetry.resampling import _autoregression as ar
from sm_symmetry.resampling._copula import l_kurtosis, rank_shares, sharpest_center
from sm_symmetry.resampling._features import Outliers
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._triples import Triples

_Measure = TypeVar("_Measure")

_FEWEST_ROWS = 3 * MIN_NOBS  # enough for the guard's three blocks
_PERSISTENCE_LAGS, _PERSISTENCE_ERRORS = 5, 2.5
# A cycle hides persistence from the sum of lags, and so does a short sample.
_HIGHEST_FIRST_LAG, _FIRST_LAG_PER_ROW = 0.6, 1 / 150
_LAGS, _RECENT = 8, 3
_REGIME_T = 2.75
# In a long sample, weaker nonlinearity is detectable but deserves no warning.
_HARMLESS_CORRELATION = 0.08
# The L-kurtosis is 0.12 for the normal law and 0.29 for t(3). Two modes lower it.
_LIGHT_TAILS, _HEAVY_TAILS = 0.11, 0.32
# Half a cycle apart, values are correlated at least this negatively.
_STRONG_CYCLE = -0.4
# Spells in noise leave a correlation that is faint but lasts.
_FAINT_ERRORS = 0.5
# A season of quarters or months has slow waves too, but one lag stands out this far.
_SEASON, _SEASONAL_PEAK = 12, 0.35
_SLOW_WAVES = 8
# Clear drift leaves a trace in the shocks too: the autoregression has missed it. These
# are about the 0.5% and 15% points of the F law, for white noise.
_CLEAR_DRIFT, _DRIFT_OF_SHOCKS = 2.75, 1.5
_SKEW_LAGS, _CLEAR_SKEW_ERRORS = 10, 4.0


def _once(measure: Callable[[Any], _Measure]) -> Callable[[Any], _Measure]:
    return lambda self: self.observed.shared(measure, lambda: measure(self))


@dataclass(frozen=True)
class Dynamics:
    """Measures of a one-row batch, each worked out when first asked for."""

    observed: Batch

    def first_lag(self) -> float:
        """Return the first autocorrelation of the normal scores."""
        return float(self._correlations()[0])

    def is_persistent(self) -> bool:
        """Tell whether the first autocorrelations are clearly positive."""
        highest = min(_HIGHEST_FIRST_LAG, _FIRST_LAG_PER_ROW * self.observed.nobs)
        return self._errors() > _PERSISTENCE_ERRORS or self.first_lag() > highest

    def defies_autoregression(self) -> bool:
        """Tell whether a persistent series has a shape that a sieve mimics badly."""
        return (
            not _LIGHT_TAILS < l_kurtosis(self.observed.sorted[0]) < _HEAVY_TAILS
            or self._correlations().min() < _STRONG_CYCLE
            or self._regime_t() > _REGIME_T
        )

    def clearly_switches(self) -> bool:
        """Tell whether the series surely moves between regimes or long spells."""
        limit = max(_REGIME_T, _HARMLESS_CORRELATION * math.sqrt(self.observed.nobs))
        if self.is_persistent() and self._regime_t() > limit:
            return True
        if self.skew_persistence() > max(limit, _CLEAR_SKEW_ERRORS):
            return True
        if self.drift() <= _CLEAR_DRIFT:
            return False
        return _slow_wave_ratio(_normal_scores(self.shocks())) > _DRIFT_OF_SHOCKS

    @_once
    def drift(self) -> float:
        """Measure slow changes of level that the first lag does not explain.

        White noise gives about 1, or 0 if it shows no lasting correlation. A strong
        first lag discounts the drift, because an autoregression then mimics most of it.
        """
        correlations, first = self._correlations(), self.first_lag()
        seasonal = correlations.max() - np.median(correlations) >= _SEASONAL_PEAK
        if seasonal or self._errors() <= _FAINT_ERRORS:
            return 0.0
        scores = self._scores()
        return (1 - first) * _slow_wave_ratio(scores[1:] - first * scores[:-1])

    @_once
    def skew_persistence(self) -> float:
        """Measure, in standard errors, how far the shocks' skew comes in spells.

        Such regimes can leave the level and the variance as they are.
        """
        if self.observed.nobs < _FEWEST_ROWS:
            return 0.0
        shocks = Batch(self.shocks()[np.newaxis], self.observed.units)
        influence = Triples()._influence(shocks)[0]
        return _in_errors(_autocorrelations(influence, _SKEW_LAGS), influence.size)

    @_once
    def shocks(self) -> FloatArray:
        """Return the residuals of an autoregression fitted without lone outliers."""
        smooth = self._smooth()
        highest = ar.cautious_max_order(smooth.size)
        order = ar.order_on_common_sample(smooth, highest, "bic")
        fit = ar.least_squares(smooth - smooth.mean(), order, intercept=True)
        return fit.residuals(self.observed.values[0])

    @_once
    def _smooth(self) -> FloatArray:
        values = self.observed.values[0]
        return np.where(Outliers.of(values).lone(), np.median(values), values)

    @_once
    def _scores(self) -> FloatArray:
        return _normal_scores(self.observed.values[0])

    @_once
    def _correlations(self) -> FloatArray:
        """Return the scores' autocorrelations, from lag 1."""
        if self.observed.nobs < _FEWEST_ROWS:
            return np.zeros(_SEASON)
        return _autocorrelations(self._scores(), _SEASON)

    def _errors(self) -> float:
        return _in_errors(self._correlations()[:_PERSISTENCE_LAGS], self.observed.nobs)

    @_once
    def _regime_t(self) -> float:
        """Return how much the side on which the series lies predicts, beyond its lags.

        An autoregression explains a linear process, and one in normal scores explains
        any increasing function of a Gaussian one. Regimes defeat both.
        """
        smooth = self._smooth()
        deviations = smooth - sharpest_center(np.sort(smooth), False)
        deviations /= np.abs(deviations).max() or 1.0
        deviations /= deviations.std() or 1.0
        recent = sum(deviations[_LAGS - lag : -lag] for lag in range(1, _RECENT + 1))
        side = np.tanh(2.5 * recent / (np.std(recent) or 1.0))
        linear = _t_value(side, deviations)
        if linear <= _REGIME_T:  # the lesser of the two cannot pass either
            return linear
        return min(linear, _t_value(side, self._scores()))


def _autocorrelations(values: FloatArray, lags: int) -> FloatArray:
    sums = ar.autocovariances(values - values.mean(), lags)[0]
    return sums[1:] / (sums[0] or 1.0)


def _in_errors(correlations: FloatArray, nobs: int) -> float:
    """Return the sum of autocorrelations, in the standard errors of white noise."""
    return float(correlations.sum()) * math.sqrt(nobs / correlations.size)


def _normal_scores(values: FloatArray) -> FloatArray:
    return special.ndtri(rank_shares(values))


def _slow_wave_ratio(values: FloatArray) -> float:
    """Return the F statistic of the slowest cosine waves against the rest."""
    squares = fft.dct(values, norm="ortho")[1:] ** 2
    slow, fast = squares[:_SLOW_WAVES], squares[_SLOW_WAVES:]
    return float(slow.mean() / fast.mean()) if fast.any() else 0.0


def _t_value(regressor: FloatArray, values: FloatArray) -> float:
    """Return the robust t value of one more regressor in an autoregression."""
    lagged = [values[_LAGS - lag : values.size - lag] for lag in range(_LAGS + 1)]
    rows = np.array([regressor, *lagged])
    rows -= rows.mean(axis=1, keepdims=True)
    products = rows @ rows.T
    slopes = np.linalg.lstsq(products[2:, 2:], products[2:, :2], rcond=1e-12)[0]
    extra, residuals = rows[:2] - slopes.T @ rows[2:]
    terms = extra * residuals
    # The floor keeps a perfect fit's rounding errors from counting as evidence.
    return float(terms.sum() / math.sqrt((terms**2).sum() + 1e-12))
