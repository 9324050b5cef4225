"""The summary of a leverage test."""

import pandas as pd

from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._intervals import side_of_skew
from sm_symmetry.models._advice import for_leverage, last_resort
from sm_symmetry.models.leverage._correlation import FILTERED
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import (
    evidence,
    next_step,
    number,
    probability,
)
from sm_symmetry.results._report import Report, Table

ENGLE_NG_ROWS = {
    "sign": "Sign bias, |t|",
    "negative_size": "Negative size bias, |t|",
    "positive_size": "Positive size bias, |t|",
    "joint": "Joint, chi-squared(3)",
}
_FINDINGS = {
    -1: "volatility is higher after falls than after rises",
    1: "volatility is higher after rises than after falls",
}
_OWN_TERM = (
    "The model's variance already reacts to the sign of a shock, and its own "
    "asymmetric term measures that effect. This test asks only what is left."
)
_ONE_LAG = (
    "Engle and Ng's tests look at the last shock alone, and have much less power "
    "against a lasting effect. They are shown for comparison."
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
        f"ranks. It is negative if {_FINDINGS[-1]}.",
        _UNDEFINED if engle_ng.isna().any(axis=None) else _ONE_LAG,
    ]
    if _ONE_LAG in own_notes:
        rows = [
            [name, number(value), probability(pvalue)]
            for name, value, pvalue in engle_ng.rename(ENGLE_NG_ROWS).itertuples()
        ]
        tables.append(Table(rows, ["Engle and Ng", "Statistic", "P-value"]))
    side = outcome.hypothesis.side
    claim = _FINDINGS[side] if side else "volatility differs after falls and rises"
    label = "Critical values" if side else f"Critical values of {parts.size_of()}"
    return Report(
        tables,
        [
            *_verdict(test, alpha, claim),
            *_second_test(test, engle_ng, alpha),
            "",
            *parts.hypotheses(
                "The sign of a shock says nothing of the size of later ones.",
                f"{claim.capitalize()}.",
            ),
            parts.critical_line(label, outcome.critical),
            *parts.closing([*own_notes, *parts.series_notes(series)], test.warnings),
        ],
    )


def _verdict(test: FittedTest, alpha: float, claim: str) -> list[str]:
    level, terms = evidence(test.pvalue, alpha), test.source.terms
    beyond = " beyond the model's own asymmetric term" if terms.is_asymmetric else ""
    own_term = [_OWN_TERM] if terms.is_asymmetric else []
    if test.pvalue > alpha:
        finding = f"of leverage{beyond}" if beyond else f"that {claim}"
        return [
            notes.open_verdict(test, alpha)
            or f"Verdict: no evidence {finding} {level}.",
            *own_term,
            *notes.explain_disagreement(test, alpha),
            notes.DIAGNOSE_MODEL,
        ]
    finding = _FINDINGS[side_of_skew(test.leading, alpha)]
    finding += f",{beyond}" if beyond else ""
    return [
        f"Verdict: {finding}, significant {level}.",
        *own_term,
        next_step((for_leverage(terms) or last_resort(terms)).of(what="leverage").text),
    ]


def _second_test(test: FittedTest, engle_ng: pd.DataFrame, alpha: float) -> list[str]:
    """Say what to make of Engle and Ng's test, if it alone rejects."""
    pvalue = engle_ng.loc["joint", "pvalue"]
    if not pvalue <= alpha < test.pvalue:
        return []
    rejects = "Engle and Ng's joint test does reject."
    if FILTERED in test.leading.series.notes:
        return [
            f"{rejects} The clusters that the model left are enough to explain that."
        ]
    return [
        f"{rejects} It asks only whether "
        "the last shock predicts the next squared one, so a few extreme values or a "
        "misfit on the very next date can drive it. It questions one-step "
        "volatility forecasts, but shows no lasting leverage effect."
    ]
