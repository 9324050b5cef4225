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
from sm_symmetry.inference._guard import _weight_and_widening
from sm_symmetry.preprocessing import SymmetrySelector
from sm_symmetry.resampling import WildSieve
from sm_symmetry.resampling._copula import l_kurtosis
from sm_symmetry.statistics import Triples
from sm_symmetry.statistics._batch import Batch
from tests.monte_carlo import highest_rate, lowest_rate

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
SWITCHING = sim.RegimeSwitching((-1.5, 1.5), 0.05)
LONG_SPELLS = hard_nulls.ALL["difference, absolute S&P 500 returns, long spells"]
SKEW_SPELLS = hard_nulls.ALL["skew regimes, exponential, 0.1"]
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
        "sign of AR(0.8)",
        "difference, sunspots, unbroken",
        "skew regimes, exponential, 0.1",
    ],
)
def test_hard_nulls_hold_their_level(name):
    assert rate(hard_nulls.ALL[name], 300) <= highest_rate(0.07, 300)


@pytest.mark.parametrize(
    "name",
    [
        "difference, absolute S&P 500 returns, unbroken",
        "skew regimes, chi-squared(4), 0.02",
    ],
)
def test_long_spells_do_not_mislead_a_sample_that_shows_several(name):
    assert rate(hard_nulls.ALL[name], 150, nobs=500) <= highest_rate(0.06, 150)


def test_a_hard_edge_is_skewed_however_much_the_level_drifts():
    volatility = hard_nulls.unbroken("absolute NASDAQ returns")
    assert rate(volatility, 60, nobs=150) >= lowest_rate(0.98, 60)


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


def normal_scores(x):
    return stats.norm.ppf((stats.rankdata(x) - 0.5) / x.size)


def first_lag(x):
    return acf(normal_scores(x), nlags=1)[1]


def documented_widening(x, shocks):
    """Return the two terms of D in the notes of WildSieve."""
    nobs = x.size
    scores, first = normal_scores(x), first_lag(x)
    waves = np.cos(
        np.outer(np.arange(nobs - 1) + 0.5, np.arange(9)) * np.pi / (nobs - 1)
    )
    slow = OLS(scores[1:] - first * scores[:-1], waves).fit().fvalue
    halves = np.split(np.sort(x) - np.median(x), 2)
    tail = min(l_kurtosis(np.sort(np.r_[half, -half])) for half in halves)
    influence = Triples()._influence(Batch.of(shocks))[0]
    spells = acf(influence, nlags=10)[1:].sum() * np.sqrt(shocks.size / 10)
    drift = 38 * (1 - first) * slow * np.sqrt(tail / nobs)
    return {"skew": np.sqrt(max(spells, 0) / 2), "drift": drift}


def documented_block_pvalue(x, results, term):
    """Work out the blocks' p-value for the skewness of 300 values."""
    order = int(dict(results._leading.choices)["AR order"][0])
    lags = [x[order - k : 300 - k] for k in range(1, order + 1)]
    design = np.column_stack([np.ones(300 - order), *lags])
    shocks = x[order:] - design @ np.linalg.lstsq(design, x[order:])[0]
    length = shocks.size // 10
    starts = np.linspace(0, shocks.size - length, 10).round().astype(int)
    indices = stats.skew(x.reshape(10, 30), axis=1)
    indices += [stats.skew(shocks[start : start + length]) for start in starts]
    widening = documented_widening(x, shocks)[term]
    assert 1 < widening < 5
    return stats.t.sf(stats.ttest_1samp(indices, 0).statistic / widening, 9)


def test_the_one_sided_pvalue_of_drift_follows_its_formula(unlucky):
    results = SymmetryTest(unlucky, "skewness", alternative="right").fit(9999, rng=0)
    expected = documented_block_pvalue(unlucky, results, "drift")
    assert results.pvalue == pytest.approx(expected, abs=1e-4)


def test_the_pvalue_of_spells_of_skew_follows_its_formula():
    signs = np.repeat([1, -1, 1], [120, 60, 120])
    x = signs * (np.random.default_rng(0).chisquare(4, 300) - 4)
    results = SymmetryTest(x, "skewness").fit(9999, rng=0)
    expected = 2 * documented_block_pvalue(x, results, "skew")
    assert results.pvalue == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    "process",
    [
        hard_nulls.Transformed(lambda x: x**3, sim.ARMA(0.7)),
        hard_nulls.Transformed(np.arctan, sim.ARMA(0.7)),
        sim.ARMA((1.5, -0.9)),
    ],
    ids=["heavy tails", "light tails", "cycle"],
)
def test_a_hard_shape_is_weighed_by_its_persistence(process):
    x = process(1000, 0)
    assert _weight_and_widening(Batch.of(x))[0] == pytest.approx(4 * first_lag(x))


def test_a_plain_autoregression_is_hardly_guarded():
    x = sim.ARMA(0.7)(1000, 0)
    assert _weight_and_widening(Batch.of(x)) == pytest.approx((0.04 * first_lag(x), 1))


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
    assert warned(SKEW_SPELLS, 40) >= lowest_rate(0.9, 40)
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
