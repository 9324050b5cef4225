"""What the four estimators have in common."""

from typing import Any

from sklearn.base import BaseEstimator
from sklearn.utils import Tags

from sm_symmetry.storage import check_version, reduced


class Estimator(BaseEstimator):
    """Accepts NaN, and is pickled as plain data with a format version."""

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self)

    def __setstate__(self, stored: dict[str, Any]) -> None:
        """Open format 1, which pickled the state as it was."""
        check_version(stored["format_version"])
        self.__dict__.update(stored["state"])
