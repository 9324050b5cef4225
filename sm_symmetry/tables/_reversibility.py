"""The results of testing many series for time reversibility."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sm_symmetry.models.reversibility._results import ReversibilityResults
from sm_symmetry.tables._lag_summary import LagView
from sm_symmetry.tables._results import Key, SymmetryTable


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
