"""The guard against regimes, and the wild sieve on shapes that no filter gives."""

import itertools
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from statsmodels.datasets import macrodata, nile, sunspots
from statsmodels.tsa.ar_model import AutoReg, ar_select_order

from benchmarks.calibration import hard_nulls
from benchmarks.calibration.time_asymmetry import IRREVERSIBLE
from sm_symmetry import (
    ReversibilityTest,
    SymmetryTest,
    reversibility_table,
    symmetry_table,
)
from sm_symmetry import simulation as sim
from sm_symmetry.inference._doubts import doubt_of
from sm_symmetry.preprocessing import SymmetrySelector
from sm_symmetry.resampling import WildSieve
from sm_symmetry.statistics import Custom
from sm_symmetry.statistics._batch import Batch
from tests.monte_carlo import highest_rate, lowest_rate

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
SWITCHING = sim.RegimeSwitching((-1.5, 1.5), 0.05)
UNGUARDED = WildSieve(guard=False)
MACRO = macrodata.load().data
INFLATION = MACRO["infl"][1:]
# A symmetric chain that happens to spend four fifths of its time low.
UNLUCKY = np.repeat([-1.5, 1.5, -1.5, 1.5, -1.5], [70, 25, 90, 35, 80])
UNLUCKY += np.random.default_rng(0).normal(size=300)


def rate(process, samples, *args, nobs=200, **options):
    rng = np.random.default_rng(0)
    tests = (SymmetryTest(process(nobs, rng), *args, **options) for _ in range(samples))
    return np.mean([test.fit(39, rng=rng).pvalue <= 0.05 for test in tests])


def words(results):
    return " ".join(str(results.summary()).split())


def leanings(x):
    """Return the triples kernel for every ordered triple."""
    a, b, c = np.ix_(x, x, x)
    return (
        np.sign(a + b - 2 * c) + np.sign(a + c - 2 * b) + np.sign(b + c - 2 * a)
    ) / 3


def triples_index(x):
    distinct = np.array(list(itertools.combinations(range(x.size), 3)))
    return leanings(x)[tuple(distinct.T)].mean()


def documented_error(x, spread):
    """Transcribe the notes of WildSieve, for a series of at most 64 values."""
    nobs, count = x.size, min(8, x.size // 10)
    lags = ar_select_order(x, nobs // 8, "bic").ar_lags or 0
    blocks = []
    fit = AutoReg(x, lags).fit()
    for series in (x, fit.resid if fit.params[1:].sum() > 0 else x):
        length = series.size // count
        starts = np.linspace(0, series.size - length, count).round().astype(int)
        blocks += [triples_index(series[s : s + length]) for s in starts]
    index = triples_index(x)
    unconfirmed = np.clip(abs(index) - np.sign(index) * np.mean(blocks), 0, 5 * spread)
    waves = np.cos(np.pi * np.outer(np.arange(1, 9), np.arange(nobs) + 0.5) / nobs)
    influence = 3 * leanings(x).mean(axis=(1, 2))
    variance = 2 * np.mean((waves @ influence) ** 2) / nobs**2
    return np.sqrt(variance + 0.6 * unconfirmed**2)


@pytest.mark.parametrize("lengths", [(25, 14, 25), (12, 45), (30, 8, 10)])
def test_the_widening_follows_its_formula(lengths):
    levels = np.repeat([0.0, 4, 0][: len(lengths)], lengths)
    x = levels + np.random.default_rng(0).normal(size=levels.size)
    plain = SymmetryTest(x, method=UNGUARDED).fit(199, rng=0)
    spread = np.sqrt(np.mean(plain.null_distribution**2) / x.size)
    error = documented_error(x, spread)
    results = SymmetryTest(x).fit(199, rng=0)
    # These are spells or worse, so doubt widens on until the p-value is a third.
    usual = np.quantile(np.abs(plain.null_distribution), 2 / 3, method="lower")
    doubted = min(
        doubt_of(Batch.of(x)).factor * error / spread, abs(plain.statistic) / usual
    )
    assert results.widening == pytest.approx(max(error / spread, doubted))
    assert results.widening > 1
    doubt = results.widening * spread / error
    assert results.bse[0] >= 0.999 * doubt * error
    assert results.bse[0] <= doubt * max(error, plain.bse[0]) * 1.001


@given(
    seed=st.integers(0, 10**6),
    statistic=st.sampled_from(["triples", "skewness", "sign", "S11"]),
    alternative=st.sampled_from(["two-sided", "right", "left"]),
    decimals=st.sampled_from([0, 8]),
)
def test_pvalue_replicates_and_critical_values_agree(
    seed, statistic, alternative, decimals
):
    x = SWITCHING(100, seed).round(decimals)
    results, plain = (
        SymmetryTest(x, statistic, method, alternative=alternative).fit(99, rng=seed)
        for method in (WildSieve(), UNGUARDED)
    )
    assert results.widening >= plain.widening == 1
    assert results.unguarded_pvalue == plain.unguarded_pvalue == plain.pvalue
    np.testing.assert_allclose(
        results.null_distribution, results.widening * plain.null_distribution
    )
    side = {"right": 1, "left": -1}.get(alternative, 0) * (-1) ** (statistic == "S11")
    extremity = (lambda value: side * value) if side else np.abs
    observed = extremity(results.statistic)
    beyond = extremity(results.null_distribution) >= observed - 1e-9
    assert results.pvalue == (1 + beyond.sum()) / 100
    for level, point in results.critical_values.items():
        rejects = results.pvalue <= float(level[:-1]) / 100
        assert (observed > extremity(point)) == rejects


def test_replicates_are_widened_about_the_value_under_symmetry():
    share = Custom(lambda x: np.mean(x < x.mean()), sign=1, null_value=0.5)
    results, plain = (
        SymmetryTest(UNLUCKY, share, method).fit(99, rng=0)
        for method in (WildSieve(), UNGUARDED)
    )
    assert results.widening > 1
    np.testing.assert_allclose(
        results.null_distribution - 0.5,
        results.widening * (plain.null_distribution - 0.5),
    )


@pytest.mark.parametrize(
    "options",
    [{"method": name} for name in ("sieve", "stationary", "phase", "sign_flip")],
)
def test_what_is_not_guarded_is_not_widened(options):
    results = SymmetryTest(UNLUCKY, **options).fit(19, rng=0)
    assert (results.widening, results.unguarded_pvalue) == (1, results.pvalue)


@pytest.mark.parametrize(
    "name",
    [
        "regimes ±1.5, 0.05",
        "two attractors, threshold",
        "cube of AR(0.7)",
        "sign of AR(0.8)",
        "difference, VIX",
    ],
)
def test_hard_nulls_hold_their_level(name):
    assert rate(hard_nulls.ALL[name], 300) <= highest_rate(0.07, 300)


@pytest.mark.parametrize(
    "options", [{"alternative": "left"}, {"statistic": "S11"}, {"studentize": True}]
)
def test_other_signed_tests_are_guarded(options):
    assert rate(SWITCHING, 200, **options) <= highest_rate(0.06, 200)


def test_the_guard_can_be_switched_off():
    assert rate(SWITCHING, 200, None, UNGUARDED) > highest_rate(0.06, 200)


def test_plain_skew_is_still_found():
    assert rate(sim.ARMA(0.6, noise=sim.Exponential()), 60) >= lowest_rate(0.95, 60)
    volatility = hard_nulls.unbroken("absolute NASDAQ returns")
    assert rate(volatility, 60, nobs=150) >= lowest_rate(0.98, 60)
    rain = np.maximum(sim.ARMA(0.6)(400, 0) - 0.3, 0) ** 2
    for series in (MACRO["unemp"].diff(), sunspots.load().data.iloc[:, 1], rain):
        assert SymmetryTest(series).fit(rng=0).pvalue < 0.01


def test_an_alternating_series_need_not_have_skewed_shocks():
    def changes(nobs, rng):
        return np.diff(IRREVERSIBLE["noisy logistic map"](nobs + 1, rng))

    unguarded = rate(changes, 100, None, UNGUARDED, nobs=500)
    assert unguarded > 0.5
    assert rate(changes, 100, nobs=500) >= unguarded - 0.1  # on the same samples


def test_a_long_series_is_rejected_although_its_shocks_lean_the_other_way():
    # Slow swells make the series lean right, and its noise leans left.
    rng = np.random.default_rng(0)
    swells = 12 * np.exp(sim.ARMA(0.9)(100_000, rng) / 8)
    x = swells - rng.exponential(size=swells.size) ** 2 / 2
    results = SymmetryTest(x).fit(99, rng=0)
    assert results.widening >= np.sqrt(0.6) * 5  # at its limit
    assert results.pvalue == 0.01


@pytest.mark.parametrize("statistic", [None, "l_skewness", "sign"])
@pytest.mark.parametrize(
    "series",
    [INFLATION, nile.load().data["volume"], UNLUCKY],
    ids=["infl", "nile", "y"],
)
def test_the_interval_shares_the_doubt_of_the_test(series, statistic):
    results = SymmetryTest(series, statistic).fit(199, rng=0)
    ((low, high),) = np.asarray(results.conf_int())
    assert results.pvalue > 0.05
    assert low < 0 < high


def test_the_summary_speaks_of_episodes_only_if_they_change_the_verdict():
    results = SymmetryTest(INFLATION).fit(rng=0)
    assert results.unguarded_pvalue <= 0.05 < results.pvalue < 1
    assert results.pvalue_mcse > 0
    assert "rests on a few episodes" in words(results)
    assert f"p = {results.unguarded_pvalue:.3f}" in words(results)
    assert f"Widening: {results.widening:.2f}" in words(results)
    for alpha in (0.01, 0.5):
        assert "episodes" not in str(results.summary(alpha))


def test_the_plot_draws_the_widened_test():
    results, plain = (
        SymmetryTest(INFLATION, method=method).fit(199, rng=0)
        for method in (WildSieve(), UNGUARDED)
    )
    _, gap, null = results.plot(fig=Figure()).axes
    point = results.critical_values["5%"]
    drawn = [line.get_xdata()[0] for line in null.lines]
    assert drawn == [point, -point, results.statistic]
    band, narrow = (
        ax.collections[0].get_paths()[0].vertices[:, 1]
        for ax in (gap, plain.plot(fig=Figure()).axes[1])
    )
    np.testing.assert_allclose(band, results.widening * narrow)


def test_the_guard_reaches_every_user_of_the_wild_sieve():
    single = SymmetryTest(UNLUCKY).fit(rng=0)
    expected = [single.pvalue, single.widening, single.unguarded_pvalue]
    assert single.unguarded_pvalue <= 0.05 < single.pvalue
    levels = np.r_[0, UNLUCKY.cumsum()]
    changes = ReversibilityTest(levels, 1).fit(rng=0)
    tables = symmetry_table(UNLUCKY, rng=0), reversibility_table(levels, 1, rng=0)
    for results in (single, changes, *tables):
        row = results.to_frame().loc[0, ["pvalue", "widening", "pvalue_unguarded"]]
        assert row.tolist() == pytest.approx(expected)
        assert "drifts in long spells" in words(results)
    selector = SymmetrySelector(random_state=0).fit(UNLUCKY[:, None])
    assert selector.pvalues_ == single.pvalue


def test_each_lag_has_its_own_widening():
    levels = sunspots.load().data["SUNACTIVITY"]
    results = ReversibilityTest(levels, 2).fit(99, rng=0)
    singles = [SymmetryTest(levels.diff(lag)).fit(99, rng=0) for lag in (1, 2)]
    assert results.widening.tolist() == pytest.approx([s.widening for s in singles])
    assert results.unguarded_pvalue.tolist() == [s.unguarded_pvalue for s in singles]
    row = reversibility_table(levels, 2, reps=99, rng=0).to_frame()
    assert row["pvalue_unguarded"][0] == 2 * results.unguarded_pvalue.min()


@pytest.mark.parametrize(
    ("options", "reps", "reason"),
    [
        ({"alternative": "left"}, 99, "no evidence.*\nAn interval .* does not look at"),
        ({}, 9, "cannot tell .* too few replicates"),
    ],
)
def test_no_finding_beside_an_interval_far_from_zero_is_explained(
    options, reps, reason
):
    waits = np.random.default_rng(0).exponential(size=200)
    summary = SymmetryTest(waits, **options).fit(reps, rng=0).summary()
    assert re.search(reason, summary.extra_txt)
