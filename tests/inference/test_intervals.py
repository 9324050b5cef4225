"""Intervals: on the mean, whose sampling distribution is known, and beside a test."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sm_symmetry import SymmetryTest
from sm_symmetry import simulation as sim
from sm_symmetry.statistics import Custom
from tests.literal import cosine_variance, satterthwaite
from tests.monte_carlo import RISK

DATA = np.random.default_rng(0).normal(3, 2, 400)
ERROR = DATA.std() / 20
REPS = 4000
Z = stats.norm.isf(RISK / 2)


def mean_of(data=DATA, reps=REPS, rng=0):
    test = SymmetryTest(data, Custom(np.mean, sign=1), "sign_flip", center=0)
    return test.fit(reps, rng=rng)


def test_the_bootstrap_standard_error_of_a_mean():
    assert mean_of().bse[0] == pytest.approx(ERROR, rel=Z / np.sqrt(2 * REPS))


@pytest.mark.parametrize("method", ["recentered", "basic"])
@pytest.mark.parametrize("alpha", [0.02, 0.1, 0.5])
def test_the_bootstrap_interval_of_a_mean(alpha, method):
    point = stats.norm.isf(alpha / 2)
    quantile_error = np.sqrt(alpha / 2 * (1 - alpha / 2) / REPS) / stats.norm.pdf(point)
    bounds = (mean_of().conf_int(alpha, method=method)[0] - DATA.mean()) / ERROR
    np.testing.assert_allclose(bounds, [-point, point], atol=Z * quantile_error)


def test_a_long_tail_of_the_replicates_lengthens_the_basic_intervals_other_side():
    results = mean_of(np.r_[np.random.default_rng(0).normal(size=29), 40])
    low, high = results.conf_int(method="basic")[0] - results.params[0]
    assert -low > 1.5 * high > 0


def test_intervals_follow_the_seed():
    first, again, other = (mean_of(reps=19, rng=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.conf_int(), again.conf_int())
    assert not np.array_equal(first.conf_int(), other.conf_int())
    assert first.bse == again.bse != other.bse


def test_few_replicates_for_the_test_still_give_a_usable_interval():
    assert mean_of(reps=1).bse[0] == pytest.approx(ERROR, rel=Z / np.sqrt(2 * 199))


@pytest.mark.parametrize("statistic", ["triples", "sign"])
def test_the_frame_and_the_summary_show_the_interval_at_their_level(statistic):
    results = SymmetryTest(DATA, statistic).fit(19, rng=0)
    low, high = results.conf_int(0.3)[0]
    row = results.to_frame(0.3).iloc[0]
    assert (row["lower"], row["upper"], row["std_error"]) == (low, high, results.bse[0])
    cells = [f"{x:.4f}" for x in (results.params[0], results.bse[0], low, high)]
    assert " ".join(cells) in " ".join(str(results.summary(0.3)).split())
    assert "[0.15" in str(results.summary(0.3))


def test_the_influence_interval_follows_its_formula():
    x = np.random.default_rng(1).exponential(size=200)
    z = stats.zscore(x)
    skewness = np.mean(z**3)
    influence = z**3 - 3 * z - skewness * (1 + 1.5 * (z**2 - 1))
    variance, freedom = cosine_variance(influence), satterthwaite(influence)
    bias = (stats.skew(x.reshape(4, 50), axis=1).mean() - skewness) / 3
    assert freedom < 13  # the number of cosines
    law = stats.t(freedom, skewness, np.sqrt(variance + bias**2))
    results = SymmetryTest(x, "skewness").fit(99, rng=0)
    assert results.pvalue == 0.01
    np.testing.assert_allclose(results.conf_int()[0], law.interval(0.95))


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
@settings(max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    process=st.sampled_from(
        [
            sim.ARMA(0.5, noise=sim.ChiSquare(12)),
            sim.GARCH(0.2, 0.7, noise=sim.StudentT(3)),
            sim.RegimeSwitching((-1.5, 1.5), 0.05),
            sim.ARMA(0.97),
        ]
    ),
    statistic=st.sampled_from(["triples", "triples", "skewness", "mira"]),
    method=st.sampled_from(["wild_sieve", "wild_sieve", "sieve"]),
)
def test_one_error_gives_the_interval_and_agrees_with_the_pvalue(
    seed, process, statistic, method
):
    results = SymmetryTest(process(120, seed), statistic, method).fit(199, rng=seed)
    bound = 1 / 3 if statistic == "triples" else np.inf
    for alpha in (0.01, 0.05, 0.1):
        low, high = results.conf_int(alpha)[0]
        expected = stats.norm.interval(1 - alpha, results.params[0], results.bse[0])
        np.testing.assert_allclose([low, high], np.clip(expected, -bound, bound))
        assert (low * high > 0) == (results.pvalue <= alpha)
