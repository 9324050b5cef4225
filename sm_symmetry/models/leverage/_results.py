"""The results of testing for the leverage effect."""

import pandas as pd

from sm_symmetry._typing import Figure, Panels
from sm_symmetry.models.leverage._correlation import LeverageSource
from sm_symmetry.models.leverage._plot import draw_impact
from sm_symmetry.models.leverage._summary import ENGLE_NG_ROWS, summary
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._null_plot import draw_null
from sm_symmetry.results._report import Report


class LeverageResults(Results):
    """The results of `~sm_symmetry.LeverageTest`.

    They have the members of `SymmetryResults`, and `engle_ng`. `params` is negative if
    volatility is higher after falls than after rises.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import LeverageTest
    >>> shocks = np.random.default_rng(0).normal(size=500)
    >>> LeverageTest(shocks).fit(rng=0).engle_ng.index.tolist()
    ['sign', 'negative_size', 'positive_size', 'joint']
    """

    _source: LeverageSource

    @property
    def engle_ng(self) -> pd.DataFrame:
        """Engle and Ng's sign bias tests, as R's rugarch defines them.

        The squared shock is regressed on whether the residual before it was negative,
        and on its size if negative and if positive. ``statistic`` is each absolute t
        value, and for ``joint`` three times F, which is compared with chi-squared(3).
        """
        columns = ["statistic", "pvalue"]
        return pd.DataFrame(
            self._source.engle_ng, list(ENGLE_NG_ROWS), columns, copy=True
        )

    @takes_canvas
    def plot(self, *, fig: Figure | None = None, ax: Panels | None = None) -> Figure:
        """Plot the size of later shocks against the earlier one, and the test.

        The first panel groups the shocks by value. Its band is where each group's point
        lies with probability 95% if shocks are independent.
        """
        figure, (impact, null) = canvas(fig, ax, 2, (7, 3.2), self._cautions)
        draw_impact(impact, self._leading)
        draw_null(null, self._leading, "Statistic without leverage")
        return figure

    def _summary(self, alpha: float) -> Report:
        return summary(self._fitted, self.engle_ng, alpha)
