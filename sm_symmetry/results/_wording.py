"""The pieces from which summaries are put together."""

import functools
import itertools
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
import pandas as pd

from sm_symmetry.inference._engine import index_in_user_units
from sm_symmetry.inference._intervals import interval, standard_error
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LEVELS
from sm_symmetry.results._rendering import Table
from sm_symmetry.results._text import Entry, Note, finding, for_paper
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._dates import levels_of
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._registry import REGISTRY

WIDENING = (
    "The replicates are spread out by the widening. That raises the p-value, the more "
    "so the more the skew varies along the series."
)
SHAPES = {1: "sharp rises and slow falls", -1: "sharp falls and slow rises"}
# The headings that `title` cannot make out of a statistic's name.
_TITLES = {
    "l_skewness": "L-skewness",
    "cramer_von_mises": "Cram\N{LATIN SMALL LETTER E WITH ACUTE}r-von Mises",
    "modified_wilcoxon": "Modified Wilcoxon",
    "bai_ng_skewness": "Bai-Ng skewness",
    "joint": "Joint",
}
_WIDEST_SAMPLE = 30  # the room beside its label

Pairs = Sequence[tuple[str, str]]


def number(value: float, decimals: int = 4) -> str:
    if value == 0 or 10.0**-decimals <= abs(value) < 1e5:
        return Entry(f"{value:.{decimals}f}")
    return Entry(f"{value:.2e}")


def probability(pvalue: float) -> str:
    """Write a p-value, never as zero."""
    return Entry(f"{pvalue:.3f}" if pvalue >= 0.001 else "<0.001")


def p_clause(pvalue: float) -> str:
    """Write ``p = 0.031`` or ``p < 0.001``."""
    return f"p = {pvalue:.3f}" if pvalue >= 0.001 else "p < 0.001"


def evidence(pvalue: float, alpha: float) -> str:
    return f"at the {percent(alpha)} level ({p_clause(pvalue)})"


def percent(share: float) -> str:
    """Write 0.025 as 2.5%."""
    return f"{100 * share:.6g}%"


def row_name(label: Hashable) -> str:
    """Write a row's label; the parts of a tuple go without their brackets."""
    return " / ".join(map(row_name, label)) if isinstance(label, tuple) else str(label)


def title(name: str) -> str:
    """Write a statistic's name in words; a user's function keeps its own."""
    if name.startswith("studentized "):
        return f"{title(name.removeprefix('studentized '))}, studentized"
    key, bracket, options = (part.strip() for part in name.partition("("))
    if key in _TITLES:
        words = _TITLES[key]
    elif key not in REGISTRY:
        return name
    elif key.endswith(("_skewness", "_spacings", "_rank")):
        words = key.replace("_", " ").capitalize()
    else:  # one word, or its authors
        words = key.replace("_", "-").title()
    options = options.replace("'", "").replace("_", " ").replace("=", " ")
    return f"{words} ({options}" if bracket else words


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


def span(index: pd.Index) -> str:
    return " to ".join(end_labels(index))


def end_labels(index: pd.Index) -> list[str]:
    """Write the first and the last label; dates show a time only if they have one."""
    levels = []
    for labels in levels_of(index):
        ends = labels[[0, -1]]
        if isinstance(labels, pd.DatetimeIndex) and labels.is_normalized:
            ends = ends.date
        levels.append([str(label) for label in ends])
    return [", ".join(parts) for parts in zip(*levels, strict=True)]


def method_facts(outcome: Outcome) -> Pairs:
    replicates = [("Replicates", str(outcome.drawn))] if outcome.drawn else []
    return [("Method", outcome.hypothesis.scheme._title), *replicates]


def interval_header(alpha: float) -> list[str]:
    return ["Estimate", "Std. error", f"[{alpha / 2:.6g}", f"{1 - alpha / 2:.6g}]"]


def interval_cells(outcome: Outcome, alpha: float) -> list[str]:
    """Write the index, its standard error and its interval."""
    bounds = interval(outcome, alpha, None)
    return [number(x) for x in (outcome.estimate, standard_error(outcome), *bounds)]


def direction(outcome: Outcome, alpha: float) -> int:
    """Return the side of a detected asymmetry, or 0 if that is unclear."""
    if side := outcome.hypothesis.side:
        return side
    if outcome.parts:
        return direction(min(outcome.parts, key=lambda part: part.pvalue), alpha)
    if outcome.sign:
        return int(np.sign(outcome.estimate))
    if outcome.hypothesis.known_center:
        return 0
    low, high = interval(outcome, alpha, None)
    return (low > 0) - (high < 0)


def lag_names(lags: Sequence[int]) -> str:
    """Write ``lag 1`` or ``lags 1, 3``."""
    return f"{'lags' if len(lags) > 1 else 'lag'} {', '.join(map(str, lags))}"


def at_lags(lags: Sequence[int], text: str) -> str:
    """Say which lags a note is about, if it is about some only."""
    return f"{lag_names(lags).capitalize()}: {text}" if lags else text


def by_lag(
    texts: Sequence[Sequence[str]], lags: Sequence[int]
) -> dict[str, tuple[int, ...]]:
    """Map each lag's texts to the lags that have them; to none, if all do."""
    found = {}
    for text in itertools.chain.from_iterable(texts):
        where = tuple(lag for lag, own in zip(lags, texts, strict=False) if text in own)
        found[text] = () if len(where) == len(lags) else where
    return found


def unguarded_lag(outcomes: Sequence[Outcome], lags: Sequence[int]) -> tuple[int, ...]:
    """Return the lag that was strongest before the guard, if there are several."""
    strongest = np.argmin([outcome.pvalue_before_guard for outcome in outcomes])
    return (lags[int(strongest)],) if len(lags) > 1 else ()


def guard_notes(
    outcomes: Sequence[Outcome], alpha: float, lags: Sequence[int] = ()
) -> list[str]:
    """Say so if the guard has changed the verdict, which is Holm's over `outcomes`."""
    before = len(outcomes) * min(outcome.pvalue_before_guard for outcome in outcomes)
    after = len(outcomes) * min(outcome.pvalue for outcome in outcomes)
    if not before <= alpha < after:
        return []
    note = at_lags(
        unguarded_lag(outcomes, lags),
        "The asymmetry rests on a few episodes, which could have leaned one way by "
        f"chance: without allowing for that, {p_clause(before)}.",
    )
    return [Note(note, paper=note)]


def reconciled(
    outcomes: Sequence[Outcome], alpha: float, lags: Sequence[int] = ()
) -> list[str]:
    """Explain a verdict that the rest of the summary seems to deny."""
    if len(outcomes) * min(outcome.pvalue for outcome in outcomes) <= alpha:
        return []
    if overruled := guard_notes(outcomes, alpha, lags):
        return overruled
    bounds = (interval(outcome, alpha, None) for outcome in outcomes)
    sides = {(low > 0) - (high < 0) for low, high in bounds} - {0}
    if not sides:
        return []
    outcome = outcomes[0]
    wanted = outcome.hypothesis.side
    if -wanted in sides:
        reason = "it lies on the side that this one-sided test does not look at"
    elif outcome.drawn and len(outcomes) / (outcome.drawn + 1) > alpha:
        reason = "there are too few replicates ever to reject; raise reps"
    elif len(outcomes) > 1:
        reason = "the intervals do not allow for trying several lags, and the test does"
    elif not outcome.sign:
        reason = (
            f"it is for L-skewness, which {outcome.statistic.name} can miss. The "
            "default test looks for that kind of asymmetry"
        )
    else:
        reason = (
            "it rests on a normal approximation that heavy tails, ties or persistence "
            "can spoil. The test is the more reliable, but has not shown symmetry"
        )
    return [f"An interval here excludes zero, but {reason}."]


def critical_line(label: str, critical: Iterable[float]) -> str:
    points = [
        f"{number(value, 3)} ({level})"
        for level, value in zip(LEVELS, critical, strict=True)
    ]
    return f"{label}: {', '.join(reversed(points))}"


def index_note(outcome: Outcome) -> str:
    if outcome.parts:
        yardsticks = (f"{_exponential_index(p.effect):.2f}" for p in outcome.parts)
        return (
            "The estimates are 0 under symmetry and positive for a longer right tail; "
            f"a strongly skewed, exponential law has {' and '.join(yardsticks)}."
        )
    if outcome.sign and outcome.hypothesis.known_center:
        return "The estimate is positive when the data lie to the right of the centre."
    note = scale_note(outcome.effect)
    if outcome.sign:
        return note
    return f"The statistic has no direction, so L-skewness gives the size. {note}"


def scale_note(effect: Statistic) -> str:
    note = "The estimate is 0 under symmetry and positive for a longer right tail"
    facts = effect._facts
    if not facts.unit_free or facts.degree or effect._storable() is not effect:
        return f"{note}."
    yardstick = _exponential_index(effect)
    return f"{note}; a strongly skewed, exponential law has {yardstick:.2f}."


def degenerate_notes(outcome: Outcome) -> list[str]:
    """Explain an interval without width."""
    if standard_error(outcome) > 1e-9 * abs(outcome.estimate):
        return []
    return [
        "The estimate is the same in every resample, as happens when most values are "
        "tied. Its standard error and interval mean nothing."
    ]


def method_note(outcome: Outcome, alpha: float) -> str:
    reps = outcome.drawn
    if not reps:
        return f"The asymptotic p-value assumes {outcome.assumption}."
    note = (
        f"The p-value compares the data with {reps} artificial series that are "
        f"symmetric and {outcome.hypothesis.scheme._replicates_are}."
    )
    if 1 / (reps + 1) > alpha:
        advice = f"That is too few ever to reject at {percent(alpha)}: raise reps."
        return Note(f"{note} {advice}", paper=note)
    return note


def some_of(names: Sequence[str], most: int) -> str:
    separator = "; " if any("," in name for name in names[:most]) else ", "
    shown = separator.join(names[:most])
    hidden = len(names) - len(names[:most])
    return f"{shown} and {hidden} more" if hidden else shown


def closing(notes: Iterable[str], warnings: Iterable[str]) -> list[str]:
    """Give the warnings and then the numbered notes, each once.

    A paper gets each warning's first sentence, and the notes. Write ``Note(text)`` for
    one that only advises the analyst, or ``Note(text, paper=...)`` to shorten one.
    """
    lines: list[str] = []
    for warning in dict.fromkeys(warnings):
        lines += ["", Note(f"Warning: {warning}", paper=finding(warning))]
    lines += ["", "Notes:"]
    for number, note in enumerate(dict.fromkeys(notes), start=1):
        lines.append(Note(f"[{number}] {note}", paper=for_paper(note)))
    return lines


@functools.lru_cache(maxsize=64)
def _exponential_index(effect: Statistic) -> float:
    quantiles = -np.log((np.arange(2001) + 0.5) / 2001)
    return float(index_in_user_units(effect, Batch.of(quantiles))[0])
