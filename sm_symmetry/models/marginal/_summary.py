"""The summary of a test of one series."""

from dataclasses import dataclass

from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._second_opinion import SIDES, Dispute, disputes
from sm_symmetry.inference._sides import side_of_skew
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import evidence, number, probability
from sm_symmetry.results._pieces import Entry
from sm_symmetry.results._report import Report, Table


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
        skewness = notes.moment_skewness(outcome.series.values)
        left.append(("Moment skewness", number(skewness, 2)))
        left += [*parts.method_facts(outcome), *outcome.choices]
        left += parts.widening_facts(outcome)
        own = [notes.index_note(outcome), notes.method_note(outcome, self.alpha)]
        own += notes.degenerate_notes(outcome) + self._cautions()
        return Report(
            [
                parts.pairs_table(self._title, left, self._test_facts()),
                *self._tables(),
            ],
            [
                notes.with_season(self._verdict(), outcome.series),
                *notes.explain_disagreement(self.test, self.alpha),
                *notes.other_story(self.test, self.alpha),
                *self._consequences(),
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

    def _consequences(self) -> list[str]:
        is_of_shape = self.test.leading.hypothesis.center is None
        return [notes.DIAGNOSE_SERIES] if is_of_shape else []

    def _cautions(self) -> list[str]:
        return []

    def _source_facts(self) -> parts.Pairs:
        return [("Series", self.test.leading.series.label)]

    def _test_facts(self) -> parts.Pairs:
        outcome = self.test.leading
        center = outcome.hypothesis.center
        facts = [
            ("Test", outcome.statistic._title),
            ("Alternative", outcome.hypothesis.alternative),
            ("Centre", "estimated" if center is None else Entry(f"{center:.6g}")),
            ("Statistic", number(outcome.value)),
            ("P-value", probability(outcome.measured_pvalue)),
        ]
        if error := outcome.pvalue_error:
            facts.append(("P-value simulation error", f"{error:.3f}"))
        if outcome.unguarded_pvalue is not None and not outcome.is_withheld:
            unguarded = probability(outcome.unguarded_pvalue)
            facts.append(("P-value before widening", unguarded))
        return facts

    def _hypotheses(self) -> list[str]:
        hypothesis = self.test.leading.hypothesis
        about = "" if hypothesis.center is None else f" about {hypothesis.center:.6g}"
        if hypothesis.alternative == "two-sided":
            claim = "It is not."
        elif hypothesis.center is None:
            claim = f"It has a longer {hypothesis.alternative} tail."
        else:
            claim = f"It leans to the {hypothesis.alternative} of that point."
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
            finding = f"leans {side} of {center:.6g}, significant"
        return f"Verdict: {finding} {level}."


def disputed_verdict(
    dispute: Dispute, finding: str, level: str, bulk: str, large: str
) -> str:
    """Say how the `bulk` leans and how the `large` values do."""
    tails = f"{large} {dispute.lean}"
    if dispute.bulk:
        return (
            f"Verdict: {finding} {level}, in no one direction: {bulk} leans "
            f"{SIDES[dispute.bulk]}, but {tails}."
        )
    return (
        f"Verdict: the two measures disagree: {bulk} has no clear lean {level}, but "
        f"{tails}."
    )
