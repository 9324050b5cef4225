"""A table's entries, and what follows from them together."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference import _multiplicity as multiplicity
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LEVEL

# The test of one series by one statistic, or the reason why there is none.
Cell = FittedTest | Remark
# The position of a series, and that of a statistic.
Place = tuple[int, int]


@dataclass(eq=False)
class Grid:
    """Series by statistics, with the adjusted p-values."""

    labels: Sequence[Hashable]
    tests: Sequence[str]
    cells: Sequence[Sequence[Cell]]
    adjusted: FloatArray
    adjust: str | None
    family: str
    seasons: Sequence[str]  # of each series; empty in tables of formats 1 to 5

    @cached_property
    def tested(self) -> list[FittedTest]:
        return [
            cell for row in self.cells for cell in row if not isinstance(cell, Remark)
        ]

    @cached_property
    def outcomes(self) -> list[Outcome]:
        return [test.leading for test in self.tested]

    def measured(self, place: Place) -> float:
        """Return the adjusted p-value for print: NaN if the test is withheld."""
        is_withheld = any(test.is_withheld for test in self.tests_at([place]))
        return np.nan if is_withheld else self.adjusted[place]

    def cell(self, place: Place) -> Cell:
        return self.cells[place[0]][place[1]]

    def row(self, series: int) -> list[Place]:
        return [(series, column) for column in range(len(self.tests))]

    def column(self, statistic: int) -> list[Place]:
        return [(row, statistic) for row in range(len(self.labels))]

    def tests_at(self, places: Iterable[Place]) -> Iterator[FittedTest]:
        return (cell for cell in map(self.cell, places) if not isinstance(cell, Remark))

    def weakness(self, place: Place) -> tuple[float, ...]:
        """Order entries by their evidence, and then by their size."""
        if isinstance(cell := self.cell(place), Remark):
            return (np.inf,)
        return self.adjusted[place], cell.pvalue, -abs(cell.leading.estimate)

    def resolution(self) -> tuple[Remarks, Remarks]:
        """Return a warning, or else a note, if the replicates are too few to adjust."""
        most = max((outcome.drawn for outcome in self.outcomes), default=0)
        if not most:
            return (), ()
        lags = len(self.tested[0].outcomes)
        counts = np.count_nonzero(~np.isnan(self.adjusted), axis=0)
        tests = counts.sum() if self.family == "table" else counts.max()
        needed = lags * multiplicity.needed_reps(tests, self.adjust)
        pvalues = [[_least_pvalue(cell) for cell in row] for row in self.cells]
        remarks = multiplicity.resolution_warnings(most, needed)
        if multiplicity.needs_more_reps(np.array(pvalues), self.adjusted, most):
            return remarks, ()
        at_floor = np.nanmin(pvalues) <= 1 / (most + 1)
        limited = at_floor or most < multiplicity.USUAL_REPS
        return (), remarks if limited and np.nanmin(self.adjusted) > LEVEL else ()


def _least_pvalue(cell: Cell) -> float:
    if isinstance(cell, Remark):
        return np.nan
    return min(outcome.pvalue for outcome in cell.outcomes)


def figures_of(cells: Sequence[Sequence[object]], member: str) -> FloatArray:
    """Return one member of each entry, or NaN where there was no test."""
    return np.array([[getattr(cell, member, np.nan) for cell in row] for row in cells])


def adjusted_in_families(
    pvalues: FloatArray, adjust: str | None, family: str
) -> FloatArray:
    families = pvalues.T if family == "statistic" else pvalues.T[np.newaxis]
    adjusted = np.array([multiplicity.adjusted(p, adjust) for p in families])
    return adjusted.reshape(pvalues.T.shape).T
