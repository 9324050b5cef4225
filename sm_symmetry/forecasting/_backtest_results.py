"""The record of two intervals over many forecast origins."""

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_integer
from sm_symmetry._typing import Axes, Figure, FloatArray
from sm_symmetry.forecasting import _plot as plots
from sm_symmetry.forecasting._backtest_summary import Record, summary
from sm_symmetry.forecasting._coverage import coverage_tests, findings
from sm_symmetry.forecasting._origins import TAILS
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._figures import percent
from sm_symmetry.results._report import Report
from sm_symmetry.results._storage import StoredWithWarnings

_COLUMNS = ["actual", "lower", "upper", "model_lower", "model_upper"]
_PREFIXES = {"ours": "", "model": "model_"}


class BacktestResults(StoredWithWarnings):
    """The results of `~sm_symmetry.backtest_intervals`.

    Attributes
    ----------
    alpha : float
        One minus the coverage of the intervals.
    tail : str
        ``"both"``, or the one bound that they have: ``"lower"`` or ``"upper"``.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from statsmodels.tsa.ar_model import AutoReg
    >>> from sm_symmetry import backtest_intervals
    >>> activity = sunspots.load().data["SUNACTIVITY"]
    >>> record = backtest_intervals(activity, lambda y: AutoReg(y, 2).fit(), start=300)
    >>> record.to_frame().shape
    (9, 5)
    """

    # Stored by these names.
    alpha: float
    tail: str = "both"
    _name: str
    _model_name: str
    _labels: pd.Index
    _origins: np.ndarray  # for each row of _values, the number of values fitted
    _steps: np.ndarray
    _values: FloatArray
    _failures: dict[int, str]
    _has_old_verdict: bool = False  # it was saved before format 6

    @property
    def failures(self) -> pd.Series:
        """The error at each origin where the refit or its forecast failed."""
        origins = self._labels[list(self._failures)].to_flat_index().rename("origin")
        return pd.Series(list(self._failures.values()), origins, object, "error")

    @property
    def scores(self) -> pd.DataFrame:
        """Each interval's shares missed below and above, width and interval score.

        With one bound, ``width`` is the mean margin by which the values clear it.
        """
        return self._scores(self.to_frame())

    @property
    def tests(self) -> pd.DataFrame:
        """The tests at step 1, by interval and side, each with its p-value.

        ``pvalue`` decides the verdict. In the row ``both`` it covers too many misses at
        the first or the last step, and bunching. A side's row has the part that
        concerns that side. It is NaN if an earlier release saved the verdict.

        ``kupiec`` asks whether the share missed is right, ``independence`` whether a
        miss changes the chance of the next, and ``christoffersen`` both. ``bunching``
        asks whether the waits between misses are shorter than if they fell at random.
        """
        by_interval = {}
        for name, tests in self._tests_by_step().items():
            found = findings(tests, self.alpha * max(TAILS[self.tail]))
            pvalues = [
                min(one.pvalue for one in found if side in ("both", one.side))
                for side in tests[1].index
            ]
            by_interval[name] = tests[1].assign(
                pvalue=np.nan if self._has_old_verdict else pvalues
            )
        return pd.concat(by_interval, names=["interval"])

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each origin and step.

        Returns
        -------
        DataFrame
            ``actual``, ``lower``, ``upper``, ``model_lower`` and ``model_upper``. An
            origin is the first row forecast, not the last row seen. Where its refit
            failed, the bounds are the latest earlier ones, or NaN if there are none.
        """
        index = pd.MultiIndex.from_arrays(
            [self._labels[self._origins].to_flat_index(), self._steps],
            names=["origin", "step"],
        )
        return pd.DataFrame(self._values, index, _COLUMNS, copy=True)

    def summary(self) -> Report:
        """Return each interval's p-value, misses and score, with a verdict.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            It prints as text, and has ``as_html``, ``as_latex`` and ``as_csv``.
        """
        frame, last_step = self.to_frame(), int(self._steps.max())
        shown = (1, last_step) if last_step > 1 else ()
        record = Record(
            name=self._name,
            model_name=self._model_name,
            alpha=self.alpha,
            tail=self.tail,
            origins=self._labels[np.unique(self._origins)],
            failures=len(self._failures),
            scores=self.scores,
            scores_by_step={k: self._scores(frame[self._steps == k]) for k in shown},
            tests=self._tests_by_step(),
            warnings=self._warnings,
            has_old_verdict=self._has_old_verdict,
        )
        return summary(record)

    @takes_canvas
    def plot(
        self, step: int = 1, *, fig: Figure | None = None, ax: Axes | None = None
    ) -> Figure:
        """Plot both intervals around the actual values, and mark the misses.

        Parameters
        ----------
        step : int, default 1
            How far ahead the forecasts shown were made.
        """
        chosen = self._steps == check_integer("step", step, 1, self._steps.max())
        targets = self._labels[self._origins[chosen] + step - 1]
        figure, (axes,) = canvas(fig, ax, 1, plots.SIZE, self._warnings)
        frame = self.to_frame().assign(failed=np.isin(self._origins, [*self._failures]))
        plots.draw_backtest(axes, frame[chosen].set_axis(targets))
        kind = "intervals" if self.tail == "both" else f"{self.tail} bounds"
        axes.set_title(f"{percent(1 - self.alpha)} {kind} at step {step}")
        plots.finish(axes, self._name)
        return figure

    def __repr__(self) -> str:
        ours, model = self.scores[["below", "above"]].sum(axis=1)
        return (
            f"<BacktestResults of {self._name!r}: {percent(1 - self.alpha)} "
            f"intervals missed {ours:.1%}, the model's own {model:.1%}>"
        )

    def _tests_by_step(self) -> dict[str, dict[int, pd.DataFrame]]:
        """Test each interval at the first step, and at the last if that is later."""
        frame, last = self.to_frame(), int(self._steps.max())
        # Forecasts that overlap share their misses, so only some of them are counted.
        origins = np.unique(self._origins)
        every = np.diff(origins).min(initial=last)
        apart = np.isin(self._origins, origins[:: -(-last // every)])
        rows = {1: self._steps == 1, last: apart & (self._steps == last)}
        return {
            name: {step: self._tests(frame[own], prefix) for step, own in rows.items()}
            for name, prefix in _PREFIXES.items()
        }

    def _tests(self, frame: pd.DataFrame, prefix: str) -> pd.DataFrame:
        scored, rows = frame.notna().all(axis=1), {}
        below = frame["actual"] < frame[f"{prefix}lower"]
        above = frame["actual"] > frame[f"{prefix}upper"]
        sides = {"both": below | above, "below": below, "above": above}
        for side, share in zip(sides, (1, *TAILS[self.tail]), strict=True):
            if rate := self.alpha * share:
                rows[side] = {
                    "misses": sides[side].sum(),
                    "expected": rate * scored.sum(),
                    **coverage_tests(np.where(scored, sides[side], np.nan), rate),
                }
        return pd.DataFrame.from_dict(rows, "index").rename_axis("side")

    def _scores(self, frame: pd.DataFrame) -> pd.DataFrame:
        frame, rows = frame.dropna(), {}
        for name, prefix in _PREFIXES.items():
            lower, upper = frame[f"{prefix}lower"], frame[f"{prefix}upper"]
            short, over = lower - frame["actual"], frame["actual"] - upper
            distance = short.clip(lower=0) + over.clip(lower=0)
            widths = {"both": upper - lower, "lower": -short, "upper": -over}
            chance = self.alpha * max(TAILS[self.tail])
            rows[name] = {
                "below": (short > 0).mean(),
                "above": (over > 0).mean(),
                "width": widths[self.tail].mean(),
                "score": (widths[self.tail] + distance / chance).mean(),
            }
        return pd.DataFrame.from_dict(rows, "index").rename_axis("interval")
