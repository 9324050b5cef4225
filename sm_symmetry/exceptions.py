"""The package's own warning and error."""

import warnings
from collections.abc import Iterable

from sm_symmetry._remarks import Remark, texts_of

__all__ = ["InfeasibleTestError", "SymmetryWarning"]


class SymmetryWarning(UserWarning):
    """The test ran, but its result may mislead. The summary repeats the reason."""


class InfeasibleTestError(ValueError):
    """The data are valid but cannot be tested: they are constant or too short."""


def emit(remarks: Iterable[Remark], stacklevel: int = 3) -> None:
    """Raise warnings, pointing at the line that called the caller."""
    for text in texts_of(remark for remark in remarks if remark.is_raised):
        warnings.warn(text, SymmetryWarning, stacklevel=stacklevel)
