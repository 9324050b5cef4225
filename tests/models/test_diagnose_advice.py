"""Each piece of advice ends its finding, and none repeats what the model has."""

import numpy as np
import pandas as pd
import pmdarima
import pytest
import statsmodels.api as sm
from arch import arch_model
from arch.univariate import SkewStudent
from scipy import stats

from benchmarks.calibration.diagnosis import arguments_in, fit_with, returns
from benchmarks.calibration.time_asymmetry import GJR
from sm_symmetry import diagnose, forecast_interval, standardized_residuals
from sm_symmetry import simulation as sim
from sm_symmetry.preprocessing import SymmetrizingTransformer
from tests.monte_carlo import highest_rate

pytestmark = pytest.mark.filterwarnings("ignore")
AR3 = sim.ARMA((0.3, 0.1, 0.4))(600, 0)
SEASONAL = sim.ARMA((0.3, *[0] * 10, 0.5))(600, 0)
CLUSTERED = sim.GARCH(0.12, 0.85)(2000, 0)


def skew_t(nobs, rng):
    return SkewStudent().ppf(rng.random(nobs), [6, -0.3])


def long_memory(nobs, rng):
    return np.exp(0.3 * sim.ARFIMA(0.4)(nobs, rng)) * rng.standard_normal(nobs)


def draw(process, nobs=2000):
    return process(nobs, np.random.default_rng(0))


LONG_MEMORY = draw(long_memory, 100_000)


def first_advice(data, finding):
    diagnosis = diagnose(data, rng=0)
    assert finding in diagnosis.findings
    return diagnosis.advice[0]


def is_gone(data, finding):
    return finding not in diagnose(data, rng=0).findings


@pytest.mark.parametrize(
    ("series", "start", "finding", "expected"),
    [
        (AR3, {}, "autocorrelation", {"mean": "AR", "lags": 3}),
        (CLUSTERED, {"vol": "Constant"}, "clusters", {"vol": "GARCH"}),
        (CLUSTERED, {"vol": "ARCH"}, "clusters", {"vol": "GARCH"}),
        (CLUSTERED, {"q": 0, "o": 1}, "clusters", {"q": 1}),
        (LONG_MEMORY, {"dist": "t"}, "clusters", {"vol": "FIGARCH"}),
        (draw(GJR(0.02, 0.16, 0.88, sim.Normal())), {}, "leverage", {"o": 1}),
        (draw(GJR(0.1, 0, 0.85, skew_t)), {}, "skew", {"dist": "skewt"}),
        (draw(GJR(0.1, 0, 0.85, sim.StudentT(5))), {}, "tails", {"dist": "t"}),
        (
            dict(returns())["S&P 500, 1999-2004"],
            {"o": 1},
            "leverage",
            {"vol": "EGARCH"},
        ),
    ],
    ids=["lags", "constant", "ARCH", "q", "memory", "GJR", "skewt", "t", "EGARCH"],
)
def test_advice_to_arch(series, start, finding, expected):
    arguments = arguments_in(first_advice(fit_with(series, **start), finding))
    assert arguments == expected
    assert is_gone(fit_with(series, **start | arguments), finding)


@pytest.mark.parametrize(("series", "reach"), [(AR3, 3), (SEASONAL, 12)])
def test_more_lags_for_autoreg(series, reach):
    advice = first_advice(sm.tsa.AutoReg(series, 1).fit(), "autocorrelation")
    lags = arguments_in(advice)["lags"]
    assert np.max(lags) >= reach
    assert is_gone(sm.tsa.AutoReg(series, lags).fit(), "autocorrelation")


def test_more_lags_keep_archs_regressors():
    x = sim.Normal()(600, 1)[:, None]
    advice = first_advice(fit_with(AR3, x=x, mean="LS"), "autocorrelation")
    assert arguments_in(advice) == {"mean": "ARX", "lags": 3}


def test_more_lags_or_a_season_for_arima():
    def fit(series, p, season=(0, 0, 0, 0)):
        return sm.tsa.ARIMA(series, order=(p, 0, 0), seasonal_order=season).fit()

    p = int(first_advice(fit(AR3, 1), "autocorrelation").split("p = ")[1][0])
    assert is_gone(fit(AR3, p), "autocorrelation")
    series = sim.ARMA((*[0] * 11, 0.5))(600, 0)
    assert "If 12 is the length of a season" in first_advice(
        fit(series, 0), "autocorrelation"
    )
    assert is_gone(fit(series, 0, (1, 0, 0, 12)), "autocorrelation")


def test_a_missing_season_is_named_though_it_spills_into_the_first_lags():
    sales = np.log(pmdarima.datasets.load_airpassengers())
    fitted = sm.tsa.ARIMA(sales, order=(0, 1, 1)).fit()
    assert "If 12 is the length of a season" in first_advice(fitted, "autocorrelation")
    row = diagnose(fitted, rng=0).to_frame().iloc[0]
    scores = stats.norm.ppf((stats.rankdata(fitted.resid[1:]) - 0.5) / 143)
    assert row["estimate"] == pytest.approx(sm.tsa.acf(scores)[12], abs=0.005)
    airline = sm.tsa.ARIMA(sales, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12))
    assert diagnose(airline.fit(), rng=0).findings == ()


def test_arima_for_models_without_lags():
    smoothing = sm.tsa.ETSModel(AR3).fit(disp=False)
    regression = sm.OLS(AR3, np.ones(600)).fit()
    for fitted in (smoothing, regression):
        assert "ARIMA" in first_advice(fitted, "autocorrelation")
    assert is_gone(sm.tsa.ARIMA(AR3, order=(3, 0, 0)).fit(), "autocorrelation")


def test_a_garch_model_of_the_shocks():
    fitted = sm.tsa.ARIMA(700 + CLUSTERED.cumsum(), order=(0, 1, 0)).fit()
    call = first_advice(fitted, "clusters").partition("GARCH model, ")[2][:-1]
    names = {"arch_model": arch_model, "standardized_residuals": standardized_residuals}
    assert is_gone(eval(call, names, {"fitted": fitted}).fit(disp="off"), "clusters")


def test_logs_for_a_model_whose_shocks_grow_with_the_level():
    levels = np.exp(0.01 * np.arange(400) + 0.03 * sim.Normal()(400, 0).cumsum())
    assert "Take logs" in first_advice(sm.tsa.AutoReg(levels, 1).fit(), "clusters")
    assert diagnose(sm.tsa.AutoReg(np.log(levels), 1).fit(), rng=0).advice == ()


def test_a_transform_where_the_scale_makes_the_skew():
    series = pd.DataFrame({"y": np.exp(0.6 * sim.ARMA(0.3)(400, 0))})
    mended = SymmetrizingTransformer(random_state=0).fit_transform(series)
    for make in (np.asarray, lambda y: sm.tsa.AutoReg(y, 1).fit()):
        assert "SymmetrizingTransformer" in first_advice(make(series), "skew")
        assert is_gone(make(mended), "skew")


def test_logs_are_advised_once():
    levels = np.exp(0.5 * sim.ARMA(0.8)(600, 0))
    diagnosis = diagnose(sm.tsa.AutoReg(levels, 1).fit(), rng=0)
    assert "skew" in diagnosis.findings
    assert ["logs" in step for step in diagnosis.advice] == [True]


def test_no_transform_is_advised_for_the_skew_of_a_trend():
    # The levels lean right as they stay low for long, which no shock's size follows.
    drift = np.linspace(0, 1, 400) ** 3
    levels = 1000 + np.cumsum(drift + np.random.default_rng(0).gamma(4, 0.5, 400) - 2)
    assert stats.skew(levels) > 1
    fitted = sm.tsa.AutoReg(levels, 1).fit()
    assert "forecast_interval" in first_advice(fitted, "skew")
    assert not is_gone(sm.tsa.AutoReg(np.log(levels), 1).fit(), "skew")


def test_no_transform_is_advised_for_mostly_zeros():
    rain = np.maximum(sim.Normal()(300, 0) - 0.5, 0)
    assert "Transformer" not in first_advice(rain, "skew")


@pytest.mark.parametrize(
    ("noise", "finding", "alpha"),
    [(sim.Exponential(), "skew", 0.05), (sim.StudentT(3), "tails", 0.005)],
)
def test_bounds_where_no_transform_can_help(noise, finding, alpha):
    series = sim.ARMA(0.9, noise=noise)(24_000, 0)
    fitted = sm.tsa.AutoReg(series[:4000], 1).fit()
    assert "forecast_interval" in first_advice(fitted, finding)
    errors = series[4001:] - fitted.params[0] - fitted.params[1] * series[4000:-1]
    mean, _, upper = forecast_interval(fitted, 1, alpha).iloc[0]
    own = fitted.get_prediction(4000, 4000).conf_int(alpha)[0, 1]
    ours, its = (abs(np.mean(errors > end - mean) - alpha / 2) for end in (upper, own))
    assert ours < its / 2


def test_bounds_are_not_advised_for_a_model_that_cannot_have_them():
    shocks = sim.StudentT(3)(600, 0)
    fits = [
        sm.RecursiveLS(shocks, sm.add_constant(AR3)).fit(),
        pmdarima.ARIMA((0, 1, 0), simple_differencing=True).fit(shocks.cumsum()),
    ]
    for fitted in fits:
        assert "forecast_interval" not in first_advice(fitted, "tails")
        with pytest.raises((TypeError, ValueError)):
            forecast_interval(fitted, 1)
    undifferenced = pmdarima.ARIMA((0, 0, 0), simple_differencing=True).fit(shocks)
    assert "forecast_interval" in first_advice(undifferenced, "tails")
    assert len(forecast_interval(undifferenced, 1)) == 1


def test_dummies_for_the_outliers_of_a_regression():
    y, dummies = sim.Normal()(200, 0), np.eye(200)[:, 20::40]
    y += dummies @ [12, -12, 12, -12, 12]
    assert "dummies" in first_advice(sm.OLS(y, np.ones(200)).fit(), "tails")
    assert is_gone(sm.OLS(y, sm.add_constant(dummies)).fit(), "tails")


def test_a_model_explains_an_irreversible_series():
    series = sim.ARMA(0.6, noise=sim.StudentT(3))(3000, 0)
    assert "diagnose(fitted)" in first_advice(series, "reversibility")
    assert diagnose(sm.tsa.AutoReg(series, 1).fit(), rng=0).findings == ("tails",)


def test_a_season_explains_an_irreversible_series():
    sawteeth = np.arange(360) % 12 / 2 + np.random.default_rng(0).normal(size=(40, 360))
    assert "seasonal=True" in first_advice(sawteeth[0], "steepness")
    fits = (sm.tsa.AutoReg(y, 1, seasonal=True, period=12).fit() for y in sawteeth)
    found = [bool(diagnose(fitted, reps=199, rng=0).findings) for fitted in fits]
    assert np.mean(found) <= highest_rate(0.05, len(found))


def test_nothing_is_advised_that_the_model_has():
    model = arch_model(CLUSTERED, vol="EGARCH", p=2, o=1, q=2, dist="skewt")
    wrong = model.fix([0, 0.1, 0.01, 0, 0.15, 0.5, 0, 200, 0.6])
    diagnosis = diagnose(wrong, rng=0)
    assert {"clusters", "skew"} <= set(diagnosis.findings)
    (advice,) = diagnosis.advice
    assert "no remedy left" in advice
    assert arguments_in(advice) == {}


def test_a_slight_autocorrelation_is_not_chased():
    # An autoregression needs ever more lags for a moving average of slight terms.
    series = sim.ARMA(ma=(0.06, 0.03, 0.03))(20_000, 0)
    wrong = arch_model(series, mean="AR", lags=1, vol="Constant").fix([0, 0, 1])
    assert "too slight" in first_advice(wrong, "autocorrelation")
