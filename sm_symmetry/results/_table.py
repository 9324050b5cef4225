"""The results of testing many series with many statistics."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary

from sm_symmetry._arguments import check_alpha
from sm_symmetry.inference._intervals import interval, standard_error
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.results import _table_text as text
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._base import Results
from sm_symmetry.results._rendering import Report, Table
from sm_symmetry.results._storage import Stored

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The results of one series and one statistic, or the reason why there are none.
Cell = Results | str
_COLUMNS = (
    *("series", "test", "statistic", "pvalue", "pvalue_adjusted", "estimate", "nobs"),
    *("note", "std_error", "lower", "upper", "reps"),
    *("widening", "pvalue_unguarded"),
)


class _Entries(Mapping[tuple[Hashable, str], Results]):
    """Results by series and test, with a joint test under either of its names."""

    def __init__(self, items: Iterable[tuple[tuple[Hashable, str], Results]]) -> None:
        self._listed = dict(items)
        self._aliases = {
            (label, name): results
            for (label, _), results in self._listed.items()
            if results._leading.parts
            for name in ("joint", "bai_ng")
        }

    def __getitem__(self, key: tuple[Hashable, str]) -> Results:
        return self._listed[key] if key in self._listed else self._aliases[key]

    def __iter__(self) -> Iterator[tuple[Hashable, str]]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)

    def __repr__(self) -> str:
        return repr(self._listed)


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
    _family: str = "table"

    def __init__(
        self,
        labels: Sequence[Hashable],
        tests: Sequence[str],
        cells: Sequence[Sequence[Cell]],
        adjusted: np.ndarray,
        adjust: str | None,
        family: str = "table",
    ) -> None:
        super().__init__(
            _labels=tuple(labels),
            _tests=tuple(tests),
            _cells=tuple(map(tuple, cells)),
            _adjusted=adjusted,
            _adjust=adjust,
            _family=family,
        )

    @property
    def results(self) -> Mapping[tuple[Hashable, str], Any]:
        """The full results of each test that ran, by series and statistic name.

        The joint test of a model also answers to ``"bai_ng"``.
        """
        if "_by_key" not in vars(self):  # built once, as users look up in loops
            vars(self)["_by_key"] = _Entries(
                ((label, test), cell)
                for label, row in zip(self._labels, self._cells, strict=True)
                for test, cell in zip(self._tests, row, strict=True)
                if not isinstance(cell, str)
            )
        return vars(self)["_by_key"]

    def to_frame(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return a tidy frame with a row for each series and statistic.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage of each interval, which is not adjusted.

        Returns
        -------
        DataFrame
            Columns ``series``, ``test``, ``statistic``, ``pvalue``,
            ``pvalue_adjusted``, ``estimate``, ``nobs``, ``note``, ``std_error``,
            ``lower``, ``upper``, ``reps`` (the replicates used), ``widening`` and
            ``pvalue_unguarded``. A test that could not run has NaN results, ``nobs`` 0
            and the reason in ``note``.
        """
        alpha, records = check_alpha(alpha), []
        for (row, column), adjusted in np.ndenumerate(self._adjusted):
            cell = self._cells[row][column]
            names, note = (
                (self._labels[row], self._tests[column]),
                " ".join(text.remarks(cell)),
            )
            if isinstance(cell, str):
                test = (*[np.nan] * 4, 0, note)
                records.append((*names, *test, *[np.nan] * 3, 0, np.nan, np.nan))
                continue
            outcome = cell._leading
            test = (*cell, adjusted, outcome.estimate, cell.nobs, note)
            spread = (standard_error(outcome), *interval(outcome, alpha, None))
            guard = (outcome.widening, cell._pvalue_before_guard)
            records.append((*names, *test, *spread, outcome.drawn, *guard))
        return pd.DataFrame(records, columns=_COLUMNS)

    def summary(self) -> Summary:
        """Return a table of indices, with marks and unadjusted p-values.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Print it, or export it with ``as_html``, ``as_csv`` or ``as_latex``. With
            ``caption=`` or ``label=``, the last gives a whole table float.
        """
        header = ["", "nobs", *self._headings]
        rows = [
            [text.count(cells), *map(text.entry, cells, adjusted)]
            for cells, adjusted in zip(self._cells, self._adjusted, strict=True)
        ]
        if self._adjust is not None and len(self._tests) == 1:
            header.append("adjusted p")
            rows = [
                [*row, text.pvalue(p)]
                for row, p in zip(rows, self._adjusted[:, 0], strict=True)
            ]
        explanation = (
            f"Each entry is an index of asymmetry, {text.meaning(self._outcomes)}, "
            "with its own, unadjusted p-value in parentheses."
        )
        return self._report(
            "Symmetry Tests", header, self._labels, self._cells, rows, explanation
        )

    def plot(self, *, fig: "Figure | None" = None, ax: Any = None) -> "Figure":
        """Plot a heat map of the indices, and mark those that are significant.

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

        estimates = [
            [
                np.nan if isinstance(cell, str) else cell._leading.estimate
                for cell in row
            ]
            for row in self._cells
        ]
        marks = [[text.marks(p) for p in row] for row in self._adjusted]
        names = [wording.row_name(label) for label in self._labels]
        legend = text.legend(self._adjust)
        return plot_heat_map(
            np.array(estimates), marks, names, self._headings, legend, fig, ax
        )

    def __repr__(self) -> str:
        tested = np.count_nonzero(~np.isnan(self._adjusted))
        return (
            f"<{type(self).__name__} of {len(self._labels)} series by "
            f"{len(self._tests)} statistic(s): "
            f"{np.count_nonzero(self._adjusted <= 0.05)} of {tested} tests reject at "
            "5%>"
        )

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @property
    def _outcomes(self) -> list[Outcome]:
        return [results._leading for results in self.results.values()]

    @property
    def _headings(self) -> tuple[str, ...]:
        return ("joint",) if any(o.parts for o in self._outcomes) else self._tests

    def _report(
        self,
        title: str,
        header: list[str],
        labels: Sequence[Hashable],
        cells: Sequence[Sequence[Cell]],
        rows: list[list[str]],
        explanation: str,
    ) -> Report:
        """Add the rows' labels, their models and samples, and the notes."""
        extra, samples = text.sources(labels, cells)
        header = [header[0], *extra, *header[1:]]
        rows = [
            [*(column[k] for column in extra.values()), *row]
            for k, row in enumerate(rows)
        ]
        family = len(self._outcomes) // (
            len(self._tests) if self._family != "table" else 1
        )
        notes = text.method_notes(self._outcomes, self._adjust, self._family, family)
        remarks = ([t for cell in row for t in text.remarks(cell)] for row in cells)
        groups = text.concerning(labels, remarks)
        notes = [explanation] * bool(notes) + notes
        notes += [f"{listed}: {remark}" for listed, _, remark in groups] + samples
        table = Table(text.labelled(labels, rows), header, title)
        return Report([table], [text.legend(self._adjust), *wording.closing(notes, ())])

    def _fields_to_store(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_by_key"}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        super().__setstate__(stored)
        cells = stored["state"]["_cells"]
        vars(self)["_cells"] = tuple(tuple(map(_revived, row)) for row in cells)


def _revived(stored: str | tuple[type[Results], dict[str, Any]]) -> Cell:
    """Rebuild a cell of format 1, which held its class and its state."""
    if isinstance(stored, str):
        return stored
    results = object.__new__(stored[0])
    vars(results).update(stored[1])
    return results
