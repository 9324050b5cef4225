"""The results of testing many series for time reversibility."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry.results import _table_text as text
from sm_symmetry.results._remarks import Cell, Place
from sm_symmetry.results._reversibility import ReversibilityResults
from sm_symmetry.results._table import Key, SymmetryTable
from sm_symmetry.results._table_view import TableView
from sm_symmetry.results._text import Entry, verbatim


class _LagView(TableView):
    """A row for each statistic and series, and a column for each lag."""

    title = "Time Reversibility Tests"
    leanings = ("rise more sharply", "fall more sharply")
    index_name = "index at the leading lag"
    stars_last = True

    @property
    def lags(self) -> tuple[int, ...]:
        return next((results._source.lags for results in self.tested), (1,))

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
        cell, adjusted = self.cell(place), self.adjusted[place]
        last = Entry(
            text.pvalue(adjusted), text.stars(adjusted), self.remarks.marks(place)
        )
        if isinstance(cell, str):
            return [*(Entry("-") for _ in self.header()[1:]), last]
        entries = [
            Entry(
                text.index(o), "", self.remarks.marks(place, lag), text.pvalue(o.pvalue)
            )
            for lag, o in zip(self.lags, cell._outcomes, strict=True)
        ]
        joint = [] if self.adjust is None else [Entry(text.pvalue(cell.pvalue))]
        return [*entries, *joint, last]

    def indices(self, places: list[Place]) -> list[float]:
        return self.by_lag(self.cell(places[0]), "estimate")

    def by_lag(self, cell: Cell, member: str) -> list[float]:
        if isinstance(cell, str):
            return [np.nan] * len(self.lags)
        return [getattr(outcome, member) for outcome in cell._outcomes]

    def explanation(self) -> str:
        return (
            f"Each entry is the index ({verbatim(', '.join(self.headings))}) of the "
            "changes y[t] - y[t-r] at lag r, positive for sharp rises and slow falls, "
            "with its own, unadjusted p-value in parentheses. The joint p-value is "
            "Holm's, over the lags."
        )


class ReversibilityTable(SymmetryTable):
    """The results of `~sm_symmetry.reversibility_table`; immutable and picklable.

    ``results`` holds a `ReversibilityResults` for each series and statistic. The
    summary and the heat map have a column for each lag, and star the joint test only.

    Examples
    --------
    >>> import numpy as np
    >>> from statsmodels.datasets import macrodata
    >>> from sm_symmetry import reversibility_table
    >>> logs = np.log(macrodata.load().data[["unemp"]])
    >>> reversibility_table(logs, lags=2, rng=0).results["unemp", "triples"].lags
    (1, 2)
    """

    results: Mapping[Key, ReversibilityResults]  # type: ignore[assignment]
    _view_class = _LagView

    def to_frame(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return a frame with a row for each series and statistic.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage of each interval.

        Returns
        -------
        DataFrame
            The columns of `SymmetryTable.to_frame`, where the p-values are joint over
            the lags, and the estimate and the widening are those at ``lag``. Also
            ``estimate_lag1``, ``pvalue_lag1`` and so on.
        """
        view: Any = self._view()
        cells = [cell for row in self._cells for cell in row]
        columns: dict[str, Any] = {
            "lag": [getattr(cell, "_leading_lag", 0) for cell in cells]
        }
        figures = {
            m: [view.by_lag(c, m) for c in cells] for m in ("estimate", "pvalue")
        }
        for k, lag in enumerate(view.lags):
            for member, rows in figures.items():
                columns[f"{member}_lag{lag}"] = [row[k] for row in rows]
        frame = super().to_frame(alpha)
        guard = {name: frame.pop(name) for name in ("widening", "pvalue_unguarded")}
        return frame.assign(**columns, **guard)
