"""Symmetric processes that no rule was chosen on, and whose rates no test may use.

They are held out only until a rule is changed to suit them. Then draw others.
"""

import numpy as np

from benchmarks.calibration import records
from benchmarks.calibration.designs import Rounded, WithZeros, seasonal
from benchmarks.calibration.hard_nulls import (
    Difference,
    NonlinearAR,
    Regimes,
    SkewRegimes,
    Transformed,
)
from sm_symmetry import simulation as sim


def windows(name):
    """Subtract two unbroken windows of a real record, each from a random date."""

    def window(nobs, rng):
        values = np.asarray(records.all_records()[name], dtype=float)
        values = values[~np.isnan(values)]
        start = rng.integers(values.size)
        return values.take(np.arange(start, start + nobs), mode="wrap")

    return Difference(window)


def noisy_wave(nobs, rng):
    phase = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0.15, 0.05, nobs))
    return 2 * np.sin(phase) + rng.standard_normal(nobs)


def queue(nobs, rng):
    """Return waiting times in a queue that is busy 70% of the time."""
    walk = np.cumsum(rng.exponential(0.7, 200 + nobs) - rng.exponential(1, 200 + nobs))
    return (walk - np.minimum.accumulate(walk))[200:]


def rain(x):
    return np.maximum(x - 0.5, 0) ** 1.5


FRESH = {
    "four regimes, 0.06": Regimes((-3, -1, 1, 3), 0.06, sim.Normal()),
    "regimes ±1.3, 0.07, uniform": Regimes((-1.3, 1.3), 0.07, sim.Uniform()),
    "regimes ±1.5, 0.1, rounded": Rounded(Regimes((-1.5, 1.5), 0.1, sim.Normal()), 1.0),
    "regimes ±2, 0.05, seasonal noise": Regimes(
        (-2, 2), 0.05, sim.ARMA(seasonal(4, 0.5))
    ),
    "skew regimes, chi-squared(8), 0.08": SkewRegimes(sim.ChiSquare(8), 0.08),
    "band of inaction": NonlinearAR(lambda x: x if abs(x) < 2 else 0.5 * x),
    "wandering cycle in noise": noisy_wave,
    "AR(0.8), 25% zeros": WithZeros(sim.ARMA(0.8), 0.25),
    "clipped ARFIMA, d = 0.25": Transformed(
        lambda x: x.clip(-1.5, 1.5), sim.ARFIMA(0.25)
    ),
    "AR(0.75), dead zone": Transformed(lambda x: x - x.clip(-0.7, 0.7), sim.ARMA(0.75)),
    "difference, queues": Difference(queue),
    "difference, rain": Difference(Transformed(rain, sim.ARMA(0.5))),
    "difference, Hamilton's two states": Difference(
        sim.RegimeSwitching((-0.47, 1.51), (0.245, 0.096))
    ),
    "difference, absolute stochastic volatility": Difference(
        Transformed(np.abs, sim.StochasticVolatility(0.9, 0.3))
    ),
} | {
    f"difference, {name}, unbroken": windows(name)
    for name in (
        "US core inflation, monthly",
        "Default spread, change",
        "Market premium",
        "VIX, growth",
        "S&P 500, volume growth",
        "NASDAQ, log range",
    )
}
