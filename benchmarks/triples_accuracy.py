"""The error of pooled triples counts, in null standard deviations, by shape."""

import math
import warnings

import numpy as np
import pandas as pd

from benchmarks.calibration.designs import paper_designs
from benchmarks.markdown import store_timings
from benchmarks.shapes import SHAPES
from sm_symmetry import SymmetryWarning, symmetry_table
from sm_symmetry.statistics import Triples
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._triples_exact import exact_counts


class ExactTriples(Triples):
    def _compute(self, batch):
        counts = exact_counts(batch.sorted, batch.units.tolerance)
        return counts * math.sqrt(batch.nobs) / (3 * math.comb(batch.nobs, 3))


def replicate_errors(values, reps, method=None):
    """Return the errors' root mean square, the change in the sd, and their mean."""
    table = symmetry_table(
        values, [Triples(), ExactTriples()], method, reps=reps, rng=0
    )
    pooled, exact = (results.null_distribution for results in table.results.values())
    errors = (pooled - exact) / exact.std()
    return np.sqrt(np.mean(errors**2)), pooled.std() / exact.std() - 1, errors.mean()


def observed_error(values):
    (results,) = symmetry_table(values, reps=199, rng=0).results.values()
    exact = ExactTriples()._compute(Batch.of(values))[0]
    return (results.statistic - exact) / results.null_distribution.std()


def decisions(process, samples=400):
    """Return the share rejected with pooled and exact counts, on the same draws."""
    rng = np.random.default_rng(0)
    tables = (
        symmetry_table(process(150, rng), [Triples(), ExactTriples()], reps=99, rng=rng)
        for _ in range(samples)
    )
    return np.mean(
        [[fit.pvalue <= 0.05 for fit in t.results.values()] for t in tables], axis=0
    )


def main():
    warnings.simplefilter("ignore", SymmetryWarning)
    rows = []
    for shape in SHAPES.values():
        rng = np.random.default_rng(0)
        errors = [
            replicate_errors(shape(n, rng), 999) for n in (40, 60, 150, 300, 1000)
        ]
        observed = [observed_error(shape(n, rng)) for n in (5001, 10_000, 30_000)]
        rows.append([*np.abs(errors).max(axis=0), np.abs(observed).max()])
    columns = ["Replicates' error", "Change in sd", "Shift", "Observed error"]
    table = pd.DataFrame(rows, columns=columns).agg(["median", "max"])
    table = table.map("{:.1%}".format).rename_axis("Over the data").reset_index()
    store_timings("errors", [table])
    processes = SHAPES | paper_designs("A1")
    pooled, exact = np.array([decisions(process) for process in processes.values()]).T
    figures = pooled.mean(), exact.mean(), np.abs(pooled - exact).max()
    columns = ["Rejected if pooled", "Rejected if exact", "Largest gap on a process"]
    store_timings("decisions", [pd.DataFrame([figures], columns=columns).round(3)])


if __name__ == "__main__":
    main()
