"""Psaradakis (2016), Tables 1 and 2: four odd functions under long memory."""

import math

from benchmarks.replication.order import aic_order
from benchmarks.replication.paper import Cell, Paper, share_beyond
from benchmarks.replication.shared_replicates import fit_all
from sm_symmetry.resampling import Sieve
from sm_symmetry.simulation import ARFIMA, paper_noise

STATISTICS = ["psi1", "psi2", "psi3", "psi4"]
REPS = 500


def pvalues(sample, rng, reps=REPS):
    sieve = Sieve(order=aic_order(sample, int(2 * math.log(len(sample)) ** 2)))
    return {
        name: share_beyond(results, count_ties=True)
        for name, results in fit_all(sample, STATISTICS, sieve, reps, rng).items()
    }


def cell(row):
    noise = paper_noise("psaradakis_2016")[row.noise]
    return Cell(
        study="sieve",
        label=f"d={row.d} {row.noise}",
        process=ARFIMA(row.d, ar=0.7, ma=-0.3, terms=1000, noise=noise),
        nobs=row.nobs,
        test=pvalues,
        name=row.statistic,
    )


PAPER = Paper(
    "psaradakis_2016",
    "Psaradakis (2016)",
    cell,
    samples=1000,
    decimals=3,
    groups=("nobs", "statistic"),
)
