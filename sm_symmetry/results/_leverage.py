"""The results of testing for the leverage effect."""

import pandas as pd

from sm_symmetry._typing import Figure, Panels
from sm_symmetry.results import _plots as plots
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._rendering import Report, Table

_ENGLE_NG = {
    "sign": "Sign bias, |t|",
    "negative_size": "Negative size bias, |t|",
    "positive_size": "Positive size bias, |t|",
    "joint": "Joint, chi-squared(3)",
}
_EFFECTS = {
    -1: "falls raise volatility more than rises",
    1: "rises raise volatility more than falls",
}
_NEXT = (
    "Next: let the variance react to the sign, with o=1 in arch_model (GJR) or with "
    'vol="EGARCH", o=1. If the model has one of them already, try the other.'
)

_ONE_LAG = (
    "Engle and Ng's tests look at the last shock alone and have much less power. They "
    "are shown for comparison."
)
_UNDEFINED = (
    "Engle and Ng's tests are not defined here, and are NaN in engle_ng: they need "
    "residuals of several sizes on each side of zero."
)


class LeverageResults(Results):
    """The results of `~sm_symmetry.LeverageTest`.

    They have the members of `SymmetryResults`, and `engle_ng`. `params` is negative if
    falls raise volatility more than rises.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import LeverageTest
    >>> shocks = np.random.default_rng(0).normal(size=500)
    >>> LeverageTest(shocks).fit(rng=0).engle_ng.index.tolist()
    ['sign', 'negative_size', 'positive_size', 'joint']
    """

    @property
    def engle_ng(self) -> pd.DataFrame:
        """Engle and Ng's sign bias tests, as R's rugarch defines them.

        The squared shock is regressed on whether the residual before it was negative,
        and on its size if negative and if positive. ``statistic`` is each absolute t
        value, and for ``joint`` three times F, which is compared with chi-squared(3).
        """
        columns = ["statistic", "pvalue"]
        return pd.DataFrame(self._source.engle_ng, list(_ENGLE_NG), columns, copy=True)

    @takes_canvas
    def plot(self, *, fig: Figure | None = None, ax: Panels | None = None) -> Figure:
        """Plot the size of later shocks against the earlier one, and the test.

        The first panel groups the shocks by value. Its band is where each group's point
        lies with probability 95% if shocks are independent.
        """
        figure, (impact, null) = canvas(fig, ax, 2, (7, 3.2), self.warnings)
        plots.draw_impact(impact, self._leading)
        plots.draw_null(null, self._leading, "Statistic without leverage")
        return figure

    def _summary(self, alpha: float) -> Report:
        outcome, series = self._leading, self._leading.series
        left = [("Dep. Variable", series.label), ("Model", self._source.model_name)]
        right = [
            *wording.method_facts(outcome),
            ("Alternative", outcome.hypothesis.alternative),
            ("Statistic", wording.number(outcome.value)),
            ("P-value", wording.probability(outcome.pvalue)),
        ]
        index = [self._source.index_name, *wording.interval_cells(outcome, alpha)]
        tables = [
            wording.pairs_table(
                "Leverage Test Results", [*left, *wording.sample_facts(series)], right
            ),
            Table([index], ["", *wording.interval_header(alpha)]),
        ]
        notes = [
            "The estimate correlates the size of a shock with the shocks before it, in "
            f"ranks. It is negative if {_EFFECTS[-1]}. The p-value compares it with "
            f"{outcome.drawn} random orders of the same shocks.",
            _UNDEFINED if self.engle_ng.isna().any(axis=None) else _ONE_LAG,
        ]
        if _ONE_LAG in notes:
            rows = [
                [name, wording.number(value), wording.probability(pvalue)]
                for name, value, pvalue in self.engle_ng.rename(_ENGLE_NG).itertuples()
            ]
            tables.append(Table(rows, ["Engle and Ng", "Statistic", "P-value"]))
        side = outcome.hypothesis.side
        claim = _EFFECTS[side] if side else "falls and rises differ in their effect"
        label = "Critical values" if side else "Critical values of |statistic|"
        return Report(
            tables,
            [
                *self._verdict(alpha, claim),
                "",
                "H0: The sign of a shock says nothing of the size of later ones.",
                f"H1: {claim.capitalize()}.",
                wording.critical_line(label, outcome.critical),
                *wording.closing([*notes, *series.notes], self.warnings),
            ],
        )

    def _verdict(self, alpha: float, claim: str) -> list[str]:
        evidence = wording.evidence(self.pvalue, alpha)
        if self.pvalue > alpha:
            return [
                f"Verdict: no evidence that {claim} {evidence}.",
                *wording.reconciled(self._outcomes, alpha),
            ]
        effect = _EFFECTS[wording.direction(self._leading, alpha)]
        return [f"Verdict: {effect}, significant {evidence}.", _NEXT]
