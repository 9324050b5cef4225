"""Studies of the skewness regression, and of quantile regression in its place."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import statsmodels.api as sm
from joblib import Parallel, delayed

from benchmarks.calibration.regression_designs import (
    CONSTANT_SKEW,
    MOVING_SKEW,
    SHARP_BENDS,
    moving,
)
from benchmarks.calibration.studies import each_design, event
from sm_symmetry import SkewnessRegression
from sm_symmetry.statistics import Triples

SIZES = [200, 1000]
DESIGNS = CONSTANT_SKEW | {name: moving(*own) for name, own in MOVING_SKEW.items()}
COMPARED = [
    "AR(0.9) on its lag",
    "mean and spread move, gamma",
    "curved mean",
    "two-piece normal",
    "gamma that turns with the sign of x",
]


def stacked(design, nobs, rng):
    return np.column_stack(design(nobs, rng))


def true_slope(regressor, errors, nobs=250_000):
    """Regress on x the index that a large sample has at each of its quantiles."""
    rng = np.random.default_rng(0)
    points = np.quantile(regressor(nobs, rng), (np.arange(100) + 0.5) / 100)
    samples = (errors(nobs, rng, np.full(nobs, x)) for x in points)
    return np.polyfit(points, [Triples()(own) / nobs**0.5 for own in samples], 1)[0]


def fit(slope, sample, rng):
    results = SkewnessRegression(sample[:, 0], sample[:, 1:]).fit(19, rng=rng)
    low, high = results.conf_int()[1]
    return {"F": results.pvalue, "covers": event(low <= slope <= high)}


def regression(checkpoint, **options):
    slopes = {name: true_slope(*own) for name, own in MOVING_SKEW.items()}
    pairs = {
        name: (partial(stacked, design), partial(fit, slopes.get(name, 0.0)))
        for name, design in DESIGNS.items()
    }
    return each_design(pairs, SIZES, checkpoint, samples=1000, **options)


def bends(checkpoint, **options):
    """Measure false alarms as n grows; those of const where errors are symmetric."""

    def tests(has_const, sample, rng):
        model = SkewnessRegression(sample[:, 0], sample[:, 1:])
        results = model.fit(39 if has_const else 1, rng=rng)
        return {"F": results.pvalue} | (
            {"const": results.pvalues[0]} if has_const else {}
        )

    pairs = {
        name: (partial(stacked, design), partial(tests, "exponential" not in name))
        for name, design in SHARP_BENDS.items()
    }
    return pd.concat(
        each_design(
            pairs,
            [nobs],
            checkpoint.with_name(f"bends-{nobs}"),
            samples=samples,
            **options,
        )
        for nobs, samples in {500: 200, 2000: 120, 20_000: 30}.items()
    )


def quartile_change(y, x, ends):
    """Return the change in Bowley's skewness between two values of x."""
    model = sm.QuantReg(y, sm.add_constant(x))
    with warnings.catch_warnings(action="ignore"):  # of its iteration limit
        lines = [model.fit(q).params for q in (0.25, 0.5, 0.75)]
    low, middle, high = (start + slope * ends for start, slope in lines)
    return np.diff((low + high - 2 * middle) / (high - low))[0]


def quartile_bootstrap(y, x, reps, rng):
    """Return the change from x's 10% to its 90% point, and its replicates' errors."""
    ends, length = np.quantile(x, [0.1, 0.9]), round(y.size ** (1 / 3))
    change, errors = quartile_change(y, x, ends), []
    for _ in range(reps):
        starts = rng.integers(y.size, size=(-(-y.size // length), 1))
        rows = (starts + np.arange(length)).ravel()[: y.size] % y.size
        errors.append(quartile_change(y[rows], x[rows], ends) - change)
    return change, *errors


def both_tests(design, nobs, seed):
    rng = np.random.default_rng(seed)
    y, x = design(nobs, rng)
    return SkewnessRegression(y, x).fit(19, rng=rng).pvalue, *quartile_bootstrap(
        y, x, 1, rng
    )


def quartiles(rng, n_jobs, checkpoint, samples=500):
    """Pool one replicate of each sample, as Giacomini, Politis and White (2013) do."""
    rows = []
    for name in COMPARED:
        for nobs in SIZES:
            seeds = np.random.SeedSequence(rng).spawn(samples)
            calls = (delayed(both_tests)(DESIGNS[name], nobs, seed) for seed in seeds)
            pvalues, changes, errors = np.transpose(Parallel(n_jobs)(calls))
            rejects = np.abs(changes) > np.quantile(np.abs(errors), 0.95)
            rows.append((name, nobs, "ours", np.mean(pvalues <= 0.05)))
            rows.append((name, nobs, "QuantReg", rejects.mean()))
    return pd.DataFrame(rows, columns=["process", "nobs", "test", "rate"])


STUDIES = {study.__name__: study for study in (regression, bends, quartiles)}
