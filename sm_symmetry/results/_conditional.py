"""The results of testing a fitted model's shocks."""

from functools import cached_property

import pandas as pd

from sm_symmetry._typing import Figure, FloatArray, Panels
from sm_symmetry.inference._diagnostics import blindness_warnings
from sm_symmetry.inference._joint import own_tests
from sm_symmetry.inference._pvalues import LEVELS, UPPER_TAIL, limiting
from sm_symmetry.results import _plots as plots
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._marginal import SymmetryResults
from sm_symmetry.results._rendering import Table
from sm_symmetry.results._text import Note
from sm_symmetry.statistics._bai_ng import BaiNg, BaiNgProcess, bai_ng_process
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._laws import BrownianSupremum

_JOINT_ROWS = ("Triples", "L-skewness", "Bai-Ng CS")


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

    _title = "Conditional Symmetry Test Results"
    _subject = "model's shocks"

    @property
    def parts(self) -> pd.DataFrame:
        """Each test's own ``statistic``, ``pvalue`` and critical values.

        The joint default has the rows ``triples``, ``l_skewness`` and ``bai_ng``; the
        last is shown for comparison, and is always two-sided. Any other test has the
        one row of its own.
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
        return self._limit()[0]

    @property
    def asymptotic_critical_values(self) -> dict[str, float]:
        """The 1%, 5% and 10% points of the supremum of absolute Brownian motion."""
        return dict(zip(LEVELS, self._limit()[1].tolist(), strict=True))

    @property
    def fitted_law_pvalue(self) -> float | None:
        """The p-value for asymmetry beyond what the model's error law allows.

        It is the same test on the shocks' normal scores under the fitted law, and is
        very conservative, since that law was fitted to them, and finds only a grossly
        wrong shape. None unless the law can be skewed.
        """
        return self._leading.law_pvalue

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
        """Plot each tail of the shocks against the model's law, and their mirror image.

        The first panel shows how large a shock is exceeded with each chance, upwards
        and downwards, beside what the model's error law (or else the normal) expects.
        Where a tail lies above that, the model's intervals are too short on its side.
        """
        figure, (tails, mirror) = canvas(fig, ax, 2, (7, 3.2), self.warnings)
        plots.draw_tails(tails, self._leading, self._source.law)
        plots.draw_mirror_image(mirror, self._leading, f"shock to {self._source.name}")
        return figure

    @cached_property
    def _process(self) -> BaiNgProcess:
        return bai_ng_process(Batch.of(self._leading.series.values))

    @property
    def _is_resampled_cs(self) -> bool:
        return isinstance(self._leading.statistic, BaiNg) and self._leading.drawn > 0

    def _limit(self) -> tuple[float, FloatArray]:
        largest = max(self.cs_minus, self.cs_plus)
        return limiting(largest, BrownianSupremum(), UPPER_TAIL)

    def _consequences(self, alpha: float) -> list[str]:
        lines, remedy = self._remarks(alpha), self._source.remedy
        if remedy and (self.fitted_law_pvalue or self.pvalue) <= alpha:
            lines.append(remedy)
        return lines

    def _remarks(self, alpha: float = 0.05) -> list[str]:
        if (pvalue := self.fitted_law_pvalue) is None:
            return []
        answer = "Some" if pvalue <= alpha else "No sign of"
        remark = (
            f"The model's {self._source.law.name} law allows skew, so rejecting "
            f"symmetry is expected. {answer} asymmetry is left beyond that law "
            f"({wording.p_clause(pvalue)}, a conservative test)."
        )
        return [Note(remark, paper=remark)]

    def _cautions(self) -> list[str]:
        # Shocks have no dependence for a short sample to hide.
        if not self._leading.parts:
            return []
        comparison = (
            "Bai and Ng's CS has less power and is shown for comparison. Its "
            f"asymptotic test gives {wording.p_clause(self.asymptotic_pvalue)}."
        )
        if blindness_warnings(own_tests(self._leading)[-1]):
            comparison += " Here a sharp peak or ties blind it."
        return [
            "The joint test takes the smaller of the p-values of triples and "
            "L-skewness, and asks how often the replicates give one as small.",
            comparison,
        ]

    def _tables(self, alpha: float) -> list[Table]:
        outcome = self._leading
        if not outcome.parts:
            return super()._tables(alpha)
        rows = [
            [name, wording.number(test.value), wording.probability(test.pvalue)]
            + (wording.interval_cells(test, alpha) if test.sign else [""] * 4)
            for name, test in zip(_JOINT_ROWS, own_tests(outcome), strict=True)
        ]
        header = ["", "Statistic", "P-value", *wording.interval_header(alpha)]
        return [Table(rows, header)]

    def _source_facts(self) -> wording.Pairs:
        facts = [
            ("Dep. Variable", self._leading.series.label),
            ("Model", self._source.model_name),
        ]
        if law := self._source.law.name:
            facts.append(("Error law", law))
        return facts

    def _test_facts(self) -> wording.Pairs:
        facts = dict(super()._test_facts())
        facts["Test"] = wording.title(self._source.statistic.name)
        del facts["Centre"]
        if self._is_resampled_cs:
            facts["Asymptotic p-value"] = wording.probability(self.asymptotic_pvalue)
        if isinstance(self._leading.statistic, BaiNg):
            facts["CS on the left half"] = wording.number(self.cs_minus)
            facts["CS on the right half"] = wording.number(self.cs_plus)
        if self.fitted_law_pvalue is not None:
            facts["P-value under fitted law"] = wording.probability(
                self.fitted_law_pvalue
            )
        return list(facts.items())

    def _critical_lines(self) -> list[str]:
        lines = super()._critical_lines()
        if self._is_resampled_cs:
            points = self._limit()[1]
            lines.append(wording.critical_line("Asymptotic critical values", points))
        return lines
