"""The processes on which the tests are calibrated."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry import simulation as sim


@dataclass(frozen=True)
class Rounded:
    process: object
    step: float

    def __call__(self, nobs, rng):
        return self.step * np.rint(self.process(nobs, rng) / self.step)


@dataclass(frozen=True)
class Squashed:
    process: object

    def __call__(self, nobs, rng):
        return np.tanh(self.process(nobs, rng))


@dataclass(frozen=True)
class WithOutlier:
    """One recording error of random sign, `size` standard deviations large."""

    process: object
    size: float

    def __call__(self, nobs, rng):
        values = self.process(nobs, rng)
        values[rng.integers(nobs)] += rng.choice([-1, 1]) * self.size * values.std()
        return values


@dataclass(frozen=True)
class WithZeros:
    process: object
    share: float

    def __call__(self, nobs, rng):
        return self.process(nobs, rng) * (rng.random(nobs) > self.share)


def seasonal(period, coefficient):
    return (0,) * (period - 1) + (coefficient,)


T5 = sim.StudentT(5)
# The wild sieve's rules were chosen on these.
SYMMETRIC = {
    "iid normal": sim.Normal(),
    "iid t(3)": sim.StudentT(3),
    "AR(0.5), variance break": sim.ARMA(0.5, noise=sim.VarianceBreak(4, at=0.75)),
    "AR(0.6), GARCH, t(5)": sim.ARMA(0.6, noise=sim.GARCH(0.25, 0.74, noise=T5)),
    "ARFIMA, d = 0.4": sim.ARFIMA(0.4, 0.7, -0.3),
    "AR(0.95)": sim.ARMA(0.95),
    **sim.paper_processes(),
    "stochastic volatility": sim.StochasticVolatility(0.95, 0.3),
    "seasonal AR(12)": sim.ARMA(seasonal(12, 0.7)),
    "MA(-0.95)": sim.ARMA(ma=-0.95),
    "rounded AR(0.5)": Rounded(sim.ARMA(0.5), 1.0),
    "bounded AR(0.6)": Squashed(sim.ARMA(0.6)),
    "iid bimodal": sim.NormalMixture((-2, 2)),
    "AR(0.8), one outlier": WithOutlier(sim.ARMA(0.8), 30),
}

FURTHER = {
    "iid uniform": sim.Uniform(),
    "AR(0.5), Cauchy": sim.ARMA(0.5, noise=sim.StudentT(1)),
    "AR(-0.7), Laplace": sim.ARMA(-0.7, noise=sim.Laplace()),
    "cyclical AR(2)": sim.ARMA((1.4, -0.7)),
    "MA(0.9, 0.8), t(5)": sim.ARMA(ma=(0.9, 0.8), noise=T5),
    "seasonal AR(4), GARCH": sim.ARMA(seasonal(4, 0.6), noise=sim.GARCH(0.15, 0.8)),
    "AR(0.7), calm ending": sim.ARMA(0.7, noise=sim.VarianceBreak(0.25, at=0.3)),
    "GARCH, 30% zeros": WithZeros(sim.GARCH(0.1, 0.85), 0.3),
}


def paper_designs(*noises):
    """Return M1 to M6 of Psaradakis and Vávra under each of their named noise laws."""
    laws = sim.paper_noise()
    return {
        f"{model}, {noise}": process
        for noise in noises
        for model, process in sim.paper_processes(laws[noise]).items()
    }


SKEWED = paper_designs("A1", "A2", "A3", "A4")
ORDINARY = SYMMETRIC | FURTHER


def seasonal_rain(nobs, rng):
    is_wet = np.sin(2 * np.pi * (np.arange(nobs) / 100 + rng.random())) > 0.3
    return (rng.random(nobs) < 0.3 * is_wet) * rng.exponential(size=nobs)


# Asymmetry that lies in persistent levels, where the guard costs most.
PERSISTENT = {
    "Hamilton's two states": sim.RegimeSwitching((-0.47, 1.51), (0.245, 0.096)),
    "AR(0.9), exponential shocks": sim.ARMA(0.9, noise=sim.Exponential()),
    "AR(0.5), chi-squared(8) shocks": sim.ARMA(0.5, noise=sim.ChiSquare(8)),
    "AR(0.3), exponential shocks": sim.ARMA(0.3, noise=sim.Exponential()),
    "AR(0.3, 0.2), gamma(3) shocks": sim.ARMA((0.3, 0.2), noise=sim.ChiSquare(6)),
    "rain in a wet season": seasonal_rain,
}


def lognormal_memory(nobs, rng):
    return np.exp(sim.ARFIMA(0.3)(nobs, rng) / 2)


def on_a_slow_level(nobs, rng):
    return sim.ChiSquare(4)(nobs, rng) + sim.ARMA(0.98)(nobs, rng) / 10


def on_two_levels(nobs, rng):
    return sim.Exponential()(nobs, rng) + (rng.random(nobs) < 0.02).cumsum() % 2


# Plainly skewed, with a level that drifts as that of most real records does.
DRIFTING = {
    "ARFIMA, d = 0.3, gamma(2) shocks": sim.ARFIMA(0.3, noise=sim.ChiSquare(4)),
    "ARFIMA, d = 0.2, exponential shocks": sim.ARFIMA(0.2, noise=sim.Exponential()),
    "lognormal ARFIMA, d = 0.3": lognormal_memory,
    "gamma(2) noise on an AR(0.98) level": on_a_slow_level,
    "exponential noise on two levels, 0.02": on_two_levels,
}
