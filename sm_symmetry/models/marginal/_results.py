"""The results of testing one series."""

from sm_symmetry._typing import Figure, Panels
from sm_symmetry.models.marginal._plot import draw_evidence, draw_tail_gap
from sm_symmetry.models.marginal._summary import SeriesSummary
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._null_plot import draw_null
from sm_symmetry.results._report import Report


class SymmetryResults(Results):
    """The results of `~sm_symmetry.SymmetryTest`.

    They are immutable and picklable, and unpack as ``statistic, pvalue``. `params`
    and its companions are pandas objects if the data were.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryTest
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> results = SymmetryTest(waits).fit(rng=0)
    >>> results.conf_int().round(2)
    array([[0.09, 0.12]])
    """

    @takes_canvas
    def plot(self, *, fig: Figure | None = None, ax: Panels | None = None) -> Figure:
        """Plot the data against their mirror image, and the test against its null.

        The panels are: the histogram and its mirror image; how much further the
        upper tail lies from the middle than the lower, with a pointwise 95% band under
        symmetry; and the null distribution with the observed statistic. If the guard
        has changed the verdict, the first shows the index of each stretch over time.
        """
        figure, (mirror, gap, null) = canvas(fig, ax, 3, (9, 3), self._cautions)
        draw_evidence(mirror, self._fitted, self._source.name)
        draw_tail_gap(gap, self._leading)
        draw_null(null, self._leading, "Statistic under symmetry")
        return figure

    def _summary(self, alpha: float) -> Report:
        return SeriesSummary(self._fitted, alpha).report()
