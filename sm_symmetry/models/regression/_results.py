"""The results of a skewness regression."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_alpha, check_choice
from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import Figure, FloatArray, Panels
from sm_symmetry.inference._intervals import interval, standard_error, t_interval
from sm_symmetry.inference._outcome import Evidence, Outcome, t_test
from sm_symmetry.models.regression._plot import draw_regressor
from sm_symmetry.models.regression._regressors import (
    RegressionSource,
    as_table,
    design_of,
)
from sm_symmetry.models.regression._slopes import Slopes
from sm_symmetry.models.regression._summary import summary
from sm_symmetry.results._base import BaseResults
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._figures import p_clause
from sm_symmetry.results._report import Report

_PANELS_IN_A_ROW = 3


class SkewnessRegressionResults(BaseResults):
    """The results of `~sm_symmetry.SkewnessRegression`.

    In `params` and its companions, ``"const"`` is the index at the regressors' means,
    with the p-value and the interval of `~sm_symmetry.SymmetryTest`. Each other row is
    the change in the index for one unit of a regressor, with a t test. `statistic` and
    `pvalue` are the F test that all of those are zero. `to_frame` names its rows in the
    column ``term``. The only interval is ``"influence"``.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SkewnessRegression
    >>> waits = np.random.default_rng(0).exponential(size=400) - 1
    >>> side = np.tile([1, -1], 200)
    >>> results = SkewnessRegression(side * waits, {"side": side}).fit(rng=0)
    >>> results.predict([-1, 1])["estimate"].round(1).tolist()
    [-0.1, 0.1]
    """

    _source: RegressionSource
    # Stored by these names.
    _outcomes: tuple[Outcome]
    _slopes: Slopes  # for the regressors as scaled

    def predict(self, exog: object = None, alpha: float = 0.05) -> pd.DataFrame:
        """Return the index at given values of the regressors, with its interval.

        Parameters
        ----------
        exog : array_like, optional
            A row for each case. Named columns are matched by name, others by position.
            By default the rows of the fit.
        alpha : float, default 0.05
            One minus the coverage, case by case.

        Returns
        -------
        DataFrame
            Columns ``estimate``, ``lower`` and ``upper``, kept within the range that
            the index can take. A row with a missing value gives NaN.
        """
        regressors, index = self._source.regressors, self._source.series.index
        values = regressors.values
        if exog is not None:
            table = self._with_own_names(exog)
            values, index = design_of(regressors.each, table), table.index
        rows = self._line(regressors.scaled(values), check_alpha(alpha))
        return pd.DataFrame(rows.T, index, ["estimate", "lower", "upper"])

    @takes_canvas
    def plot(
        self,
        alpha: float = 0.05,
        *,
        fig: Figure | None = None,
        ax: Panels | None = None,
    ) -> Figure:
        """Plot the index against each regressor, with the others at their means.

        Each panel has the fitted line with its band, and the index within a few bins.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage of the band, point by point.
        """
        alpha, each = check_alpha(alpha), [*self._source.regressors.with_columns()]
        rows = -(-len(each) // _PANELS_IN_A_ROW)
        size = 1 + 3.3 * -(-len(each) // rows), 3.0 * rows
        figure, panels = canvas(fig, ax, len(each), size, self._cautions, rows)
        for axes, (own, columns) in zip(panels, each, strict=True):
            draw_regressor(
                axes, self._source, self._slopes, own, columns, self._line, alpha
            )
        return figure

    def __repr__(self) -> str:
        return (
            f"<SkewnessRegressionResults of {self._source.name!r}: F = "
            f"{self.statistic:.4g}, {p_clause(self.pvalue)}, nobs = {self.nobs}>"
        )

    def _with_own_names(self, exog: object) -> pd.DataFrame:
        names = [own.name for own in self._source.regressors.each]
        table, _, has_names = as_table(exog)
        if table.shape == (len(names), 1):  # one case
            if set(table.index) == set(names):  # such as exog.mean()
                table, has_names = table.T.reset_index(drop=True), True
            elif not has_names:
                table = table.T.reset_index(drop=True)
        is_named = has_names and all(name in table.columns for name in names)
        # Names cannot matter for one column, or for a fit that had none.
        by_position = not (has_names and self._source.is_labelled and len(names) > 1)
        if not is_named and not (by_position and table.shape[1] == len(names)):
            raise ValueError(
                f"exog must have the columns of the fit, {names}; got "
                f"{table.columns.tolist() if has_names else table.shape[1]}."
            )
        return table if is_named else table.set_axis(names, axis=1)

    def _line(self, scaled: FloatArray, alpha: float) -> FloatArray:
        """Return the index at rows of scaled regressors, and its two limits."""
        (outcome,), covariance = self._outcomes, self._slopes.covariance
        estimate = outcome.estimate + scaled @ self._slopes.values
        errors = np.sqrt(np.abs(np.sum(scaled @ covariance[1:, 1:] * scaled, axis=1)))
        both = errors * np.sqrt(covariance[0, 0])
        correlation = scaled @ covariance[0, 1:] / np.where(both > 0, both, np.inf)
        margin = errors * self._slopes.critical(alpha)
        # The margins add as errors do, so at the means this is the constant's interval.
        below, above = (
            np.sqrt(np.abs(own**2 + margin**2 + 2 * correlation * own * margin))
            for own in np.abs(np.subtract(self._const(alpha), outcome.estimate))
        )
        rows = np.array([estimate, estimate - below, estimate + above])
        return rows.clip(-outcome.bound, outcome.bound)

    def _const(self, alpha: float) -> tuple[float, float]:
        return interval(self._outcomes[0], alpha, None)

    @cached_property
    def _leading(self) -> Evidence:
        return self._slopes.test()

    @property
    def _rows(self) -> list[tuple[float, float, float]]:
        """Each slope in the user's units, its error, and the degrees of freedom."""
        slopes, ranges = self._slopes, self._source.regressors.ranges
        pairs = zip(slopes.values / ranges, slopes.errors / ranges, strict=True)
        return [(slope, error, slopes.freedom) for slope, error in pairs]

    @cached_property
    def _tests(self) -> list[Evidence]:
        return [self._outcomes[0], *(t_test(*row, side=0) for row in self._rows)]

    @property
    def _warnings(self) -> Remarks:
        own = self._source.series.warnings
        return tuple(w if w in own else w.about("const") for w in super()._warnings)

    def _estimates(self) -> list[float]:
        return [self._outcomes[0].estimate, *(row[0] for row in self._rows)]

    def _errors(self) -> list[float]:
        return [standard_error(self._outcomes[0]), *(row[1] for row in self._rows)]

    def _counts(self) -> list[int]:
        return [self.nobs] * len(self._tests)

    def _intervals(self, alpha: float, method: str | None) -> list[Any]:
        check_choice("method", method or "influence", ["influence"])
        return [self._const(alpha), *(t_interval(*row, alpha) for row in self._rows)]

    def _frame(self, alpha: float) -> pd.DataFrame:
        frame = super()._frame(alpha)
        frame.insert(2, "term", self._source.row_names)
        return frame

    @property
    def _has_labels(self) -> bool:
        return self._source.is_labelled

    def _fields_to_store(self) -> dict[str, Any]:
        return super()._fields_to_store() | {"_slopes": self._slopes}

    def _summary(self, alpha: float) -> Report:
        return summary(
            self._source,
            self._outcomes[0],
            self._slopes,
            self._printed_frame(alpha),
            self._warnings,
            alpha,
        )
