"""The results of testing many series with many statistics."""

from collections.abc import Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary

from sm_symmetry.results import _wording as wording
from sm_symmetry.results._marginal import SymmetryResults
from sm_symmetry.results._rendering import Report, Table
from sm_symmetry.results._storage import Stored

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The results of one series and one statistic, or the reason why there are none.
Cell = SymmetryResults | str
_MARKED_LEVELS = (0.1, 0.05, 0.01)
_MARKS_NOTE = "* p <= 0.1, ** p <= 0.05, *** p <= 0.01"


class SymmetryTable(Stored):
    """The results of `~sm_symmetry.symmetry_table`; immutable and picklable.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import symmetry_table
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> table = symmetry_table({"wait": waits, "log": np.log(waits)}, rng=0)
    >>> table.results["log", "triples"].params.round(2)
    array([-0.06])
    """

    _labels: tuple[Hashable, ...]
    _tests: tuple[str, ...]
    _cells: tuple[tuple[Cell, ...], ...]
    _adjusted: np.ndarray
    _adjust: str | None

    def __init__(
        self,
        labels: Sequence[Hashable],
        tests: Sequence[str],
        cells: Sequence[Sequence[Cell]],
        adjusted: np.ndarray,
        adjust: str | None,
    ) -> None:
        super().__init__(
            _labels=tuple(labels),
            _tests=tuple(tests),
            _cells=tuple(map(tuple, cells)),
            _adjusted=adjusted,
            _adjust=adjust,
        )

    @property
    def results(self) -> Mapping[tuple[Hashable, str], SymmetryResults]:
        """The full results of each test that ran, by series and statistic name."""
        return MappingProxyType(
            {
                (label, test): cell
                for label, row in zip(self._labels, self._cells, strict=True)
                for test, cell in zip(self._tests, row, strict=True)
                if not isinstance(cell, str)
            }
        )

    def to_frame(self) -> pd.DataFrame:
        """Return a tidy frame with a row for each series and statistic.

        Returns
        -------
        DataFrame
            Columns ``series``, ``test``, ``statistic``, ``pvalue``,
            ``pvalue_adjusted``, ``estimate``, ``nobs`` and ``note``. A test that could
            not run has NaN results, ``nobs`` 0 and the reason in ``note``.
        """
        records = []
        for (row, column), adjusted in np.ndenumerate(self._adjusted):
            cell = self._cells[row][column]
            figures: tuple[float, ...] = (np.nan, np.nan, np.nan, np.nan, 0)
            if not isinstance(cell, str):
                figures = (*cell, adjusted, cell._leading.estimate, cell.nobs)
            note = " ".join(_remarks(cell))
            records.append((self._labels[row], self._tests[column], *figures, note))
        columns = "series test statistic pvalue pvalue_adjusted estimate nobs note"
        return pd.DataFrame(records, columns=columns.split())

    def summary(self) -> Summary:
        """Return a series-by-statistic table of indices, marks and p-values.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Print it, or export it with ``as_latex``, ``as_html`` or ``as_csv``.
        """
        rows = []
        for label, cells, adjusted in zip(
            self._labels, self._cells, self._adjusted, strict=True
        ):
            counts = [str(cell.nobs) for cell in cells if not isinstance(cell, str)]
            entries = map(_entry, cells, adjusted)
            rows.append([str(label), counts[0] if counts else "-", *entries])
        texts = (
            [text for cell in row for text in _remarks(cell)] for row in self._cells
        )
        groups = wording.by_series(map(str, self._labels), texts)
        remarks = [f"{names}: {text}" for names, _, text in groups]
        remarks += self._samples()
        table = Table(rows, ["", "nobs", *self._headings], "Symmetry Tests")
        notes = wording.closing([*self._explanations(), *remarks], ())
        return Report([table], [_MARKS_NOTE, *notes])

    def plot(self, *, fig: "Figure | None" = None, ax: Any = None) -> "Figure":
        """Plot a heat map of the direction and strength of the evidence.

        Parameters
        ----------
        fig : Figure, optional
            An empty figure to draw in.
        ax : Axes, optional
            Axes to draw in.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, not yet shown.
        """
        from sm_symmetry.results._heat_map import plot_heat_map

        estimates = self.to_frame()["estimate"].to_numpy().reshape(self._adjusted.shape)
        marks = sum((self._adjusted <= level).astype(int) for level in _MARKED_LEVELS)
        labels = [str(label) for label in self._labels]
        return plot_heat_map(
            estimates, np.asarray(marks), labels, self._headings, fig, ax
        )

    def __repr__(self) -> str:
        tested = np.count_nonzero(~np.isnan(self._adjusted))
        return (
            f"<SymmetryTable of {len(self._labels)} series by {len(self._tests)} "
            f"statistic(s): {np.count_nonzero(self._adjusted <= 0.05)} of {tested} "
            "tests reject at 5%>"
        )

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @property
    def _headings(self) -> tuple[str, ...]:
        joint = any(results._leading.parts for results in self.results.values())
        return ("joint",) if joint else self._tests

    def _samples(self) -> list[str]:
        """Give the first and last label once, or for each group that shares them."""
        spans = [
            [
                " to ".join(wording.end_labels(cell._leading.series.index))
                for cell in row
                if not isinstance(cell, str) and cell._leading.series.index is not None
            ]
            for row in self._cells
        ]
        return [
            f"Sample: {span}." if count == len(spans) else f"Sample of {names}: {span}."
            for names, count, span in wording.by_series(map(str, self._labels), spans)
        ]

    def _explanations(self) -> list[str]:
        outcomes = [results._leading for results in self.results.values()]
        if not outcomes:
            return []
        adjustment = "not adjusted for multiple testing"
        if self._adjust is not None:
            adjustment = f"adjusted over the whole table (method {self._adjust})"
        notes = [
            "Each entry is an index of asymmetry, positive for a longer right tail, "
            f"with its p-value in parentheses. P-values are {adjustment}."
        ]
        if any(outcome.parts for outcome in outcomes):
            notes.append(
                "The joint test combines triples and L-skewness, which is its index."
            )
        elif distances := dict.fromkeys(
            o.statistic.name for o in outcomes if not o.sign
        ):
            notes.append(f"For {', '.join(distances)} the index is L-skewness.")
        for outcome in outcomes:
            scheme, reps = outcome.hypothesis.scheme._title, outcome.drawn
            notes.append(
                f"Method: {scheme}, {reps} replicates."
                if reps
                else f"The asymptotic p-value of {outcome.statistic.name} assumes "
                f"{outcome.assumption}."
            )
        reps = max(outcome.drawn for outcome in outcomes)
        if self._adjust is not None and reps and len(outcomes) / (reps + 1) > 0.05:
            notes.append(
                f"With {reps} replicates, no p-value is small enough to survive the "
                f"adjustment by itself at 5%. Pass reps={20 * len(outcomes)} or more."
            )
        return notes

    def __setstate__(self, stored: dict[str, Any]) -> None:
        super().__setstate__(stored)
        cells = stored["state"]["_cells"]
        vars(self)["_cells"] = tuple(tuple(map(_revived, row)) for row in cells)


def _revived(stored: str | tuple[type[SymmetryResults], dict[str, Any]]) -> Cell:
    if isinstance(stored, str):
        return stored
    results = object.__new__(stored[0])
    vars(results).update(stored[1])
    return results


def _remarks(cell: Cell) -> tuple[str, ...]:
    if isinstance(cell, str):
        return (cell,)
    outcome = cell._leading
    overruled = (outcome.unguarded_pvalue or 1) <= max(_MARKED_LEVELS)
    guard = wording.guard_notes(outcome) if overruled else []
    return (*outcome.warnings, *outcome.series.notes, *outcome.notes, *guard)


def _entry(cell: Cell, adjusted: float) -> str:
    if isinstance(cell, str):
        return "-"
    marks = "*" * sum(adjusted <= level for level in _MARKED_LEVELS)
    estimate = cell._leading.estimate
    # Only an index in the data's units can be small because of them.
    shown = f"{estimate:.3f}"
    if cell._leading.effect._facts.degree or abs(estimate) >= 1e5:
        shown = wording.number(estimate, 3)
    return f"{shown}{marks:<3} ({wording.probability(adjusted)})"
