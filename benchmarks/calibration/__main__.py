"""Measure size, power and coverage, and print the manual's tables.

Rates go to benchmarks/calibration/results/. An interrupted run resumes.
"""

import argparse
import warnings
from pathlib import Path

import pandas as pd

from benchmarks.calibration import applied, studies, tables
from benchmarks.markdown import markdown_table
from sm_symmetry import SymmetryWarning

STUDIES = studies.STUDIES | applied.STUDIES
RESULTS = Path(__file__).with_name("results")
CHECKPOINTS = Path(__file__).parents[2] / ".checkpoints" / "calibration"


def main():
    parser = argparse.ArgumentParser("benchmarks.calibration", description=__doc__)
    parser.add_argument(
        "--study", action="append", choices=STUDIES, help="default: all"
    )
    parser.add_argument("--n-jobs", type=int, default=-1, help="default: all cores")
    parser.add_argument("--report-only", action="store_true", help="use stored rates")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", SymmetryWarning)

    names = [] if arguments.report_only else arguments.study or list(STUDIES)
    for name in names:
        rates = STUDIES[name](
            rng=0, n_jobs=arguments.n_jobs, checkpoint=CHECKPOINTS / name
        )
        rates.round(4).to_csv(RESULTS / f"{name}.csv", index=False)
    # Kept, they would answer the next run even if the package had changed.
    for name in names:
        for file in CHECKPOINTS.glob(f"{name}*"):
            file.unlink()

    for name in arguments.study or STUDIES:
        for table in getattr(tables, name)(pd.read_csv(RESULTS / f"{name}.csv")):
            print(f"## {name}\n\n{markdown_table(table)}\n")


if __name__ == "__main__":
    main()
