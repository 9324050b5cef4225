"""Draw future shocks from past ones, allowing for what those leave unknown.

Each path has its own variance model, chosen by likelihood, and its own errors in the
mean and the scale of the shocks.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting import _outliers as outliers

# The weight that a smoothed variance gives to its past; 1 is a constant variance.
# These and the powers were chosen on the M3 competition; finer grids gain nothing.
_MEMORIES = (1.0, 0.98, 0.95, 0.9, 0.8, 0.6)
# Shocks grow with this power of the level: not at all, as counts do, or in proportion.
_POWERS = (0.0, 0.5, 1.0)
# A price that has stood still for a while can move again.
_LOWEST_VARIANCE_SHARE = 0.01
# A mean is steady if this many stretches of the residuals agree on it; chosen on M3.
_STRETCHES = 5
# With fewer degrees of freedom the shocks would have no variance.
_LEAST_FREEDOM = 3
# Multiples of these spread evenly over the unit cube (a Kronecker sequence).
IRRATIONALS = np.array([[(5**0.5 - 1) / 2], [2**0.5], [3**0.5], [7**0.5]])
_SCORES = np.linspace(-5, 5, 41)


@dataclass(frozen=True)
class _VarianceModel:
    """A variance model, from the first row to the last step."""

    memory: float
    growth: FloatArray
    is_capped: bool = False  # an outlier raises the variance only so far

    def offset(self, centred: FloatArray) -> float:
        """Return the centre of the other shocks, if an outlier has moved the mean."""
        return float(outliers.winsorized(centred).mean()) if self.is_capped else 0.0

    def standardize(self, centred: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the shocks over their deviations, and all the deviations."""
        from scipy.signal import lfilter

        centred = centred - self.offset(centred)
        squares = (centred / self.growth[: centred.size]) ** 2
        start, memory = squares.mean(), self.memory
        if self.is_capped:
            start = outliers.capped_mean(squares)
            floor = _LOWEST_VARIANCE_SHARE * start
            squares = outliers.capped_squares(squares, start, memory, floor)
        smoothed = lfilter([1 - memory], [1, -memory], squares, zi=[memory * start])[0]
        variances = np.full(self.growth.size, smoothed[-1])
        variances[: squares.size] = np.append(start, smoothed[:-1])
        deviations = (
            np.sqrt(variances.clip(_LOWEST_VARIANCE_SHARE * start)) * self.growth
        )
        return centred / deviations[: centred.size], deviations

    def log_likelihood(self, centred: FloatArray, is_heavy: bool) -> float:
        shocks, deviations = self.standardize(centred)
        misfit = outliers.heavy_tailed_misfit(shocks) if is_heavy else shocks @ shocks
        return -np.log(deviations[: shocks.size]).sum() - misfit / 2

    @property
    def freedom(self) -> float:
        """The degrees of freedom of the latest variance."""
        return (1 + self.memory) / (1 - self.memory) if self.memory < 1 else np.inf


def uncertain_shocks(
    residuals: FloatArray,
    k_params: int,
    levels: FloatArray | None,
    has_volatility: bool,
    shape: tuple[int, int],
    generator: np.random.Generator,
) -> FloatArray:
    """Return shocks of shape (steps, reps), in the units of `residuals`.

    `levels` holds the forecast for each residual and then for each step. The first
    step is laid out evenly, not drawn, so its quantiles do not depend on the seed.
    """
    (steps, reps), nobs = shape, residuals.size
    centred = residuals - residuals.mean()
    memories = (1.0,) if has_volatility else _MEMORIES
    growths = _growths(levels, nobs, steps)
    has_outlier = not has_volatility and all(
        outliers.has_old_outlier(centred / growth[:nobs]) for growth in growths
    )
    cappings = (False, True) if has_outlier else (False,)
    models = [
        _VarianceModel(memory, growth, is_capped)
        for is_capped, memory, growth in itertools.product(cappings, memories, growths)
    ]
    weights = special.softmax(
        [model.log_likelihood(centred, has_outlier) for model in models]
    )
    ends = np.round(np.append(0, weights.cumsum()) * reps).astype(int)

    freedom = max(nobs - k_params, _LEAST_FREEDOM)
    # Akaike's final prediction error: residuals are too small, and new errors larger.
    inflation = np.sqrt((nobs + k_params) / freedom)
    for_scale, for_mean, for_bias = IRRATIONALS[:3] * np.arange(1, reps + 1) % 1
    shocks = np.empty(shape)
    for model, (first, last) in zip(models, itertools.pairwise(ends), strict=True):
        if first == last:
            continue
        past, deviations = model.standardize(centred)
        if has_outlier and model.memory < 1:  # or today's variance would scale it up
            past = past.clip(-outliers.LARGEST_DRAWN, outliers.LARGEST_DRAWN)
        past = np.sort(past if model.is_capped else past - past.mean())
        count = last - first
        block = generator.choice(past, (steps, count))
        block[0] = past[((np.arange(count) + 0.5) * nobs / count).astype(int)]
        block += special.ndtri(for_mean[first:last]) / np.sqrt(nobs)
        block *= _scale_errors(min(freedom, model.freedom), for_scale[first:last])
        block *= inflation * deviations[nobs:, np.newaxis]
        shocks[:, first:last] = block + model.offset(centred)

    # A model that lacks a constant or a drift leaves it in the residuals.
    shocks += np.where(for_bias < _chance_of_a_drift(residuals), residuals.mean(), 0.0)
    return shocks.take(generator.permutation(reps), axis=1)


def _scale_errors(freedom: float, shares: FloatArray) -> FloatArray:
    """Return quantiles of sqrt(freedom / chi2), interpolated as they are slow."""
    logs = np.log(freedom / special.chdtri(freedom, special.ndtr(_SCORES))) / 2
    return np.exp(np.interp(special.ndtri(shares), _SCORES, logs))


def _chance_of_a_drift(residuals: FloatArray) -> float:
    """Weigh by BIC whether the residuals' mean is real, and steady enough to last."""
    means = [stretch.mean() for stretch in np.array_split(residuals, _STRETCHES)]
    variance = max(
        residuals.var(ddof=1) / residuals.size, np.var(means, ddof=1) / _STRETCHES
    )
    return special.expit(
        (residuals.mean() ** 2 / variance - np.log(residuals.size)) / 2
    )


def _growths(levels: FloatArray | None, nobs: int, steps: int) -> list[FloatArray]:
    """List how the shocks may grow with the level, if that has kept one sign."""
    if levels is None or not (levels[:nobs] / (levels[0] or 1.0) > 0).all():
        return [np.ones(nobs + steps)]
    relative = levels / levels[0]
    # Nothing is known of the shocks at levels lower than any seen.
    relative = np.maximum(relative, relative[:nobs].min())
    return [relative**power for power in _POWERS]
