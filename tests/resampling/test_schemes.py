"""What each scheme's replicates look like, and its size and power."""

import numpy as np
import pytest
from scipy import signal, stats

from sm_symmetry import SymmetryTest, SymmetryWarning
from sm_symmetry import simulation as sim
from sm_symmetry.resampling import Phase, Sieve, SignFlip, Stationary, WildSieve
from sm_symmetry.resampling._registry import SCHEMES
from sm_symmetry.statistics import Custom
from tests.monte_carlo import highest_rate, lowest_rate

quiet = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
RESAMPLING = [name for name in SCHEMES if name != "asymptotic"]
SKEWED = sim.ARMA(0.6, noise=sim.Exponential())(400, np.random.default_rng(0))


def replicates(data, scheme, reps=200, **options):
    """Catch the replicates as a user's statistic would see them."""
    caught = []

    def catch(x, axis):
        caught.append(x)
        return np.zeros(len(x))

    SymmetryTest(data, Custom(catch, sign=1), scheme, **options).fit(reps, rng=0)
    return np.concatenate(caught[2:])  # the series itself comes twice


def rate(process, nobs, samples, *args, sign=1, **options):
    rng = np.random.default_rng(0)
    tests = (
        SymmetryTest(sign * process(nobs, rng), *args, **options)
        for _ in range(samples)
    )
    return np.mean([test.fit(39, rng=rng).pvalue <= 0.05 for test in tests])


def lag_one(x):
    x = x - x.mean(axis=-1, keepdims=True)
    return (x[..., 1:] * x[..., :-1]).sum(axis=-1) / (x * x).sum(axis=-1)


@quiet
@pytest.mark.parametrize("method", RESAMPLING)
@pytest.mark.parametrize("center", [None, 0.25])
def test_replicates_are_symmetric_about_the_centre(method, center):
    draws = replicates(SKEWED, method, center=center)
    deviations = draws - (SKEWED.mean() if center is None else center)
    for power in (1, 3):
        moments = (deviations**power).mean(axis=1)
        assert abs(moments.mean()) <= 4 * stats.sem(moments) + 1e-12


@quiet
@pytest.mark.parametrize("method", ["wild_sieve", "sieve", "stationary", "phase"])
def test_replicates_keep_variance_and_autocorrelation(method):
    draws = replicates(SKEWED, method)
    # Joining blocks of mean length 11 loses an eleventh of the correlation.
    assert lag_one(draws).mean() == pytest.approx(lag_one(SKEWED), rel=0.12)
    assert draws.var() == pytest.approx(SKEWED.var(), rel=0.1)


def test_only_the_wild_sieve_keeps_a_variance_break():
    x = sim.ARMA(0.5, noise=sim.VarianceBreak(4))(400, np.random.default_rng(0))

    def spread_ratio(draws):
        return draws[..., 200:].std() / draws[..., :200].std()

    assert spread_ratio(replicates(x, WildSieve())) == pytest.approx(
        spread_ratio(x), rel=0.1
    )
    assert spread_ratio(replicates(x, Sieve())) == pytest.approx(1, rel=0.1)


def test_sign_flip_keeps_each_size_at_its_date():
    draws = replicates(SKEWED, SignFlip(), center=1.0)
    np.testing.assert_allclose(
        np.abs(draws - 1), [np.abs(SKEWED - 1)] * 200, atol=1e-12
    )


@quiet
def test_stationary_blocks_come_from_the_mirrored_circle():
    circle = np.r_[SKEWED, 2 * SKEWED.mean() - SKEWED]
    draws = replicates(SKEWED, Stationary(block_length=8), reps=20)
    positions = np.abs(draws[..., None] - circle).argmin(axis=-1)
    np.testing.assert_allclose(circle[positions], draws, atol=1e-12)
    joins = np.diff(positions) % 800 != 1
    assert (
        lowest_rate(1 / 8, joins.size) < joins.mean() < highest_rate(1 / 8, joins.size)
    )


@quiet
def test_stationary_block_rule_and_zero_correlation():
    rho = lag_one(SKEWED)
    expected = abs(2 * rho / (1 - rho**2)) ** (2 / 3) * 400 ** (1 / 3)
    summary = SymmetryTest(SKEWED, method="stationary").fit(9).summary()
    assert f" {expected:.1f}" in str(summary.tables[0])
    uncorrelated = SymmetryTest(np.tile([1, 0, -1, 0], 10), method="stationary")
    assert uncorrelated.fit(9).pvalue == 1


@quiet
@pytest.mark.parametrize("method", RESAMPLING)
def test_replicates_of_rounded_data_are_rounded_alike(method):
    draws = replicates(SKEWED.round(1) + 0.03, method, reps=5)
    np.testing.assert_allclose(draws, (draws - 0.03).round(1) + 0.03, atol=1e-9)


def test_wild_sieve_sees_autocorrelation_behind_an_outlier():
    x = sim.ARMA(0.8)(300, np.random.default_rng(0))
    x[100] = 1e6
    draws = replicates(x, WildSieve())
    assert lag_one(draws[:, 101:]).mean() == pytest.approx(lag_one(x[101:]), abs=0.1)
    assert np.array_equal(np.abs(draws) > 100, [np.arange(300) == 100] * 200)


@quiet
@pytest.mark.parametrize("method", ["wild_sieve", "sieve"])
def test_replicates_start_with_the_variance_that_they_go_on_with(method):
    # Shocks of one size leave the variance no other reason to change.
    signs = np.random.default_rng(0).choice([-1.0, 1.0], 2100)
    x = signal.lfilter([1], [1, -0.9], signs)[100:]
    variances = replicates(x, method, reps=1000).var(axis=0)
    assert variances[0] == pytest.approx(variances.mean(), rel=4 * (2 / 1000) ** 0.5)


def test_wild_sieve_keeps_a_bounded_series_bounded():
    x = np.tanh(sim.ARMA(0.6)(300, np.random.default_rng(0)))
    draws = replicates(x, WildSieve())
    assert np.ptp(draws) < 1.05 * np.ptp(x)


def test_phase_warns_of_heavy_tails():
    with pytest.warns(SymmetryWarning, match="heavy tails"):
        SymmetryTest(np.random.default_rng(0).standard_t(3, 500), method=Phase()).fit(9)


def tanh_autoregression(nobs, rng):
    return np.tanh(sim.ARMA(0.6)(nobs, rng))


def autoregression_with_zeros(nobs, rng):
    return sim.ARMA(0.8)(nobs, rng) * (rng.random(nobs) < 0.7)


def rounded_with_zeros(nobs, rng):
    return autoregression_with_zeros(nobs, rng).round(1)


MEANT_FOR = [
    ("wild_sieve", "triples", sim.ARMA(0.5, noise=sim.VarianceBreak(4, at=0.75))),
    ("wild_sieve", "triples", sim.ARMA(0.6, noise=sim.GARCH(0.25, 0.74))),
    ("wild_sieve", "triples", tanh_autoregression),
    ("wild_sieve", "sign", autoregression_with_zeros),
    ("wild_sieve", "triples", rounded_with_zeros),
    ("sieve", "triples", sim.ARMA(0.6, noise=sim.StudentT(5))),
    ("stationary", "triples", sim.ARMA(0.5)),
    ("phase", "lomnicki", sim.ARMA(0.6, 0.3)),
    ("sign_flip", "triples", sim.StudentT(3)),
    ("asymptotic", "l_skewness", sim.Normal()),
]


@quiet
@pytest.mark.parametrize(("method", "statistic", "process"), MEANT_FOR)
def test_size_on_a_process_it_is_meant_for(method, statistic, process):
    # The guard only ever raises a p-value, and so would hide too few rejections.
    scheme = WildSieve(guard=False) if method == "wild_sieve" else method
    observed = rate(process, 150, 400, statistic, scheme)
    assert lowest_rate(0.05, 400) <= observed <= highest_rate(0.05, 400)


def without_guard(method):
    # The guard's cost in power is measured beside its own tests.
    return WildSieve(guard=False) if method == "wild_sieve" else method


@quiet
@pytest.mark.parametrize("method", SCHEMES)
@pytest.mark.parametrize(("sign", "side"), [(1, "right"), (-1, "left")])
def test_power_against_either_skew(method, sign, side):
    method = without_guard(method)
    process = sim.ARMA(0.3, noise=sim.Exponential())
    for alternative in ("two-sided", side):
        options = {"sign": sign, "alternative": alternative}
        assert rate(process, 200, 30, "l_skewness", method, **options) >= 0.9
    wrong = {"sign": -sign, "alternative": side}
    assert rate(process, 200, 30, "l_skewness", method, **wrong) == 0


@quiet
@pytest.mark.parametrize("method", ["wild_sieve", "sieve", "stationary", "phase"])
def test_known_centre_under_dependence(method):
    process = sim.ARMA(0.5)
    assert rate(process, 200, 300, None, method, center=0) <= highest_rate(0.05, 300)
    assert rate(process, 200, 20, None, without_guard(method), center=1) == 1
    assert rate(process, 200, 20, None, method, center=100) == 1


@quiet
@pytest.mark.parametrize("method", ["wild_sieve", "stationary", "sign_flip"])
@pytest.mark.parametrize("alternative", ["left", "right"])
def test_known_centre_off_the_grid_of_rounded_data(method, alternative):
    def rounded(nobs, rng):
        return rng.normal(0.3, 3, nobs).round()

    observed = rate(
        rounded, 500, 200, None, method, center=0.3, alternative=alternative
    )
    assert lowest_rate(0.05, 200) < observed <= highest_rate(0.05, 200)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Sieve(criterion="aicc"), "Did you mean 'aic'"),
        (lambda: Sieve(estimator="burg"), "estimator must be"),
        (lambda: Sieve(order=2, max_order=4), "not both"),
        (lambda: WildSieve(order=-1), "order must be"),
        (lambda: Stationary(block_length=0.5), "block_length must be"),
        (lambda: SymmetryTest(SKEWED, method=Sieve(order=300)).fit(), "at most 199"),
    ],
)
def test_bad_options(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@quiet
@pytest.mark.parametrize(
    ("scheme", "shown"),
    [
        (Sieve(order=3), "3 (fixed)"),
        (Sieve(criterion="BIC"), "1 (BIC)"),
        (Sieve(criterion="hq", max_order=1, estimator="yule_walker"), "1 (HQ)"),
        (WildSieve(order=0), "0 (fixed)"),
        (WildSieve(max_order=10**6), "(BIC)"),
    ],
)
def test_options_reach_the_summary(scheme, shown):
    assert shown in str(SymmetryTest(SKEWED, method=scheme).fit(9).summary())
