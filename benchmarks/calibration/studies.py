"""The calibration studies. Each returns a tidy frame of rates."""

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.calibration import designs
from sm_symmetry import SymmetryTest, simulation, symmetry_table
from sm_symmetry.inference._diagnostics import REGIMES
from sm_symmetry.simulation import rejection_rates

# 5% is a whole number of 99 + 1 replicates, and so few do not bias the level.
REPS = 99
SIZES = [40, 150, 500]


def event(happened):
    """Return the p-value that makes `rejection_rates` count an event."""
    return 0.0 if happened else 1.0


def pvalue(sample, rng, *args, **options):
    return SymmetryTest(sample, *args, **options).fit(REPS, rng=rng).pvalue


def rivals(sample, rng):
    default = SymmetryTest(sample).fit(REPS, rng=rng)
    return {
        "default": default,
        "sieve": pvalue(sample, rng, method="sieve"),
        "stationary": pvalue(sample, rng, method="stationary"),
        "skewtest": stats.skewtest(sample),
        "regime warning": event(REGIMES in default.warnings),
        "unwarned alarm": event(default.pvalue <= 0.05 and not default.warnings),
    }


def other_schemes(sample, rng):
    return {
        "default": pvalue(sample, rng),
        "studentized": pvalue(sample, rng, studentize=True),
        "sieve": pvalue(sample, rng, method="sieve"),
        "stationary": pvalue(sample, rng, method="stationary"),
        "phase": pvalue(sample, rng, method="phase"),
        "sign_flip": pvalue(sample, rng, method="sign_flip"),
        "asymptotic": pvalue(sample, rng, "l_skewness", "asymptotic"),
    }


def all_statistics(sample, rng):
    table = symmetry_table(sample, "all", adjust=None, reps=REPS, rng=rng)
    return {name: results for (_, name), results in table.results.items()}


def size(**options):
    processes = designs.SYMMETRIC | designs.HELD_OUT | designs.SWITCHING
    return rejection_rates(processes, rivals, SIZES, samples=2000, **options)


def power(**options):
    return rejection_rates(designs.SKEWED, rivals, SIZES, samples=500, **options)


def remedy(**options):
    def studentized(sample, rng):
        return pvalue(sample, rng, studentize=True)

    return rejection_rates(designs.SWITCHING, studentized, 500, samples=1000, **options)


def schemes(**options):
    processes = designs.SYMMETRIC | designs.paper_designs("A1")
    return rejection_rates(processes, other_schemes, 150, samples=400, **options)


def statistics(**options):
    processes = designs.SYMMETRIC | designs.paper_designs("A1")
    return rejection_rates(processes, all_statistics, 150, samples=400, **options)


def known_center(**options):
    def about_zero(sample, rng):
        return pvalue(sample, rng, center=0)

    processes = {f"AR({phi})": simulation.ARMA(phi) for phi in (0, 0.5, 0.8, 0.95)}
    return rejection_rates(processes, about_zero, SIZES, samples=1000, **options)


def coverage(checkpoint, **options):
    frames = []
    for number, (label, process) in enumerate(designs.SKEWED.items()):
        population = process(2 * 10**6, np.random.default_rng(0))
        truths = {
            name: SymmetryTest(population, name).fit(1).params[0]
            for name in ("triples", "l_skewness")
        }

        def covers(sample, rng, truths=truths):
            events = {}
            for name, truth in truths.items():
                ((low, high),) = SymmetryTest(sample, name).fit(1).conf_int()
                events[name] = event(low <= truth <= high)
            return events

        file = checkpoint.with_name(f"{checkpoint.name}-{number}")
        frames.append(
            rejection_rates(
                {label: process}, covers, 300, samples=2000, checkpoint=file, **options
            )
        )
    return pd.concat(frames)


STUDIES = {
    study.__name__: study
    for study in (size, power, remedy, coverage, known_center, schemes, statistics)
}
