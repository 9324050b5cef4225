"""The results of testing time reversibility."""

import pandas as pd

from sm_symmetry._typing import Figure, Panels, Vector
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._interval_plots import draw_lags
from sm_symmetry.results._rendering import Report, Table
from sm_symmetry.results._text import Note
from sm_symmetry.results._wording import SHAPES

_BLIND_SPOT = (
    "This test cannot see irreversibility in a series that looks the same upside down, "
    "whose changes are always symmetric. RankReversibilityTest can."
)


class ReversibilityResults(Results):
    """The results of `~sm_symmetry.ReversibilityTest`.

    `params`, `bse`, `pvalues`, `conf_int`, `widening` and `unguarded_pvalue` have a row
    for each lag, and `pvalue` is Holm's joint p-value. `statistic`, `null_distribution`
    and `critical_values` belong to the lag with the smallest p-value or, if the
    significant lags differ in sign, to the shortest of them. `to_frame` adds the
    column ``lag``.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from sm_symmetry import ReversibilityTest
    >>> activity = sunspots.load().data["SUNACTIVITY"]
    >>> results = ReversibilityTest(activity, lags=2).fit(rng=0)
    >>> results.params.round(2).to_dict()
    {'Triples index, lag 1': 0.05, 'Triples index, lag 2': 0.06}
    """

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags, in the order of `params`."""
        return self._source.lags

    @property
    def pvalue(self) -> float:
        """Holm's joint p-value: the smallest, times the number of lags."""
        return min(1.0, len(self.lags) * min(o.pvalue for o in self._outcomes))

    @property
    def pvalue_mcse(self) -> float:
        """The standard error of `pvalue` that is due to simulation."""
        return len(self.lags) * min(self._tests, key=lambda t: t.pvalue).pvalue_error

    @property
    def widening(self) -> Vector:  # type: ignore[override]
        """The factor by which the guard has widened each lag's replicates."""
        return self._labelled([outcome.widening for outcome in self._outcomes])

    @property
    def unguarded_pvalue(self) -> Vector:  # type: ignore[override]
        """Each lag's p-value without `widening`."""
        return self._labelled([test.pvalue_before_guard for test in self._tests])

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons why this result may mislead; one about some lags names them."""
        found = wording.by_lag([o.warnings for o in self._outcomes], self.lags)
        return tuple(wording.at_lags(lags, text) for text, lags in found.items())

    @takes_canvas
    def plot(
        self,
        alpha: float = 0.05,
        *,
        fig: Figure | None = None,
        ax: Panels | None = None,
    ) -> Figure:
        """Plot the index by lag, with its confidence intervals.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        """
        frame = self.to_frame(alpha)
        figure, (axes,) = canvas(fig, ax, 1, (4.6, 3.2), self.warnings)
        draw_lags(axes, frame, self._source.index_name, self.pvalue, alpha)
        return figure

    def _frame(self, alpha: float) -> pd.DataFrame:
        frame = super()._frame(alpha)
        frame.insert(2, "lag", self.lags)
        found = wording.by_lag([o.warnings for o in self._outcomes], self.lags)
        frame["note"] = [
            " ".join(text for text, lags in found.items() if not lags or lag in lags)
            for lag in self.lags
        ]
        return frame

    def _summary(self, alpha: float) -> Report:
        series, leading = self._source.series, self._leading
        right = [
            ("Test", wording.title(leading.statistic.name)),
            *wording.method_facts(leading),
            ("Joint p-value (Holm)", wording.probability(self.pvalue)),
        ]
        left = [("Series", series.label), *wording.sample_facts(series)]
        header = ["", "Statistic", "P-value", *wording.interval_header(alpha)]
        rows, notes = [], []
        for lag, outcome in zip(self.lags, self._outcomes, strict=True):
            test = [wording.number(outcome.value), wording.probability(outcome.pvalue)]
            rows.append([f"Lag {lag}", *test, *wording.interval_cells(outcome, alpha)])
            notes += [f"Lag {lag}: {note}" for note in outcome.notes]
        if any(outcome.widening > 1 for outcome in self._outcomes):
            factors = ", ".join(f"{o.widening:.2f}" for o in self._outcomes)
            notes.append(f"Widening by lag: {factors}. {wording.WIDENING}")
        if leading.choices:
            chosen = ", ".join(outcome.choices[0][1] for outcome in self._outcomes)
            notes.append(Note(f"{leading.choices[0][0]} by lag: {chosen}."))
        side = leading.hypothesis.side
        claim = (
            f"There are {SHAPES[side]}" if side else "Rises and falls differ in shape"
        )
        explanations = [
            f"The estimate ({self._source.index_name} of the changes) is positive "
            f"for {SHAPES[1]}, and negative for {SHAPES[-1]}.",
            wording.method_note(leading, alpha / len(self.lags)),
            "Symmetric changes are necessary for reversibility, but not sufficient.",
        ]
        return Report(
            [
                wording.pairs_table("Time Reversibility Test Results", left, right),
                Table(rows, header),
            ],
            [
                self._verdict(alpha),
                *wording.reconciled(self._outcomes, alpha, self.lags),
                *([_BLIND_SPOT] if self.pvalue > alpha else []),
                "",
                "H0: The change y[t] - y[t-r] is symmetric at every lag r tested.",
                f"H1: {claim} at some lag.",
                *wording.closing([*explanations, *series.notes, *notes], self.warnings),
            ],
        )

    def _verdict(self, alpha: float) -> str:
        evidence = wording.evidence(self.pvalue, alpha)
        if self.pvalue > alpha:
            return f"Verdict: no evidence that rises and falls differ {evidence}."
        sides = self._sides(alpha)
        if not sides:
            return f"Verdict: irreversible {evidence}, in no clear direction."
        shortest = min(sides)
        turned = sorted(lag for lag, side in sides.items() if side != sides[shortest])
        # In a cyclical series the sign turns at longer lags.
        where = (
            f" at lag {shortest}; the sign turns at lag {turned[0]}" if turned else ""
        )
        return f"Verdict: irreversible {evidence}: {SHAPES[sides[shortest]]}{where}."

    def _sides(self, alpha: float) -> dict[int, int]:
        """Return the direction at each lag that is significant and has one."""
        return {
            lag: side
            for lag, outcome in zip(self.lags, self._outcomes, strict=True)
            if outcome.pvalue * len(self.lags) <= alpha
            and (side := wording.direction(outcome, alpha))
        }

    @property
    def _leading(self) -> Outcome:
        sides = self._sides(0.05) if self._outcomes[0].sign else {}
        if len(set(sides.values())) > 1:
            return self._outcomes[self.lags.index(min(sides))]
        return super()._leading

    @property
    def _leading_lag(self) -> int:
        return self.lags[self._outcomes.index(self._leading)]

    def __repr__(self) -> str:
        where = f" at lag {self._leading_lag}, nobs = "
        return super().__repr__().replace(", nobs = ", where)
