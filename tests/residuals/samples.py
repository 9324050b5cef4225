"""Simulated data with known shocks, and ways to compare innovations with them."""

import numpy as np
import pandas as pd
from scipy import signal, stats

N = 500


def dated(values, name="y"):
    index = pd.date_range("1980-01-01", periods=len(values), freq="MS")
    if np.ndim(values) == 2:
        return pd.DataFrame(values, index=index, columns=list(name))
    return pd.Series(values, index=index, name=name)


def normal_shocks(n=N, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def skewed_shocks(n=N, seed=0):
    return np.random.default_rng(seed).exponential(size=n) - 1


def regressors(n=N):
    return np.column_stack([np.ones(n), normal_shocks(n, seed=99)])


def arma(shocks, ar=(), ma=()):
    return signal.lfilter([1, *ma], [1, *(-a for a in ar)], shocks, axis=0)


def garch(shocks, alpha=0.15, beta=0.8):
    """Run a GARCH(1,1) of unit variance down the first axis."""
    errors, variance = np.empty_like(shocks), 1.0
    for t, shock in enumerate(shocks):
        errors[t] = np.sqrt(variance) * shock
        variance = 1 - alpha - beta + alpha * errors[t] ** 2 + beta * variance
    return errors


def with_gaps(data, rows):
    data = data.copy()
    getattr(data, "iloc", data)[rows] = np.nan
    return data


def assert_equals_standardized(innovations, expected, atol=1e-8):
    expected = stats.zscore(np.asarray(expected, dtype=float), ddof=1)
    np.testing.assert_allclose(innovations.series.values, expected, atol=atol, rtol=0)


def assert_recovers(innovations, shocks, parameters=3):
    """Check against the true shocks, allowing for the error of estimation.

    Estimating k parameters from n rows leaves a squared distance of about chi2(k) / n
    between standardised residuals and shocks. Start-up effects get as much again.
    """
    values = innovations.series.values
    distance = np.sum((values - stats.zscore(np.asarray(shocks), ddof=1)) ** 2)
    assert distance < 2 * stats.chi2.isf(1e-4, parameters)
