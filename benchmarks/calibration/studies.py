"""The calibration studies. Each returns a tidy frame of rates."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.calibration import designs, fitted_designs, fresh_nulls, hard_nulls
from benchmarks.calibration.records import records
from sm_symmetry import (
    ConditionalSymmetryTest,
    SymmetryTest,
    simulation,
    symmetry_table,
)
from sm_symmetry.inference._second_opinion import disputes
from sm_symmetry.simulation import rejection_rates
from sm_symmetry.statistics import LSkewness, Triples

# 5% is a whole number of 99 + 1 replicates, and so few do not bias the level.
REPS = 99
SIZES = [40, 150, 500]
WANTED_POWER = 0.8


def event(happened):
    """Return the p-value that makes `rejection_rates` count an event."""
    return 0.0 if happened else 1.0


def fitted(sample, rng, *args, **options):
    # A short sample that is clipped at -1 can look as if that were a code.
    return SymmetryTest(sample, *args, missing="none", **options).fit(REPS, rng=rng)


def pvalue(sample, rng, *args, **options):
    return fitted(sample, rng, *args, **options).pvalue


def has_warning(results, *kinds):
    return any(warning.kind in kinds for warning in results._warnings)


def is_disputed(results):
    return any(disputes(results._outcomes, 0.05))


def guarded_or_not(sample, rng):
    results = fitted(sample, rng)
    return {
        "default": results,
        "unguarded": results.unguarded_pvalue,
        "disputed": event(is_disputed(results)),
    }


def rivals(sample, rng):
    return guarded_or_not(sample, rng) | {"skewtest": stats.skewtest(sample)}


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
    return rejection_rates(designs.ORDINARY, rivals, SIZES, samples=1500, **options)


def hard(**options):
    processes = hard_nulls.ALL
    return rejection_rates(processes, guarded_or_not, SIZES, samples=1000, **options)


def fresh(**options):
    processes = fresh_nulls.FRESH
    return rejection_rates(processes, guarded_or_not, SIZES[1:], samples=500, **options)


def power(**options):
    processes = designs.SKEWED | designs.PERSISTENT | designs.DRIFTING

    def with_sieve(sample, rng):
        return rivals(sample, rng) | {"sieve": pvalue(sample, rng, method="sieve")}

    return rejection_rates(
        processes, with_sieve, [40, 150, 500], samples=400, **options
    )


def sample_sizes(checkpoint, **options):
    """Double the length until an AR(1) of given skewness is found in 80% of samples."""
    found = []
    for phi, skew in product((0, 0.5, 0.8), (0.25, 0.5, 1, 2)):
        of_shocks = skew * (1 - phi**3) / (1 - phi**2) ** 1.5
        process = simulation.ARMA(phi, noise=simulation.ChiSquare(8 / of_shocks**2))
        for nobs in 15 * 2 ** np.arange(12):
            name = f"{checkpoint.name}-{len(found)}"
            rates = rejection_rates(
                {f"AR({phi}), skewness {skew}": process},
                pvalue,
                int(nobs),
                samples=500,
                checkpoint=checkpoint.with_name(name),
                **options,
            )
            found.append(rates.assign(autocorrelation=phi, skewness=skew))
            if rates["rate"].item() >= WANTED_POWER:
                break
    return pd.concat(found)


def schemes(**options):
    processes = designs.SYMMETRIC | designs.paper_designs("A1")
    return rejection_rates(processes, other_schemes, 150, samples=400, **options)


def statistics(**options):
    processes = designs.SYMMETRIC | designs.paper_designs("A1")
    return rejection_rates(processes, all_statistics, 150, samples=300, **options)


def other_tests(**options):
    def tests(sample, rng):
        return {
            "center=0": pvalue(sample, rng, center=0),
            "cramer_von_mises": pvalue(sample, rng, "cramer_von_mises"),
        }

    processes = hard_nulls.LONG_SPELLS | hard_nulls.BOUNDED_MEMORY | hard_nulls.WALKS
    return rejection_rates(processes, tests, SIZES[1:], samples=400, **options)


def known_center(**options):
    def about_zero(sample, rng):
        return pvalue(sample, rng, center=0)

    processes = {f"AR({phi})": simulation.ARMA(phi) for phi in (0, 0.5, 0.8, 0.95)}
    processes["power: AR(0.3) about 0.25"] = hard_nulls.Transformed(
        partial(np.add, 0.25), simulation.ARMA(0.3)
    )
    return rejection_rates(
        processes, about_zero, [40, 150, 500], samples=1000, **options
    )


def each_design(designs, sizes, checkpoint, **options):
    """Run processes that each have a test of their own."""
    return pd.concat(
        rejection_rates(
            {label: process},
            test,
            sizes,
            checkpoint=checkpoint.with_name(f"{checkpoint.name}-{number}"),
            **options,
        )
        for number, (label, (process, test)) in enumerate(designs.items())
    )


def conditional(checkpoint, samples=1000, **options):
    def tests(design, sample, rng):
        joint = ConditionalSymmetryTest(design.fit(sample)).fit(REPS, rng=rng)
        return {
            "joint": joint,
            "triples": joint.parts.loc["triples", "pvalue"],
            "bai_ng": joint.parts.loc["bai_ng", "pvalue"],
            "asymptotic CS": joint.asymptotic_pvalue,
        }

    chosen = fitted_designs.SYMMETRIC | fitted_designs.SKEWED
    pairs = {
        k: (design.process, partial(tests, design)) for k, design in chosen.items()
    }
    return each_design(pairs, [100, 500], checkpoint, samples=samples, **options)


def coverage(checkpoint, **options):
    def covers(truths, sample, rng):
        events = {}
        for name, truth in truths.items():
            ((low, high),) = SymmetryTest(sample, name).fit(rng=rng).conf_int()
            events[name] = event(low <= truth <= high)
        return events

    pairs = {}
    for label, process in designs.SKEWED.items():
        population = process(10**6, np.random.default_rng(0))
        truths = {
            "triples": Triples()(population) / 1000,
            "l_skewness": LSkewness()(population),
        }
        pairs[label] = process, partial(covers, truths)
    return each_design(pairs, 300, checkpoint, samples=1000, **options)


STUDIES = {
    study.__name__: study
    for study in (
        size,
        hard,
        fresh,
        records,
        power,
        sample_sizes,
        conditional,
        coverage,
        known_center,
        other_tests,
        schemes,
        statistics,
    )
}
