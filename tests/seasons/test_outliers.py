"""No one row or two decides a season or a trend."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa.deterministic import Fourier

import sm_symmetry as ss
from sm_symmetry.numerics._trend import has_trend
from sm_symmetry.seasons._detection import ordinary_within

MONTHS = pd.date_range("2000", periods=240, freq="MS")
NOISE = np.random.default_rng(0).normal(size=240)
SALES = pd.Series(8 * (MONTHS.month == 12) + NOISE, MONTHS)


def anomalies(series, period="auto"):
    return ss.seasonal_anomalies(series, period, missing="none")


def spoilt(series, rows, size):
    is_wrong = np.isin(np.arange(len(series)), rows)
    return series + size * is_wrong, is_wrong


@settings(max_examples=30)
@given(
    rows=st.lists(st.integers(0, 239), min_size=1, max_size=2),
    size=st.sampled_from([15, 40, -60, 1e6]),
    period=st.sampled_from(["auto", 12]),
)
def test_the_monthly_means_are_those_of_the_other_rows(rows, size, period):
    series, is_wrong = spoilt(SALES, rows, size)
    means = series.mask(is_wrong).groupby(MONTHS.month).transform("mean")
    np.testing.assert_allclose(anomalies(series, period), series - means, atol=1e-6)


@pytest.mark.parametrize(
    ("rows", "size"), [([15, 39], 60), ([7], 7)], ids=["two in one month", "moderate"]
)
def test_outliers_are_found_although_they_draw_a_mean_of_five_years(rows, size):
    series, is_wrong = spoilt(SALES[:60], rows, size)
    means = series.mask(is_wrong).groupby(MONTHS.month[:60]).transform("mean")
    np.testing.assert_allclose(anomalies(series), series - means, atol=1e-9)


@pytest.mark.parametrize("row", [2, 14])
def test_of_two_years_the_odd_one_is_left_out(row):
    series, is_wrong = spoilt(SALES[:24], [row], 200)
    means = series.mask(is_wrong).groupby(MONTHS.month[:24]).transform("mean")
    np.testing.assert_allclose(anomalies(series, 12), series - means, atol=1e-9)


@pytest.mark.parametrize("row", [2, 100])
def test_under_a_trend_the_means_are_those_of_the_other_changes(row):
    levels, is_wrong = spoilt(SALES + np.cumsum(1 + 3 * NOISE[::-1]), [row], 300)
    changes = levels.diff()
    means = levels.mask(is_wrong).diff().groupby(MONTHS.month).transform("mean")
    found = anomalies(levels).diff() - (changes - means)
    assert found.std() < 1e-9  # the drift stays


def test_one_wrong_hour_does_not_hide_the_week():
    hours = pd.date_range("2000", periods=1008, freq="h")
    noise = np.random.default_rng(0).normal(size=hours.size)
    weekends = pd.Series(0.8 * (hours.day_of_week > 4) + noise, hours)
    series, is_wrong = spoilt(weekends, [500], 25)
    expected = anomalies(series.mask(is_wrong))
    assert not expected.equals(series.mask(is_wrong))
    np.testing.assert_allclose(anomalies(series)[~is_wrong], expected[~is_wrong])


def test_a_wrong_hour_is_left_out_of_its_day_but_a_weekly_peak_is_not():
    hours = np.arange(504)
    noise = np.random.default_rng(0).normal(size=hours.size)
    series, is_wrong = spoilt(30 * (hours % 168 == 9) + noise, [300], 25)
    assert np.array_equal(ordinary_within(series, hours // 24, hours % 168), ~is_wrong)


def test_a_moderate_outlier_gets_no_mean_of_its_own():
    """Among three years it is too small to be left out, and stands out in its slot."""
    days = np.arange(3 * 365)
    waves = sm.add_constant(Fourier(365, 2).in_sample(days))
    noise = np.random.default_rng(0).uniform(-1, 1, days.size) * np.sqrt(3)
    series = 5 * np.sin(2 * np.pi * days / 365) + noise
    series[100::365] += np.array([5.5, 1.5, 0.6]) - noise[100::365]
    expected = sm.OLS(series, waves).fit().resid
    np.testing.assert_allclose(anomalies(series, 365), expected, atol=1e-9)


def test_an_outlier_does_not_hide_the_season_from_a_verdict():
    results = ss.SymmetryTest(spoilt(SALES, [50], 600)[0]).fit(19, rng=0)
    assert "yearly seasonal" in " ".join(str(results.summary()).split())


@pytest.mark.parametrize("rows", [[700, 3000], [700, 701], [0, 1], [4998, 4999]])
@pytest.mark.parametrize("factor", [0.01, 10])
def test_two_mistyped_prices_neither_hide_a_trend_nor_make_one(rows, factor):
    shocks = np.random.default_rng(0).normal(size=5000)
    factors = np.where(np.isin(range(5000), rows), factor, 1)
    assert has_trend(factors * (1000 + shocks.cumsum()))
    assert not has_trend(factors * (1000 + shocks))


@pytest.mark.filterwarnings("error")
def test_a_few_events_among_zeros_are_no_trend():
    assert not has_trend(1.0 * (np.arange(5000) % 1000 == 500))


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
def test_mistyped_prices_get_no_lags_of_their_own():
    walk = np.random.default_rng(0).normal(size=1000).cumsum()
    diagnosis = ss.diagnose(spoilt(walk, [300, 700], 300)[0], reps=1, rng=0)
    assert "AR(0)" in str(diagnosis.results["shocks"].summary())
