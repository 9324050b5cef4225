"""The distribution of a model's future values."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_number, rule
from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import Axes, Figure, FloatArray
from sm_symmetry.exceptions import emit
from sm_symmetry.forecasting import _plot as plots
from sm_symmetry.forecasting._cautions import check_support, scarcity_warnings
from sm_symmetry.forecasting._inverse import check_not_stuck
from sm_symmetry.results._canvas import canvas, takes_canvas
from sm_symmetry.results._storage import StoredWithWarnings

Shares = float | Sequence[float] | FloatArray


class ForecastDistribution(StoredWithWarnings):
    """The simulated futures that `~sm_symmetry.forecast_distribution` returns.

    A quantile near the limit of what the shocks or the paths can show gives a warning,
    and one far beyond is refused.

    Attributes
    ----------
    origin : str
        The last row of the data, after which the forecast starts. In a backtest, an
        origin is instead the first row forecast.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from statsmodels.tsa.ar_model import AutoReg
    >>> from sm_symmetry import forecast_distribution
    >>> fitted = AutoReg(sunspots.load().data["SUNACTIVITY"], lags=9).fit()
    >>> forecast_distribution(fitted, steps=3, rng=0).paths.shape
    (3, 10000)
    """

    # Stored by these names.
    origin: str
    _name: str
    _nobs: int
    _history: FloatArray
    _history_labels: pd.Index | None
    _labels: pd.Index
    _mean: FloatArray
    _paths: FloatArray
    _stuck: tuple[float, float]
    _is_inverted: bool
    _point: str = "mean"  # or "median", of a total

    @property
    def mean(self) -> pd.Series:
        """The model's own forecast. After ``inverse`` it is nearer to a median.

        That of a total after ``inverse`` is the median of its paths, and is named so.
        """
        return pd.Series(self._mean, self._labels, name=self._point, copy=True)

    @property
    def paths(self) -> pd.DataFrame:
        """The simulated futures: a row for each step and a column for each path."""
        return pd.DataFrame(self._paths, self._labels, copy=True)

    def quantile(self, q: Shares) -> pd.Series | pd.DataFrame:
        """Return the values that the future stays below with chance `q`.

        Parameters
        ----------
        q : float or sequence of float
            Between 0 and 1. Of returns, 0.01 gives the 1% value at risk.

        Returns
        -------
        Series or DataFrame
            A row for each step, and a column for each of several `q`.
        """
        shares = _checked("q", q)
        quantiles = self._quantiles(shares)
        emit(self._scarcity(shares))
        return self._labelled(quantiles, shares, q)

    def expected_shortfall(self, q: Shares) -> pd.Series | pd.DataFrame:
        """Return the mean of the future values below their `q` quantile.

        Parameters
        ----------
        q : float or sequence of float
            Between 0 and 1.

        Returns
        -------
        Series or DataFrame
            As for `quantile`.
        """
        shares, reps = _checked("q", q), self._paths.shape[1]
        self._check(shares)
        emit(self._scarcity(shares))
        # The lowest q * reps paths, of which the last may count in part.
        ordered, counts = np.sort(self._paths), shares * reps
        whole = np.minimum(counts.astype(int), reps - 1)
        last = ordered[:, whole]
        totals = np.cumsum(ordered, axis=1, out=ordered)[:, whole]
        means = (totals - (whole + 1 - counts) * last) / counts
        return self._labelled(means, shares, q)

    def conf_int(self, alpha: Shares = 0.05) -> pd.DataFrame:
        """Return bounds that are each missed with chance ``alpha / 2``.

        Parameters
        ----------
        alpha : float or sequence of float, default 0.05
            One minus the coverage.

        Returns
        -------
        DataFrame
            ``lower`` and ``upper``; for several levels, under each `alpha`.
        """
        levels = _checked("alpha", alpha)
        bounds = self._bounds(levels)
        emit(self._scarcity(levels / 2))
        columns = pd.Index(["lower", "upper"])
        if np.ndim(alpha):
            columns = pd.MultiIndex.from_product(
                [levels, columns], names=["alpha", None]
            )
        return pd.DataFrame(bounds, self._labels, columns)

    def cumulative(self) -> "ForecastDistribution":
        """Return the distribution of the totals up to each step, after ``inverse``.

        Returns
        -------
        ForecastDistribution
            Its bounds allow for dependence between the steps, as sums of bounds do not.
            Its `mean` is the sum of the model's forecasts. After ``inverse``, when
            those would not add up, it is the median of the totals.
        """
        paths = self._paths.cumsum(axis=0)
        totals = {
            "_name": f"Running total of {self._name}",
            "_history": np.empty(0),
            "_mean": self._mean.cumsum(),
            "_paths": paths,
        }
        if self._is_inverted:
            totals |= {"_mean": np.median(paths, axis=1), "_point": "median"}
        return ForecastDistribution(**vars(self) | totals)

    @takes_canvas
    def plot(
        self,
        alpha: Shares = (0.5, 0.2, 0.05),
        *,
        fig: Figure | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """Draw a fan chart after the latest data.

        Parameters
        ----------
        alpha : float or sequence of float, default (0.5, 0.2, 0.05)
            One minus the coverage of each band.
        """
        levels, past = np.sort(_checked("alpha", alpha)), self._history_labels
        bands = {level: self._bounds(level) for level in levels}
        labels = self.origin if past is None else past.append(self._labels)
        figure, (axes,) = canvas(fig, ax, 1, plots.SIZE, self._warnings)
        point = "forecast" if self._point == "mean" else self._point
        plots.draw_fan(axes, self._history, labels, self._mean, bands, point)
        plots.finish(axes, self._name)
        return figure

    def __repr__(self) -> str:
        steps, reps = self._paths.shape
        return (
            f"<ForecastDistribution of {self._name!r} after {self.origin}: "
            f"{steps} step{'' if steps == 1 else 's'}, {reps:,} paths>"
        )

    def _check(self, shares: FloatArray) -> None:
        check_support(self._nobs, self._paths.shape[1], _tail(shares))
        check_not_stuck(self._stuck, shares)

    def _quantiles(self, shares: FloatArray) -> FloatArray:
        self._check(shares)
        return np.quantile(self._paths, shares, axis=1).T

    def _bounds(self, levels: FloatArray) -> FloatArray:
        return self._quantiles(np.column_stack([levels / 2, 1 - levels / 2]).ravel())

    def _labelled(
        self, values: FloatArray, shares: FloatArray, q: Shares
    ) -> pd.Series | pd.DataFrame:
        frame = pd.DataFrame(values, self._labels, shares)
        return frame if np.ndim(q) else frame.iloc[:, 0]

    def _scarcity(self, shares: FloatArray) -> Remarks:
        reps = self._paths.shape[1]
        return scarcity_warnings(self._nobs, reps, _tail(shares), self._warnings)


def _tail(shares: FloatArray) -> float:
    return float(min(shares.min(), 1 - shares.max()))


def _checked(argument: str, shares: Shares) -> FloatArray:
    if np.ndim(shares) > 1 or not np.size(shares):
        raise ValueError(rule(argument, "a number or a list of numbers", shares))
    return np.array([check_number(argument, s, 0, 1) for s in np.ravel(shares)])
