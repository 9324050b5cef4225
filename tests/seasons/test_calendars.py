"""Seasons on awkward calendars, and those that real series have."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import sm_symmetry as ss
from sm_symmetry import seasonal_anomalies

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
MONTHS = pd.date_range("2000", periods=240, freq="MS")
WEEKS = pd.date_range("2000", periods=400, freq="W")
DECEMBER, TIME = MONTHS.month == 12, np.arange(240)
BERLIN = pd.date_range("2020", periods=24 * 500, freq="h", tz="Europe/Berlin")
DAYS = pd.date_range("1990", "2009-12-31")
NO_LEAP = DAYS[(DAYS.month != 2) | (DAYS.day != 29)]


def noise(nobs):
    return np.random.default_rng(0).normal(size=nobs)


def market(minutes):
    days = pd.bdate_range("2020", periods=200).delete([5, 77])
    times = days.repeat(7) + pd.to_timedelta(np.resize(minutes, 7 * days.size), "min")
    return times.tz_localize("America/New_York")


def diagnosed(data, **options):
    return ss.diagnose(data, reps=1, rng=0, **options)


def words(results):
    return " ".join(str(results.summary()).split())


EVEN, UNEVEN = market(570 + 60 * np.arange(7)), market([570, *range(600, 960, 60)])
# The dates, the length of the cycle, each row's place in it, and the share dropped.
CYCLES = {
    "by the local clock": (BERLIN, 24, BERLIN.hour, 0.05),
    "by rows": (BERLIN, 24, np.arange(BERLIN.size) % 24, 0),
    "market hours": (EVEN, 7, np.arange(EVEN.size) % 7, 0.05),
    "market hours in UTC": (EVEN.tz_convert("UTC"), 7, np.arange(EVEN.size) % 7, 0),
    "a short first bar": (UNEVEN, 7, np.arange(UNEVEN.size) % 7, 0.05),
}


@pytest.mark.parametrize("kind", CYCLES)
def test_a_number_counts_rows_and_allows_for_gaps(kind):
    dates, period, places, dropped = CYCLES[kind]
    kept = np.random.default_rng(1).random(dates.size) >= dropped
    series = pd.Series(10 * (places == 5) + noise(dates.size), dates)[kept]
    expected = series - series.groupby(np.asarray(places)[kept]).transform("mean")
    np.testing.assert_allclose(seasonal_anomalies(series, period), expected, atol=1e-9)


@pytest.mark.parametrize("dropped", [0, 0.05])
def test_years_without_leap_days_have_365_rows(dropped):
    errors = pd.Series(noise(NO_LEAP.size), NO_LEAP)
    series = errors + 10 * (np.arange(NO_LEAP.size) % 365 == 358)
    kept = np.random.default_rng(1).random(NO_LEAP.size) >= dropped
    found = seasonal_anomalies(series[kept], 365)
    assert (found - errors).abs().max() < 4 / np.sqrt(18)  # a mean of about 18 years


@pytest.mark.parametrize("freq", ["M", "Q"])
def test_working_days_are_taken_out_by_least_squares(freq):
    periods = pd.period_range("2000", periods=120, freq=freq)
    every = pd.bdate_range("2000", "2030").to_period(freq)
    days = every.value_counts()[periods].to_numpy()
    series = pd.Series(5 * days + 8 * (periods.month == 12) + noise(120), periods)
    design = np.column_stack([pd.get_dummies(periods.month, dtype=float), days])
    expected = sm.OLS(series, design).fit().resid
    np.testing.assert_allclose(seasonal_anomalies(series), expected, atol=1e-8)


def test_odd_steps_and_a_column_of_one_value_do_not_crash():
    dates = pd.date_range("2000", periods=1500, freq="325min")
    errors = noise(1500)
    series = pd.Series(3 * (dates.day_of_week > 4) + errors, dates)
    assert (seasonal_anomalies(series) - errors).std() < 0.4
    frame = pd.DataFrame({"one": np.where(TIME, np.nan, 1), "y": noise(240)})
    assert seasonal_anomalies(frame, 12)["one"].equals(frame["one"])


def test_without_dates_a_diagnosis_names_period_and_that_works():
    values = 8 * DECEMBER + noise(240)
    for data in (values, sm.tsa.AutoReg(values, 1).fit()):
        assert "No season was looked for" in words(diagnosed(data))
        assert "No season" not in words(diagnosed(data, period=12))
    assert "as period=" in words(diagnosed(values))
    assert not diagnosed(values, period=12).findings
    assert "No season" not in words(diagnosed(pd.Series(noise(240), MONTHS)))


def test_a_series_that_is_heaped_at_its_floor_is_judged_as_it_is():
    days = DAYS[:1500]
    winter = 1.5 * np.cos(2 * np.pi * days.day_of_year / 365)
    snow = pd.Series(np.maximum(winter + noise(1500) - 1.5, 0), days)
    found, as_it_is = diagnosed(snow), diagnosed(snow, period=None)
    pd.testing.assert_frame_equal(found.to_frame(), as_it_is.to_frame())
    assert "the yearly season was left in" in words(found)
    assert "left in" not in words(diagnosed(seasonal_anomalies(snow)))
    # The lowest of a few rounded values is common too, but is no floor.
    rounded = pd.Series(8 * DECEMBER + np.rint(0.8 * noise(240)), MONTHS)
    assert "by its anomalies" in words(diagnosed(rounded))


WINTER = np.cos(2 * np.pi * WEEKS.day_of_year.to_numpy() / 365)
GROWING = {
    "log": pd.Series(np.exp(4 + TIME / 300 + DECEMBER / 2 + noise(240) / 30), MONTHS),
    "log1p": pd.Series(np.random.default_rng(0).poisson(np.exp(2 + 3 * WINTER)), WEEKS),
}


@pytest.mark.parametrize("log", GROWING)
def test_a_season_that_grows_with_the_level_is_told_to_take_logs_once(log):
    step = f"np.{log}(series)): its season grows with its level"
    assert step in diagnosed(GROWING[log]).advice[0]
    assert "logs first" not in " ".join(
        diagnosed(getattr(np, log)(GROWING[log])).advice
    )


@pytest.mark.parametrize(
    "means",
    [
        100 + TIME / 2 + 30 * DECEMBER,
        30 + 20 * np.sin(TIME * np.pi / 6),
        100 + DECEMBER * TIME / 4,
        100 + TIME / 2 + DECEMBER * (100 + TIME / 10),
    ],
    ids=["on a trend", "wide", "growing by itself", "growing far less than the level"],
)
def test_an_additive_season_is_not_told_to_take_logs(means):
    advice = diagnosed(pd.Series(means + noise(240), MONTHS)).advice
    assert "logs first" not in " ".join(advice)


@pytest.mark.parametrize("freq", ["30min", "h", "2h"])
@pytest.mark.parametrize("open_days", [5, 7])
def test_a_month_of_opening_hours_shows_whether_weekends_differ(freq, open_days):
    times = pd.date_range("2021-03-01", "2021-03-29", freq=freq)
    is_open = (times.hour // 2).isin([5, 6]) & (times.day_of_week < open_days)
    # Each day has its own level, which hides two hours' trade in the days' means.
    levels = noise(29)[(times - times[0]).days]
    rest = levels + 0.3 * noise(times.size)
    anomalies = seasonal_anomalies(pd.Series(4.0 * is_open + rest, times))
    left = (anomalies - rest)[(times.hour // 2).isin([5, 6])]
    gap = (
        left[left.index.day_of_week < 5].mean()
        - left[left.index.day_of_week > 4].mean()
    )
    # A missed week leaves 4. The error is that of 20 levels against 8, which is 0.42.
    assert abs(gap) < 4 * 0.42
