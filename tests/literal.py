"""Formulas that the tests of several modules transcribe."""

import numpy as np
from scipy import stats


def cosine_variance(influence):
    """Return the variance of the mean, from the slowest cosines."""
    nobs = influence.size
    terms = np.arange(1, int(0.4 * nobs ** (2 / 3)) + 1)
    waves = np.cos(np.outer(terms, np.pi * (np.arange(nobs) + 0.5) / nobs))
    return np.mean((waves @ influence) ** 2) * 2 / nobs**2


def satterthwaite(influence):
    """Return the degrees of freedom of that variance, from the kurtosis of sums."""
    nobs = influence.size
    terms = int(0.4 * nobs ** (2 / 3))
    sums = np.convolve(influence - influence.mean(), np.ones(nobs // terms))
    kurtosis = nobs * np.sum(sums**4) / np.sum(sums**2) ** 2
    return min(terms, 2 * terms / (kurtosis - 1))


def error_held_to_test(error, freedom, estimate, pvalue, reps):
    """Transcribe the manual's rule for a standard error beside a two-sided p-value."""
    error *= stats.t.isf(0.025, freedom) / stats.norm.isf(0.025)
    middle = pvalue - 0.5 / (reps + 1)
    if pvalue * (reps + 1) < 1.5:
        return min(error, abs(estimate) / stats.norm.isf(max(middle, 0.0099) / 2))
    implied = abs(estimate) / max(stats.norm.isf(middle / 2), 0.5)
    return implied if pvalue <= 0.1 else max(error, implied)
