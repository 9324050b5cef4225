"""The summary of a test of a fitted model's shocks."""

from dataclasses import dataclass

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.models._advice import for_skew, last_resort
from sm_symmetry.models.conditional._joint import limiting_test
from sm_symmetry.models.marginal._summary import SeriesSummary
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import (
    Note,
    next_step,
    number,
    p_template,
    probability,
)
from sm_symmetry.results._report import Table
from sm_symmetry.statistics._bai_ng import BaiNgProcess

_JOINT_ROWS = ("Triples", "L-skewness")
_DIAGNOSE = "Look for a cause, such as the scale of the data, with diagnose(fitted)."


@dataclass(frozen=True)
class ShockSummary(SeriesSummary):
    """Adds the model, its error distribution, and the parts of the test."""

    process: BaiNgProcess | None  # only if CS is the statistic

    _title = "Conditional Symmetry Test Results"
    _subject = "model's shocks"

    @property
    def _limiting_test(self) -> tuple[float, FloatArray] | None:
        """The asymptotic p-value and critical values of a CS that was resampled."""
        is_resampled = self.test.leading.drawn > 0
        return limiting_test(self.process) if self.process and is_resampled else None

    def _consequences(self, is_explained: bool) -> list[str]:
        test, remarks = self.test, distribution_notes(self.test, self.alpha)
        lines: list[str] = [Note(remark.text, paper=remark.text) for remark in remarks]
        source = test.source
        if (test.leading.residual_pvalue or test.pvalue) > self.alpha:
            return [*lines, notes.DIAGNOSE_MODEL]
        step = for_skew(source.terms, source.distribution)
        if step is None and source.terms.family == "arch":
            step = last_resort(source.terms).of(what="skew")
        step = step or last_resort(source.terms, _DIAGNOSE)
        return [*lines, source.remedy or next_step(step.text)]

    def _cautions(self) -> list[str]:
        if not self.test.leading.parts:
            return []
        return [
            "The joint test takes the smaller of the two p-values, and asks how often "
            "the replicates give one as small.",
            Note(
                "For Bai and Ng's CS, see parts, cs_minus and cs_plus, or pass "
                "statistic='bai_ng'."
            ),
        ]

    def _tables(self) -> list[Table]:
        outcome = self.test.leading
        if not outcome.parts:
            return super()._tables()
        rows = [
            [
                name,
                number(test.value),
                probability(test.measured_pvalue),
                *parts.interval_cells(test, self.alpha),
            ]
            for name, test in zip(_JOINT_ROWS, outcome.parts, strict=True)
        ]
        header = ["", "Statistic", "P-value", *parts.interval_header(self.alpha)]
        return [Table(rows, header)]

    def _source_facts(self) -> parts.Pairs:
        facts = [
            ("Dep. Variable", self.test.leading.series.label),
            ("Model", self.test.source.model_name),
        ]
        if distribution := self.test.source.distribution.name:
            facts.append(("Distribution", distribution))
        return facts

    def _test_facts(self) -> parts.Pairs:
        facts = dict(super()._test_facts())
        facts["Test"] = self.test.source.statistic._title
        if limit := self._limiting_test:
            facts["Asymptotic p-value"] = probability(limit[0])
        if self.process:
            facts["CS on the left half"] = number(self.process.cs_minus)
            facts["CS on the right half"] = number(self.process.cs_plus)
        return list(facts.items())

    def _critical_lines(self) -> list[str]:
        lines = super()._critical_lines()
        if limit := self._limiting_test:
            lines.append(parts.critical_line("Asymptotic critical values", limit[1]))
        return lines


def distribution_notes(test: FittedTest, alpha: float) -> Remarks:
    """Say what is left of the asymmetry, if the model's distribution allows some."""
    if (pvalue := test.leading.residual_pvalue) is None:
        return ()
    remark = Remark(
        "skewed distribution",
        "The model's {name} distribution allows skew, so a rejection is expected.",
        f"{'Some' if pvalue <= alpha else 'No sign of'} asymmetry is left beyond that "
        f"distribution ({p_template(pvalue)}, a conservative test).",
    )
    return (remark.of(name=test.source.distribution.name, pvalue=pvalue),)
