"""The results of comparing two series."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_alpha, check_choice
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._intervals import influence_error
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LEVELS, Tail, limiting
from sm_symmetry.results import _wording as wording
from sm_symmetry.results._base import Results
from sm_symmetry.results._interval_plots import plot_comparison, with_warnings
from sm_symmetry.results._rendering import Report, Table
from sm_symmetry.results._text import Note
from sm_symmetry.statistics._laws import Student

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A difference this small is rounding error, as between a series and a multiple of it.
_NO_DIFFERENCE = 1e-10


class ComparisonResults(Results):
    """The results of `~sm_symmetry.SymmetryComparison`.

    `params`, `bse`, `tvalues`, `pvalues` and `conf_int` have three rows: the first
    index, the second, and their difference. `statistic` and `pvalue` are the t test of
    that difference. The other two `pvalues` are t tests too; for one series,
    `~sm_symmetry.SymmetryTest` is the more accurate.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryComparison
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> SymmetryComparison(waits, -waits).fit().params.round(1)
    array([ 0.1, -0.1,  0.2])
    """

    _error: float
    _freedom: float

    def __init__(
        self, model: Any, outcomes: Sequence[Outcome], error: float, freedom: float
    ) -> None:
        super().__init__(model, outcomes)
        vars(self).update(_error=error, _freedom=freedom)

    @property
    def nobs(self) -> int:
        """The number of observations in the two series together."""
        return sum(outcome.series.nobs for outcome in self._outcomes)

    @property
    def statistic(self) -> float:
        """The difference over its standard error."""
        return float(np.asarray(self.tvalues)[2])

    @property
    def pvalue(self) -> float:
        """The p-value for the null hypothesis of equal indices; never zero."""
        return self._test(2)[0]

    @property
    def critical_values(self) -> dict[str, float]:
        """The 1%, 5% and 10% points of `statistic`; of its size, if two-sided."""
        return dict(zip(LEVELS, self._test(2)[1].tolist(), strict=True))

    @property
    def params(self) -> Any:
        """The two indices, positive for a longer right tail, and their difference."""
        first, second = (outcome.estimate for outcome in self._outcomes)
        differ = abs(first - second) > _NO_DIFFERENCE
        return self._labelled([first, second, first - second if differ else 0.0])

    @property
    def bse(self) -> Any:
        """The standard errors of `params`, which allow for dependence."""
        return self._labelled(self._spreads[:, 0])

    @property
    def pvalues(self) -> Any:
        """The p-value of the t test for each row of `params`."""
        return self._labelled([self._test(row)[0] for row in range(3)])

    def conf_int(self, alpha: float = 0.05, *, method: str | None = None) -> Any:
        """Return confidence intervals for `params`.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        method : {"influence"}, optional
            The only one: the estimate plus or minus a t quantile times `bse`.

        Returns
        -------
        ndarray or DataFrame
            Lower and upper limits, of shape (3, 2).
        """
        check_choice("method", method or "influence", ["influence"])
        tail = check_alpha(alpha) / 2
        margins = [
            error * Student(freedom).isf(tail) for error, freedom in self._spreads
        ]
        return self._labelled(
            np.asarray(self.params)[:, None] + np.outer(margins, [-1, 1])
        )

    def to_frame(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return a tidy frame with a row for each series, and one for the difference.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage of the interval from ``lower`` to ``upper``.

        Returns
        -------
        DataFrame
            The columns of `SymmetryResults.to_frame`.
        """
        counts = [outcome.series.nobs for outcome in self._outcomes]
        return self._frame(
            alpha, self._model.exog_names, self.tvalues, [*counts, self.nobs]
        )

    def plot(
        self, alpha: float = 0.05, *, fig: "Figure | None" = None, ax: Any = None
    ) -> "Figure":
        """Plot the two indices and their difference, with confidence intervals.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        fig : Figure, optional
            An empty figure to draw in.
        ax : Axes, optional
            Axes to draw in.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, not yet shown.
        """
        label = wording.index_label(self._leading)
        frame = self.to_frame(alpha).assign(series=self._titles)
        figure = plot_comparison(frame, label, alpha, fig, ax)
        return with_warnings(figure, ax, 1, self.warnings)

    def __repr__(self) -> str:
        return (
            f"<ComparisonResults of {' - '.join(self._model._titles)!r}: difference = "
            f"{np.asarray(self.params)[2]:.3g}, {wording.p_clause(self.pvalue)}>"
        )

    @property
    def _titles(self) -> list[str]:
        return [*self._model._titles, "difference"]

    @property
    def _spreads(self) -> FloatArray:
        """The standard error and its degrees of freedom, for each row."""
        own = [influence_error(outcome) for outcome in self._outcomes]
        return np.array([*own, [self._error, self._freedom]])

    def _test(self, row: int) -> tuple[float, FloatArray]:
        side = self._model._hypothesis.side
        tail = Tail(side or 1, absolute=not side)
        law = Student(self._spreads[row, 1])
        return limiting(np.asarray(self.tvalues)[row], law, tail)

    def _fields_to_store(self) -> dict[str, Any]:
        return super()._fields_to_store() | {
            "_error": self._error,
            "_freedom": self._freedom,
        }

    def _summary(self, alpha: float) -> Report:
        model, left, notes = self._model, [], []
        fits = (model._first_model, model._second_model)
        for role, outcome, fit in zip(
            ("First", "Second"), self._outcomes, fits, strict=True
        ):
            series = outcome.series
            left.append((role, series.label))
            if fit:
                left.append(("Model", fit))
            left += wording.sample_facts(series)
            notes += [f"{role}: {note}" for note in series.notes]
        right = [
            ("Index", self._leading.statistic.name),
            ("Alternative", model._hypothesis.alternative),
            ("Shared dates", str(np.sum(model._matches >= 0))),
            ("Statistic", wording.number(self.statistic)),
            ("Degrees of freedom", f"{self._freedom:.1f}"),
            ("P-value", wording.probability(self.pvalue)),
        ]
        figures = self.to_frame(alpha)[["estimate", "std_error", "lower", "upper"]]
        rows = [
            [name, *map(wording.number, row)]
            for name, row in zip(self._titles, figures.to_numpy(), strict=True)
        ]
        explanations = [
            wording.index_note(self._leading),
            "The standard errors allow for dependence over time, and for correlation "
            "between the series on shared dates.",
            Note(
                "If these are two periods of one series, the date that splits them "
                "must have been chosen beforehand, not from the data."
            ),
        ]
        side = model._hypothesis.alternative
        claim = (
            "They differ."
            if side == "two-sided"
            else f"The first leans further {side}."
        )
        return Report(
            [
                wording.pairs_table("Symmetry Comparison Results", left, right),
                Table(rows, ["", *wording.interval_header(alpha)]),
            ],
            [
                *self._verdict(alpha),
                "",
                "H0: The two indices of asymmetry are equal.",
                f"H1: {claim}",
                *wording.closing([*explanations, *notes], self.warnings),
            ],
        )

    def _verdict(self, alpha: float) -> list[str]:
        evidence = wording.evidence(self.pvalue, alpha)
        side = "right" if self.statistic > 0 else "left"
        if self.pvalue <= alpha:
            return [
                f"Verdict: the first leans further to the {side} than the second, "
                f"significant {evidence}."
            ]
        bounds = np.asarray(self.conf_int(alpha))
        lines = [f"Verdict: no evidence of a difference in asymmetry {evidence}."]
        if bounds[2].prod() > 0:
            lines.append(
                f"The first leans further {side}, which this one-sided test does not "
                "look for."
            )
        elif (bounds.prod(axis=1) > 0).any():
            lines.append(
                "An index's own interval excludes zero, but that shows skew, not a "
                "difference."
            )
        return lines
