"""The results of comparing two series."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_alpha, check_choice
from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import Figure, Panels
from sm_symmetry.inference._intervals import influence_error, t_interval
from sm_symmetry.inference._outcome import Evidence, t_test, withheld
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.inference._second_opinion import dispute
from sm_symmetry.models.comparison._difference import Pair, difference
from sm_symmetry.models.comparison._plot import draw_comparison
from sm_symmetry.models.comparison._summary import summary
from sm_symmetry.results._base import BaseResults
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._figures import p_clause
from sm_symmetry.results._notes import cannot_tell
from sm_symmetry.results._report import Report


class ComparisonResults(BaseResults):
    """The results of `~sm_symmetry.SymmetryComparison`.

    `params`, `bse`, `tvalues`, `pvalues` and `conf_int` have three rows: the first
    index, the second, and their difference. `statistic` and `pvalue` are the t test of
    that difference. The other two `pvalues` are t tests too; for one series,
    `~sm_symmetry.SymmetryTest` is the more accurate. The only interval is
    ``"influence"``.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryComparison
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> SymmetryComparison(waits, -waits).fit().params.round(1)
    array([ 0.1, -0.1,  0.2])
    """

    _source: Pair
    # Stored by these names.
    _error: float
    _freedom: float
    _widening: float  # is part of `_error`
    _cause: Remark | None
    _withheld: tuple[bool, bool]  # for each series; either withholds the comparison
    _second_opinion: tuple[float, float] | None  # on the difference

    @property
    def nobs(self) -> int:
        """The number of observations in the two series together."""
        return self._counts()[2]

    @takes_canvas
    def plot(
        self,
        alpha: float = 0.05,
        *,
        fig: Figure | None = None,
        ax: Panels | None = None,
    ) -> Figure:
        """Plot the two indices and their difference, with confidence intervals.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        """
        frame = self._printed_frame(check_alpha(alpha)).assign(series=self._titles)
        figure, (axes,) = canvas(fig, ax, 1, (4.6, 2.4), self._cautions)
        draw_comparison(axes, frame, self._source.statistic._facts.index, alpha)
        return figure

    def __repr__(self) -> str:
        return (
            f"<ComparisonResults of {' - '.join(self._source.titles)!r}: difference = "
            f"{self._estimates()[2]:.3g}, {p_clause(self._leading.measured_pvalue)}>"
        )

    @property
    def _titles(self) -> list[str]:
        return [*self._source.titles, "difference"]

    @property
    def _rows(self) -> list[tuple[float, float, float]]:
        """Each estimate, its standard error, and the degrees of freedom."""
        own: list[Any] = [(o.estimate, *influence_error(o)) for o in self._outcomes]
        return [*own, (difference(*self._outcomes), self._error, self._freedom)]

    @cached_property
    def _tests(self) -> list[Evidence]:
        side = self._source.hypothesis.side
        tests = [t_test(*row, side) for row in self._rows]
        gap, error, freedom = self._rows[2]
        before = t_test(gap, error / self._widening, freedom, side).pvalue
        for row, is_withheld in enumerate([*self._withheld, any(self._withheld)]):
            tests[row] = withheld(tests[row]) if is_withheld else tests[row]
        if (widening := max(self._widening, tests[2].widening)) > 1:
            tests[2] = replace(tests[2], widening=widening, unguarded_pvalue=before)
        return tests

    def _why_open(self, alpha: float) -> Remark | None:
        is_overruled = self._leading.is_overruled(alpha)
        return self._cause if is_overruled or any(self._withheld) else None

    @property
    def _cautions(self) -> Remarks:
        cause = self._why_open(LEVEL)
        if cause is None:
            return self._warnings
        return (*self._warnings, cannot_tell(cause, self.unguarded_pvalue))

    @property
    def _leading(self) -> Evidence:
        return self._tests[2]

    def _estimates(self) -> list[float]:
        return [row[0] for row in self._rows]

    def _errors(self) -> list[float]:
        return [row[1] for row in self._rows]

    def _counts(self) -> list[int]:
        own = super()._counts()
        return [*own, sum(own)]

    def _intervals(self, alpha: float, method: str | None) -> list[Any]:
        check_choice("method", method or "influence", ["influence"])
        bounds = [own.bound for own in self._outcomes]
        return [
            np.clip(t_interval(*row, alpha), -bound, bound)
            for row, bound in zip(self._rows, [*bounds, sum(bounds)], strict=True)
        ]

    def _frame(self, alpha: float) -> pd.DataFrame:
        return super()._frame(alpha).assign(series=self._source.row_names)

    def _fields_to_store(self) -> dict[str, Any]:
        own = {name: value for name, value in vars(self).items() if name != "_tests"}
        return own | super()._fields_to_store()

    def _summary(self, alpha: float) -> Report:
        rejects, side = self.pvalue <= alpha, self._source.hypothesis.side
        found = dispute(self.statistic, self._second_opinion, rejects, side)
        figures = self._printed_frame(alpha).assign(freedom=self._freedom)
        return summary(
            self._source, figures, found, self._why_open(alpha), self._warnings, alpha
        )
