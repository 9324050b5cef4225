"""The summary, frame and plot of a result give the same p-values and warnings."""

import re

import numpy as np
import pytest
from arch import arch_model
from matplotlib.figure import Figure
from matplotlib.text import Text
from statsmodels.datasets import macrodata
from statsmodels.stats.multitest import multipletests

from sm_symmetry import (
    ConditionalSymmetryTest,
    LeverageTest,
    RankReversibilityTest,
    ReversibilityTest,
    SymmetryComparison,
    SymmetryTest,
    reversibility_table,
    symmetry_table,
)
from sm_symmetry.simulation import ARFIMA, ChiSquare

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
MACRO = macrodata.load().data
LOGS = np.log(MACRO[["realgdp", "realinv", "unemp", "cpi", "pop"]])
SHORT = MACRO["infl"][1:20]


def unconverged():
    model = arch_model(100 * LOGS["realinv"].diff().dropna())
    return model.fit(disp="off", show_warning=False, options={"maxiter": 2})


SINGLE = {
    "marginal": lambda: SymmetryTest(SHORT).fit(99, rng=0),
    "conditional": lambda: ConditionalSymmetryTest(unconverged()).fit(99, rng=0),
    "reversibility": lambda: ReversibilityTest(MACRO["infl"][:20], 2).fit(99, rng=0),
    "leverage": lambda: LeverageTest(unconverged()).fit(99, rng=0),
    "ranks": lambda: RankReversibilityTest(LOGS["cpi"], 2).fit(99, rng=0),
}
TABLES = {
    "series": lambda: symmetry_table(
        LOGS.diff().assign(short=SHORT, level=LOGS["cpi"]), ["triples", "S1"], rng=0
    ),
    "reversibility": lambda: reversibility_table(
        LOGS.assign(short=LOGS["unemp"][:20]), rng=0
    ),
}


def words(text):
    return " ".join(str(text).split())


def drawn(results):
    texts = results.plot(fig=Figure()).findobj(Text)
    return words(" ".join(text.get_text() for text in texts))


def opening(warning):
    return re.split(r"\.( |$)", warning)[0]


def stars(pvalue):
    return "*" * sum(pvalue <= level for level in (0.1, 0.05, 0.01))


@pytest.mark.parametrize("kind", SINGLE)
def test_single_results(kind):
    results = SINGLE[kind]()
    summary, frame, plot = results.summary(), results.to_frame(), drawn(results)
    assert frame["pvalue"].tolist() == results.pvalues.tolist()
    for view in (words(summary), plot, repr(results)):
        # The ranks are those of a trend, whose p-value of 1 was not measured.
        assert (f"p = {results.pvalue:.3f}" in view) == (kind != "ranks")
    assert results.warnings
    for warning in results.warnings:
        assert warning in words(summary)
        assert frame["note"].str.contains(warning, regex=False).all()
        assert opening(warning) in plot
        assert opening(warning)[:30] in summary.as_latex("For a paper")


def test_a_comparison():
    results = SymmetryComparison(SHORT, MACRO["infl"]).fit()
    for view in (words(results.summary()), drawn(results), repr(results)):
        assert f"p = {results.to_frame()['pvalue'].iloc[2]:.3f}" in view
    assert words(results.summary()).count("19 observations are few") == 1
    assert "19 observations are few" in drawn(results)
    assert results.to_frame()["note"].str.contains("19 observations are few").all()
    assert any("19 observations are few" in text for text in results.warnings)


@pytest.mark.parametrize("kind", TABLES)
def test_tables(kind):
    table = TABLES[kind]()
    summary, frame = table.summary(), table.to_frame()
    printed = [cell.data for row in summary.tables[0][1:] for cell in row[2:]]
    axes = table.plot(fig=Figure()).axes
    (key,) = (text.get_text() for text in axes[0].texts)
    margins = [own.child_axes[0].get_yticklabels() for own in axes]
    plotted = [label.get_text() for row in zip(*margins, strict=True) for label in row]
    expected = [stars(p) for p in frame["pvalue_adjusted"] if p <= 0.1]
    assert expected
    assert (frame["pvalue"].map(stars) != frame["pvalue_adjusted"].map(stars)).any()
    for cells in (printed, plotted):
        assert re.findall(r"\*+", " ".join(cells)) == expected
    letters = [re.findall(r"\[\w+\]", " ".join(cells)) for cells in (printed, plotted)]
    assert letters[0] == letters[1] != []
    assert any(re.match("short: 19 observations are few", w) for w in table.warnings)
    for warning in table.warnings:
        assert warning in words(summary)
        assert opening(warning.partition(": ")[2]) in words(key)
    for row in frame.itertuples():
        assert ("(-)" if row.widening == np.inf else f"{row.pvalue:.3f}") in str(
            summary
        )
        for warning in table.results[row.series, row.test].warnings:
            assert warning in row.note


def test_a_note_names_its_lags():
    # The steps have heavy tails, which their sums over 30 periods have lost.
    levels = np.random.default_rng(0).laplace(size=900).cumsum()
    results = ReversibilityTest(levels, [30, 1], method="phase").fit(19, rng=0)
    (warning,) = results.warnings
    assert warning.startswith("Lag 1: The series has heavy tails")
    assert results.to_frame()["note"].str.contains("heavy").tolist() == [False, True]
    table = reversibility_table({"y": levels}, [30, 1], method="phase", reps=19, rng=0)
    assert table.warnings[0].startswith("y (lag 1): The series has heavy tails")
    assert warning in table.to_frame()["note"][0]
    marked = ["[a]" in cell.data for cell in table.summary().tables[0][1][2:]]
    assert marked == [False, True, False, False]


def test_a_warning_about_the_levels_names_no_lag():
    (warning,) = ReversibilityTest(MACRO["realgdp"], 2).fit(19, rng=0).warnings
    assert warning.startswith("The changes grow")


def test_a_table_cannot_tell_only_where_the_guard_changed_a_series_own_verdict():
    # This series is significant by itself, and once adjusted only if unguarded.
    samples = (ARFIMA(0.35, noise=ChiSquare(8))(120, seed) for seed in range(500))
    fits = (SymmetryTest(sample).fit(rng=0) for sample in samples)
    weakened = next(
        f for f in fits if 4 * f.unguarded_pvalue < 0.05 / 2 < f.pvalue < 0.05
    )
    data = {"y": weakened.model.endog, "inflation": MACRO["infl"][1:], "few": SHORT}
    table = symmetry_table(data, adjust="bonferroni", rng=0)
    frame, summary = table.to_frame(), table.summary()
    before = multipletests(frame["pvalue_unguarded"], method="bonferroni")[1]
    changed = (frame["pvalue_unguarded"] <= 0.05) & (frame["pvalue"] > 0.05)
    changed &= frame["widening"] < np.inf  # a trend has its warning
    assert changed.any()
    assert ((before <= 0.05) & (frame["pvalue_adjusted"] > 0.05) & ~changed).any()
    notes = re.findall(r"\[(\w)\] (.*): The sample", summary.extra_txt)
    letters = "".join(letter for letter, _ in notes)
    cells = [cell.data for row in summary.tables[0][1:] for cell in row[2:3]]
    assert [bool(set(letters) & set(cell)) for cell in cells] == changed.tolist()
    assert frame["note"].str.contains("cannot tell").tolist() == changed.tolist()
