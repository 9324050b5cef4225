"""Symmetric processes that no autoregression can mimic.

Each has the same law as its mirror image, so every rejection is a false alarm. The
constants of the wild sieve and its guard were chosen on them.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from arch.data import default, frenchdata, nasdaq, sp500, vix, wti
from scipy import signal
from statsmodels.datasets import elnino, macrodata, sunspots

from sm_symmetry import simulation as sim

START_UP = 200


@dataclass(frozen=True)
class Regimes:
    """A chain that leaves its state with probability `switch`, for any other."""

    means: tuple
    switch: float
    noise: object

    def __call__(self, nobs, rng):
        count = len(self.means)
        moves = (rng.random(nobs) < self.switch) * rng.integers(1, count, nobs)
        states = (rng.integers(count) + moves.cumsum()) % count
        return np.take(self.means, states) + self.noise(nobs, rng)


@dataclass(frozen=True)
class SkewRegimes:
    """An AR(1) whose skewed shocks turn upside down with probability `switch`."""

    noise: object
    switch: float
    ar: float = 0.0

    def __call__(self, nobs, rng):
        turns = rng.integers(2) + (rng.random(START_UP + nobs) < self.switch).cumsum()
        shocks = (-1) ** turns * self.noise(START_UP + nobs, rng)
        return signal.lfilter([1], [1, -self.ar], shocks)[START_UP:]


@dataclass(frozen=True)
class NonlinearAR:
    """x[t] = skeleton(x[t-1]) + a normal shock, for an odd skeleton."""

    skeleton: object

    def __call__(self, nobs, rng):
        path = rng.standard_normal(START_UP + nobs).tolist()
        for time in range(1, len(path)):
            path[time] += self.skeleton(path[time - 1])
        return np.array(path[START_UP:])


@dataclass(frozen=True)
class Transformed:
    function: object
    process: object

    def __call__(self, nobs, rng):
        return self.function(self.process(nobs, rng))


@dataclass(frozen=True)
class Difference:
    """One copy of a process less another, independent copy."""

    process: object

    def __call__(self, nobs, rng):
        return self.process(nobs, rng) - self.process(nobs, rng)


@dataclass(frozen=True)
class Record:
    """A real record, replayed from a random date about every `run` steps."""

    name: str
    run: float = 100

    def __call__(self, nobs, rng):
        values, times = records()[self.name], np.arange(nobs)
        opened = np.maximum.accumulate(times * (rng.random(nobs) < 1 / self.run))
        starts = rng.integers(values.size, size=nobs)[opened]
        return values.take(starts + times - opened, mode="wrap")


@functools.cache
def records():
    prices = sp500.load()
    series = {
        "sunspots": sunspots.load().data["SUNACTIVITY"],
        "unemployment changes": macrodata.load().data["unemp"].diff(),
        "absolute S&P 500 returns": np.log(prices["Adj Close"]).diff().abs(),
        "absolute NASDAQ returns": np.log(nasdaq.load()["Adj Close"]).diff().abs(),
        "S&P 500 ranges": np.log(prices["High"] / prices["Low"]),
        "absolute yield changes": default.load()["BAA"].diff().abs(),
        "absolute value premium": frenchdata.load()["HML"].abs(),
        "VIX": vix.load()["vix"],
        "squared oil returns": np.log(wti.load()["DCOILWTICO"].dropna()).diff() ** 2,
    }
    months = elnino.load().data.drop(columns="YEAR")
    series["sea temperatures"] = months.stack()
    series["El Niño anomalies"] = (months - months.mean()).stack()
    return {name: values.dropna().to_numpy() for name, values in series.items()}


def wells(height):
    return NonlinearAR(lambda x: height * np.tanh(x))


def squared_excess(x):
    return np.maximum(x, 0) ** 2


def counts(nobs, rng):
    return rng.poisson(np.exp(0.4 * sim.ARMA(0.85)(nobs, rng))).astype(float)


def unbroken(name):
    return Record(name, math.inf)


NORMAL, T5 = sim.Normal(), sim.StudentT(5)
HARD = {
    "regimes ±1.5, 0.05": Regimes((-1.5, 1.5), 0.05, NORMAL),
    "regimes ±1, 0.05": Regimes((-1, 1), 0.05, NORMAL),
    "regimes ±0.8, 0.02": Regimes((-0.8, 0.8), 0.02, NORMAL),
    "regimes ±2, 0.1, t(5)": Regimes((-2, 2), 0.1, T5),
    "three regimes, 0.05": Regimes((-2.5, 0, 2.5), 0.05, NORMAL),
    "regimes ±1.5, AR(0.5) noise": Regimes((-1.5, 1.5), 0.04, sim.ARMA(0.5)),
    "two attractors, 2 tanh": wells(2.0),
    "cube of AR(0.7)": Transformed(lambda x: x**3, sim.ARMA(0.7)),
    "signed root of AR(0.8)": Transformed(
        lambda x: np.sign(x) * np.abs(x) ** 0.5, sim.ARMA(0.8)
    ),
    "difference, squared excess of AR(0.6)": Difference(
        Transformed(squared_excess, sim.ARMA(0.6))
    ),
    "difference, sunspots": Difference(Record("sunspots")),
    "difference, VIX": Difference(Record("VIX")),
    "difference, absolute S&P 500 returns": Difference(
        Record("absolute S&P 500 returns", 10)
    ),
    "difference, squared S&P 500 returns": Difference(
        Transformed(np.square, Record("absolute S&P 500 returns", 10))
    ),
    "difference, squared oil returns": Difference(Record("squared oil returns", 10)),
    "difference, absolute persistent GARCH": Difference(
        Transformed(np.abs, sim.GARCH(0.08, 0.9))
    ),
    "difference, sunspots, unbroken": Difference(unbroken("sunspots")),
    "regimes ±2, 0.2": Regimes((-2, 2), 0.2, NORMAL),
    "skew regimes, chi-squared(4), 0.05": SkewRegimes(sim.ChiSquare(4), 0.05),
    "cube of AR(0.9)": Transformed(lambda x: x**3, sim.ARMA(0.9)),
    "tanh of AR(0.9)": Transformed(np.tanh, sim.ARMA(0.9)),
    "sign of AR(0.8)": Transformed(np.sign, sim.ARMA(0.8)),
    "regimes ±1.2, 0.03, Laplace": Regimes((-1.2, 1.2), 0.03, sim.Laplace()),
    "regimes ±3, 0.08": Regimes((-3, 3), 0.08, NORMAL),
    "three regimes, 0.1, t(5)": Regimes((-2, 0, 2), 0.1, T5),
    "regimes ±1, AR(-0.4) noise": Regimes((-1, 1), 0.05, sim.ARMA(-0.4)),
    "regimes ±1, GARCH noise": Regimes((-1, 1), 0.05, sim.GARCH(0.1, 0.85, omega=0.05)),
    "two attractors, threshold": NonlinearAR(lambda x: 0.3 * x + 1.1 * np.sign(x)),
    "signed square of AR(0.8)": Transformed(lambda x: x * np.abs(x), sim.ARMA(0.8)),
    "sinh of ARMA(0.5, 0.4)": Transformed(np.sinh, sim.ARMA(0.5, 0.4)),
    "difference, exponential of AR(0.7)": Difference(
        Transformed(np.exp, sim.ARMA(0.7))
    ),
    "difference, threshold AR": Difference(
        sim.ThresholdAR(0.9, -0.3, noise=sim.ChiSquare(4))
    ),
    "difference, unemployment changes": Difference(Record("unemployment changes")),
    "difference, El Niño anomalies": Difference(Record("El Niño anomalies")),
    "difference, absolute GARCH": Difference(
        Transformed(np.abs, sim.GARCH(0.15, 0.7, noise=T5))
    ),
    "difference, sea temperatures": Difference(Record("sea temperatures")),
    "difference, persistent counts": Difference(counts),
    "difference, square of AR(0.8)": Difference(Transformed(np.square, sim.ARMA(0.8))),
    "regimes ±1.7, 0.15, Laplace": Regimes((-1.7, 1.7), 0.15, sim.Laplace()),
    "skew regimes, exponential, 0.1": SkewRegimes(sim.Exponential(), 0.1),
    "skew regimes in AR(0.4), 0.07": SkewRegimes(sim.ChiSquare(3), 0.07, ar=0.4),
    "arctangent of AR(0.6, 0.25)": Transformed(np.arctan, sim.ARMA((0.6, 0.25))),
    "clipped AR(0.85)": Transformed(lambda x: x.clip(-1, 1), sim.ARMA(0.85)),
    "sinh of AR(0.85)": Transformed(np.sinh, sim.ARMA(0.85)),
}
# Skewed spells of 50 steps or more: a calm year less a turbulent one is skewed
# throughout. A sample that lies within one such spell is like independent skewed
# values, which every useful test rejects.
LONG_SPELLS = {
    "skew regimes, chi-squared(4), 0.02": SkewRegimes(sim.ChiSquare(4), 0.02),
    "difference, absolute S&P 500 returns, long spells": Difference(
        Record("absolute S&P 500 returns")
    ),
    "difference, squared S&P 500 returns, long spells": Difference(
        Transformed(np.square, Record("absolute S&P 500 returns"))
    ),
    "difference, absolute oil returns, long spells": Difference(
        Transformed(np.sqrt, Record("squared oil returns"))
    ),
    "difference, squared S&P 500 returns, unbroken": Difference(
        Transformed(np.square, unbroken("absolute S&P 500 returns"))
    ),
} | {
    f"difference, {name}, unbroken": Difference(unbroken(name))
    for name in (
        "absolute S&P 500 returns",
        "absolute NASDAQ returns",
        "S&P 500 ranges",
        "absolute yield changes",
        "absolute value premium",
    )
}
# These can linger near one bound for a whole sample.
BOUNDED_MEMORY = {
    "tanh of ARFIMA, d = 0.3": Transformed(np.tanh, sim.ARFIMA(0.3)),
    "tanh of ARFIMA, d = 0.4": Transformed(np.tanh, sim.ARFIMA(0.4)),
    "clipped ARFIMA, d = 0.35": Transformed(lambda x: x.clip(-1, 1), sim.ARFIMA(0.35)),
    "cube of ARFIMA, d = 0.35": Transformed(lambda x: x**3, sim.ARFIMA(0.35)),
    "sinh of ARFIMA, d = 0.4": Transformed(np.sinh, sim.ARFIMA(0.4)),
}
WALKS = {
    "random walk": Transformed(np.cumsum, NORMAL),
    "random walk, t(5) steps": Transformed(np.cumsum, T5),
}
ALL = HARD | LONG_SPELLS | BOUNDED_MEMORY | WALKS
