"""A table's entries, and what follows from them together."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference import _multiplicity as multiplicity
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._base import Results
from sm_symmetry.results._remarks import Cell, Place, Remarks

LEVEL = 0.05  # of a table's findings
# With more rows than this, which is what pandas prints, a table is a panel.
MOST_ROWS = 60


@dataclass(eq=False)
class Grid:
    """Series by statistics, with the adjusted p-values."""

    labels: Sequence[Hashable]
    tests: Sequence[str]
    cells: Sequence[Sequence[Cell]]
    adjusted: FloatArray
    adjust: str | None
    family: str

    @cached_property
    def tested(self) -> list[Results]:
        return [cell for row in self.cells for cell in row if not isinstance(cell, str)]

    @cached_property
    def outcomes(self) -> list[Outcome]:
        return [results._leading for results in self.tested]

    @cached_property
    def headings(self) -> list[str]:
        joint = any(outcome.parts for outcome in self.outcomes)
        return [wording.title(name) for name in (["joint"] if joint else self.tests)]

    @cached_property
    def remarks(self) -> Remarks:
        """The doubts about the entries, which include verdicts changed by the guard."""
        unguarded = figures_of(self.cells, "_pvalue_before_guard")
        before = adjusted_in_families(unguarded, self.adjust, self.family)
        raised = unguarded < figures_of(self.cells, "pvalue")
        overruled = raised & (before <= LEVEL) & (self.adjusted > LEVEL)
        order = list(range(len(self.labels)))
        if len(order) > MOST_ROWS:  # so that the rows shown have the first letters
            order.sort(key=lambda row: min(map(self.weakness, self.row(row))))
        return Remarks(self.labels, self.headings, self.cells, overruled, order)

    def cell(self, place: Place) -> Cell:
        return self.cells[place[0]][place[1]]

    def row(self, series: int) -> list[Place]:
        return [(series, column) for column in range(len(self.tests))]

    def column(self, statistic: int) -> list[Place]:
        return [(row, statistic) for row in range(len(self.labels))]

    def results_at(self, places: Iterable[Place]) -> Iterator[Results]:
        return (cell for cell in map(self.cell, places) if not isinstance(cell, str))

    def weakness(self, place: Place) -> tuple[float, ...]:
        """Order entries by their evidence, and then by their size."""
        if isinstance(cell := self.cell(place), str):
            return (np.inf,)
        return self.adjusted[place], cell.pvalue, -abs(cell._leading.estimate)

    def resolution(self) -> tuple[list[str], list[str]]:
        """Return a warning, or else a note, if the replicates are too few to adjust."""
        most = max((outcome.drawn for outcome in self.outcomes), default=0)
        if not most:
            return [], []
        lags = len(self.tested[0]._outcomes)
        counts = np.count_nonzero(~np.isnan(self.adjusted), axis=0)
        tests = counts.sum() if self.family == "table" else counts.max()
        needed = lags * multiplicity.needed_reps(tests, self.adjust)
        least = figures_of(self.cells, "pvalue") / lags
        texts = multiplicity.resolution_warnings(most, needed)
        if multiplicity.is_erased(least, self.adjusted, most):
            return texts, []
        limited = np.nanmin(least) * (most + 1) < 1.5 or most < multiplicity.USUAL_REPS
        return [], texts if limited and np.nanmin(self.adjusted) > LEVEL else []


def figures_of(cells: Sequence[Sequence[Cell]], member: str) -> FloatArray:
    """Return one member of each entry, or NaN where there was no test."""
    return np.array([[getattr(cell, member, np.nan) for cell in row] for row in cells])


def adjusted_in_families(
    pvalues: FloatArray, adjust: str | None, family: str
) -> FloatArray:
    families = pvalues.T if family == "statistic" else pvalues.T[np.newaxis]
    adjusted = np.array([multiplicity.adjusted(p, adjust) for p in families])
    return adjusted.reshape(pvalues.T.shape).T
