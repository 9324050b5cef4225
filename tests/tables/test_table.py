import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.multitest import multipletests

from sm_symmetry import (
    ConditionalSymmetryTest,
    SymmetryTest,
    SymmetryWarning,
    symmetry_table,
)
from sm_symmetry.statistics import SignedRank
from sm_symmetry.statistics._registry import REGISTRY

RNG = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "even": RNG.normal(size=150),
        "right": RNG.exponential(size=150),
        "left": -RNG.gamma(8, size=150),
    }
)
RESULT_COLUMNS = ["statistic", "pvalue", "estimate", "nobs"]


def table(data, *args, **options):
    return symmetry_table(data, *args, reps=99, rng=0, **options)


def test_each_entry_is_the_single_test():
    frame = table(FRAME, ["triples", "S7", stats.skew], "sieve").to_frame()
    assert list(frame.columns) == [
        *("series", "test", "statistic", "pvalue"),
        *("pvalue_adjusted", "estimate", "nobs", "note"),
        *("std_error", "lower", "upper", "reps", "widening", "pvalue_unguarded"),
    ]
    assert len(frame) == 9
    for row in frame.itertuples():
        statistic = stats.skew if row.test == "skew" else row.test
        alone = SymmetryTest(FRAME[row.series], statistic, "sieve").fit(99, rng=0)
        assert (row.statistic, row.pvalue) == tuple(alone)
        assert (row.estimate, row.std_error) == (
            alone.params.iloc[0],
            alone.bse.iloc[0],
        )
        assert [row.lower, row.upper, row.reps] == [*alone.conf_int().iloc[0], 99]


@pytest.mark.parametrize("adjust", ["holm", "fdr_bh", "bonferroni", None])
def test_adjustment_is_that_of_statsmodels(adjust):
    frame = table(FRAME, ["triples", "S1"], adjust=adjust).to_frame()
    pvalues = frame["pvalue"].to_numpy()
    expected = multipletests(pvalues, method=adjust)[1] if adjust else pvalues
    np.testing.assert_allclose(frame["pvalue_adjusted"], expected)


@pytest.mark.parametrize(
    ("data", "labels"),
    [
        (FRAME.to_dict("list"), ["even", "right", "left"]),
        (pl.DataFrame(FRAME.to_dict("list")), ["even", "right", "left"]),
        ([FRAME[name] for name in FRAME], ["even", "right", "left"]),
        (list(FRAME.to_numpy().T), [0, 1, 2]),
        (FRAME.to_numpy(), [0, 1, 2]),
        (FRAME.to_numpy().tolist(), [0, 1, 2]),
        (FRAME.set_axis(["a", "a", "b"], axis=1), ["a", "a (2)", "b"]),
        (FRAME["even"], ["even"]),
        (FRAME["even"].tolist(), ["y"]),
    ],
)
def test_containers(data, labels):
    frame = table(data).to_frame()
    assert frame["series"].tolist() == labels
    expected = table(FRAME).to_frame()[RESULT_COLUMNS].head(len(labels))
    pd.testing.assert_frame_equal(frame[RESULT_COLUMNS], expected)


def test_untestable_columns_get_a_reason_and_cost_nothing():
    messy = FRAME.assign(
        constant=1.0,
        text="n/a",
        short=FRAME["even"].head(5),
        gap=FRAME["even"].drop(7),
        waits=pd.timedelta_range(0, periods=150),
    )
    results = table(messy)
    frame = results.to_frame()
    pd.testing.assert_frame_equal(frame.head(3), table(FRAME).to_frame())
    reasons = ["constant", "'n/a'", "too short", "missing='drop'", "duration"]
    for row, reason in zip(frame.tail(5).itertuples(), reasons, strict=True):
        assert reason in row.note
        assert np.isnan(row.pvalue_adjusted)
        assert reason in results.summary().as_csv()
    assert table(messy, missing="drop").results["gap", "triples"].nobs == 149


def test_a_table_of_nothing_testable_still_prints():
    assert "too short" in str(table({"a": [1, 2]}).summary())


def test_a_failing_statistic_costs_the_others_nothing():
    frame = table(FRAME["even"], ["S1", lambda x: np.nan, "S20"]).to_frame()
    assert frame["pvalue"].isna().tolist() == [False, True, False]
    assert "gave nan" in frame["note"][1]


def test_ragged_columns_and_independence_from_neighbours():
    ragged = FRAME.assign(late=FRAME["right"][50:], early=FRAME["left"][:80])
    results = table(ragged.iloc[:, ::-1]).results
    assert results["early", "triples"].nobs == 80
    alone = table(FRAME["right"][50:]).results["right", "triples"]
    assert tuple(results["late", "triples"]) == tuple(alone)


def test_all_statistics_that_apply():
    def names(*args, **options):
        frame = table(*args, **options).to_frame()
        assert frame["pvalue"].notna().all()
        return frame["test"].tolist()

    on_series = [name for name in REGISTRY if name != "regression_skewness"]
    assert names(FRAME["even"], "all") == on_series
    assert names(sm.OLS(FRAME["even"], FRAME["left"]).fit(), "all") == list(REGISTRY)
    assert "triples" not in names(FRAME["even"], "all", "asymptotic")
    assert "studentized triples" in names(FRAME["even"], "all", studentize=True)


def test_options_and_repeats_get_their_own_names():
    statistics = ["S18", SignedRank(location="median"), "signed_rank"]
    assert table(FRAME["even"], statistics).to_frame()["test"].tolist() == [
        *("signed_rank", "signed_rank(location='median')", "signed_rank (2)")
    ]


def test_fitted_models_and_their_equations():
    ar, var = sm.tsa.AutoReg(FRAME["right"], 1).fit(), sm.tsa.VAR(FRAME).fit(1)
    results = table({"AR": ar, "VAR": var, "unfitted": ar.model})
    frame = results.to_frame()
    labels = ["AR", "VAR: even", "VAR: right", "VAR: left", "unfitted"]
    assert frame["series"].tolist() == labels
    assert "fit" in frame["note"].iloc[-1]
    alone = ConditionalSymmetryTest(var, equation="left").fit(99, rng=0)
    assert tuple(results.results["VAR: left", "joint"]) == tuple(alone)
    assert table(var).to_frame()["series"].tolist() == list(FRAME)


def test_warnings_name_their_columns_once():
    levels = FRAME.assign(a=np.arange(150.0), b=np.arange(150.0) ** 2)
    with pytest.warns(SymmetryWarning, match="^a, b: .*trend") as caught:
        frame = table(levels, ["S1", "S20"]).to_frame()
    assert len(caught) == 1
    assert "trend" in frame["note"].iloc[-1]


def test_summary_marks_follow_the_adjusted_pvalues():
    results = symmetry_table(FRAME, rng=0)
    rows = results.summary().tables[0].as_csv().splitlines()[2:]
    for line, row in zip(rows, results.to_frame().itertuples(), strict=True):
        marks = "*" * sum(row.pvalue_adjusted <= level for level in (0.1, 0.05, 0.01))
        entry = f"{row.estimate:.3f}{marks} ({row.pvalue:.3f})"
        assert line == f"{row.series},150,{entry},{row.pvalue_adjusted:.3f}"


def test_summary_says_when_replicates_are_too_few():
    assert "reps=120" in str(table(FRAME, ["S1", "S20"]).summary())
    with pytest.warns(SymmetryWarning, match="reps=1200"):
        symmetry_table(FRAME["right"], ["S1"] * 60, reps=999, rng=0)


def test_table_pickles_whole():
    results = table(FRAME.assign(c=1), ["S13", lambda x: stats.skew(x)])
    restored = pickle.loads(pickle.dumps(results))
    pd.testing.assert_frame_equal(restored.to_frame(), results.to_frame())
    for key, cell in results.results.items():
        assert str(restored.results[key].summary()) == str(cell.summary())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"data": {}}, "at least one series"),
        ({"data": 3}, "data must be"),
        ({"data": np.ones((9, 9, 9))}, "data must be"),
        ({"statistics": []}, "at least one statistic"),
        ({"statistics": ["S21"]}, "Did you mean"),
        ({"adjust": "holms"}, "Did you mean 'holm'"),
        ({"missing": "skip"}, "missing must be"),
        ({"method": "asymptotic"}, "no limit for triples"),
    ],
)
def test_bad_arguments_raise(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        symmetry_table(**{"data": FRAME, **arguments})
