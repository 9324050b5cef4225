"""Bastianin and Manera (2020), Tables 2 to 4 and C1 to C3: skewness and L-skewness."""

from functools import partial

import numpy as np
from statsmodels.tsa.tsatools import lagmat

from benchmarks.replication.order import aic_order
from benchmarks.replication.paper import Cell, Paper, share_beyond
from benchmarks.replication.shared_replicates import fit_all
from sm_symmetry.resampling import Sieve
from sm_symmetry.simulation import ARMA, paper_noise

STATISTICS = ["skewness", "l_skewness"]
REPS = 199
# The paper gives no largest order. Its rates at T=40 are those of a small one.
MAX_ORDER = 4


def autoregression_residuals(sample):
    order = aic_order(sample, MAX_ORDER)
    lags, target = lagmat(sample - sample.mean(), order, trim="both", original="sep")
    return (target - lags @ np.linalg.lstsq(lags, target, rcond=None)[0]).ravel()


def pvalues(sample, rng, method, tested):
    if tested == "residuals":
        sample = autoregression_residuals(sample)
    if method == "asymptotic":
        return fit_all(sample, STATISTICS, method, REPS, rng)
    sieve = Sieve(order=aic_order(sample, MAX_ORDER))
    fits = fit_all(sample, STATISTICS, sieve, REPS, rng)
    return {name: share_beyond(results) for name, results in fits.items()}


def cell(row):
    return Cell(
        study=f"{row.method}-{row.tested}",
        label=f"rho={row.rho} {row.noise}",
        process=ARMA(row.rho, noise=paper_noise("bastianin_manera_2020")[row.noise]),
        nobs=row.nobs,
        test=partial(pvalues, method=row.method, tested=row.tested),
        name=row.statistic,
    )


PAPER = Paper(
    "bastianin_manera_2020",
    "Bastianin and Manera (2020)",
    cell,
    samples=999,
    decimals=4,
    groups=("table", "statistic"),
)
