"""Regressors, labels and units reach a forecast as the user meant them."""

import numpy as np
import pandas as pd
import pmdarima
import polars as pl
import pytest
import statsmodels.api as sm
from arch import arch_model
from pmdarima.pipeline import Pipeline
from pmdarima.preprocessing import FourierFeaturizer
from statsmodels.tsa.ardl import ARDL
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from sm_symmetry import SymmetryWarning, forecast_distribution, forecast_interval
from sm_symmetry.simulation import GARCH

pytestmark = pytest.mark.filterwarnings("ignore")
tsa = sm.tsa
N = 100
RNG = np.random.default_rng(0)
X = pd.DataFrame({"price": RNG.uniform(10, 30, N), "promo": RNG.random(N)})
Y = 100 - 2 * X["price"] + 5 * X["promo"] + RNG.normal(size=N)
FUTURE = pd.DataFrame({"promo": [0.0, 1.0], "price": [20.0, 10.0]})
REGRESSIONS = {
    "ARIMA": lambda: tsa.ARIMA(Y, X).fit(),
    "components": lambda: tsa.UnobservedComponents(Y, "dconstant", exog=X).fit(disp=0),
    "AutoReg": lambda: tsa.AutoReg(Y, 1, exog=X).fit(),
    "ARDL": lambda: ARDL(Y, 1, X, 0).fit(),
    "fixed": lambda: ARDL(Y, 1, X[["price"]], 0, fixed=X[["promo"]]).fit(),
    "arch": lambda: arch_model(Y, X, "LS").fit(disp="off"),
    "pmdarima": lambda: pmdarima.ARIMA((0, 1, 1)).fit(Y, X),
    "pipeline": lambda: Pipeline(
        [("season", FourierFeaturizer(4, 1)), ("arima", pmdarima.ARIMA((0, 1, 1)))]
    ).fit(Y, X),
}


def mean_of(fitted, steps=2, **options):
    return forecast_distribution(fitted, steps, reps=10, **options).mean


@pytest.mark.parametrize("kind", REGRESSIONS)
def test_regressors_are_matched_by_name(kind):
    fitted = REGRESSIONS[kind]()
    for exog in (FUTURE, FUTURE.to_dict("list"), pl.from_pandas(FUTURE)):
        np.testing.assert_allclose(mean_of(fitted, exog=exog), [60, 85], atol=2)
    for wrong in (
        FUTURE[["price"]],
        FUTURE.assign(rain=1.0),
        FUTURE.rename(columns={"promo": "sale"}),
        None,
    ):
        with pytest.raises(ValueError, match="exog"):
            mean_of(fitted, exog=wrong)


@pytest.mark.parametrize("kind", ["AutoReg", "arch"])
def test_a_row_is_matched_by_name_and_an_array_by_position(kind):
    fitted = REGRESSIONS[kind]()
    for exog in (FUTURE.iloc[0], [20, 0], [[20, 0]]):
        np.testing.assert_allclose(mean_of(fitted, 1, exog=exog), 60, atol=2)


@pytest.mark.parametrize(
    "fit",
    [
        lambda: pmdarima.ARIMA((0, 0, 0)).fit(Y),
        lambda: tsa.ARIMA(Y).fit(),
        lambda: ETSModel(Y).fit(disp=False),
        lambda: arch_model(Y).fix([60, 1, 0.1, 0.8]),
    ],
)
def test_a_model_without_regressors_refuses_them(fit):
    with pytest.raises(ValueError, match="no regressors"):
        mean_of(fit(), exog=FUTURE)


def test_names_that_pmdarima_has_lost_get_a_warning():
    fitted = pmdarima.ARIMA((0, 1, 1)).fit(Y[:90], X[:90]).update(Y[90:], X[90:])
    with pytest.warns(SymmetryWarning, match="no names"):
        mean_of(fitted, exog=FUTURE)
    mended = forecast_distribution(fitted, 2, exog=FUTURE[X.columns].to_numpy())
    assert "no names" not in str(mended.warnings)


def test_lagged_regressors_need_no_future_until_they_enter():
    fitted = ARDL(Y, 1, X, [2], causal=True).fit()
    np.testing.assert_allclose(mean_of(fitted), fitted.forecast(2, exog=X[:2]))
    with pytest.raises(ValueError, match="future regressors"):
        mean_of(fitted, 3)


MONTHS = pd.date_range("2010", periods=N + 5, freq="MS")
LATER = pd.concat([X, FUTURE, X[:3]]).set_axis(MONTHS)


@pytest.mark.parametrize("dates", [MONTHS[:N], MONTHS[:N].to_period("M")])
@pytest.mark.parametrize(
    "exog",
    [
        LATER,
        LATER[N : N + 2][::-1],
        LATER.sample(frac=1, random_state=0),
        LATER[N:].to_period("M"),
        LATER[N:].shift(freq="ME"),
        LATER.set_axis(MONTHS.strftime("%Y-%m-%d"))[::-1],
        dict(LATER[::-1].items()),
    ],
)
def test_regressors_are_matched_by_date(dates, exog):
    fitted = tsa.AutoReg(Y.set_axis(dates), 1, exog=X.set_axis(dates)).fit()
    expected = mean_of(fitted, exog=FUTURE.reset_index(drop=True))
    np.testing.assert_allclose(mean_of(fitted, exog=exog), expected)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("skipped", [[], [5]], ids=["regular", "no frequency"])
def test_regressors_of_other_dates_are_refused(skipped):
    rows = np.delete(range(N), skipped)
    y, x = Y.set_axis(MONTHS[:N]).iloc[rows], LATER.iloc[rows]
    fitted = arch_model(y, x, "LS", vol="Constant").fit(disp="off")
    with pytest.raises(ValueError, match="Give it those labels"):
        mean_of(fitted, exog=LATER[N - 1 : N + 1])
    np.testing.assert_allclose(mean_of(fitted, exog=LATER[::-1]), [60, 85], atol=2)


YEARS = pd.Index(np.arange(1900, 1900 + N + 5))


@pytest.mark.parametrize(
    "fit",
    [
        lambda y, x: tsa.AutoReg(y, 1, exog=x).fit(),
        lambda y, x: arch_model(y, x, "LS", vol="Constant").fit(disp="off"),
    ],
)
@pytest.mark.parametrize(
    ("own", "labels"),
    [
        (pd.RangeIndex(N + 5),) * 2,
        (YEARS, YEARS),
        (YEARS.rename("year"),) * 2,
        (YEARS.astype(float),) * 2,
        (pd.Index(np.delete(np.arange(N + 6), 5)),) * 2,
        (pd.period_range("1900", periods=N + 5, freq="Y"), YEARS),
        (YEARS, pd.date_range("1900", periods=N + 5, freq="YS")),
    ],
    ids=["rows", "years", "named", "floats", "a gap", "periods", "dates"],
)
def test_numbered_regressors_are_matched_by_label_or_refused(fit, own, labels):
    fitted = fit(Y.set_axis(own[:N]), X.set_axis(own[:N]))
    exog = LATER.set_axis(labels)
    expected = mean_of(fitted, exog=exog.iloc[N : N + 2].to_numpy())
    for given in (exog, exog.iloc[N:], exog.iloc[N : N + 2][::-1], FUTURE):
        np.testing.assert_allclose(mean_of(fitted, exog=given), expected)
    for first in (N - 2, N - 1):
        with pytest.raises(ValueError, match=r"those labels.*to_numpy"):
            mean_of(fitted, exog=exog.iloc[first : first + 2])


def test_numbers_that_do_not_count_the_models_time_are_ignored():
    fitted = tsa.AutoReg(Y.set_axis(YEARS[:N]), 1, exog=X.set_axis(YEARS[:N])).fit()
    found = mean_of(fitted, exog=FUTURE.set_axis([1, 2]))
    np.testing.assert_allclose(found, [60, 85], atol=2)
    unlabelled = tsa.AutoReg(Y.to_numpy(), 1, exog=X.to_numpy()).fit()
    found = mean_of(unlabelled, exog=FUTURE[X.columns].set_axis([7, 8]))
    np.testing.assert_allclose(found, [60, 85], atol=2)
    found = mean_of(unlabelled, 1, exog=pd.Series([20, 0]))
    np.testing.assert_allclose(found, 60, atol=2)


@pytest.mark.parametrize(
    "fit",
    [
        lambda y: tsa.ARIMA(y, order=(1, 0, 0)).filter([60, 0.5, 100]),
        lambda y: tsa.AutoReg(y, 2, "ct").fit(),
        lambda y: ETSModel(y, "mul").smooth([0.3, 60]),
        lambda y: tsa.Holt(y, initialization_method="heuristic").fit(
            0.3, 0.1, optimized=False
        ),
    ],
)
@pytest.mark.parametrize(
    ("index", "labels"),
    [
        (pd.bdate_range("2020", periods=N + 1).delete(30), [N, N + 1]),
        (pd.Index(np.arange(1900, 2000)), [2000, 2001]),
        (pd.RangeIndex(50, 250, 2), [250, 252]),
    ],
)
def test_any_index_gives_the_same_forecast(fit, index, labels):
    found = forecast_interval(fit(Y.set_axis(index)), 2, reps=100, rng=0)
    np.testing.assert_allclose(found, forecast_interval(fit(Y), 2, reps=100, rng=0))
    assert found.index.tolist() == labels
    assert found.attrs["origin"] in str(index[-1])


@pytest.mark.parametrize(
    ("trend", "rows", "message"),
    [("n", 5, "only the new rows"), ("t", 50, "wrong date")],
)
def test_extend_is_refused_where_it_fails_and_append_works(trend, rows, message):
    fitted = tsa.ARIMA(Y[:-rows].cumsum(), order=(0, 1, 0), trend=trend).fit()
    new = Y.cumsum()[-rows:]
    with pytest.raises(ValueError, match=f"{message}.*append"):
        mean_of(fitted.extend(new))
    drift = fitted.params.iloc[0] if trend == "t" else 0
    np.testing.assert_allclose(mean_of(fitted.append(new), 1), Y.sum() + drift)


def test_a_long_extension_forecasts_as_the_whole_sample_does():
    fitted = tsa.SARIMAX(Y[:50], trend="ct").fit(disp=0)
    expected = fitted.append(Y[50:]).forecast(2)
    pd.testing.assert_series_equal(
        mean_of(fitted.extend(Y[50:])), expected, check_names=False
    )


def test_a_state_space_model_that_cannot_be_matched_is_refused(monkeypatch):
    with pytest.raises(TypeError, match="RecursiveLS does not follow"):
        mean_of(sm.RecursiveLS(Y, X).fit(), exog=FUTURE)
    with pytest.raises(TypeError, match="simple_differencing"):
        mean_of(pmdarima.ARIMA((0, 1, 0), simple_differencing=True).fit(Y))
    fitted = tsa.ARIMA(Y).fit()
    widened = fitted.get_forecast(2)
    widened.prediction_results.forecasts_error_cov[..., 1] *= 2
    monkeypatch.setattr(fitted, "get_prediction", lambda *_, **__: widened, False)
    with pytest.raises(TypeError, match="does not follow"):
        mean_of(fitted)


def test_archs_rescaling_is_named_and_the_remedy_undoes_it():
    returns = GARCH(0.1, 0.85)(500, 0) / 100
    fitted = arch_model(returns, rescale=True).fit(disp="off")
    with pytest.warns(SymmetryWarning, match=r"by 100.*x / fitted.scale"):
        rescaled = forecast_interval(fitted)
    mended = forecast_distribution(fitted, inverse=lambda x: x / fitted.scale)
    assert mended.warnings == ()
    np.testing.assert_allclose(100 * mended.conf_int(), rescaled[["lower", "upper"]])


def test_after_last_obs_the_start_is_named():
    days = pd.bdate_range("2020", periods=301).delete(30)
    model = arch_model(pd.Series(GARCH(0.1, 0.85)(300, 0), days))
    with pytest.warns(SymmetryWarning, match=f"starts after .* {days[-1].date()}"):
        found = forecast_interval(model.fit(disp="off", last_obs=200))
    assert found.attrs["origin"] == str(days[-1].date())
