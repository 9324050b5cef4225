"""Each piece of advice ends its finding, and none repeats what the model has."""

import re

import numpy as np
import pandas as pd
import pmdarima
import pytest
import statsmodels.api as sm
from arch import arch_model, univariate
from arch.univariate import SkewStudent
from scipy import stats
from statsmodels.datasets import co2, elec_equip

from benchmarks.calibration.diagnosis import first_step, fit_with, returns
from benchmarks.calibration.time_asymmetry import GJR
from sm_symmetry import (
    diagnose,
    forecast_interval,
    seasonal_anomalies,
    standardized_residuals,
)
from sm_symmetry import simulation as sim
from sm_symmetry.models._advice import for_leverage
from sm_symmetry.preprocessing import SymmetrizingTransformer
from sm_symmetry.residuals._read import read_innovations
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


def arguments_for(data, finding):
    """Return those of the first advice, which its words must give as Python."""
    diagnosis = diagnose(data, rng=0)
    assert finding in diagnosis.findings
    arguments = first_step(diagnosis).arguments
    assert (
        eval(f"dict({diagnosis.advice[0].partition('refit with ')[2][:-1]})")
        == arguments
    )
    return arguments


def is_gone(data, finding):
    return finding not in diagnose(data, rng=0).findings


@pytest.mark.parametrize(
    ("series", "start", "finding", "expected"),
    [
        (AR3, {}, "autocorrelation", {"mean": "AR", "lags": 3}),
        (CLUSTERED, {"vol": "Constant"}, "clusters", {"vol": "GARCH"}),
        (CLUSTERED, {"vol": "ARCH"}, "clusters", {"vol": "GARCH"}),
        (CLUSTERED, {"q": 0, "o": 1}, "clusters", {"q": 1}),
        (LONG_MEMORY, {"dist": "t"}, "clusters", {"vol": "FIGARCH", "p": 1, "q": 1}),
        (draw(GJR(0.02, 0.16, 0.88, sim.Normal())), {}, "leverage", {"o": 1}),
        (draw(GJR(0.1, 0, 0.85, skew_t)), {}, "skew", {"dist": "skewt"}),
        (draw(GJR(0.1, 0, 0.85, sim.StudentT(5))), {}, "tails", {"dist": "t"}),
        (
            dict(returns())["S&P 500, 1999-2004"],
            {"o": 1},
            "leverage",
            {"vol": "EGARCH", "o": 1},
        ),
    ],
    ids=["lags", "constant", "ARCH", "q", "memory", "GJR", "skewt", "t", "EGARCH"],
)
def test_advice_to_arch(series, start, finding, expected):
    arguments = arguments_for(fit_with(series, **start), finding)
    assert arguments == expected
    assert is_gone(fit_with(series, **start | arguments), finding)


@pytest.mark.parametrize(("series", "reach"), [(AR3, 3), (SEASONAL, 12)])
def test_more_lags_for_autoreg(series, reach):
    lags = arguments_for(sm.tsa.AutoReg(series, 1).fit(), "autocorrelation")["lags"]
    assert np.max(lags) >= reach
    assert is_gone(sm.tsa.AutoReg(series, lags).fit(), "autocorrelation")


def test_more_lags_keep_archs_regressors():
    x = sim.Normal()(600, 1)[:, None]
    arguments = arguments_for(fit_with(AR3, x=x, mean="LS"), "autocorrelation")
    assert arguments == {"mean": "ARX", "lags": 3}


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
    assert row["estimate"] == pytest.approx(sm.tsa.acf(fitted.resid[1:])[12], abs=0.01)
    airline = sm.tsa.ARIMA(sales, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12))
    assert diagnose(airline.fit(), rng=0).findings == ()


def test_arima_for_models_without_lags():
    smoothing = sm.tsa.ETSModel(AR3).fit(disp=False)
    regression = sm.OLS(AR3, np.ones(600)).fit()
    for fitted in (smoothing, regression):
        assert "ARIMA" in first_advice(fitted, "autocorrelation")
    assert is_gone(sm.tsa.ARIMA(AR3, order=(3, 0, 0)).fit(), "autocorrelation")


def test_a_model_that_forecasts_is_not_sent_to_garch():
    for fitted in (
        sm.tsa.ARIMA(700 + CLUSTERED.cumsum(), order=(0, 1, 0)).fit(),
        sm.tsa.ETSModel(700 + CLUSTERED.cumsum()).fit(disp=False),
    ):
        (advice,) = diagnose(fitted, rng=0).advice
        assert re.match("Nothing is left .* clusters.* forecast_interval", advice)


def test_one_huge_shock_gets_a_dummy_once():
    y = pd.Series(
        sim.ARMA(0.6)(300, 0), pd.period_range("2000-01", periods=300, freq="M")
    )
    y["2020-04"] -= 25
    advice = first_advice(sm.tsa.ARIMA(y, order=(1, 0, 0)).fit(), "tails")
    assert "huge shock at 2020-04 a dummy" in advice
    dummy = 1.0 * (y.index == "2020-04")
    assert not diagnose(sm.tsa.ARIMA(y, dummy, (1, 0, 0)).fit(), rng=0).advice


def test_a_garch_model_of_the_shocks():
    fitted = sm.OLS(CLUSTERED, np.ones(2000)).fit()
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
    assert "period=" in first_advice(sawteeth[0], "steepness")
    found = [bool(diagnose(y, period=12, reps=1, rng=0).findings) for y in sawteeth]
    assert np.mean(found) <= highest_rate(0.05, len(found))


def test_nothing_is_advised_that_the_model_has():
    model = arch_model(CLUSTERED, vol="EGARCH", p=2, o=1, q=2, dist="skewt")
    wrong = model.fix([0, 0.1, 0.01, 0, 0.15, 0.5, 0, 200, 0.6])
    diagnosis = diagnose(wrong, rng=0)
    assert {"clusters", "skew"} <= set(diagnosis.findings)
    (advice,) = diagnosis.advice
    assert advice.startswith("Nothing is left to try")


def test_intermittent_demand_is_not_told_to_transform():
    rng = np.random.default_rng(0)
    demand = 1.0 * rng.poisson(0.9, 300) * rng.integers(1, 6, 300)
    for data in (
        demand,
        sm.tsa.AutoReg(demand, 1).fit(),
        sm.OLS(demand, np.ones(300)).fit(),
    ):
        diagnosis = diagnose(data, rng=0)
        assert "skew" in diagnosis.findings
        assert "ransform" not in " ".join(diagnosis.advice)


def test_arima_is_told_no_order_that_reaches_its_season():
    y = sim.ARMA((0.2, 0, 0, 0.2, 0, 0.4))(2000, 0)
    fitted = sm.tsa.ARIMA(y, order=(1, 0, 0), seasonal_order=(1, 0, 1, 4)).fit()
    order = first_step(diagnose(fitted, rng=0)).values["order"]
    assert sm.tsa.ARIMA(y, order=(order, 0, 0), seasonal_order=(1, 0, 1, 4)).k_ar > 1


def test_no_arguments_are_given_to_a_model_that_lacks_them():
    x = sim.Normal()(600, 1)[:, None]
    for fitted in (
        sm.tsa.UECM(SEASONAL, 1, x, 1).fit(),
        pmdarima.AutoARIMA(max_p=2, max_q=2, seasonal=False).fit(SEASONAL),
    ):
        assert "=" not in first_advice(fitted, "autocorrelation")


def test_the_terms_of_archs_rarer_models_are_read():
    def terms(volatility, mean=univariate.ConstantMean, **options):
        model = mean(CLUSTERED[:400], volatility=volatility, **options)
        return read_innovations(model.fit(disp="off")).terms

    assert terms(univariate.NGARCH()).is_asymmetric
    symmetric = terms(univariate.FIAPARCH(o=0))
    assert for_leverage(symmetric).arguments == {"o": 1}
    assert for_leverage(terms(univariate.FIAPARCH())) is None
    x = pd.DataFrame({"C(d)[T.1]": np.arange(400) % 2})
    in_mean = terms(univariate.GARCH(), univariate.ARCHInMean, x=x, lags=[1, 3])
    assert (in_mean.lags, in_mean.has_regressors) == ((1, 3), True)


def test_a_rescaled_fit_is_not_told_to_rescale():
    model = arch_model(CLUSTERED / 1e4, rescale=True)
    fitted = model.fit(disp="off", options={"maxiter": 1})
    (warning,) = diagnose(fitted, reps=1).warnings
    assert "rescal" not in warning


@pytest.mark.parametrize(
    "series",
    [
        co2.load().data["co2"]["1986":],
        elec_equip.load().data.iloc[:, 0],
        pd.Series(
            pmdarima.datasets.load_taylor(),
            pd.date_range("2000-06-05", periods=4032, freq="30min"),
        ),
        pd.Series(
            pmdarima.datasets.load_airpassengers(),
            pd.period_range("1949", periods=144, freq="M"),
        ),
    ],
    ids=["co2", "orders", "demand", "passengers"],
)
def test_following_the_advice_from_an_ar1_comes_to_an_end(series):
    changes = {"logs": np.log, "anomalies": seasonal_anomalies}
    options, kinds = {"lags": 1}, []
    for _ in range(8):
        step = first_step(
            diagnose(sm.tsa.AutoReg(series, **options).fit(), reps=1, rng=0)
        )
        if step is None or step.kind == "nothing left":
            break
        kinds.append(step.kind)
        options |= step.arguments
        series = series if step.arguments else changes[step.kind](series)
    assert 0 < len(kinds) < 6
