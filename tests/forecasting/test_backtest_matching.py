"""A backtest scores each forecast on its own date, and says plainly what it found."""

import datetime
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from matplotlib.figure import Figure
from scipy import stats

from sm_symmetry import BacktestResults, backtest_intervals, forecast_interval
from sm_symmetry.forecasting._coverage import coverage_tests, findings
from sm_symmetry.simulation import ARMA, Normal
from tests.monte_carlo import highest_rate
from tests.storage.exchange import plain_copy

pytestmark = pytest.mark.filterwarnings("ignore")
N = 200
DAYS = pd.bdate_range("2017-06-01", periods=N)
X = pd.DataFrame(np.random.default_rng(1).gamma(9, size=(N, 2)), DAYS, ["a", "b"])
Y = pd.Series(ARMA(0.5)(N, 0), DAYS) + X["a"]
HOLIDAYS = DAYS[[20, 60, 152, 190, 195, 196]]  # 152 is New Year's Day
TRADED = (100 + Y.cumsum()).drop(HOLIDAYS)


def fit_ar(y, x=None):
    return sm.tsa.AutoReg(y, 1, exog=x).fit()


def run(endog=Y, fit=fit_ar, **options):
    return backtest_intervals(endog, fit, **{"start": -3, "rng": 0} | options)


def words(results):
    return " ".join(results.summary().as_text().split())


WITH_REGRESSORS = {
    "AutoReg": fit_ar,
    "ARDL": lambda y, x: sm.tsa.ARDL(y, 1, x, 1).fit(),
    "ARIMA": lambda y, x: sm.tsa.ARIMA(y, x, order=(0, 0, 0)).fit(),
    "arch": lambda y, x: arch_model(y, x, "ARX", vol="Constant").fit(disp="off"),
}


@pytest.mark.parametrize("model", WITH_REGRESSORS)
@pytest.mark.parametrize("change", [np.log, lambda x: x.shift().bfill(), np.fliplr])
def test_regressors_that_fit_has_changed_are_refused(model, change):
    fit = WITH_REGRESSORS[model]
    with pytest.raises(ValueError, match="lag exog before the backtest"):
        run(fit=lambda y, x: fit(y, change(x)), exog=X)
    changed = pd.DataFrame(np.asarray(change(X)), DAYS, X.columns)
    assert run(fit=fit, exog=changed).failures.empty
    swapped = run(fit=lambda y, x: fit(y[-99:], x[["b", "a"]][-99:]), exog=X)
    assert swapped.failures.empty


@pytest.mark.parametrize(
    "fill",
    [
        lambda y: y.asfreq("B").interpolate(),
        lambda y: y.asfreq("D").ffill(),
        lambda y: y.asfreq("D").ffill().to_period("D"),
    ],
)
def test_forecasts_are_matched_by_label_if_fit_fills_in_dates(fill):
    results = run(TRADED, lambda y: fit_ar(fill(y)), start=-12, steps=3)
    for origin, rows in results.to_frame().groupby("origin"):
        past, later = TRADED[TRADED.index < origin], TRADED[origin:][:3]
        fitted = fit_ar(fill(past))
        own = fitted.get_prediction(len(fill(past)), len(fill(past)) + 9).conf_int()
        own.index = own.index.astype(str)
        np.testing.assert_array_equal(rows["actual"], later)
        np.testing.assert_allclose(rows.iloc[:, 3:], own.loc[later.index.astype(str)])


@pytest.mark.parametrize(
    ("series", "relabel"),
    [
        (TRADED, lambda y: y),
        (TRADED, lambda y: y.set_axis(DAYS[100:120])),
        (TRADED.reset_index(drop=True), lambda y: y.reset_index(drop=True)),
        (TRADED.set_axis(pd.date_range("1800", periods=194, freq="YS")), lambda y: y),
    ],
    ids=["trading days", "made-up dates", "new numbers", "years"],
)
def test_rows_that_fit_does_not_fill_in_are_steps(series, relabel):
    by_row = run(series.to_numpy(), lambda y: fit_ar(y[-20:]), start=-12)
    labelled = run(series, lambda y: fit_ar(relabel(y.iloc[-20:])), start=-12)
    np.testing.assert_allclose(labelled.to_frame(), by_row.to_frame())


def test_years_that_fit_fills_in_are_matched_too():
    years = Y.set_axis(range(1800, 2000)).drop([1850, 1997])
    frame = run(
        years, lambda y: fit_ar(y.reindex(range(1800, y.index[-1] + 1)).ffill())
    ).to_frame()
    past = years.reindex(range(1800, 1997)).ffill().to_numpy()
    own = fit_ar(past).get_prediction(197, 198).conf_int()[1:]
    np.testing.assert_allclose(frame.loc[1998].iloc[:, 3:], own)


@pytest.mark.parametrize(
    "fill",
    [
        lambda y: y.asfreq("B").interpolate().to_numpy(),
        lambda y: y.resample("W").last().to_numpy(),
    ],
)
def test_dates_that_cannot_be_matched_are_refused(fill):
    with pytest.raises(ValueError, match="keep their labels"):
        run(TRADED, lambda y: fit_ar(fill(y)))


@pytest.mark.parametrize("zeros", [0, 0.8])
@pytest.mark.parametrize(
    "change",
    [np.sqrt, np.diff, lambda y: y[:-1], lambda y: y - y.mean(), lambda y: y[::-1]],
)
def test_a_fit_that_changes_the_series_is_refused(change, zeros):
    sales = X["a"].to_numpy() * (np.random.default_rng(0).random(N) >= zeros)
    with pytest.raises(ValueError, match="not the values that fit was given"):
        run(sales, lambda y: fit_ar(change(y)))


def test_a_fit_may_mend_outliers_and_drop_gaps():
    values = Y.to_numpy().copy()
    values[[50, -4]], values[[80, -3]] = 40.5, np.nan
    results = run(values, lambda y: fit_ar(y[~np.isnan(y)].clip(max=20)), start=-6)
    assert results.failures.empty


@pytest.mark.parametrize(
    "change",
    [
        lambda y: y.round(2),
        lambda y: y.round(),
        lambda y: (4 * y).round() / 4,
        lambda y: y.clip(*y.quantile([0.1, 0.9])),
        lambda y: y.clip(upper=y.quantile(0.9)).round(1),
    ],
)
def test_a_fit_may_round_and_winsorise(change):
    prices = TRADED.reset_index(drop=True) / 100
    found = run(prices, lambda y: fit_ar(change(y)), start=-1).to_frame()
    own = forecast_interval(fit_ar(change(prices[:-1])))
    np.testing.assert_allclose(found.iloc[:, 1:3], own.iloc[:, 1:])


@pytest.mark.parametrize("change", [np.sign, lambda y: y.round()[:-1]])
def test_classes_and_rounded_values_of_other_dates_are_refused(change):
    with pytest.raises(ValueError, match="not the values that fit was given"):
        run(2 * Normal()(N, 0), lambda y: fit_ar(change(y)))


def test_dates_that_the_model_or_the_regressors_lack_are_refused():
    results = run(
        TRADED,
        lambda y, x: fit_ar(y.asfreq("B").ffill(), x.asfreq("B").ffill()),
        exog=X.drop(HOLIDAYS),
        start=-12,
    )
    assert results.failures.index.tolist() == [DAYS[191], DAYS[197]]
    assert results.failures.str.contains("Fill in both").all()
    daily = Y.set_axis(pd.date_range("2020-01-01", periods=N))
    with pytest.raises(ValueError, match="for another date"):
        run(daily, lambda y: fit_ar(y.asfreq("B")), start=-7)


@pytest.mark.parametrize(
    "start",
    [
        *("2018-01-01", "2017-12-30", "2018", 2018, datetime.date(2018, 1, 2)),
        *(np.datetime64("2018-01-01"), pd.Period("2018Q1")),
    ],
)
@pytest.mark.parametrize(
    "labels",
    [
        lambda d: d,
        lambda d: d.tz_localize("Asia/Tokyo"),
        lambda d: d.to_period("D"),
        lambda d: pd.Index(d.date),
    ],
)
def test_start_is_the_first_row_on_or_after_a_date(start, labels):
    series = TRADED.set_axis(labels(TRADED.index))
    results = run(series, lambda y: fit_ar(y.to_numpy()), start=start, every=N)
    assert str(results.to_frame().index[0][0]).startswith("2018-01-02")


@pytest.mark.parametrize("start", ["2030-01-01", "1999", "soon"])
def test_a_start_outside_the_data_is_refused(start):
    with pytest.raises(ValueError, match="start must be"):
        run(start=start)


def test_a_position_that_could_be_a_year_is_refused():
    series = pd.Series(Normal()(5000, 0), pd.bdate_range("2000", periods=5000))
    with pytest.raises(ValueError, match=r'start="2018" for .* start=-2982 for'):
        run(series, start=2018, every=5000)
    for start, year in (("2018", 2018), (-2982, 2007), (3000, 2011)):
        results = run(series, start=start, every=5000)
        assert (results.warnings, results.to_frame().index[0][0].year) == ((), year)


@pytest.mark.slow
@pytest.mark.parametrize(("tail", "side"), [("lower", "below"), ("upper", "above")])
def test_one_tail_has_all_of_alpha(tail, side):
    one, two = run(start=100, alpha=0.1, tail=tail), run(start=100, alpha=0.2)
    frame, other = one.to_frame(), "upper" if tail == "lower" else "lower"
    kept = [tail, f"model_{tail}"]
    np.testing.assert_allclose(frame[kept], two.to_frame()[kept])
    sign = 1 if tail == "lower" else -1
    assert (frame[[other, f"model_{other}"]] == sign * np.inf).all(axis=None)
    pd.testing.assert_series_equal(
        *(own.tests.loc["ours", side].drop("pvalue") for own in (one, two))
    )
    margins = sign * (frame["actual"] - frame[tail])
    loss = np.mean(margins * (0.1 - (margins < 0)))
    assert one.scores.loc["ours", "score"] == pytest.approx(loss / 0.1)
    assert "inf" not in words(one)
    assert ({"below", "above"} - {side}).pop() not in words(one)
    assert words(plain_copy(one)) == words(one)
    assert np.isfinite(one.plot(fig=Figure()).axes[0].get_ylim()).all()
    with pytest.raises(ValueError, match="tail must be"):
        run(tail="left")


def record_of(below, above, origins=400, steps=1, places=None):
    """Return a record in which both intervals have these misses, at the last step."""
    actual = np.zeros((origins, steps))
    if places is None:
        places = np.random.default_rng(0).permutation(origins)
    actual[places[:below], -1], actual[places[below : below + above], -1] = -2, 2
    return BacktestResults(
        alpha=0.05,
        _warnings=(),
        _name="y",
        _model_name="AR(1)",
        _labels=pd.RangeIndex(origins + steps),
        _origins=np.repeat(range(origins), steps),
        _steps=np.tile(range(1, steps + 1), origins),
        _values=np.column_stack(
            [actual.ravel(), np.tile([-1, 1, -1, 1], (actual.size, 1))]
        ),
        _failures={},
    )


def test_the_verdict_judges_each_side():
    most = int(stats.binom.isf(0.05 / 4, 400, 0.025))
    assert "our bounds held. " in words(record_of(most, 10))
    assert "failed, with too many misses above" in words(record_of(10, most + 1))
    assert "failed, with too many misses below" in words(record_of(20, 0))
    assert "held, but the upper bound is further out" in words(record_of(10, 0))
    assert "held, but each bound is further out" in words(record_of(0, 0))
    assert "our bounds failed at step 4" in words(record_of(80, 80, steps=4))


@pytest.mark.parametrize(("steps", "tests"), [(1, 4), (2, 8)])
def test_the_p_value_that_decides_is_printed_first(steps, tests):
    record = record_of(19, 0, 400, steps, places=np.arange(0, 400, 20))
    pvalue = tests * stats.binomtest(19, 400 // steps, 0.025, "greater").pvalue
    np.testing.assert_allclose(record.tests["pvalue"]["ours"], [pvalue, pvalue, 1])
    header, first, *_ = record.summary().tables[1].data
    assert header[1] == "p-value"
    assert first[1] == (f"{pvalue:.3f}" if pvalue >= 0.001 else "<0.001")


def test_bunching_has_the_other_half_of_the_level():
    tests = record_of(3, 3, places=np.array([9, 12, 14, 30, 90, 300])).tests.loc["ours"]
    adjusted = tests["bunching_pvalue"] * [4, 8, 8]
    assert tests["pvalue"]["below"] == adjusted["below"] < 1
    assert tests["pvalue"]["both"] == adjusted.min()


def test_right_bounds_fail_in_at_most_one_record_in_twenty():
    samples, failed = 200, 0
    for draws in np.random.default_rng(0).random((samples, 250)):
        missed = {"both": draws < 0.02, "below": draws < 0.02}
        rows = {
            side: {"misses": own.sum(), "expected": 5} | coverage_tests(1.0 * own, 0.02)
            for side, own in missed.items()
        }
        failed += findings({1: pd.DataFrame(rows).T}, 0.02)[0].pvalue <= 0.05
    assert failed / samples <= highest_rate(0.05, samples)


def test_too_few_origins_are_too_few_for_both_intervals():
    record = record_of(9, 1, 50)
    record._values[:, 1:3] *= 3
    text = words(record)
    assert "our bounds did not fail. The model's own bounds failed" in text
    assert text.count("too few origins to show that any bound holds. It takes 200") == 1
    assert "too few" not in words(record_of(5, 5, 200))


def test_a_stored_backtest_keeps_its_verdict():
    file = Path(__file__).parents[1] / "data/guarded_v5.pkl"
    record, _, _, saved = pickle.loads(file.read_bytes())["results"]["backtest"]
    verdict = " ".join(saved[saved.index("Verdict") : saved.index("Notes")].split())
    assert verdict in words(record)
    assert verdict in words(plain_copy(record))
    assert record.tests["pvalue"].isna().all()
    # Today's rule would let this one pass.
    old = BacktestResults(**vars(record_of(18, 10)) | {"_has_old_verdict": True})
    assert "our bounds failed: the misses were 18 below and 10 above" in words(old)


def test_a_bound_whose_misses_bunch_has_failed():
    apart, bunched = np.arange(0, 400, 20), 100 + 3 * np.arange(20)
    assert "our bounds held" in words(
        record_of(10, 10, places=apart[np.r_[:20:2, 1:20:2]])
    )
    record = record_of(10, 10, places=bunched)
    assert record.tests["independence_pvalue"].min() > 0.05  # none are adjacent
    assert "our bounds failed" in words(record)
    assert "came in bunches" in words(record)
    pairs = np.append(apart[::2], apart[::2] + 1)
    assert "our bounds failed" in words(record_of(10, 10, places=pairs))


@pytest.mark.slow
def test_a_symmetric_interval_on_skewed_data_is_said_to_fail():
    y = -np.random.default_rng(0).exponential(size=1300)
    text = words(run(y, lambda y: sm.tsa.AutoReg(y, 0).fit(), start=300))
    assert "The model's own bounds failed" in text
    assert "our bounds held" in text
    assert "An origin is the first row forecast" in text


def test_the_latex_is_fit_for_a_paper():
    latex = run().summary().as_latex(caption="A")
    assert not any(part in latex for part in ("ours", "'model'", "alpha"))


def test_too_many_forecasts_are_refused_at_once():
    with pytest.raises(ValueError, match=r"limit is 3,000,000\. Raise every"):
        run(Normal()(110_000, 0), start=10_000, steps=3000)


def test_one_steps_bounds_are_those_of_a_forecast():
    with warnings.catch_warnings(action="error"):
        results = run(Y - X["a"], start=-1)
    alone = forecast_interval(fit_ar((Y - X["a"])[:-1]))
    np.testing.assert_allclose(results.to_frame().iloc[:, 1:3], alone.iloc[:, 1:])
