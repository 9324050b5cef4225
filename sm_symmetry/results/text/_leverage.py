"""The summary of a leverage test."""

import pandas as pd

from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._sides import side_of_skew
from sm_symmetry.results.text import _notes as notes
from sm_symmetry.results.text import _parts as parts
from sm_symmetry.results.text._figures import (
    evidence,
    number,
    probability,
)
from sm_symmetry.results.text._report import Report, Table

ENGLE_NG_ROWS = {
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


def summary(test: FittedTest, engle_ng: pd.DataFrame, alpha: float) -> Report:
    outcome, series = test.leading, test.leading.series
    left = [("Dep. Variable", series.label), ("Model", test.source.model_name)]
    right = [
        *parts.method_facts(outcome),
        ("Alternative", outcome.hypothesis.alternative),
        ("Statistic", number(outcome.value)),
        ("P-value", probability(outcome.pvalue)),
    ]
    index = [test.source.index_name, *parts.interval_cells(outcome, alpha)]
    tables = [
        parts.pairs_table(
            "Leverage Test Results", [*left, *parts.sample_facts(series)], right
        ),
        Table([index], ["", *parts.interval_header(alpha)]),
    ]
    own_notes = [
        "The estimate correlates the size of a shock with the shocks before it, in "
        f"ranks. It is negative if {_EFFECTS[-1]}. The p-value compares it with "
        f"{outcome.drawn} random orders of the same shocks.",
        _UNDEFINED if engle_ng.isna().any(axis=None) else _ONE_LAG,
    ]
    if _ONE_LAG in own_notes:
        rows = [
            [name, number(value), probability(pvalue)]
            for name, value, pvalue in engle_ng.rename(ENGLE_NG_ROWS).itertuples()
        ]
        tables.append(Table(rows, ["Engle and Ng", "Statistic", "P-value"]))
    side = outcome.hypothesis.side
    claim = _EFFECTS[side] if side else "falls and rises differ in their effect"
    label = "Critical values" if side else "Critical values of |statistic|"
    return Report(
        tables,
        [
            *_verdict(test, alpha, claim),
            "",
            *parts.hypotheses(
                "The sign of a shock says nothing of the size of later ones.",
                f"{claim.capitalize()}.",
            ),
            parts.critical_line(label, outcome.critical),
            *parts.closing([*own_notes, *series.notes], test.warnings),
        ],
    )


def _verdict(test: FittedTest, alpha: float, claim: str) -> list[str]:
    level = evidence(test.pvalue, alpha)
    if test.pvalue > alpha:
        return [
            f"Verdict: no evidence that {claim} {level}.",
            *notes.explain_disagreement(test, alpha),
        ]
    effect = _EFFECTS[side_of_skew(test.leading, alpha)]
    return [f"Verdict: {effect}, significant {level}.", _NEXT]
