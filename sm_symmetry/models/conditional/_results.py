"""The results of testing a fitted model's shocks."""

from functools import cached_property
from typing import Any

import pandas as pd

from sm_symmetry._typing import Figure, Panels
from sm_symmetry.inference._pvalues import LEVELS
from sm_symmetry.models.conditional._joint import limiting_test, own_tests
from sm_symmetry.models.conditional._plot import draw_tails
from sm_symmetry.models.conditional._summary import ShockSummary
from sm_symmetry.models.marginal._plot import draw_evidence
from sm_symmetry.models.marginal._results import SymmetryResults
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._report import Report
from sm_symmetry.statistics._bai_ng import BaiNg, BaiNgProcess, bai_ng_process
from sm_symmetry.statistics._batch import Batch


class ConditionalSymmetryResults(SymmetryResults):
    """The results of `~sm_symmetry.ConditionalSymmetryTest`.

    They add `parts`, and Bai and Ng's processes and limit, to `SymmetryResults`. The
    latter describe CS whichever statistic was tested.

    By default `statistic` is minus log10 of the smaller of the p-values of triples and
    L-skewness, with ties broken by the larger, and `params` is L-skewness.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import ConditionalSymmetryTest
    >>> shocks = np.random.default_rng(0).exponential(size=200)
    >>> results = ConditionalSymmetryTest(shocks).fit(rng=0)
    >>> results.parts["pvalue"].to_dict()
    {'triples': 0.001, 'l_skewness': 0.001, 'bai_ng': 0.001}
    """

    @property
    def parts(self) -> pd.DataFrame:
        """Each test's own ``statistic``, ``pvalue`` and critical values.

        The joint default has the rows ``triples``, ``l_skewness`` and ``bai_ng``; the
        last is for comparison, is always two-sided, and is resampled when first read.
        Any other test has the one row of its own.
        """
        tests = own_tests(self._leading)
        return pd.DataFrame(
            [[test.value, test.pvalue, *test.critical] for test in tests],
            index=pd.Index([test.statistic.name for test in tests], name="test"),
            columns=["statistic", "pvalue", *LEVELS],
        )

    @property
    def cs_minus(self) -> float:
        """The largest absolute value of the transformed process left of zero."""
        return self._process.cs_minus

    @property
    def cs_plus(self) -> float:
        """The largest absolute value of the transformed process right of zero."""
        return self._process.cs_plus

    @property
    def asymptotic_pvalue(self) -> float:
        """The p-value of CS from its limit; too small when tails are heavy."""
        return limiting_test(self._process)[0]

    @property
    def asymptotic_critical_values(self) -> dict[str, float]:
        """The 1%, 5% and 10% points of the supremum of absolute Brownian motion."""
        return dict(zip(LEVELS, limiting_test(self._process)[1].tolist(), strict=True))

    @property
    def fitted_law_pvalue(self) -> float | None:
        """The p-value for asymmetry beyond what the error distribution allows.

        It is the same test on the shocks' normal scores under that distribution. As
        that was fitted to them, the test is very conservative, and finds only a grossly
        wrong shape. None unless the distribution can be skewed.
        """
        return self._leading.residual_pvalue

    @property
    def process(self) -> pd.DataFrame:
        """The ``transformed`` and ``untransformed`` processes, by pooled residual."""
        process = self._process
        return pd.DataFrame(
            {
                "transformed": process.transformed,
                "untransformed": process.untransformed,
            },
            index=pd.Index(process.points, name="residual", copy=True),
        )

    @takes_canvas
    def plot(self, *, fig: Figure | None = None, ax: Panels | None = None) -> Figure:
        """Plot each tail of the shocks against the model's, and their mirror image.

        The first panel shows how large a shock is exceeded with each chance, upwards
        and downwards, beside what the error distribution (or else the normal) gives.
        Where a tail lies above that, the model's intervals are too short on its side.
        """
        figure, (tails, mirror) = canvas(fig, ax, 2, (7, 3.2), self._cautions)
        draw_tails(tails, self._leading, self._source.distribution)
        draw_evidence(mirror, self._fitted, f"shock to {self._source.name}")
        return figure

    @cached_property
    def _process(self) -> BaiNgProcess:
        return bai_ng_process(Batch.of(self._leading.series.values))

    def _summary(self, alpha: float) -> Report:
        is_cs = isinstance(self._leading.statistic, BaiNg)
        return ShockSummary(
            self._fitted, alpha, self._process if is_cs else None
        ).report()

    def _fields_to_store(self) -> dict[str, Any]:
        scheme = self._source.hypothesis.scheme
        if scheme._storable() is not scheme:  # the user's function will be gone
            own_tests(self._leading)
        return super()._fields_to_store()
