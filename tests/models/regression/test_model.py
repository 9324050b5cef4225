"""The skewness regression: its formulas, its level, and what it says."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot as plt
from scipy import stats
from statsmodels.iolib.summary2 import summary_col

from benchmarks.calibration.regression_designs import (
    CONSTANT_SKEW,
    MOVING_SKEW,
    SHARP_BENDS,
    moving,
)
from sm_symmetry import (
    SkewnessRegression,
    SkewnessRegressionResults,
    SymmetryComparison,
    SymmetryTest,
    SymmetryWarning,
)
from sm_symmetry.statistics import Triples
from tests.monte_carlo import highest_rate, lowest_rate

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
RNG = np.random.default_rng(0)
DATES = pd.date_range("1970-01-01", periods=600, freq="MS")
X = pd.DataFrame(RNG.normal(size=(600, 2)), DATES, ["credit", "noise"])
WAITS = RNG.exponential(size=600) - 1
Y = (1 - X["credit"] / 2 - np.sign(X["credit"]) * WAITS).rename("growth")


def fit(y=Y, x=X, *args, **options):
    return SkewnessRegression(y, x, *args, **options).fit(99, rng=0)


def words(results):
    return " ".join(results.summary().as_text().split())


@pytest.mark.parametrize("bend", [0, 3])
def test_slopes_and_tests_follow_their_formulas(bend):
    results = fit(Y + bend * X["noise"].abs(), X, "skewness")
    weights = results.model._source.weights
    assert (weights is None) == (not bend)
    values = results.model._source.standardized.values
    z = (values - values.mean()) / values.std()
    skew = np.mean(z**3)
    influence = z**3 - 3 * z - skew - 1.5 * skew * (z**2 - 1)
    x, n, nu = (X - X.mean()).to_numpy(), 600, int(0.4 * 600 ** (2 / 3))
    weights = np.ones(n) if weights is None else weights
    x = x - np.average(x, axis=0, weights=weights)
    bread = np.linalg.inv(x.T * weights @ x)
    slopes = bread @ x.T @ (weights * influence)
    times = (np.arange(n) + 0.5) / n
    cosines = np.sqrt(2 / n) * np.cos(np.pi * np.outer(np.arange(1, nu + 1), times))
    slow = cosines @ (x * (weights * influence)[:, None])
    covariance = bread @ (n * slow.T @ slow / nu) @ bread
    f = slopes @ np.linalg.solve(covariance, slopes) / 2 * (nu - 1) / nu
    errors = np.sqrt(np.diag(covariance))
    np.testing.assert_allclose(results.params[1:], slopes)
    np.testing.assert_allclose(results.bse[1:], errors)
    np.testing.assert_allclose([*results], [f, stats.f.sf(f, 2, nu - 1)])
    pvalues = 2 * stats.t.sf(np.abs(slopes / errors), nu)
    np.testing.assert_allclose(results.pvalues[1:], pvalues)
    assert results.critical_values["5%"] == pytest.approx(stats.f.isf(0.05, 2, nu - 1))


def test_the_constant_is_the_default_test_of_the_standardised_series():
    results = fit(3 * X["credit"] + np.exp(X["credit"] / 2) * WAITS)
    alone = SymmetryTest(results.model._source.standardized.values).fit(99, rng=0)
    assert results.pvalues["const"] == alone.pvalue
    assert results.conf_int().loc["const"].tolist() == alone.conf_int()[0].tolist()
    truth = Triples()(WAITS) / 600**0.5
    assert abs(results.params["const"] - truth) < 2 * results.bse["const"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "AR(0.9) on its lag",
        "mean and spread move, gamma",
        "wavy mean",
        "harmonic, two waves",
        "counts",
        "60% zeros, spread moves",
        "outlier in the series",
    ],
)
def test_constant_skew_is_rarely_said_to_move(name):
    rng = np.random.default_rng(0)
    tests = (SkewnessRegression(*CONSTANT_SKEW[name](600, rng)) for _ in range(100))
    rate = np.mean([test.fit(1, rng=0).pvalue <= 0.05 for test in tests])
    assert rate <= highest_rate(0.05, 100)


@pytest.mark.parametrize("name", [*SHARP_BENDS][:4])
def test_a_sharp_bend_is_no_skew_in_a_large_sample(name):
    rng = np.random.default_rng(0)
    tests = (SkewnessRegression(*SHARP_BENDS[name](2000, rng)) for _ in range(15))
    rate = np.mean([test.fit(1, rng=0).pvalue <= 0.05 for test in tests])
    assert rate <= highest_rate(0.05, 15)


@settings(max_examples=10, derandomize=True)
@given(st.integers(0, 999), st.booleans())
def test_the_order_of_tied_rows_changes_no_estimate(seed, has_groups):
    rng = np.random.default_rng(seed)
    y = rng.poisson(1.5, 300)
    x = rng.integers(3, size=300) if has_groups else rng.normal(size=300)
    forwards, backwards = fit(y, x), fit(y[::-1], x[::-1])
    assert backwards.pvalue == pytest.approx(forwards.pvalue)
    np.testing.assert_allclose(backwards.params, forwards.params, atol=1e-5)


def test_power_is_that_of_the_study():
    rng = np.random.default_rng(0)
    design = moving(*MOVING_SKEW["gamma that turns with the sign of x"])
    rate = np.mean([fit(*design(200, rng)).pvalue <= 0.05 for _ in range(100)])
    assert rate >= lowest_rate(0.85, 100)


def test_a_gross_outlier_in_a_regressor_hides_nothing():
    x = X.copy()
    x.iloc[7, 0] = 1.2345e6
    clean, spoilt = fit(), fit(x=x)
    assert abs(spoilt.params["credit"] - clean.params["credit"]) < clean.bse["credit"]
    assert "credit has 1 value far from the rest" in words(spoilt)


@settings(max_examples=15)
@given(
    st.sampled_from([-1e150, -2.5, 1e-150, 3.0]),
    st.sampled_from([-1e120, 1e-120, 7.0]),
    st.sampled_from([0.0, 1e6]),
    st.booleans(),
)
def test_units_and_mirrors_change_only_units_and_signs(of_y, of_x, offset, rounded):
    y = Y.round() if rounded else Y
    plain, moved = fit(y), fit((y + offset) * of_y, (X + offset) * of_x)
    assert moved.pvalue == pytest.approx(plain.pvalue, rel=1e-2)
    expected = np.sign(of_y) * plain.params["credit"] / of_x
    assert moved.params["credit"] == pytest.approx(expected, rel=1e-3, abs=0)


@pytest.mark.parametrize(("sign", "side"), [(1, "left"), (-1, "right")])
def test_the_verdict_names_the_side_and_the_state(sign, side):
    assert f"is skewed further {side} when credit is high, sig" in words(fit(sign * Y))
    tight = (X["credit"] > 0).rename("tight")
    results = fit(sign * Y, tight)
    assert f"further {side} when tight is 1" in words(results)
    low, high = results.predict([0, 1])["estimate"]
    assert f"0 to 1, the index goes from {low:.3f} to {high:.3f}" in words(results)
    regime = tight.map({True: "tight", False: "easy"}).rename("credit")
    right, left = ("easy", "tight")[::sign]
    expected = f"further right when credit is {right} than when it is {left}"
    assert expected in words(fit(sign * Y, regime))


@pytest.mark.parametrize(
    ("mean", "spread", "said"),
    [(1, 0, "The mean does"), (0, 1, "The spread does"), (1, 1, "and the spread do")],
)
def test_a_moving_mean_or_spread_is_called_no_change_in_skew(mean, spread, said):
    x = X["credit"]
    text = words(fit(mean * 2 * x + np.exp(spread * x / 2) * X["noise"], x))
    assert "no evidence that the skew depends on credit" in text
    assert f"{said} move with it, but that is no change in skew" in text


def test_predictions_follow_the_estimates():
    results = fit()
    at_means = results.predict(X.mean()).iloc[0]
    expected = [results.params["const"], *results.conf_int().loc["const"]]
    np.testing.assert_allclose(at_means, expected, atol=1e-12)
    cases = pd.DataFrame({"noise": [0.0, 1.0], "credit": [0.5, -0.2]}, ["a", "b"])
    line = results.params["const"] + (cases - X.mean()) @ results.params[1:]
    pd.testing.assert_series_equal(
        results.predict(cases)["estimate"], line, check_names=False
    )
    np.testing.assert_allclose(results.predict([0.5, 0]), results.predict(cases[:1]))
    assert results.predict().index.equals(DATES)
    assert results.predict([[-99, 0]]).abs().max(axis=None) <= 1 / 3
    with pytest.raises(ValueError, match="columns of the fit"):
        results.predict(cases.rename(columns={"noise": "other"}))


def test_predict_takes_a_dict_of_numbers_and_lists():
    results, credit = fit(), [-1.0, 0.0, 1.0]
    pd.testing.assert_frame_equal(
        results.predict({"noise": 0.5, "credit": credit}),
        results.predict(pd.DataFrame({"credit": credit, "noise": [0.5] * 3})),
    )


def test_the_band_is_the_interval_of_each_groups_mean_influence():
    # One group's influence varies far more, so the constant and the slope covary.
    rng, side = np.random.default_rng(0), np.tile([1.0, -1.0], 1000)
    y = np.where(side > 0, rng.laplace(size=2000), rng.uniform(size=2000))
    results = fit(y, side, "skewness")
    z = stats.zscore(results.model._source.standardized.values)
    skew, nu = np.mean(z**3), int(0.4 * 2000 ** (2 / 3))
    influence = z**3 - 3 * z - skew - 1.5 * skew * (z**2 - 1)
    cosines = np.cos(
        np.pi * np.outer(np.arange(1, nu + 1), np.arange(0.5, 2000) / 2000)
    )
    widths = []
    for own in (1, -1):
        slow = cosines @ (influence * (side == own) / 1000)
        widths.append(2 * stats.t.isf(0.025, nu) * np.sqrt(2 * np.mean(slow**2)))
    band = results.predict([1, -1])
    assert widths[0] > 2 * widths[1]
    # The constant has an interval of its own, with fewer degrees of freedom.
    np.testing.assert_allclose(band["upper"] - band["lower"], widths, rtol=0.2)


def test_the_band_of_a_group_is_as_wide_as_its_own_index_varies():
    rng, side = np.random.default_rng(0), np.tile([1.0, -1.0], 200)
    truth = Triples()(rng.gamma(4, size=10**6)) / 1000
    covered = []
    for _ in range(100):
        y = np.where(side > 0, rng.gamma(4, size=400), rng.normal(size=400))
        band = fit(y, side).predict([1, -1])
        covered.append((band["lower"] <= [truth, 0]) & (band["upper"] >= [truth, 0]))
    assert np.mean(covered, axis=0).min() >= lowest_rate(0.95, 100)


def test_results_serve_statsmodels_and_survive_storage(tmp_path):
    seasons = pd.Series(np.tile(["winter", "summer"], 300), DATES, name="season")
    results = fit(x=X.assign(season=seasons))
    names = ["const", "credit", "noise", "season[winter]"]
    assert results.params.index.tolist() == results.to_frame()["term"].tolist() == names
    assert f"{results.params['credit']:.4f}***" in str(
        summary_col([results], stars=True)
    )
    results.save(tmp_path / "fit.pkl")
    loaded = SkewnessRegressionResults.load(tmp_path / "fit.pkl")
    for copy in (loaded, pickle.loads(pickle.dumps(results))):
        assert words(copy) == words(results)
        pd.testing.assert_frame_equal(copy.predict(), results.predict())


def test_the_plot_has_a_line_and_bins_that_agree():
    name = r"$\bad{$ <b>"
    figure = fit(x=X.rename(columns={"credit": name})).plot()
    figure.draw_without_rendering()
    line, bins = (own.get_xydata() for own in figure.axes[0].lines[:2])
    assert len(figure.axes) == 2
    assert line[0, 1] > 0 > line[-1, 1]
    assert np.array_equal(np.sign(bins[:, 1]), -np.sign(bins[:, 0]))
    plt.close(figure)


def test_a_comparison_of_interleaved_parts_points_here():
    tight = X["credit"] > 0
    with pytest.warns(SymmetryWarning, match=r"SkewnessRegression\(series, mask\)"):
        SymmetryComparison(Y[tight], Y[~tight]).fit()
    assert fit(Y, tight).pvalue < 0.001
