"""The summary of a diagnosis."""

from dataclasses import dataclass

from sm_symmetry._remarks import Remark, Remarks, grouped, texts_of
from sm_symmetry.inference._findings import LEVEL, Check, Checks
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.results.text import _notes as notes
from sm_symmetry.results.text import _parts as parts
from sm_symmetry.results.text._figures import evidence, next_step, number, probability
from sm_symmetry.results.text._layout import shortened
from sm_symmetry.results.text._pieces import Entry, Note
from sm_symmetry.results.text._report import Report, Table
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._labels import span

_BY_CHANGES = "The series seems to have a trend, so it is judged by its changes."
_NOTHING, _CANNOT_TELL = "none", "cannot tell"
_AGAIN = "Then diagnose again, as that may settle the rest. advice lists every step."
_OF_SERIES = (
    "Estimates are the triples index (skew, steepness), L-skewness (shocks) and the "
    "largest rank contrast."
)
_OF_MODEL = (
    "Estimates are rank correlations, L-skewness (skew) and excess L-kurtosis (tails)."
)


@dataclass(frozen=True, eq=False)
class DiagnosisView:
    """A diagnosis, as its summary and its plot read it."""

    checks: Checks
    tests: dict[str, FittedTest]
    series: CleanSeries
    is_differenced: bool
    model_name: str
    warnings: Remarks

    @property
    def subject(self) -> str:
        name = repr(shortened(self.series.label, 24))
        if not self.model_name:
            return f"{name}, by its changes" if self.is_differenced else name
        law = self.tests["skew"].source.law.name
        return f"{self.model_name}{law and f' with {law} errors'} for {name}"

    def finding(self, check: Check, alpha: float) -> str:
        if check.reason:
            return "not checked"
        if self.checks.adjusted[check.name] <= alpha:
            return check.meaning
        if self.doubt(check, alpha):
            return _CANNOT_TELL
        return "the measures disagree" if check.is_disputed else _NOTHING

    def doubt(self, check: Check, alpha: float) -> Remark | None:
        """Return why a check cannot tell, by itself or once it is adjusted."""
        test = self.tests.get(check.name)
        # The check of skew under a skewed law has a p-value of its own.
        if not test or test.pvalue != check.pvalue:
            return None
        if self.checks.adjusted[check.name] <= alpha:
            return None
        before = test.pvalue_before_guard
        if cause := test.doubt(alpha):
            return cause
        return test.doubt(before) if before * len(self.checks.each) <= alpha else None

    def note(self, check: Check) -> str:
        finding = self.finding(check, LEVEL)
        if cause := self.doubt(check, LEVEL):
            finding = f"the sample cannot tell, as {cause.found}"
        found = "" if finding == _NOTHING else f"{finding.capitalize()}."
        sentences = [check.reason or found]
        own = [
            one for one in self.warnings if one.kind in {w.kind for w in check.warnings}
        ]
        sentences += [_BY_CHANGES * self.is_differenced, *texts_of(own)]
        return " ".join(filter(None, sentences))

    def summary(self, alpha: float) -> Report:
        rows = [
            [
                check.name,
                Entry("-") if check.reason else number(check.estimate, 3),
                probability(check.pvalue),
                probability(self.checks.adjusted[check.name]),
                self.finding(check, alpha),
            ]
            for check in self.checks.each
        ]
        header = ["Check", "Estimate", "P-value", "Adjusted", "Finding"]
        first, *later = self.checks.advice(alpha) or [""]
        steps = [next_step(first)] if first else []
        steps += [_AGAIN] if later else []
        series = self.series
        sample = "" if series.index is None else f", {span(series.index)}"
        own_notes: list[str | Remark] = [
            f"{series.nobs} observations{sample}. Holm's method adjusts the p-values "
            f"for each other. {_OF_MODEL if self.model_name else _OF_SERIES}",
            *(f"{own.name}: {own.reason}" for own in self.checks.each if own.reason),
            *(one for one in series.notes if one.brief),
        ]
        return Report(
            [Table(rows, header, f"Diagnosis of {self.subject}")],
            [
                *([Note(_BY_CHANGES, paper=_BY_CHANGES)] * self.is_differenced),
                *self._verdict(alpha),
                *steps,
                *parts.closing(own_notes, self.warnings),
            ],
        )

    def _verdict(self, alpha: float) -> list[str]:
        level = evidence(self.checks.pvalue, alpha)
        doubted = grouped(
            (check.name, cause)
            for check in self.checks.each
            if (cause := self.doubt(check, alpha))
        )
        doubts = "; ".join(
            f"of {' or '.join(names)}, as {cause.found}" for cause, names in doubted
        )
        if found := [check.meaning for check in self.checks.found(alpha)]:
            if self.model_name:
                opening = "the model does not fit"
            else:
                opening = (
                    "asymmetric in its changes" if self.is_differenced else "asymmetric"
                )
            scale = " on this scale" * bool(self.checks.first_step)
            verdict = f"Verdict: {opening}{scale} {level}: {'; '.join(found)}."
            return [verdict, *([f"The sample cannot tell {doubts}."] if doubts else [])]
        if doubts:
            return [
                f"Verdict: no finding {level}, but the sample cannot tell {doubts}."
            ]
        if disputed := [check.name for check in self.checks.each if check.is_disputed]:
            return [
                f"Verdict: no finding {level}, but L-skewness disputes that for "
                f"{' and '.join(disputed)}. See the warning."
            ]
        what = "against the model" if self.model_name else "of asymmetry"
        doubt = notes.too_short_for(self.tests["skew"], alpha)
        return [f"Verdict: no evidence {what} {level}.", *doubt]
