"""However dates are held, a series gets the same ones, by the local clock."""

import datetime as dt
import io
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sm_symmetry as ss
from sm_symmetry.series import clean_series
from tests.series.spellings import DAYS, HOURS, MONTHS, QUARTERS, READ, N, levels
from tests.storage.exchange import plain_copy

pytestmark = pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")
NOISE = np.random.default_rng(0).normal(size=N)
SALES = 8 * (MONTHS.month == 12) + NOISE
WEEKS = pd.date_range("2018-01-01", periods=N, freq="7D")
ISO = WEEKS.isocalendar().astype(int)
HALVES = pd.date_range("1900", periods=N, freq="6MS")
OLD = pd.date_range("1890", periods=N, freq="7MS")
FISCAL = pd.date_range("2000-07", periods=N, freq="MS")
BERLIN = pd.date_range(
    "2020-03-01", periods=6000, freq="h", tz="Europe/Berlin", name="t"
)
LOAD = pd.Series(np.resize(NOISE, BERLIN.size), BERLIN, name="y")


def dates_of(data, **options):
    return clean_series(data, **options).dates.tolist()


def words(results):
    return " ".join(str(results.summary()).split())


SPELT = {
    "year, month": (levels(MONTHS.year, MONTHS.month), MONTHS),
    "Jahr, Monat": (levels(MONTHS.year, MONTHS.month, names=["J", "M"]), MONTHS),
    "month name, year": (READ["month name, year"], MONTHS),
    "year, Q1": (READ["year, Q1"], QUARTERS.to_timestamp()),
    "day, month, year": (READ["day, month, year"], DAYS),
    "date, hour": (READ["date, hour"], HOURS),
    "date, HH:MM": (READ["date, HH:MM"], HOURS),
    "year, week": (levels(ISO["year"], ISO["week"]), WEEKS),
    "year, day": (levels(DAYS.year, DAYS.day_of_year, names=["year", "day"]), DAYS),
    "2018-W01": (WEEKS.strftime("%G-W%V"), WEEKS),
    "1900H2": ([f"{day.year}H{1 + day.month // 7}" for day in HALVES], HALVES),
    "two centuries": (OLD.strftime("%b-%y"), OLD),
    "fiscal": (levels(FISCAL.year + (FISCAL.month >= 7), FISCAL.month), FISCAL),
    "UTC": (HOURS.strftime("%Y-%m-%d %H:%M:%S UTC"), HOURS),
    "GMT": (HOURS.strftime("%Y-%m-%d %H:%M:%S GMT"), HOURS),
}


@pytest.mark.parametrize("kind", SPELT)
@pytest.mark.parametrize("way", [1, -1])
def test_labels_give_the_dates_from_which_they_were_made(kind, way):
    labels, dates = SPELT[kind]
    assert dates_of(pd.Series(NOISE, labels)[::way]) == dates.tolist()


ZONED = {
    "pandas": lambda: LOAD,
    "CSV": lambda: pd.read_csv(io.StringIO(LOAD.to_csv())),
    "day first": lambda: LOAD.set_axis(BERLIN.strftime("%d/%m/%Y %H:%M:%S %z")),
    "offsets": lambda: LOAD.set_axis(
        pd.Index([dt.datetime.fromisoformat(str(t)) for t in BERLIN], dtype=object)
    ),
    "no zone": lambda: LOAD.set_axis(BERLIN.tz_localize(None).astype(str)),
    "Arrow": lambda: LOAD.reset_index().convert_dtypes(dtype_backend="pyarrow"),
    "polars": lambda: pl.from_pandas(LOAD.reset_index()),
    "xarray": lambda: xr.DataArray.from_series(LOAD),
}


@pytest.mark.parametrize("kind", ZONED)
def test_zoned_times_keep_their_local_clock(kind):
    assert dates_of(ZONED[kind]()) == BERLIN.tz_localize(None).tolist()


@given(seed=st.integers(0, 10**6))
def test_dates_follow_the_rows_that_are_kept(seed):
    kept = np.random.default_rng(seed).random(N) < 0.8
    series = pd.Series(9 + NOISE, MONTHS.strftime("%d/%m/%Y")).where(kept)[::-1]
    assert dates_of(series, missing="drop") == MONTHS[kept].tolist()


@pytest.mark.parametrize("container", [pd.DataFrame, pl.from_pandas])
@pytest.mark.parametrize(
    "columns",
    [
        {"when": MONTHS},
        {"Datum": MONTHS.strftime("%d.%m.%Y")},
        {"Jahr": MONTHS.year, "Monat": MONTHS.month},
        {"when": MONTHS, "downloaded": MONTHS[-1]},
    ],
    ids=["dates", "text", "year and month", "and one date for all"],
)
def test_a_frame_of_values_and_their_dates_is_that_series(columns, container):
    frame = pd.DataFrame(columns).assign(y=SALES)[::-1].reset_index(drop=True)
    assert np.array_equal(ss.ReversibilityTest(container(frame)).endog, SALES)
    found, expected = (
        ss.diagnose(data, reps=1, rng=0).to_frame()
        for data in (container(frame), pd.Series(SALES, MONTHS))
    )
    pd.testing.assert_frame_equal(found, expected)


def test_numbers_are_months_only_if_they_are_needed_and_the_summary_says_so():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"Jahr": MONTHS.year, "Monat": MONTHS.month, "y": NOISE})
    table = ss.symmetry_table(frame.assign(rating=rng.integers(1, 5, N)), reps=1)
    assert table.to_frame()["series"].tolist() == ["y", "rating"]
    assert "'Monat' were read as the months" in words(table)
    prices = frame.assign(Jahr=1600 + rng.permutation(400)[:N] // 2)
    assert len(ss.symmetry_table(prices, reps=1).results) == 3
    stacked = pd.concat([frame.assign(land=name) for name in "ab"])
    with pytest.raises(ValueError, match="stacked panel"):
        ss.symmetry_table(stacked)
    assert len(ss.symmetry_table(stacked, by="land", reps=1).results) == 2


@pytest.mark.parametrize("name", ["year", "Jahr"])
@pytest.mark.parametrize("gap", [1, np.nan])
def test_a_rating_in_a_panel_of_years_is_no_quarter(name, gap):
    ratings = np.r_[gap, np.random.default_rng(0).integers(1, 5, N - 1)]
    years, firms = np.tile(np.arange(1970, 2020), 4), np.repeat(list("abcd"), 50)
    long = pd.DataFrame({"firm": firms, name: years, "rating": ratings, "y": NOISE})
    with warnings.catch_warnings(action="ignore"):
        results = ss.symmetry_table(long, by="firm", reps=1).results
    assert np.array_equal(
        results[("rating", "b"), "triples"].model.endog, ratings[50:100]
    )


@pytest.mark.parametrize("table", [ss.symmetry_table, ss.reversibility_table])
def test_tables_name_a_season_as_the_single_tests_do(table):
    wide = pd.DataFrame({"a": SALES, "b": NOISE}, MONTHS.rename("date"))
    long = wide.reset_index().melt("date", var_name="id")[::-1]
    for results in (table(wide, reps=99, rng=0), table(long, by="id", reps=99, rng=0)):
        for own in (results, plain_copy(results)):
            notes = own.to_frame()["note"].str.contains("yearly seasonal pattern")
            assert notes.tolist() == [True, False]
    mended = table(ss.seasonal_anomalies(wide), reps=99, rng=0)
    assert "season" not in words(mended)


@pytest.mark.parametrize("share", [3, N // 2])
def test_dates_in_two_spellings_are_called_so_and_the_remedy_works(share):
    texts = pd.Index([*DAYS[:share].strftime("%F"), *DAYS[share:].strftime("%d/%m/%Y")])
    series = pd.Series(NOISE, texts)
    for data in (series, series.reset_index()):
        with pytest.raises(ValueError, match=r"more than one way.*each spelling"):
            ss.diagnose(data)
    first, second = (
        pd.to_datetime(texts, format=layout, errors="coerce")
        for layout in ("%Y-%m-%d", "%d/%m/%Y")
    )
    assert dates_of(series.set_axis(first.where(first.notna(), second))) == list(DAYS)


@pytest.mark.parametrize("call", [ss.diagnose, ss.SymmetryTest, ss.seasonal_anomalies])
def test_only_a_call_that_has_time_is_told_to_pass_it(call):
    twice = pd.DataFrame({"traded": DAYS, "booked": DAYS[::-1], "y": NOISE})
    panel = pd.DataFrame({"date": DAYS[:100].repeat(2), "y": NOISE})
    for frame in (twice, panel):
        with pytest.raises(ValueError, match="set_index") as caught:
            call(frame)
        assert "time=" not in str(caught.value)
    for mended in (twice.set_index("traded"), twice.drop(columns="booked")):
        assert dates_of(mended) == DAYS.tolist()
        call(mended)


def test_every_column_but_the_dates_gets_a_row():
    amounts = [f"{value:,.4f}" for value in np.r_[9000, 1.2 + NOISE[1:] / 100]]
    frame = pd.DataFrame({"amount": amounts, "booked": DAYS[::-1], "y": NOISE}, DAYS)
    notes = ss.symmetry_table(frame, reps=1).to_frame().set_index("series")["note"]
    assert set(notes.index) == set(frame)
    assert "'9,000.0000'" in notes["amount"]
    assert "time=" in notes["booked"]
    by_booking = ss.symmetry_table(frame, time="booked", reps=1).results
    assert np.array_equal(by_booking["y", "triples"].model.endog, NOISE[::-1])


def test_a_transposed_array_is_told_that_series_go_in_columns():
    rows = NOISE.reshape(2, -1)
    table = ss.symmetry_table(rows)
    assert "Series go in columns" in words(table)
    assert "pass data.T" in repr(table)
    assert len(ss.symmetry_table(rows.T, reps=1).results) == 2


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]"])
def test_single_precision_keeps_its_tolerance_in_any_container(dtype):
    counts = np.arange(1, N, dtype="f4")
    with pytest.raises(ss.InfeasibleTestError, match="constant"):
        ss.SymmetryTest(pd.Series(np.float32(0.1) * counts / counts, dtype=dtype))


def test_hours_that_repeat_a_few_times_are_no_pooled_regression():
    rng = np.random.default_rng(0)
    rows = np.sort(np.r_[:1500, rng.choice(1500, 225, replace=False)])
    series = pd.Series(rng.normal(size=1500), BERLIN[:1500]).iloc[rows]
    assert "shocks" in ss.diagnose(series, reps=1, rng=0).results
