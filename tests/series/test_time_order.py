"""Rows are put in time order when that is sure, and refused when it is not."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from sm_symmetry import (
    ConditionalSymmetryTest,
    ReversibilityTest,
    SymmetryTest,
    SymmetryWarning,
    symmetry_table,
)
from sm_symmetry.preprocessing import RollingSymmetry, SymmetrizingTransformer
from sm_symmetry.series import clean_series
from sm_symmetry.series._text_dates import guess_datetime_format
from tests.monte_carlo import highest_rate, lowest_rate
from tests.series import spellings
from tests.series.spellings import DAYS, HOURS, MONTHS, QUARTERS, YEARS, N, levels

pytestmark = pytest.mark.filterwarnings("error")

Y = lfilter([1], [1, -0.7], np.random.default_rng(0).exponential(size=N))
SHUFFLE = np.random.default_rng(1).permutation(N)
BACKWARDS = slice(None, None, -1)
BOTH_WAYS = (slice(None), BACKWARDS)


def read(index, rows=slice(None), directed=True):
    data = pd.Series(Y[: len(index)], index).iloc[rows]
    return clean_series(data, directed=directed).values


def is_right_or_refused(index, rows):
    try:
        return np.array_equal(read(index, rows), Y[: len(index)])
    except ValueError:
        return True


def words(text):
    return " ".join(str(text).split())


@pytest.mark.parametrize("spelling", spellings.READ)
def test_every_spelling_is_read_in_either_direction(spelling):
    for rows in BOTH_WAYS:
        assert np.array_equal(read(spellings.READ[spelling], rows), Y)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%b %d, %Y", "%d.%m.%Y", "%Y-%m-%d", "monthly %YM%m", "monthly %d/%m/%Y"),
        *("%Y Q%q", "weeks", "20200131", "195901", "named years", "named day counts"),
        *("years as text", "date, HH:MM", "date, hour", "durations"),
    ],
)
def test_shuffled_rows_are_sorted_if_their_labels_are_sure(spelling):
    assert np.array_equal(read(spellings.READ[spelling], SHUFFLE), Y)


@pytest.mark.parametrize(
    "spelling", ["%m/%d/%y", "monthly %b-%y", "named epoch", "year, quarter"]
)
def test_other_shuffled_rows_are_refused_until_sorted(spelling):
    with pytest.raises(ValueError, match=r"cannot be sorted for sure.*Sort the rows"):
        read(spellings.READ[spelling], SHUFFLE, directed=False)


def fiscal(dates):
    return dates.year + (dates.month >= 7)


def as_digits(layout, name):
    return lambda dates: pd.Index(dates.strftime(layout).astype(int), name=name)


LAYOUTS = [
    *spellings.DAY_FORMATS,
    *spellings.MONTH_FORMATS,
    *("%y/%m/%d", "%y-%b", "%d/%m", "%d %b", "%G-W%V", "%d/%m/%Y %H:%M", "%d %b %y"),
]
WRITERS = {
    **{layout: lambda d, layout=layout: d.strftime(layout) for layout in LAYOUTS},
    **{f"{f} as a number": as_digits(f, "Datum") for f in ("%Y%m%d", "%d%m%Y", "%Y%m")},
    "year, month": lambda d: levels(d.year, d.month, names=["year", "month"]),
    "fiscal year, month": lambda d: levels(fiscal(d), d.month),
    "fiscal year, name": lambda d: levels(fiscal(d), d.strftime("%b")),
    "fiscal year, quarter": lambda d: levels(fiscal(d), d.quarter),
}
# Sorted by their own labels, these rise, and nothing shows that they ever did not.
ONLY_THEIR_ORDER_TELLS = ("fiscal", "%y/%m/%d")


@pytest.mark.slow
@settings(max_examples=600)
@given(
    start=st.dates(pd.Timestamp("1935").date(), pd.Timestamp("2030").date()),
    step=st.sampled_from(["D", "B", "W", "SMS", "MS", "ME", "QS", "YS", "YE"]),
    writer=st.sampled_from(list(WRITERS)),
    nobs=st.integers(13, 80),
    seed=st.integers(0, 99),
)
def test_no_labels_in_any_row_order_give_a_wrong_order(start, step, writer, nobs, seed):
    index = WRITERS[writer](pd.date_range(start, periods=nobs, freq=step))
    if index.has_duplicates:  # the labels are coarser than the rows
        return
    rng, rows = np.random.default_rng(seed), np.arange(nobs)
    swapped = np.r_[1, 0, rows[2:]]
    orders = [rows, rows[::-1], rng.permutation(nobs), np.roll(rows, 1 + seed % 12)]
    if not writer.startswith(ONLY_THEIR_ORDER_TELLS) and index.nlevels == 1:
        orders += [swapped, index.argsort(), index.argsort()[::-1]]
    for order in orders[: 3 if index.nlevels > 1 else None]:
        assert is_right_or_refused(index, order)


@given(
    start=st.dates(pd.Timestamp("1935").date(), pd.Timestamp("2030").date()),
    step=st.sampled_from(["D", "B", "W", "MS", "ME", "QS"]),
    layout=st.sampled_from(spellings.DAY_FORMATS),
    nobs=st.integers(10, N),
)
def test_newest_first_text_is_reversed(start, step, layout, nobs):
    labels = pd.date_range(start, periods=nobs, freq=step).strftime(layout)
    assert np.array_equal(read(labels, BACKWARDS), Y[:nobs])


def test_pandas_guesses_formats_where_we_import_that_from():
    assert guess_datetime_format("01.02.2020", dayfirst=True) == "%d.%m.%Y"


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


@pytest.mark.parametrize("spelling", spellings.RISING)
def test_other_numbers_that_fall_are_refused_if_the_direction_matters(spelling):
    labels = spellings.RISING[spelling]
    assert np.array_equal(read(labels), Y)
    assert np.array_equal(read(labels, BACKWARDS, directed=False), Y[::-1])
    falling = pd.Series(Y, labels)[::-1]
    with pytest.raises(ValueError, match=r"either way.*rename_axis\('time'\)"):
        ReversibilityTest(falling)
    assert np.array_equal(ReversibilityTest(falling.rename_axis("time")).endog, Y)


@pytest.mark.parametrize("name", ["time_to_maturity", "years_ago", "cal_yr_BP", "age"])
@pytest.mark.parametrize("first", [N, 2000])
def test_a_countdown_is_never_reversed(name, first):
    series = pd.Series(Y, pd.Index(first - np.arange(N), name=name))
    assert np.array_equal(SymmetryTest(series).endog, Y)
    with pytest.raises(ValueError, match=r"either way.*reset_index\(drop=True\)"):
        ReversibilityTest(series)
    assert np.array_equal(ReversibilityTest(series.reset_index(drop=True)).endog, Y)


@pytest.mark.parametrize(
    "labels",
    [
        pd.Index(DAYS.strftime("%j").astype(int), name="date"),
        pd.Index(np.arange(1950, 2022) % 100, name="year"),
        pd.bdate_range("1999-11", periods=N).strftime("%y%m%d").astype(int),
        DAYS.strftime("%d%m%y").astype(int),
    ],
)
def test_codes_that_wrap_round_are_never_sorted(labels):
    assert np.array_equal(read(labels, directed=False), Y[: len(labels)])
    for rows in BOTH_WAYS:
        with pytest.raises(ValueError, match=r"pandas\.to_datetime"):
            read(labels, rows)


@pytest.mark.parametrize("spelling", spellings.UNREAD)
def test_text_that_no_format_reads_is_refused(spelling):
    series = pd.Series(Y, spellings.UNREAD[spelling])
    with pytest.raises(ValueError, match=r"cannot be read as dates.*reset_index"):
        SymmetryTest(series)
    assert np.array_equal(SymmetryTest(series.reset_index(drop=True)).endog, Y)


def test_the_remedy_for_unread_dates_works():
    series = pd.Series(Y, DAYS.strftime("le %d du %m de %Y"))[::-1]
    with pytest.raises(ValueError, match=r"pandas\.to_datetime\(\.\.\., format="):
        SymmetryTest(series)
    series.index = pd.to_datetime(series.index, format="le %d du %m de %Y")
    assert np.array_equal(ReversibilityTest(series).endog, Y)


@given(st.lists(st.sampled_from(["Jan", "Mon", "Q", "W", "1", "13", "9:30", *" -/%"])))
def test_any_text_before_rising_years_is_kept_or_refused(pieces):
    labels = [f"{''.join(pieces)} {year}" for year in range(1990, 2002)]
    assert is_right_or_refused(labels, slice(None))
    assert is_right_or_refused(labels, BACKWARDS)


@pytest.mark.parametrize("stray", ["Total", "Transform:", ""])
@pytest.mark.parametrize(
    "labels", [DAYS, DAYS.strftime("%d/%m/%Y"), QUARTERS, YEARS, np.arange(N)]
)
def test_a_stray_row_is_named_and_dropping_it_works(labels, stray):
    series = pd.Series([*Y, Y.sum()], [*labels, stray])
    with pytest.raises(ValueError, match=f"label '{stray}' .* Drop such rows"):
        SymmetryTest(series)
    assert np.array_equal(SymmetryTest(series.drop(stray)).endog, Y)


@pytest.mark.parametrize("labels", [DAYS, DAYS.strftime("%d/%m/%Y"), YEARS])
def test_a_row_without_a_date_is_dropped_only_if_it_is_blank(labels):
    index = [*labels[:9], None, *labels[9:], None]
    with pytest.raises(ValueError, match="missing date at position 9"):
        SymmetryTest(pd.Series(np.insert(Y, [9, N], [1, np.nan]), index))
    blank = pd.Series(np.insert(Y, [9, N], np.nan), index)
    assert np.array_equal(SymmetryTest(blank).endog, Y)
    rolled = RollingSymmetry(20).fit_transform(blank.to_frame())
    expected = RollingSymmetry(20).fit_transform(Y[:, None])
    np.testing.assert_array_equal(rolled, np.insert(expected, [9, N], np.nan, axis=0))


@pytest.mark.parametrize(
    "labels",
    [
        np.arange(N)[::-1],
        SHUFFLE,
        SHUFFLE + 5000,
        np.tile(np.arange(N // 2), 2),
        pd.Series(Y).sort_values().index,
        DAYS.day_name(),
        [None, *"ab" * 99, "EU27"],
        [f"t{k}" for k in range(N)],
    ],
)
def test_row_numbers_and_words_are_taken_as_given(labels):
    series = clean_series(pd.Series(Y, labels), directed=True)
    assert np.array_equal(series.values, Y)
    assert series.notes == ()


def test_a_fiscal_year_keeps_its_months():
    months = pd.date_range("2000-07", periods=N, freq="MS")
    index = levels(fiscal(months), months.month)
    for rows in BOTH_WAYS:
        assert np.array_equal(read(index, rows), Y)


@pytest.mark.parametrize("dates", [MONTHS[:192], MONTHS[6:198]])
def test_years_are_sorted_if_their_months_come_in_order(dates):
    years = dates.year if dates[0].month == 1 else fiscal(dates)
    index, rows = levels(years, dates.month), np.arange(192).reshape(-1, 12)
    for order in (rows[::-1], rows.T):  # newest year first, and a melted table
        assert np.array_equal(read(index, order.ravel()), Y[:192])


@pytest.mark.parametrize("index", [DAYS, DAYS.strftime("%d.%m.%Y")])
@pytest.mark.parametrize("change", ["diff", "pct_change"])
@pytest.mark.parametrize("lag", [1, 12])
def test_changes_taken_newest_first_are_refused_and_the_remedy_works(
    index, change, lag
):
    backwards = pd.Series(Y, index)[::-1]
    with pytest.raises(ValueError, match="wrong sign") as caught:
        SymmetryTest(getattr(backwards, change)(lag))
    remedy = re.search(r"as (\S+) does", str(caught.value))[1]
    mended = eval(remedy, {"levels": backwards, "SymmetryTest": SymmetryTest})
    assert np.array_equal(SymmetryTest(mended).endog, np.diff(Y))
    assert np.array_equal(SymmetryTest(backwards.diff(-1)).endog, np.diff(Y))


def test_changes_care_which_way_other_numbers_run():
    with pytest.raises(ValueError, match="either way"):
        SymmetryTest(pd.Series(Y, spellings.RISING["TradeDate"])[::-1].diff())


@pytest.mark.parametrize(("values", "ended"), [(Y, 1), (Y, 80), (Y - 3, 80)])
def test_a_series_that_ended_early_has_no_wrong_sign(values, ended):
    series = pd.Series(values, DAYS).mask(np.arange(N) >= N - ended)[::-1]
    assert np.array_equal(SymmetryTest(series).endog, values[:-ended])


def test_changes_that_ended_lately_are_told_both_causes():
    series = pd.Series(Y - 3, DAYS).mask(np.arange(N) >= N - 12)[::-1]
    with pytest.raises(ValueError, match="ended early, sort it by date or drop"):
        SymmetryTest(series)
    for mended in (series.sort_index(), series.dropna()):
        assert np.array_equal(SymmetryTest(mended).endog, (Y - 3)[:-12])


def test_the_trend_warning_advises_what_works_on_newest_first_levels():
    walk = pd.Series(Y.cumsum(), DAYS)[::-1]
    with pytest.warns(SymmetryWarning, match="sort them oldest first") as caught:
        SymmetryTest(walk).fit(19, rng=0)
    remedy = re.search(r"SymmetryTest\S+", str(caught[0].message))[0]
    mended = eval(remedy, {"levels": walk, "SymmetryTest": SymmetryTest})
    np.testing.assert_allclose(SymmetryTest(mended).endog, Y[1:])


YEAR, MONTH = np.repeat(np.arange(2000, 2015), 13), np.tile(np.arange(1, 14), 15)
FIFTHS = np.repeat(np.arange(1960, 1999), 5), np.tile(np.arange(1, 6), 39)
NAMES = [*pd.date_range("2000", periods=12, freq="MS").strftime("%b"), "Annual"]
MIXED = [f"{y}Q{q}" if q < 5 else str(y) for y, q in zip(*FIFTHS, strict=True)]
STARTS = pd.to_datetime({"year": YEAR, "month": MONTH.clip(1, 12), "day": 1})
# The end of an annual label, the rows in each year, and the columns that say when.
ANNUAL = [
    ("M13", 13, {"year": YEAR, "period": [f"M{month:02}" for month in MONTH]}),
    ("13", 13, {"year": YEAR, "month": MONTH}),
    ("0", 13, {"year": YEAR, "month": MONTH % 13}),
    ("Annual", 13, {"year": YEAR, "month": NAMES * 15}),
    ("M13", 13, {"date": [f"{y}M{m:02}" for y, m in zip(YEAR, MONTH, strict=True)]}),
    ("13", 13, {"date": YEAR * 100 + MONTH}),
    ("Q05", 5, {"year": FIFTHS[0], "period": [f"Q0{q}" for q in FIFTHS[1]]}),
    ("Q5", 5, {"date": [f"{y}Q{q}" for y, q in zip(*FIFTHS, strict=True)]}),
    (r"\d{4}", 5, {"date": MIXED}),
    (r"\d{4}", 5, {"date": [pd.Period(label) for label in MIXED]}),
    ("00", 13, {"date": STARTS}),
    ("12", 13, {"date": STARTS.dt.to_period("M")}),
    ("00", 13, {"date": STARTS + pd.to_timedelta(14 + 16 * (MONTH == 13), "D")}),
    ("00", 13, {"date": STARTS + pd.to_timedelta(30 * (MONTH == 13), "D")}),
]


@pytest.mark.parametrize(("label", "rows", "columns"), ANNUAL)
@pytest.mark.parametrize("way", [1, -1])
def test_annual_rows_are_named_and_dropping_them_works(label, rows, columns, way):
    frame, time = pd.DataFrame(columns).assign(y=Y[:195])[::way], list(columns)
    for call in (
        lambda: SymmetryTest(frame.set_index(time)),
        lambda: symmetry_table(frame, time=time),
        lambda: symmetry_table(frame),
    ):
        with pytest.raises(ValueError, match=f"{label}' of .* annual figure"):
            call()
    kept = frame[frame.index % rows < rows - 1]
    assert np.array_equal(SymmetryTest(kept.set_index(time)).endog, kept["y"][::way])


@pytest.mark.parametrize("step", ["28D", "SMS", "BME", "QS"])
def test_other_calendars_have_no_annual_rows(step):
    assert np.array_equal(read(pd.date_range("1990", periods=N, freq=step)), Y)


PANELS = {
    "date, id": pd.MultiIndex.from_product([DAYS[:50], [7, 8, 9, 10]]),
    "date, 1 to 4": pd.MultiIndex.from_product([DAYS[:50], [1, 2, 3, 4]]),
    "id, date": pd.MultiIndex.from_product([[2001, 2002, 2003, 2004], DAYS[:50]]),
    "year, name": pd.MultiIndex.from_product([YEARS[-50:], list("abcd")]),
    "name, year": pd.MultiIndex.from_product([list("abcd"), YEARS[-50:]]),
    "year, firm": pd.MultiIndex.from_product(
        [YEARS[-50:], [2, 3, 4, 5]], names=["year", "firm"]
    ),
    "name, row": pd.MultiIndex.from_product([list("abcd"), range(50)]),
    "sorted dates": DAYS[:50].repeat(4),
    "newest first": DAYS[:50].repeat(4)[::-1],
    "ragged": DAYS[:100].append(DAYS[70:170]).sort_values(),
    "sorted hours": pd.date_range("2020-10-25", periods=100, freq="h").repeat(2),
    "sorted years": YEARS[-50:].repeat(4),
    "stacked years": np.tile(YEARS[-50:], 4),
    "stacked text": np.tile(MONTHS[:50].strftime("%b-%y"), 4),
    "stacked minutes": np.tile(pd.date_range("2020-10-25", periods=50, freq="min"), 4),
    "stacked months": levels(
        np.tile(MONTHS.year[:50], 4), np.tile(MONTHS.month[:50], 4)
    ),
}


@pytest.mark.parametrize("kind", PANELS)
def test_panels_are_never_pooled(kind):
    data = pd.Series(Y, PANELS[kind])
    for call in (
        lambda: SymmetryTest(data),
        lambda: symmetry_table(data.to_frame()),
        lambda: SymmetrizingTransformer().fit(data.to_frame()),
    ):
        with pytest.raises(ValueError, match=r"panel.*pivot"):
            call()


@pytest.mark.parametrize(
    "stamps",
    [
        pd.date_range("2020-06-01 10:00", periods=N, freq="700ms").floor("s"),
        DAYS[np.sort(np.r_[: N - 2, 7, 90])],
    ],
)
def test_rows_in_order_that_share_a_few_dates_are_one_series(stamps):
    for rows in BOTH_WAYS:
        results = SymmetryTest(pd.Series(Y, stamps)[rows]).fit(99, rng=0)
        assert tuple(results) == tuple(SymmetryTest(Y).fit(99, rng=0))
        assert "Some rows share a date" in words(results.summary())
    shuffled = pd.Series(Y, stamps).iloc[SHUFFLE]
    with pytest.raises(ValueError, match=r"a few dates repeat.*sort the rows"):
        SymmetryTest(shuffled)
    assert SymmetryTest(shuffled.sort_index()).endog.index.equals(stamps)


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
        for rows in BOTH_WAYS:
            assert np.array_equal(read(index, rows), Y)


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
