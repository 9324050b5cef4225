"""The summary of a test of one series."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._engine import index_in_user_units
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._intervals import side_of_skew, standard_error
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._second_opinion import SIDES, disputes
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import (
    Note,
    evidence,
    number,
    probability,
    signed,
)
from sm_symmetry.results._notes import disputed_verdict, gamma_index, scale_note
from sm_symmetry.results._report import Report, Table
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import Skewness

# The textbooks' rule of thumb calls a distribution moderately skewed from here on.
_NOTABLE_SKEWNESS = 0.5
# The extremes are few if they number no more than this, or than 1% of the sample.
_FEW_EXTREMES = 5


@dataclass(frozen=True)
class SeriesSummary:
    """The parts of the summary, some of which that of a model's shocks replaces."""

    test: FittedTest
    alpha: float

    _title = "Symmetry Test Results"
    _subject = "series"

    def report(self) -> Report:
        outcome = self.test.leading
        left = [*self._source_facts(), *parts.sample_facts(outcome.series)]
        skewness = moment_skewness(outcome.series.values)
        left.append(("Moment skewness", number(skewness, 2)))
        own = [index_note(outcome), *notes.method_notes(outcome, self.alpha)]
        own += degenerate_notes(outcome) + self._cautions()
        explanations = notes.explain_disagreement(self.test, self.alpha)
        if not self.test.why_open(self.alpha):
            explanations += note_on_extremes(self.test, self.alpha)
        return Report(
            [
                parts.pairs_table(
                    self._title, [*left, *outcome.choices], self._test_facts()
                ),
                *self._tables(),
            ],
            [
                notes.with_season(self._verdict(), outcome.series),
                *explanations,
                *self._consequences(is_explained=bool(explanations)),
                "",
                *self._hypotheses(),
                *self._critical_lines(),
                *parts.closing(
                    [*own, *parts.series_notes(outcome.series), *outcome.notes],
                    outcome.warnings,
                ),
            ],
        )

    def _tables(self) -> list[Table]:
        outcome = self.test.leading
        index = [
            self.test.source.index_name,
            *parts.interval_cells(outcome, self.alpha),
        ]
        return [Table([index], ["", *parts.interval_header(self.alpha)])]

    def _consequences(self, is_explained: bool) -> list[str]:
        has_center = self.test.leading.hypothesis.known_center
        return [] if has_center or is_explained else [notes.DIAGNOSE_SERIES]

    def _cautions(self) -> list[str]:
        return []

    def _source_facts(self) -> parts.Pairs:
        return [("Series", self.test.leading.series.label)]

    def _test_facts(self) -> parts.Pairs:
        outcome = self.test.leading
        facts = [
            ("Test", outcome.statistic._title),
            *parts.method_facts(outcome),
            *parts.widening_facts(outcome),
            ("Statistic", number(outcome.value)),
            ("P-value", probability(outcome.measured_pvalue)),
        ]
        if error := outcome.pvalue_error:
            facts.append(("P-value simulation error", f"{error:.3f}"))
        return facts

    def _hypotheses(self) -> list[str]:
        hypothesis = self.test.leading.hypothesis
        about = "" if hypothesis.center is None else f" about {hypothesis.center:.6g}"
        if hypothesis.alternative == "two-sided":
            claim = "It is not."
        elif hypothesis.center is None:
            claim = f"It has a longer {hypothesis.alternative} tail."
        else:
            claim = f"It lies to the {hypothesis.alternative} of that point."
        null = f"The distribution of the {self._subject} is symmetric{about}."
        return parts.hypotheses(null, claim)

    def _critical_lines(self) -> list[str]:
        outcome = self.test.leading
        if outcome.is_withheld:
            return []
        tail = outcome.tail
        size = f" of {parts.size_of(tail.middle)}" if tail.absolute else ""
        return [parts.critical_line(f"Critical values{size}", outcome.critical)]

    def _verdict(self) -> str:
        outcome = self.test.leading
        center, alternative = outcome.hypothesis.center, outcome.hypothesis.alternative
        level = evidence(self.test.pvalue, self.alpha)
        about = "" if center is None else f" about {center:.6g}"
        if verdict := notes.open_verdict(self.test, self.alpha):
            return verdict
        if dispute := disputes([outcome], self.alpha)[0]:
            return disputed_verdict(
                dispute, "asymmetric", level, "the bulk", "the large values"
            )
        if self.test.pvalue > self.alpha:
            kind = "asymmetry" if alternative == "two-sided" else f"{alternative} skew"
            return f"Verdict: no evidence of {kind}{about} {level}."
        side = SIDES.get(side_of_skew(outcome, self.alpha))
        if side is None:
            finding = f"asymmetric{about}, significant"
        elif center is None:
            finding = f"skewed to the {side}, significant"
        else:
            finding = f"the data lie to the {side} of {center:.6g}, significant"
        return f"Verdict: {finding} {level}."


def moment_skewness(values: FloatArray) -> float:
    return float(index_in_user_units(Skewness(), Batch.of(values))[0])


def note_on_extremes(test: FittedTest, alpha: float) -> list[str]:
    """Say so if a few extremes give the familiar skewness what the verdict lacks."""
    outcome, values = test.leading, test.leading.series.values
    skewness = moment_skewness(values)
    agrees = test.pvalue <= alpha and outcome.estimate * skewness > 0
    if agrees or abs(skewness) < _NOTABLE_SKEWNESS or outcome.hypothesis.known_center:
        return []
    ordered = np.sort(np.sign(skewness) * Batch.of(values).values[0])
    most = max(min(_FEW_EXTREMES, values.size // 10), values.size // 100)
    for count in np.unique(np.geomspace(1, most, 12).round().astype(int)):
        rest = ordered[:-count]
        left = moment_skewness(rest) if np.ptp(rest) else 0.0
        if left < min(abs(skewness) / 2, _NOTABLE_SKEWNESS):
            which = "highest" if skewness > 0 else "lowest"
            extremes = f"{count} {which} values" if count > 1 else f"{which} value"
            without = signed(f"{np.sign(skewness) * left:z.2f}")
            text = f"The moment skewness is {without} without the {extremes}."
            return [Note(text, paper=text)]
    return []


def index_note(outcome: Outcome) -> str:
    if outcome.parts:
        indices = (f"{gamma_index(part.effect, 1):.2f}" for part in outcome.parts)
        return (
            "Each index is positive for a longer right tail; exponential data have "
            f"{' and '.join(indices)}."
        )
    if outcome.sign and outcome.hypothesis.known_center:
        return "The estimate is positive when the data lie to the right of the centre."
    note = scale_note(outcome.effect)
    if outcome.sign:
        return note
    return f"The statistic has no direction, so L-skewness gives the size. {note}"


def degenerate_notes(outcome: Outcome) -> list[str]:
    """Explain an interval without width."""
    if standard_error(outcome) > 1e-9 * abs(outcome.estimate):
        return []
    return [
        "The estimate is the same in every resample, as happens when most values are "
        "tied. Its standard error and interval mean nothing."
    ]
