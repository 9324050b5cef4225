"""statsforecast's fits against the true shocks. `make test-oldest` runs these."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from sm_symmetry import (
    ConditionalSymmetryTest,
    backtest_intervals,
    diagnose,
    forecast_distribution,
    standardized_residuals,
    symmetry_table,
)
from sm_symmetry.forecasting._registry import find_forecaster

statsforecast = pytest.importorskip("statsforecast")
models = pytest.importorskip("statsforecast.models")
pytestmark = pytest.mark.filterwarnings("ignore")
N = 240
SHOCKS = np.random.default_rng(0).gamma(2, size=N) - 2
AR = lfilter([1], [1, -0.6], SHOCKS)
SEASONAL = 1000 + lfilter([1], [1, 0, 0, 0, -1], SHOCKS).cumsum()
LEVEL = np.r_[0, SHOCKS.cumsum()[:-1]] * 0.4


@pytest.mark.parametrize(
    ("model", "y", "lost"),
    [
        (models.ARIMA((1, 0, 0)), AR, 0),
        (models.AutoRegressive(1), AR, 0),
        (models.ARIMA((1, 1, 0)), 1000 + AR.cumsum(), 1),
        (models.ARIMA((1, 1, 0), method="CSS"), 1000 + AR.cumsum(), 2),
        (models.ARIMA((0, 1, 0), 4, (0, 1, 0)), SEASONAL, 5),
        (models.AutoARIMA(d=1), 1000 + AR.cumsum(), 1),
        (models.AutoETS(model="ANN"), 100 + LEVEL + SHOCKS, 0),
        (
            models.AutoETS(model="MNN"),
            np.r_[1, np.cumprod(1 + 0.05 * SHOCKS)[:-1]] * (1 + 0.1 * SHOCKS),
            0,
        ),
        (models.Holt(), 100 + np.arange(N) + LEVEL + SHOCKS, 0),
    ],
    ids=repr,
)
def test_the_shocks_are_recovered(model, y, lost):
    found = standardized_residuals(model.fit(y))
    assert np.corrcoef(found, SHOCKS[lost:])[0, 1] > 0.97


@pytest.mark.parametrize("level", [1e7, 1e10])
@pytest.mark.parametrize(
    "options",
    [
        {"order": (0, 1, 1), "seasonal_order": (0, 1, 1)},
        {"order": (1, 0, 0), "seasonal_order": (0, 1, 1), "include_drift": True},
        {"order": (1, 1, 0), "seasonal_order": (1, 0, 0)},
        {"order": (0, 2, 2)},
    ],
)
@pytest.mark.parametrize("regressors", [None, np.cos(np.arange(N))[:, np.newaxis]])
def test_the_level_does_not_leak_into_the_shocks(options, level, regressors):
    y = AR.cumsum() + np.tile(np.arange(12.0), N // 12)
    low, high = (
        models.ARIMA(season_length=12, **options).fit(y + shift, regressors)
        for shift in (0, level)
    )
    high.model_["coef"] = low.model_["coef"]  # the optimiser stops elsewhere
    np.testing.assert_allclose(
        standardized_residuals(high), standardized_residuals(low), atol=0.01
    )


def test_a_one_date_dummy_is_left_out():
    fitted = models.ARIMA((1, 0, 0)).fit(AR, X=np.eye(N)[:, [50, 90]])
    assert len(standardized_residuals(fitted)) == N - 2


def test_a_whole_forecaster_gives_a_row_for_each_series_and_model():
    dates = pd.date_range("2000", periods=N, freq="MS")
    long = pd.concat(
        pd.DataFrame({"unique_id": name, "ds": dates[-len(y) :], "y": y})
        for name, y in {"up": AR, "down": -AR[40:]}.items()
    )
    chosen = [models.ARIMA((1, 0, 0)), models.Naive()]
    forecaster = statsforecast.StatsForecast(chosen, "MS")
    with pytest.raises(TypeError, match="not been fitted"):
        symmetry_table(forecaster)
    table = symmetry_table(forecaster.fit(long), reps=99, rng=0)
    frame = table.to_frame()
    assert frame["series"].tolist() == [
        (s, m) for s in ("down", "up") for m in ("ARIMA", "Naive")
    ]
    assert np.sign(frame["estimate"][::2]).tolist() == [-1, 1]
    assert frame["note"][1::2].str.contains("ARIMA and ETS families").all()
    assert table.results[("down", "ARIMA"), "joint"].model.endog.index.equals(
        dates[40:]
    )
    with pytest.raises(TypeError, match="symmetry_table"):
        ConditionalSymmetryTest(forecaster)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (models.GARCH(), "random draws"),
        (models.Theta(), "the season"),
        (models.AutoETS(), "not been fitted"),
    ],
)
def test_other_models_are_refused_with_the_reason(model, reason):
    with pytest.raises(TypeError, match=reason):
        standardized_residuals(model)


GROWING = (200 + np.arange(N) + LEVEL + SHOCKS) * np.resize([1.1, 1, 0.8, 1.1], N)
X = np.random.default_rng(1).normal(size=(N + 9, 2))
FORECAST = {
    "AutoARIMA": (models.AutoARIMA(), 50 + AR, None),
    "drift": (models.ARIMA((1, 1, 0), include_drift=True), (1 + AR).cumsum(), None),
    "seasonal": (models.ARIMA((0, 1, 1), 4, (0, 1, 1)), SEASONAL, None),
    "regressors": (models.ARIMA((1, 0, 0)), AR + X[:N] @ [2, 1], X),
    "both": (models.ARIMA((1, 1, 0), include_drift=True), AR.cumsum() + X[:N, 0], X),
    **{
        f"{kind}, {damped}": (models.AutoETS(4, kind, damped), GROWING, None)
        for kind in ("AAN", "MAN")
        for damped in (False, True)
    },
    "AutoETS": (models.AutoETS(), GROWING, None),
}


@pytest.mark.parametrize("name", FORECAST)
def test_forecasts_and_widths_are_the_models_own(name):
    model, y, x = FORECAST[name]
    past, future = (None, None) if x is None else (x[:N], x[N:])
    fitted = model.new().fit(y, past)
    own = fitted.predict(9, future, level=[68.2689])
    deviations = (own["hi-68.2689"] - own["lo-68.2689"]) / 2
    forecast = forecast_distribution(fitted, 9, exog=future, uncertainty=False, rng=0)
    np.testing.assert_allclose(forecast.mean, own["mean"])
    # Four standard errors of 10,000 skewed paths.
    assert (abs(forecast.paths.mean(axis=1) - own["mean"]) < 0.05 * deviations).all()
    np.testing.assert_allclose(forecast.paths.std(axis=1), deviations, rtol=0.05)


@pytest.mark.parametrize("kind", ["ANA", "AAA", "MNA", "MAA", "MNM", "MAM", "MMM"])
@pytest.mark.parametrize("damped", [False, True])
def test_seasonal_paths_are_statsforecasts(kind, damped):
    # Its own widths are no judge here: they change with the horizon that is asked for.
    from statsforecast.ets import etssimulate, switch

    fitted = models.AutoETS(4, kind, damped and kind[1] != "N").fit(GROWING)
    fit, shocks, path = fitted.model_, SHOCKS[:9] / 2, np.zeros(9)
    *rates, phi = np.nan_to_num(fit["par"][:4])
    errors = shocks * fit["sigma2"] ** 0.5
    system = fit["states"][-1], 4, *map(switch, kind), *rates, phi or 1, 9
    etssimulate(*system, path, errors)
    etssimulate(*system, calm := np.zeros(9), np.zeros(9))
    dynamics = find_forecaster(fitted)(fitted, 9, None)
    np.testing.assert_allclose(
        dynamics.paths(shocks[:, None])[:, 0] - dynamics.mean, path - calm
    )
    np.testing.assert_allclose(dynamics.paths(np.zeros((9, 1)))[:, 0], dynamics.mean)


@pytest.mark.parametrize("name", ["AutoARIMA", "regressors", "both", "MAN, True"])
def test_a_backtest_scores_the_models_own_interval(name):
    model, y, x = FORECAST[name]
    past, future = (None, None) if x is None else (x[: N - 3], x[N - 3 : N])
    results = backtest_intervals(
        pd.Series(y, pd.period_range("2000", periods=N, freq="M")),
        lambda y, x=None: model.new().fit(y.to_numpy(), x),
        start=-3,
        steps=3,
        every=3,
        exog=None if x is None else x[:N],
    )
    own = model.new().fit(y[:-3], past).predict(3, future, level=[95])
    expected = np.column_stack([own["lo-95"], own["hi-95"]])
    np.testing.assert_allclose(results.to_frame().iloc[:, 3:], expected)
    assert not any("fit was given" in warning for warning in results.warnings)


def test_a_fit_is_diagnosed():
    diagnosis = diagnose(models.AutoARIMA().fit(AR), rng=0)
    assert diagnosis.findings[0] == "skew"
    assert "forecast_interval" in diagnosis.advice[0]
