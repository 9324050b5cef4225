"""The results of testing one series."""

from sm_symmetry._typing import Figure, Panels
from sm_symmetry.results import _plots as plots
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._rendering import Report, Table
from sm_symmetry.results._text import Entry


class SymmetryResults(Results):
    """The results of `~sm_symmetry.SymmetryTest`.

    They are immutable and picklable, and unpack as ``statistic, pvalue``. `params`
    and its companions are pandas objects if the data were.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryTest
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> results = SymmetryTest(waits).fit(rng=0)
    >>> results.conf_int().round(2)
    array([[0.09, 0.12]])
    """

    _title = "Symmetry Test Results"
    _subject = "series"

    @takes_canvas
    def plot(self, *, fig: Figure | None = None, ax: Panels | None = None) -> Figure:
        """Plot the data against their mirror image, and the test against its null.

        The panels are: the histogram and its mirror image; how much further the
        upper tail lies from the middle than the lower, with a pointwise 95% band under
        symmetry; and the null distribution with the observed statistic.
        """
        figure, (mirror, gap, null) = canvas(fig, ax, 3, (9, 3), self.warnings)
        plots.draw_mirror_image(mirror, self._leading, self._source.name)
        plots.draw_tail_gap(gap, self._leading)
        plots.draw_null(null, self._leading, "Statistic under symmetry")
        return figure

    def _summary(self, alpha: float) -> Report:
        outcome = self._leading
        left = [*self._source_facts(), *wording.sample_facts(outcome.series)]
        left += [*wording.method_facts(outcome), *outcome.choices]
        if outcome.widening > 1:
            left.append(("Widening", f"{outcome.widening:.2f}"))
        notes = [wording.index_note(outcome), wording.method_note(outcome, alpha)]
        notes += wording.degenerate_notes(outcome) + self._cautions()
        if outcome.widening > 1:
            notes.append(wording.WIDENING)
        return Report(
            [
                wording.pairs_table(self._title, left, self._test_facts()),
                *self._tables(alpha),
            ],
            [
                self._verdict(alpha),
                *wording.reconciled([outcome], alpha),
                *self._consequences(alpha),
                "",
                *self._hypotheses(),
                *self._critical_lines(),
                *wording.closing(
                    [*notes, *outcome.series.notes, *outcome.notes], outcome.warnings
                ),
            ],
        )

    def _tables(self, alpha: float) -> list[Table]:
        outcome = self._leading
        index = [self._source.index_name, *wording.interval_cells(outcome, alpha)]
        return [Table([index], ["", *wording.interval_header(alpha)])]

    def _consequences(self, alpha: float) -> list[str]:
        return []

    def _cautions(self) -> list[str]:
        return []

    def _source_facts(self) -> wording.Pairs:
        return [("Series", self._leading.series.label)]

    def _test_facts(self) -> wording.Pairs:
        outcome = self._leading
        center = outcome.hypothesis.center
        facts = [
            ("Test", wording.title(outcome.statistic.name)),
            ("Alternative", outcome.hypothesis.alternative),
            ("Centre", "estimated" if center is None else Entry(f"{center:.6g}")),
            ("Statistic", wording.number(outcome.value)),
            ("P-value", wording.probability(outcome.pvalue)),
        ]
        if error := outcome.pvalue_error:
            facts.append(("P-value simulation error", f"{error:.3f}"))
        if outcome.unguarded_pvalue is not None:
            unguarded = wording.probability(outcome.unguarded_pvalue)
            facts.append(("P-value before widening", unguarded))
        return facts

    def _hypotheses(self) -> list[str]:
        hypothesis = self._leading.hypothesis
        about = "" if hypothesis.center is None else f" about {hypothesis.center:.6g}"
        if hypothesis.alternative == "two-sided":
            claim = "It is not."
        elif hypothesis.center is None:
            claim = f"It has a longer {hypothesis.alternative} tail."
        else:
            claim = f"It leans to the {hypothesis.alternative} of that point."
        return [
            f"H0: The distribution of the {self._subject} is symmetric{about}.",
            f"H1: {claim}",
        ]

    def _critical_lines(self) -> list[str]:
        outcome = self._leading
        tail = outcome.tail
        less = f" - {tail.middle:.4g}" if tail.middle else ""
        size = f" of |statistic{less}|" if tail.absolute else ""
        points = self.critical_values.values()
        return [wording.critical_line(f"Critical values{size}", points)]

    def _verdict(self, alpha: float) -> str:
        outcome = self._leading
        center, alternative = outcome.hypothesis.center, outcome.hypothesis.alternative
        evidence = wording.evidence(self.pvalue, alpha)
        about = "" if center is None else f" about {center:.6g}"
        if self.pvalue > alpha:
            kind = "asymmetry" if alternative == "two-sided" else f"{alternative} skew"
            return f"Verdict: no evidence of {kind}{about} {evidence}."
        side = {1: "right", -1: "left"}.get(wording.direction(outcome, alpha))
        if side is None:
            finding = f"asymmetric{about}, significant"
        elif center is None:
            finding = f"skewed to the {side}, significant"
        else:
            finding = f"leans {side} of {center:.6g}, significant"
        return f"Verdict: {finding} {evidence}."
