"""The guard against regimes, and the wild sieve on shapes that no filter gives."""

import itertools
import re

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats
from statsmodels.datasets import macrodata, nile, sunspots
from statsmodels.tsa.ar_model import AutoReg, ar_select_order

from benchmarks.calibration import designs, hard_nulls
from benchmarks.calibration.time_asymmetry import IRREVERSIBLE
from sm_symmetry import (
    ReversibilityTest,
    SymmetryComparison,
    SymmetryTest,
    reversibility_table,
    symmetry_table,
)
from sm_symmetry import simulation as sim
from sm_symmetry.inference._guard import DISAGREEMENT
from sm_symmetry.preprocessing import SymmetrySelector
from sm_symmetry.resampling import WildSieve
from sm_symmetry.statistics import Custom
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


def documented_error(x):
    """Transcribe the manual's rule, for a series of at most 64 values."""
    nobs, q = x.size, min(8, x.size // 10)
    x = x * np.sign(triples_index(x))
    waves = np.cos(np.pi * np.outer(np.arange(1, 9), np.arange(nobs) + 0.5) / nobs)
    slow_shares = [
        2 / nobs * np.mean((waves @ v) ** 2) / v.var(ddof=1)
        for v in (stats.rankdata(x), leanings(x).mean(axis=(1, 2)))
    ]
    if max(slow_shares) < 1.94:
        return 0.0
    fit = AutoReg(x, ar_select_order(x, nobs // 8, "bic").ar_lags or 0).fit()
    windows = []
    for series in (x, fit.resid if fit.params[1:].sum() > 0 else x):
        length = series.size // q
        starts = np.linspace(0, series.size - length, 3 * q - 2).round().astype(int)
        windows.append([series[s : s + length] for s in starts])
    a, e = (np.array([triples_index(w) for w in own]) for own in windows)
    z = stats.zscore(np.mean(windows[0], axis=1))
    if a.min() >= 0 and np.mean(a * z) >= 0:
        return 0.0
    s = np.sqrt(np.var((a + e) / 2) / (q - 1))
    h = s * np.sqrt(nobs) / 0.23
    d = 0.6 * (triples_index(x) - max(a.mean(), e.mean())) + abs(np.mean(a * z))
    return np.hypot(s * min(h**3, np.sqrt(q)), max(d, 0))


def test_the_widening_follows_its_formula():
    rng, found = np.random.default_rng(0), []
    for nobs in rng.integers(30, 65, 40):
        levels = 2.0 * ((rng.random(nobs) < 0.1).cumsum() % 2)
        x = rng.choice([-1, 1]) * (levels + rng.gamma(2, size=nobs))
        results, plain = (
            SymmetryTest(x, method=method).fit(99, rng=0)
            for method in (WildSieve(), UNGUARDED)
        )
        if results._leading.cause in (None, DISAGREEMENT):  # no trend, and no ticks
            spread = np.sqrt(np.mean(plain.null_distribution**2) / nobs)
            found.append((results.widening, max(documented_error(x) / spread, 1)))
    widenings, expected = np.transpose(found)
    np.testing.assert_allclose(widenings, expected)
    assert 5 < np.sum(widenings > 1) < len(found) - 5


@settings(max_examples=120)
@given(
    seed=st.integers(0, 10**6),
    nobs=st.sampled_from([30, 70, 150, 400, 2500]),
    process=st.sampled_from(
        [
            SWITCHING,
            sim.ARMA((0.3, 0.2), noise=sim.ChiSquare(12)),
            hard_nulls.counts,
            hard_nulls.Transformed(np.exp, sim.ARFIMA(0.4)),
            hard_nulls.Transformed(lambda x: (1 + np.tanh(x)) / 2, sim.ARFIMA(0.4)),
            hard_nulls.Transformed(lambda x: np.maximum(x, 0), sim.ARMA(0.8)),
        ]
    ),
    shift=st.sampled_from([0, -0.5, 3, 1e4]),
    scale=st.sampled_from([1, -1, 1e-6, -7.3, 1e9]),
    kind=st.sampled_from(["series", "series", "centre", "changes", "comparison"]),
)
def test_no_pvalue_depends_on_zero_units_or_sign(
    seed, nobs, process, shift, scale, kind
):
    x, other = (process(nobs, np.random.default_rng([seed, k])) for k in (0, 1))
    assume(np.ptp(x) and np.ptp(other))

    def pvalue(shift, scale):
        y, options = scale * (x + shift), {"missing": "none"}
        tests = {
            "series": lambda: SymmetryTest(y, **options),
            "centre": lambda: SymmetryTest(y, center=scale * (0.4 + shift), **options),
            "changes": lambda: ReversibilityTest(y, 2, **options),
            "comparison": lambda: SymmetryComparison(y, scale * other, **options),
        }
        return tests[kind]().fit(99, rng=seed).pvalue

    assert pvalue(shift, scale) == pytest.approx(pvalue(0, 1), abs=1e-6)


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
    assume(results.widening < np.inf)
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


@pytest.mark.parametrize(
    ("process", "nobs", "power"),
    [
        (designs.PERSISTENT["AR(0.3, 0.2), gamma(3) shocks"], 150, 0.83),
        (designs.PERSISTENT["AR(0.3), exponential shocks"], 150, 0.99),
        (designs.PERSISTENT["rain in a wet season"], 500, 0.98),
        *((process, 500, 0.98) for process in designs.DRIFTING.values()),
    ],
)
def test_skew_is_found_although_the_level_drifts(process, nobs, power):
    assert rate(process, 100, nobs=nobs) >= lowest_rate(power, 100)


def test_an_alternating_series_need_not_have_skewed_shocks():
    def changes(nobs, rng):
        return np.diff(IRREVERSIBLE["noisy logistic map"](nobs + 1, rng))

    unguarded = rate(changes, 100, None, UNGUARDED, nobs=500)
    assert unguarded > 0.5
    assert rate(changes, 100, nobs=500) >= unguarded - 0.1  # on the same samples


def test_a_long_series_is_rejected_although_its_shocks_are_skewed_the_other_way():
    # Slow swells skew the series to the right, and its noise is skewed to the left.
    rng = np.random.default_rng(0)
    swells = 12 * np.exp(sim.ARMA(0.9)(100_000, rng) / 8)
    x = swells - rng.exponential(size=swells.size) ** 2 / 2
    results = SymmetryTest(x).fit(99, rng=0)
    assert results.pvalue == 0.01


@pytest.mark.parametrize("statistic", [None, "l_skewness", "sign"])
@pytest.mark.parametrize(
    "series",
    [INFLATION, nile.load().data["volume"], UNLUCKY],
    ids=["infl", "nile", "y"],
)
def test_the_interval_is_widened_with_the_test(series, statistic):
    results = SymmetryTest(series, statistic).fit(199, rng=0)
    ((low, high),) = np.asarray(results.conf_int())
    assert results.pvalue > 0.05
    assert low < 0 < high


def test_the_summary_and_the_plot_show_the_guard_only_if_it_changes_the_verdict():
    results = SymmetryTest(INFLATION).fit(rng=0)
    assert results.unguarded_pvalue <= 0.05 < results.pvalue < 1
    assert results.pvalue_mcse > 0
    assert "its stretches do not agree" in words(results)
    assert f"without it, p = {results.unguarded_pvalue:.3f}" in words(results)
    assert f"Widening by the guard: {results.widening:.2f}" in words(results)
    for alpha in (0.01, 0.5):
        assert "stretches" not in str(results.summary(alpha))
    _, stretches, whole = results.plot(fig=Figure()).axes[0].lines
    starts = np.linspace(0, 202 - 25, 22).round().astype(int)
    expected = [triples_index(INFLATION.to_numpy()[s : s + 25]) for s in starts]
    np.testing.assert_allclose(stretches.get_xdata(), INFLATION.index[starts + 12])
    # Inflation is rounded, and the literal formula breaks its ties by rounding error.
    np.testing.assert_allclose(stretches.get_ydata(), expected, atol=0.003)
    assert whole.get_ydata()[0] == results.params.iloc[0]
    plain = SymmetryTest(MACRO["unemp"].diff()).fit(rng=0).plot(fig=Figure())
    assert plain.axes[0].get_title() == "Data and mirror image"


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
        assert "stretches do not agree" in words(results)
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
