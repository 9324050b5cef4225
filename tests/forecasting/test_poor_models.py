"""Bounds follow the autocorrelation that a model has left in its residuals."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.api import ARIMA, AutoReg

from benchmarks.forecasts.simulated import POOR_MODELS, poor_shares
from sm_symmetry import SymmetryWarning, forecast_distribution, forecast_interval
from sm_symmetry.forecasting._autocorrelation import continued, residual_autoregression
from sm_symmetry.simulation import ARMA, GARCH, Normal
from tests.monte_carlo import RISK, highest_rate

pytestmark = pytest.mark.filterwarnings("ignore")
N = 3000
Y = ARMA([0.5, 0.3])(N, 0)
Y[-2:] = 4, 5  # far from the mean, so that a wrong start shows


def assert_near(found, own, steps=slice(None)):
    """Allow for the sampling error of a 2.5% quantile of N shocks and 10,000 paths."""
    error = np.sqrt(0.025 * 0.975 * (1 / N + 1e-4)) / stats.norm.pdf(1.96)
    gaps = (found.conf_int() - own.conf_int()[steps]) / own.se_mean[steps, np.newaxis]
    np.testing.assert_allclose(gaps, 0, atol=stats.norm.isf(RISK) * error)


def test_a_constant_gets_the_bounds_of_the_right_model_and_keeps_its_mean():
    found = forecast_distribution(AutoReg(Y, 0).fit(), 6, rng=0)
    assert_near(found, AutoReg(Y, 2).fit().get_prediction(N, N + 5))
    np.testing.assert_allclose(found.mean, Y.mean())
    assert found.warnings == ()


def test_missing_last_values_are_steps_too():
    fitted = ARIMA(np.append(Y, [np.nan] * 3)).filter([Y.mean(), Y.var()])
    own = AutoReg(Y, 2).fit().get_prediction(N, N + 4)
    assert_near(forecast_distribution(fitted, 2, rng=0), own, slice(3, None))


@pytest.mark.parametrize(
    ("design", "most"), [*zip(POOR_MODELS, (0.09, 0.09, 0.18), strict=True)]
)
def test_poor_models_are_seldom_missed(design, most):
    rng = np.random.default_rng(0)
    shares = [poor_shares(design, 200, rng, reps=1000) for _ in range(40)]
    assert np.mean(shares, axis=0).max() <= most


def test_paths_share_out_a_unit_root_by_bic():
    walk = Normal()(100, 0).cumsum()
    residuals = AutoReg(walk, 0, "ct").fit().resid
    own = AutoReg(residuals, 1, "n").fit()
    ratio = np.mean(np.diff(residuals) ** 2) / own.sigma2
    chance = 1 / (1 + ratio ** (99 / 2) / 99**0.5)
    shocks = np.zeros((1, 1000))
    (first,) = continued(residual_autoregression(residuals), residuals, shocks)
    stays = np.isclose(first, residuals[-1])
    assert 0.05 < chance < 0.95
    assert stays.mean() == pytest.approx(chance, abs=0.005)  # its layout is even
    np.testing.assert_allclose(first[~stays], own.forecast(1)[0])
    fitted = AutoReg(walk, 0, "ct").fit()
    assert forecast_interval(fitted, rng=1).equals(forecast_interval(fitted, rng=2))


def test_an_outlier_neither_hides_an_autocorrelation_nor_invents_one():
    hidden, invented = ARMA(0.7)(300, 0), Normal()(300, 0)
    hidden[100] += 100
    invented[100:102] += 100
    coefficient = residual_autoregression(hidden).coefficients.sum()
    error = np.sqrt((1 - 0.7**2) / 300)
    assert coefficient == pytest.approx(0.7, abs=stats.norm.isf(RISK) * error)
    assert residual_autoregression(invented).order == 0


def test_clusters_of_volatility_are_no_autocorrelation():
    rng, samples = np.random.default_rng(0), 400
    process = GARCH(0.3, 0.69)
    found = [residual_autoregression(process(300, rng)).order for _ in range(samples)]
    # BIC's own rate for each order. Beyond the third they add next to nothing.
    rate = sum(stats.chi2.sf(k * np.log(300), k) for k in (1, 2, 3))
    assert np.mean(np.array(found) > 0) <= highest_rate(rate, samples)


def test_only_a_long_sample_narrows_the_bounds():
    changes = ARMA(-0.7)(200, 0)
    assert residual_autoregression(changes[:59]).order == 0
    assert residual_autoregression(changes).coefficients.sum() < 0


def test_autocorrelated_steps_are_not_taken_for_a_drift():
    rng, samples = np.random.default_rng(0), 60
    fits = (AutoReg(ARMA(0.8)(200, rng), 0, "n").fit() for _ in range(samples))
    warned = [bool(forecast_distribution(f, reps=200).warnings) for f in fits]
    assert np.mean(warned) <= highest_rate(0.01, samples)


def test_bounds_that_take_the_model_as_right_say_what_they_ignore():
    with pytest.warns(SymmetryWarning, match="autocorrelated.*uncertainty=True"):
        forecast_interval(AutoReg(Y, 0).fit(), uncertainty=False)
