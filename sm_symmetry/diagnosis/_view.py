"""A diagnosis in words."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sm_symmetry._remarks import Remark, Remarks, grouped, texts_of
from sm_symmetry.diagnosis._answers import Answer, Answers
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._base import Results
from sm_symmetry.results._figures import (
    Entry,
    Note,
    evidence,
    next_step,
    number,
    probability,
)
from sm_symmetry.results._layout import shortened
from sm_symmetry.results._report import Report, Table
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._labels import span

_BY_CHANGES = "The series seems to have a trend, so it is judged by its changes."
_NOTHING, _CANNOT_TELL = "none", "cannot tell"
_AGAIN = "Then diagnose again, as that may settle the rest. advice lists every step."


@dataclass(frozen=True, eq=False)
class DiagnosisView:
    """A diagnosis, as its summary and its plot read it."""

    answers: Answers
    results: Mapping[str, Results]
    series: CleanSeries
    ticks: np.ndarray
    season: str
    is_differenced: bool
    model_name: str
    warnings: Remarks
    indices: Mapping[str, str]  # what the estimate of each check is

    @property
    def tests(self) -> dict[str, FittedTest]:
        return {name: own._fitted for name, own in self.results.items()}

    @property
    def quantity(self) -> str:
        """What one of the values is."""
        if self.model_name:
            return "shock"
        name = f"anomaly of {self.series.label}" if self.season else self.series.label
        return f"change in {name}" if self.is_differenced else name

    @property
    def preparation(self) -> list[str]:
        """Say what was taken out of the series."""
        season = (
            f"The series has a {self.season} season, so it is judged by its anomalies."
        )
        if self.season and self.is_differenced:
            return [
                season,
                "Those seem to have a trend, and are judged by their changes.",
            ]
        return [season] * bool(self.season) + [_BY_CHANGES] * self.is_differenced

    @property
    def subject(self) -> str:
        name = repr(shortened(self.series.label, 24))
        if not self.model_name:
            if self.is_differenced:
                return f"{name}, by its {'adjusted ' * bool(self.season)}changes"
            return f"{name}, by its anomalies" if self.season else name
        errors = self.tests["skew"].source.distribution.name
        return f"{self.model_name}{errors and f' with {errors} errors'} for {name}"

    def finding(self, answer: Answer, alpha: float) -> str:
        if answer.reason:
            return "not checked"
        if self.answers.adjusted[answer.name] <= alpha:
            return answer.meaning
        if self.why_open(answer, alpha):
            return _CANNOT_TELL
        return "the measures disagree" if answer.is_disputed else _NOTHING

    def why_open(self, answer: Answer, alpha: float) -> Remark | None:
        """Return why a check cannot tell, if the guard has changed its own verdict."""
        test = self._test_of(answer)
        if not test or self.answers.adjusted[answer.name] <= alpha:
            return None
        return test.why_open(alpha)

    def pvalues(self, answer: Answer) -> tuple[float, float]:
        """Return a check's own and adjusted p-values; NaN if its test is withheld."""
        if (test := self._test_of(answer)) and test.is_withheld:
            return np.nan, np.nan
        return answer.pvalue, self.answers.adjusted[answer.name]

    @property
    def measured_pvalue(self) -> float:
        """The smallest adjusted p-value; NaN if every test is withheld."""
        return np.fmin.reduce([self.pvalues(own)[1] for own in self.answers.each])

    def _test_of(self, answer: Answer) -> FittedTest | None:
        test = self.tests.get(answer.name)
        # With skewed errors, the check of skew has a p-value of its own.
        return test if test and test.pvalue == answer.pvalue else None

    def note(self, answer: Answer) -> str:
        finding = self.finding(answer, LEVEL)
        if cause := self.why_open(answer, LEVEL):
            finding = f"the sample cannot tell, as {cause.found}"
        found = "" if finding == _NOTHING else f"{finding.capitalize()}."
        sentences = [answer.reason or found]
        own = [
            one
            for one in self.warnings
            if one.kind in {w.kind for w in answer.warnings}
        ]
        sentences += [*self.preparation, *texts_of(own)]
        return " ".join(filter(None, sentences))

    def summary(self, alpha: float) -> Report:
        shown = [answer for answer in self.answers.each if answer.applies]
        rows = [
            [
                answer.name,
                Entry("-") if answer.reason else number(answer.estimate, 3),
                *map(probability, self.pvalues(answer)),
                self.finding(answer, alpha),
            ]
            for answer in shown
        ]
        header = ["Check", "Estimate", "P-value", "Adjusted", "Finding"]
        advice = self.answers.steps(alpha)
        steps = [next_step(own.text) for own in advice[:1]] + [_AGAIN] * (
            len(advice) > 1
        )
        series = self.series
        sample = "" if series.index is None else f", {span(series.index)}"
        own_notes: list[str | Remark] = [
            f"{series.nobs} observations{sample}. Holm's method adjusts the p-values "
            f"for each other. The estimates are {self._estimates(shown)}.",
            *(f"{own.name}: {own.reason}" for own in shown if own.reason),
            *(one for one in series.notes if one.brief),
        ]
        return Report(
            [Table(rows, header, f"Diagnosis of {self.subject}")],
            [
                *(Note(line, paper=line) for line in self.preparation),
                *self._verdict(alpha),
                *steps,
                *parts.closing(own_notes, self.warnings),
            ],
        )

    def _estimates(self, shown: list[Answer]) -> str:
        """Say what the estimate of each row is."""
        rows = defaultdict(list)
        for answer in shown:
            rows[self.indices[answer.name]].append(answer.name)
        *others, last = (f"{index} ({', '.join(own)})" for index, own in rows.items())
        return f"{', '.join(others)} and {last}"

    def _verdict(self, alpha: float) -> list[str]:
        level = evidence(self.measured_pvalue, alpha)
        undecided = grouped(
            (answer.name, cause)
            for answer in self.answers.each
            if (cause := self.why_open(answer, alpha))
        )
        reasons = [
            f"On {' and '.join(names)} the sample cannot tell, as {cause.found}. "
            f"{cause.advice}".rstrip()
            for cause, names in undecided
        ]
        if found := [answer.meaning for answer in self.answers.found(alpha)]:
            if self.model_name:
                opening = "the model does not fit"
            else:
                opening = (
                    "asymmetric in its changes" if self.is_differenced else "asymmetric"
                )
            step = self.answers.first_step
            scale = " on this scale" * bool(step and step.kind == "logs")
            verdict = f"Verdict: {opening}{scale} {level}: {'; '.join(found)}."
            return [verdict, *reasons]
        if reasons:
            return [f"Verdict: no finding {level}. {' '.join(reasons)}"]
        if disputed := [
            answer.name for answer in self.answers.each if answer.is_disputed
        ]:
            return [
                f"Verdict: no finding {level}, but L-skewness disputes that for "
                f"{' and '.join(disputed)}. See the warning."
            ]
        what = "against the model" if self.model_name else "of asymmetry"
        too_short = notes.too_short_for(self.tests["skew"], alpha)
        return [f"Verdict: no evidence {what} {level}.", *too_short]
