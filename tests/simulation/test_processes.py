import dataclasses
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats
from statsmodels.tsa.arima_process import arma_acovf

from sm_symmetry import simulation as sim
from tests.monte_carlo import RISK, highest_rate, lowest_rate

ODD = [
    *sim.paper_processes().values(),
    sim.ARFIMA(0.4, 0.7, -0.3),
    sim.StochasticVolatility(0.9, 0.3),
    sim.VarianceBreak(4),
]
ODD.remove(sim.Bilinear(0.7))
ALL = [
    *ODD,
    sim.Bilinear(0.7),
    sim.AsymmetricMA(0.6, 0.15),
    sim.RegimeSwitching((-1, 1), 0.1),
]


def with_shocks(process, nobs=60):
    """Return a sample and all the shocks behind it, which end at the same date."""
    drawn = []

    def noise(size, rng):
        drawn.append(rng.standard_normal(size))
        return drawn[0]

    return dataclasses.replace(process, noise=noise)(nobs, 0), drawn[0]


@pytest.mark.parametrize(
    ("process", "equation"),
    [
        (sim.paper_processes()["M1"], lambda x, e, t: 0.8 * x[t - 1]),
        (sim.paper_processes()["M2"], lambda x, e, t: 0.6 * x[t - 1] - 0.5 * x[t - 2]),
        (sim.paper_processes()["M3"], lambda x, e, t: 0.6 * x[t - 1] + 0.3 * e[t - 1]),
        (
            sim.paper_processes()["M4"],
            lambda x, e, t: (0.9 if abs(x[t - 1]) <= 1 else -0.3) * x[t - 1],
        ),
        (sim.paper_processes()["M6"], lambda x, e, t: 0.7 * x[t - 2] * e[t - 1]),
        (
            sim.AsymmetricMA((0.6, 0.2), 0.15),
            lambda x, e, t: (
                0.6 * max(e[t - 1], 0)
                + 0.2 * max(e[t - 2], 0)
                + 0.15 * min(e[t - 1], 0)
            ),
        ),
    ],
)
def test_sample_satisfies_its_equation(process, equation):
    x, e = with_shocks(process)
    e = e[-len(x) :]
    expected = [equation(x, e, t) + e[t] for t in range(2, len(x))]
    np.testing.assert_allclose(x[2:], expected, atol=1e-12)


def test_m5_follows_the_printed_variance_recursion():
    x, e = with_shocks(sim.paper_processes()["M5"])
    e = e[-len(x) :]
    variance = (x / e) ** 2
    expected = 0.05 + (0.1 * e[:-1] ** 2 + 0.85) * variance[:-1]
    np.testing.assert_allclose(variance[1:], expected)


@pytest.mark.parametrize("d", [-0.1, 0.25, 0.4])
def test_arfima_uses_the_weights_of_psaradakis_footnote_4(d):
    lags = np.arange(1000)
    eta = np.exp(special.gammaln(d + lags) - special.gammaln(1 + lags))
    eta *= special.gammasgn(d + lags) / special.gamma(d)
    theta = [1.0]
    for j in lags[1:]:
        theta.append(0.7 * theta[-1] - 0.3 * eta[j - 1] + eta[j])
    x, e = with_shocks(sim.ARFIMA(d, 0.7, -0.3))
    np.testing.assert_allclose(x, np.convolve(e, theta, "valid"), atol=1e-10)


def test_a_persistent_process_starts_from_its_stationary_law():
    rng, process = np.random.default_rng(0), sim.ARMA(0.998)
    first = [process(1, rng)[0] for _ in range(1000)]
    std = np.sqrt(arma_acovf([1, -0.998], [1], 1)[0])
    assert stats.kstest(first, stats.norm(scale=std).cdf).pvalue > RISK


def test_log_variance_is_the_stated_autoregression():
    ones = sim.StochasticVolatility(0.9, 0.3, noise=lambda n, rng: np.ones(n))
    rng, spread = np.random.default_rng(0), 0.09 / 0.19
    h = 2 * np.log([ones(2, rng) for _ in range(2000)]) + spread / 2
    assert stats.kstest(h[:, 0] / np.sqrt(spread), "norm").pvalue > RISK
    assert stats.kstest((h[:, 1] - 0.9 * h[:, 0]) / 0.3, "norm").pvalue > RISK


def test_regimes_start_and_switch_at_the_stated_rates():
    chain = sim.RegimeSwitching((0, 1), (0.1, 0.3), noise=lambda n, rng: np.zeros(n))
    rng = np.random.default_rng(0)
    first, second = np.transpose([chain(2, rng) for _ in range(4000)])
    for events, rate in [
        (first, 0.25),
        (second[first == 0], 0.1),
        (1 - second[first == 1], 0.3),
    ]:
        count = len(events)
        assert lowest_rate(rate, count) <= events.mean() <= highest_rate(rate, count)


def test_a_break_stays_in_place_when_it_drives_another_process():
    steps = sim.VarianceBreak(4, at=0.75, noise=lambda n, rng: np.ones(n))
    x = sim.ARMA(0.5, noise=sim.ARMA(noise=steps))(40, 0)
    np.testing.assert_allclose(x[1:] - 0.5 * x[:-1], [1] * 29 + [4] * 10)


@given(st.sampled_from(ODD), st.integers(1, 50), st.integers(0, 2**32))
def test_mirrored_noise_mirrors_the_sample(process, nobs, seed):
    mirror = dataclasses.replace(process, noise=lambda n, rng: -sim.Normal()(n, rng))
    np.testing.assert_allclose(mirror(nobs, seed), -process(nobs, seed), atol=1e-12)


@given(st.sampled_from(ALL), st.sampled_from(ALL), st.integers(1, 50))
def test_any_process_can_drive_any_other(outer, inner, nobs):
    process = dataclasses.replace(outer, noise=inner)
    sample = process(nobs, 1)
    assert sample.shape == (nobs,)
    assert np.isfinite(sample).all()
    for copy in (pickle.loads(pickle.dumps(process)), eval(repr(process), vars(sim))):
        assert copy == process
        assert hash(copy) == hash(process)
        np.testing.assert_array_equal(copy(nobs, 1), sample)


def test_equal_processes_share_one_label():
    spellings = [0.5, [0.5], (0.5,), np.array([0.5]), np.float32(0.5)]
    assert {repr(sim.ARMA(ar)) for ar in spellings} == {"ARMA(ar=0.5)"}


def test_the_callers_noise_is_not_modified():
    shocks = np.ones(10_000)
    shocks.flags.writeable = False
    for process in ALL:
        x = dataclasses.replace(process, noise=lambda n, rng: shocks[:n])(20, 0)
        assert np.isfinite(x).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sim.ARMA(1), "stationary"),
        (lambda: sim.ARMA([0.7, 0.4]), "stationary"),
        (lambda: sim.ARMA("0.5"), "ar must be a number or a sequence"),
        (lambda: sim.ARMA(ma=[np.nan]), "ma must be a finite number"),
        (lambda: sim.ARMA(noise="t"), "noise must be a process"),
        (lambda: sim.ARMA(noise=sim.Laplace), "noise must be a process"),
        (lambda: sim.ARMA(noise=lambda n, rng: 0.0)(5), "1-D array of nobs"),
        (lambda: sim.ARFIMA(0.5), "d must be"),
        (lambda: sim.GARCH(0.2, 0.8), "alpha \\+ beta"),
        (lambda: sim.GARCH(0.1, 0.8, omega=0), "omega must be"),
        (lambda: sim.ThresholdAR(0.5, 1.1), "outer must be"),
        (lambda: sim.RegimeSwitching((0, 1, 2), 0.1), "two numbers"),
        (lambda: sim.RegimeSwitching((0, 1), (0.1,) * 3), "one or two"),
        (lambda: sim.VarianceBreak(4, at=1), "at must be"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()
