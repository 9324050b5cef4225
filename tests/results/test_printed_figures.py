"""Each figure that a summary prints is the member of the results that it names."""

import re

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.ar_model import AutoReg

import sm_symmetry as ss
from sm_symmetry.simulation import ARMA, ChiSquare

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
FRAME = pd.DataFrame({k: ARMA(0.5, noise=ChiSquare(20))(150, k) for k in range(3)})
Y = FRAME[0].rename("y")
INTERVAL = ["estimate", "std_error", "lower", "upper"]


def facts(summary):
    cells = [cell.data for row in summary.tables[0] for cell in row]
    return {
        k.removesuffix(":"): v for k, v in zip(cells[::2], cells[1::2], strict=True)
    }


def figures(table):
    rows = [[cell.data.removesuffix("%") for cell in row[1:]] for row in table[1:]]
    return np.array(
        [[cell.lstrip("<") or "nan" for cell in row] for row in rows], float
    )


@pytest.mark.parametrize(
    ("test", "columns"),
    [
        (ss.SymmetryTest(Y), INTERVAL),
        (ss.LeverageTest(Y), INTERVAL),
        (ss.SymmetryComparison(Y, FRAME[1]), INTERVAL),
        (ss.ReversibilityTest(Y), ["statistic", "pvalue", *INTERVAL]),
    ],
    ids=repr,
)
def test_the_table_of_estimates_is_the_frame(test, columns):
    results = test.fit(199, rng=0)
    summary, frame = results.summary(0.2), results.to_frame(0.2)
    np.testing.assert_allclose(figures(summary.tables[1]), frame[columns], atol=5.1e-5)
    np.testing.assert_allclose(frame["std_error"], results.bse)
    np.testing.assert_allclose(frame[["lower", "upper"]], results.conf_int(0.2))
    printed = facts(summary)
    pvalue = printed.get("P-value") or printed["Joint p-value (Holm)"]
    assert pvalue == f"{results.pvalue:.3f}"
    assert printed.get("Statistic", "") in (f"{results.statistic:.4f}", "")


def test_the_rank_test_prints_its_rows():
    results = ss.RankReversibilityTest(Y, 2).fit(199, rng=0)
    frame, printed = results.to_frame(), figures(results.summary().tables[1])
    np.testing.assert_allclose(printed[:, 0], frame["statistic"], atol=5.1e-3)
    columns = ["pvalue", "pvalue_adjusted", "estimate", "std_error"]
    np.testing.assert_allclose(printed[:, 1:], frame[columns], atol=5.1e-5)


def test_engle_and_ng_and_the_parts_of_a_joint_test_are_printed():
    leverage = ss.LeverageTest(Y).fit(99, rng=0)
    printed = figures(leverage.summary().tables[2])
    np.testing.assert_allclose(printed, leverage.engle_ng, atol=1e-3)
    joint = ss.ConditionalSymmetryTest(Y).fit(199, rng=0)
    printed = figures(joint.summary().tables[1])
    np.testing.assert_allclose(printed[:, :2], joint.parts.iloc[:2, :2], atol=5.1e-5)
    assert printed[1, 2:4] == pytest.approx([*joint.params, *joint.bse], abs=5.1e-5)


@pytest.mark.parametrize(
    "test",
    [
        ss.SymmetryTest,
        ss.ConditionalSymmetryTest,
        ss.LeverageTest,
        ss.RankReversibilityTest,
    ],
)
def test_critical_values_stand_beside_their_levels(test):
    results = test(Y).fit(199, rng=0)
    printed = re.findall(r"([\d.]+) \((\d+%)\)", results.summary().extra_txt)
    expected = {
        level: f"{point:.3f}" for level, point in results.critical_values.items()
    }
    assert {level: point for point, level in printed} == expected


@pytest.mark.parametrize("count", [1, 5], ids=["beside", "stacked"])
def test_each_latex_cell_has_its_own_pvalue(count):
    statistics = ["triples", "skewness", "l_skewness", "mira", "sign"][:count]
    table = ss.symmetry_table(FRAME, statistics, reps=199, rng=0)
    body = table.summary().as_latex(notes="none")
    assert (r"\rlap" in body) == (count > 1)
    frame = table.to_frame()
    assert frame["pvalue"].nunique() > 2
    assert re.findall(r"\(([\d.]+)", body) == [f"{p:.3f}" for p in frame["pvalue"]]
    indices = re.findall(r"\$(-?0\.\d+)\{\}", body)
    assert count == 1 or indices == [f"{x:z.3f}" for x in frame["estimate"]]


def test_a_backtest_prints_its_scores_and_their_ratio():
    results = ss.backtest_intervals(
        np.exp(Y), lambda y: AutoReg(y, 1).fit(), start=110, alpha=0.2, rng=0
    )
    summary, scores = results.summary(), results.scores
    expected = scores * [100, 100, 1, 1]
    np.testing.assert_allclose(figures(summary.tables[2]), expected, atol=0.051)
    ours, model = scores["score"]
    assert f"{ours / model:.2f}" != f"{model / ours:.2f}"
    assert f"score is {ours / model:.2f} times the model's" in summary.extra_txt
