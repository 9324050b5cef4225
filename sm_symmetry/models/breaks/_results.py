"""The results of a break test."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_choice
from sm_symmetry._typing import Figure, Panels
from sm_symmetry.inference._intervals import t_interval
from sm_symmetry.inference._outcome import Evidence, Outcome, t_test
from sm_symmetry.models.breaks._plot import draw_levels, draw_shifts
from sm_symmetry.models.breaks._scan import BreakSource, Scan
from sm_symmetry.models.breaks._summary import summary
from sm_symmetry.results._base import BaseResults
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._figures import p_clause
from sm_symmetry.results._report import Report


class SkewnessBreakResults(BaseResults):
    """The results of `~sm_symmetry.SkewnessBreakTest`.

    `statistic` and `pvalue` are the test that the skew is constant. `params` has the
    mean index of the stretches before `date` and after it. Their `bse`, `pvalues` and
    `conf_int` are Student's, and take that date as known. `to_frame` adds the columns
    ``period``, ``date``, ``break_statistic`` and ``break_pvalue``.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> from sm_symmetry import SkewnessBreakTest
    >>> waits = np.random.default_rng(0).exponential(size=400) - 1
    >>> months = pd.period_range("1990-01", periods=400, freq="M")
    >>> series = pd.Series(np.r_[waits[:240], -waits[240:]], months)
    >>> SkewnessBreakTest(series).fit(rng=0).date
    Period('2010-01', 'M')
    """

    _source: BreakSource
    # Stored by these names.
    _outcomes: tuple[Outcome]
    _scan: Scan

    @property
    def date(self) -> Hashable:
        """The label of the first row after the likeliest break, or else its position.

        There is always one; `pvalue` tells whether it means anything.
        """
        row, index = self._scan.edges[self._scan.split], self._source.series.index
        return (
            int(self._source.rows[row]) if index is None else index[[row]].tolist()[0]
        )

    @takes_canvas
    def plot(self, *, fig: Figure | None = None, ax: Panels | None = None) -> Figure:
        """Plot each stretch's index with the two levels, and the statistic by split."""
        figure, (levels, shifts) = canvas(fig, ax, 2, (8, 3.2), self._cautions)
        draw_levels(levels, self._source, self._scan)
        draw_shifts(shifts, self._source, self._scan, self._leading)
        return figure

    def __repr__(self) -> str:
        return (
            f"<SkewnessBreakResults of {self._source.name!r}: {p_clause(self.pvalue)}, "
            f"likeliest at {self.date}, nobs = {self.nobs}>"
        )

    @property
    def _leading(self) -> Outcome:
        return self._outcomes[0]

    @cached_property
    def _tests(self) -> list[Evidence]:
        return [t_test(*level, side=0) for level in self._scan.levels]

    def _estimates(self) -> list[float]:
        return [level[0] for level in self._scan.levels]

    def _errors(self) -> list[float]:
        return [level[1] for level in self._scan.levels]

    def _counts(self) -> list[int]:
        return np.diff(self._scan.edges[[0, self._scan.split, -1]]).tolist()

    def _intervals(self, alpha: float, method: str | None) -> list[Any]:
        check_choice("method", method or "influence", ["influence"])
        bound = self._source.statistic._facts.bound
        levels = self._scan.levels
        return [np.clip(t_interval(*own, alpha), -bound, bound) for own in levels]

    def _frame(self, alpha: float) -> pd.DataFrame:
        frame = super()._frame(alpha)
        frame.insert(2, "period", self._source.row_names)
        return frame.assign(
            date=[self.date] * 2,
            break_statistic=self.statistic,
            break_pvalue=self.pvalue,
        )

    def _fields_to_store(self) -> dict[str, Any]:
        return super()._fields_to_store() | {"_scan": self._scan}

    def _summary(self, alpha: float) -> Report:
        return summary(
            self._source, self._scan, self._leading, self._frame(alpha), alpha
        )
