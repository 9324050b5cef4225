"""Seasonal anomalies, and what diagnoses and verdicts make of a season."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.deterministic import Fourier

import sm_symmetry as ss
from benchmarks.calibration import seasons
from sm_symmetry import seasonal_anomalies
from tests.monte_carlo import highest_rate, lowest_rate
from tests.storage.exchange import plain_copy

pytestmark = pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")
MONTHS = seasons.DATES["240 months"]
NOISE = np.random.default_rng(0).normal(size=240)
SALES = pd.Series(6 * (MONTHS.month == 12) + NOISE, MONTHS, name="sales")
EXPECTED = SALES - SALES.groupby(MONTHS.month).transform("mean")


def words(results):
    return " ".join(str(results.summary()).split())


@pytest.mark.parametrize(
    "labels",
    [
        MONTHS,
        MONTHS.to_period("M"),
        MONTHS.tz_localize("Australia/Sydney"),
        MONTHS + pd.offsets.MonthEnd(),
        MONTHS.strftime("%b %Y"),
        MONTHS.year * 100 + MONTHS.month,
    ],
    ids=["dates", "periods", "zone", "ends", "text", "digits"],
)
@pytest.mark.parametrize("way", [1, -1])
def test_anomalies_are_the_series_less_its_monthly_means(labels, way):
    series = SALES.set_axis(labels)[::way]
    kept = series.copy()
    expected = EXPECTED.set_axis(labels)[::way]
    pd.testing.assert_series_equal(seasonal_anomalies(series), expected)
    pd.testing.assert_series_equal(series, kept)


@given(seed=st.integers(0, 10**6), scale=st.sampled_from([-1e150, 1e-150, 3.0]))
def test_gaps_and_units_do_no_harm(seed, scale):
    gappy = SALES.mask(np.random.default_rng(seed).random(240) < 0.2)
    expected = gappy - gappy.groupby(MONTHS.month).transform("mean")
    for found in (
        seasonal_anomalies(scale * gappy),
        seasonal_anomalies(scale * gappy.dropna()).reindex(MONTHS),
        seasonal_anomalies(scale * gappy.to_numpy(), 12),
        seasonal_anomalies(scale * gappy.reset_index(drop=True).dropna(), 12).reindex(
            range(240)
        ),
    ):
        np.testing.assert_allclose(found / scale, expected, atol=1e-9)


def test_a_trend_stays_and_its_changes_lose_their_monthly_means():
    levels = SALES + np.cumsum(1 + NOISE[::-1])
    changes = levels.diff()
    means = changes.groupby(MONTHS.month).transform("mean")
    found = seasonal_anomalies(levels).diff()
    np.testing.assert_allclose(found - found.mean(), changes - means, atol=1e-9)
    assert found.mean() == pytest.approx(changes.mean(), abs=0.05)


def test_a_long_cycle_is_fitted_by_harmonics():
    days = np.arange(1500)
    wave = 5 * np.sin(2 * np.pi * days / 365.25)
    noise = np.random.default_rng(0).normal(size=days.size)
    waves = Fourier(365.25, 2).in_sample(days)
    expected = sm.OLS(wave + noise, sm.add_constant(waves)).fit().resid
    np.testing.assert_allclose(
        seasonal_anomalies(wave + noise, 365.25), expected, atol=0.02
    )


def test_frames_come_back_as_they_came():
    frame = pd.DataFrame({"when": MONTHS, "sales": SALES.to_numpy(), "plain": NOISE})[
        ::-1
    ]
    expected = frame.assign(sales=EXPECTED.to_numpy()[::-1])
    pd.testing.assert_frame_equal(seasonal_anomalies(frame), expected)
    indexed = seasonal_anomalies(frame.set_index("when"))
    pd.testing.assert_frame_equal(indexed, expected.set_index("when"))
    polar = seasonal_anomalies(pl.from_pandas(frame))
    np.testing.assert_allclose(polar["sales"], expected["sales"])
    np.testing.assert_allclose(
        seasonal_anomalies(np.c_[SALES, SALES], 12)[:, 1], EXPECTED
    )


def test_without_dates_or_with_none_nothing_is_taken_out():
    assert np.array_equal(seasonal_anomalies(SALES.to_numpy()), SALES)
    assert seasonal_anomalies(SALES, None).equals(SALES)


@pytest.mark.parametrize("period", ["monthly", 1, True, [12, np.nan], 200])
def test_a_bad_period_is_refused(period):
    for call in (seasonal_anomalies, ss.diagnose):
        with pytest.raises(ValueError, match="period must be"):
            call(SALES, period=period)


def test_a_code_is_refused_and_a_pure_season_has_nothing_to_diagnose():
    with pytest.raises(ValueError, match=r"-99\.99"):
        seasonal_anomalies(SALES.mask(MONTHS.year == 2005, -99.99))
    with pytest.raises(ss.InfeasibleTestError, match="less its season is constant"):
        ss.diagnose(pd.Series(1.0 * MONTHS.month, MONTHS))


def test_a_season_is_seldom_claimed_where_there_is_none():
    rng = np.random.default_rng(0)
    claims = [
        seasons.has_season(pd.Series(process(dates.size, rng), dates))
        for process in [*seasons.NO_SEASON.values()] * 4
        for dates in seasons.DATES.values()
    ]
    assert np.mean(claims) <= highest_rate(0.01, len(claims))


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
def test_a_season_neither_fakes_nor_hides_skew():
    def found(designs):
        samples = (seasons.seasonal_series(design, rng) for design in designs)
        return [
            bool(ss.diagnose(y, missing="drop", reps=1, rng=rng).findings)
            for y in samples
        ]

    rng, (*symmetric, skewed) = np.random.default_rng(0), seasons.SEASONAL.values()
    assert np.mean(found(symmetric * 6)) <= highest_rate(0.05, 6 * len(symmetric))
    assert np.mean(found([skewed] * 20)) >= lowest_rate(0.99, 20)


def test_a_diagnosis_judges_the_anomalies_and_says_so():
    diagnosis = ss.diagnose(SALES, rng=0)
    expected = ss.diagnose(EXPECTED, period=None, rng=0).to_frame()["estimate"]
    for own in (diagnosis, ss.diagnose(SALES.to_numpy(), period=12, rng=0)):
        np.testing.assert_allclose(own.to_frame()["estimate"], expected)
    for own in (diagnosis, plain_copy(diagnosis)):
        assert "yearly season, so it is judged by its anomalies" in words(own)
    left_in = ss.diagnose(SALES, period=None, rng=0).results["skew"]
    assert left_in.pvalue == ss.SymmetryTest(SALES).fit(rng=0).pvalue <= 0.05


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
@pytest.mark.parametrize(
    "test",
    [
        ss.SymmetryTest,
        ss.ReversibilityTest,
        ss.RankReversibilityTest,
        ss.ConditionalSymmetryTest,
        lambda y: ss.SymmetryComparison(
            y, y[::-1].set_axis(y.index) if hasattr(y, "index") else y[::-1]
        ),
    ],
)
def test_a_single_test_keeps_its_pvalue_and_names_the_season(test):
    results = test(SALES).fit(99, rng=0)
    assert results.pvalue == pytest.approx(test(SALES.to_numpy()).fit(99, rng=0).pvalue)
    verdict = results.summary().extra_txt.split("\n")[0]
    assert "yearly seasonal pattern; seasonal_anomalies(series)" in verdict
    assert "season" not in words(test(seasonal_anomalies(SALES)).fit(99, rng=0))


def test_a_peak_of_one_week_is_taken_out_but_a_lone_outlier_is_not():
    weeks = pd.date_range("2000", periods=400, freq="W")
    noise = pd.Series(np.random.default_rng(0).normal(size=400), weeks)
    noise.iloc[20] += 15
    wave = 2 * np.sin(2 * np.pi * weeks.day_of_year / 365.25)
    christmas = weeks.isocalendar().week.to_numpy() == 52
    errors = ss.seasonal_anomalies(noise + wave + 6 * christmas) - noise
    assert errors.abs().max() < 4 / np.sqrt(christmas.sum())
