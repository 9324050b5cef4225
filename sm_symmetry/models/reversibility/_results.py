"""The results of testing time reversibility, in changes and in ranks."""

from functools import cached_property

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remarks, texts_of
from sm_symmetry._typing import Figure, Panels, Vector
from sm_symmetry.inference._fitted import by_lag, lag_names
from sm_symmetry.inference._multiplicity import joint_pvalue
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LEVEL, UPPER_TAIL, simulated
from sm_symmetry.models.reversibility._plot import draw_contrasts, draw_lags
from sm_symmetry.models.reversibility._rank_contrasts import CONTRASTS, largest_test
from sm_symmetry.models.reversibility._rank_summary import rank_summary
from sm_symmetry.models.reversibility._shape import sides_by_lag
from sm_symmetry.models.reversibility._summary import summary
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._figures import plain
from sm_symmetry.results._null_plot import draw_null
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
        sides = sides_by_lag(self.lags, self._outcomes, LEVEL) if signed else {}
        if len(set(sides.values())) > 1:
            return self._outcomes[self.lags.index(min(sides))]
        return super()._leading

    def _described(self) -> str:
        return f"{super()._described()} at lag {self._fitted.leading_lag}"


class RankReversibilityResults(Results):
    """The results of `~sm_symmetry.RankReversibilityTest`.

    `params`, `bse`, `pvalues` and `conf_int` have a row for each lag and contrast, and
    do not allow for each other. `statistic` is the largest of the rows' in size, and
    `pvalue`, `null_distribution` and `critical_values` are those of this joint test.
    `to_frame` adds the columns ``lag``, ``contrast`` and ``pvalue_adjusted``, the
    smallest of which is the joint p-value.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from sm_symmetry import RankReversibilityTest
    >>> activity = sunspots.load().data["SUNACTIVITY"]
    >>> RankReversibilityTest(activity, lags=1).fit(rng=0).params.round(2).to_dict()
    {'Steepness, lag 1': 0.01, 'Abruptness, lag 1': 0.0}
    """

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags, each of which has two rows in `params`."""
        return self._source.lags

    @takes_canvas
    def plot(
        self,
        alpha: float = 0.05,
        *,
        fig: Figure | None = None,
        ax: Panels | None = None,
    ) -> Figure:
        """Plot the contrasts by lag with their intervals, and the joint test.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        """
        frame = self.to_frame(alpha)
        figure, (lags, null) = canvas(fig, ax, 2, (7, 3.2), self._cautions)
        draw_contrasts(lags, frame, alpha)
        draw_null(null, self._leading, "Largest contrast if reversible")
        return figure

    def _frame(self, alpha: float) -> pd.DataFrame:
        frame = super()._frame(alpha)
        frame.insert(2, "lag", np.repeat(self.lags, len(CONTRASTS)))
        frame.insert(3, "contrast", CONTRASTS * len(self.lags))
        return frame.assign(pvalue_adjusted=self._adjusted)

    @cached_property
    def _leading(self) -> Outcome:
        return largest_test(self._outcomes)

    @property
    def _adjusted(self) -> list[float]:
        if self._leading.is_withheld:
            return [1.0] * len(self._outcomes)
        null = self._leading.null
        return [simulated(abs(o.value), null, UPPER_TAIL)[0] for o in self._outcomes]

    def _summary(self, alpha: float) -> Report:
        return rank_summary(self._fitted, self._frame(alpha), alpha)
