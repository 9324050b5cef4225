"""Each piece of advice weakens its finding, and none repeats what the model has."""

import re

import numpy as np
import pandas as pd
import pmdarima
import pytest
import statsmodels.api as sm
from arch import arch_model, univariate
from arch.univariate import SkewStudent
from scipy import stats
from sklearn.linear_model import LinearRegression
from statsmodels.datasets import co2, elec_equip
from statsmodels.tsa.deterministic import DeterministicProcess

import sm_symmetry
from benchmarks.calibration.diagnosis import first_step, fit_with, returns
from benchmarks.calibration.time_asymmetry import GJR
from sm_symmetry import (
    ConditionalSymmetryTest,
    diagnose,
    forecast_interval,
    seasonal_anomalies,
    standardized_residuals,
)
from sm_symmetry import simulation as sim
from sm_symmetry.models._advice import for_leverage
from tests.monte_carlo import highest_rate
from tests.residuals.reading import read_innovations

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
LEVERED = draw(GJR(0.02, 0.16, 0.88, sim.Normal()))
SKEWED = draw(GJR(0.1, 0, 0.85, skew_t), 1000)
HEAVY = draw(GJR(0.1, 0, 0.85, sim.StudentT(5)))
X = sim.Normal()(600, 1)[:, None]
MONTHS = pd.date_range("1970", periods=600, freq="MS")
PEAKED = pd.Series(sim.Normal()(600, 0) + 4 * (MONTHS.month == 12), MONTHS)
LOGNORMAL = np.exp(0.6 * sim.ARMA(0.3)(600, 0))
FALLING = 100 - np.random.default_rng(0).exponential(5, 600)


def first_advice(data, finding):
    diagnosis = diagnose(data, rng=0)
    assert finding in diagnosis.findings
    return diagnosis.advice[0]


def is_gone(data, finding):
    return finding not in diagnose(data, rng=0).findings


def with_volatility(name):
    """Build a model that arch_model cannot, until the advice replaces its variance."""

    def fit(y, **options):
        if options:
            assert "vol" in options
            return fit_with(y, **options)
        volatility = getattr(univariate, name)()
        return univariate.ConstantMean(y, volatility=volatility).fit(disp="off")

    return fit


def arch(**start):
    return lambda y, **options: fit_with(y, **start | options)


def autoreg(y):
    return sm.tsa.AutoReg(y, 1).fit()


def with_deterministic(y):
    terms = DeterministicProcess(y.index, constant=True)
    return sm.tsa.AutoReg(y, 1, trend="n", deterministic=terms).fit()


def ols(y):
    return sm.OLS(y, sm.add_constant(X)).fit()


def var(y):
    return sm.tsa.VAR(pd.DataFrame({"y": y, "x": X[:, 0]})).fit(1)


def estimator(y):
    return ConditionalSymmetryTest.from_estimator(LinearRegression(), X, y, cv=3)


def arima(y):
    return sm.tsa.ARIMA(y, order=(1, 0, 0)).fit()


ARCH, ANOMALIES, TRANSFORM = "arch_model", "seasonal_anomalies", "sm_symmetry"
OTHERS = (autoreg, arima, ols, var, estimator)
# The code that is printed, the finding, a way to fit, and the data.
CODE = {
    "lags": (ARCH, "autocorrelation", arch(), AR3),
    "more lags": (ARCH, "autocorrelation", arch(mean="AR", lags=1), SEASONAL),
    "lags and x": (ARCH, "autocorrelation", arch(mean="LS", x=X), AR3),
    "constant": (ARCH, "clusters", arch(vol="Constant"), CLUSTERED),
    "ARCH": (ARCH, "clusters", arch(vol="ARCH"), CLUSTERED),
    "HARCH": (ARCH, "clusters", arch(vol="HARCH", p=[1, 2]), CLUSTERED),
    "no q": (ARCH, "clusters", arch(q=0, o=1), CLUSTERED),
    "EWMA": (
        ARCH,
        "clusters",
        with_volatility("EWMAVariance"),
        sim.GARCH(0.4, 0.4)(2000, 0),
    ),
    "long memory": (ARCH, "clusters", arch(dist="t"), LONG_MEMORY),
    "GJR": (ARCH, "leverage", arch(), LEVERED),
    "GJR, HAR mean": (ARCH, "leverage", arch(mean="HAR", lags=[1, 5]), LEVERED),
    "GJR for HARCH": (ARCH, "leverage", arch(vol="HARCH", p=[1, 5, 22]), LEVERED),
    "GJR for FIGARCH": (ARCH, "leverage", arch(vol="FIGARCH"), LEVERED),
    "GJR for EWMA": (ARCH, "leverage", with_volatility("EWMAVariance"), LEVERED),
    "o for EGARCH": (ARCH, "leverage", arch(vol="EGARCH"), LEVERED),
    "o for APARCH": (ARCH, "leverage", arch(vol="APARCH"), LEVERED),
    "EGARCH": (ARCH, "leverage", arch(o=1), dict(returns())["S&P 500, 1999-2004"]),
    "skew-t": (ARCH, "skew", arch(), SKEWED),
    "t": (ARCH, "tails", arch(), HEAVY),
    **{
        f"season, {fit.__name__}": (ANOMALIES, "autocorrelation", fit, PEAKED)
        for fit in (autoreg, with_deterministic, ols, estimator, arch())
    },
    **{f"right, {fit.__name__}": (TRANSFORM, "skew", fit, LOGNORMAL) for fit in OTHERS},
    "left": (TRANSFORM, "skew", autoreg, FALLING),
    "negative": (TRANSFORM, "skew", autoreg, FALLING - 103),
    "series": (TRANSFORM, "skew", np.asarray, LOGNORMAL),
}


def checked(fitted):
    equation = 0 if hasattr(fitted, "neqs") else None
    return diagnose(fitted, equation=equation, reps=1, rng=0)


@pytest.mark.slow
@pytest.mark.parametrize("name", CODE)
def test_the_code_in_the_advice_runs_and_ends_its_finding(name):
    start, finding, fit, series = CODE[name]
    diagnosis = checked(fit(series))
    assert finding in diagnosis.findings
    (words,) = (
        own.advice.text for own in diagnosis._checks.each if own.name == finding
    )
    assert words in diagnosis.advice
    assert "logs" not in words
    code = re.search(rf"{start}(\(.*\)|[\w.]*\w)", words)[0]
    names = {"arch_model": lambda _, **options: fit(series, **options)}
    names |= {
        "sm_symmetry": sm_symmetry,
        "series": series,
        ANOMALIES: seasonal_anomalies,
    }
    result = eval(code, names)
    if start == TRANSFORM:
        result = result(random_state=0).fit_transform(series[:, None])[:, 0]
    assert finding not in checked(result if start == ARCH else fit(result)).findings


@pytest.mark.parametrize(
    ("fit", "series"),
    [
        (
            lambda y: univariate.ARCHInMean(y, volatility=univariate.GARCH()).fit(
                disp="off"
            ),
            LEVERED,
        ),
        (lambda y: var(y[:600]), LEVERED),
        (lambda y: estimator(y[:600]), CLUSTERED),
        (lambda y: sm.tsa.UECM(y, 1, X, 1).fit(), SEASONAL),
        (
            lambda y: pmdarima.AutoARIMA(max_p=2, max_q=2, seasonal=False).fit(y),
            SEASONAL,
        ),
        (lambda y: sm.tsa.Holt(y, initialization_method="estimated").fit(), PEAKED),
        (autoreg, AR3),
        (arima, AR3),
        (ols, AR3),
    ],
)
def test_other_models_are_advised_in_words(fit, series):
    advice = " ".join(checked(fit(series)).advice)
    assert advice
    assert not re.search(r"=|\w\(", advice)


def test_only_a_model_that_arch_model_builds_is_given_its_arguments():
    fitted = with_volatility("EWMAVariance")(SKEWED)
    assert "Give the shocks a skewed t distribution." in checked(fitted).advice


def test_leverage_names_egarch_unless_the_model_is_one():
    assert (
        "EGARCH variance is worth comparing by BIC"
        in checked(fit_with(LEVERED)).advice[0]
    )
    assert "EGARCH" not in checked(fit_with(LEVERED, vol="EGARCH")).advice[0]


def test_the_conditional_test_leaves_the_scale_to_the_diagnosis():
    summary = ConditionalSymmetryTest(autoreg(FALLING)).fit(99, rng=0).summary()
    words = " ".join(str(summary).split())
    assert "with diagnose(fitted)" in words
    assert "no further" not in words


def test_a_twice_integrated_series_is_differenced_once_more():
    levels = sim.Normal()(300, 0).cumsum().cumsum()
    once, twice = (sm.tsa.ARIMA(levels, order=(0, d, 0)).fit() for d in (1, 2))
    assert "once more than the model does" in first_advice(once, "autocorrelation")
    assert is_gone(twice, "autocorrelation")


def test_the_finding_names_the_season_that_the_advice_does():
    days = pd.bdate_range("2010", periods=1500)
    y = pd.Series(sim.Normal()(1500, 0) + 3 * (days.dayofweek == 4), days)
    diagnosis = checked(sm.OLS(y, np.ones(1500)).fit())
    assert "a weekly season, at lag 5" in str(diagnosis.summary())
    assert "skew" in diagnosis.findings  # which the peak on Fridays fakes
    assert "the weekly season" in diagnosis.advice[0]
    assert "Transform" not in " ".join(diagnosis.advice)


@pytest.mark.parametrize(
    ("series", "said"), [(AR3, "order to 3."), (SEASONAL, "Add lags 12, 13 of")]
)
def test_more_lags_for_autoreg(series, said):
    step = first_step(diagnose(autoreg(series), rng=0))
    assert said in step.text
    assert is_gone(sm.tsa.AutoReg(series, step.values["lags"]).fit(), "autocorrelation")


def test_more_lags_or_a_season_for_arima():
    def fit(series, p, season=(0, 0, 0, 0)):
        return sm.tsa.ARIMA(series, order=(p, 0, 0), seasonal_order=season).fit()

    p = int(first_advice(fit(AR3, 1), "autocorrelation").split("order to ")[1][0])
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
        assert re.search("ARI?MA", first_advice(fitted, "autocorrelation"))
    assert is_gone(sm.tsa.ARIMA(AR3, order=(3, 0, 0)).fit(), "autocorrelation")


def test_a_model_that_forecasts_is_not_sent_to_garch():
    for fitted in (
        sm.tsa.ARIMA(700 + CLUSTERED.cumsum(), order=(0, 1, 0)).fit(),
        sm.tsa.ETSModel(700 + CLUSTERED.cumsum()).fit(disp=False),
    ):
        (advice,) = diagnose(fitted, rng=0).advice
        assert re.match("We have no further .* clusters.* forecast_interval", advice)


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
    assert "GARCH model to the residuals" in first_advice(fitted, "clusters")
    assert is_gone(fit_with(standardized_residuals(fitted)), "clusters")


def test_logs_for_a_model_whose_shocks_grow_with_the_level():
    levels = np.exp(0.01 * np.arange(400) + 0.03 * sim.Normal()(400, 0).cumsum())
    assert "Take logs" in first_advice(sm.tsa.AutoReg(levels, 1).fit(), "clusters")
    assert diagnose(sm.tsa.AutoReg(np.log(levels), 1).fit(), rng=0).advice == ()


def test_logs_are_advised_once():
    levels = np.exp(0.5 * sim.ARMA(0.8)(600, 0))
    diagnosis = diagnose(sm.tsa.AutoReg(levels, 1).fit(), rng=0)
    assert "skew" in diagnosis.findings
    assert ["logs" in step for step in diagnosis.advice] == [True]


def test_no_transform_is_advised_for_the_skew_of_a_trend():
    # The levels are skewed as they stay low for long, which no shock's size follows.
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
    assert advice.startswith("We have no further suggestion")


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


def test_the_terms_of_archs_rarer_models_are_read():
    def terms(volatility, mean=univariate.ConstantMean, **options):
        model = mean(CLUSTERED[:400], volatility=volatility, **options)
        return read_innovations(model.fit(disp="off")).terms

    assert terms(univariate.NGARCH()).is_asymmetric
    symmetric = terms(univariate.FIAPARCH(o=0))
    assert "EGARCH" not in for_leverage(symmetric).text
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
    changes = {"logs": np.log, "seasonal means": seasonal_anomalies}
    options, kinds = {"lags": 1}, []
    for _ in range(8):
        step = first_step(
            diagnose(sm.tsa.AutoReg(series, **options).fit(), reps=1, rng=0)
        )
        if step is None or step.kind == "no suggestion":
            break
        kinds.append(step.kind)
        if step.kind == "lags":
            options["lags"] = step.values["lags"]
        else:
            series = changes[step.kind](series)
    assert 0 < len(kinds) < 6
