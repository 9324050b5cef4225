"""The package's own warning and error."""

import warnings
from collections.abc import Iterable

__all__ = ["InfeasibleTestError", "SymmetryWarning"]


class SymmetryWarning(UserWarning):
    """The test ran, but its result may mislead. The summary repeats the reason."""


class InfeasibleTestError(ValueError):
    """The data are valid but cannot be tested: they are constant or too short."""


def emit(texts: Iterable[str], stacklevel: int = 3) -> None:
    """Raise warnings, pointing at the line that called the caller."""
    for text in texts:
        warnings.warn(text, SymmetryWarning, stacklevel=stacklevel)
