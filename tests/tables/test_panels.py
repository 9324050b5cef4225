"""Long frames give the entries of the pivoted data."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from sm_symmetry import reversibility_table, symmetry_table

DATES = pd.bdate_range("2019-12-02", periods=70, name="date")
WIDE = pd.DataFrame(np.random.default_rng(0).gamma(9, size=(70, 3)), DATES, list("abc"))
WIDE.iloc[:15, 1] = WIDE.iloc[55:, 2] = np.nan
LONG = WIDE.rename_axis(columns="ticker").stack().dropna().rename("ret").reset_index()
SHUFFLED = LONG.sample(frac=1, random_state=0)
KEYS = {"by": "ticker", "time": "date"}


def entries(data, table=symmetry_table, **options):
    return table(data, reps=39, rng=0, **options).to_frame().drop(columns="note")


def in_polars(frame):
    return pl.DataFrame({name: column.to_numpy() for name, column in frame.items()})


FORMS = {
    "columns": lambda long: (long, KEYS),
    "date found": lambda long: (long, {"by": ["ticker"]}),
    "text dates": lambda long: (
        long.assign(date=long["date"].dt.strftime("%d/%m/%Y")),
        KEYS,
    ),
    "categories": lambda long: (
        long.astype({"ticker": pd.CategoricalDtype(list("abcz"))}),
        KEYS,
    ),
    "levels": lambda long: (long.set_index(["ticker", "date"]), {"by": "ticker"}),
    "unnamed levels": lambda long: (
        long.set_index(["date", "ticker"]).rename_axis([None, None])["ret"],
        {"by": 1},
    ),
    "date index": lambda long: (long.set_index("date"), {"by": "ticker"}),
    "groupby": lambda long: (long.groupby("ticker"), {"time": "date"}),
    "groupby alone": lambda long: (long.groupby("ticker"), {}),
    "grouped series": lambda long: (
        long.set_index("date").groupby("ticker")["ret"],
        {},
    ),
    "grouped level": lambda long: (
        long.set_index(["ticker", "date"]).groupby(level=0),
        {},
    ),
    "polars": lambda long: (in_polars(long), KEYS),
    "polars groups": lambda long: (in_polars(long).group_by("ticker"), {}),
}


@pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("long", [SHUFFLED, LONG[::-1]], ids=["shuffled", "backwards"])
def test_every_form_gives_the_pivoted_entries(form, long):
    data, options = FORMS[form](long.copy())
    pd.testing.assert_frame_equal(entries(data, **options), entries(WIDE))


def test_several_value_columns_give_several_rows():
    long = SHUFFLED.assign(size=SHUFFLED["ret"] ** 2)
    wide = long.pivot(index="date", columns="ticker")
    for table in (symmetry_table, reversibility_table):
        pd.testing.assert_frame_equal(
            entries(long, table, **KEYS), entries(wide, table)
        )


def test_a_repeated_date_costs_only_its_entity():
    frame = symmetry_table(pd.concat([LONG, LONG[:1]]), reps=19, **KEYS).to_frame()
    assert frame["nobs"].tolist() == [0, 55, 55]
    assert "a few dates repeat (as 2019-12-02" in frame["note"][0]


def test_skipped_dates_and_absent_dates_are_noted():
    frame = symmetry_table(LONG.drop(index=5), reps=19, **KEYS).to_frame()
    assert frame["note"].str.contains("skips dates").tolist() == [False, False, True]
    frame = symmetry_table(LONG.groupby("ticker")["ret"], reps=19).to_frame()
    assert frame["note"].str.contains("taken as given").all()


@pytest.mark.parametrize(
    ("long", "cause"),
    [
        (
            LONG[::-1].assign(ret=lambda f: f.groupby("ticker")["ret"].diff()),
            "wrong sign",
        ),
        (LONG.assign(date="soon"), "cannot be read"),
        (LONG.assign(date=LONG.groupby("ticker")["date"].shift()), "missing date"),
        (pd.concat([LONG, LONG]), "add to by="),
    ],
)
def test_an_entity_that_is_refused_has_a_row_with_the_reason(long, cause):
    frame = symmetry_table(long, reps=19, **KEYS).to_frame()
    assert frame["note"].str.contains(cause).tolist() == [True] * 3
    assert not frame["nobs"].any()


def test_shuffled_rows_may_count_their_periods():
    counted = SHUFFLED.assign(date=DATES.get_indexer(SHUFFLED["date"]))
    pd.testing.assert_frame_equal(entries(counted, **KEYS), entries(WIDE))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (LONG, {"by": "tiker"}, "Did you mean 'ticker'"),
        (LONG, {"by": "ticker", "time": "day"}, "time must be a column"),
        (SHUFFLED, {"time": "date"}, "panel.*by="),
        (LONG.mask(LONG == "b"), KEYS, "by='ticker' is missing at position 31"),
        (LONG.mask(LONG == "b").groupby("ticker"), {}, "missing at position 31"),
        (LONG.assign(paid=LONG["date"]), {"by": "ticker"}, "'date', 'paid'"),
        (LONG.drop(columns="ret"), KEYS, "column of values"),
        (LONG.groupby("ticker"), KEYS, "grouped already"),
        (LONG.set_index(["ticker", "date"]), {}, "panel.*by="),
        (WIDE.to_numpy(), {"by": 0}, "DataFrame"),
    ],
)
def test_bad_keys(data, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        symmetry_table(data, **options)
