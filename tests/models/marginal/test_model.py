"""Seeds, invariances, p-values, intervals and warnings of SymmetryTest."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from sm_symmetry import SymmetryTest, SymmetryWarning
from sm_symmetry import simulation as sim
from sm_symmetry.inference import _replicates
from sm_symmetry.resampling import WildSieve
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._registry import REGISTRY
from sm_symmetry.statistics._studentized import has_influence, long_run_error
from tests.monte_carlo import highest_rate, lowest_rate

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
PROCESS = sim.ARMA(0.5, noise=sim.ChiSquare(20))
DATA = PROCESS(200, np.random.default_rng(0))

series = st.builds(
    lambda process, nobs, seed: process(nobs, np.random.default_rng(seed)),
    st.sampled_from([PROCESS, sim.StudentT(2), sim.ARMA(0.4, noise=sim.Uniform())]),
    st.integers(10, 400),
    st.integers(0, 10**6),
)
methods = st.sampled_from(["wild_sieve", "sieve", "stationary", "phase", "sign_flip"])
statistics = st.sampled_from(["triples", "skewness", "l_skewness", "lomnicki", "psi4"])


@given(series, statistics, methods, st.floats(-1e3, 1e3), st.floats(1e-3, 1e3))
def test_shift_and_scale(x, statistic, method, shift, scale):
    plain, moved = (
        SymmetryTest(data, statistic, method).fit(39, rng=0)
        for data in (x, scale * (x + shift))
    )
    assert moved.pvalue == plain.pvalue
    assert moved.params == pytest.approx(plain.params, abs=1e-8)


@given(series, statistics, methods)
def test_mirror_image_swaps_the_sides(x, statistic, method):
    right = SymmetryTest(x, statistic, method, alternative="right").fit(39, rng=0)
    left = SymmetryTest(-x, statistic, method, alternative="left").fit(39, rng=0)
    assert left.pvalue == right.pvalue
    assert left.params == pytest.approx(-right.params, abs=1e-12)


@given(series, statistics, methods, st.integers(1, 3000), st.sampled_from([1, 2, -1]))
def test_batch_size_and_threads_change_nothing(x, statistic, method, values, n_jobs):
    test = SymmetryTest(x, statistic, method)
    expected = test.fit(39, rng=0).null_distribution
    with mock.patch.object(_replicates, "BATCH_VALUES", values):
        actual = test.fit(39, rng=0, n_jobs=n_jobs).null_distribution
    assert np.array_equal(actual, expected)


@pytest.mark.parametrize(
    "make",
    [
        int,
        np.random.default_rng,
        np.random.SeedSequence,
        np.random.PCG64,
        np.random.RandomState,
        lambda seed: [seed, 7],
    ],
)
def test_any_seed_gives_one_answer(make):
    first, again, other = (
        SymmetryTest(DATA).fit(19, rng=make(seed)).null_distribution
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_global_random_state_is_untouched():
    before = np.random.get_state()[1:3]  # noqa: NPY002
    SymmetryTest(DATA, "sign").fit(19).summary()
    np.testing.assert_equal(np.random.get_state()[1:3], before)  # noqa: NPY002


@pytest.mark.parametrize(
    ("progress", "shown"), [(True, True), (False, False), ("auto", False)]
)
def test_progress_bar(progress, shown, capsys):
    SymmetryTest(DATA).fit(19, progress=progress)
    assert ("19/19" in capsys.readouterr().err) == shown


@pytest.mark.parametrize(
    ("statistic", "alternative", "extremity"),
    [
        ("triples", "two-sided", np.abs),
        ("triples", "left", np.negative),
        ("psi4", "two-sided", np.abs),
        ("S11", "right", np.negative),
        ("S9", "two-sided", np.positive),
    ],
)
def test_pvalue_and_critical_values_follow_from_the_replicates(
    statistic, alternative, extremity
):
    results = SymmetryTest(
        DATA, statistic, WildSieve(guard=False), alternative=alternative
    ).fit(199, rng=0)
    null = extremity(results.null_distribution)
    assert results.pvalue == (1 + np.sum(null >= extremity(results.statistic))) / 200
    points = [extremity(point) for point in results.critical_values.values()]
    assert points == list(np.sort(null)[[-2, -10, -20]])
    assert results.pvalue_mcse**2 * 199 == pytest.approx(
        results.pvalue * (1 - results.pvalue)
    )


def test_asymptotic_skewness_is_the_chi_squared_test():
    results = SymmetryTest(DATA, "skewness", "asymptotic").fit()
    assert results.pvalue == pytest.approx(
        stats.chi2.sf(200 * stats.skew(DATA) ** 2 / 6, 1)
    )
    assert results.critical_values["5%"] == pytest.approx(
        6**0.5 * stats.norm.isf(0.025)
    )
    assert "assumes independent, normally" in str(results.summary())


@pytest.mark.parametrize("name", [n for n, s in REGISTRY.items() if has_influence(s)])
def test_influence_matches_the_jackknife(name):
    statistic, x = REGISTRY[name], np.random.default_rng(0).gamma(6, size=400)

    def index(values):
        batch = Batch.of(values)
        values = statistic._index(batch, statistic._compute(batch))
        return statistic._in_user_units(values, batch)[0]

    jackknife = np.array([-399 * index(np.delete(x, t)) for t in range(400)])
    batch = Batch.of(x)
    influence = statistic._in_user_units(statistic._influence(batch)[0], batch)
    # The two agree to first order, so the gap falls with n.
    assert np.std(influence - jackknife) < 0.1 * np.std(jackknife)


def test_the_error_is_the_larger_of_the_cosine_error_and_the_tests():
    z = stats.zscore(DATA)
    influence = z**3 - 3 * z - 1.5 * stats.skew(DATA) * z**2
    terms = int(0.4 * 200 ** (2 / 3))
    cosines = np.cos(
        np.pi * np.outer(np.arange(1, terms + 1), np.arange(200) + 0.5) / 200
    )
    error = np.sqrt(2 * np.mean((cosines @ influence) ** 2)) / 200
    bias = (stats.skew(DATA.reshape(4, 50), axis=1).mean() - stats.skew(DATA)) / 3
    error = np.hypot(error, bias)
    sums = np.convolve(influence - influence.mean(), np.ones(200 // terms))
    kurtosis = 200 * np.sum(sums**4) / np.sum(sums**2) ** 2
    freedom = min(terms, 2 * terms / (kurtosis - 1))
    error *= stats.t.isf(0.025, freedom) / stats.norm.isf(0.025)
    results = SymmetryTest(DATA, "skewness", WildSieve(guard=False)).fit(rng=0)
    assert results.pvalue > 0.1
    implied = stats.skew(DATA) / stats.norm.isf((results.pvalue - 0.0005) / 2)
    assert results.bse == pytest.approx(max(error, implied))
    expected = stats.norm.interval(0.9, stats.skew(DATA), results.bse[0])
    np.testing.assert_allclose(results.conf_int(0.1)[0], expected)


@pytest.mark.parametrize(
    ("statistic", "truth"),
    [("triples", 1 / 9), ("l_skewness", 1 / 3), ("sign", 0.5 - np.exp(-1))],
)
def test_intervals_cover_the_exponential_laws_index(statistic, truth):
    rng = np.random.default_rng(0)
    fits = (
        SymmetryTest(rng.exponential(size=300), statistic).fit(1, rng=rng)
        for _ in range(300)
    )
    bounds = np.array([results.conf_int()[0] for results in fits])
    covered = np.mean((bounds[:, 0] < truth) & (truth < bounds[:, 1]))
    assert lowest_rate(0.95, 300) <= covered <= highest_rate(0.95, 300)


@pytest.mark.parametrize(
    "method", [WildSieve(guard=False), "sieve", "stationary", "sign_flip"]
)
def test_without_an_influence_function_the_interval_is_resampled(method):
    results = SymmetryTest(DATA, "sign", method).fit(199)
    default, basic = results.conf_int(), results.conf_int(method="basic")
    assert np.array_equal(default, results.conf_int(method="recentered"))
    assert default.mean() == pytest.approx(results.params[0])
    assert not np.allclose(default, basic)
    with pytest.raises(ValueError, match="influence function of sign"):
        results.conf_int(method="influence")


def test_studentized_statistic_is_the_t_value():
    plain = SymmetryTest(DATA).fit(19)
    studentized = SymmetryTest(DATA, studentize=True).fit(19)
    error = long_run_error(REGISTRY["triples"]._influence(Batch.of(DATA)))
    assert studentized.statistic == pytest.approx(plain.params[0] / error[0])
    assert studentized.params == plain.params


def test_ties_that_turn_a_statistic_get_a_warning():
    counts = np.random.default_rng(0).poisson(0.7, 500)
    with pytest.warns(SymmetryWarning, match="L-skewness points the other way"):
        assert SymmetryTest(counts, "mira").fit(99, rng=0).params < 0
    assert not SymmetryTest(counts).fit(99, rng=0).warnings
    binary = SymmetryTest(counts > 1, "spacings").fit(99, rng=0)
    assert "interval mean nothing" in binary.summary().extra_txt
