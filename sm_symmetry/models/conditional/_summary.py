"""The summary of a test of a fitted model's shocks."""

from dataclasses import dataclass

from sm_symmetry.inference._diagnostics import blindness_warnings
from sm_symmetry.models._advice import for_skew, last_resort
from sm_symmetry.models.conditional._joint import limiting_test, own_tests
from sm_symmetry.models.marginal._summary import SeriesSummary
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import (
    next_step,
    number,
    p_formula,
    probability,
)
from sm_symmetry.results._pieces import Note
from sm_symmetry.results._report import Table
from sm_symmetry.statistics._bai_ng import BaiNg, BaiNgProcess

_JOINT_ROWS = ("Triples", "L-skewness", "Bai-Ng CS")


@dataclass(frozen=True)
class ShockSummary(SeriesSummary):
    """Adds the model, its error law, and Bai and Ng's test."""

    process: BaiNgProcess

    _title = "Conditional Symmetry Test Results"
    _subject = "model's shocks"

    @property
    def _is_resampled_cs(self) -> bool:
        return (
            isinstance(self.test.leading.statistic, BaiNg)
            and self.test.leading.drawn > 0
        )

    def _consequences(self) -> list[str]:
        test, remarks = self.test, notes.law_notes(self.test, self.alpha)
        lines: list[str] = [Note(remark.text, paper=remark.text) for remark in remarks]
        source = test.source
        if (test.leading.law_pvalue or test.pvalue) > self.alpha:
            return [*lines, notes.DIAGNOSE_MODEL]
        step = for_skew(source.terms, source.law) or last_resort(source.terms)
        return [*lines, source.remedy or next_step(step.of(what="skew").text)]

    def _cautions(self) -> list[str]:
        if not self.test.leading.parts:
            return []
        comparison = (
            "Bai and Ng's CS has less power and is shown for comparison. Its "
            f"asymptotic test gives {p_formula(limiting_test(self.process)[0])}."
        )
        if blindness_warnings(own_tests(self.test.leading)[-1]):
            comparison += " Here a sharp peak or ties blind it."
        return [
            "The joint test takes the smaller of the p-values of triples and "
            "L-skewness, and asks how often the replicates give one as small.",
            comparison,
        ]

    def _tables(self) -> list[Table]:
        outcome = self.test.leading
        if not outcome.parts:
            return super()._tables()
        rows = [
            [name, number(test.value), probability(test.measured_pvalue)]
            + (parts.interval_cells(test, self.alpha) if test.sign else [""] * 4)
            for name, test in zip(_JOINT_ROWS, own_tests(outcome), strict=True)
        ]
        header = ["", "Statistic", "P-value", *parts.interval_header(self.alpha)]
        return [Table(rows, header)]

    def _source_facts(self) -> parts.Pairs:
        facts = [
            ("Dep. Variable", self.test.leading.series.label),
            ("Model", self.test.source.model_name),
        ]
        if law := self.test.source.law.name:
            facts.append(("Error law", law))
        return facts

    def _test_facts(self) -> parts.Pairs:
        facts = dict(super()._test_facts())
        facts["Test"] = self.test.source.statistic._title
        del facts["Centre"]
        if self._is_resampled_cs:
            facts["Asymptotic p-value"] = probability(limiting_test(self.process)[0])
        if isinstance(self.test.leading.statistic, BaiNg):
            facts["CS on the left half"] = number(self.process.cs_minus)
            facts["CS on the right half"] = number(self.process.cs_plus)
        if self.test.leading.law_pvalue is not None:
            facts["P-value under fitted law"] = probability(
                self.test.leading.law_pvalue
            )
        return list(facts.items())

    def _critical_lines(self) -> list[str]:
        lines = super()._critical_lines()
        if self._is_resampled_cs:
            points = limiting_test(self.process)[1]
            lines.append(parts.critical_line("Asymptotic critical values", points))
        return lines
