"""Every entry point orders the same labels alike, wherever the labels are kept."""

import contextlib
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from statsmodels.api import OLS
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry import (
    ConditionalSymmetryTest,
    LeverageTest,
    RankReversibilityTest,
    ReversibilityTest,
    SkewnessRegression,
    SymmetryComparison,
    SymmetryTest,
    backtest_intervals,
    diagnose,
    forecast_interval,
    memory_parameter,
    reversibility_table,
    symmetry_table,
)
from sm_symmetry.preprocessing import (
    RollingSymmetry,
    SymmetrizingTransformer,
    SymmetryFeatures,
    SymmetrySelector,
)
from sm_symmetry.statistics import Triples

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")

N = 72
Y = np.random.default_rng(0).exponential(size=N)
BOTH_WAYS = (slice(None), slice(None, None, -1))
DAYS = pd.bdate_range("1999-11-01", periods=N)
MONTHS = pd.date_range("1996-07-01", periods=N, freq="MS")
QUARTERS = pd.period_range("1990Q3", periods=N, freq="Q")
LOCAL = pd.date_range("2020-10-24", periods=N, freq="h", tz="CET").tz_localize(None)
NIGHT = pd.date_range("2021-03-01 18:00", periods=N, freq="3h")


def fiscal(dates):
    return dates.year + (dates.month >= 7)


LABELS = {
    "dates": {"date": DAYS},
    "text": {"date": DAYS.strftime("%d/%m/%Y")},
    "day first digits": {"date": DAYS.strftime("%d%m%Y").astype(int)},
    "clock set back": {"date": LOCAL},
    "calendar months": {"year": MONTHS.year, "month": MONTHS.month},
    "minor part first": {"period": MONTHS.month, "year": MONTHS.year},
    "fiscal quarters": {"year": fiscal(QUARTERS), "quarter": QUARTERS.quarter},
    "fiscal months": {"year": fiscal(MONTHS), "month": MONTHS.strftime("%b")},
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
    "regression": lambda f, time: (
        SkewnessRegression(f.set_index(time), np.cos(range(len(f)))).endog
    ),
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


def as_column(transformer):
    return lambda y, **options: transformer(**options).fit_transform(y.to_frame())


def raised_by_row(table):
    def call(y, **options):
        (row,) = table({"y": y}, reps=1, **options).to_frame().itertuples()
        if not row.nobs:
            raise ValueError(row.note)

    return call


DIRECTED = {
    "reversibility": ReversibilityTest,
    "ranks": RankReversibilityTest,
    "shocks of a series": ConditionalSymmetryTest.from_series,
    "diagnosis": lambda y, **options: diagnose(y, reps=199, **options),
    "table of lags": raised_by_row(reversibility_table),
    "backtest": lambda y, **options: backtest_intervals(
        y, lambda own: autoregression(own.reset_index(drop=True)), start=-2, **options
    ),
    "rolling": as_column(RollingSymmetry),
    "features": lambda y, **options: SymmetryFeatures(**options).fit_transform(
        y.to_frame().T
    ),
}
OF_DATA = DIRECTED | {
    "test": SymmetryTest,
    "statistic": Triples(),
    "memory": memory_parameter,
    "comparison": lambda y, **options: SymmetryComparison(Y, y, **options),
    "regression": lambda y, **options: SkewnessRegression(
        y, np.cos(range(len(y))), **options
    ),
    "table": raised_by_row(symmetry_table),
    "selector": as_column(SymmetrySelector),
    "transformer": as_column(SymmetrizingTransformer),
}
OF_MODELS = {
    "shocks": lambda fitted: ConditionalSymmetryTest(fitted).fit(1),
    "leverage": lambda fitted: LeverageTest(fitted).fit(1),
    "diagnosis": lambda fitted: diagnose(fitted, reps=199),
    "forecast": lambda fitted: forecast_interval(fitted, alpha=0.5),
}
CODED = pd.Series(np.where(np.arange(N) % 30 == 7, -99.99, Y), DAYS)
COUNTDOWN = pd.Series(Y, pd.Index(N - np.arange(N), name="time_to_maturity"))
DOUBTFUL = {
    "wrong sign": pd.Series(Y, DAYS)[::-1].diff(),
    "-99.99 occurs 3 times": CODED,
    "'Total' of": pd.Series(Y, [*DAYS[:0:-1].strftime("%d/%m/%Y"), "Total"]),
    "cannot be read": pd.Series(Y, MONTHS.strftime("%b-%b %Y"))[::-1],
    "stacked panel": pd.Series(Y, DAYS[: N // 2].append(DAYS[: N // 2])),
}


@pytest.mark.parametrize("entry", OF_DATA)
@pytest.mark.parametrize("cause", DOUBTFUL)
def test_every_entry_point_refuses_alike(entry, cause):
    # scikit-learn itself may refuse the columns of features, if their names repeat.
    with pytest.raises(ValueError, match=f"{cause}|unique column names"):
        OF_DATA[entry](DOUBTFUL[cause])


@pytest.mark.parametrize("entry", OF_DATA)
def test_every_entry_point_can_be_told_that_a_code_is_data(entry):
    results = OF_DATA[entry](CODED, missing="none")
    assert not any("a code" in text for text in getattr(results, "warnings", ()))
    with pytest.raises(ValueError, match="missing must be"):
        OF_DATA[entry](CODED, missing="keep")


@pytest.mark.parametrize("entry", OF_DATA)
def test_only_calls_that_care_refuse_a_countdown(entry):
    refusal = pytest.raises(ValueError, match="either way")
    with refusal if entry in DIRECTED else contextlib.nullcontext():
        OF_DATA[entry](COUNTDOWN)


@pytest.mark.parametrize("entry", OF_MODELS)
def test_a_model_with_lags_needs_rows_in_order(entry):
    backwards = pd.Series(Y, DAYS)[::-1]
    for cause, series in {
        "would forecast the past": backwards,
        "either way": COUNTDOWN,
        **{k: DOUBTFUL[k] for k in ("'Total' of", "cannot be read", "stacked panel")},
    }.items():
        with pytest.raises(ValueError, match=cause):
            OF_MODELS[entry](autoregression(series))
    OF_MODELS[entry](autoregression(SymmetryTest(backwards).endog))


@pytest.mark.parametrize("entry", OF_MODELS)
def test_a_code_in_a_models_data_gets_one_warning(entry):
    with warnings.catch_warnings(record=True, action="always") as caught:
        OF_MODELS[entry](autoregression(CODED))
    assert sum("-99.99 occurs 3 times" in str(one.message) for one in caught) == 1


@pytest.mark.parametrize("series", [COUNTDOWN, DOUBTFUL["cannot be read"]])
def test_a_regression_needs_an_order_only_for_checks_in_time(series):
    fitted = OLS(series, np.ones(N)).fit()
    assert np.corrcoef(ConditionalSymmetryTest(fitted).endog, series)[0, 1] > 0.999
    for check in (LeverageTest, diagnose):
        with pytest.raises(ValueError, match="reset_index"):
            check(fitted)


def test_a_code_among_bare_residuals_is_refused_and_both_remedies_work():
    with pytest.raises(ValueError, match=r"set it to NaN.*their standard deviation"):
        ConditionalSymmetryTest(CODED)
    assert ConditionalSymmetryTest(CODED.replace(-99.99, np.nan)).endog.size == N - 3
    assert ConditionalSymmetryTest(CODED / CODED.std()).endog.size == N
