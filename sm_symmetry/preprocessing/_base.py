"""What the four estimators have in common."""

from typing import Any, Self

from sklearn.base import BaseEstimator
from sklearn.utils import Tags

from sm_symmetry._progress import COMPILING
from sm_symmetry._remarks import Remarks
from sm_symmetry.exceptions import emit
from sm_symmetry.storage import Storable


class Estimator(Storable, BaseEstimator):
    """Accepts NaN, and is pickled as plain data with a format version."""

    missing: str

    def fit(self, X: Any, y: object = None) -> Self:
        """Check the parameters, record the columns, and learn any attributes.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)
            A series in each column; for `SymmetryFeatures`, in each row.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted estimator.

        Warns
        -----
        SymmetryWarning
            If a series is too short, its test may mislead, or `reps` is too small.
        """
        COMPILING.wanted = True
        emit(self._learn(X))
        return self

    def _learn(self, X: Any) -> Remarks:
        """Fit, and return the warnings."""
        raise NotImplementedError

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags
