"""What a paper's replication consists of, and how its cells are run."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from sm_symmetry.simulation import rejection_rates

FOLDER = Path(__file__).parent
SEED = 0


@dataclass(frozen=True)
class Cell:
    """How to obtain one published rate.

    Cells of one `study` share `test`, a function of (sample, rng) whose p-value
    called `name` is the one that counts here. `label` names and seeds the process.
    """

    study: str
    label: str
    process: Callable
    nobs: int
    test: Callable
    name: str
    alpha: float = 0.05


@dataclass(frozen=True)
class Paper:
    """A paper's tables.

    `cell` turns a published row into a `Cell`, or None if it cannot be replicated.
    The paper drew `samples` samples a cell and printed rates to `decimals` places.
    The report has a row for each combination of the `groups` columns.
    """

    key: str
    title: str
    cell: Callable
    samples: int
    decimals: int
    groups: tuple[str, ...]

    def published(self):
        return pd.read_csv(FOLDER / "published" / f"{self.key}.csv")

    @property
    def obtained_path(self):
        return FOLDER / "obtained" / f"{self.key}.csv"

    def replicate(self, rows, samples, checkpoints=None, **options):
        """Return published rows with our rate beside each."""
        studies = {}
        for row in rows.itertuples():
            if cell := self.cell(row):
                studies.setdefault((cell.study, cell.nobs), {})[row.Index] = cell

        obtained = {}
        for (study, nobs), cells in studies.items():
            file = f"{self.key}-{study}-{nobs}.jsonl"
            rates = rejection_rates(
                {cell.label: cell.process for cell in cells.values()},
                next(iter(cells.values())).test,
                nobs,
                samples=samples,
                alpha=[cell.alpha for cell in cells.values()],
                rng=SEED,
                checkpoint=checkpoints and checkpoints / file,
                **options,
            ).set_index(["process", "test", "alpha"])
            rates = rates[["rate", "samples"]].to_dict("index")
            for index, cell in cells.items():
                obtained[index] = rates[cell.label, cell.name, cell.alpha]

        ours = pd.DataFrame.from_dict(obtained, orient="index")
        ours = ours.rename(columns={"rate": "obtained"}).round(5)
        return rows.rename(columns={"rate": "published"}).join(ours, how="inner")

    def agrees(self, cells):
        """Say which gaps are within three combined standard errors plus rounding."""
        theirs, ours = cells["published"], cells["obtained"]
        variance = theirs * (1 - theirs) / self.samples
        variance += ours * (1 - ours) / cells["samples"]
        return (ours - theirs).abs() <= 3 * np.sqrt(variance) + 10**-self.decimals / 2


def share_beyond(results, *, upper_tail=False, count_ties=False):
    """Return the papers' p-value: the share of replicates beyond the statistic."""
    statistic, replicates = results.statistic, np.asarray(results.null_distribution)
    if not upper_tail:
        statistic, replicates = abs(statistic), np.abs(replicates)
    # Rounding must not decide whether two equal counts are tied.
    tolerance = 1e-10 * np.abs(replicates).mean()
    if count_ties:
        return np.mean(replicates >= statistic - tolerance)
    return np.mean(replicates > statistic + tolerance)
