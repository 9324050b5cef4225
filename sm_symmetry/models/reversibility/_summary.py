"""The summary of a test of time reversibility."""

from sm_symmetry._remarks import Remark
from sm_symmetry.inference._fitted import FittedTest, by_lag, lag_names
from sm_symmetry.inference._second_opinion import disputes
from sm_symmetry.models.reversibility._shape import CHANGE, NEEDS_LOGS, SHAPES, shape_of
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import Note, evidence, number, probability
from sm_symmetry.results._notes import disputed_verdict
from sm_symmetry.results._report import Report, Table

_BLIND_SPOT = (
    "A series can have symmetric changes and still be irreversible. "
    "RankReversibilityTest looks for that."
)


def summary(test: FittedTest, alpha: float) -> Report:
    series, leading = test.source.series, test.leading
    right = [
        ("Test", leading.statistic._title),
        *parts.method_facts(leading),
        ("Joint p-value (Holm)", probability(test.measured_pvalue)),
    ]
    left = [("Series", series.label), *parts.sample_facts(series)]
    header = ["", "Statistic", "P-value", *parts.interval_header(alpha)]
    rows = [
        [
            f"Lag {lag}",
            number(outcome.value),
            probability(outcome.measured_pvalue),
            *parts.interval_cells(outcome, alpha),
        ]
        for lag, outcome in zip(test.source.lags, test.outcomes, strict=True)
    ]
    groups = by_lag((outcome.notes for outcome in test.outcomes), test.source.lags)
    own_notes: list[str | Remark] = [note.about(lag_names(at)) for note, at in groups]
    if not test.is_withheld and any(o.widening > 1 for o in test.outcomes):
        factors = ("-" if o.is_withheld else f"{o.widening:.2f}" for o in test.outcomes)
        own_notes.append(f"Widening by the guard, by lag: {', '.join(factors)}.")
    if leading.choices:
        chosen = ", ".join(outcome.choices[0][1] for outcome in test.outcomes)
        own_notes.append(Note(f"{leading.choices[0][0]} by lag: {chosen}."))
    side = leading.hypothesis.side
    claim = f"There are {SHAPES[side]}" if side else "Rises and falls differ in shape"
    is_disputed = any(disputes(test.outcomes, alpha))
    meaning = f"is positive for {SHAPES[1]}, and negative for {SHAPES[-1]}"
    if is_disputed:
        meaning = "follows the many small changes, and is positive for right skew"
    explanations = [
        f"The estimate ({test.source.index_name} of the changes) {meaning}.",
        *notes.method_notes(leading, alpha, len(test.outcomes)),
    ]
    return Report(
        [
            parts.pairs_table("Time Reversibility Test Results", left, right),
            Table(rows, header),
        ],
        [
            notes.with_season(_verdict(test, alpha), series),
            *notes.explain_disagreement(test, alpha),
            *(
                [_BLIND_SPOT]
                if test.measured_pvalue > alpha and not is_disputed
                else []
            ),
            notes.DIAGNOSE_SERIES,
            "",
            *parts.hypotheses(
                f"The change {CHANGE} is symmetric at every lag r tested.",
                f"{claim} at some lag.",
            ),
            *parts.closing(
                [*explanations, *parts.series_notes(series), *own_notes], test.warnings
            ),
        ],
    )


def _verdict(test: FittedTest, alpha: float) -> str:
    if verdict := notes.open_verdict(test, alpha):
        return verdict
    level = evidence(test.pvalue, alpha)
    found = zip(test.source.lags, disputes(test.outcomes, alpha), strict=True)
    if disputed := {lag: dispute for lag, dispute in found if dispute}:
        lag = min(disputed)
        dispute, bulk = disputed[lag], f"at lag {lag} the bulk of the changes"
        verdict = disputed_verdict(
            dispute, "irreversible", level, bulk, "the large ones"
        )
        moves = "rises" if dispute.tails > 0 else "falls"
        return (
            f"{verdict} The sharpest moves are {moves}." if dispute.is_firm else verdict
        )
    if test.pvalue > alpha and NEEDS_LOGS in test.warnings:
        return (
            f"Verdict: no evidence that rises and falls differ {level} on this scale, "
            "which can hide a difference. Take logs first."
        )
    if test.pvalue > alpha:
        return f"Verdict: no evidence that rises and falls differ {level}."
    if NEEDS_LOGS in test.warnings:
        level = f"on this scale {level}"
    if not (shape := shape_of(test.source.lags, test.outcomes, alpha)):
        return f"Verdict: irreversible {level}, in no clear direction."
    where = f" at lag {shape.lag}" if shape.lag > 1 or shape.opposite_lag else ""
    if shape.opposite_lag:
        where += f", and the reverse at lag {shape.opposite_lag}"
    return f"Verdict: irreversible {level}: {SHAPES[shape.side]}{where}."
