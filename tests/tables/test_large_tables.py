"""Large tables lead with their findings, and their notes are grouped by kind."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from statsmodels.datasets import fertility

from sm_symmetry import reversibility_table, symmetry_table
from sm_symmetry.statistics import SignedRank
from sm_symmetry.statistics._registry import REGISTRY

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")


@pytest.fixture(scope="module")
def panel():
    rng = np.random.default_rng(0)
    data = {f"even{k}": rng.normal(size=20 + k) for k in range(50)}
    data |= {f"right{k}": rng.exponential(size=150) for k in range(12)}
    data |= {f"left{k}": -rng.exponential(size=150) for k in range(7)}
    data |= {f"short{k}": rng.normal(size=k) for k in (3, 4, 8)} | {"flat": [1] * 20}
    return symmetry_table(data, adjust="fdr_bh", reps=199, rng=0)


def words(summary):
    return " ".join(str(summary).split())


def names_in(summary):
    return [row[0].data for row in summary.tables[0][1:]]


def test_the_findings_come_first_and_count_the_frame(panel):
    frame, summary = panel.to_frame(), panel.summary()
    found = frame["estimate"][frame["pvalue_adjusted"] <= 0.05]
    assert (found > 0).sum() > (found < 0).sum() > 0
    lead = words(summary).partition("Symmetry Tests")[0]
    counts = f"{(found > 0).sum()} are skewed to the right and {(found < 0).sum()} to"
    assert lead.startswith(f"Triples: of 69 series tested, {counts}")
    assert f"Before adjustment, {(frame['pvalue'] <= 0.05).sum()} reject" in lead
    assert "4 of 73 series could not be tested" in lead
    assert "3 series: The series is too short: it has 3 to 8 usable" in lead
    assert "1 series: The series is constant" in lead
    for export in (summary.as_html(), summary.as_csv(), summary.as_latex("A")):
        assert counts in export
        assert "strongest 60 of 73" in export


def test_the_strongest_rows_are_shown_unless_all_are_asked_for(panel):
    frame = panel.to_frame().assign(size=lambda frame: -frame["estimate"].abs())
    strongest = frame.sort_values(["pvalue_adjusted", "pvalue", "size"])["series"]
    assert names_in(panel.summary()) == strongest[:60].tolist()
    assert names_in(panel.summary(max_rows=5)) == strongest[:5].tolist()
    assert names_in(panel.summary(max_rows=None)) == frame["series"].tolist()
    for wrong in (0, 2.5, "all"):
        with pytest.raises((TypeError, ValueError), match="max_rows must be"):
            panel.summary(max_rows=wrong)


def test_notes_of_one_kind_are_given_once(panel):
    frame = panel.to_frame().set_index("series")
    for summary in (panel.summary(), panel.summary(max_rows=None)):
        few = [n for n in frame["nobs"][names_in(summary)] if 0 < n < 60]
        said = f"and {len(few) - 8} more: {min(few)} to {max(few)} observations are few"
        assert said in words(summary)
        assert words(summary).count("observations are few") == 1
    assert sum("are few" in warning for warning in panel.warnings) == 1


def test_all_countries_fit_two_screens():
    rates = fertility.load().data.set_index("Country Name").iloc[:, 3:].astype(float)
    text = str(symmetry_table(rates.T.diff(), reps=19, rng=0).summary())
    assert len(text.splitlines()) < 120
    assert len(re.findall(r"^\[\w+\] ", text, re.MULTILINE)) < 16
    assert text.count("Observations") == 1


def test_the_plot_sorts_the_indices_and_names_the_strongest(panel):
    (axes,) = panel.plot(fig=Figure()).axes
    frame = panel.to_frame().dropna().sort_values("estimate")
    frame["rank"] = np.arange(1, len(frame) + 1)
    for found, part in frame.groupby(frame["pvalue_adjusted"] <= 0.05):
        points = sorted(axes.lines[int(found)].get_xydata().tolist())
        assert points == part[["estimate", "rank"]].to_numpy().tolist()
        bars = sorted(
            axes.collections[int(found)].get_segments(), key=lambda b: b[0, 1]
        )
        np.testing.assert_allclose(np.array(bars)[:, :, 0], part[["lower", "upper"]])
    named = {text.get_text().split()[0]: text.xy[0] for text in axes.texts[:-1]}
    assert named.items() <= frame.set_index("series")["estimate"].to_dict().items()
    assert sum(name.startswith(("right", "left")) for name in named) == 8 + 7


def test_a_panel_of_several_statistics_or_none_tested_is_drawn():
    levels = np.random.default_rng(0).normal(size=(30, 61)).cumsum(axis=0)
    table = reversibility_table(levels, 1, ["triples", "skewness"], reps=9, rng=0)
    assert len(table.plot(fig=Figure()).axes) == 2
    (axes,) = table.plot(ax=Figure().subplots()).axes
    assert "first 1 of 2 statistics" in axes.texts[-1].get_text()
    assert "rise more sharply" in words(table.summary())
    empty = symmetry_table(levels[:5])
    assert "61 of 61 series could not" in words(empty.summary())
    assert "0 of 61" in empty.plot(fig=Figure()).axes[0].get_title()


def test_headings_are_words():
    titles = pd.Series({name: one._title for name, one in REGISTRY.items()})
    assert titles.is_unique
    assert titles.str.fullmatch(r"[A-Z][^_]*").all()

    def l_skewness(x):  # a user's function keeps its own name, whatever that is
        return x.mean() - np.median(x)

    values = np.random.default_rng(0).normal(size=50)
    for statistics, studentize, expected in (
        (["l_skewness"], True, ["L-skewness, studentized"]),
        ([SignedRank(location="median")], False, ["Signed rank (location median)"]),
        ([l_skewness, "S20", "S20"], False, ["l_skewness", "Triples", "Triples (2)"]),
    ):
        table = symmetry_table(values, statistics, studentize=studentize, reps=19)
        assert table._view().headings == expected
