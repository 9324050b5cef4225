"""What verdicts say where one p-value and one sign would mislead."""

import re

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from arch.data import sp500
from matplotlib import pyplot as plt
from matplotlib.figure import Figure
from scipy import stats
from statsmodels.datasets import macrodata

import sm_symmetry as ss
from benchmarks.calibration import designs
from benchmarks.calibration.studies import has_warning, is_disputed
from benchmarks.calibration.verdicts import Jumps, Ticks
from sm_symmetry.preprocessing import SymmetrySelector
from sm_symmetry.simulation import ARMA, Exponential
from sm_symmetry.statistics import LSkewness
from tests.literal import cosine_variance
from tests.monte_carlo import highest_rate, lowest_rate
from tests.storage.exchange import plain_copy

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
RIVER = Jumps(0.08)(2000, np.random.default_rng(0))
NOISE = np.random.default_rng(1).normal(size=1999)
RETURNS = 100 * sp500.load()["Adj Close"].pct_change().dropna()
OF_CHANGES = {
    "series": ss.SymmetryTest,
    "studentized": lambda x: ss.SymmetryTest(x, studentize=True),
    "shocks": ss.ConditionalSymmetryTest,
    "lags": lambda x: ss.ReversibilityTest(np.r_[0, x].cumsum()),
    "comparison": lambda x: ss.SymmetryComparison(x, NOISE),
}


def said(results, alpha=0.05):
    """Return the verdict, and the lines that go with it."""
    return results.summary(alpha).extra_txt.partition("\n\n")[0]


@pytest.mark.parametrize("kind", OF_CHANGES)
@pytest.mark.parametrize(
    ("sign", "bulk", "tails"), [(1, "left", "right"), (-1, "right", "left")]
)
def test_jumps_that_decay_get_no_one_direction(kind, sign, bulk, tails):
    changes = sign * np.diff(RIVER)
    assert sign * stats.skew(changes) > 3
    results = OF_CHANGES[kind](changes).fit(199, rng=0)
    for own in (results, plain_copy(results)):
        pattern = f"no one direction: .*bulk.* {bulk}-.*, but .* large .* {tails}-"
        assert re.search(pattern, said(own))
        assert not re.search("skewed to|sharp (falls|rises) and", said(own))
    assert any("L-skewness" in warning for warning in results.warnings)


def test_the_second_opinion_is_l_skewness_with_its_cosine_error():
    changes = np.diff(RIVER)
    (warning,) = ss.SymmetryTest(changes, method="sieve").fit(99, rng=0).warnings[-1:]
    # The influence of each value, by leaving it out.
    others = [LSkewness()(np.delete(changes, k)) for k in range(changes.size)]
    error = np.sqrt(cosine_variance(changes.size * np.array(others)))
    figures = re.search(r"L-skewness (.*), standard error (.*?)\)", warning).groups()
    assert list(map(float, figures)) == pytest.approx(
        [LSkewness()(changes), error], abs=1e-3
    )


def test_the_guard_widens_the_second_opinion_of_the_same_skew():
    regimes = np.repeat([0, 0, 4, 0, 0], 100) + NOISE[:500]
    triples, other = (
        ss.SymmetryTest(regimes, name).fit(99, rng=0)
        for name in ("triples", "l_skewness")
    )
    assert triples.widening > 1
    index, error = triples._leading.second_opinion
    assert index == pytest.approx(other.params[0])
    assert error > index / 2
    assert other.pvalue > 0.05


def test_a_blind_spot_is_not_called_symmetry():
    rng = np.random.default_rng(0)
    fits = [
        ss.SymmetryTest(np.diff(Jumps(0.15)(500, rng))).fit(99, rng=0)
        for _ in range(30)
    ]
    missed = [said(results) for results in fits if results.pvalue > 0.05]
    assert len(missed) > 5
    for verdict in missed:
        assert "no evidence" not in verdict
        assert (
            "the large values are right-skewed" in verdict or "cannot tell" in verdict
        )


def test_one_sided_tests_are_disputed_on_their_own_side_only():
    changes = np.diff(RIVER)
    left, right = (
        said(ss.SymmetryTest(side * changes, alternative="left").fit(99, rng=0))
        for side in (1, -1)
    )
    assert "no one direction" in left
    assert "the large values are left-skewed" in right
    skewed = ss.SymmetryTest(Exponential()(300, 0), alternative="left").fit(99, rng=0)
    assert said(skewed).startswith("Verdict: no evidence of left skew")


def test_too_few_replicates_are_no_blind_spot():
    assert not is_disputed(ss.SymmetryTest(Exponential()(300, 0)).fit(9, rng=0))


def test_the_advice_on_a_river_gives_one_direction():
    assert "skewed to the right" in said(
        ss.ConditionalSymmetryTest.from_series(RIVER).fit(99, rng=0)
    )


def test_tables_and_plots_show_the_dispute():
    columns = {k: np.diff(RIVER) if k < 3 else NOISE[k:300] for k in range(4)}
    table = ss.symmetry_table(columns, reps=199, rng=0)
    assert table.to_frame()["note"].str.contains("bulk").tolist() == [1, 1, 1, 0]
    lead = " ".join(table.summary(max_rows=2).as_text().split())
    assert "and 3 reject without a clear direction" in lead
    assert (table.to_frame()["pvalue_adjusted"][:3] <= 0.05).all()
    (axes,) = table.plot(fig=Figure()).axes
    margin = [label.get_text() for label in axes.child_axes[0].get_yticklabels()]
    assert "*" not in str(table.summary().tables[0]) + "".join(margin)
    results = ss.ReversibilityTest(RIVER, 1).fit(99, rng=0)
    (axes,) = results.plot(fig=Figure()).axes
    assert axes.lines[-1].get_ydata()[0] == pytest.approx(LSkewness()(np.diff(RIVER)))
    assert "sharp falls" not in " ".join(text.get_text() for text in axes.texts)


@pytest.mark.parametrize("keep", ["symmetric", "asymmetric"])
def test_a_selector_takes_a_few_spikes_for_asymmetric(keep):
    spikes = np.zeros(300)
    spikes[[20, 90, 170, 260]] = 5, 9, 7, 12
    selector = SymmetrySelector(keep, random_state=0).fit(np.c_[spikes, NOISE[:300]])
    assert selector.pvalues_[0] > 0.05
    assert selector.get_support().tolist() == [
        keep == "asymmetric",
        keep == "symmetric",
    ]


def test_the_legend_of_a_dispute_clears_its_points():
    figure = ss.ReversibilityTest(RIVER).fit(99, rng=0).plot()
    figure.draw_without_rendering()
    plt.close(figure)
    (axes,) = figure.axes
    highest = axes.transData.transform(axes.lines[-1].get_xydata())[:, 1].max()
    marker = axes.lines[-1].get_markersize() * figure.dpi / 72
    assert highest + marker < axes.get_legend().get_window_extent().y0


def test_symmetric_processes_are_seldom_disputed():
    rng = np.random.default_rng(0)
    samples = [
        process(150, rng) for process in designs.ORDINARY.values() for _ in range(10)
    ]
    touched = [is_disputed(ss.SymmetryTest(x).fit(39, rng=rng)) for x in samples]
    assert np.mean(touched) <= highest_rate(0.02, len(samples))


@pytest.mark.parametrize("test", [ss.SymmetryTest, ss.ConditionalSymmetryTest])
@pytest.mark.parametrize("prices", [Ticks(4000, 0.65), Ticks(300, 0.7)], ids=repr)
def test_ticks_are_no_finding_and_the_verdict_advises_logs(test, prices):
    rng = np.random.default_rng(0)
    returns = (pd.Series(prices(500, rng)).pct_change() for _ in range(150))
    fits = [test(x).fit(39, rng=rng) for x in returns]
    assert np.mean([fit.pvalue <= 0.05 for fit in fits]) <= highest_rate(0.05, 150)
    overruled = [fit for fit in fits if fit.unguarded_pvalue <= 0.05 < fit.pvalue]
    assert sum("np.log(prices).diff()" in said(fit) for fit in overruled) > 5


def test_log_returns_keep_their_level_and_skewed_counts_their_skew():
    rng = np.random.default_rng(0)
    logs = [np.diff(np.log(Ticks(4000, 0.65)(500, rng))) for _ in range(60)]
    fits = [ss.SymmetryTest(x).fit(39, rng=rng) for x in logs]
    assert np.mean([fit.pvalue <= 0.05 for fit in fits]) <= highest_rate(0.05, 60)
    for counts in rng.poisson(1, (10, 300)):
        assert ss.SymmetryTest(counts).fit(39, rng=rng).pvalue <= 0.05


def test_logs_are_advised_for_a_stationary_flow_and_not_for_its_logs():
    logs = 8 + ARMA(0.9, noise=Exponential())(1000, 0) / 2
    advised = [
        has_warning(ss.ReversibilityTest(x).fit(19), "needs logs")
        for x in (np.exp(logs), logs, np.random.default_rng(0).lognormal(size=500))
    ]
    assert advised == [True, False, False]
    assert "Take logs first." in said(ss.ReversibilityTest(np.exp(logs)).fit(rng=0))
    # A linear model's changes grow with its level too, but logs would not help it.
    linear = ARMA(0.7, noise=Exponential())(1000, 0)
    linear += 0.5 - linear.min()
    assert not has_warning(ss.ReversibilityTest(linear).fit(19), "needs logs")
    # The logs of a series whose growth rates have become more volatile.
    later = 5 + np.cumsum(0.004 + NOISE[:600] * np.linspace(0.002, 0.02, 600))
    assert not has_warning(ss.ReversibilityTest(later).fit(19), "needs logs")


def test_a_short_sample_is_too_short_to_tell():
    for test in (ss.SymmetryTest, ss.ConditionalSymmetryTest, ss.ReversibilityTest):
        results = test(NOISE[:30]).fit(199, rng=0)
        assert "no evidence" in said(results)
        assert "too short to rule out" in said(results)
        assert "rule out" not in said(test(NOISE).fit(199, rng=0))
    for test in (ss.LeverageTest(NOISE[:30]), ss.RankReversibilityTest(NOISE[:30])):
        assert "too short to rule out" in said(test.fit(199, rng=0))
    assert "too short" in said(ss.SymmetryComparison(NOISE[:30], NOISE[30:60]).fit())


def test_several_lags_are_blamed_only_if_the_lag_rejects_by_itself():
    rng, reasons = np.random.default_rng(0), set()
    for _ in range(60):
        results = ss.ReversibilityTest(rng.gamma(40, size=200).cumsum()).fit(199, rng=0)
        frame = results.to_frame().query("lower > 0 or upper < 0")
        assert (frame["pvalue"] <= 0.05).all()
        if results.pvalue > 0.05 and "cannot tell" not in said(results):
            assert ("several lags" in said(results)) == (not frame.empty)
            reasons.add(frame.empty)
    assert reasons == {True, False}


def test_leverage_is_judged_beyond_the_models_own_term():
    gjr = ss.LeverageTest(arch_model(RETURNS, o=1).fit(disp="off")).fit(199, rng=0)
    assert "beyond the model's own asymmetric term" in said(gjr)
    assert "volatility differs" not in said(gjr)
    # At this level whatever is left is a finding.
    assert 'arch_model(..., vol="EGARCH", o=1).' in said(gjr, 0.999)
    assert "GJR" not in said(gjr, 0.999)
    egarch = arch_model(RETURNS, vol="EGARCH", o=1).fit(disp="off")
    assert "EGARCH" not in said(ss.LeverageTest(egarch).fit(199, rng=0), 0.999)


def test_engle_and_ng_are_explained_when_they_alone_reject():
    results = ss.LeverageTest(arch_model(RETURNS, o=1).fit(disp="off")).fit(199, rng=0)
    theirs = results.engle_ng.loc["joint", "pvalue"]
    assert theirs < results.pvalue
    assert "joint test does reject" in said(results, (theirs + results.pvalue) / 2)
    assert "joint test does reject" not in said(results, theirs / 2)


def test_of_two_right_skewed_series_neither_is_said_to_lean_left():
    rng = np.random.default_rng(0)
    results = ss.SymmetryComparison(
        rng.gamma(8, size=900), rng.gamma(1, size=900)
    ).fit()
    assert "the second is more skewed to the right than the first" in said(results)


def test_a_table_without_stars_has_no_key_to_them():
    table = ss.symmetry_table({"a": NOISE[:200], "b": NOISE[200:400]}, reps=99, rng=0)
    assert (table.to_frame()["pvalue_adjusted"] > 0.1).all()
    (axes,) = table.plot(fig=Figure()).axes
    assert "*" not in str(table.summary()) + axes.texts[-1].get_text()


def test_the_rows_dropped_are_counted_once():
    summary = str(ss.SymmetryTest(np.r_[np.nan, NOISE[:99]]).fit(19).summary())
    assert re.search(r"Rows dropped: +1 ", summary)
    assert "Trimmed" not in summary


def test_rare_jumps_are_not_taken_for_spells():
    rng = np.random.default_rng(0)
    changes = (np.diff(Jumps(0.1)(1000, rng)) for _ in range(30))
    verdicts = [said(ss.SymmetryTest(own).fit(99, rng=0)) for own in changes]
    rate = np.mean(["the large values are right-skewed" in own for own in verdicts])
    assert rate >= lowest_rate(0.99, 30)


def test_a_symmetric_series_is_not_called_skewed_beside_a_skewed_one():
    left = -np.random.default_rng(0).exponential(size=600)
    verdict = said(ss.SymmetryComparison(NOISE[:600], left).fit())
    assert "the second is more skewed to the left than the first" in verdict


@pytest.mark.parametrize("column", ["realgdp", "unemp", "infl", "tbilrate", "realinv"])
@pytest.mark.parametrize("is_differenced", [True, False])
def test_the_default_summary_takes_at_most_24_lines(column, is_differenced):
    series = macrodata.load().data[column]
    results = ss.SymmetryTest(series.diff() if is_differenced else series).fit(rng=0)
    text = re.sub(r"\n\nWarning:.*?(?=\n\n)", "", str(results.summary()), flags=re.S)
    assert len(text.splitlines()) <= 24
