import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from sm_symmetry import simulation as sim
from tests.monte_carlo import RISK

SIZE = 50_000


def standardised(law):
    mean, std = law.mean(), law.std()
    return lambda x: law.cdf(mean + std * x)


def mixture_cdf(x):
    # Mean 1 and variance 3/4 (1 + 1) + 1/4 (4 + 9), worked by hand.
    raw = 1 + np.sqrt(4.75) * x
    return 0.75 * stats.norm.cdf(raw) + 0.25 * stats.norm.cdf(raw, 4, 2)


@pytest.mark.parametrize(
    ("noise", "cdf"),
    [
        (sim.Normal(), stats.norm.cdf),
        (sim.StudentT(5), stats.t(5, scale=np.sqrt(3 / 5)).cdf),
        (sim.StudentT(2), stats.t(2).cdf),
        (sim.StudentT(1), stats.cauchy.cdf),
        (sim.Laplace(), stats.laplace(scale=np.sqrt(0.5)).cdf),
        (sim.Uniform(), stats.uniform(-np.sqrt(3), np.sqrt(12)).cdf),
        (sim.ChiSquare(4), lambda x: stats.gamma.cdf(2 + np.sqrt(2) * x, 2)),
        (sim.Exponential(), lambda x: 1 - np.exp(-1 - x)),
        (sim.LogNormal(0.7), standardised(stats.lognorm(0.7))),
        (sim.NormalMixture([0, 4], [1, 2], [3, 1]), mixture_cdf),
        (sim.GeneralizedLambda(-0.16, -0.16), standardised(stats.tukeylambda(-0.16))),
        (sim.GeneralizedLambda(0, -0.13), standardised(stats.pareto(1 / 0.13))),
    ],
    ids=lambda value: "" if not repr(value).endswith(")") else repr(value),
)
def test_draws_follow_the_standardised_law(noise, cdf):
    assert stats.kstest(noise(SIZE, 0), cdf).pvalue > RISK
    assert pickle.loads(pickle.dumps(noise)) == noise


class Quantiles(np.random.Generator):
    """Makes the generalised lambda law return its quantile at u."""

    def __init__(self, u):
        super().__init__(np.random.PCG64(0))
        self.u = u

    def integers(self, high, size):
        return np.full(size, min(int(self.u * high), high - 1))


def moment(noise, order):
    def integrand(z):  # u = Phi(z) spreads out the tails
        return noise(1, Quantiles(stats.norm.cdf(z)))[0] ** order * stats.norm.pdf(z)

    return integrate.fixed_quad(np.vectorize(integrand), -8.2, 8.2, n=60)[0]


@given(st.floats(0.001, 1), st.floats(0.001, 1), st.sampled_from([-0.2, 2]))
def test_generalized_lambda_is_standardised_exactly(left, right, scale):
    noise = sim.GeneralizedLambda(scale * left, scale * right)
    assert moment(noise, 1) == pytest.approx(0, abs=1e-6)
    assert moment(noise, 2) == pytest.approx(1, abs=1e-6)
    assert noise(1, Quantiles(0.2)) < noise(1, Quantiles(0.8))


@pytest.mark.parametrize(
    ("paper", "label", "skewness", "kurtosis", "rounding"),
    [
        ("bastianin_manera_2020", "S1", 0.00, 5.99, 0.01),
        ("bastianin_manera_2020", "S2", 0.00, 11.61, 0.01),
        ("bastianin_manera_2020", "A1", 1.52, 7.46, 0.01),
        ("bastianin_manera_2020", "A2", 2.00, 21.11, 0.01),
        ("bastianin_manera_2020", "A3", 3.16, 23.75, 0.01),
        ("bastianin_manera_2020", "A4", 3.88, 40.73, 0.01),
        ("bai_ng_2001", "S4", 0.0, 3.0, 0.05),
        ("bai_ng_2001", "A4", 0.5, 2.2, 0.05),
        ("psaradakis_2016", "S4", 0.0, 11.6, 0.05),
        ("psaradakis_2016", "A5", 3.88, 40.7, 0.05),
    ],
)
def test_shapes_match_the_papers(paper, label, skewness, kurtosis, rounding):
    noise = sim.paper_noise(paper)[label]
    assert moment(noise, 3) == pytest.approx(skewness, abs=rounding)
    assert moment(noise, 4) == pytest.approx(kurtosis, abs=rounding, rel=1e-3)


def test_extreme_uniforms_give_finite_values():
    noise = sim.GeneralizedLambda(-0.24, -0.24)
    assert np.isfinite([noise(1, Quantiles(0)), noise(1, Quantiles(1))]).all()


def test_papers_labels_cannot_be_changed_by_a_caller():
    sim.paper_noise().clear()
    assert list(sim.paper_noise()) == ["N", "S1", "S2", "S3", "A1", "A2", "A3", "A4"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sim.StudentT(0), "df must be"),
        (lambda: sim.ChiSquare("4"), "df must be"),
        (lambda: sim.GeneralizedLambda(-0.5, -0.1), "lambda3 must be"),
        (lambda: sim.GeneralizedLambda(0.2, -0.1), "opposite signs"),
        (lambda: sim.GeneralizedLambda(0, 0), "at least 1e-4"),
        (lambda: sim.NormalMixture([]), "at least one"),
        (lambda: sim.NormalMixture([0, 1], scales=[1, 2, 3]), "each of the 2"),
        (lambda: sim.NormalMixture([0, 1], weights=[1, -1]), "weights must be"),
        (lambda: sim.Normal()(0), "nobs must be"),
        (lambda: sim.Normal()(10, "seed"), "rng must be"),
        (lambda: sim.paper_noise("bai_ng"), "Did you mean 'bai_ng_2001'"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()
