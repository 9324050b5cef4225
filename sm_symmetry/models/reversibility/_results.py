"""The results of testing time reversibility."""

import pandas as pd

from sm_symmetry._remarks import Remarks, texts_of
from sm_symmetry._typing import Figure, Panels, Vector
from sm_symmetry.inference._fitted import by_lag, lag_names
from sm_symmetry.inference._multiplicity import joint_pvalue
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._sides import sides_by_lag
from sm_symmetry.models.reversibility._plot import draw_lags
from sm_symmetry.models.reversibility._summary import summary
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._pieces import plain
from sm_symmetry.results._report import Report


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
        return joint_pvalue([outcome.pvalue for outcome in self._outcomes])

    @property
    def pvalue_mcse(self) -> float:
        """The standard error of `pvalue` that is due to simulation."""
        strongest = min(self._tests, key=lambda test: test.pvalue)
        return len(self.lags) * strongest.pvalue_error

    @property
    def widening(self) -> Vector:  # type: ignore[override]
        """The factor by which the guard has widened each lag's replicates."""
        return self._labelled([outcome.widening for outcome in self._outcomes])

    @property
    def unguarded_pvalue(self) -> Vector:  # type: ignore[override]
        """Each lag's p-value without `widening`."""
        return self._labelled([test.pvalue_before_guard for test in self._tests])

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
        figure, (axes,) = canvas(fig, ax, 1, (4.6, 3.2), self._cautions)
        draw_lags(axes, self._fitted, frame, alpha)
        return figure

    def _frame(self, alpha: float) -> pd.DataFrame:
        frame = super()._frame(alpha)
        frame.insert(2, "lag", self.lags)
        notes = {
            lag: o.warnings for lag, o in zip(self.lags, self._outcomes, strict=True)
        }
        for note, lags in self._guard_notes:
            notes[(lags or self.lags)[0]] += (note,)
        frame["note"] = [plain(" ".join(texts_of(own))) for own in notes.values()]
        return frame

    def _summary(self, alpha: float) -> Report:
        return summary(self._fitted, alpha)

    @property
    def _warnings(self) -> Remarks:
        groups = by_lag((outcome.warnings for outcome in self._outcomes), self.lags)
        return tuple(remark.about(lag_names(lags)) for remark, lags in groups)

    @property
    def _leading(self) -> Outcome:
        signed = self._outcomes[0].sign
        sides = sides_by_lag(self.lags, self._outcomes, 0.05) if signed else {}
        if len(set(sides.values())) > 1:
            return self._outcomes[self.lags.index(min(sides))]
        return super()._leading

    def _described(self) -> str:
        return f"{super()._described()} at lag {self._fitted.leading_lag}"
