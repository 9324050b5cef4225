"""A second opinion on persistent series, from consecutive blocks.

A sample that stayed longer in one regime hides where its centre is, and no replicate
can make up for that. But if the process is symmetric, the index of any stretch of it is
symmetric about zero, so a t test on stretches needs no centre and no model (the device
of Ibragimov and Müller). A rejection stands only if they lean the same way.

Every constant here was chosen on the design half of the hard nulls in
benchmarks/calibration, and is measured on the other half by its study "hard".
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.resampling import _autoregression as ar
from sm_symmetry.resampling._copula import l_kurtosis, rank_shares, sharpest_center
from sm_symmetry.resampling._features import Outliers
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._triples import Triples

_FEWEST_BLOCKS, _MOST_BLOCKS = 3, 16
_PERSISTENCE_LAGS, _PERSISTENCE_ERRORS = 5, 2.5
# A cycle hides persistence from the sum of lags, and so does a short sample.
_HIGHEST_FIRST_LAG, _FIRST_LAG_PER_ROW = 0.6, 1 / 150
_LAGS, _RECENT = 8, 3
# The t values of a sign of regimes and of clear regimes.
_HINT, _CLEAR = 1.5, 2.75
# In a long sample, weaker nonlinearity is detectable but does no harm.
_HARMLESS_CORRELATION = 0.08
# At the 5% level, these ask the blocks for a one-sided 2.5% or 10%.
_STRICT_WEIGHT, _MILD_WEIGHT = 2.0, 0.5
# Spells of large values on one side leave heavy tails, and a correlation that is faint
# but lasts, so that the autoregression misses it.
_HEAVY_L_KURTOSIS, _FAINT_FIRST_LAG, _FAINT_ERRORS, _SPELLS_WEIGHT = 0.2, 0.4, 0.5, 3.0


def can_be_guarded(outcome: Outcome) -> bool:
    """Tell whether the scheme asks for the guard, and blocks have a side to take."""
    hypothesis = outcome.hypothesis
    signed = outcome.sign != 0 and not hypothesis.known_center
    return signed and hypothesis.scheme._wants_guard


@dataclass(frozen=True)
class Dynamics:
    """What a one-row batch shows of persistence and regimes, worked out on demand."""

    observed: Batch

    @property
    def clearly_switches(self) -> bool:
        """Whether the series switches between persistent regimes."""
        limit = max(_CLEAR, _HARMLESS_CORRELATION * math.sqrt(self.observed.nobs))
        return self._is_persistent and self._regime_t > limit

    def guarded(self, outcome: Outcome, value: float) -> Outcome:
        """Raise the p-value to what the blocks allow, keeping the replicates' own.

        `value` is the statistic in working units, where it cannot have underflowed.
        """
        if not self._weight:
            return outcome
        alternative = outcome.hypothesis.alternative
        leaning = outcome.sign * (value - outcome.statistic._null_value())
        side = {"right": 1.0, "left": -1.0}.get(alternative, leaning)
        weight = self._weight / (1 if alternative == "two-sided" else 2)
        # On the replicates' own grid of p-values, where rounding errors cannot show.
        steps = outcome.drawn + 1
        floor = weight * self._block_pvalue(outcome.effect, side)
        floor = min(math.ceil(floor * steps - 1e-6), steps) / steps
        if floor <= outcome.pvalue:
            return outcome
        return replace(outcome, pvalue=floor, unguarded_pvalue=outcome.pvalue)

    def _block_pvalue(self, effect: Statistic, side: float) -> float:
        """Return the one-sided p-value of the blocks' mean index."""
        if effect._facts.needs_design or effect._storable() is not effect:
            effect = Triples()  # these may work on the whole series only
        each = [effect._index(batch, effect._compute(batch)) for batch in self._blocks]
        indices = np.sign(side) * np.sum(each, axis=0)
        error = np.std(indices, ddof=1) / math.sqrt(len(indices))
        if not error > 0:
            return 0.0 if np.mean(indices) > 0 else 1.0
        return float(special.stdtr(len(indices) - 1, -np.mean(indices) / error))

    @cached_property
    def _blocks(self) -> list[Batch]:
        """Blocks of the series, and of its shocks, which a short block hardly shows."""
        values, units = self.observed.values[0], self.observed.units
        order = ar.order_on_common_sample(
            self._smooth, ar.cautious_max_order(values.size), "bic"
        )
        fit = ar.least_squares(self._smooth - self._smooth.mean(), order, True)
        count = min(max(round(0.55 * math.sqrt(values.size)), 4), _MOST_BLOCKS)
        count = min(count, values.size // MIN_NOBS)
        batches = []
        for series in (values, fit.residuals(values)):
            length = series.size // count
            starts = np.rint(np.linspace(0, series.size - length, count)).astype(int)
            batches.append(Batch(series[starts[:, None] + np.arange(length)], units))
        return batches

    @cached_property
    def _smooth(self) -> FloatArray:
        values = self.observed.values[0]
        return np.where(Outliers.of(values).lone(), np.median(values), values)

    @cached_property
    def _scores(self) -> FloatArray:
        scores = special.ndtri(rank_shares(self.observed.values[0]))
        return scores - scores.mean()

    @cached_property
    def _correlations(self) -> tuple[float, float]:
        """The scores' first autocorrelation, and the z value of five summed."""
        nobs, scores = self.observed.nobs, self._scores
        if nobs < _FEWEST_BLOCKS * MIN_NOBS:
            return 0.0, 0.0
        lags = range(_PERSISTENCE_LAGS + 1)
        total, *sums = (ar.dot(scores[lag:], scores[: nobs - lag]) for lag in lags)
        return sums[0] / total, sum(sums) / total * math.sqrt(nobs / _PERSISTENCE_LAGS)

    @property
    def _is_persistent(self) -> bool:
        first, errors = self._correlations
        highest = min(_HIGHEST_FIRST_LAG, _FIRST_LAG_PER_ROW * self.observed.nobs)
        return errors > _PERSISTENCE_ERRORS or first > highest

    @cached_property
    def _weight(self) -> float:
        """What multiplies the blocks' p-value; 0 if they need not be asked."""
        first, errors = self._correlations
        faint = first < _FAINT_FIRST_LAG and errors > _FAINT_ERRORS
        if faint and l_kurtosis(self.observed.sorted[0]) > _HEAVY_L_KURTOSIS:
            return _SPELLS_WEIGHT
        if not self._is_persistent:
            return 0.0
        return _STRICT_WEIGHT if self._regime_t > _HINT else _MILD_WEIGHT

    @cached_property
    def _regime_t(self) -> float:
        """How much the side on which the series lies predicts, beyond its lags.

        An autoregression explains a linear process, and one in normal scores explains
        any increasing function of a Gaussian one. Regimes defeat both.
        """
        deviations = self._smooth - sharpest_center(np.sort(self._smooth), False)
        deviations /= np.abs(deviations).max() or 1.0
        deviations /= deviations.std() or 1.0
        recent = sum(deviations[_LAGS - lag : -lag] for lag in range(1, _RECENT + 1))
        side = np.tanh(2.5 * recent / (np.std(recent) or 1.0))
        linear = _t_value(side, deviations)
        return min(linear, _t_value(side, self._scores)) if linear > _HINT else linear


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
