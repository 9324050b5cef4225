"""Select columns by their symmetry."""

from typing import Any

import numpy as np
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from sm_symmetry._arguments import check_choice
from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import RandomSource
from sm_symmetry.preprocessing._base import Estimator
from sm_symmetry.preprocessing._input import read_matrix, time_positions, unmasked
from sm_symmetry.preprocessing._screening import screen
from sm_symmetry.resampling._registry import SchemeLike
from sm_symmetry.statistics._registry import StatisticLike


class SymmetrySelector(SelectorMixin, Estimator):
    """Keep the columns that are demonstrably asymmetric, or all the others.

    Each column is tested as by `~sm_symmetry.SymmetryTest`, with the null hypothesis
    that its distribution is symmetric. Benjamini and Hochberg's method holds the
    expected share of symmetric columns among those rejected to `alpha`.

    Parameters
    ----------
    keep : {"asymmetric", "symmetric"}, default "asymmetric"
        Keep the columns that are rejected, or exactly the rest. The rest includes
        those that cannot be tested.
    alpha : float, default 0.05
        The false discovery rate.
    statistic, method, studentize
        As in `~sm_symmetry.SymmetryTest`.
    reps : int, optional
        The number of replicates. By default 999, and for columns with small p-values
        up to ``n_features / alpha``, so that even one column alone can be rejected.
    random_state : int, RandomState or Generator, optional
        The source of randomness. NumPy's global state is never used.
    n_jobs : int, optional
        The number of joblib workers. It does not affect the result.
    missing : {"drop", "raise", "none"}, default "drop"
        ``"raise"`` refuses NaN inside a series. A value like a code for missing data,
        such as -99.99, is refused unless ``"none"`` says that it is data.

    Attributes
    ----------
    scores_ : ndarray of shape (n_features,)
        Each column's index of asymmetry, positive for a longer right tail.
    pvalues_ : ndarray of shape (n_features,)
        Unadjusted p-values. Like `scores_`, they are NaN for a column that is constant
        or has fewer than 10 values.
    reps_ : int
        The most replicates that a column could get; 0 for an asymptotic test.
    n_features_in_, feature_names_in_
        As everywhere in scikit-learn.

    Notes
    -----
    Rows are dates, in time order unless a date index says otherwise. NaN is skipped
    in ``fit`` and passes through ``transform``.

    Triples misses a few large spikes, so with it a column also counts as asymmetric if
    its L-skewness exceeds 0.15 and four standard errors.

    "Symmetric" means only that there is no evidence of asymmetry, which a short series
    seldom gives. The target plays no part in the selection.

    References
    ----------
    Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate. *J. R.
    Stat. Soc. B* 57, 289-300.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry.preprocessing import SymmetrySelector
    >>> X = np.random.default_rng(0).normal(size=(300, 4))
    >>> X[:, 2] = np.exp(X[:, 2])
    >>> SymmetrySelector(random_state=0).fit(X).get_feature_names_out().tolist()
    ['x2']
    """

    def __init__(
        self,
        keep: str = "asymmetric",
        alpha: float = 0.05,
        *,
        statistic: StatisticLike = "triples",
        method: SchemeLike = "wild_sieve",
        studentize: bool = False,
        reps: int | None = None,
        random_state: RandomSource = None,
        n_jobs: int | None = None,
        missing: str = "drop",
    ) -> None:
        self.keep = keep
        self.alpha = alpha
        self.statistic = statistic
        self.method = method
        self.studentize = studentize
        self.reps = reps
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.missing = missing

    def _learn(self, X: Any) -> Remarks:
        keep = check_choice("keep", self.keep, ("asymmetric", "symmetric"))
        values = read_matrix(self, X, reset=True)
        order = time_positions(self, X, values, directed=False)
        screening = screen(self, values[order])
        self.scores_ = screening.indices
        self.pvalues_ = screening.pvalues
        self.reps_ = screening.reps
        self._support = (screening.asymmetric | screening.missed) == (
            keep == "asymmetric"
        )
        return screening.warnings

    def transform(self, X: Any) -> np.ndarray:
        """Reduce `X` to the selected columns.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)
            Data with the columns seen in ``fit``.

        Returns
        -------
        ndarray of shape (n_samples, n_selected)
            Those columns, unchanged except that masked entries become NaN.
        """
        check_is_fitted(self, "pvalues_")
        return super().transform(unmasked(X))

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self, "pvalues_")
        return self._support.copy()

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
