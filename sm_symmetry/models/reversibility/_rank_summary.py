"""The summary of a test of time reversibility in ranks."""

import numpy as np
import pandas as pd

from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.models.reversibility._shape import SHAPES
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import evidence, number, probability
from sm_symmetry.results._notes import DIAGNOSE_SERIES, open_verdict, with_season
from sm_symmetry.results._report import Report, Table

_FINDINGS = {
    ("steepness", 1): SHAPES[1],
    ("steepness", -1): SHAPES[-1],
    ("abruptness", 1): "extremes that come abruptly and fade gradually",
    ("abruptness", -1): "extremes that build up gradually and end abruptly",
}
_FEW = 100
_TOO_SHORT = f"But the sample is too short to rule out irreversibility (under {_FEW})."


def rank_summary(test: FittedTest, frame: pd.DataFrame, alpha: float) -> Report:
    joint = test.leading
    left = [("Series", joint.series.label), *parts.sample_facts(joint.series)]
    right = [
        *parts.method_facts(joint),
        ("Widening", "-" if joint.is_withheld else f"{joint.widening:.2f}"),
        ("Largest |statistic|", number(joint.value)),
        ("Joint p-value", probability(joint.measured_pvalue)),
    ]
    rows = [
        [name, number(outcome.value, 2)]
        + [
            probability(np.nan if joint.is_withheld else p)
            for p in (outcome.pvalue, adjusted)
        ]
        + parts.interval_cells(outcome, alpha)[:2]
        for name, outcome, adjusted in zip(
            test.source.row_names, test.outcomes, frame["pvalue_adjusted"], strict=True
        )
    ]
    header = ["", "Statistic", "P-value", "Adjusted", "Estimate", "Std. error"]
    own_notes = [
        f"Steepness is positive for {_FINDINGS['steepness', 1]}, and abruptness "
        f"for {_FINDINGS['abruptness', 1]}. Both compare ranks a lag apart.",
        "The joint and the adjusted p-values allow for trying every row.",
    ]
    critical = parts.critical_line("Critical values", joint.critical)
    return Report(
        [
            parts.pairs_table("Rank Reversibility Test Results", left, right),
            Table(rows, header),
        ],
        [
            with_season(_verdict(test, frame, alpha), joint.series),
            *(
                [_TOO_SHORT]
                if test.measured_pvalue > alpha and joint.series.nobs < _FEW
                else []
            ),
            DIAGNOSE_SERIES,
            "",
            *parts.hypotheses(
                "The series looks the same run backwards.", "It does not, at some lag."
            ),
            *([] if joint.is_withheld else [critical]),
            *parts.closing(
                [*own_notes, *parts.series_notes(joint.series)], test.warnings
            ),
        ],
    )


def _verdict(test: FittedTest, frame: pd.DataFrame, alpha: float) -> str:
    if verdict := open_verdict(test, alpha):
        return verdict
    level = evidence(test.pvalue, alpha)
    if test.pvalue > alpha:
        return f"Verdict: no evidence of irreversibility {level}."
    frame = frame.sort_values("lag")
    # In a cyclical series the signs turn at longer lags, so the shortest speaks.
    found = frame[frame["pvalue_adjusted"] <= alpha].drop_duplicates("contrast")
    findings = (
        f"{_FINDINGS[row.contrast, np.sign(row.statistic)]} (lag {row.lag})"
        for row in found.itertuples()
    )
    return f"Verdict: irreversible {level}: {'; '.join(findings)}."
