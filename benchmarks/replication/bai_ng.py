"""Bai and Ng (2001), Tables 1 to 6: CS and regression skewness on residuals."""

import warnings
from functools import partial

import numpy as np
from scipy import optimize, signal
from statsmodels.regression.linear_model import OLS

from benchmarks.replication.paper import Cell, Paper
from benchmarks.replication.report import is_size
from sm_symmetry import ConditionalSymmetryTest
from sm_symmetry.simulation import ARMA, GARCH, paper_noise

# The paper's simulated 5% point; the exact one is 2.241.
CRITICAL_VALUE = 2.20


def cs_verdicts(fitted):
    """Return p-values of 0 where the paper's critical value is passed, or else 1."""
    results = ConditionalSymmetryTest(fitted, "bai_ng", "asymptotic").fit(rng=0)
    values = {"CS": results.statistic, "CS-": results.cs_minus, "CS+": results.cs_plus}
    return {name: float(value <= CRITICAL_VALUE) for name, value in values.items()}


def least_squares_tests(target, regressors):
    fitted = OLS(target, np.column_stack([np.ones(len(target)), regressors])).fit()
    skewness = ConditionalSymmetryTest(fitted, "regression_skewness", "asymptotic")
    return cs_verdicts(fitted) | {"pi": skewness.fit(rng=0)}


def on_mean(sample, rng):
    return cs_verdicts(sample - sample.mean())


def on_regression(sample, rng):
    return least_squares_tests(sample[:, 0], sample[:, 1:])


def on_ar1(sample, rng):
    return least_squares_tests(sample[1:], sample[:-1])


def on_ma1(sample, rng):
    """Fit by conditional least squares; the paper does not name its estimator."""
    columns = np.stack([sample, np.ones(len(sample))])

    def residuals(theta):
        target, constant = signal.lfilter([1], [1, theta], columns)
        return target - constant * (constant @ target) / (constant @ constant)

    best = optimize.minimize_scalar(
        lambda theta: np.sum(residuals(theta) ** 2), bounds=(-0.999, 0.999)
    )
    return cs_verdicts(residuals(best.x))


def on_garch(sample, rng):
    from arch import arch_model

    with warnings.catch_warnings():  # arch changes the filters when it fits
        fitted = arch_model(sample, rescale=False).fit(disp="off", show_warning=False)
    return cs_verdicts(fitted)


def regression(nobs, rng, count, noise):
    """Return the target, then `count` regressors. The paper only says "i.i.d."."""
    regressors = rng.standard_normal((nobs, count))
    return np.column_stack([1 + regressors.sum(axis=1) + noise(nobs, rng), regressors])


def shifted(nobs, rng, process):
    return 1 + process(nobs, rng)


def cell(row):
    noise = paper_noise("bai_ng_2001")[row.noise]
    match row.model, *map(float, str(row.parameter).split()):
        case "mean", _:
            process, test = noise, on_mean
        case "regression", count:
            process = partial(regression, count=int(count), noise=noise)
            test = on_regression
        case "ar1", rho:
            process, test = ARMA(rho, noise=noise), on_ar1
        case "ma1", rho:
            process, test = ARMA(ma=rho, noise=noise), on_ma1
        case "garch", omega, beta, alpha:
            process = partial(shifted, process=GARCH(alpha, beta, omega, noise=noise))
            test = on_garch
        case _:
            raise ValueError(f"Unknown model {row.model} {row.parameter}.")
    label = f"{row.model} {row.parameter} {row.noise}"
    return Cell(row.model, label, process, row.nobs, test, row.statistic)


def closeness(cells):
    """Describe the gaps, since without the authors' code they need not be noise."""
    gaps, size = cells["obtained"] - cells["published"], is_size(cells)
    power = gaps[~size & (cells["statistic"] == "CS")]
    return (
        f"Sizes within 0.05 of the published ones: {(gaps[size].abs() <= 0.05).sum()} "
        f"of {size.sum()} (largest gap {gaps[size].abs().max():.3f}). "
        f"Mean power of CS less the published one: {power.mean():+.3f}."
    )


PAPER = Paper(
    "bai_ng_2001",
    "Bai and Ng (2001)",
    cell,
    samples=1000,  # Not stated; the rates are printed to three decimals.
    decimals=3,
    groups=("model", "statistic"),
)
