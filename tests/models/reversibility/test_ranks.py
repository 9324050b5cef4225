"""RankReversibilityTest, against its formula and processes of a known direction."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import special, stats

from benchmarks.calibration import time_asymmetry as designs
from sm_symmetry import (
    InfeasibleTestError,
    RankReversibilityTest,
    ReversibilityTest,
    SymmetryWarning,
)
from sm_symmetry import simulation as sim
from tests.literal import error_held_to_test
from tests.monte_carlo import highest_rate, lowest_rate
from tests.storage.exchange import plain_copy

quiet = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
UNIFORM = designs.IRREVERSIBLE["AR(0.6), uniform shocks"]


def rate(process, samples):
    rng = np.random.default_rng(0)
    tests = (RankReversibilityTest(process(300, rng)) for _ in range(samples))
    return np.mean([test.fit(99, rng=rng).pvalue <= 0.05 for test in tests])


@quiet
@given(seed=st.integers(0, 10**6), decimals=st.sampled_from([0, 1, 9]))
def test_rows_follow_their_formula(seed, decimals):
    x = UNIFORM(102, seed).round(decimals)
    u = 2 * (stats.rankdata(x) - 0.5) / 102 - 1
    scores = [special.eval_legendre(degree, u) for degree in (2, 3)]
    terms = np.array([s[:-2] * u[2:] - u[:-2] * s[2:] for s in scores])
    edges = np.linspace(0, 100, 13).round().astype(int)
    sums = np.add.reduceat(terms, edges[:-1], axis=1)
    results = RankReversibilityTest(x, [2]).fit(99, rng=seed)
    frame = results.to_frame()
    np.testing.assert_allclose(results.params, terms.mean(axis=1), atol=1e-12)
    totals = sums.sum(axis=1) / np.linalg.norm(sums, axis=1)
    np.testing.assert_allclose(frame["statistic"], totals, atol=1e-9)
    # Each of the 12 blocks estimates the contrast by itself.
    errors = results.widening * stats.sem(12 * sums / 100, axis=1)
    rows = zip(errors, results.params, results.pvalues, strict=True)
    errors = np.array([error_held_to_test(own, 11, *row, 99) for own, *row in rows])
    np.testing.assert_allclose(results.bse, errors, atol=1e-12)
    margins = np.ptp(results.conf_int(), axis=1) / 2
    np.testing.assert_allclose(margins, stats.norm.isf(0.025) * errors, atol=1e-9)
    assert results.statistic == frame["statistic"].abs().max()
    assert results.pvalue == frame["pvalue_adjusted"].min()
    assert (frame["pvalue"] <= frame["pvalue_adjusted"]).all()
    rejects = results.statistic > results.critical_values["10%"]
    assert rejects == (results.pvalue <= 0.1)

    backwards = RankReversibilityTest(x[::-1], [2]).fit(1)
    np.testing.assert_allclose(backwards.params, -results.params, atol=1e-12)
    stretched = RankReversibilityTest(np.exp(x), [2]).fit(99, rng=seed)
    assert tuple(stretched) == tuple(results)


@quiet
@pytest.mark.parametrize(
    "name", ["AR(0.6)", "seasonal AR(12)", "stochastic volatility", "thinned counts"]
)
def test_reversible_processes_hold_the_level(name):
    assert rate(designs.REVERSIBLE[name], 200) <= highest_rate(0.05, 200)


@quiet
def test_it_finds_what_changes_cannot_show():
    assert rate(UNIFORM, 100) >= lowest_rate(0.65, 100)
    x = designs.IRREVERSIBLE["symmetric threshold AR"](1000, np.random.default_rng(0))
    assert RankReversibilityTest(x).fit(rng=0).pvalue <= 0.01
    blind = ReversibilityTest(UNIFORM(300, 0), 1).fit(99, rng=0)
    assert "RankReversibilityTest" in str(blind.summary())
    assert "RankReversibilityTest" not in str(blind.summary(alpha=0.999))


@pytest.mark.parametrize(
    ("noise", "forwards", "backwards"),
    [
        (sim.Exponential(), "sharp rises and slow falls", "sharp falls and slow rises"),
        (sim.Laplace(), "come abruptly and fade", "build up gradually"),
    ],
)
def test_the_verdict_describes_the_direction(noise, forwards, backwards):
    x = sim.ARMA(0.6, noise=noise)(5000, 0)
    for series, finding in ((x, forwards), (x[::-1], backwards)):
        summary = RankReversibilityTest(series, 1).fit(99, rng=0).summary()
        assert finding in summary.extra_txt.split("\n")[0]


def test_dates_threads_and_storage_leave_the_answer():
    x = pd.Series(UNIFORM(300, 0), pd.period_range("2000", periods=300, freq="M"))
    results = RankReversibilityTest(x, [3, 1]).fit(199, rng=0)
    assert results.params.index[:2].tolist() == [
        "Steepness, lag 3",
        "Abruptness, lag 3",
    ]
    newest_first = RankReversibilityTest(x[::-1], [3, 1]).fit(199, rng=0, n_jobs=2)
    for other in (newest_first, plain_copy(results)):
        assert other.to_frame().equals(results.to_frame())
        assert other.critical_values == results.critical_values
    points = results.plot(fig=Figure()).axes[0].lines[1].get_ydata()
    assert points.tolist() == results.params[::2].tolist()


@quiet
def test_rounding_error_is_no_evidence():
    # With two values every contrast is a multiple of the change, or exactly zero.
    flips = np.random.default_rng(0).random(300) < 0.4
    assert RankReversibilityTest(flips).fit(199, rng=0).pvalue > 0.9
    tenths = np.random.default_rng(0).integers(1, 4, (2, 300))
    whole, summed = tenths.sum(axis=0), (tenths / 10).sum(axis=0)
    assert tuple(RankReversibilityTest(whole).fit(99, rng=0)) == tuple(
        RankReversibilityTest(summed).fit(99, rng=0)
    )


def test_the_input_rules_apply():
    x = UNIFORM(300, 0)
    with pytest.warns(SymmetryWarning, match="trend"):
        RankReversibilityTest(x.cumsum()).fit(1)
    with pytest.raises(InfeasibleTestError, match="lags reaches 295"):
        RankReversibilityTest(x, 295)
    x[100] = np.nan
    with pytest.raises(ValueError, match="missing"):
        RankReversibilityTest(x)
    assert RankReversibilityTest(x, missing="drop").fit(1).nobs == 299
