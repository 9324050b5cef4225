"""Forecast intervals against the models' own, and against known quantiles."""

import numpy as np
import pandas as pd
import pmdarima
import pytest
import statsmodels.api as sm
from arch import arch_model
from arch.univariate import ARCH, ARCHInMean
from pmdarima.pipeline import Pipeline
from pmdarima.preprocessing import FourierFeaturizer, LogEndogTransformer
from scipy import stats
from statsmodels.tsa.ardl import ARDL, UECM
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from sm_symmetry import SymmetryWarning, forecast_interval, standardized_residuals
from sm_symmetry.forecasting._registry import find_forecaster
from sm_symmetry.simulation import ARMA, GARCH, Exponential
from tests.monte_carlo import RISK

pytestmark = pytest.mark.filterwarnings("ignore")
tsa = sm.tsa
N, STEPS = 1500, 6
DATES = pd.date_range("1900", periods=N + STEPS, freq="MS")
X = pd.DataFrame({"x": np.random.default_rng(1).normal(size=N + STEPS)}, DATES)
PAST, FUTURE = X[:N], X[N:]
Y = (ARMA(0.6, 0.3)(N, 0) + PAST["x"]).rename("y")
LEVELS = 500 + Y.cumsum()
QUIET = {"disp": 0, "cov_type": "none"}

STATE_SPACE = {
    "ARIMA": lambda: (tsa.ARIMA(Y, PAST, (1, 0, 1)).fit(cov_type="none"), FUTURE),
    "drift": lambda: (tsa.ARIMA(LEVELS, order=(1, 1, 0), trend="t").fit(), None),
    "seasonal": lambda: (
        tsa.SARIMAX(LEVELS, order=(1, 1, 0), seasonal_order=(1, 0, 0, 4)).fit(**QUIET),
        None,
    ),
    "regression in the state": lambda: (
        tsa.SARIMAX(Y, PAST, (1, 0, 1), mle_regression=False).fit(**QUIET),
        FUTURE,
    ),
    "concentrated": lambda: (
        tsa.SARIMAX(5 * Y, concentrate_scale=True).fit(**QUIET),
        None,
    ),
    "low memory": lambda: (tsa.SARIMAX(Y).fit(low_memory=True, **QUIET), None),
    "gap at the end": lambda: (
        tsa.SARIMAX(Y.mask(Y.index > DATES[N - 3])).fit(**QUIET),
        None,
    ),
    "standardised": lambda: (tsa.DynamicFactorMQ(70 * Y).fit(disp=0, maxiter=2), None),
    "components": lambda: (tsa.UnobservedComponents(Y, "llevel").fit(**QUIET), None),
}
AUTOREGRESSIONS = {
    "AutoReg": lambda: (tsa.AutoReg(Y, [1, 2, 4], "ct", True, PAST).fit(), FUTURE),
    "ARDL": lambda: (ARDL(Y, 2, PAST, 2).fit(), FUTURE),
    "no lags": lambda: (tsa.AutoReg(Y, 0).fit(), None),
}


def assert_close_to_normal_bounds(found, mean, deviation):
    """Allow for the sampling error of a 2.5% quantile of N shocks and 10,000 paths."""
    error = np.sqrt(0.025 * 0.975 * (1 / N + 1e-4)) / stats.norm.pdf(1.96)
    np.testing.assert_allclose(found["mean"], mean, rtol=1e-12)
    for column, point in (("lower", -1.96), ("upper", 1.96)):
        scores = (found[column].to_numpy() - np.asarray(mean)) / np.asarray(deviation)
        np.testing.assert_allclose(scores, point, atol=stats.norm.isf(RISK) * error)


@pytest.mark.parametrize("kind", STATE_SPACE | AUTOREGRESSIONS)
def test_gaussian_shocks_give_the_models_own_interval(kind):
    fitted, exog = (STATE_SPACE | AUTOREGRESSIONS)[kind]()
    if kind in STATE_SPACE:
        full = fitted.model.smooth(fitted.params) if kind == "low memory" else fitted
        own = full.get_forecast(STEPS, exog=exog)
    else:
        own = fitted.get_prediction(N, N + STEPS - 1, exog_oos=exog)
    weights = find_forecaster(fitted)(fitted, STEPS, exog).response
    np.testing.assert_allclose((weights**2).sum(axis=1), own.var_pred_mean, rtol=1e-6)
    # Some of these models are wrong, and by default the bounds would follow the data.
    found = forecast_interval(fitted, STEPS, exog=exog, uncertainty=False, rng=0)
    assert found.index.equals(FUTURE.index)
    assert_close_to_normal_bounds(found, fitted.forecast(STEPS, exog=exog), own.se_mean)


@pytest.mark.parametrize("error", ["add", "mul"])
def test_ets_gives_its_own_interval(error):
    levels = 500 + pd.Series(ARMA()(N, 0).cumsum(), PAST.index)
    fitted = ETSModel(levels, error=error).fit(disp=False)
    scale = np.sqrt(fitted.mse) * (levels.iloc[-1] if error == "mul" else 1)
    deviation = scale * np.sqrt(1 + fitted.alpha**2 * np.arange(STEPS))
    found = forecast_interval(fitted, STEPS, rng=0)
    assert found.index.equals(FUTURE.index)
    assert_close_to_normal_bounds(found, fitted.forecast(STEPS), deviation)


@pytest.mark.parametrize("logs", [False, True])
def test_pmdarima_gives_its_own_interval(logs):
    steps = [("log", LogEndogTransformer()), ("season", FourierFeaturizer(12, 1))]
    arima = pmdarima.ARIMA((1, 0, 1))
    fitted = (
        Pipeline([*steps, ("arima", arima)]).fit(np.exp(Y.to_numpy()))
        if logs
        else arima.fit(Y, PAST)
    )
    exog = None if logs else FUTURE
    options = {"inverse_transform": False} if logs else {}
    mean, bounds = fitted.predict(STEPS, X=exog, return_conf_int=True, **options)
    found = forecast_interval(fitted, STEPS, exog=exog, rng=0)
    found = np.log(found) if logs else found
    assert_close_to_normal_bounds(found, mean, np.ptp(bounds, axis=1) / 2 / 1.96)


def test_arch_gives_its_own_interval():
    returns = pd.Series(GARCH(0.05, 0.9)(N, 0), PAST.index) + PAST["x"]
    fitted = arch_model(returns, PAST, "ARX", 1).fit(disp="off", last_obs=DATES[N - 50])
    own = fitted.forecast(horizon=STEPS, start=N - 1, x={"x": FUTURE["x"].to_numpy()})
    found = forecast_interval(fitted, STEPS, exog=FUTURE, rng=0)
    assert found.index.equals(FUTURE.index)
    assert_close_to_normal_bounds(
        found, own.mean.iloc[-1], own.variance.iloc[-1] ** 0.5
    )
    undated = arch_model(returns.to_numpy(), vol="EGARCH").fit(disp="off")
    assert forecast_interval(undated, 2).index.tolist() == ["h.1", "h.2"]


def test_skewed_shocks_give_the_quantiles_of_their_sums():
    fitted = tsa.ARIMA(
        Exponential()(5000, 0).cumsum(), order=(0, 1, 0), trend="t"
    ).fit()
    found = forecast_interval(fitted, 4, 0.1, rng=0)
    steps = np.arange(1, 5)
    for column, level in (("lower", 0.05), ("upper", 0.95)):
        shares = stats.gamma.cdf(found[column] - found["mean"] + steps, steps)
        # The shocks' mean and their tail are each estimated from 5,000 values.
        np.testing.assert_allclose(shares, level, atol=4 * 5000**-0.5)
    first = fitted.params[-1] ** 0.5 * np.quantile(standardized_residuals(fitted), 0.95)
    assert (found["upper"] - found["mean"])[0] == pytest.approx(first, rel=0.05)


def test_one_seed_gives_one_answer():
    fitted = ETSModel(LEVELS[:200]).fit(disp=False)
    first, again, other = (forecast_interval(fitted, 3, rng=seed) for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
    assert "allow for estimated parameters" in first.attrs["note"]
    known = forecast_interval(fitted, uncertainty=False)
    assert "uncertainty is left out" in known.attrs["note"]


@pytest.mark.parametrize(
    ("nobs", "options", "message"),
    [
        (40, {}, "38 shocks"),
        (300, {"alpha": 0.01}, "400"),
        (300, {"reps": 20}, "paths"),
    ],
)
def test_too_few_values_for_alpha_get_a_warning(nobs, options, message):
    with pytest.warns(SymmetryWarning, match=message):
        forecast_interval(tsa.AutoReg(Y[:nobs], 2).fit(), **options)


@pytest.mark.parametrize(
    "fit",
    [
        lambda: sm.OLS(Y, PAST).fit(),
        lambda: tsa.VAR(PAST.assign(y=Y)).fit(1),
        lambda: tsa.VARMAX(PAST.assign(y=Y)[:50]).fit(disp=0, maxiter=1),
        lambda: UECM(Y, 1, PAST, 1).fit(),
        lambda: Y,
        lambda: ARCHInMean(Y[:50], volatility=ARCH()).fix([0, 0, 1, 0.1]),
    ],
)
def test_other_models_get_the_list(fit):
    with pytest.raises(TypeError, match=r"serves .*ARIMA.*AutoReg.*arch; got"):
        forecast_interval(fit())


@pytest.mark.parametrize(
    ("regressors", "options", "message"),
    [
        (None, {"steps": 0}, "steps must"),
        (None, {"steps": 10**9}, "steps must"),
        (None, {"steps": 2000, "reps": 6000}, "reps must be at most 5,000"),
        (None, {"alpha": 95}, "alpha must"),
        (None, {"inverse": np.negative}, "must be increasing"),
        (None, {"inverse": np.log}, "finite over the model's data"),
        (None, {"inverse": np.sum}, "a value for each"),
        (None, {"exog": [1.0]}, "no regressors"),
        (PAST, {}, "exog"),
        (PAST, {"steps": 2, "exog": FUTURE.to_numpy()}, "a row for each step"),
        (PAST, {"exog": [[np.nan]]}, "Check exog"),
    ],
)
def test_bad_arguments(regressors, options, message):
    with pytest.raises(ValueError, match=message):
        forecast_interval(tsa.AutoReg(Y, 2, exog=regressors).fit(), **options)
