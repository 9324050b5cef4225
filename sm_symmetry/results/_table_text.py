"""The cells, labels and notes of tables."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from sm_symmetry.inference._multiplicity import USUAL_REPS, needed_reps
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._base import Results
from sm_symmetry.results._rendering import INDENT

_MOST_NAMES = 30
_MARKED_LEVELS = (0.1, 0.05, 0.01)
# With more distinct samples than this, they get a column instead of notes.
_MOST_SAMPLE_NOTES = 3


def marks(pvalue: float) -> str:
    """Return a star for each level that the p-value reaches."""
    return "*" * sum(pvalue <= level for level in _MARKED_LEVELS)


def legend(adjust: str | None) -> str:
    """Say what the stars mean."""
    which = "" if adjust is None else "adjusted "
    return f"* {which}p <= 0.1, ** p <= 0.05, *** p <= 0.01"


def pvalue(value: float) -> str:
    """Write a p-value that may be missing."""
    return "-" if np.isnan(value) else wording.probability(value)


def count(cells: Sequence[Results | str]) -> str:
    """Write the number of observations in a row."""
    return next((str(cell.nobs) for cell in cells if not isinstance(cell, str)), "-")


def entry(cell: Results | str, adjusted: float) -> str:
    """Write an index, the marks of its adjusted p-value, and its own p-value."""
    if isinstance(cell, str):
        return "-"
    return f"{index(cell._leading)}{marks(adjusted):<3} ({pvalue(cell.pvalue)})"


def index(outcome: Outcome) -> str:
    """Write an index. Only one in the data's units can be small because of them."""
    if outcome.effect._facts.degree or abs(outcome.estimate) >= 1e5:
        return wording.number(outcome.estimate, 3)
    return f"{outcome.estimate:.3f}"


def meaning(outcomes: Sequence[Outcome]) -> str:
    """Say what a positive index means."""
    center = outcomes[0].hypothesis.center if outcomes else None
    if center is None:
        return "positive for a longer right tail"
    return f"positive when the data lie to the right of {center:.6g}"


def remarks(cell: Results | str) -> list[str]:
    """Return what a reader should know about one entry."""
    if isinstance(cell, str):
        return [cell]
    outcome = cell._leading
    return [
        *cell.warnings,
        *cell.model._series.notes,
        *outcome.notes,
        *wording.guard_notes(cell._outcomes, 0.05),
        *cell._remarks(),
    ]


def labelled(labels: Sequence[Hashable], rows: list[list[str]]) -> list[list[str]]:
    """Put each label before its row; tuples go in groups under their first part.

    Cells of two lines continue in a row of their own.
    """
    lines = []
    for label, *cells in _grouped(labels, rows):
        upper, _, lower = zip(*(cell.partition("\n") for cell in cells), strict=True)
        lines += [[label, *upper], *[["", *lower]] * any(lower)]
    return lines


def _grouped(labels: Sequence[Hashable], rows: list[list[str]]) -> list[list[str]]:
    tuples = [label for label in labels if isinstance(label, tuple) and len(label) > 1]
    if len(tuples) < len(labels):
        return [
            [wording.row_name(label), *row]
            for label, row in zip(labels, rows, strict=True)
        ]
    groups: dict[Hashable, list[list[str]]] = {}
    for (first, *rest), row in zip(tuples, rows, strict=True):
        heading = [str(first), *[""] * len(row)]
        member = [INDENT + wording.row_name(tuple(rest)), *row]
        groups.setdefault(first, [heading]).append(member)
    return [row for group in groups.values() for row in group]


def concerning(
    labels: Sequence[Hashable], texts: Iterable[Iterable[str]]
) -> list[tuple[str, int, str]]:
    """Do as `by_series`, but name a group in place of all its members."""
    heads = [
        label[0] if isinstance(label, tuple) and label else None for label in labels
    ]
    rows = [list(dict.fromkeys(row)) for row in texts]
    sizes = Counter(heads)
    shared = Counter(
        (head, text) for head, row in zip(heads, rows, strict=True) for text in row
    )
    names, remarks = [], []
    for label, head, row in zip(labels, heads, rows, strict=True):
        for text in row:
            whole = (
                head is not None
                and sizes[head] > 1
                and shared[head, text] >= sizes[head]
            )
            if not whole or shared[head, text] == sizes[head]:
                names.append(str(head) if whole else wording.row_name(label))
                remarks.append([text])
                shared[head, text] += whole  # so that the group is named once
    return wording.by_series(names, remarks, _MOST_NAMES)


def sources(
    labels: Sequence[Hashable], cells: Sequence[Sequence[Results | str]]
) -> tuple[dict[str, list[str]], list[str]]:
    """Return columns and notes that give each row's error law, first and last label."""
    models = [
        next((c.model for c in row if not isinstance(c, str)), None) for row in cells
    ]
    columns = {}
    laws = [getattr(getattr(model, "_law", None), "name", "") for model in models]
    if any(laws):
        columns["error law"] = [law or "-" for law in laws]
    indexes = [model and model._series.index for model in models]
    spans = [[] if i is None else [" to ".join(wording.end_labels(i))] for i in indexes]
    groups = concerning(labels, spans)
    if len(groups) > _MOST_SAMPLE_NOTES:
        return columns | {"sample": [(span or ["-"])[0] for span in spans]}, []
    return columns, [
        f"Sample: {span}."
        if len(groups) == 1 and all(spans)
        else f"Sample of {listed}: {span}."
        for listed, _, span in groups
    ]


def method_notes(
    outcomes: Sequence[Outcome], adjust: str | None, family: str, tests: int
) -> list[str]:
    """Say how the p-values were obtained and adjusted."""
    if not outcomes:
        return []
    scope = "the whole table" if family == "table" else "each statistic's column"
    notes = [
        f"The marks follow p-values adjusted over {scope} (method {adjust})."
        if adjust
        else "P-values are not adjusted for multiple testing."
    ]
    if (side := outcomes[0].hypothesis.alternative) != "two-sided":
        notes.append(f"The tests are one-sided, against {side} skew.")
    if any(outcome.parts for outcome in outcomes):
        notes.append(
            "The joint test combines triples and L-skewness, which is its index."
        )
    elif distances := dict.fromkeys(o.statistic.name for o in outcomes if not o.sign):
        notes.append(f"For {', '.join(distances)} the index is L-skewness.")
    drawn = [outcome.drawn for outcome in outcomes]
    reps, most = min(drawn), max(drawn)
    more = f", and up to {most} for small p-values" if most > reps else ""
    notes += [
        f"Method: {outcome.hypothesis.scheme._title}, {reps} replicates{more}."
        if outcome.drawn
        else f"The asymptotic p-value of {outcome.statistic.name} assumes "
        f"{outcome.assumption}."
        for outcome in outcomes
    ]
    needed = needed_reps(tests, adjust)
    at_floor = any(outcome.pvalue * (most + 1) < 1.5 for outcome in outcomes)
    if most and most + 1 < needed and (at_floor or most < USUAL_REPS):
        notes.append(
            f"With {most} replicates, no p-value is small enough to survive the "
            f"adjustment by itself at 5%. Pass reps={needed} or more."
        )
    return notes
