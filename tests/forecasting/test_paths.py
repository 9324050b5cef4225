"""A simulated path, fed back to its model, must give back the shocks that made it."""

import numpy as np
import pmdarima
import pytest
import statsmodels.api as sm
from arch import arch_model
from statsmodels.tsa.ardl import ARDL
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from sm_symmetry import forecast_distribution, standardized_residuals
from sm_symmetry.forecasting import _base, _state_space
from sm_symmetry.simulation import ARMA, Exponential

pytestmark = pytest.mark.filterwarnings("ignore")
tsa = sm.tsa
N, STEPS = 80, 9
X = np.random.default_rng(1).normal(size=(N + STEPS, 2))
Y = 50 + ARMA(0.7, noise=Exponential())(N, 0) + X[:N, 0] + np.tile([2, 0, -1, -1], 20)
SEASON = {"seasonal": "add", "seasonal_periods": 4}
KNOWN = {"initialization_method": "known", "initial_level": 50}
FULL = {"trend": "add", "damped_trend": True, "initial_trend": 0.1, **SEASON, **KNOWN}
FULL["initial_seasonal"] = [2, 0, -1, -1]


def paths_of(fitted, exog=None):
    forecast = forecast_distribution(
        fitted, STEPS, exog=exog, uncertainty=False, reps=3, rng=0
    )
    return forecast.paths.to_numpy().T


def assert_drawn_from(fitted, shocks):
    past = np.asarray(standardized_residuals(fitted))
    distances = np.abs(np.subtract.outer(np.asarray(shocks)[-STEPS:], past))
    np.testing.assert_allclose(distances.min(axis=1), 0, atol=1e-6)


def state_space(model, params, **options):
    return lambda y: model(y, exog=X[: len(y)], **options).filter(params)


STATE_SPACE = {
    "ARIMA": state_space(
        tsa.ARIMA, [0.1, 1, 0, 0.5, -0.8, 2], order=(1, 1, 1), trend="t"
    ),
    "seasonal": state_space(
        tsa.SARIMAX,
        [20, 0.01, 1, 0, 0.4, 0.3, 2],
        order=(1, 0, 0),
        seasonal_order=(1, 0, 0, 4),
        trend="ct",
    ),
    "changing coefficients": state_space(
        tsa.SARIMAX,
        [0.1, 0.2, 2],
        order=(0, 1, 0),
        time_varying_regression=True,
        mle_regression=False,
    ),
    "components": state_space(
        tsa.UnobservedComponents, [1, 0.5, 0.1, 1, 0], level="llevel", seasonal=4
    ),
}


@pytest.mark.parametrize("kind", STATE_SPACE)
def test_state_space_models(kind, monkeypatch):
    monkeypatch.setattr(_state_space, "_CHECKED_STEPS", 2)  # the rest are ours alone
    fitted = STATE_SPACE[kind](Y)
    for path in paths_of(fitted, X[N:]):
        again = STATE_SPACE[kind](np.append(Y, path))
        assert_drawn_from(fitted, again.standardized_forecasts_error[0])


def test_pmdarima_with_changing_coefficients_uses_the_future_regressors():
    changing = {"time_varying_regression": True, "mle_regression": False}
    fitted = pmdarima.ARIMA((0, 1, 0), maxiter=5, **changing).fit(Y, X[:N])
    for path in paths_of(fitted, 10 * X[N:]):
        again = fitted.arima_res_.append(path, exog=10 * X[N:])
        assert_drawn_from(fitted, again.standardized_forecasts_error[0])


@pytest.mark.parametrize(
    ("model", "exog"),
    [
        (lambda y, x: tsa.AutoReg(y, [1, 3], "ct", True, x, period=4), X),
        (lambda y, x: ARDL(y, 2, x[:, :1], 2, fixed=x[:, 1:]), X),
        (lambda y, x: ARDL(y, 1, fixed=x), X),
        (lambda y, x: ARDL(y, 1, x, {1: [2]}, causal=True), X),
    ],
)
def test_autoregressions(model, exog):
    fitted = model(Y, exog[:N]).fit()
    for path in paths_of(fitted, exog[N:]):
        whole = np.append(Y, path)
        errors = whole - model(whole, exog).predict(fitted.params)
        assert_drawn_from(fitted, errors / np.sqrt(fitted.sigma2))


@pytest.mark.parametrize(
    ("options", "params"),
    [
        (FULL, [0.5, 0.1, 0.2, 0.9]),
        (FULL | {"error": "mul"}, [0.5, 0.1, 0.2, 0.9]),
        (KNOWN | {"error": "mul", "trend": "mul", "initial_trend": 1}, [0.5, 0.1]),
    ],
)
def test_ets(options, params, monkeypatch):
    monkeypatch.setattr(_base, "_BATCH_VALUES", 1)  # a path at a time
    fitted = ETSModel(Y, **options).smooth(params)
    for path in paths_of(fitted):
        again = ETSModel(np.append(Y, path), **options).smooth(params)
        assert_drawn_from(fitted, again.resid / np.sqrt(fitted.scale))


def test_holt_winters():
    alpha, beta, gamma, phi = 0.5, 0.2, 0.3, 0.9
    fitted = tsa.ExponentialSmoothing(Y, **FULL).fit(
        alpha, beta, gamma, phi, optimized=False
    )
    forecast = forecast_distribution(fitted, STEPS, uncertainty=False, reps=1, rng=0)
    np.testing.assert_allclose(forecast.mean, fitted.forecast(STEPS))
    # The recursion is linear, so it holds for a path's distance from the forecast too.
    level, trend, seasons, errors = 0, 0, [0] * 4, []
    for value in forecast.paths[0] - forecast.mean:
        expected, season = level + phi * trend, seasons[-4]
        errors.append(value - expected - season)
        before, level = level, alpha * (value - season) + (1 - alpha) * expected
        trend = beta * (level - before) + (1 - beta) * phi * trend
        seasons.append(gamma * (value - expected) + (1 - gamma) * season)
    assert_drawn_from(fitted, np.array(errors) / np.sqrt(fitted.sse / N))


@pytest.mark.parametrize("values_per_batch", [1, 10**7])
def test_arch(values_per_batch, monkeypatch):
    monkeypatch.setattr(_base, "_BATCH_VALUES", values_per_batch)
    const, phi, slope, omega, alpha, gamma, beta = params = [
        25,
        0.5,
        1,
        0.3,
        0.1,
        0.2,
        0.7,
    ]
    fitted = arch_model(Y, X[:N, :1], "ARX", 1, o=1).fix(params)
    for path in paths_of(fitted, X[N:, :1]):
        errors = path - const - phi * np.append(Y[-1], path[:-1]) - slope * X[N:, 0]
        variance, shocks = fitted.conditional_volatility[-1] ** 2, []
        for before, error in zip([fitted.resid[-1], *errors], errors, strict=False):
            variance = (
                omega + (alpha + gamma * (before < 0)) * before**2 + beta * variance
            )
            shocks.append(error / np.sqrt(variance))
        assert_drawn_from(fitted, shocks)
