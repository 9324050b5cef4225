"""Replicates on demand, families, sides, grouped rows and tables of reversibility."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from statsmodels.datasets import sunspots
from statsmodels.stats.multitest import multipletests

from sm_symmetry import (
    ReversibilityTest,
    SymmetryTest,
    reversibility_table,
    symmetry_table,
)
from sm_symmetry.inference._multiplicity import adjusted, in_stages, needed_reps
from sm_symmetry.inference._replicates import Run
from tests.monte_carlo import highest_rate

RNG = np.random.default_rng(0)
FRAME = pd.DataFrame(RNG.gamma([2, 20, 200], size=(150, 3)), columns=list("abc"))


@pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")
def test_only_the_entries_that_need_them_get_more_replicates():
    data = np.column_stack([RNG.exponential(size=(200, 6)), RNG.normal(size=(200, 54))])
    frame = symmetry_table(data, rng=0).to_frame()
    assert (frame["pvalue_adjusted"][:6] <= 0.05).all()
    assert set(frame["reps"][:6]) == {1200}
    assert (frame["reps"][frame["pvalue"] > 0.03] == 999).all()
    for row in frame[:8].itertuples():
        assert (
            row.pvalue == SymmetryTest(data[:, row.series]).fit(row.reps, rng=0).pvalue
        )


def test_stopping_in_stages_leaves_a_valid_pvalue():
    rng, count = np.random.default_rng(0), 200_000
    truths, hits = rng.random(count), np.zeros(count)

    def fit(positions, run):  # later stages extend the earlier ones, as one stream does
        fresh = run.reps - {999: 0, 9999: 999}[run.reps]
        hits[positions] += rng.binomial(fresh, truths[positions])
        return (1 + hits[positions]) / (1 + run.reps)

    pvalues = np.array(in_stages(fit, float, count, (999, 9999), Run(1, 0)))
    for level in (1e-4, 1e-3, 0.02, 0.05):
        assert np.mean(pvalues <= level) <= highest_rate(level, count)


@pytest.mark.parametrize("adjust", ["holm", "sidak", "fdr_bh", "fdr_by", None])
def test_the_replicates_needed_let_a_lone_test_survive(adjust):
    reps = needed_reps(300, adjust)
    for drawn, survives in ((reps, True), (reps // 2, False)):
        pvalues = np.r_[1 / (drawn + 1), np.ones(299)]
        assert (adjusted(pvalues, adjust)[0] <= 0.05) == survives


def test_each_statistic_can_be_its_own_family():
    table = symmetry_table(FRAME, ["triples", "mira"], family="statistic", rng=0)
    for _, column in table.to_frame().groupby("test"):
        expected = multipletests(column["pvalue"], method="holm")[1]
        np.testing.assert_allclose(column["pvalue_adjusted"], expected)
    assert "each statistic's column" in " ".join(str(table.summary()).split())


@pytest.mark.parametrize("options", [{"alternative": "left"}, {"center": 20.0}])
def test_sides_and_centres_are_those_of_the_single_test(options):
    table = symmetry_table(FRAME, "all", reps=19, rng=0, **options)
    assert table.to_frame()["pvalue"].notna().all()
    for name in ("signed_rank", "skewness"):
        alone = SymmetryTest(FRAME["b"], name, **options).fit(19, rng=0)
        assert tuple(table.results["b", name]) == tuple(alone)


def test_columns_of_two_levels_become_grouped_rows():
    frame = pd.concat({"Deepness": FRAME, "Steepness": FRAME.diff()}, axis=1)
    summary = symmetry_table(
        frame.sort_index(axis=1, level=1), reps=19, rng=0
    ).summary()
    labels = [line[:9].rstrip() for line in summary.as_text().splitlines()[4:12]]
    assert labels == ["Deepness", "  a", "  b", "  c", "Steepness", "  a", "  b", "  c"]
    assert "('" not in summary.as_text() + summary.as_html() + summary.as_latex()


def test_the_plot_fills_the_indices_that_are_significant():
    table = symmetry_table(FRAME, rng=0)
    axes, frame = table.plot(fig=Figure()).axes[0], table.to_frame()
    points = axes.lines[: len(frame)]
    assert [point.get_xdata()[0] for point in points] == frame["estimate"].tolist()
    filled = [point.get_markerfacecolor() != "white" for point in points]
    assert filled == (frame["pvalue_adjusted"] <= 0.05).tolist()


def test_each_row_of_a_reversibility_table_is_the_single_test():
    levels = FRAME.cumsum().assign(flat=1.0)
    table = reversibility_table(levels, [1, 3], ["triples", "l_skewness"], rng=0)
    frame = table.to_frame()
    assert frame["nobs"].tolist() == [150] * 6 + [0, 0]
    for row in frame[:6].itertuples():
        alone = ReversibilityTest(levels[row.series], [1, 3], row.test).fit(rng=0)
        assert (row.statistic, row.pvalue) == tuple(alone)
        assert [row.pvalue_lag1, row.pvalue_lag3] == alone.pvalues.tolist()
        assert [row.estimate_lag1, row.estimate_lag3] == alone.params.tolist()
        assert f"({row.pvalue_lag3:.3f})" in table.summary().as_text()
    assert len(table.plot(fig=Figure()).axes[0].collections) == 3 * 2


def test_the_repr_and_the_verdict_tell_one_story():
    levels = sunspots.load().data["SUNACTIVITY"]
    results = ReversibilityTest(levels, [1, 2, 9]).fit(rng=0)
    assert "sharp rises and slow falls at lag 1," in results.summary().extra_txt
    assert f"index = {results.params.iloc[0]:.3g} at lag 1," in repr(results)
    assert results.pvalue == 3 * results.pvalues.min()


def test_an_entry_goes_on_while_its_pvalue_rests_on_few_replicates():
    pvalues = [0.001, 0.02, 0.021]
    entries = in_stages(
        lambda pending, run: [(pvalues[k], run.reps) for k in pending],
        lambda entry: entry[0],
        3,
        (999, 9999),
        Run(999, 0),
    )
    assert [reps for _, reps in entries] == [9999, 9999, 999]
