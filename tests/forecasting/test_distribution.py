"""The allowance for uncertainty, and what a forecast distribution offers."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from pmdarima import ARIMA
from pmdarima.pipeline import Pipeline
from pmdarima.preprocessing import BoxCoxEndogTransformer
from scipy import special, stats

from sm_symmetry import (
    ForecastDistribution,
    SymmetryWarning,
    forecast_distribution,
    forecast_interval,
)
from sm_symmetry.forecasting._registry import find_forecaster
from sm_symmetry.forecasting._shocks import _VarianceModel, uncertain_shocks
from sm_symmetry.simulation import ARMA, GARCH, Exponential
from tests.monte_carlo import RISK, highest_rate, lowest_rate
from tests.storage.exchange import plain_copy

pytestmark = pytest.mark.filterwarnings("ignore")
tsa = sm.tsa
N = 400
DATES = pd.period_range("1990-01", periods=N, freq="M")
Y = pd.Series(ARMA(0.5, noise=Exponential())(N, 0), DATES, name="$a_{b}$")
FITTED = tsa.AutoReg(Y, 1).fit()
FORECAST = forecast_distribution(FITTED, 4, rng=0)
NORMAL = stats.norm.ppf((np.random.default_rng(0).permutation(N) + 0.5) / N)


def half_width(fitted, **options):
    frame = forecast_interval(fitted, rng=0, **options)
    return (frame["upper"] - frame["lower"]).iloc[-1] / 2


def test_the_first_step_is_the_stated_mixture():
    residuals, k = stats.zscore(Y[:20].to_numpy()), 3
    (shocks,) = uncertain_shocks(
        residuals, k, None, True, (1, 10_000), np.random.default_rng(0)
    )
    shares = np.array([0.01, 0.1, 0.5, 0.9, 0.99])
    points = np.quantile(shocks, shares) / np.sqrt(23 / 17)
    scales = np.sqrt(stats.chi2.ppf((np.arange(2000) + 0.5) / 2000, 17) / 17)
    gaps = np.subtract.outer(np.outer(points, scales), residuals)
    exact = stats.norm.cdf(gaps * 20**0.5).mean(axis=(1, 2))
    # An even layout must beat one standard error of 10,000 random draws.
    assert (abs(exact - shares) < np.sqrt(shares * (1 - shares) / 10_000)).all()


@pytest.mark.parametrize("lags", [0, 8])
def test_the_bounds_allow_for_each_estimated_parameter(lags):
    # The shocks have one size and two signs, so their variance is plainly constant.
    signs = np.sign(NORMAL[:40])
    fitted = arch_model(signs, mean="AR", lags=lags).fix([0] * (lags + 1) + [1, 0, 0])
    nobs, k = 40 - lags, lags + 4
    spread = signs[lags:].var() + 1 / nobs
    variance = (nobs + k) / (nobs - k) * (nobs - k) / (nobs - k - 2) * spread
    paths = forecast_distribution(fitted).paths.to_numpy()
    assert paths.var() == pytest.approx(variance, rel=0.02)  # its layout is even


@pytest.mark.parametrize(
    ("fit", "count"),
    [
        (lambda: tsa.AutoReg(Y, 2).fit(), 3),
        (lambda: tsa.ARIMA(Y, order=(1, 0, 1)).fit(), 4),
        (lambda: tsa.ARIMA(Y, order=(1, 0, 1)).fit_constrained({"ar.L1": 0.5}), 3),
        (lambda: tsa.ETSModel(Y).fit(disp=False), 2),
        (lambda: tsa.ExponentialSmoothing(Y).fit(smoothing_level=0.5), 1),
    ],
)
def test_each_library_has_its_estimated_parameters_counted(fit, count):
    fitted = fit()
    assert find_forecaster(fitted)(fitted, 1, None).k_params == count


@pytest.mark.parametrize("memory", [0.6, 0.95])
def test_the_smoothed_variance_includes_the_latest_shock(memory):
    variances = [np.mean(NORMAL**2)]
    for shock in NORMAL:
        variances.append(memory * variances[-1] + (1 - memory) * shock**2)
    _, deviations = _VarianceModel(memory, np.ones(N + 2)).standardize(NORMAL)
    np.testing.assert_allclose(deviations**2, [*variances, variances[-1]])


def test_short_samples_keep_their_coverage():
    rng, samples, missed = np.random.default_rng(0), 300, 0
    for _ in range(samples):
        *past, future = rng.normal(size=16)
        residuals = past - np.mean(past)
        shocks = uncertain_shocks(residuals, 1, None, False, (1, 500), rng)
        lower, upper = np.mean(past) + np.quantile(shocks, [0.05, 0.95])
        missed += not lower < future < upper
    assert lowest_rate(0.1, samples) <= missed / samples <= highest_rate(0.1, samples)


@pytest.mark.parametrize("factor", [0.25, 4])
def test_the_bounds_follow_the_latest_size_of_the_shocks(factor):
    fitted = tsa.AutoReg(NORMAL * np.repeat([1, factor], N // 2), 0).fit()
    # The latest size rests on some twenty values, so it is known to a sixth.
    assert half_width(fitted) == pytest.approx(1.96 * factor, rel=0.5)


@pytest.mark.parametrize("sign", [1, -1])
def test_shocks_that_grew_with_the_level_go_on_growing(sign):
    time = np.arange(1.0, N + 1)
    fitted = tsa.AutoReg(sign * (40 + time) * (1 + 0.05 * NORMAL), 0, "ct").fit()
    expected = 1.96 * 0.05 * (40 + N + 200)
    assert half_width(fitted, steps=200, reps=2000) == pytest.approx(expected, rel=0.25)


def test_a_price_that_stood_still_may_move_again():
    steps = np.r_[NORMAL, -NORMAL, np.zeros(2000)]
    fitted = tsa.ARIMA(steps.cumsum(), order=(0, 1, 0)).filter([1.0])
    assert np.ptp(forecast_distribution(fitted).quantile([0.01, 0.99]).to_numpy()) > 0.1


def test_a_missing_drift_is_named_and_kept_in_the_bounds():
    walk = (1.5 - np.random.default_rng(0).exponential(size=2000)).cumsum()
    with pytest.warns(SymmetryWarning, match="mean of 0.[45]. standard.*trend='t'"):
        found = forecast_interval(tsa.ARIMA(walk, order=(0, 1, 0)).fit(), 5, rng=0)
    steps = np.arange(1, 6)
    for column, share in (("lower", 0.975), ("upper", 0.025)):
        shares = stats.gamma.cdf(walk[-1] + 1.5 * steps - found[column], steps)
        error = np.sqrt(0.025 * 0.975 / 2000) * np.sqrt(steps)
        assert (abs(shares - share) < stats.norm.isf(RISK) * error).all()
    mended = tsa.ARIMA(walk, order=(0, 1, 0), trend="t").fit()
    assert forecast_distribution(mended).warnings == ()


def test_a_drift_that_ended_long_ago_is_not_carried_on():
    walk = (NORMAL + 2 * (np.arange(N) < N // 8)).cumsum()
    fitted = tsa.ARIMA(walk, order=(0, 1, 0)).filter([1.0])
    median = forecast_distribution(fitted, 20, reps=2000, rng=0).quantile(0.5).iloc[-1]
    assert median - walk[-1] < 20 * 0.25 / 2  # half of what their mean would add


def test_a_model_applied_to_noisier_data_gets_wider_bounds():
    fitted = tsa.ARIMA(NORMAL).fit()
    noisy = fitted.apply(3 * NORMAL)
    assert half_width(noisy) == pytest.approx(3 * half_width(fitted), rel=1e-3)
    with pytest.warns(SymmetryWarning, match="3 times as large"):
        forecast_interval(noisy, uncertainty=False)


@pytest.mark.parametrize("function", [forecast_interval, forecast_distribution])
def test_the_residuals_warnings_reach_the_caller(function):
    with pytest.warns(SymmetryWarning, match="did not converge") as caught:
        function(tsa.SARIMAX(Y, order=(1, 0, 1)).fit(disp=0, maxiter=1))
    assert caught[-1].filename == __file__


def test_a_value_at_risk_has_no_simulation_noise():
    fitted = arch_model(GARCH(0.1, 0.85)(3000, 0)).fit(disp="off")
    first, second = (
        forecast_distribution(fitted, steps, rng=steps) for steps in (1, 2)
    )
    for measure in ("quantile", "expected_shortfall"):
        one, other = (getattr(f, measure)(0.01).iloc[0] for f in (first, second))
        assert one == pytest.approx(other, rel=1e-12)
    deviation = fitted.forecast().variance.iloc[-1, 0] ** 0.5
    plain = fitted.params["mu"] + deviation * np.quantile(fitted.std_resid, 0.01)
    assert first.quantile(0.01).iloc[0] == pytest.approx(plain, rel=0.02)


def test_the_members_are_views_of_the_paths():
    paths = FORECAST.paths
    assert paths.index.equals(pd.period_range(DATES[-1] + 1, periods=4))
    pd.testing.assert_series_equal(FORECAST.quantile(0.1), paths.quantile(0.1, axis=1))
    several = FORECAST.conf_int([0.2, 0.05])
    assert several[0.05].equals(FORECAST.conf_int())
    np.testing.assert_allclose(several[0.2], FORECAST.quantile([0.1, 0.9]))
    tail = paths.where(paths.le(FORECAST.quantile(0.05), axis=0)).mean(axis=1)
    np.testing.assert_allclose(FORECAST.expected_shortfall([0.05])[0.05], tail)
    interval = forecast_interval(FITTED, 4, rng=0)
    assert interval.equals(FORECAST.mean.to_frame().join(FORECAST.conf_int()))
    paths.iloc[:] = 0
    assert FORECAST.paths.to_numpy().any()


def test_totals_are_taken_after_the_inverse():
    totals = forecast_distribution(FITTED, 4, inverse=np.exp, rng=0).cumulative()
    np.testing.assert_allclose(totals.paths, np.exp(FORECAST.paths).cumsum())
    np.testing.assert_allclose(totals.mean, totals.paths.median(axis=1))
    assert (totals.mean.name, FORECAST.cumulative().mean.name) == ("median", "mean")
    np.testing.assert_allclose(FORECAST.cumulative().mean, FORECAST.mean.cumsum())


@given(st.floats(-6, 6))
def test_the_units_do_not_matter(power):
    scaled = forecast_distribution(tsa.AutoReg(10**power * Y, 1).fit(), 4, rng=0)
    np.testing.assert_allclose(scaled.conf_int() / 10**power, FORECAST.conf_int(), 1e-6)


@pytest.mark.parametrize(
    "inverse", [np.square, lambda x: special.inv_boxcox(2 * x - 2, 0.5)]
)
def test_paths_beyond_a_transforms_range_stay_at_its_edge(inverse):
    fitted = tsa.ARIMA(np.abs(NORMAL.cumsum()) + 0.1, order=(0, 1, 0)).fit()
    roots = forecast_distribution(fitted, 30, reps=1000, rng=0).paths
    with pytest.warns(SymmetryWarning, match="leave the range"):
        found = forecast_distribution(fitted, 30, inverse=inverse, reps=1000, rng=0)
    np.testing.assert_allclose(found.paths, roots.clip(lower=0) ** 2, atol=1e-3)


@pytest.mark.parametrize("power", [0.5, 0.7, -1])
def test_a_box_cox_pipeline_keeps_its_paths_in_order(power):
    parts = [("power", BoxCoxEndogTransformer(power)), ("arima", ARIMA((0, 1, 0)))]
    fitted = Pipeline(parts).fit(np.exp(NORMAL[:100] / 2))
    inner = forecast_distribution(fitted.steps_[-1][1], 20, reps=200, rng=0).paths
    with pytest.warns(SymmetryWarning, match="leave the range"):
        found = forecast_distribution(fitted, 20, reps=200, rng=0)
    ordered = found.paths.to_numpy().ravel()[np.argsort(inner.to_numpy().ravel())]
    assert ordered[0] >= 0
    assert (np.diff(ordered) >= -1e-6).all()  # the edge is found on a grid


def test_a_far_quantile_of_few_shocks_gets_a_warning_and_a_farther_is_refused():
    for member in (FORECAST.quantile, FORECAST.expected_shortfall, FORECAST.conf_int):
        with pytest.warns(SymmetryWarning, match="399 shocks are too few"):
            member([0.5, 0.004])
        with pytest.raises(ValueError, match="less extreme level"):
            member([0.5, 0.001])


@pytest.mark.parametrize("q", [0, 95, [], [[0.1]], [0.1, np.nan]])
def test_bad_levels(q):
    with pytest.raises(ValueError, match="q must be"):
        FORECAST.quantile(q)


def test_a_distribution_is_stored_as_plain_data(tmp_path):
    FORECAST.save(tmp_path / "forecast")
    for copy in (
        plain_copy(FORECAST),
        ForecastDistribution.load(tmp_path / "forecast"),
    ):
        assert copy.paths.equals(FORECAST.paths)
        assert repr(copy) == repr(FORECAST)
        assert "after 2023-04: 4 steps" in repr(copy)


@pytest.mark.parametrize("data", [Y, Y.to_numpy(), Y.set_axis(DATES.astype(str))])
def test_the_fan_chart_shows_the_data_and_the_bounds(data):
    forecast = forecast_distribution(tsa.AutoReg(data, 1).fit(), 4, rng=0)
    (axes,) = forecast.plot(0.1, fig=Figure()).axes
    assert axes.lines[0].get_ydata()[-1] == Y.iloc[-1]
    heights = axes.collections[0].get_paths()[0].vertices[:, 1]
    assert np.isin(forecast.conf_int(0.1), heights).all()
    assert "$" not in axes.get_ylabel().replace(r"\$", "")
    assert len(forecast.cumulative().plot(fig=Figure()).axes[0].collections) == 3
