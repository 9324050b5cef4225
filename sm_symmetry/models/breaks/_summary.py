"""The summary of a break test."""

import math

import numpy as np
import pandas as pd

from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._second_opinion import SIDES
from sm_symmetry.models.breaks._scan import BreakSource, Scan
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import evidence, number, probability
from sm_symmetry.results._report import Report, Table
from sm_symmetry.series._labels import end_labels
from sm_symmetry.statistics._triples import Triples

_AS_KNOWN = (
    "Each estimate is the mean index of the stretches on one side. The estimates and "
    "their intervals take the date as known, and so overstate a weak break."
)


def summary(
    source: BreakSource, scan: Scan, test: Outcome, frame: pd.DataFrame, alpha: float
) -> Report:
    model = [("Model", source.model_name)] if source.model_name else []
    left = [("Series", source.name), *model, *parts.sample_facts(source.series)]
    left.append(("Stretches", str(scan.indices.size)))
    right = [
        *parts.method_facts(test),
        ("Likeliest break", _date(source, scan)),
        ("Statistic", number(test.value)),
        ("P-value", probability(test.pvalue)),
    ]
    columns = ["period", "estimate", "std_error", "lower", "upper"]
    rows = [[name, *map(number, row)] for name, *row in frame[columns].to_numpy()]
    level = evidence(test.pvalue, alpha)
    if test.pvalue <= alpha:
        subject = "The shocks were" if source.model_name else "The series was"
        verdict = f"Verdict: the skew changed, significant {level}."
        more = [f"{subject} {_change(frame, _date(source, scan), alpha)}."]
    else:
        verdict = f"Verdict: no evidence that the skew changed {level}."
        more = _weakness(scan, test, alpha)
    own_notes = [
        _AS_KNOWN,
        notes.scale_note(Triples()),
        *notes.method_notes(test, alpha),
    ]
    return Report(
        [
            parts.pairs_table("Skewness Break Test Results", left, right),
            Table(rows, ["", *parts.interval_header(alpha)]),
        ],
        [
            notes.with_season(verdict, source.series),
            *more,
            "",
            *parts.hypotheses("The skew is constant.", "It changed at some date."),
            parts.critical_line("Critical values", test.critical),
            *parts.closing(
                [*own_notes, *parts.series_notes(source.series)], test.warnings
            ),
        ],
    )


def _change(frame: pd.DataFrame, date: str, alpha: float) -> str:
    """Complete "The series was ..."."""
    before, after = frame["estimate"]
    # The side of each period's skew, or "" if it is not significant.
    first, second = (
        SIDES[int(np.sign(index))] if pvalue <= alpha else ""
        for index, pvalue in zip(frame["estimate"], frame["pvalue"], strict=True)
    )
    if first and first == second:
        how = "more" if abs(after) > abs(before) else "less"
        return f"skewed to the {first} throughout, but {how} so since about {date}"
    if first and second:
        return f"skewed to the {first} until about {date}, and to the {second} since"
    if first:
        return f"skewed to the {first} until about {date}, and not clearly skewed since"
    if second:
        return (
            f"not clearly skewed until about {date}, and skewed to the {second} since"
        )
    side = SIDES[int(np.sign(before - after))]
    return f"more skewed to the {side} until about {date} than since"


def _weakness(scan: Scan, test: Outcome, alpha: float) -> list[str]:
    """Say so if even a large change halfway would more likely than not be missed."""
    count = scan.indices.size
    if 2 / math.comb(count, count // 2) > alpha:
        return ["But the series has too few stretches ever to reject at this level."]
    smallest = np.quantile(test.null, 1 - alpha) * 2 * scan.indices.std(ddof=1)
    bounds, strong = [smallest / math.sqrt(count)], notes.strong_index(Triples())
    return notes.too_short(bounds, 0, test.series.nobs, strong, "a large change")


def _date(source: BreakSource, scan: Scan) -> str:
    """Name the first row after the break, by its month if a stretch is that long."""
    row, index = scan.edges[scan.split], source.series.index
    if index is None:
        return f"position {source.rows[row]}"
    if (dates := source.series.dates) is not None:
        days = (dates[-1] - dates[0]).days
        # Quarters and years are best left in their own labels.
        if days / scan.indices.size >= 28 and days / len(dates) <= 31:
            return f"{dates[row].month_name()} {dates[row].year}"
    label = end_labels(index[[row]])[0]
    return (
        f"row {label}" if isinstance(index, pd.RangeIndex) and not index.name else label
    )
