"""The guard against regimes, and the wild sieve on shapes that no filter gives."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.datasets import macrodata, sunspots
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.stattools import acf

from benchmarks.calibration import hard_nulls
from sm_symmetry import ReversibilityTest, SymmetryTest, symmetry_table
from sm_symmetry import simulation as sim
from sm_symmetry.inference._diagnostics import REGIMES
from sm_symmetry.inference._dynamics import Dynamics
from sm_symmetry.preprocessing import SymmetrySelector
from sm_symmetry.resampling import WildSieve
from sm_symmetry.statistics._batch import Batch
from tests.monte_carlo import highest_rate, lowest_rate

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
SWITCHING = sim.RegimeSwitching((-1.5, 1.5), 0.05)
LONG_SPELLS = hard_nulls.DESIGN["difference, absolute S&P 500 returns, long spells"]
UNGUARDED = WildSieve(guard=False)


def rate(process, samples, *args, nobs=200, **options):
    rng = np.random.default_rng(0)
    tests = (SymmetryTest(process(nobs, rng), *args, **options) for _ in range(samples))
    return np.mean([test.fit(39, rng=rng).pvalue <= 0.05 for test in tests])


@pytest.fixture(scope="module")
def unlucky():
    # A symmetric chain that happens to spend four fifths of its time low.
    states = np.repeat([-1.5, 1.5, -1.5, 1.5, -1.5], [70, 25, 90, 35, 80])
    return states + np.random.default_rng(0).normal(size=300)


@pytest.mark.parametrize(
    "name",
    [
        "regimes ±1.5, 0.05",
        "two attractors, threshold",
        "cube of AR(0.7)",
        "difference, absolute S&P 500 returns",
        "difference, absolute S&P 500 returns, long spells",
    ],
)
def test_hard_nulls_hold_their_level(name):
    process = (hard_nulls.DESIGN | hard_nulls.HELD_OUT)[name]
    assert rate(process, 300) <= highest_rate(0.07, 300)


@pytest.mark.parametrize(
    "options", [{"alternative": "left"}, {"statistic": "S11"}, {"studentize": True}]
)
def test_other_signed_tests_are_guarded(options):
    assert rate(SWITCHING, 200, **options) <= highest_rate(0.06, 200)


def test_the_guard_can_be_switched_off():
    assert rate(SWITCHING, 200, None, UNGUARDED) > highest_rate(0.06, 200)


def test_skewed_shocks_are_still_found():
    process = sim.ARMA(0.6, noise=sim.Exponential())
    assert rate(process, 60) >= lowest_rate(0.95, 60)
    for series in (
        macrodata.load().data["unemp"].diff(),
        sunspots.load().data.iloc[:, 1],
    ):
        assert SymmetryTest(series).fit(rng=0).pvalue < 0.05


def test_the_guarded_pvalue_follows_its_formula(unlucky):
    results = SymmetryTest(unlucky, "skewness").fit(9999, rng=0)
    order = int(dict(results._leading.choices)["AR order"][0])
    lags = np.column_stack([unlucky[order - k : 300 - k] for k in range(1, order + 1)])
    design = np.column_stack([np.ones(300 - order), lags])
    shocks = unlucky[order:] - design @ np.linalg.lstsq(design, unlucky[order:])[0]
    length = shocks.size // 10
    starts = np.linspace(0, shocks.size - length, 10).round().astype(int)
    indices = stats.skew(unlucky.reshape(10, 30), axis=1)
    indices += [stats.skew(shocks[start : start + length]) for start in starts]
    expected = 2 * stats.ttest_1samp(indices, 0, alternative="greater").pvalue
    assert results.pvalue == pytest.approx(min(expected, 1), abs=1e-4)
    one_sided = SymmetryTest(unlucky, "skewness", alternative="right").fit(9999, rng=0)
    assert one_sided.pvalue == pytest.approx(expected / 2, abs=1e-4)


def test_drift_is_an_f_test_of_slow_cosine_waves():
    rng = np.random.default_rng(0)
    x = 0.4 * np.sin(np.arange(200) / 20) + rng.normal(size=200)
    scores = stats.norm.ppf((stats.rankdata(x) - 0.5) / 200)
    filtered = scores[1:] - acf(scores, nlags=1)[1] * scores[:-1]
    waves = np.cos(np.outer(np.arange(199) + 0.5, np.arange(9)) * np.pi / 199)
    expected = OLS(filtered, waves).fit().f_pvalue
    assert Dynamics(Batch.of(x)).drift_pvalue() == pytest.approx(expected)


def test_a_season_is_not_taken_for_drift():
    quarterly = sim.ARMA((0, 0, 0, 0.6), noise=sim.ChiSquare(4))
    unguarded = rate(quarterly, 80, None, UNGUARDED)
    assert rate(quarterly, 80) >= lowest_rate(unguarded - 0.03, 80)


def test_constant_blocks_do_not_count_against_a_rejection():
    # Rain in one long wet season only.
    rain = np.zeros(300)
    rain[:120] = np.random.default_rng(0).exponential(size=120)
    results = SymmetryTest(rain, "skewness").fit(9999, rng=0)
    assert results.pvalue < 0.01


def test_an_overruled_summary_gives_both_pvalues(unlucky):
    guarded = SymmetryTest(unlucky).fit(rng=0)
    plain = SymmetryTest(unlucky, method=UNGUARDED).fit(rng=0)
    assert plain.pvalue <= 0.05 < guarded.pvalue
    assert np.array_equal(guarded.null_distribution, plain.null_distribution)
    assert guarded.pvalue_mcse == 0
    assert not guarded.warnings
    text = " ".join(str(guarded.summary()).split())
    assert f"replicates alone give p = {plain.pvalue:.3f}" in text
    assert f"raises it to p = {guarded.pvalue:.3f}" in text


def test_the_guard_reaches_every_user_of_the_wild_sieve(unlucky):
    expected = SymmetryTest(unlucky).fit(rng=0).pvalue
    table = symmetry_table(unlucky, rng=0)
    assert table.to_frame()["pvalue"][0] == expected
    assert "replicates alone" in table.to_frame()["note"][0]
    changes = ReversibilityTest(np.r_[0, unlucky.cumsum()], 1).fit(rng=0)
    assert changes.pvalue == expected
    assert "replicates alone" in str(changes.summary())
    assert SymmetrySelector(random_state=0).fit(unlucky[:, None]).pvalues_ == expected


@pytest.mark.parametrize(
    "options",
    [{"center": 0}, {"statistic": "boos"}, {"method": "sieve"}, {"method": UNGUARDED}],
)
def test_what_cannot_be_guarded_gets_a_warning(options):
    def warned(process, samples):
        rng = np.random.default_rng(0)
        tests = (SymmetryTest(process(500, rng), **options) for _ in range(samples))
        return np.mean([REGIMES in test.fit(1, rng=rng).warnings for test in tests])

    assert warned(SWITCHING, 40) >= lowest_rate(0.9, 40)
    assert warned(LONG_SPELLS, 40) >= lowest_rate(0.7, 40)
    assert warned(sim.ARMA(0.8), 80) <= highest_rate(0.03, 80)


@pytest.mark.parametrize(
    ("options", "reps", "reason"),
    [
        ({"alternative": "left"}, 99, "does not look at"),
        ({}, 9, "raise reps"),
    ],
)
def test_no_evidence_beside_an_interval_far_from_zero_is_explained(
    options, reps, reason
):
    waits = np.random.default_rng(0).exponential(size=200)
    summary = SymmetryTest(waits, **options).fit(reps, rng=0).summary()
    verdict, explanation = summary.extra_txt.split("\n")[:2]
    assert "no evidence" in verdict
    assert explanation.startswith("An interval here excludes zero")
    assert reason in explanation


def test_a_persistent_series_with_an_atom_at_its_edge_is_plainly_skewed():
    rain = np.maximum(sim.ARMA(0.6)(400, 0) - 0.3, 0) ** 2
    assert SymmetryTest(rain).fit(rng=0).pvalue == 0.001
