"""How a table of reversibility tests is presented."""

from collections.abc import Hashable

import numpy as np

from sm_symmetry._remarks import Remark
from sm_symmetry.results._figures import CHANGE, probability
from sm_symmetry.results._pieces import Entry
from sm_symmetry.tables import _cells as cells
from sm_symmetry.tables._grid import Cell, Place
from sm_symmetry.tables._summary import TableView


class LagView(TableView):
    """A row for each statistic and series, and a column for each lag."""

    title = "Time Reversibility Tests"
    leanings = ("rise more sharply", "fall more sharply")
    index_name = "index at the leading lag"

    @property
    def lags(self) -> tuple[int, ...]:
        return next((test.source.lags for test in self.tested), (1,))

    def rows(self) -> list[tuple[Hashable, list[Place]]]:
        several = len(self.tests) > 1
        return [
            ((heading, label) if several else label, [(row, column)])
            for column, heading in enumerate(self.headings)
            for row, label in enumerate(self.labels)
        ]

    def header(self) -> list[str]:
        joint = ["Joint p"] if self.adjust is None else ["Joint p", "Adjusted p"]
        return [*(f"Lag {lag}" for lag in self.lags), *joint]

    def entries(self, places: list[Place]) -> list[Entry]:
        (place,) = places
        cell, adjusted = self.cell(place), self.measured(place)
        last = Entry(
            probability(adjusted), self.stars(place), self.remarks.marks(place)
        )
        if isinstance(cell, Remark):
            return [*(Entry("-") for _ in self.header()[1:]), last]
        entries = [
            Entry(
                cells.index(o),
                "",
                self.remarks.marks(place, lag),
                probability(o.measured_pvalue),
            )
            for lag, o in zip(self.lags, cell.outcomes, strict=True)
        ]
        joint = (
            [] if self.adjust is None else [Entry(probability(cell.measured_pvalue))]
        )
        return [*entries, *joint, last]

    def by_lag(self, cell: Cell, member: str) -> list[float]:
        if isinstance(cell, Remark):
            return [np.nan] * len(self.lags)
        return [getattr(outcome, member) for outcome in cell.outcomes]

    def explanation(self) -> str:
        return (
            f"Each entry is the index ({', '.join(self.headings)}) of the "
            f"changes {CHANGE} at lag r, positive for sharp rises and slow falls, "
            "with its own, unadjusted p-value in parentheses. The joint p-value is "
            "Holm's, over the lags."
        )
