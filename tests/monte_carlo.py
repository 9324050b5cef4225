"""Bounds for simulated rates, derived from their Monte Carlo error alone."""

from scipy import stats

# The chance that one correct check fails. The suite makes a few hundred of them.
RISK = 1e-4


def highest_rate(true_rate, samples):
    """Return the most that `samples` trials at `true_rate` plausibly give."""
    return stats.binom.isf(RISK, samples, true_rate) / samples


def lowest_rate(true_rate, samples):
    """Return the least that `samples` trials at `true_rate` plausibly give."""
    return stats.binom.ppf(RISK, samples, true_rate) / samples
