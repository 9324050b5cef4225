"""The asymmetry of a trailing window."""

from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from sm_symmetry._arguments import MAX_NOBS, check_integer, check_n_jobs
from sm_symmetry._parallel import parallel_map
from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import emit
from sm_symmetry.preprocessing._base import Estimator
from sm_symmetry.preprocessing._indices import index_of, resolve_for_series, usable
from sm_symmetry.preprocessing._input import read_matrix, time_positions
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._registry import StatisticLike

_WINDOWS_PER_BLOCK = 1024
_TOO_SHORT = Remark(
    "no full window",
    "X has {rows} row(s) and a window needs {fewest}, so every index is NaN.",
    "Include the rows that came before, or lower window or min_periods.",
)


class RollingSymmetry(OneToOneFeatureMixin, TransformerMixin, Estimator):
    r"""Replace each value by the asymmetry of the window that ends with it.

    Row :math:`t` gets the index that `~sm_symmetry.SymmetryTest` reports in ``params``
    for :math:`X_{t-w+1}, \dots, X_t`. No later row has any influence on it. Nothing is
    tested, and nothing is learned from the data.

    Parameters
    ----------
    window : int, default 60
        The number of rows :math:`w` in a window; at least 10.
    min_periods : int, optional
        The fewest values other than NaN that give an index, from 10 to `window`. By
        default the whole window is needed, as in pandas.
    statistic : str, statistic object or callable, default "triples"
        As in `~sm_symmetry.SymmetryTest`. Indices are positive for a longer right
        tail; a distance, which has no direction, gives L-skewness.
    n_jobs : int, optional
        The number of joblib workers. It does not affect the result.
    missing : {"drop", "raise", "none"}, default "drop"
        ``"raise"`` refuses NaN inside a series. A value like a code for missing data,
        such as -99.99, is refused unless ``"none"`` says that it is data.

    Attributes
    ----------
    n_features_in_, feature_names_in_
        As everywhere in scikit-learn.

    Notes
    -----
    The result is NaN where a window is constant or has too few values, and so in the
    first ``min_periods - 1`` rows of *every* call to ``transform``: no history is kept
    from ``fit``. Rows with dates, as their index or as a column of numbers, are read in
    time order and returned in the order given.

    The window includes its own row, so lag the result before forecasting that row. The
    index of a short window is noisy.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry.preprocessing import RollingSymmetry
    >>> X = np.array([[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 30, 50]]).T
    >>> RollingSymmetry(window=10).fit_transform(X)[-4:, 0].round(2)
    array([ nan, 0.  , 0.1 , 0.14])
    """

    def __init__(
        self,
        window: int = 60,
        *,
        min_periods: int | None = None,
        statistic: StatisticLike = "triples",
        n_jobs: int | None = None,
        missing: str = "drop",
    ) -> None:
        self.window = window
        self.min_periods = min_periods
        self.statistic = statistic
        self.n_jobs = n_jobs
        self.missing = missing

    def _learn(self, X: Any) -> Remarks:
        self._lengths()
        resolve_for_series(self.statistic)
        check_n_jobs(self.n_jobs)
        read_matrix(self, X, reset=True)
        return ()

    def transform(self, X: Any) -> FloatArray:
        """Compute the index of each trailing window.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)
            A series in each column.

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            The indices.

        Warns
        -----
        SymmetryWarning
            If `X` has too few rows to fill any window.
        """
        check_is_fitted(self)
        window, fewest = self._lengths()
        values = read_matrix(self, X, reset=False)
        order = time_positions(self, X, values, directed=True)
        indices, values = np.full(values.shape, np.nan), values[order]
        if len(values) < fewest:
            emit([_TOO_SHORT.of(rows=len(values), fewest=fewest)], stacklevel=4)
            return indices

        window = min(window, len(values))
        padded = np.pad(values, ((window - 1, 0), (0, 0)), constant_values=np.nan)
        blocks = (
            column[start : start + _WINDOWS_PER_BLOCK + window - 1]
            for column in padded.T
            for start in range(0, len(values), _WINDOWS_PER_BLOCK)
        )
        roll = partial(_roll, resolve_for_series(self.statistic), window, fewest)
        rolled = np.concatenate(list(parallel_map(roll, blocks, n_jobs=self.n_jobs)))
        indices[order] = rolled.reshape(-1, len(values)).T
        return indices

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return names such as ``x0_asymmetry60``, which end with the window.

        Parameters
        ----------
        input_features : array_like of str, optional
            The names of the columns, if ``fit`` saw none.

        Returns
        -------
        ndarray of str
            The names of the features.
        """
        names = super().get_feature_names_out(input_features)
        return np.array([f"{n}_asymmetry{self.window}" for n in names], dtype=object)

    def _lengths(self) -> tuple[int, int]:
        window = check_integer("window", self.window, MIN_NOBS, MAX_NOBS)
        if self.min_periods is None:
            return window, window
        return window, check_integer("min_periods", self.min_periods, MIN_NOBS, window)


def _roll(
    statistic: Statistic, window: int, fewest: int, stretch: np.ndarray
) -> FloatArray:
    """Return the index of each whole window in a stretch of one column."""
    windows = sliding_window_view(stretch, window)
    present = np.concatenate([[0], np.cumsum(~np.isnan(stretch))])
    indices = np.full(len(windows), np.nan)
    for start in np.flatnonzero(present[window:] - present[:-window] >= fewest):
        indices[start] = index_of(statistic, usable(windows[start]))
    return indices
