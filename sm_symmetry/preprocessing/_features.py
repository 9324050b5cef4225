"""Describe whole series by their asymmetry, for classification."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from sm_symmetry._arguments import check_lags, check_n_jobs
from sm_symmetry._parallel import parallel_map
from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.preprocessing._base import Estimator
from sm_symmetry.preprocessing._indices import index_of, resolve_for_series, usable
from sm_symmetry.preprocessing._input import read_matrix, time_positions
from sm_symmetry.series import MIN_NOBS, CleanSeries, differenced
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._registry import StatisticLike

_ROWS_PER_BLOCK = 64

_SHORT_ROWS = Remark(
    "short rows",
    "Each row of X is a series of {length} value(s), and {needed} are needed for every "
    "feature, so some will be NaN.",
    "Use shorter lags, or transpose X if its series are in columns.",
)


class SymmetryFeatures(TransformerMixin, Estimator):
    r"""Turn each row, a whole series, into indices of its asymmetry.

    The first feature is the index of the levels :math:`Y_t`, as
    `~sm_symmetry.SymmetryTest` reports it in ``params``. The others are the indices of
    the changes :math:`Y_t - Y_{t-r}`, as `~sm_symmetry.ReversibilityTest` reports
    them; they tend to zero if the series looks the same run backwards. Nothing is
    tested, and nothing is learned from the data.

    Parameters
    ----------
    lags : int or sequence of int, default 4
        The highest lag, or the lags themselves; 0 for the levels alone.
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
    lags_ : tuple of int
        The lags of the features after the first.
    n_features_in_, feature_names_in_
        As everywhere in scikit-learn.

    Notes
    -----
    Pad short series with NaN at either end. NaN inside a row is dropped and the gap
    closed, as by ``missing="drop"``. A feature is NaN if its levels or changes are
    constant or fewer than 10. Columns labelled with dates are put in time order.

    The index of the levels means little for a series with a trend.

    References
    ----------
    Bastianin, A. and Manera, M. (2020). A test of time reversibility based on
    L-moments with an application to the business cycles of the G7 economies. DEMS
    Working Paper 445, University of Milano-Bicocca, section 4.

    Examples
    --------
    A sawtooth and its reverse have the same levels, but opposite changes.

    >>> import numpy as np
    >>> from sm_symmetry.preprocessing import SymmetryFeatures
    >>> sawtooth = np.arange(100) % 5
    >>> SymmetryFeatures(lags=1).fit_transform([sawtooth, sawtooth[::-1]]).round(2)
    array([[ 0.  , -0.1],
           [ 0.  ,  0.1]])
    """

    def __init__(
        self,
        lags: int | Iterable[int] = 4,
        *,
        statistic: StatisticLike = "triples",
        n_jobs: int | None = None,
        missing: str = "drop",
    ) -> None:
        self.lags = lags
        self.statistic = statistic
        self.n_jobs = n_jobs
        self.missing = missing

    def _learn(self, X: Any) -> Remarks:
        lags = check_lags(self.lags, 0)
        resolve_for_series(self.statistic)
        check_n_jobs(self.n_jobs)
        length = read_matrix(self, X, reset=True).shape[1]
        self.lags_ = lags
        needed = MIN_NOBS + max(lags, default=0)
        if length >= needed:
            return ()
        return (_SHORT_ROWS.of(length=length, needed=needed),)

    def transform(self, X: Any) -> FloatArray:
        """Compute the indices of each row.

        Parameters
        ----------
        X : array_like of shape (n_series, n_dates)
            A series in each row, padded with NaN to the width seen in ``fit``.

        Returns
        -------
        ndarray of shape (n_series, 1 + n_lags)
            The index of the levels, then that of the changes at each lag.
        """
        check_is_fitted(self, "lags_")
        rows = read_matrix(self, X, reset=False)
        rows = rows[:, time_positions(self, X, rows, directed=bool(self.lags_), axis=1)]
        describe = partial(_describe, resolve_for_series(self.statistic), self.lags_)
        blocks = np.split(rows, range(_ROWS_PER_BLOCK, len(rows), _ROWS_PER_BLOCK))
        return np.concatenate(list(parallel_map(describe, blocks, n_jobs=self.n_jobs)))

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return ``asymmetry_levels``, ``asymmetry_lag1`` and so on.

        Parameters
        ----------
        input_features : array_like of str, optional
            Only checked against the columns seen in ``fit``.

        Returns
        -------
        ndarray of str
            The names of the features.
        """
        OneToOneFeatureMixin.get_feature_names_out(self, input_features)  # the checks
        parts = ["levels", *(f"lag{lag}" for lag in self.lags_)]
        return np.array([f"asymmetry_{part}" for part in parts], dtype=object)


def _describe(
    statistic: Statistic, lags: tuple[int, ...], rows: np.ndarray
) -> FloatArray:
    features = np.full((len(rows), 1 + len(lags)), np.nan)
    for position, row in enumerate(rows):
        if levels := usable(row):
            parts = [levels, *(_changes(levels, lag) for lag in lags)]
            features[position] = [index_of(statistic, part) for part in parts]
    return features


def _changes(levels: CleanSeries, lag: int) -> CleanSeries | None:
    try:
        return differenced(levels, lag)
    except InfeasibleTestError:
        return None
