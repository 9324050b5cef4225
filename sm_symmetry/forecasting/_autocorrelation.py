"""Carry into the future the autocorrelation that a model has left in its residuals."""

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._outliers import winsorized
from sm_symmetry.forecasting._shocks import IRRATIONALS
from sm_symmetry.numerics._autoregression import (
    WHITE_NOISE,
    Autoregression,
    cautious_max_order,
    least_squares,
    order_on_common_sample,
)

# In shorter samples of the competitions, negative autocorrelation seldom lasted, and
# the narrower bounds that it gave were missed about twice as often.
_FEWEST_TO_NARROW = 60


def residual_autoregression(residuals: FloatArray) -> Autoregression:
    """Choose by BIC. Its order is 0 for a model that has left nothing."""
    # One outlier would hide an autocorrelation, and two in a row would invent one.
    values = winsorized(residuals)
    order = order_on_common_sample(values, cautious_max_order(values.size), "bic")
    values = values - values.mean()
    found = least_squares(values, order)
    narrows = found.coefficients.sum() < 0 and values.size < _FEWEST_TO_NARROW
    return found if order and not narrows and _is_clear(found, values) else WHITE_NOISE


def _is_clear(autoregression: Autoregression, values: FloatArray) -> bool:
    """Tell whether BIC still prefers it once changing volatility is allowed for.

    Under GARCH, say, the likelihood ratio is too large by the same factor as White's
    variance of the fitted values' coefficient exceeds the usual one.
    """
    later, errors = values[autoregression.order :], autoregression.residuals(values)
    fitted = later - errors
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = errors.size * np.log((later @ later) / (errors @ errors))
        factor = (
            errors.size
            * (errors**2 @ fitted**2)
            / (errors @ errors)
            / (fitted @ fitted)
        )
    return bool(ratio / max(1.0, factor) > autoregression.order * np.log(values.size))


def continued(
    autoregression: Autoregression, residuals: FloatArray, shocks: FloatArray
) -> FloatArray:
    """Return the residuals that follow the last ones, for each column of shocks.

    There is no constant: the shocks hold any mean that is expected to last.
    """
    if not autoregression.order:
        return shocks
    future = _filtered(np.append(1.0, -autoregression.coefficients), residuals, shocks)
    polynomial, chance = _unit_root(autoregression, residuals)
    # Spread evenly over the ranks of the first step, which then needs no seed.
    ranked = shocks[0].argsort()
    chosen = ranked[IRRATIONALS[3] * np.arange(1, ranked.size + 1) % 1 < chance]
    future[:, chosen] = _filtered(polynomial, residuals, shocks[:, chosen])
    return future


def _unit_root(
    stationary: Autoregression, residuals: FloatArray
) -> tuple[FloatArray, float]:
    """Return the lag polynomial of the same order with a unit root, and its BIC weight.

    Least squares understates persistence: a random walk seems to return to a line that
    was fitted to it.
    """
    values = winsorized(residuals)
    changes = np.diff(values)
    of_changes = least_squares(changes, stationary.order - 1)
    errors = stationary.residuals(values - values.mean())
    worse = of_changes.residuals(changes)
    with np.errstate(divide="ignore"):
        misfit = errors.size * np.log((worse @ worse) / (errors @ errors))
    polynomial = np.convolve([1, -1], np.append(1.0, -of_changes.coefficients))
    return polynomial, special.expit((np.log(errors.size) - misfit) / 2)


def _filtered(
    polynomial: FloatArray, residuals: FloatArray, shocks: FloatArray
) -> FloatArray:
    from scipy.signal import lfilter, lfiltic

    start = lfiltic([1.0], polynomial, residuals[::-1][: polynomial.size - 1])
    expected = lfilter([1.0], polynomial, np.zeros(len(shocks)), zi=start)[0]
    future = lfilter([1.0], polynomial, shocks, axis=0)
    future += expected[:, np.newaxis]
    return future
