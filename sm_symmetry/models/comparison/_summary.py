"""The summary of a comparison."""

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry.inference._second_opinion import SIDES, Dispute
from sm_symmetry.models.comparison._difference import Pair
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import (
    Note,
    evidence,
    number,
    p_formula,
    probability,
)
from sm_symmetry.results._report import Report, Table


def summary(
    source: Pair,
    frame: pd.DataFrame,
    dispute: Dispute | None,
    why_open: Remark | None,
    warnings: Remarks,
    alpha: float,
) -> Report:
    """`frame` has a row for each series, and one for their difference."""
    left: list[tuple[str, str]] = []
    own_notes: list[Remark] = []
    for role, series, model in (
        ("First", source.series, source.model_name),
        ("Second", source.second, source.second_model),
    ):
        left += [(role, series.label), *([("Model", model)] if model else [])]
        left += parts.sample_facts(series)
        own_notes += [note.about(role) for note in parts.series_notes(series)]
    statistic, pvalue, freedom = frame[["statistic", "pvalue", "freedom"]].iloc[2]
    right = [
        ("Index", source.statistic.name),
        ("Alternative", source.hypothesis.alternative),
        ("Shared dates", str(np.sum(source.matches >= 0))),
        ("Statistic", number(statistic)),
        ("Degrees of freedom", f"{freedom:.1f}"),
        ("P-value", probability(pvalue)),
    ]
    figures = frame[["estimate", "std_error", "lower", "upper"]]
    rows = [
        [name, *map(number, row)]
        for name, row in zip(
            [*source.titles, "difference"], figures.to_numpy(), strict=True
        )
    ]
    explanations = [
        notes.scale_note(source.statistic),
        "The standard errors allow for dependence over time, and for correlation "
        "between the series on shared dates.",
        Note(
            "If these are two periods of one series, the date that splits them "
            "must have been chosen beforehand, not from the data."
        ),
    ]
    side = source.hypothesis.alternative
    claim = (
        "They differ."
        if side == "two-sided"
        else f"The first is more skewed to the {side}."
    )
    verdict, *more = (
        _open_verdict(frame, why_open, alpha)
        if why_open
        else _verdict(source, frame, dispute, alpha)
    )
    return Report(
        [
            parts.pairs_table("Symmetry Comparison Results", left, right),
            Table(rows, ["", *parts.interval_header(alpha)]),
        ],
        [
            notes.with_season(verdict, source.series, source.second),
            *more,
            "",
            *parts.hypotheses("The two indices of asymmetry are equal.", claim),
            *parts.closing([*explanations, *own_notes], warnings),
        ],
    )


def _open_verdict(frame: pd.DataFrame, cause: Remark, alpha: float) -> list[str]:
    pvalue, before = frame[["pvalue", "pvalue_unguarded"]].iloc[2]
    level = "" if np.isnan(pvalue) else f" {evidence(pvalue, alpha)}"
    verdict = (
        f"Verdict: the samples cannot tell{level}. The trouble is with one of them: "
        f"{cause.found}. {cause.advice}"
    )
    return [verdict.rstrip(), *notes.without_guard(before, alpha)]


def _verdict(
    source: Pair, frame: pd.DataFrame, dispute: Dispute | None, alpha: float
) -> list[str]:
    statistic, pvalue = frame[["statistic", "pvalue"]].iloc[2]
    level = evidence(pvalue, alpha)
    side = "right" if statistic > 0 else "left"
    if dispute:
        tails = f"its large values are more {SIDES[dispute.tails]}-skewed"
        tails = tails if dispute.is_firm else f"if anything {tails}"
        if dispute.bulk:
            return [
                f"Verdict: the two differ {level}, in no one direction: the bulk of "
                f"the first is more {side}-skewed than the second's, but "
                f"{tails}."
            ]
        return [
            "Verdict: the two measures disagree. The bulk of the first is skewed much "
            f"as the second's is ({p_formula(pvalue)}), but {tails}."
        ]
    if pvalue <= alpha:
        # Speak of the more skewed one: the other may be symmetric.
        estimates = frame["estimate"].to_numpy()[:2]
        larger = int(np.abs(estimates).argmax())
        one, other = np.roll(["first", "second"], larger)
        side = SIDES[int(np.sign(estimates[larger]))]
        return [
            f"Verdict: the {one} is more skewed to the {side} than the {other}, "
            f"significant {level}."
        ]
    bounds = frame[["lower", "upper"]].to_numpy()
    lines = [f"Verdict: no evidence of a difference in asymmetry {level}."]
    if bounds[2].prod() > 0:
        lines.append(
            f"The first is more skewed to the {side}, which this one-sided test does "
            "not look for."
        )
    elif (bounds.prod(axis=1) > 0).any():
        lines.append(
            "One series is skewed by itself, but that does not show a difference."
        )
    strong = notes.strong_index(source.statistic)
    return lines + notes.too_short(
        bounds[2],
        source.hypothesis.side,
        frame["nobs"].min(),
        strong,
        "a large difference",
    )
