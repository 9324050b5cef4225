"""Warnings and notes are records, which one mechanism groups."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.ar_model import AutoReg

from sm_symmetry import (
    InfeasibleTestError,
    ReversibilityTest,
    SymmetryComparison,
    SymmetryTest,
    backtest_intervals,
    symmetry_table,
)
from sm_symmetry._remarks import Remark, grouped
from sm_symmetry.storage._old_remarks import as_remark
from tests.storage import doubtful
from tests.storage.doubtful import LEVELS, NOISE, coded
from tests.storage.exchange import plain_copy

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
FORMAT_3 = pickle.loads((Path(__file__).parent / "data/doubtful_v3.pkl").read_bytes())


@pytest.mark.parametrize(
    ("template", "values", "expected"),
    [
        ("{x} row{x:plural}", [1, 1], "1 row"),
        ("{x} row{x:plural}", [10, 1], "1 or 10 rows"),
        ("{x:.1f}", [0.5, -2, 10], "-2.0 to 10.0"),
        ("{x:.1f}", [0.51, 0.52], "0.5"),
        ("{x}", ["b", "a", "c"], "b, a or c"),
        ("{x}", list("abcdefgh"), "a, b, c, d, e or 3 more"),
        ("[{x:list}]", ["-9", "-99", "-999"], "[-9, -99, -999]"),
        ("A.{x}", ["", " B."], "A. B."),
    ],
)
def test_a_group_lists_the_values_that_differ(template, values, expected):
    remarks = [Remark("kind", template).of(x=value) for value in values]
    ((remark, places),) = grouped(enumerate(remarks))
    assert (remark.text, places) == (expected, list(range(len(values))))


def test_grouping_groups_again_loses_no_value():
    one = Remark("kind", "{x}")
    ((inner, _),) = grouped(enumerate([one.of(x=1), one.of(x=2)]))
    ((outer, _),) = grouped(enumerate([inner, one.of(x=7)]))
    assert outer.text == "1 to 7"


@pytest.mark.parametrize("name", ["U.S. GDP", "St. Louis", "{x} No. One", "p = 0.5"])
def test_a_name_does_not_cut_a_warning_short(name):
    results = SymmetryComparison(LEVELS.rename(name), NOISE).fit()
    typeset = name.replace("{", r"\{").replace("}", r"\}")
    found = f"{typeset}: The series seems to have a trend or a unit root, so it has no"
    latex = results.summary().as_latex(caption="A")
    assert found in latex
    assert "difference them" not in latex


def test_the_advice_on_several_codes_can_be_followed():
    frame = pd.DataFrame({k: coded(code, 4) for k, code in enumerate([-999, -99, 999])})
    notes = symmetry_table(frame, reps=19, rng=0).summary().extra_txt
    assert "-999, -99 or 999 occurs 4 times" in notes
    assert notes.count("na_values=[-999, -99, 999]") == 1
    mended = frame.replace([-999, -99, 999], np.nan)
    assert symmetry_table(mended, reps=19, rng=0).to_frame()["nobs"].min() == 146


def test_columns_of_different_text_are_each_quoted():
    table = symmetry_table(
        {"a": ["red"] * 20, "b": ["{blue}"] * 20, "c": NOISE}, reps=19
    )
    assert "a, b: The series holds 'red' or '{blue}' at" in table.summary().extra_txt


def test_lags_and_origins_are_grouped_as_columns_are():
    steps = np.random.default_rng(0).standard_t(3, 900)
    results = ReversibilityTest(steps.cumsum(), 2, method="phase").fit(19, rng=0)
    (warning,) = (text for text in results.warnings if "tails" in text)
    levels = steps.cumsum()
    low, high = sorted(
        np.mean((d - d.mean()) ** 4) / d.var() ** 2
        for d in (levels[lag:] - levels[:-lag] for lag in (1, 2))
    )
    assert f"(kurtosis {low:.1f} or {high:.1f})" in warning
    record = backtest_intervals(NOISE[:30], lambda y: AutoReg(y, 1).fit(), start=-3)
    assert record.warnings[0].startswith("At 3 of 3 origins: 26 to 28 shocks are")


def test_an_error_still_holds_plain_text():
    with pytest.raises(InfeasibleTestError) as caught:
        SymmetryTest([1, 2, 3])
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert error.args == (str(error),)
        assert "has 3 usable values" in str(error)


@pytest.mark.parametrize("name", FORMAT_3)
def test_results_of_format_3_keep_their_words(name):
    results, words = FORMAT_3[name]
    assert words
    assert doubtful.words(results) == words
    assert doubtful.words(plain_copy(results)) == words


def test_results_of_format_3_still_spare_a_paper_the_advice():
    latex = FORMAT_3["table"][0].summary().as_latex("A")
    assert "19 or 43 observations are few, so the p-value may be too small." in latex
    for advice in ("Trimmed", "SymmetryTest(", "Supply more"):
        assert advice not in latex


def test_a_stored_remark_keeps_its_words():
    for results in doubtful.results().values():
        assert doubtful.words(plain_copy(results)) == doubtful.words(results) != []


@given(
    st.lists(st.sampled_from([*"01.-'{}%e: A", "rows", "0.50", "U.S."])).map("".join)
)
def test_migration_changes_no_word(text):
    assert as_remark(text.strip()).text == text.strip()
