"""Every entry point orders the same labels alike, wherever the labels are kept."""

import re
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.datasets import macrodata
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry import (
    ConditionalSymmetryTest,
    ReversibilityTest,
    SymmetryComparison,
    SymmetryTest,
    SymmetryWarning,
    backtest_intervals,
    diagnose,
    forecast_interval,
    reversibility_table,
    symmetry_table,
)
from sm_symmetry.preprocessing import RollingSymmetry
from sm_symmetry.series import clean_series

pytestmark = pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")

N = 72
Y = np.random.default_rng(0).exponential(size=N)
BOTH_WAYS = (slice(None), slice(None, None, -1))
SHUFFLE = np.random.default_rng(1).permutation(N)
DAYS = pd.bdate_range("1999-11-01", periods=N)
MONTHS = pd.date_range("1996-07-01", periods=N, freq="MS")
QUARTERS = pd.period_range("1990Q3", periods=N, freq="Q")
LOCAL = pd.date_range("2020-10-24", periods=N, freq="h", tz="CET").tz_localize(None)
NIGHT = pd.date_range("2021-03-01 18:00", periods=N, freq="3h")
SUMMER = pd.bdate_range("2021-11-15", periods=N)


def fiscal(dates):
    return dates.year + (dates.month >= 7)


LABELS = {
    "dates": {"date": DAYS},
    "text": {"date": DAYS.strftime("%d/%m/%Y")},
    "day first digits": {"date": DAYS.strftime("%d%m%Y").astype(int)},
    "across 2000": {"stamp": DAYS.strftime("%y%m%d")},
    "two-digit years": {"year": np.arange(1950, 1950 + N) % 100},
    "clock set back": {"date": LOCAL},
    "calendar months": {"year": MONTHS.year, "month": MONTHS.month},
    "minor part first": {"period": MONTHS.month, "year": MONTHS.year},
    "fiscal quarters": {"year": fiscal(QUARTERS), "quarter": QUARTERS.quarter},
    "fiscal months": {"year": fiscal(MONTHS), "month": MONTHS.strftime("%b")},
    "short years": {"year": MONTHS.year % 100, "month": MONTHS.month},
    "fiscal days": {
        "year": fiscal(days := pd.date_range("2020-07", periods=N, freq="11D")),
        "month": days.month,
        "day": days.day,
    },
    "night sessions": {
        "date": (NIGHT + pd.Timedelta("6h")).normalize(),
        "clock": NIGHT.strftime("%H:%M"),
    },
}


def rows_tested(data, table=symmetry_table, **options):
    results = table(data, method="sign_flip", reps=1, **options)
    (name,) = results.to_frame()["series"]
    return results.results[name, "triples"].model.endog


def in_polars(frame):
    return pl.DataFrame({name: column.to_numpy() for name, column in frame.items()})


ENTRIES = {
    "series": lambda f, time: SymmetryTest(f.set_index(time)).endog,
    "reversibility": lambda f, time: ReversibilityTest(f.set_index(time)).endog,
    "comparison": lambda f, time: SymmetryComparison(f.set_index(time), Y).endog[0],
    "index": lambda f, time: rows_tested(f.set_index(time)),
    "time": lambda f, time: rows_tested(f, time=time),
    "polars": lambda f, time: rows_tested(in_polars(f), time=time),
    "by": lambda f, time: rows_tested(f.assign(id="a"), by="id", time=time),
    "groups": lambda f, time: rows_tested(f.assign(id=1).groupby("id"), time=time),
}


@pytest.mark.parametrize("labels", LABELS)
def test_every_entry_point_finds_the_true_order(labels):
    time = list(LABELS[labels])
    rolled = RollingSymmetry(N - 2).fit_transform(Y[:, None])
    for rows in BOTH_WAYS:
        frame = pd.DataFrame(LABELS[labels]).assign(y=Y)[rows]
        for name, entry in ENTRIES.items():
            assert np.array_equal(entry(frame, time), Y), name
        found = RollingSymmetry(N - 2).fit_transform(frame.set_index(time))
        np.testing.assert_array_equal(found[rows], rolled)
        shocks = ConditionalSymmetryTest(frame.set_index(time)["y"]).endog
        assert np.corrcoef(shocks, Y)[0, 1] == pytest.approx(1)


def test_each_entity_of_a_ragged_panel_keeps_its_fiscal_years():
    frame = pd.DataFrame(LABELS["fiscal quarters"]).assign(y=Y)
    long = pd.concat([frame[9:].assign(id="a"), frame[:-3][::-1].assign(id="b")])
    table = reversibility_table(long, 1, by="id", time=["year", "quarter"], reps=1)
    assert np.array_equal(table.results["a", "triples"].model.endog, Y[9:])
    assert np.array_equal(table.results["b", "triples"].model.endog, Y[:-3])


def test_months_are_sorted_within_years_unless_they_form_a_cycle():
    frame = pd.DataFrame(LABELS["calendar months"]).assign(y=Y)
    as_text = frame.assign(text=frame["month"].astype(str))
    for rows in (
        as_text.sort_values(["year", "text"]).index,
        frame.sort_values(["year", "month"], ascending=[False, True]).index,
        np.r_[:20, 21, 20, 22:N],
    ):
        series = frame.loc[rows].set_index(["year", "month"])
        assert np.array_equal(clean_series(series).values, Y)


@given(
    start=st.dates(pd.Timestamp("1975").date(), pd.Timestamp("2015").date()),
    step=st.sampled_from(["D", "B", "W", "MS", "BME", "QS"]),
    layout=st.sampled_from(["%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%m%d%y"]),
    kind=st.sampled_from([str, int, float]),
    name=st.sampled_from(["date", "Datum", None]),
)
def test_digits_are_read_as_dates_whatever_their_name(start, step, layout, kind, name):
    labels = pd.date_range(start, periods=N, freq=step).strftime(layout)
    data = pd.Series(Y, pd.Index(list(map(kind, labels)), name=name))
    for rows in BOTH_WAYS:
        series = clean_series(data.iloc[rows])
        assert np.array_equal(series.values, Y)
        assert series.warnings == ()


def test_dates_that_lost_their_dots_to_read_csv(tmp_path):
    frame = pd.DataFrame({"Datum": DAYS.strftime("%d.%m.%Y"), "Kurs": Y.round(2)})
    frame[::-1].to_csv(tmp_path / "a.csv", sep=";", decimal=",", index=False)
    read = pd.read_csv(tmp_path / "a.csv", sep=";", decimal=",", thousands=".")
    assert read["Datum"].dtype.kind == "i"
    assert np.array_equal(rows_tested(read), Y.round(2))
    assert np.array_equal(rows_tested(read.iloc[SHUFFLE]), Y.round(2))


@pytest.mark.parametrize(
    ("dates", "layout", "rows"),
    [
        (DAYS, "%y%j", slice(None)),
        (DAYS, "%y%m%d", SHUFFLE),
        (SUMMER, "%j", slice(None, None, -1)),
    ],
)
def test_codes_that_cannot_be_read_keep_their_order_and_say_so(dates, layout, rows):
    texts = dates.strftime(layout)
    frame = pd.DataFrame({"date": texts.astype(int), "y": Y}).iloc[rows]
    for options in ({}, {"time": "date"}):
        with pytest.warns(SymmetryWarning, match="codes for dates.*taken as given"):
            assert np.array_equal(rows_tested(frame, **options), Y[rows])
    assert "codes for dates" in clean_series(frame.set_index("date")).warnings[0].text
    assert np.array_equal(rows_tested(frame.sort_index().drop(columns="date")), Y)
    if "%y" in layout:
        padded = frame["date"].astype(str).str.zfill(len(texts[0]))
        mended = frame.assign(date=pd.to_datetime(padded, format=layout))
        assert np.array_equal(rows_tested(mended), Y)


def test_two_digit_years_without_a_name_get_a_warning_if_they_fall():
    assert clean_series(pd.Series(Y, np.arange(20, 20 + N))).warnings == ()
    (warning,) = clean_series(pd.Series(Y, np.arange(20, 20 + N))[::-1]).warnings
    assert "could be years" in warning.text


@pytest.mark.parametrize("start", [0, 100, 45_000, 1_600_000_000])
def test_counters_named_for_time_are_still_sorted(start):
    counter = start + np.arange(N) + 30 * (np.arange(N) > 40)
    data = pd.Series(Y, pd.Index(counter, name="time"))
    for rows in (SHUFFLE, np.r_[20:N, :20], np.r_[1, 0, 2:N]):
        series = clean_series(data.iloc[rows])
        assert np.array_equal(series.values, Y)
        assert series.warnings == ()


COLUMNS = {
    "dates": {"when": DAYS},
    "text": {"when": DAYS.strftime("%b %d, %Y")},
    "objects": {"when": DAYS.date},
    "months as numbers": {"when": MONTHS.strftime("%Y%m").astype(int)},
    "years": {"Jahr": np.arange(1950, 1950 + N)},
    "epoch": {"open_time": DAYS.as_unit("ms").asi8},
    "date and time": {"Day": NIGHT.strftime("%d.%m.%Y"), "At": NIGHT.strftime("%H:%M")},
}


@pytest.mark.parametrize("container", [pd.DataFrame, in_polars])
@pytest.mark.parametrize("column", COLUMNS)
def test_one_column_of_dates_orders_the_rows_and_is_no_series(column, container):
    frame = pd.DataFrame(COLUMNS[column]).assign(y=Y)[::-1].reset_index(drop=True)
    before = frame.copy()
    assert np.array_equal(rows_tested(container(frame), reversibility_table), Y)
    pd.testing.assert_frame_equal(frame, before)


def test_measurements_named_like_time_order_nothing():
    frame = pd.DataFrame({"time": Y, "10 Yr": Y[SHUFFLE], "ms": 1900 + Y[::-1]})
    table = symmetry_table(frame.assign(text=(1950 + Y).astype(str)), reps=1)
    assert table.to_frame()["series"].tolist() == ["time", "10 Yr", "ms", "text"]
    assert np.array_equal(table.results["time", "triples"].model.endog, Y)


def test_numbers_that_merely_fall_order_nothing():
    frame = pd.DataFrame({"year": np.arange(1950.0, 2023), "y": np.r_[1, Y]})
    changes = frame.pct_change().dropna().assign(years_left=np.arange(N)[::-1], y=Y)
    with pytest.warns(SymmetryWarning, match="trend|time="):
        table = symmetry_table(changes, reps=1)
    assert np.array_equal(table.results["y", "triples"].model.endog, Y)


def test_empty_and_nested_columns_cost_nothing():
    frame = pl.DataFrame({"date": DAYS.to_numpy(), "y": Y, "tags": [{"a": 1}] * N})
    frame = frame.with_columns(paid=pl.lit(None, pl.Date))[::-1]
    table = symmetry_table(frame, reps=1)
    assert np.array_equal(table.results["y", "triples"].model.endog, Y)


def test_several_columns_of_dates_call_for_time():
    frame = pd.DataFrame({"traded": DAYS, "booked": DAYS[::-1], "y": Y})[::-1]
    with pytest.raises(ValueError, match=r"'traded', 'booked'.*time='traded'"):
        symmetry_table(frame)
    assert np.array_equal(rows_tested(frame, time="traded"), Y)
    assert np.array_equal(rows_tested(frame.set_index("traded")), Y)


@pytest.mark.parametrize(
    "frame",
    [
        macrodata.load().data[["year", "quarter"]][:N].assign(y=Y),
        pd.DataFrame({"date": DAYS.append(pd.DatetimeIndex([None])), "y": [*Y, 1]}),
    ],
    ids=["year and quarter", "a missing date"],
)
def test_dates_that_were_not_used_get_a_warning_whose_remedy_works(frame):
    with warnings.catch_warnings(record=True, action="always") as caught:
        symmetry_table(frame, reps=1)
        assert not any("the order of" in str(warning.message) for warning in caught)
        symmetry_table(frame[::-1], reps=1)
    time = re.search(r"pass time=(.*?), having", str([str(w.message) for w in caught]))
    assert np.array_equal(rows_tested(frame[::-1].dropna(), time=eval(time[1])), Y)


def test_changes_beside_a_falling_column_of_dates_get_a_warning():
    frame = pd.DataFrame({"date": DAYS, "y": Y})[::-1]
    with pytest.warns(SymmetryWarning, match="wrong sign: sort first, by the dates"):
        symmetry_table(frame.assign(y=frame["y"].diff()), reps=1)
    frame = frame.sort_values("date")
    assert np.array_equal(rows_tested(frame.assign(y=frame["y"].diff())), np.diff(Y))


def test_polars_groups_work_or_say_what_to_do():
    frame = in_polars(pd.DataFrame({"id": "a", "date": DAYS, "y": Y})[::-1])
    assert np.array_equal(rows_tested(frame.group_by(pl.col("id"))), Y)
    key = pl.col("id").str.to_uppercase()
    for grouped in (
        frame.group_by(key),
        frame.group_by(key=key),
        frame.lazy().group_by("id"),
        frame.sort("date").group_by_dynamic("date", every="1y"),
    ):
        with pytest.raises(TypeError, match=r"with_columns.*collect.*by='key'"):
            symmetry_table(grouped)
    mended = frame.lazy().with_columns(key=key).drop("id").collect()
    assert np.array_equal(rows_tested(mended, by="key"), Y)
    for options in ({}, {"by": "id"}, {"time": "date"}):
        with pytest.raises(TypeError, match=r"\.collect\(\)"):
            symmetry_table(frame.lazy(), **options)


def autoregression(series):
    return AutoReg(series.dropna(), 1).fit()


OF_DATA = {
    "test": lambda y: SymmetryTest(y).fit(1),
    "reversibility": lambda y: ReversibilityTest(y).fit(1),
    "table": lambda y: symmetry_table(y, reps=1),
    "diagnosis": lambda y: diagnose(y, reps=1),
    "backtest": lambda y: backtest_intervals(y, autoregression, start=-2, alpha=0.5),
}
OF_MODELS = {
    "shocks": lambda y: ConditionalSymmetryTest(autoregression(y)).fit(1),
    "model's diagnosis": lambda y: diagnose(autoregression(y), reps=1),
    "forecast": lambda y: forecast_interval(autoregression(y), alpha=0.5),
}
NEWEST_FIRST = pd.Series(Y, DAYS)[::-1].diff()
CODED = pd.Series(np.where(np.arange(N) % 30 == 7, -99.99, Y), DAYS)


@pytest.mark.parametrize("entry", OF_DATA | OF_MODELS)
def test_every_entry_point_warns_alike(entry):
    backwards = "wrong sign" if entry in OF_DATA else "not in time order"
    for series, doubt in ((NEWEST_FIRST, backwards), (CODED, "-99.99 occurs 3 times")):
        with warnings.catch_warnings(record=True, action="always") as caught:
            (OF_DATA | OF_MODELS)[entry](series)
        assert sum(doubt in str(warning.message) for warning in caught) == 1
