"""Rerun the papers' Monte Carlo tables, and compare with what they published.

Writes benchmarks/replication/obtained/ and the plots in docs/images/, and prints
the tables of docs/replication.md. An interrupted run resumes where it stopped.
"""

import argparse

import pandas as pd

from benchmarks.markdown import markdown_table
from benchmarks.replication import (
    bai_ng,
    bastianin_manera,
    lupi_ordine,
    psaradakis,
    psaradakis_vavra,
    report,
)
from benchmarks.replication.paper import FOLDER

MODULES = (lupi_ordine, bastianin_manera, psaradakis, bai_ng, psaradakis_vavra)
PAPERS = {module.PAPER.key: module.PAPER for module in MODULES}
ROOT = FOLDER.parents[1]
CHECKPOINTS = ROOT / ".checkpoints" / "replication"


def parse_arguments():
    parser = argparse.ArgumentParser("benchmarks.replication", description=__doc__)
    parser.add_argument("--paper", action="append", choices=PAPERS, help="default: all")
    parser.add_argument("--samples", type=int, default=400, help="samples a cell")
    parser.add_argument("--n-jobs", type=int, default=-1, help="default: all cores")
    parser.add_argument(
        "--report-only", action="store_true", help="use the stored rates"
    )
    return parser.parse_args()


def main():
    arguments = parse_arguments()
    papers = [PAPERS[key] for key in arguments.paper or PAPERS]
    checkpoints = CHECKPOINTS / str(arguments.samples)
    for paper in papers:
        print(f"## {paper.title}\n", flush=True)
        if not arguments.report_only:
            paper.replicate(
                paper.published(),
                arguments.samples,
                checkpoints,
                n_jobs=arguments.n_jobs,
            ).to_csv(paper.obtained_path, index=False)
        cells = pd.read_csv(paper.obtained_path)
        report.plot(paper, cells, ROOT / "docs/images" / f"replication_{paper.key}.png")
        print(markdown_table(report.summarize(paper, cells)), end="\n\n")
        if paper is bai_ng.PAPER:
            print(bai_ng.closeness(cells), end="\n\n")

    if not arguments.report_only:
        # Kept, they would answer the next run even if the package had changed.
        for paper in papers:
            for file in checkpoints.glob(f"{paper.key}-*.jsonl"):
                file.unlink()


if __name__ == "__main__":
    main()
