"""The results of testing time reversibility in ranks."""

from functools import cached_property

import numpy as np
import pandas as pd

from sm_symmetry._typing import Figure, Panels
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import UPPER_TAIL, simulated
from sm_symmetry.inference._rank_reversibility import CONTRASTS, largest_test
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._interval_plots import draw_contrasts
from sm_symmetry.results._plots import draw_null
from sm_symmetry.results._rendering import Report, Table

_FINDINGS = {
    ("steepness", 1): wording.SHAPES[1],
    ("steepness", -1): wording.SHAPES[-1],
    ("abruptness", 1): "extremes that come abruptly and fade gradually",
    ("abruptness", -1): "extremes that build up gradually and end abruptly",
}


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
        figure, (lags, null) = canvas(fig, ax, 2, (7, 3.2), self.warnings)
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
        null = self._leading.null
        return [simulated(abs(o.value), null, UPPER_TAIL)[0] for o in self._outcomes]

    def _summary(self, alpha: float) -> Report:
        joint = self._leading
        left = [("Series", joint.series.label), *wording.sample_facts(joint.series)]
        right = [
            *wording.method_facts(joint),
            ("Widening", f"{joint.widening:.2f}"),
            ("Largest |statistic|", wording.number(joint.value)),
            ("Joint p-value", wording.probability(joint.pvalue)),
        ]
        rows = [
            [name, wording.number(outcome.value, 2)]
            + [wording.probability(p) for p in (outcome.pvalue, adjusted)]
            + wording.interval_cells(outcome, alpha)[:2]
            for name, outcome, adjusted in zip(
                self._source.row_names, self._outcomes, self._adjusted, strict=True
            )
        ]
        header = ["", "Statistic", "P-value", "Adjusted", "Estimate", "Std. error"]
        notes = [
            f"Steepness is positive for {_FINDINGS['steepness', 1]}, and abruptness "
            f"for {_FINDINGS['abruptness', 1]}. Both compare ranks a lag apart.",
            f"The p-values compare the data with {joint.drawn} copies in which blocks "
            "run backwards at random, widened if neighbouring blocks are correlated. "
            "The joint and the adjusted ones allow for trying every row.",
        ]
        return Report(
            [
                wording.pairs_table("Rank Reversibility Test Results", left, right),
                Table(rows, header),
            ],
            [
                self._verdict(alpha),
                "",
                "H0: The series looks the same run backwards.",
                "H1: It does not, at some lag.",
                wording.critical_line("Critical values", joint.critical),
                *wording.closing([*notes, *joint.series.notes], self.warnings),
            ],
        )

    def _verdict(self, alpha: float) -> str:
        evidence = wording.evidence(self.pvalue, alpha)
        if self.pvalue > alpha:
            return f"Verdict: no evidence of irreversibility {evidence}."
        frame = self.to_frame().sort_values("lag")
        # In a cyclical series the signs turn at longer lags, so the shortest speaks.
        found = frame[frame["pvalue_adjusted"] <= alpha].drop_duplicates("contrast")
        findings = (
            f"{_FINDINGS[row.contrast, np.sign(row.statistic)]} (lag {row.lag})"
            for row in found.itertuples()
        )
        return f"Verdict: irreversible {evidence}: {'; '.join(findings)}."
