"""Studies of the test for a break in skew at an unknown date."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import signal

import sm_symmetry as ss
from benchmarks.calibration import designs, hard_nulls
from benchmarks.calibration.studies import REPS
from sm_symmetry import simulation as sim

SIZES = [200, 1000]
NORMAL, GAMMA = sim.Normal(), sim.ChiSquare(8)


@dataclass(frozen=True)
class Break:
    """One process, and from a share `at` on another, times `scale` plus `shift`."""

    before: object
    after: object
    scale: float = 1.0
    shift: float = 0.0
    at: float = 0.5

    def __call__(self, nobs, rng):
        later = self.scale * self.after(nobs, rng) + self.shift
        return np.where(np.arange(nobs) < self.at * nobs, self.before(nobs, rng), later)


def monthly(nobs, rng):
    months = np.arange(nobs) + rng.integers(12)
    return GAMMA(nobs, rng) + np.sin(months * np.pi / 6) + 4 * (months % 12 == 0)


def poisson(nobs, rng):
    return rng.poisson(1.5, nobs)


CONSTANT = {
    "normal": NORMAL,
    "exponential": sim.Exponential(),
    "AR(0.8), gamma": sim.ARMA(0.8, noise=GAMMA),
    "GARCH, t(5)": sim.GARCH(0.1, 0.85, noise=sim.StudentT(5)),
    "GARCH, gamma": sim.GARCH(0.1, 0.85, noise=GAMMA),
    "long memory, gamma": sim.ARFIMA(0.3, noise=GAMMA),
    "Poisson counts": poisson,
    "persistent counts": hard_nulls.counts,
    "60% zeros": designs.WithZeros(GAMMA, 0.6),
    "regimes": hard_nulls.Regimes((-1.5, 1.5), 0.05, NORMAL),
    "break in mean": Break(GAMMA, GAMMA, shift=4, at=0.37),
    "break in spread": Break(GAMMA, GAMMA, scale=5, at=0.63),
    "season": monthly,
    "one gross outlier": designs.WithOutlier(GAMMA, 100),
}
CHANGES = {
    "gamma(8) turns over": Break(sim.ChiSquare(16), sim.ChiSquare(16), scale=-1),
    "normal becomes gamma(2)": Break(NORMAL, sim.ChiSquare(4)),
}


def break_test(sample, rng):
    return ss.SkewnessBreakTest(sample, missing="none").fit(REPS, rng=rng)


def by_hand(sample, rng):
    splits = (np.linspace(0.2, 0.8, 7) * len(sample)).astype(int)
    # The labels keep the two parts from being paired by position.
    series = pd.Series(sample)
    tests = (
        ss.SymmetryComparison(series[:k], series[k:], missing="none") for k in splits
    )
    return min(test.fit().pvalue for test in tests)


def autoregression(nobs, rng):
    """Filter shocks that change halfway through the sample, not its start-up."""
    return signal.lfilter([1], [1, -0.5], Break(NORMAL, GAMMA)(nobs, rng))


def breaks(checkpoint, **options):
    changes = CHANGES | {"the shocks of an AR(0.5) become gamma(4)": autoregression}
    processes = CONSTANT | {f"power: {name}": own for name, own in changes.items()}
    runs = (
        (processes, "SkewnessBreakTest", break_test, 1000),
        (CONSTANT, "by hand", by_hand, 100),
    )
    return pd.concat(
        sim.rejection_rates(
            own,
            {name: test},
            SIZES,
            samples=samples,
            checkpoint=checkpoint.with_name(f"{checkpoint.name}-{samples}"),
            **options,
        )
        for own, name, test, samples in runs
    )


def break_dates(rng, **unused):
    rng, rows = np.random.default_rng(rng), []
    for name, process in CHANGES.items():
        for nobs in SIZES:
            misses = []
            for at in rng.uniform(0.3, 0.7, 300):
                results = break_test(replace(process, at=at)(nobs, rng), rng)
                misses += [abs(results.date - at * nobs)] * (results.pvalue <= 0.05)
            rows.append((name, nobs, *np.quantile(misses, [0.5, 0.9])))
    return pd.DataFrame(rows, columns=["process", "n", "median", "90% point"])


STUDIES = {study.__name__: study for study in (breaks, break_dates)}
