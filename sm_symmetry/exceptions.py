"""The package's own warning and error."""

import contextlib
import warnings
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

from sm_symmetry._remarks import Remark, texts_of

__all__ = ["InfeasibleTestError", "SymmetryWarning"]

_IS_SILENT = ContextVar("is_silent", default=False)


class SymmetryWarning(UserWarning):
    """The test ran, but its result may mislead. The summary repeats the reason."""


class InfeasibleTestError(ValueError):
    """The data are valid but cannot be tested: they are constant or too short."""


def emit(remarks: Iterable[Remark], stacklevel: int = 3) -> None:
    """Raise warnings, pointing at the line that called the caller."""
    if _IS_SILENT.get():
        return
    for text in texts_of(remark for remark in remarks if remark.is_raised):
        warnings.warn(text, SymmetryWarning, stacklevel=stacklevel)


@contextlib.contextmanager
def silenced() -> Iterator[None]:
    """Emit no warnings in this thread. A filter would reach every other thread too."""
    token = _IS_SILENT.set(True)
    try:
        yield
    finally:
        _IS_SILENT.reset(token)
