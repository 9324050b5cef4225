"""The results of testing many series, for symmetry or for reversibility."""

import itertools
from collections.abc import Hashable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_alpha, check_integer
from sm_symmetry._remarks import Remark, Remarks, texts_of
from sm_symmetry._typing import Figure, Panels
from sm_symmetry.inference._intervals import interval, standard_error
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.models.marginal._results import SymmetryResults
from sm_symmetry.models.reversibility._results import ReversibilityResults
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import takes_canvas
from sm_symmetry.results._report import Report
from sm_symmetry.results._storage import Stored
from sm_symmetry.tables._plot import plot_table
from sm_symmetry.tables._summary import MOST_ROWS, LagView, TableView

Key = tuple[Hashable, str]
_COLUMNS = (
    *("series", "test", "statistic", "pvalue", "pvalue_adjusted", "estimate", "nobs"),
    *("note", "std_error", "lower", "upper", "reps"),
    *("widening", "pvalue_unguarded"),
)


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

    # Stored by these names.
    _labels: tuple[Hashable, ...]
    _tests: tuple[str, ...]
    _cells: tuple[tuple[Results | Remark, ...], ...]  # a remark says why not tested
    _adjusted: np.ndarray
    _adjust: str | None
    _family: str
    _seasons: tuple[str, ...] = ()  # of each series, such as "yearly", or ""

    _view_class = TableView

    @property
    def results(self) -> Mapping[Key, SymmetryResults]:
        """The full results of each test that ran, by series and statistic name."""
        return MappingProxyType(self._by_key)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons why entries may mislead, each after the series it concerns.

        Each was raised as a `SymmetryWarning`, except that of a short sample.
        """
        return texts_of(self._warnings)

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
        alpha, records, remarks = check_alpha(alpha), [], self._view().remarks
        for (row, column), adjusted in np.ndenumerate(self._adjusted):
            cell, note = self._cells[row][column], remarks.note((row, column))
            names = self._labels[row], self._tests[column]
            if isinstance(cell, Remark):
                test = (*[np.nan] * 4, 0, note)
                records.append((*names, *test, *[np.nan] * 3, 0, np.nan, np.nan))
                continue
            outcome = cell._leading
            test = (*cell, adjusted, outcome.estimate, cell.nobs, note)
            spread = (standard_error(outcome), *interval(outcome, alpha, None))
            guard = (outcome.widening, cell._fitted.pvalue_before_guard)
            records.append((*names, *test, *spread, outcome.drawn, *guard))
        return pd.DataFrame(records, columns=_COLUMNS)

    def summary(self, *, max_rows: int | None = MOST_ROWS) -> Report:
        """Return a table of indices and their own p-values.

        Stars follow the adjusted p-values, and letters point to notes. A large table
        leads with its findings.

        Parameters
        ----------
        max_rows : int or None, default 60
            Of a longer table, only this many rows are shown, from the smallest adjusted
            p-value on. None shows every row, in the order of the data.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Print it, or export it with ``as_html``, ``as_csv`` or ``as_latex``. With
            ``caption=`` or ``label=``, the last gives a whole table float.
        """
        if max_rows is not None:
            max_rows = check_integer("max_rows", max_rows, 1)
        return self._view().report(max_rows)

    @takes_canvas
    def plot(self, *, fig: Figure | None = None, ax: Panels | None = None) -> Figure:
        """Plot each index with its 95% interval, and the summary's stars and letters.

        There is a panel for each of the first three statistics, or for as many as `ax`
        has Axes. Above 60 series the indices are sorted, and only the strongest named.
        """
        return plot_table(self._view(), fig, ax)

    def __repr__(self) -> str:
        tested = np.count_nonzero(~np.isnan(self._adjusted))
        rejected = np.count_nonzero(self._adjusted <= LEVEL)
        found = f"{rejected} of {tested} tests reject at 5%"
        if not tested and isinstance(reason := self._cells[0][0], Remark):
            found = f"none could be tested. {reason.text}"
        return (
            f"<{type(self).__name__} of {len(self._labels)} series by "
            f"{len(self._tests)} statistic(s): {found}>"
        )

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @cached_property  # users look entries up in loops
    def _by_key(self) -> dict[Key, Any]:
        keys = itertools.product(self._labels, self._tests)
        pairs = zip(keys, itertools.chain(*self._cells), strict=True)
        return {key: cell for key, cell in pairs if not isinstance(cell, Remark)}

    @property
    def _warnings(self) -> Remarks:
        view = self._view()
        return view.remarks.warnings() + view.resolution()[0]

    def _view(self) -> TableView:
        cells = [
            [cell if isinstance(cell, Remark) else cell._fitted for cell in row]
            for row in self._cells
        ]
        entries = self._labels, self._tests, cells, self._adjusted
        return self._view_class(*entries, self._adjust, self._family, self._seasons)

    def _fields_to_store(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_by_key"}


class ReversibilityTable(SymmetryTable):
    """The results of `~sm_symmetry.reversibility_table`; immutable and picklable.

    ``results`` holds a `ReversibilityResults` for each series and statistic. The
    summary and the plot show each lag, and star the joint test only.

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
    _view_class = LagView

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
        cells = [cell for row in view.cells for cell in row]
        columns: dict[str, Any] = {
            "lag": [getattr(cell, "leading_lag", 0) for cell in cells]
        }
        figures = {
            m: [view.by_lag(c, m) for c in cells] for m in ("estimate", "pvalue")
        }
        for k, lag in enumerate(view.lags):
            for member, rows in figures.items():
                columns[f"{member}_lag{lag}"] = [row[k] for row in rows]
        return super().to_frame(alpha).assign(**columns)
