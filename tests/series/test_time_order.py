"""Rows are put in time order when that is sure, and with a warning when it is not."""

import re
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from statsmodels.datasets import macrodata
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry import (
    ConditionalSymmetryTest,
    ReversibilityTest,
    SymmetryTest,
    SymmetryWarning,
    symmetry_table,
)
from sm_symmetry.preprocessing import RollingSymmetry, SymmetrizingTransformer
from sm_symmetry.series import clean_series
from tests.monte_carlo import highest_rate, lowest_rate

pytestmark = pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")

N = 200
Y = lfilter([1], [1, -0.7], np.random.default_rng(0).exponential(size=N))
SHUFFLE = np.random.default_rng(1).permutation(N)
DAYS = pd.bdate_range("2019-11-04", periods=N)
HOURS = pd.date_range("2020-01-28 09:00", periods=N, freq="5h")
MONTHS = pd.date_range("1959-01-01", periods=N, freq="MS")
QUARTERS = pd.period_range("1959Q1", periods=N, freq="Q")
YEARS = np.arange(1820, 2020)
EPOCH = MONTHS.as_unit("s").asi8


def levels(*arrays, names=None):
    return pd.MultiIndex.from_arrays(arrays, names=names)


def read(index, rows=slice(None)):
    return clean_series(pd.Series(Y, index).iloc[rows])


def words(text):
    return " ".join(str(text).split())


DAY_FORMATS = [
    *("%b %d, %Y", "%B %d, %Y", "%d.%m.%Y", "%m/%d/%y", "%d/%m/%y", "%d-%b-%Y"),
    *("%d-%b-%y", "%d%b%Y", "%Y%m%d", "%Y.%m.%d", "%a, %d %b %Y", "%d %B %Y"),
    *("%m-%d-%Y", "%Y年%m月%d日", " %d/%m/%Y ", "%A, %B %d, %Y"),
]
CLOCKS = [" %H:%M", " %I:%M %p", "T%H:%M:%S.%f", " %H:%M:%S+02:00", " %H:%M EST"]
SPELLINGS = {
    **{layout: DAYS.strftime(layout) for layout in DAY_FORMATS},
    **{clock: HOURS.strftime("%d/%m/%Y" + clock) for clock in CLOCKS},
    **{
        f"monthly {layout}": MONTHS.strftime(layout)
        for layout in (
            *("%b-%y", "%YM%m", "%B %Y", "%Y %b", "%m/%Y", "%m/%y", "%Y:%m", "%Y%m"),
            *("%Y-%m", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%Y.%m"),
        )
    },
    **{
        layout: QUARTERS.strftime(layout)
        for layout in (
            "%Y Q%q",
            "Q%q %Y",
            "%Y-Q%q",
            "%Y:%q",
            "%qQ%y",
            "Q%q-%y",
            "%Yq%q",
        )
    },
    "weeks": pd.date_range("2018", periods=N, freq="W").strftime("%G-W%V"),
    "no padding": [f"{day.month}/{day.day}/{day.year}" for day in DAYS],
    "ordinals": [f"{day.day}th {day:%B %Y}" for day in DAYS],
    "Sept": MONTHS.strftime("%b %Y").str.replace("Sep", "Sept"),
    "bare midnights": HOURS.strftime("%m/%d/%Y %H:%M").str.removesuffix(" 00:00"),
    "years as text": YEARS.astype(str),
    "named years": pd.Index(YEARS - 700, name="Year"),
    "fractional years": 1959 + np.arange(N) / 4,
    "20200131": DAYS.strftime("%Y%m%d").astype(int),
    "195901": MONTHS.strftime("%Y%m").astype(int),
    "19591": QUARTERS.strftime("%Y%q").astype(int),
    "epoch": EPOCH,
    "epoch in ms": EPOCH * 1000.0,
    "spreadsheet days": pd.Index(43_000 + np.arange(N), name="date"),
    "arrow": pd.Index(DAYS, dtype="timestamp[us][pyarrow]"),
    "country, year": levels(["US"] * N, YEARS),
    "year, quarter": levels(QUARTERS.year, QUARTERS.quarter),
    "year, Q1": levels(QUARTERS.year, QUARTERS.strftime("Q%q")),
    "month name, year": levels(MONTHS.strftime("%b"), MONTHS.year),
    "year, month, day": levels(DAYS.year, DAYS.month, DAYS.day),
    "date, HH:MM": levels(HOURS.normalize(), HOURS.strftime("%H:%M")),
    "text date, time": levels(HOURS.strftime("%d %b %Y"), HOURS.time),
    "date, hour": levels(HOURS.date, HOURS.hour, names=["date", "hour"]),
    "weekday, date": levels(DAYS.day_name(), DAYS),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_clean_series_in_either_direction(spelling):
    for rows in (slice(None), slice(None, None, -1)):
        series = read(SPELLINGS[spelling], rows)
        assert np.array_equal(series.values, Y)
        assert series.warnings == ()


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_shuffled_or_alphabetical_rows_are_sorted_or_get_a_warning(spelling):
    index = pd.Series(Y, SPELLINGS[spelling]).index
    for rows in (SHUFFLE, index.argsort()):
        series = read(index, rows)
        assert np.array_equal(series.values, Y) or "in doubt" in series.warnings[0].text


@given(
    start=st.dates(pd.Timestamp("1935").date(), pd.Timestamp("2030").date()),
    step=st.sampled_from(["D", "B", "W", "MS", "ME", "QS"]),
    layout=st.sampled_from(DAY_FORMATS),
    nobs=st.integers(10, N),
)
def test_newest_first_text_is_reversed(start, step, layout, nobs):
    labels = pd.date_range(start, periods=nobs, freq=step).strftime(layout)
    series = clean_series(pd.Series(Y[:nobs], labels)[::-1])
    assert np.array_equal(series.values, Y[:nobs])


def test_two_digit_years_may_span_more_than_a_century():
    labels = pd.date_range("1871", periods=1800, freq="MS").strftime("%b-%y")
    values = np.tile(Y, 9)
    assert np.array_equal(clean_series(pd.Series(values, labels)[::-1]).values, values)


def test_the_verdict_and_the_rolling_window_follow_the_dates():
    backwards = pd.Series(Y, DAYS.strftime("%b %d, %Y"))[::-1]
    summary = words(ReversibilityTest(backwards).fit(rng=0).summary())
    assert "sharp rises and slow falls." in summary
    rolled = RollingSymmetry(20).fit_transform(backwards.to_frame())
    expected = RollingSymmetry(20).fit_transform(Y[:, None])
    np.testing.assert_array_equal(rolled[::-1], expected)


@pytest.mark.parametrize("dimension", ["time", "row"])
def test_xarray_time_coordinates(dimension):
    array = xr.DataArray(Y, {"time": (dimension, DAYS)}, dimension, "rain")[::-1]
    test = SymmetryTest(array)
    assert np.array_equal(test.endog, Y)
    assert test.endog_names == "rain"
    stations = xr.concat([array, -array], "station")
    table = symmetry_table(stations, reps=19, rng=0)
    assert np.array_equal(table.results[1, "triples"].model.endog, -Y)
    rolled = RollingSymmetry(20).fit_transform(stations.T)
    assert np.isnan(rolled[-19:]).all()


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        (DAYS.strftime("%d janv. %Y"), "cannot be read"),
        ([*DAYS.strftime("%d/%m/%Y")[:-1], "Total"], "'Total' cannot be read"),
        ([*DAYS.strftime("%Y-%m-%d")[:-1], None], "cannot be read"),
        (pd.date_range("2020-09", periods=N).strftime("%b %d"), "unclear which part"),
        (pd.date_range("2020", periods=N, freq="min").strftime("%H:%M")[::-1], "back"),
        (np.random.default_rng(0).integers(10**9, 2 * 10**9, N), "identifiers"),
        (np.arange(1499, 1299, -1), "years or row numbers"),
    ],
)
def test_doubtful_labels_keep_their_order_and_name_the_cause(labels, cause):
    data = pd.Series(Y, labels)
    with pytest.warns(SymmetryWarning, match=f"in doubt.*{cause}.*taken as given"):
        results = ReversibilityTest(data).fit(19, rng=0)
    assert np.array_equal(results.model.endog, Y)
    assert "in doubt" in words(results.summary())
    with pytest.warns(SymmetryWarning, match="in doubt"):
        RollingSymmetry(20).fit_transform(data.to_frame())
    with pytest.warns(SymmetryWarning, match="in doubt"):
        ConditionalSymmetryTest.from_series(data).fit(19, rng=0)
    assert clean_series(data.reset_index(drop=True)).warnings == ()


@pytest.mark.parametrize(
    "labels",
    [
        np.arange(2499, 2299, -1),
        np.arange(N)[::-1],
        np.arange(199_600, 199_400, -1),
        SHUFFLE,
        [f"id{k}" for k in SHUFFLE],
        [f"{k}-{k + 4}" for k in SHUFFLE % 12 + 1],
        (SHUFFLE / 10).astype(str),
        np.tile(np.arange(N // 2), 2),
    ],
)
def test_other_labels_are_left_alone(labels):
    series = read(labels)
    assert np.array_equal(series.values, Y)
    assert series.warnings == series.notes == ()


def test_unnamed_years_are_sorted_with_a_warning():
    series = read(YEARS, slice(None, None, -1))
    assert np.array_equal(series.values, Y)
    assert re.search("years or row numbers.*sorted as dates", series.warnings[0].text)


def test_a_fiscal_year_keeps_its_months():
    months = pd.date_range("2000-07", periods=N, freq="MS")
    index = levels(months.to_period("Y-JUN").qyear, months.month)
    assert np.array_equal(read(index).values, Y)


@pytest.mark.parametrize("index", [DAYS, DAYS.strftime("%d.%m.%Y")])
@pytest.mark.parametrize("change", ["diff", "pct_change"])
def test_changes_taken_newest_first_get_a_warning_whose_remedy_works(index, change):
    backwards = pd.Series(Y, index)[::-1]
    with pytest.warns(SymmetryWarning, match="wrong sign: sort first") as caught:
        SymmetryTest(getattr(backwards, change)()).fit(19, rng=0)
    remedy = re.search(r"as in (\S+)\. ", str(caught[0].message))[1]
    mended = eval(remedy, {"levels": backwards, "SymmetryTest": SymmetryTest})
    assert np.array_equal(SymmetryTest(mended).endog, np.diff(Y))
    with pytest.warns(SymmetryWarning, match="wrong sign"):
        symmetry_table(backwards.to_frame().diff(), reps=19)
    with pytest.warns(SymmetryWarning, match="wrong sign"):
        RollingSymmetry(20).fit_transform(backwards.to_frame().diff())
    assert clean_series(backwards.diff(-1)).warnings == ()


def test_the_trend_warning_advises_what_works_on_newest_first_levels():
    walk = pd.Series(Y.cumsum(), DAYS)[::-1]
    with pytest.warns(SymmetryWarning, match="sort them oldest first") as caught:
        SymmetryTest(walk).fit(19, rng=0)
    remedy = re.search(r"SymmetryTest\S+", str(caught[0].message))[0]
    mended = eval(remedy, {"levels": walk, "SymmetryTest": SymmetryTest})
    np.testing.assert_allclose(SymmetryTest(mended).endog, Y[1:])


PANELS = {
    "date, id": pd.MultiIndex.from_product([DAYS[:50], [7, 8, 9, 10]]),
    "id, date": pd.MultiIndex.from_product([[2001, 2002, 2003, 2004], DAYS[:50]]),
    "year, name": pd.MultiIndex.from_product([YEARS[-50:], list("abcd")]),
    "name, year": pd.MultiIndex.from_product([list("abcd"), YEARS[-50:]]),
    "year, firm": pd.MultiIndex.from_product(
        [YEARS[-50:], [1, 2, 3, 4]], names=["year", "firm"]
    ),
    "name, row": pd.MultiIndex.from_product([list("abcd"), range(50)]),
    "sorted dates": DAYS[:50].repeat(4),
    "newest first": DAYS[:50].repeat(4)[::-1],
    "sorted hours": pd.date_range("2020-10-25", periods=100, freq="h").repeat(2),
    "sorted years": YEARS[-50:].repeat(4),
    "stacked years": np.tile(YEARS[-50:], 4),
    "stacked text": np.tile(MONTHS[:50].strftime("%b-%y"), 4),
    "stacked minutes": np.tile(pd.date_range("2020-10-25", periods=50, freq="min"), 4),
}


@pytest.mark.parametrize("kind", PANELS)
def test_panels_are_never_pooled_in_silence(kind):
    data = pd.Series(Y, PANELS[kind])
    for call in (
        lambda: SymmetryTest(data).fit(19),
        lambda: symmetry_table(data.to_frame(), reps=19),
        lambda: SymmetrizingTransformer(reps=99).fit(data.to_frame()),
    ):
        with pytest.raises((ValueError, SymmetryWarning), match=r"panel.*pivot"):
            call()


def test_trades_that_share_a_timestamp_still_run():
    stamps = pd.date_range("2020-06-01 10:00", periods=N, freq="700ms").floor("s")
    with pytest.warns(SymmetryWarning, match="panel.*pass its values alone"):
        results = SymmetryTest(pd.Series(Y, stamps)).fit(99, rng=0)
    assert tuple(results) == tuple(SymmetryTest(Y).fit(99, rng=0))


@pytest.mark.parametrize("step", ["h", "30min", "5min"])
@pytest.mark.parametrize(
    ("zone", "start"),
    [
        ("Europe/Berlin", "2020-10-24 20:00"),
        ("America/New_York", "2021-11-06 22:00"),
        ("Australia/Sydney", "2022-04-02 23:00"),
    ],
)
def test_a_clock_set_back_is_one_series(zone, start, step):
    local = pd.date_range(start, periods=N, freq=step, tz=zone).tz_localize(None)
    assert local.has_duplicates
    text = local.strftime("%d.%m.%Y %H:%M")
    for index in (local, text, levels(local.date, local.strftime("%H:%M"))):
        for rows in (slice(None), slice(None, None, -1)):
            series = read(index, rows)
            assert np.array_equal(series.values, Y)
            assert series.warnings == ()


@pytest.mark.parametrize("container", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("names", [list("abcd"), [1, 2, 3, 4]])
@pytest.mark.parametrize(
    "dates", [DAYS[:50].to_numpy(), list(DAYS[:50].strftime("%m/%d/%Y")), YEARS[-50:]]
)
def test_a_long_frame_is_called_a_panel_and_the_remedy_works(container, names, dates):
    columns = {"ticker": np.repeat(names, 50), "date": np.tile(dates, 4), "return": Y}
    with pytest.warns(SymmetryWarning) as caught:
        symmetry_table(container(columns), reps=19)
    texts = [str(warning.message) for warning in caught]
    assert any(re.search("panel.*by='ticker', time='date'", t) for t in texts)
    with warnings.catch_warnings(action="ignore"):  # 50 values can pass for a trend
        table = symmetry_table(container(columns), by="ticker", time="date", reps=19)
    assert np.array_equal(table.results[names[1], "triples"].model.endog, Y[50:100])


def test_columns_of_years_and_quarters_are_no_panel():
    frame = macrodata.load().data[["year", "quarter", "infl"]]
    with pytest.warns(SymmetryWarning, match="trend|calendar") as caught:
        symmetry_table(frame, reps=19)
    assert not any("panel" in str(warning.message) for warning in caught)


def test_a_model_with_lags_is_warned_of_a_panel():
    fitted = AutoReg(pd.Series(Y, PANELS["name, year"]), 1).fit()
    with pytest.warns(SymmetryWarning, match="panel"):
        ConditionalSymmetryTest(fitted).fit(19)


def test_changes_that_grow_with_the_level_get_the_advice_to_take_logs():
    def advised(series):
        with warnings.catch_warnings(action="ignore"):
            results = ReversibilityTest(series, 1).fit(1, rng=0)
        return any("Test the logs" in text for text in results.warnings)

    logs = np.random.default_rng(0).normal(0.008, 0.04, (100, 600)).cumsum(axis=1)
    assert np.mean([advised(np.exp(row)) for row in logs]) >= lowest_rate(0.99, 100)
    assert np.mean([advised(row + 3) for row in logs]) <= highest_rate(0.01, 100)
    assert not advised(Y)


@pytest.mark.parametrize(
    ("index", "first", "last"),
    [
        (DAYS, "2019-11-04", "2020-08-07"),
        (HOURS, "2020-01-28 09:00:00", "2020-03-09 20:00:00"),
        (MONTHS.strftime("%B %d, %Y"), "January 01, 1959", "August 01, 1975"),
        (levels(["US"] * N, YEARS), "US, 1820", "US, 2019"),
        (pd.RangeIndex(5000, 5200), "5000", "5199"),
    ],
)
def test_every_summary_shows_the_first_and_last_label(index, first, last):
    data = pd.Series(Y, index)
    for results in (
        SymmetryTest(data).fit(19),
        ReversibilityTest(data).fit(19),
        ConditionalSymmetryTest(pd.Series(Y[SHUFFLE], index)).fit(19),
        symmetry_table(data.to_frame(), reps=19),
        SymmetrizingTransformer(reps=99).fit(data.to_frame()),
    ):
        assert re.search(f"{first}.*{last}", words(results.summary()))
