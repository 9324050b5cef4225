"""The tables and the closing paragraphs that summaries share."""

import itertools
from collections.abc import Iterable, Sequence

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry.inference._intervals import interval, standard_error
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LEVELS
from sm_symmetry.results._figures import Note, formula, number, signed
from sm_symmetry.results._report import Table
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._clean import TRIMMED
from sm_symmetry.series._labels import end_labels

_WIDEST_SAMPLE = 30  # the room beside its label

Pairs = Sequence[tuple[str, str]]


def pairs_table(title: str, left: Pairs, right: Pairs) -> Table:
    """Set two lists of labelled facts side by side, as statsmodels does."""
    rows = [
        [text for label, value in pair for text in (label and f"{label}:", value)]
        for pair in itertools.zip_longest(left, right, fillvalue=("", ""))
    ]
    return Table(rows, title=title)


def sample_facts(series: CleanSeries) -> Pairs:
    facts = [
        ("No. Observations", str(series.nobs)),
        ("Rows dropped", str(series.dropped)),
    ]
    if series.index is None:
        return facts
    first, last = end_labels(series.index)
    if len(f"{first} to {last}") <= _WIDEST_SAMPLE:
        return [*facts, ("Sample", f"{first} to {last}")]
    return [*facts, ("From", first), ("To", last)]


def series_notes(series: CleanSeries) -> Remarks:
    """Leave out the count of trimmed rows, where it is that of the rows dropped."""
    whole = TRIMMED.of(count=series.dropped)
    return tuple(note for note in series.notes if note != whole)


def method_facts(outcome: Outcome) -> Pairs:
    replicates = [("Replicates", str(outcome.drawn))] if outcome.drawn else []
    return [("Method", outcome.hypothesis.scheme._title), *replicates]


def widening_facts(outcome: Outcome) -> Pairs:
    is_widened = outcome.widening > 1 and not outcome.is_withheld
    return [("Widening by the guard", f"{outcome.widening:.2f}")] * is_widened


def interval_header(alpha: float) -> list[str]:
    return ["Estimate", "Std. error", f"[{alpha / 2:.6g}", f"{1 - alpha / 2:.6g}]"]


def interval_cells(outcome: Outcome, alpha: float) -> list[str]:
    """Write the index, its standard error and its interval."""
    bounds = interval(outcome, alpha, None)
    return [number(x) for x in (outcome.estimate, standard_error(outcome), *bounds)]


def size_of(middle: float = 0.0) -> str:
    """Write the distance of the statistic from its `middle`."""
    less = f" - {middle:.4g}" if middle else ""
    return formula(f"|statistic{less}|", rf"|\mathrm{{statistic}}{less}|")


def critical_line(label: str, critical: Iterable[float]) -> str:
    points = [
        f"{signed(number(value, 3))} ({level})"
        for level, value in zip(LEVELS, critical, strict=True)
    ]
    return f"{label}: {', '.join(reversed(points))}"


def hypotheses(null: str, alternative: str) -> list[str]:
    tags = (formula(f"H{k}", f"H_{k}") + ":" for k in (0, 1))
    return [
        Note(text, paper=f"{tag} {text}", tag=tag, role="hypothesis")
        for tag, text in zip(tags, (null, alternative), strict=True)
    ]


def closing(notes: Iterable[str | Remark], warnings: Iterable[Remark]) -> list[str]:
    """Give the warnings and then the numbered notes, each once.

    A paper gets what each warning found, and the notes. Write ``Note(text)`` for one
    that only advises the analyst, or ``Note(text, paper=...)`` to shorten one.
    """
    lines: list[str] = []
    for warning in dict.fromkeys(warnings):
        text, brief = warning.worded(signed), warning.shortened().worded(signed)
        lines += ["", Note(f"Warning: {text}", paper=brief)]
    lines += ["", "Notes:"]
    for count, note in enumerate(dict.fromkeys(map(_as_note, notes)), start=1):
        lines.append(Note(note, note.paper, tag=f"[{count}]"))
    return lines


def _as_note(note: str | Remark) -> Note:
    if isinstance(note, Remark):
        text = note.worded(signed)
        return Note(text, paper=text if note.brief else "")
    return note if isinstance(note, Note) else Note(note, paper=note)
