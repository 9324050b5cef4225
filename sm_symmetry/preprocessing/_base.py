"""What the four estimators have in common."""

from typing import Any

from sklearn.base import BaseEstimator
from sklearn.utils import Tags

FORMAT_VERSION = 1


class Estimator(BaseEstimator):
    """Accepts NaN, and is pickled with a format version.

    Fitted state is arrays and built-in types only, so that a stored pipeline does not
    depend on the package's private classes.
    """

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, "state": dict(vars(self))}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        if stored["format_version"] > FORMAT_VERSION:
            raise ValueError(
                f"This {type(self).__name__} was saved in format "
                f"{stored['format_version']}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade sm-symmetry."
            )
        self.__dict__.update(stored["state"])
