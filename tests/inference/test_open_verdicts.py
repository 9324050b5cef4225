"""What the guard makes of spells, persistence and trends, and how views report it."""

import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from scipy import stats
from statsmodels.datasets import macrodata
from statsmodels.tsa.filters.api import bkfilter
from statsmodels.tsa.stattools import acf

import sm_symmetry as ss
from benchmarks.calibration import hard_nulls
from benchmarks.calibration.studies import has_warning
from sm_symmetry import simulation as sim
from sm_symmetry.inference._guard import drift, effective_number
from sm_symmetry.resampling import WildSieve
from tests.monte_carlo import highest_rate, lowest_rate
from tests.storage.exchange import plain_copy

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
INFLATION = macrodata.load().data["infl"][1:].to_numpy()
SPELLS = np.repeat([0, 3, 0, 3, 0], [140, 50, 180, 70, 160])
SPELLS = SPELLS + np.random.default_rng(0).normal(size=600)
TESTS = {"default": {}, "centre": {"center": 0}, "distance": {"statistic": "S7"}}


def fits(process, samples, nobs=500, test=ss.SymmetryTest, **options):
    rng = np.random.default_rng(0)
    tests = (test(process(nobs, rng), **options) for _ in range(samples))
    return [own.fit(39, rng=rng) for own in tests]


def rate(*args, **options):
    return np.mean([fit.pvalue <= 0.05 for fit in fits(*args, **options)])


def words(text):
    return " ".join(str(text).split())


def test_drift_follows_its_formula():
    x = sim.ARFIMA(0.3)(200, 0)
    waves = np.cos(np.pi * np.outer(np.arange(1, 9), np.arange(200) + 0.5) / 200)
    slow = np.mean((waves @ x) ** 2) * 2 / 200
    largest = acf(x, nlags=12)[1:].max()
    expected = slow / x.var(ddof=1) * (1 - largest) / (1 + largest)
    assert drift(x) == pytest.approx(expected)


def test_the_effective_number_follows_its_formula():
    x = sim.ARMA(0.85)(40, 0)
    first = acf(x, nlags=1)[1]
    first += (1 + 3 * first) / 40
    assert effective_number(x) == pytest.approx(40 * (1 - first) / (1 + first))


def test_a_smooth_cycle_is_tested():
    cycle = bkfilter(np.random.default_rng(0).normal(size=100).cumsum())
    assert acf(cycle, nlags=1)[1] > 0.85
    assert effective_number(cycle) < 10
    assert ss.SymmetryTest(cycle).fit(19, rng=0).widening < np.inf


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("name", "nobs", "level"),
    [
        ("cube of AR(0.9)", 40, 0.05),
        ("tanh of ARFIMA, d = 0.4", 500, 0.13),
        ("difference, absolute S&P 500 returns, unbroken", 500, 0.17),
        ("random walk", 150, 0.05),
    ],
)
def test_few_independent_stretches_are_no_finding(name, nobs, level, test):
    found = rate(hard_nulls.ALL[name], 120, nobs, **TESTS[test])
    assert found <= highest_rate(level, 120)


def test_the_ranks_of_a_drifting_walk_are_no_finding():
    def walk(nobs, rng):
        return rng.normal(0.3, 1, nobs).cumsum()

    found = fits(walk, 60, 300, ss.RankReversibilityTest)
    assert min(fit.unguarded_pvalue for fit in found) <= 0.05
    assert min(fit.pvalue for fit in found) == 1
    assert all("Difference it first" in words(fit.summary()) for fit in found[:5])


@pytest.mark.parametrize(
    "process",
    [
        sim.ARMA(0.6, noise=sim.ChiSquare(2)),
        sim.ARMA((0, 0, 0, 0.6), noise=sim.ChiSquare(2)),
        hard_nulls.unbroken("absolute NASDAQ returns"),
    ],
    ids=["autoregression", "season", "floor"],
)
def test_plain_skew_is_still_found(process):
    assert rate(process, 60) >= lowest_rate(0.95, 60)


def test_a_centre_far_from_the_data_is_rejected_however_they_drift():
    assert ss.SymmetryTest(SPELLS + 100, center=0).fit(99, rng=0).pvalue == 0.01


WALK = np.random.default_rng(0).normal(0.3, 1, 200).cumsum()
SMOOTH = macrodata.load().data["unemp"].diff()[1:20].to_numpy()
WITHHELD = {
    "series": lambda: ss.SymmetryTest(WALK).fit(99, rng=0),
    "short": lambda: ss.SymmetryTest(SMOOTH).fit(99, rng=0),
    "one side": lambda: ss.SymmetryTest(WALK, "S11", alternative="left").fit(99, rng=0),
    "distance": lambda: ss.SymmetryTest(WALK, "boos").fit(99, rng=0),
    "centre": lambda: ss.SymmetryTest(WALK, center=0).fit(99, rng=0),
    "shocks": lambda: ss.ConditionalSymmetryTest(WALK).fit(99, rng=0),
    "changes": lambda: ss.ReversibilityTest(WALK.cumsum(), 2).fit(99, rng=0),
    "ranks": lambda: ss.RankReversibilityTest(WALK, 2).fit(99, rng=0),
    "comparison": lambda: ss.SymmetryComparison(WALK, SPELLS).fit(),
    "table": lambda: ss.symmetry_table({"y": WALK}, rng=0),
    "lag table": lambda: ss.reversibility_table({"y": WALK.cumsum()}, 2, rng=0),
}


@pytest.mark.parametrize("kind", WITHHELD)
def test_a_withheld_test_has_a_pvalue_of_one_that_no_view_prints(kind):
    for results in (fit := WITHHELD[kind](), plain_copy(fit)):
        row = results.to_frame().iloc[-1]
        assert (row["pvalue"], row["widening"]) == (1, np.inf)
        assert row["lower"] < 0 < row["upper"] < np.inf
        assert row["note"]
        drawn = " ".join(t.get_text() for t in results.plot(fig=Figure()).findobj(Text))
        for view in (results.summary().as_latex(), results.summary(), drawn, results):
            assert not re.search(r"\b1\.000\b|\binf\b|\bnan\b|simulation", str(view))


def test_a_diagnosis_prints_no_pvalue_that_was_withheld():
    diagnosis = ss.diagnose(WALK.cumsum(), rng=0)
    assert diagnosis.results["skew"].pvalue == 1
    assert re.search(r"skew \S+ - - cannot tell", words(diagnosis.summary()))


def test_a_short_and_persistent_series_far_from_its_centre_is_tested():
    assert ss.SymmetryTest(SMOOTH + 100, center=0).fit(99, rng=0).pvalue <= 0.05


@pytest.mark.parametrize("series", [INFLATION, SPELLS])
def test_every_view_says_that_the_sample_cannot_tell_and_why(series):
    single = ss.SymmetryTest(series).fit(rng=0)
    assert single.unguarded_pvalue <= 0.05 < single.pvalue
    assert not single.warnings
    views = (
        single,
        plain_copy(single),
        ss.ReversibilityTest(np.r_[0, series.cumsum()], 1).fit(rng=0),
        ss.symmetry_table({"y": series}, rng=0),
    )
    for results in (*views, ss.diagnose(series, rng=0)):
        drawn = " ".join(t.get_text() for t in results.plot(fig=Figure()).findobj(Text))
        for text in (words(results.summary()), results.to_frame()["note"][0]):
            assert "sample cannot tell" in text
            assert "stretches do not agree" in text
        assert "cannot tell" in words(drawn)


def test_a_comparison_is_guarded():
    results = ss.SymmetryComparison(SPELLS, sim.Normal()(600, 1)).fit()
    assert results.unguarded_pvalue <= 0.05 < results.pvalue
    assert (results.conf_int()[[0, 2]].prod(axis=1) < 0).all()
    for own in (results, plain_copy(results)):
        assert "cannot tell" in words(own.summary())
        assert "stretches do not agree" in own.to_frame()["note"][2]


@pytest.mark.parametrize("method", ["sieve", WildSieve(guard=False)])
def test_an_unguarded_rejection_of_regimes_points_to_the_default(method):
    found = fits(sim.RegimeSwitching((-1.5, 1.5), 0.03), 60, method=method)
    assert all(fit.widening == 1 for fit in found)
    warned = [has_warning(fit, "unguarded") for fit in found if fit.pvalue <= 0.1]
    assert np.mean(warned) >= lowest_rate(0.9, len(warned)) > 0


@pytest.mark.parametrize("statistic", ["triples", "skewness", "l_skewness", "sign"])
def test_no_interval_excludes_zero_beside_a_large_pvalue(statistic):
    rng = np.random.default_rng(0)
    samples = [
        INFLATION,
        *(sim.ARMA(0.5, noise=sim.ChiSquare(12))(80, rng) for _ in range(30)),
    ]
    for sample in samples:
        results = ss.SymmetryTest(sample, statistic).fit(199, rng=0)
        for alpha in (0.05, 0.2):
            low, high = results.conf_int(alpha)[0]
            assert low <= 0 <= high or results.pvalue <= alpha


def test_an_interval_stays_within_the_range_of_its_index():
    spike = np.r_[np.zeros(9), 0.1, 0.2, 50]
    for statistic, bound in (("triples", 1 / 3), ("l_skewness", 1)):
        bounds = ss.SymmetryTest(spike, statistic).fit(rng=0).conf_int(0.001)
        assert np.abs(bounds).max() == bound


@pytest.mark.parametrize(("sign", "which"), [(1, "highest"), (-1, "lowest")])
def test_the_summary_tells_when_an_extreme_makes_the_familiar_skewness(sign, which):
    noise = np.random.default_rng(0).normal(size=400)
    x = np.insert(noise, 200, sign * 30)
    text = words(ss.SymmetryTest(x).fit(99, rng=0).summary())
    assert f"Moment skewness: {stats.skew(x):.2f}" in text
    assert f"is {stats.skew(noise):.2f} without the {which} value" in text
    for plain in (noise, np.exp(noise)):
        assert "without the" not in str(ss.SymmetryTest(plain).fit(99, rng=0).summary())
