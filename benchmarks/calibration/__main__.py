"""Measure size, power and coverage, and rewrite the manual's tables and charts.

Rates go to benchmarks/calibration/results/. An interrupted run resumes.
"""

import argparse
import warnings
from pathlib import Path

import pandas as pd

from benchmarks.calibration import (
    applied,
    breaks,
    charts,
    diagnosis,
    judge,
    leftovers,
    regression,
    seasons,
    studies,
    tables,
    time_asymmetry,
    verdicts,
)
from benchmarks.markdown import DOCS, publish
from sm_symmetry import SymmetryWarning

STUDIES = studies.STUDIES | applied.STUDIES | time_asymmetry.STUDIES
STUDIES |= verdicts.STUDIES | diagnosis.STUDIES | {"judge": judge.judge}
STUDIES |= seasons.STUDIES | regression.STUDIES | {"leftovers": leftovers.leftovers}
STUDIES |= breaks.STUDIES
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
        rates = pd.read_csv(RESULTS / f"{name}.csv")
        publish("rates.md", name, getattr(tables, name)(rates.copy()))
        if name in charts.CHARTS:
            for title, figure in charts.CHARTS[name](rates):
                figure.savefig(DOCS / "images" / f"rates_{title}.png", dpi=130)


if __name__ == "__main__":
    main()
