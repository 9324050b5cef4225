"""Samples and small helpers that the tests of the statistics share."""

import numpy as np

from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._registry import REGISTRY
from tests.statistics.literal import trend


def with_outliers(rng, nobs, *outliers):
    return np.concatenate([outliers, rng.normal(size=nobs - len(outliers))])


def mostly_zero(rng, nobs):
    """Return a sample whose quartiles are tied."""
    some = rng.exponential(size=nobs // 5)
    return rng.permutation(np.concatenate([some, np.zeros(nobs - some.size)]))


ORDINARY = {
    "normal": lambda rng, n: rng.normal(3, 2, size=n),
    "exponential": lambda rng, n: rng.exponential(size=n),
    "counts": lambda rng, n: rng.poisson(3, size=n).astype(float),
}
HARD = {
    "t3": lambda rng, n: rng.standard_t(3, size=n),
    "cauchy": lambda rng, n: rng.standard_cauchy(size=n),
    "lognormal": lambda rng, n: rng.lognormal(0, 2, size=n),
    "clusters": lambda rng, n: rng.normal(5.0 * (np.arange(n) % 3 == 0), 0.05),
    "one outlier": lambda rng, n: with_outliers(rng, n, 1e9),
    "two outliers": lambda rng, n: with_outliers(rng, n, 1e6, 3 - 1e6),
    "mostly zero": mostly_zero,
}


def draw(kind, nobs, seed=0):
    return (ORDINARY | HARD)[kind](np.random.default_rng([seed, nobs]), nobs)


def registered(name, nobs):
    """Return the named statistic, with a design if it needs one."""
    statistic = REGISTRY[name]
    if statistic._facts.needs_design:
        return statistic._with_design(trend(nobs))
    return statistic


def index(statistic, x, center=None):
    batch = Batch.of(x, center)
    prepared = statistic._prepare(batch)
    effect = prepared._effect() or prepared
    return effect._index(batch, effect._compute(batch))[0]
