"""The results of testing many series for time reversibility."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary

from sm_symmetry.results import _table_text as text
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._table import Cell, SymmetryTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class ReversibilityTable(SymmetryTable):
    """The results of `~sm_symmetry.reversibility_table`; immutable and picklable.

    ``results`` holds a `ReversibilityResults` for each series and statistic.

    Examples
    --------
    >>> import numpy as np
    >>> from statsmodels.datasets import macrodata
    >>> from sm_symmetry import reversibility_table
    >>> logs = np.log(macrodata.load().data[["unemp"]])
    >>> reversibility_table(logs, lags=2, rng=0).results["unemp", "triples"].lags
    (1, 2)
    """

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
        cells = [cell for _, cell in self._rows(by_statistic=False)]
        columns: dict[str, Any] = {
            "lag": [getattr(cell, "_leading_lag", 0) for cell in cells]
        }
        estimates, pvalues = (
            self._by_lag(cells, "params"),
            self._by_lag(cells, "pvalues"),
        )
        for k, lag in enumerate(self._lags):
            columns |= {
                f"estimate_lag{lag}": estimates[:, k],
                f"pvalue_lag{lag}": pvalues[:, k],
            }
        frame = super().to_frame(alpha)
        guard = {name: frame.pop(name) for name in ("widening", "pvalue_unguarded")}
        return frame.assign(**columns, **guard)

    def summary(self) -> Summary:
        """Return a series-by-lag table of indices and p-values, with the joint test.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Print it, or export it with ``as_html``, ``as_csv`` or ``as_latex``. With
            ``caption=`` or ``label=``, the last gives a whole table float.
        """
        labels, cells = zip(*self._rows(by_statistic=True), strict=True)
        header = ["", "nobs", *(f"lag {lag}" for lag in self._lags), "joint p"]
        header += ["adjusted p"] * (self._adjust is not None)
        rows = []
        for cell, adjusted in zip(cells, self._adjusted.T.ravel(), strict=True):
            if isinstance(cell, str):
                rows.append(["-"] * (len(header) - 1))
                continue
            lags = [
                f"{text.index(o)}\n({text.pvalue(o.pvalue)})" for o in cell._outcomes
            ]
            joint = [text.pvalue(cell.pvalue)] * (self._adjust is not None)
            marked = f"{text.pvalue(adjusted)}{text.marks(adjusted):<3}"
            rows.append([str(cell.nobs), *lags, *joint, marked])
        explanation = (
            f"Each entry is the index ({', '.join(self._tests)}) of the changes "
            "y[t] - y[t-r] at lag r, positive for sharp rises and slow falls, with its "
            "own, unadjusted p-value in parentheses. The joint p-value is Holm's, over "
            "the lags."
        )
        title, each = "Time Reversibility Tests", [[cell] for cell in cells]
        return self._report(title, header, labels, each, rows, explanation)

    def plot(self, *, fig: "Figure | None" = None, ax: Any = None) -> "Figure":
        """Plot a heat map of the indices by lag, marked by their own p-values.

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

        labels, cells = zip(*self._rows(by_statistic=True), strict=True)
        marks = [[text.marks(p) for p in row] for row in self._by_lag(cells, "pvalues")]
        return plot_heat_map(
            self._by_lag(cells, "params"),
            marks,
            [wording.row_name(label) for label in labels],
            [f"lag {lag}" for lag in self._lags],
            text.legend(None) + ", unadjusted",
            fig,
            ax,
            one_scale=len(self._tests) == 1,
        )

    @property
    def _lags(self) -> tuple[int, ...]:
        return next((results.lags for results in self.results.values()), (1,))

    def _rows(self, by_statistic: bool) -> list[tuple[Hashable, Cell]]:
        places = list(np.ndindex(self._adjusted.shape))
        places.sort(key=lambda place: place[1] * by_statistic)
        several = len(self._tests) > 1
        return [
            (
                (self._tests[k], self._labels[row]) if several else self._labels[row],
                self._cells[row][k],
            )
            for row, k in places
        ]

    def _by_lag(self, cells: Any, member: str) -> np.ndarray:
        nothing = np.full(len(self._lags), np.nan)
        return np.array([np.asarray(getattr(cell, member, nothing)) for cell in cells])
