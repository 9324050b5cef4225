"""Formulas that the tests of several modules transcribe."""

import numpy as np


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
