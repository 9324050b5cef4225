"""Psaradakis and Vávra (2019), Tables A1 to A20: twenty statistics, two schemes."""

from functools import partial

from benchmarks.replication.paper import Cell, Paper, share_beyond
from benchmarks.replication.shared_replicates import fit_all
from sm_symmetry.simulation import paper_noise, paper_processes

STATISTICS = [f"S{number}" for number in range(1, 21)]
# S6 to S10 are distances. S19 as printed is positive, so only right skew rejects.
UPPER_TAIL = {"S6", "S7", "S8", "S9", "S10", "S19"}
REPS = 199


def pvalues(sample, rng, method):
    return {
        name: share_beyond(results, upper_tail=name in UPPER_TAIL)
        for name, results in fit_all(sample, STATISTICS, method, REPS, rng).items()
    }


def cell(row):
    noise = paper_noise("psaradakis_vavra_2019")[row.noise]
    return Cell(
        study=row.method,
        label=f"{row.process} {row.noise}",
        process=paper_processes(noise)[row.process],
        nobs=row.nobs,
        test=partial(pvalues, method=row.method),
        name=row.statistic,
    )


PAPER = Paper(
    "psaradakis_vavra_2019",
    "Psaradakis and Vávra (2019)",
    cell,
    samples=1000,
    decimals=2,
    groups=("statistic",),
)
