"""The package's own warning and error."""

import warnings
from collections.abc import Iterable

__all__ = ["InfeasibleTestError", "SymmetryWarning"]

# Follows their number. Results record it, but it is never raised: that would stop every
# program that tests yearly series with warnings as errors.
FEW_OBSERVATIONS = (
    "observations are few. If the series is persistent, seasonal, bounded or changes "
    "in variance, false alarms can be two or three times as common as the level says."
)


class SymmetryWarning(UserWarning):
    """The test ran, but its result may mislead. The summary repeats the reason."""


class InfeasibleTestError(ValueError):
    """The data are valid but cannot be tested: they are constant or too short."""


def emit(texts: Iterable[str], stacklevel: int = 3) -> None:
    """Raise warnings, pointing at the line that called the caller."""
    for text in texts:
        if not text.endswith(FEW_OBSERVATIONS):
            warnings.warn(text, SymmetryWarning, stacklevel=stacklevel)
