"""The cells, labels and notes of tables."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from sm_symmetry._remarks import Remark
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.results._figures import (
    Entry,
    formula,
    number,
    probability,
    row_name,
)
from sm_symmetry.results._layout import INDENT
from sm_symmetry.series._labels import span
from sm_symmetry.tables._grid import Cell
from sm_symmetry.tables._remarks import listed

_STARRED_LEVELS = (0.1, 0.05, 0.01)
# With more distinct samples than this, they get a column instead of a note.
_MOST_SAMPLES_NAMED = 3


def stars(pvalue: float) -> str:
    return "*" * sum(pvalue <= level for level in _STARRED_LEVELS)


def legend(adjust: str | None) -> str:
    which = "" if adjust is None else "adjusted "
    keys: list[str] = []
    for level in _STARRED_LEVELS:
        mark = formula(stars(level), f"^{{{stars(level)}}}")
        bound = formula(f"p <= {level}", rf"p \le {level}")
        keys.append(f"{mark} {'' if keys else which}{bound}")
    return f"{', '.join(keys)}."


def entry(cell: Cell, stars: str, marks: str) -> Entry:
    """Write an index, its stars and marks, and its own p-value."""
    if isinstance(cell, Remark):
        return Entry("-", marks=marks)
    return Entry(index(cell.leading), stars, marks, probability(cell.measured_pvalue))


def index(outcome: Outcome) -> str:
    """Write an index. Only one in the data's units can be small because of them."""
    if outcome.effect._facts.degree or abs(outcome.estimate) >= 1e5:
        return number(outcome.estimate, 3)
    return f"{outcome.estimate:z.3f}"


def meaning(outcomes: Sequence[Outcome]) -> str:
    center = outcomes[0].hypothesis.center if outcomes else None
    if center is None:
        return "positive for a longer right tail"
    return f"positive when the data lie to the right of {center:.6g}"


def labelled(labels: Sequence[Hashable], rows: list[list[str]]) -> list[list[str]]:
    """Put each label before its row; tuples go in groups under their first part."""
    tuples = [label for label in labels if isinstance(label, tuple) and len(label) > 1]
    if len(tuples) < len(labels):
        return [
            [row_name(label), *row] for label, row in zip(labels, rows, strict=True)
        ]
    groups: dict[Hashable, list[list[str]]] = {}
    for (first, *rest), row in zip(tuples, rows, strict=True):
        heading = [str(first), *[""] * len(row)]
        member = [INDENT + row_name(tuple(rest)), *row]
        groups.setdefault(first, [heading]).append(member)
    return [row for group in groups.values() for row in group]


def facts(
    labels: Sequence[Hashable], tested: Sequence[FittedTest | None], brief: bool
) -> tuple[dict[str, list[str]], list[str]]:
    """Return columns and a note on each row's error distribution, sample and size."""
    columns, samples = {}, defaultdict(list)
    errors = [test.source.distribution.name if test else "" for test in tested]
    if any(errors):
        columns["Error distribution"] = [name or "-" for name in errors]
    indexes = [test.source.series.index if test else None for test in tested]
    spans = ["" if index is None else span(index) for index in indexes]
    for row, sample in enumerate(spans):
        if sample:
            samples[sample].append(row)
    ranked = sorted(samples, key=lambda sample: -len(samples[sample]))
    named = [
        f"{sample} for {listed(labels, dict.fromkeys(samples[sample], ''))}"
        for sample in ranked[:_MOST_SAMPLES_NAMED]
    ]
    dated = sum(map(len, samples.values()))
    if len(ranked) > _MOST_SAMPLES_NAMED and brief:
        named = ["the series cover different periods"]
    elif len(ranked) > _MOST_SAMPLES_NAMED:
        columns["Sample"], named = [sample or "-" for sample in spans], []
    elif ranked and dated == len(tested) - tested.count(None):
        if len(ranked) == 1:
            named = [ranked[0]]
        elif len(samples[ranked[0]]) > dated / 2:
            named[0] = ranked[0]
            named[1] = f"but {named[1]}"
    columns["Observations"] = [str(t.source.series.nobs) if t else "-" for t in tested]
    return columns, [f"Sample: {'; '.join(named)}."] if named else []


def method_notes(outcomes: Sequence[Outcome]) -> list[str]:
    """Say what was tested, and how the p-values were obtained."""
    notes = []
    if (side := outcomes[0].hypothesis.alternative) != "two-sided":
        notes.append(f"The tests are one-sided, against {side} skew.")
    if any(outcome.parts for outcome in outcomes):
        notes.append(
            "The joint test combines triples and L-skewness, which is its index."
        )
    elif distances := dict.fromkeys(o.statistic._title for o in outcomes if not o.sign):
        notes.append(f"For {', '.join(distances)} the index is L-skewness.")
    drawn = [outcome.drawn for outcome in outcomes]
    reps, most = min(drawn), max(drawn)
    more = f" (up to {most} for small p-values)" if most > reps else ""
    if any(outcome.widening > 1 for outcome in outcomes):
        more += ", widened where stretches of a series disagree"
    return notes + [
        f"Method: {outcome.hypothesis.scheme._title}, {reps} replicates{more}."
        if outcome.drawn
        else f"The asymptotic p-value of {outcome.statistic._title} assumes "
        f"{outcome.assumption}."
        for outcome in outcomes
    ]


def adjustment_note(adjust: str | None, by_statistic: bool, has_stars: bool) -> str:
    from statsmodels.stats.multitest import multitest_alias, multitest_methods_names

    if adjust is None:
        return "P-values are not adjusted for multiple testing."
    scope = "each statistic's column" if by_statistic else "the whole table"
    method = multitest_methods_names[multitest_alias[adjust]]
    if not has_stars:
        return f"No p-value is below 0.1 once adjusted over {scope} ({method})."
    return f"The stars follow p-values adjusted over {scope} ({method})."
