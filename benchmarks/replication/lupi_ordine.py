"""Lupi and Ordine (2001), Table 1: Lomnicki's statistic on Gaussian ARMA(1, 1)."""

from benchmarks.replication.paper import Cell, Paper, share_beyond
from sm_symmetry import SymmetryTest
from sm_symmetry.simulation import ARMA

REPS = 1000


def pvalues(sample, rng):
    phase = SymmetryTest(sample, "lomnicki", "phase").fit(REPS, rng=rng)
    asymptotic = SymmetryTest(sample, "lomnicki", "asymptotic").fit(rng=rng)
    return {"phase": share_beyond(phase), "asymptotic": asymptotic}


def cell(row):
    if row.table != 1:  # Tables 2 and 3 do not state their alternatives.
        return None
    return Cell(
        study="size",
        label=f"phi={row.phi} theta={row.theta}",
        process=ARMA(row.phi, row.theta),
        nobs=100,
        test=pvalues,
        name=row.method,
        alpha=row.alpha,
    )


PAPER = Paper(
    "lupi_ordine_2001",
    "Lupi and Ordine (2001)",
    cell,
    samples=500,
    decimals=3,
    groups=("method", "alpha"),
)
