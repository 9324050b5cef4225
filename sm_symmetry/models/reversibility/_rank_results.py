"""The results of testing time reversibility in ranks."""

from functools import cached_property

import numpy as np
import pandas as pd

from sm_symmetry._typing import Figure, Panels
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import UPPER_TAIL, simulated
from sm_symmetry.models.marginal._plot import draw_null
from sm_symmetry.models.reversibility._plot import draw_contrasts
from sm_symmetry.models.reversibility._rank_contrasts import CONTRASTS, largest_test
from sm_symmetry.models.reversibility._rank_summary import summary
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._report import Report


class RankReversibilityResults(Results):
    """The results of `~sm_symmetry.RankReversibilityTest`.

    `params`, `bse`, `pvalues` and `conf_int` have a row for each lag and contrast, and
    do not allow for each other. `statistic` is the largest of the rows' in size, and
    `pvalue`, `null_distribution` and `critical_values` are those of this joint test.
    `to_frame` adds the columns ``lag``, ``contrast`` and ``pvalue_adjusted``, the
    smallest of which is the joint p-value.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from sm_symmetry import RankReversibilityTest
    >>> activity = sunspots.load().data["SUNACTIVITY"]
    >>> RankReversibilityTest(activity, lags=1).fit(rng=0).params.round(2).to_dict()
    {'Steepness, lag 1': 0.01, 'Abruptness, lag 1': 0.0}
    """

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags, each of which has two rows in `params`."""
        return self._source.lags

    @takes_canvas
    def plot(
        self,
        alpha: float = 0.05,
        *,
        fig: Figure | None = None,
        ax: Panels | None = None,
    ) -> Figure:
        """Plot the contrasts by lag with their intervals, and the joint test.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        """
        frame = self.to_frame(alpha)
        figure, (lags, null) = canvas(fig, ax, 2, (7, 3.2), self._cautions)
        draw_contrasts(lags, frame, alpha)
        draw_null(null, self._leading, "Largest contrast if reversible")
        return figure

    def _frame(self, alpha: float) -> pd.DataFrame:
        frame = super()._frame(alpha)
        frame.insert(2, "lag", np.repeat(self.lags, len(CONTRASTS)))
        frame.insert(3, "contrast", CONTRASTS * len(self.lags))
        return frame.assign(pvalue_adjusted=self._adjusted)

    @cached_property
    def _leading(self) -> Outcome:
        return largest_test(self._outcomes)

    @property
    def _adjusted(self) -> list[float]:
        if self._leading.is_withheld:
            return [1.0] * len(self._outcomes)
        null = self._leading.null
        return [simulated(abs(o.value), null, UPPER_TAIL)[0] for o in self._outcomes]

    def _summary(self, alpha: float) -> Report:
        return summary(self._fitted, self._frame(alpha), alpha)
