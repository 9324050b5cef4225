"""Backtests against a loop written by hand, and their tests against formulas."""

import itertools

import joblib
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

from sm_symmetry import (
    ConditionalSymmetryTest,
    SymmetryWarning,
    backtest_intervals,
    forecast_interval,
)
from sm_symmetry.forecasting._coverage import coverage_tests
from sm_symmetry.simulation import ARMA, GARCH, Exponential
from tests.monte_carlo import highest_rate, lowest_rate
from tests.storage.exchange import plain_copy

pytestmark = pytest.mark.filterwarnings("ignore")
N = 120
DATES = pd.date_range("2000", periods=N, freq="MS")
X = pd.DataFrame({"x": np.random.default_rng(1).normal(size=N)}, DATES)
Y = (ARMA(0.5, noise=Exponential())(N, 0) + X["x"]).rename("<b>=1+1</b>")


def fit_ar(y, x=None):
    return sm.tsa.AutoReg(y, 1, exog=x).fit()


def run(endog=Y, fit=fit_ar, **options):
    return backtest_intervals(endog, fit, **{"start": -3, "rng": 0} | options)


RESULTS = run(start=100, steps=3, every=2, alpha=0.3, exog=X)


def test_the_rows_are_those_of_a_loop_by_hand():
    frame = RESULTS.to_frame()
    assert frame.index.unique("origin").equals(DATES[100::2])
    for origin in range(100, N, 2):
        rows, future = frame.loc[DATES[origin]], X[origin : origin + 3]
        fitted = fit_ar(Y[:origin], X[:origin])
        np.testing.assert_array_equal(rows["actual"], Y[origin : origin + 3])
        own = fitted.get_prediction(origin, origin + len(future) - 1, exog_oos=future)
        np.testing.assert_allclose(rows.iloc[:, 3:], own.conf_int(0.3))
        ours = forecast_interval(fitted, 1, 0.3, exog=future[:1])
        np.testing.assert_allclose(rows.iloc[0, 1:3], ours.iloc[0, 1:])


@pytest.mark.parametrize(("name", "prefix"), [("ours", ""), ("model", "model_")])
def test_scores_and_tests_count_the_rows(name, prefix):
    frame = RESULTS.to_frame()
    actual, lower, upper = (
        frame[k] for k in ("actual", prefix + "lower", prefix + "upper")
    )
    below, above = actual < lower, actual > upper
    penalty = (lower - actual) * below + (actual - upper) * above
    width = (upper - lower).mean()
    expected = [below.mean(), above.mean(), width, width + penalty.mean() * 2 / 0.3]
    np.testing.assert_allclose(RESULTS.scores.loc[name], expected)
    for side, missed, rate in (
        ("both", below | above, 0.3),
        ("below", below, 0.15),
        ("above", above, 0.15),
    ):
        count, row = missed.xs(1, level="step").sum(), RESULTS.tests.loc[name, side]
        ratio = stats.binom.logpmf(count, 10, [count / 10, rate]) @ [2, -2]
        np.testing.assert_allclose(row[:3], [count, 10 * rate, ratio], atol=1e-12)
        assert row["kupiec_pvalue"] == pytest.approx(stats.chi2.sf(max(ratio, 0), 1))


def test_kupiecs_statistic_has_its_known_value():
    found = coverage_tests(np.repeat([1.0, 0.0], [253, 4523 - 253]), 0.05)
    assert found["kupiec"] == pytest.approx(3.237, abs=5e-4)
    assert found["kupiec_pvalue"] == pytest.approx(stats.chi2.sf(3.237, 1), abs=1e-4)


@given(st.lists(st.sampled_from([0.0, 1.0, np.nan]), max_size=40))
def test_independence_is_the_g_test_of_successive_misses(record):
    missed = np.array([0, 0, 1, 1, 0, *record])
    table = pd.crosstab(missed[:-1], missed[1:])
    peer = stats.chi2_contingency(table, False, "log-likelihood")
    found = coverage_tests(missed, 0.1)
    assert found["independence"] == pytest.approx(peer.statistic, abs=1e-9)
    assert found["independence_pvalue"] == pytest.approx(peer.pvalue, abs=1e-6)
    both = stats.chi2.sf(peer.statistic + found["kupiec"], 2)
    assert found["christoffersen_pvalue"] == pytest.approx(both)


def test_the_p_value_of_bunching_is_that_of_every_placing():
    def score(places):
        return -np.log(np.diff(places)).sum()

    places = (2, 3, 6, 10)
    scores = np.array([*map(score, itertools.combinations(range(24), 4))])
    exact = np.mean(scores >= score(places) - 1e-9)
    found = coverage_tests(np.isin(range(24), places).astype(float), 0.1)
    count = found["bunching_pvalue"] * 1000 - 1
    assert lowest_rate(exact, 999) <= count / 999 <= highest_rate(exact, 999)


def test_bunching_keeps_its_level_for_rare_misses():
    records = np.random.default_rng(0).random((400, 1000)) < 0.01
    pvalues = [coverage_tests(1.0 * own, 0.01)["bunching_pvalue"] for own in records]
    rate = np.mean(np.array(pvalues) <= 0.05)
    assert lowest_rate(0.05, 400) <= rate <= highest_rate(0.05, 400)


def test_a_record_without_misses_has_finite_tests():
    found = coverage_tests(np.zeros(50), 0.05)
    assert found["christoffersen"] == pytest.approx(-100 * np.log(0.95))


def test_archs_own_bound_is_its_distributions_quantile_in_the_datas_units():
    def fit(y):
        return arch_model(y, dist="t", rescale=True).fit(disp="off")

    returns = GARCH(0.1, 0.85)(300, 0) / 100
    results, fitted = run(returns, fit, start=-1, alpha=0.02), fit(returns[:-1])
    point = fitted.model.distribution.ppf(0.01, fitted.params[-1:])
    own = fitted.params["mu"] + point * fitted.forecast().variance.iloc[-1, 0] ** 0.5
    assert results.to_frame()["model_lower"].item() == pytest.approx(own / 100, 1e-3)
    assert results.warnings == ()


def test_the_own_bounds_of_ets_are_statsmodels():
    def fit(y):
        model = ETSModel(y, trend="add", damped_trend=True, seasonal="add")
        return model.smooth(model.start_params)

    own = fit(Y[:100]).get_prediction(100, 113).pred_int()
    found = run(fit=fit, start=100, steps=14, every=N).to_frame()
    np.testing.assert_allclose(found.iloc[:, 3:], own)


def test_archs_own_bounds_add_up_independent_shocks():
    def fit(y):
        return arch_model(y, mean="AR", lags=1, vol="constant").fix([0, 0.9, 4])

    frame = run(fit=fit, start=100, steps=5, every=N).to_frame()
    exact = 2 * np.sqrt(np.cumsum(0.81 ** np.arange(5)))
    shares = stats.norm.cdf((frame["model_lower"] - frame["model_upper"]) / 2 / exact)
    assert lowest_rate(0.025, 10_000) <= shares.min()
    assert shares.max() <= highest_rate(0.025, 10_000)


def test_a_transform_is_undone_and_a_forgotten_inverse_is_refused():
    def fit_logs(y):
        return fit_ar(np.log(y))

    found = run(np.exp(Y), fit_logs, inverse=np.exp)
    np.testing.assert_allclose(found.to_frame(), np.exp(run().to_frame()), 1e-4)
    assert found.warnings == ()
    for fit in (fit_logs, lambda y: fit_ar(np.exp(Y))):
        with pytest.raises(ValueError, match="pass inverse"):
            run(np.exp(Y), fit)


def test_a_failed_refit_is_counted_and_shown():
    def fit(y):
        if len(y) == N - 2:
            raise np.linalg.LinAlgError("singular")
        return fit_ar(y)

    with pytest.warns(SymmetryWarning, match="At 1 of 3 origins.*singular"):
        results = run(fit=fit)
    assert results.failures.to_dict() == {DATES[-2]: "LinAlgError: singular"}
    bounds = results.to_frame().drop(columns="actual")
    assert bounds.iloc[1].tolist() == bounds.iloc[0].tolist()
    assert results.tests["expected"].iloc[0] == pytest.approx(0.15)
    assert "singular" in results.summary().as_text()
    labels = results.plot(fig=Figure()).axes[0].get_legend_handles_labels()[1]
    assert "refit failed (1)" in labels


def test_failing_on_the_worst_days_does_not_flatter_a_model():
    whole = run(start=40)
    frame = whole.to_frame().droplevel("step")
    worst = frame.index[frame["actual"] > frame["upper"] + 1]

    def fit(y):
        if DATES[len(y)] in worst:
            raise np.linalg.LinAlgError("singular")
        return fit_ar(y)

    results = run(fit=fit, start=40)
    assert results.tests.loc[("ours", "above"), "misses"] >= len(worst) > 0
    assert results.tests["expected"].equals(whole.tests["expected"])


def test_workers_order_and_a_careless_fit_change_nothing():
    def careless(y, x):
        fitted = fit_ar(y.copy(), x)
        y[:] = 0
        return fitted

    expected, before = run(steps=2, exog=X).to_frame(), Y.copy()
    with joblib.parallel_config("threading"):
        assert run(steps=2, exog=X, n_jobs=2).to_frame().equals(expected)
    assert run(Y[::-1], steps=2, exog=X[::-1]).to_frame().equals(expected)
    assert run(fit=careless, steps=2, exog=X).to_frame().equals(expected)
    assert Y.equals(before)


@pytest.mark.parametrize("index", [DATES, pd.RangeIndex(N)])
def test_the_fit_gets_the_index_as_it_was(index):
    def fit(y):
        pd.testing.assert_index_equal(y.index, index[: len(y)], exact=True)
        assert getattr(y.index, "freq", None) == getattr(index, "freq", None)
        return fit_ar(y)

    assert run(Y.set_axis(index), fit).failures.empty


@pytest.mark.parametrize(
    ("endog", "start"),
    [
        (Y, "2009-10"),
        (Y, DATES[-3]),
        (Y.to_period(), "2009Q4"),
        (Y.set_axis(np.arange(1900, 2020)), 2017),
        (Y.tolist(), 117),
        ([np.nan, *Y, np.nan], 118),
    ],
)
def test_start_is_a_label_or_a_position(endog, start):
    np.testing.assert_allclose(run(endog, start=start).to_frame(), run().to_frame())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": 0}, "start must"),
        ({"start": N}, "start must"),
        ({"start": "2050"}, "start must"),
        ({"start": 0.8}, "start must"),
        ({"every": 0}, "every must"),
        ({"exog": X[1:]}, "120 rows"),
        ({"exog": X[::-1]}, "the index of endog"),
        ({"exog": {"x": X["x"][::-1]}}, "the index of endog"),
        ({"fit": lambda y: sm.tsa.AutoReg(y, 1)}, "Every refit.*not been fitted"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        run(**options)


def test_results_are_stored_as_plain_data_and_text_stays_text():
    summary = plain_copy(RESULTS).summary()
    assert summary.as_text() == RESULTS.summary().as_text()
    assert "<b>" not in summary.as_html()
    assert max(map(len, summary.as_text().splitlines())) <= 78


def test_the_plot_shows_each_value_at_its_own_date():
    (axes,) = RESULTS.plot(2, fig=Figure()).axes
    np.testing.assert_array_equal(axes.lines[2].get_xdata(), DATES[101::2])
    np.testing.assert_array_equal(axes.lines[2].get_ydata(), Y[101::2])


def test_a_progress_bar_counts_the_refits(capsys):
    run(progress=True)
    assert "3/3" in capsys.readouterr().err


def test_a_summary_recommends_the_interval_only_with_a_backtest():
    skewed = Exponential()(300, 0)
    for test in (
        ConditionalSymmetryTest(fit_ar(skewed)),
        # With a normal distribution, it would first be told to fit a skewed one.
        ConditionalSymmetryTest(
            arch_model(skewed, dist="skewt").fix([0, 0.1, 0.05, 0.85, 30, 0])
        ),
        ConditionalSymmetryTest.from_series(skewed),
    ):
        text = test.fit(99, rng=0).summary().as_text()
        assert "forecast_interval" in text
        assert "backtest_intervals" in text
