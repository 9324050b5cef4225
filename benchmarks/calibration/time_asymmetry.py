"""Studies of the leverage test, and of the two tests of reversibility side by side."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from arch import arch_model

import sm_symmetry as ss
from benchmarks.calibration.designs import Rounded, WithZeros, seasonal
from benchmarks.calibration.fitted_designs import fit_ar
from benchmarks.calibration.hard_nulls import NonlinearAR, Transformed, counts
from benchmarks.calibration.studies import REPS
from sm_symmetry import simulation as sim

START_UP = 200
# With four lags, Holm's 1.25% is a whole number of 159 + 1 replicates.
HOLM_REPS = 159


def left_skewed(nobs, rng):
    return (4 - rng.gamma(4, size=nobs)) / 2


@dataclass(frozen=True)
class GJR:
    """GARCH(1,1), in which a fall adds `gamma` times its square to the variance."""

    alpha: float
    gamma: float
    beta: float
    noise: object

    def __call__(self, nobs, rng):
        variance, path = 1.0, self.noise(START_UP + nobs, rng).tolist()
        for time, shock in enumerate(path):
            path[time] = value = variance**0.5 * shock
            news = (self.alpha + self.gamma * (value < 0)) * value**2
            variance = 0.05 + news + self.beta * variance
        return np.array(path[START_UP:])


@dataclass(frozen=True)
class NoisyMap:
    """A chaotic map of the unit interval, seen through as much noise as signal."""

    step: object

    def __call__(self, nobs, rng):
        path = [rng.uniform(0.1, 0.9)]
        for _ in range(START_UP + nobs - 1):
            path.append(self.step(path[-1]))
        signal = np.array(path[START_UP:])
        return signal + signal.std() * rng.standard_normal(nobs)


def thinned_counts(nobs, rng):
    path = [rng.poisson(2.5)]
    for arrivals in rng.poisson(1, nobs - 1):
        path.append(rng.binomial(path[-1], 0.6) + arrivals)
    return np.array(path, dtype=float)


SHOCKS = {"normal": sim.Normal(), "t(5)": sim.StudentT(5), "skewed": left_skewed}
NO_LEVERAGE = {f"GARCH, {k}": GJR(0.1, 0, 0.85, law) for k, law in SHOCKS.items()}
LEVERAGE = {f"GJR, {k}": GJR(0.03, 0.12, 0.88, law) for k, law in SHOCKS.items()}
CLUSTERED = NO_LEVERAGE | {
    "ARCH(1)": sim.GARCH(0.5, 0),
    "variance break": sim.VarianceBreak(4, at=0.75),
    "stochastic volatility": sim.StochasticVolatility(0.95, 0.3),
    "power: GJR, normal": LEVERAGE["GJR, normal"],
}

REVERSIBLE = {
    "iid t(3)": sim.StudentT(3),
    "AR(0.6)": sim.ARMA(0.6),
    "AR(0.95)": sim.ARMA(0.95),
    "cyclical AR(2)": sim.ARMA((1.4, -0.7)),
    "MA(-0.8)": sim.ARMA(ma=-0.8),
    "ARFIMA, d = 0.4": sim.ARFIMA(0.4),
    "seasonal AR(12)": sim.ARMA(seasonal(12, 0.7)),
    "seasonal AR(24)": sim.ARMA(seasonal(24, 0.7)),
    "exponential of AR(0.7)": Transformed(np.exp, sim.ARMA(0.7)),
    "rounded AR(0.5)": Rounded(sim.ARMA(0.5), 1.0),
    "AR(0.5), 30% zeros": WithZeros(sim.ARMA(0.5), 0.3),
    "stochastic volatility": sim.StochasticVolatility(0.95, 0.3),
    "two regimes": sim.RegimeSwitching((-0.47, 1.51), (0.245, 0.096)),
    "counts of a Gaussian rate": counts,
    "thinned counts": thinned_counts,
    "drifting walk": Transformed(lambda x: np.cumsum(x + 0.3), sim.Normal()),
}
IRREVERSIBLE = {
    "AR(0.6), uniform shocks": sim.ARMA(0.6, noise=sim.Uniform()),
    "AR(0.6), t(3) shocks": sim.ARMA(0.6, noise=sim.StudentT(3)),
    "symmetric threshold AR": NonlinearAR(lambda x: x * (0.9 if abs(x) < 1 else -0.5)),
    "AR(0.6), gamma(8) shocks": sim.ARMA(0.6, noise=sim.ChiSquare(16)),
    "noisy logistic map": NoisyMap(lambda x: 3.9999 * x * (1 - x)),
    "noisy tent map": NoisyMap(lambda x: 1.9999 * min(x, 1 - x)),
    "noisy sawtooth map": NoisyMap(lambda x: 2.9999 * x % 1),
    "GARCH": sim.GARCH(0.1, 0.85),
}


def leverage_tests(fit, sample, rng):
    results = ss.LeverageTest(fit(sample)).fit(REPS, rng=rng)
    return {
        "ranks": results,
        "Engle-Ng": results.engle_ng.loc["joint", "pvalue"],
    }


def garch(sample):
    return arch_model(sample, rescale=False).fit(disp="off", show_warning=False)


def leverage(**options):
    processes, tests = NO_LEVERAGE | LEVERAGE, partial(leverage_tests, garch)
    sizes = [250, 1000, 2500]
    return sim.rejection_rates(processes, tests, sizes, samples=600, **options)


def clusters(**options):
    tests = partial(leverage_tests, fit_ar)
    return sim.rejection_rates(CLUSTERED, tests, [250, 1000], samples=1000, **options)


def reversibility(**options):
    def both(sample, rng):
        return {
            "ranks": ss.RankReversibilityTest(sample).fit(HOLM_REPS, rng=rng),
            "changes": ss.ReversibilityTest(sample).fit(HOLM_REPS, rng=rng),
        }

    processes = REVERSIBLE | IRREVERSIBLE
    return sim.rejection_rates(processes, both, [300, 1000], samples=500, **options)


STUDIES = {study.__name__: study for study in (leverage, clusters, reversibility)}
