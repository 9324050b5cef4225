"""Rerun some cells under other readings of the papers, to explain what is off.

Each variant sees the samples of the main run, and is compared with its stored rates.
"""

import argparse
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from benchmarks.markdown import markdown_table
from benchmarks.replication import bastianin_manera, psaradakis, psaradakis_vavra
from benchmarks.replication.paper import share_beyond
from sm_symmetry import SymmetryTest
from sm_symmetry.resampling import Sieve
from sm_symmetry.statistics import Quantile


def paired_spacings(samples):
    """Return the spacings from the left end inward, and those from the right."""
    spacings = np.diff(np.sort(samples))
    pairs = spacings.shape[-1] // 2
    return spacings[..., :pairs], spacings[..., ::-1][..., :pairs]


def ratio_of_sums(samples, axis=-1):
    left, right = paired_spacings(samples)
    kept = np.arange(1, left.shape[-1] + 1) >= 0.05 * (samples.shape[-1] + 1)
    return (left - right)[..., kept].sum(axis) / (left + right)[..., kept].sum(axis)


def ties_count_in_full(samples, axis=-1):
    left, right = paired_spacings(samples)
    return ((left <= right) - 0.5).sum(axis)


@dataclass(frozen=True)
class Variant:
    """The statistic, and the scheme if it differs, to use in a paper's chosen cells."""

    title: str
    query: str
    statistic: object
    scheme: object = None
    module: object = psaradakis_vavra

    def cell(self, row):
        method, name = self.scheme or row.method, row.statistic
        statistic, reps = self.statistic, self.module.REPS

        def test(sample, rng):
            results = SymmetryTest(sample, statistic, method).fit(reps, rng=rng)
            return {name: share_beyond(results)}

        return replace(self.module.cell(row), test=test)

    def compare(self, n_jobs):
        paper = replace(self.module.PAPER, cell=self.cell)
        before = pd.read_csv(paper.obtained_path).query(self.query)
        rows = paper.published().query(self.query)
        after = paper.replicate(rows, before["samples"].max(), n_jobs=n_jobs)
        row = {"cells: variant": self.title}
        row["published"] = f"{before['published'].mean():.3f}"
        for name, cells in [("main run", before), ("variant", after)]:
            agree = f"{paper.agrees(cells).sum()} of {len(cells)}"
            row[f"{name} (agree)"] = f"{cells['obtained'].mean():.3f} ({agree})"
        return row


VARIANTS = [
    Variant(
        "PV S16, noise A1, all but sieve at n=150: ratio of sums",
        "statistic == 'S16' and noise == 'A1' and (method != 'sieve' or nobs != 150)",
        ratio_of_sums,
    ),
    Variant(
        "PV S15, stationary, n=150, noise S3 and A1: ties count in full",
        "statistic == 'S15' and method == 'stationary' and nobs == 150"
        " and noise in ('S3', 'A1')",
        ties_count_in_full,
    ),
    Variant(
        "PV S2, M2 and M4, noise A3: `Quantile(k=4)`",
        "statistic == 'S2' and process in ('M2', 'M4') and noise == 'A3'",
        Quantile(k=4),
    ),
    Variant(
        "PV S1, sieve, n=150, noise S2 and S3: Yule-Walker",
        "statistic == 'S1' and method == 'sieve' and nobs == 150"
        " and noise in ('S2', 'S3')",
        "skewness",
        Sieve(estimator="yule_walker"),
    ),
    Variant(
        "P psi1, n=100, noise S5: `Sieve(max_order=42)`",
        "statistic == 'psi1' and nobs == 100 and noise == 'S5'",
        "psi1",
        Sieve(max_order=42),
        psaradakis,
    ),
    Variant(
        "BM Table 3, skewness, T=40, noise S2 and S3: `Sieve()`",
        "table == '3' and statistic == 'skewness' and nobs == 40"
        " and noise in ('S2', 'S3')",
        "skewness",
        Sieve(),
        bastianin_manera,
    ),
]


def main():
    parser = argparse.ArgumentParser(__spec__.name, description=__doc__)
    parser.add_argument("--n-jobs", type=int, default=-1, help="default: all cores")
    n_jobs = parser.parse_args().n_jobs
    print(markdown_table(pd.DataFrame(v.compare(n_jobs) for v in VARIANTS)))


if __name__ == "__main__":
    main()
