"""Frames as they are downloaded: each doubt names its true cause, and has a remedy."""

import io
import re
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.datasets import macrodata, sunspots

from sm_symmetry import SymmetryTest, reversibility_table, symmetry_table
from sm_symmetry.series import clean_series

N = 200
Y = np.random.default_rng(0).exponential(size=N)
DAYS = pd.bdate_range("2021-01-04", periods=N)
WEEKS = pd.date_range("2017-01-02", periods=N, freq="W-MON")
MONTHS = pd.date_range("1990", periods=N, freq="MS")
DATE_PIECES = [
    "Jan",
    "Mar",
    "April",
    "Mon",
    "Tue",
    "Q",
    "W",
    "1",
    "13",
    "9:30",
    *" -/%",
]


def tabled(frame, table=symmetry_table, **options):
    """Return the rows tested as y, the names of all series, and all that was said."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        results = table(frame, method="sign_flip", reps=1, **options)
    said = " ".join(str(warning.message) for warning in caught)
    names = results.to_frame()["series"].tolist()
    return results.results[names[-1], "triples"].model.endog, names, said


def days_since(origin, dates):
    return (dates - pd.Timestamp(origin)).days


CLOCKS = {
    "Excel": {"trade_date": days_since("1899-12-30", DAYS)},
    "SAS months": {"asof": days_since("1960", MONTHS)},
    "hours": {"Zeit": 45_000 + np.arange(N) / 24},
    "weeks": dict(WEEKS.isocalendar()[["year", "week"]].reset_index(drop=True).items()),
    "other names": {"ejercicio": MONTHS.year, "mes": MONTHS.month},
}


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("way", [1, -1])
def test_a_column_like_a_clock_is_named_and_its_remedy_works(clock, way):
    frame = pd.DataFrame(CLOCKS[clock]).assign(y=Y)[::way].reset_index(drop=True)
    for container in (frame, pl.DataFrame(frame.astype(float).to_dict("list"))):
        said = tabled(container, symmetry_table if way > 0 else reversibility_table)[2]
        time = eval(re.search(r"pass time=(.*?), having", said)[1])
        assert np.ravel(time).tolist() == list(CLOCKS[clock])
    rows, names, said = tabled(frame, time=time)
    assert (rows.tolist(), names, said) == (Y.tolist(), ["y"], "")


@pytest.mark.parametrize(("start", "longest"), [(45_000, 9), (1.6e12, 10**6)])
def test_uneven_dates_are_not_tested_backwards_in_silence(start, longest):
    when = start + np.random.default_rng(0).integers(1, longest, N).cumsum()
    oldest_first = pd.DataFrame({"stamp": when, "y": Y})
    frame = oldest_first[::-1].reset_index(drop=True)
    assert "pass time='stamp'" in tabled(frame, reversibility_table)[2]
    rows, names, said = tabled(frame, time="stamp")
    assert (rows.tolist(), names, said) == (Y.tolist(), ["y"], "")
    for in_order in (oldest_first, frame.set_axis(MONTHS)):
        assert "time=" not in tabled(in_order)[2]


def test_a_calendar_beside_the_dates_or_in_a_panel_is_named_too():
    frame = pd.DataFrame({"date": MONTHS, "mes": MONTHS.month, "y": Y})
    assert "mes: It steps like a clock" in tabled(frame)[2]
    long = pd.concat([frame.assign(id="a"), frame.assign(id="b")]).sort_values("date")
    assert "mes: It steps like a clock" in tabled(long, by="id", time="date")[2]


def test_measurements_are_no_clocks():
    levels = macrodata.load().data.drop(columns=["year", "quarter"])
    counts = np.random.default_rng(0).poisson([0.2, 1, 5], (len(levels), 3))
    frame = levels.assign(
        after=levels.index > 99, **dict(zip("abc", counts.T, strict=True))
    )
    for data in (frame.astype(float), levels.diff(), levels.diff().round()):
        assert "clock" not in tabled(data)[2]


@pytest.mark.parametrize("last", [1002.5, 1600.5])
def test_ages_are_not_sorted_as_years_in_silence(last):
    ages = pd.Index(np.linspace(2000, last, N), name="age_bp")
    series = clean_series(pd.Series(Y, ages))
    assert "in doubt" in series.warnings[0].text
    assert np.array_equal(series.values, Y) == (last < 1500)


@pytest.mark.parametrize("name", ["cal_yr_BP", "years_ago", "Years before 1950"])
@pytest.mark.parametrize("ages", [(1950, 1452.5), (11_700, 50), (N, 1), (2e6, 1e4)])
def test_falling_years_outside_the_calendar_may_be_ages(name, ages):
    ages = pd.Index(np.linspace(*ages, N), name=name)
    assert "or ages" in clean_series(pd.Series(Y, ages)).warnings[0].text
    forwards = clean_series(pd.Series(Y, -ages))
    assert np.array_equal(forwards.values, Y)
    assert forwards.warnings == ()


@pytest.mark.parametrize(
    ("name", "last"), [("fiscal_year", 2020), ("Year", 1400), ("trade_date", 45_200)]
)
def test_named_dates_that_fall_are_sorted_without_a_doubt(name, last):
    series = clean_series(pd.Series(Y, pd.Index(last - np.arange(N), name=name)))
    assert np.array_equal(series.values, Y[::-1])
    assert series.warnings == ()


@pytest.mark.parametrize(
    ("values", "code"),
    [
        (100 * np.random.default_rng(0).gamma(2, 0.5, N), -200),
        (sunspots.load().data["SUNACTIVITY"].round(), -1),
    ],
)
def test_one_repeated_negative_value_in_positive_data_is_a_code(values, code):
    coded = np.where(np.arange(len(values)) % 10, values, code)
    assert f"value {code} occurs" in clean_series(coded).warnings[0].text
    assert clean_series(values).warnings == ()


@pytest.mark.parametrize("step", [1, 0.25])
def test_small_counts_may_include_minus_one(step):
    for counts in np.random.default_rng(0).poisson([[0.5], [2], [5]], (3, 1000)):
        assert clean_series(step * (counts - 1)).warnings == ()


@pytest.mark.parametrize(("values", "ended"), [(Y, 1), (Y, 80), (Y - 1, 80)])
def test_a_series_that_ended_early_has_no_wrong_sign(values, ended):
    series = pd.Series(values, DAYS).mask(np.arange(N) >= N - ended)[::-1]
    assert clean_series(series).warnings == ()
    assert tabled(series.rename_axis("Date").reset_index(name="y"))[2] == ""
    assert "wrong sign" in clean_series(series.dropna().diff(12)).warnings[0].text


def test_changes_that_ended_lately_are_told_both_causes():
    series = pd.Series(Y - 1, DAYS).mask(np.arange(N) >= N - 12)[::-1]
    (warning,) = clean_series(series).warnings
    assert "ended early" in warning.text
    assert "drop the missing rows" in warning.text
    mended = clean_series(series.dropna())
    assert (mended.values.tolist(), mended.warnings) == ((Y - 1)[:-12].tolist(), ())


@pytest.mark.parametrize("options", [{}, {"time": ["Date", "Time"]}])
@pytest.mark.parametrize("clock", ["%H:%M:%S", "%H.%M.%S", "%I:%M %p", "%I:%M %p."])
@pytest.mark.parametrize(("step", "way"), [("h", 1), ("10min", -1)])
def test_blank_last_rows_are_no_panel(options, clock, step, way):
    hours = pd.date_range("2004-03-10 18:00", periods=N, freq=step)
    times = hours.strftime(clock).str.replace("M.", ".m.").str.lower()  # as in "p.m."
    columns = {"Date": hours.strftime("%d/%m/%Y"), "Time": times}
    text = pd.DataFrame(columns).assign(y=Y)[::way].to_csv(index=False) + ",,\n,,\n"
    frame = pd.read_csv(io.StringIO(text))
    for data, named in ((frame, options), (frame.set_index(["Date", "Time"]), {})):
        rows, names, said = tabled(data, **named)
        np.testing.assert_allclose(rows, Y)
        assert (names, said) == (["y"], "")


def test_ranges_of_months_get_the_doubt_of_unread_dates():
    labels = MONTHS.strftime("%b-") + MONTHS.shift(2).strftime("%b %Y")
    series = clean_series(pd.Series(Y, labels))
    assert np.array_equal(series.values, Y)
    assert "'Jan-Mar 1990' cannot be read" in series.warnings[0].text
    frame = pd.DataFrame({"season": labels.str[:7], "y": Y})
    assert tabled(frame)[0].tolist() == Y.tolist()


@pytest.mark.parametrize("label", ["{coupon}% {year}", "{year} {coupon}%"])
def test_a_percentage_is_no_month(label):
    labels = [label.format(coupon=1 + k % 5, year=2040 - k) for k in range(12)]
    assert np.array_equal(clean_series(pd.Series(Y[:12], labels)).values, Y[:12])


@given(st.lists(st.sampled_from(DATE_PIECES), min_size=1, max_size=8))
def test_no_mix_of_pieces_of_dates_breaks_the_reader(pieces):
    labels = [f"{''.join(pieces)} {year}" for year in range(1990, 2002)]
    assert sorted(clean_series(pd.Series(Y[:12], labels)).values) == sorted(Y[:12])


def test_dotted_dates_are_not_taken_for_times():
    days = pd.DatetimeIndex([d + pd.Timedelta(days=k) for d in MONTHS for k in (0, 14)])
    index = pd.MultiIndex.from_arrays([days.year, days.strftime("%d.%m.%y")])
    series = pd.Series(Y, index[:N])
    assert np.array_equal(clean_series(series[::-1]).values, Y)


def test_a_blank_row_with_or_without_dates_is_still_a_gap():
    frame = pd.DataFrame({"y": Y}).mask(pd.Series(range(N)) == 50, axis=0)
    for data in (frame, frame.set_axis(DAYS), frame.assign(date=DAYS)):
        note = symmetry_table(data, reps=1).to_frame()["note"].item()
        assert "1 missing value inside" in note


def test_a_calendar_year_beside_an_iso_week_is_no_panel():
    iso = WEEKS.isocalendar().reset_index(drop=True)
    frame = pd.DataFrame({"year": WEEKS.year, "week": iso["week"], "y": Y})
    assert "panel" not in tabled(frame)[2]
    rows, _, said = tabled(frame, time=["year", "week"])
    assert rows.tolist() == Y.tolist()
    assert "use the ISO year" in said
    assert "panel" not in said
    assert tabled(frame.assign(year=iso["year"]), time=["year", "week"])[2] == ""


@pytest.mark.parametrize("way", [1, -1])
def test_a_few_repeated_timestamps_are_no_panel(way):
    rows = np.sort(np.r_[:N, 7, 90])[::way]
    frame = pd.DataFrame({"date": DAYS[rows], "y": Y[rows]})
    for data in (frame, frame.set_index("date")):
        tested, _, said = tabled(data)
        assert tested.tolist() == Y[np.sort(rows)].tolist()
        assert "A few dates are repeated" in said
        assert "panel" not in said
    assert tabled(frame.drop_duplicates())[2] == ""
    with pytest.raises(ValueError, match=r"a few dates repeat.*sort the rows"):
        SymmetryTest(frame.set_index("date").sample(frac=1, random_state=0))


def test_a_row_of_transform_codes_is_named():
    frame = pd.DataFrame(
        {"sasdate": ["Transform:", *MONTHS.strftime("%m/%d/%Y")], "y": [5, *Y]}
    )
    for data in (frame, frame.set_index("sasdate")):
        said = tabled(data)[2]
        assert "'Transform:' cannot be read as a date" in said
        assert "order" not in said
        assert tabled(data.iloc[1:])[2] == ""
