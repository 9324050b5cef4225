"""Options that change what a model's attributes mean, outliers, units and memory."""

import itertools
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model, univariate
from scipy import stats
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PowerTransformer, StandardScaler

import sm_symmetry as ss
from sm_symmetry import backtest_intervals, forecast_distribution, forecast_interval
from sm_symmetry.forecasting import _base, _outliers
from sm_symmetry.preprocessing import SymmetrizingTransformer
from sm_symmetry.simulation import ARMA, GARCH, Exponential, Normal
from tests.monte_carlo import highest_rate

pytestmark = pytest.mark.filterwarnings("ignore")
tsa = sm.tsa
Y = ARMA(0.5)(400, 0)
RETURNS = GARCH(0.1, 0.85)(600, 0)


def bounds(fitted, *arguments, **options):
    return forecast_interval(fitted, *arguments, rng=0, **options).to_numpy()[:, 1:]


def warned(fitted, part, **options):
    return any(
        part in text for text in forecast_distribution(fitted, **options).warnings
    )


def test_holt_winters_has_its_bias_once():
    y = (1 + Normal()(2000, 0)).cumsum()
    fitted = tsa.ExponentialSmoothing(y).fit(smoothing_level=1.0, remove_bias=True)
    shares = stats.norm.cdf(bounds(fitted)[0], y[-1] + 1)
    assert max(shares[0], 1 - shares[1]) <= highest_rate(0.025, 2000)
    assert not warned(fitted, "have a mean")


def test_the_own_interval_of_holt_winters_is_that_of_ets():
    y = pd.Series((0.5 + Y).cumsum())
    start = {"initialization_method": "known", "initial_level": 0}
    fits = (
        lambda y: tsa.ExponentialSmoothing(y, **start).fit(0.9, optimized=False),
        lambda y: tsa.ETSModel(y, **start).smooth([0.9]),
    )
    own = [backtest_intervals(y, fit, start=-3, steps=3).to_frame() for fit in fits]
    np.testing.assert_allclose(*(frame.iloc[:, 3:] for frame in own), rtol=1e-4)


def test_fix_keeps_the_units_of_a_rescaled_fit():
    def fix(y):
        model = arch_model(y, rescale=True)
        return model.fix(model.fit(disp="off").params)

    def fit(y):
        return arch_model(y, rescale=True).fit(disp="off")

    small = RETURNS / 100
    found, expected = (
        backtest_intervals(small, f, start=-2, rng=0) for f in (fix, fit)
    )
    np.testing.assert_allclose(found.to_frame(), expected.to_frame())
    assert found.warnings == ()
    assert warned(fix(small), "x / fitted.model.scale")


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
@pytest.mark.parametrize("uncertainty", [True, False])
def test_a_concentrated_scale_survives_extend(scale, uncertainty):
    y = scale * Y
    fits = [
        tsa.SARIMAX(y[:200], concentrate_scale=True).filter([0.5]).extend(y[200:]),
        tsa.SARIMAX(y[200:]).filter([0.5, np.mean((y[201:] - 0.5 * y[200:-1]) ** 2)]),
    ]
    found, expected = (bounds(f, 3, uncertainty=uncertainty) for f in fits)
    # The two differ by one shock in 200, and so by about a rank in each tail.
    np.testing.assert_allclose(np.diff(found), np.diff(expected), rtol=0.05)
    assert not warned(fits[0], "diffuse start")


@pytest.mark.parametrize("has_fixed", [False, True])
def test_an_ardl_may_keep_no_regressor(has_fixed):
    x = np.random.default_rng(1).normal(size=(402, 3))
    fixed = x[:400, 2:] if has_fixed else None
    fitted = tsa.ARDL(Y, 2, x[:400, :2], order=None, fixed=fixed).fit()
    future = x[400:, 2:] if has_fixed else None
    expected = bounds(tsa.AutoReg(Y, 2, exog=fixed).fit(), 2, exog=future)
    np.testing.assert_allclose(bounds(fitted, 2, exog=x[400:]), expected)
    if not has_fixed:
        np.testing.assert_allclose(bounds(fitted, 2), expected)


@pytest.mark.skipif(not hasattr(univariate, "MAMean"), reason="needs arch 9")
def test_a_moving_average_of_arch():
    fitted = univariate.MAMean(Y, 2, volatility=univariate.GARCH()).fit(disp="off")
    forecast, own = forecast_distribution(fitted, 3, rng=0), fitted.forecast(horizon=3)
    np.testing.assert_allclose(forecast.mean, own.mean.iloc[-1])
    ratios = forecast.paths.var(axis=1) / own.variance.iloc[-1].to_numpy()
    np.testing.assert_allclose(
        ratios, 1, atol=0.1
    )  # 4 standard errors, and 3% inflation


@pytest.mark.parametrize("season", [(0, 0, 0, 0), (0, 1, 0, 12)])
def test_a_start_up_value_is_named_and_the_remedy_ends_it(season):
    arima = tsa.ARIMA(
        729 + RETURNS.cumsum(), order=(0, 1, 0), seasonal_order=season
    ).fit()
    assert warned(arch_model(arima.resid).fit(disp="off"), "start-up value")
    shocks = ss.standardized_residuals(arima)
    assert not warned(arch_model(shocks).fit(disp="off"), "start-up value")


@pytest.mark.parametrize(("size", "row"), [(0, 0), (12, 100), (40, 100), (-1000, 10)])
def test_an_old_outlier_does_not_hide_the_latest_volatility(size, row):
    missed = []
    for x in np.random.default_rng(0).normal(size=(30, 240)):
        x[-36:] *= 3
        x[row] += size
        ((lower, upper),) = bounds(tsa.AutoReg(x, 0).fit(), reps=2000)
        missed.append(stats.norm.cdf(lower / 3) + stats.norm.sf(upper / 3))
    assert np.mean(missed) <= 0.08


def test_the_capped_mean_is_the_fixed_point_that_it_claims():
    squares = np.r_[Y, 30, 60] ** 2
    mean = _outliers.capped_mean(squares)
    assert mean == pytest.approx(np.minimum(squares, 16 * mean).mean())
    assert not _outliers.has_old_outlier(Exponential()(5000, 0))


def test_bounds_that_are_several_times_as_wide_say_why():
    rng, count = np.random.default_rng(0), 0
    for nobs, row in itertools.product((14, 20, 30, 200), (1, -8, -3, -1) * 3):
        values = rng.normal(size=nobs)
        values[row : row + 8 or None] *= 3
        values[row] += 20
        fitted = tsa.AutoReg(values, 1).fit()
        with warnings.catch_warnings(record=True, action="always") as caught:
            ratio = np.ptp(bounds(fitted)) / np.ptp(
                fitted.get_prediction(nobs, nobs).conf_int()
            )
        said = " ".join(str(warning.message) for warning in caught)
        assert (f"are {ratio:.1f} times as wide" in said) == (ratio >= 2.5)
        assert ratio < 2.5 or "too narrow" not in said
        count += ratio >= 2.5
    assert count


def test_dummies_for_a_crash_that_is_over_end_the_wide_bounds():
    values, dummies = np.r_[Y, 8 * Y[:20]], np.eye(420)[:, 400:]
    assert warned(tsa.AutoReg(values, 0).fit(), "latest shocks were much larger")
    mended = tsa.AutoReg(values, 0, exog=dummies).fit()
    assert not warned(mended, "times as wide", exog=np.zeros((1, 20)))


@pytest.mark.parametrize(
    "inverse",
    [lambda d: 2000 + np.cumsum(d), lambda x: x - x.mean(), lambda x: x + np.arange(4)],
)
def test_an_inverse_must_be_elementwise(inverse):
    with pytest.raises(ValueError, match=r"each value .* by itself.*cumulative\(\)"):
        forecast_interval(tsa.AutoReg(Y, 1).fit(), 4, inverse=inverse)
    with pytest.raises(ValueError, match=r"^inverse must turn each value"):
        backtest_intervals(
            Y, lambda y: tsa.AutoReg(y, 1).fit(), start=9, inverse=inverse
        )


def test_the_remedy_for_differences_gives_the_levels_bounds():
    levels = 2000 + Y.cumsum()
    totals = forecast_distribution(tsa.AutoReg(np.diff(levels), 1, "n").fit(), 4, rng=0)
    own = tsa.ARIMA(levels, order=(1, 1, 0)).fit().get_forecast(4)
    np.testing.assert_allclose(
        levels[-1] + totals.cumulative().mean, own.predicted_mean, atol=0.02
    )


def test_a_floor_at_zero_and_a_stable_mean():
    fitted = tsa.AutoReg(Y + 1, 1).fit()
    floored = bounds(fitted, 3, inverse=lambda x: np.maximum(x, 0))
    np.testing.assert_allclose(floored, np.maximum(bounds(fitted, 3), 0))
    assert floored.min() == 0
    short = tsa.AutoReg(2 * Y[:14], 0).fit()
    paths = forecast_distribution(short, inverse=np.exp, uncertainty=False, rng=0).paths
    shocks = stats.zscore(short.resid, ddof=1) * short.sigma2**0.5
    values = np.exp(short.params[0] + shocks)  # Duan's smearing estimate is their mean
    assert paths.mean(axis=1).item() == pytest.approx(
        values.mean(), abs=4 * values.std() / 100
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("container", [pd.DataFrame, np.vstack])
@pytest.mark.parametrize(
    "transformer",
    [
        SymmetrizingTransformer(random_state=0),
        make_pipeline(PowerTransformer("box-cox"), StandardScaler()),
    ],
)
def test_inverse_takes_a_transformer(transformer, container):
    data = container(pd.Series(np.exp(Y / 2), name="y"))
    fitted = tsa.AutoReg(np.ravel(transformer.fit_transform(data)), 1).fit()
    column = bounds(fitted).T
    expected = np.ravel(transformer.inverse_transform(column))
    for inverse in (transformer, transformer.inverse_transform):
        np.testing.assert_allclose(bounds(fitted, inverse=inverse)[0], expected, 1e-5)


def test_a_transformer_must_be_fitted_to_one_column():
    fitted = tsa.AutoReg(Y, 1).fit()
    with pytest.raises(NotFittedError):
        bounds(fitted, inverse=StandardScaler())
    with pytest.raises(ValueError, match="fitted to 2 columns"):
        bounds(fitted, inverse=StandardScaler().fit(Y.reshape(-1, 2)))


@pytest.mark.parametrize("values", [Y[:9], np.ones(30)])
def test_a_refused_forecast_speaks_of_no_test(values):
    with pytest.raises(ss.InfeasibleTestError) as error:
        forecast_interval(tsa.AutoReg(values, 0).fit())
    assert "test" not in str(error.value).lower()


def peak_bytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@pytest.mark.parametrize(
    ("lags", "volatility", "params"),
    [
        (None, univariate.HARCH([1, 252]), [0, 1, 0.1, 0.1]),
        (None, univariate.MIDASHyperbolic(252), [0, 1, 0.5, 0.5]),
        ([1, 252], univariate.GARCH(), [0, 0.1, 0.1, 0.1, 0.1, 0.8]),
    ],
)
def test_long_lags_are_simulated_in_batches(lags, volatility, params, monkeypatch):
    monkeypatch.setattr(_base, "_BATCH_VALUES", 10**6)
    fitted = univariate.HARX(RETURNS, lags=lags, volatility=volatility).fix(params)
    assert (
        peak_bytes(lambda: forecast_interval(fitted, reps=100_000))
        < 8 * 100_000 * 252 / 2
    )


def test_many_levels_or_lags_need_no_vast_memory():
    forecast = forecast_distribution(tsa.AutoReg(Y, 1).fit(), reps=50_000)
    shares = np.arange(10, 990) / 1000
    assert peak_bytes(lambda: forecast.expected_shortfall(shares)) < 8 * 50_000 * 10
    with pytest.raises(ValueError, match="reps must be at most 200,000"):
        ss.RankReversibilityTest(Y, 100).fit(10**6)
