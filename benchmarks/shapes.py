"""The shapes that real series have, as functions of (nobs, rng)."""

import numpy as np

from sm_symmetry import simulation as sim

AR = sim.ARMA(0.5)


def weekends(nobs, rng):
    return rng.standard_t(5, nobs) * (np.arange(nobs) % 7 < 5)


def mostly_zeros(nobs, rng):
    return rng.lognormal(size=nobs) * (rng.random(nobs) > 0.7)


def clipped(nobs, rng):
    return np.clip(AR(nobs, rng), -1, 1)


def price_in_cents(nobs, rng):
    # Mean reversion keeps a long path of prices between about 2 and 12 dollars.
    logs = 0.004 * sim.ARMA(0.9999)(nobs + 1, rng)
    return np.diff(np.log(np.round(5 * np.exp(logs), 2)))


def two_clusters(nobs, rng):
    return rng.choice([-1.0, 1.0], nobs) + 0.01 * rng.standard_normal(nobs)


def counts(nobs, rng):
    return rng.poisson(3 * np.exp(0.3 * AR(nobs, rng))).astype(float)


SHAPES = {
    "Gaussian AR(0.5)": AR,
    "ARMA with ARCH shocks": sim.ARMA(0.6, 0.3, noise=sim.GARCH(0.7, 0.0)),
    "t(5), zero at weekends": weekends,
    "70% zeros, the rest lognormal": mostly_zeros,
    "AR(0.5) clipped at ±1": clipped,
    "Log returns of a price in cents": price_in_cents,
    "Two narrow clusters": two_clusters,
    "Counts": counts,
    "AR(0.5), Cauchy shocks": sim.ARMA(0.5, noise=sim.StudentT(1)),
}
