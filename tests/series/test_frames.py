"""Frames as they are downloaded: dates in a column order the rows, or are refused."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
from statsmodels.datasets import fertility, macrodata

from sm_symmetry import reversibility_table, symmetry_table
from sm_symmetry.preprocessing import (
    RollingSymmetry,
    SymmetryFeatures,
    SymmetrySelector,
)
from tests.series.spellings import DAYS, MONTHS, QUARTERS, UNREAD, YEARS, N

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
Y = np.random.default_rng(0).exponential(size=N)
WEEKS = pd.date_range("2017-01-02", periods=N, freq="W-MON")
NIGHT = pd.date_range("2021-03-01 18:00", periods=N, freq="3h")


def tabled(frame, table=reversibility_table, **options):
    """Return the names of all series, and the rows tested as y."""
    results = table(frame, method="sign_flip", reps=1, **options)
    rows = results.results["y", "triples"].model.endog
    return results.to_frame()["series"].tolist(), rows.tolist()


def newest_first(columns):
    return pd.DataFrame(columns).assign(y=Y)[::-1].reset_index(drop=True)


def in_polars(frame):
    return pl.DataFrame({name: column.to_numpy() for name, column in frame.items()})


def rolled(frame):
    return RollingSymmetry(N - 2).fit_transform(frame)[:, -1]


NUMBERS = {
    "days": {"when": DAYS.strftime("%Y%m%d").astype(int)},
    "day first": {"Datum": DAYS.strftime("%d%m%Y").astype(int)},
    "months": {"when": MONTHS.strftime("%Y%m").astype(int)},
    "years": {"Year": YEARS},
    "epoch": {"timestamp": DAYS.as_unit("ms").asi8},
    "year and month": {"year": MONTHS.year, "month": MONTHS.month},
    "other names": {"ejercicio": MONTHS.year, "mes": MONTHS.month},
    "ISO weeks": dict(WEEKS.isocalendar()[["year", "week"]].astype(int).items()),
    "ISO weeks of calendar years": {
        "year": WEEKS.year,
        "week": WEEKS.isocalendar()["week"].to_numpy(int),
    },
}
DATES = NUMBERS | {
    "dates": {"when": DAYS},
    "text": {"when": DAYS.strftime("%b %d, %Y")},
    "objects": {"when": DAYS.date},
    "date and time": {"Day": NIGHT.strftime("%d.%m.%Y"), "At": NIGHT.strftime("%H:%M")},
}


@pytest.mark.parametrize("container", [pd.DataFrame, in_polars])
@pytest.mark.parametrize("column", DATES)
def test_dates_in_a_column_order_the_rows_and_are_no_series(column, container):
    frame = newest_first(DATES[column])
    before = frame.copy()
    assert tabled(container(frame)) == (["y"], Y.tolist())
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("container", [pd.DataFrame, in_polars])
@pytest.mark.parametrize("column", NUMBERS)
def test_a_rolling_window_never_sees_the_future(column, container):
    found = rolled(container(newest_first(NUMBERS[column])))
    np.testing.assert_array_equal(found[::-1], rolled(Y[:, None]))


FALLING = {
    "trade_date": {"trade_date": 45_000 + np.arange(N)},
    "uneven": {"stamp": 1.6e12 + np.random.default_rng(0).integers(1, 99, N).cumsum()},
    "hours": {"Zeit": 45_000 + np.arange(N) / 24},
    "one new year": {"Jahr": DAYS.year, "Tag": DAYS.day_of_year},
    "times of day": {"at": pd.date_range("2020", periods=N, freq="min").time},
}


@pytest.mark.parametrize("kind", FALLING)
def test_a_column_that_falls_is_refused_if_the_direction_matters(kind):
    frame, time = newest_first(FALLING[kind]), list(FALLING[kind])
    assert tabled(frame, symmetry_table)[1] == Y[::-1].tolist()
    assert tabled(frame[::-1])[1] == Y.tolist()
    with pytest.raises(ValueError, match=f"newest first.*time={time[0]!r}"):
        tabled(frame)
    assert tabled(frame, time=time) == (["y"], Y.tolist())
    as_given = frame.reset_index(drop=True).rename_axis("time")
    assert tabled(as_given)[1] == Y[::-1].tolist()


def test_a_transformer_refuses_such_a_column_until_it_is_the_index():
    frame = newest_first(FALLING["trade_date"])
    with pytest.raises(ValueError, match="an index named 'time'"):
        rolled(frame)
    found = rolled(frame.set_index("trade_date").rename_axis("time"))
    np.testing.assert_array_equal(found[::-1], rolled(Y[:, None]))


@pytest.mark.parametrize(
    "column",
    [
        pd.bdate_range("1999-11", periods=N).strftime("%y%m%d").astype(int),
        DAYS.strftime("%d%m%y").astype(int),
        MONTHS.strftime("mois %m de %y"),
        QUARTERS.strftime("%yQ%q"),
        MONTHS.strftime("%m-%y"),
        MONTHS.strftime("%m.%Y").astype(float),
        DAYS.strftime("%d.%m."),
        *(UNREAD[kind] for kind in ("French", "ranges", "no year")),
    ],
)
def test_dates_that_cannot_be_read_are_not_tested_backwards(column):
    with pytest.raises(ValueError, match=r"newest first|cannot be read"):
        tabled(newest_first({"when": column}))


def test_measurements_order_nothing():
    rng = np.random.default_rng(1)
    columns = {
        "time": Y[::-1],
        "10 Yr": rng.random(N),
        "text": (1950 + Y).astype(str),
        "pascals": rng.integers(101_100, 101_299, N),
        "before": (np.arange(N) < 99).astype(int),
        "year": rng.integers(1970, 1983, N),
        "rate": [f"{value:.2f}%" for value in Y],
        "half": Y.astype("float16"),
        "y": Y,
    }
    assert tabled(pd.DataFrame(columns)) == (list(columns), Y.tolist())


def test_a_year_that_is_a_feature_is_no_panel():
    frame = pd.DataFrame({"year": MONTHS.year, "wave": np.sin(MONTHS.month), "y": Y})
    assert SymmetrySelector(random_state=0).fit(frame[["year", "y"]]).get_support()[1]
    assert tabled(frame.assign(wave=Y[::-1]))[1] == Y.tolist()


def test_bundled_frames_are_read_whole():
    macro = macrodata.load().data.rename(columns={"infl": "y"})
    names, rows = tabled(macro[::-1])
    assert (names, rows) == (list(macro)[2:], macro["y"].tolist())
    for changes in (macro.diff(), macro.pct_change().assign(y=macro["y"].diff())):
        assert tabled(changes, symmetry_table)[1] == macro["y"].diff()[1:].tolist()
    rates = fertility.load().data.set_index("Country Name").loc[:, "1960":"2011"].T
    rates = rates[["Brazil", "Aruba"]].set_axis(["always falls", "y"], axis=1)
    for years in (rates.index, rates.index.astype(int)):
        assert tabled(rates.set_axis(years))[1] == rates["y"].tolist()


def test_dates_that_lost_their_dots_to_read_csv():
    frame = newest_first({"Datum": DAYS.strftime("%d.%m.%Y")}).round(2)
    text = frame.to_csv(sep=";", decimal=",", index=False)
    read = pd.read_csv(io.StringIO(text), sep=";", decimal=",", thousands=".")
    assert read["Datum"].dtype.kind == "i"
    assert tabled(read) == (["y"], Y.round(2).tolist())


@pytest.mark.parametrize("options", [{}, {"time": ["Date", "Time"]}])
@pytest.mark.parametrize("clock", ["%H:%M:%S", "%H.%M.%S", "%I:%M %p"])
@pytest.mark.parametrize(("step", "way"), [("h", 1), ("10min", -1)])
def test_blank_last_rows_are_dropped(options, clock, step, way):
    hours = pd.date_range("2004-03-10 18:00", periods=N, freq=step)
    columns = {"Date": hours.strftime("%d/%m/%Y"), "Time": hours.strftime(clock)}
    text = pd.DataFrame(columns).assign(y=Y)[::way].to_csv(index=False) + ",,\n,,\n"
    frame = pd.read_csv(io.StringIO(text), float_precision="round_trip")
    for data, named in ((frame, options), (frame.set_index(["Date", "Time"]), {})):
        assert tabled(data, **named) == (["y"], Y.tolist())


def test_a_row_without_values_is_still_a_gap():
    frame = pd.DataFrame({"y": Y}).mask(pd.Series(range(N)) == 50, axis=0)
    for data in (frame, frame.set_axis(DAYS), frame.assign(date=DAYS)):
        note = symmetry_table(data, reps=1).to_frame()["note"].item()
        assert "1 missing value inside" in note


@pytest.mark.parametrize(
    ("first", "cause"), [("Transform:", "'Transform:' of data"), (None, "missing date")]
)
def test_a_stray_first_row_is_named_and_dropping_it_works(first, cause):
    frame = pd.DataFrame(
        {"sasdate": [first, *MONTHS.strftime("%m/%d/%Y")], "y": [5, *Y]}
    )
    for data in (frame, frame.set_index("sasdate")):
        with pytest.raises(ValueError, match=f"{cause}.*Drop"):
            symmetry_table(data)
        assert tabled(data.iloc[1:]) == (["y"], Y.tolist())


def test_empty_and_nested_columns_cost_nothing():
    frame = pl.DataFrame({"date": DAYS.to_numpy(), "y": Y, "tags": [{"a": 1}] * N})
    assert tabled(frame.with_columns(paid=pl.lit(None, pl.Date))[::-1])[1] == Y.tolist()


def test_several_columns_of_dates_call_for_time():
    frame = pd.DataFrame({"traded": DAYS, "booked": DAYS[::-1], "y": Y})[::-1]
    with pytest.raises(ValueError, match=r"'traded', 'booked'.*index.*time='traded'"):
        symmetry_table(frame)
    assert tabled(frame, time="traded") == (["y", "booked"], Y.tolist())
    assert tabled(frame.set_index("traded")) == (["y", "booked"], Y.tolist())


@pytest.mark.parametrize("container", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("names", [list("abcd"), [2, 3, 4, 5]])
@pytest.mark.parametrize(
    "dates", [DAYS[:50].to_numpy(), list(DAYS[:50].strftime("%m/%d/%Y")), YEARS[-50:]]
)
def test_a_long_frame_is_refused_and_the_remedy_works(container, names, dates):
    columns = {"ticker": np.repeat(names, 50), "date": np.tile(dates, 4), "y": Y}
    by_date = np.arange(N).reshape(4, 50).T.ravel()
    for rows in (np.arange(N), by_date, np.random.default_rng(0).permutation(N)):
        long = container({name: column[rows] for name, column in columns.items()})
        with pytest.raises(ValueError, match=r"panel.*by='ticker', time='date'"):
            symmetry_table(long)
        table = symmetry_table(long, by="ticker", time="date", reps=1)
        assert np.array_equal(table.results[names[1], "triples"].model.endog, Y[50:100])


def test_weeks_under_another_name_are_told_to_time():
    iso = WEEKS.isocalendar().astype(int)
    frame = newest_first({"year": iso["year"], "semana": iso["week"]})
    with pytest.raises(ValueError, match=r"time=\['year', 'month'\]"):
        symmetry_table(frame)
    assert tabled(frame, time=["year", "semana"]) == (["y"], Y.tolist())


def test_groups_by_year_keep_their_dates():
    series = pd.Series(Y, DAYS.rename("date"), name="y")[::-1]
    frame = series.reset_index()
    for groups in (
        series.groupby(series.index.year),
        frame.groupby(frame["date"].dt.year),
    ):
        tested = reversibility_table(groups, 1, reps=1).results[2020, "triples"]
        assert tested.model.endog.index.equals(DAYS[DAYS.year == 2020])


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (pd.DataFrame({"y": Y}, UNREAD["ranges"]), "cannot be read"),
        (pd.DataFrame({"y": Y}, [*range(N - 1), "Total"]), "'Total'"),
        (pd.DataFrame({"y": Y}, pd.Index(YEARS[::-1], name="Jahr")), "either way"),
        (newest_first(FALLING["trade_date"]), "newest first"),
    ],
)
def test_each_entity_of_an_undated_panel_obeys_the_same_rules(frame, cause):
    one = frame.assign(id="a")
    for long in (one, pd.concat([one, frame.assign(id="b")])):
        notes = reversibility_table(long, by="id", reps=1).to_frame()["note"]
        assert notes.str.contains(cause).all()


def test_row_numbers_are_not_taken_for_years():
    with pytest.raises(ValueError, match="newest first"):
        tabled(newest_first(FALLING["trade_date"]).set_axis(range(1600, 1600 + N)))


def test_the_columns_of_a_polars_frame_are_dates_too():
    wide = pd.DataFrame([Y[::-1]], columns=DAYS[::-1].strftime("%Y-%m-%d"))
    features = SymmetryFeatures(1).fit_transform
    np.testing.assert_array_equal(features(in_polars(wide)), features([Y]))


def test_calendar_features_are_no_dates_codes_or_changes():
    rng = np.random.default_rng(0)
    years, months = rng.integers(1990, 2020, N), rng.integers(1, 13, N)
    gappy = np.where(np.arange(N) % 9, Y - 1, np.nan)
    for frame in (
        pd.DataFrame({"year": years, "month": months, "rooms": months[::-1]}),
        pd.DataFrame({"year": np.where(np.arange(N) == 5, np.nan, years)}),
        pd.DataFrame({"year": (YEARS - 1920) / 58, "time": (YEARS - 1920) / 58}),
        pd.DataFrame({"month": np.resize([10, 11, 12, 1, 2, 3], N)}, DAYS),
        pd.DataFrame({"x": gappy}, pd.Index(rng.permutation(N), name="Id")),
    ):
        selector = SymmetrySelector(random_state=0).fit(frame.assign(y=Y))
        assert selector.get_support()[-1]


def test_rows_can_always_be_declared_to_be_in_order():
    frame = pd.DataFrame({"year": WEEKS.year, "wk": WEEKS.day_of_year // 7, "y": Y})
    with pytest.raises(ValueError, match=r"reset_index\(drop=True\).rename_axis"):
        rolled(frame)
    found = rolled(frame.reset_index(drop=True).rename_axis("time"))
    np.testing.assert_array_equal(found, rolled(Y[:, None]))


def test_periods_that_cannot_be_read_are_named_as_such():
    names = {1: "ene", 4: "abr", 8: "ago", 12: "dic"}
    months = [names.get(day.month, f"{day:%b}") for day in MONTHS]
    frame = newest_first({"year": MONTHS.year, "mes": months})
    with pytest.raises(ValueError, match="cannot be read"):
        symmetry_table(frame, time=["year", "mes"])


@pytest.mark.parametrize("odd", [[{"a": 1}] * N, [b"\xff1"] * N, [[1, 2]] * N])
def test_an_odd_column_of_an_undated_frame_costs_only_its_row(odd):
    assert tabled(pd.DataFrame({"odd": odd, "y": Y})) == (["odd", "y"], Y.tolist())


def test_odd_frames_get_a_clear_error():
    twice = pd.DataFrame({"a": DAYS, "b": DAYS, "y": Y})
    with pytest.raises(ValueError, match="Several columns are called 'date'"):
        symmetry_table(twice.set_axis(["date", "date", "y"], axis=1), time="date")
    with pytest.raises(ValueError, match="at least one series"):
        symmetry_table(pd.DataFrame({"id": [], "y": []}), by="id")
    with pytest.raises(ValueError, match="newest first"):
        tabled(newest_first(FALLING["trade_date"]).set_axis([None] * N))
