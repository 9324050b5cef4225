"""The one way in which loops are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first call, release the GIL, and cache where that is possible.

    Floating-point operations keep their order and IEEE meaning, so a result does
    not depend on how rows are batched or aligned in memory.

    numba also compiles each allocation, ``min`` and ``max``, and a helper anew for
    every caller, so the default test's kernels mostly do without. Unsigned indices
    spare a check for negative ones.
    """
    return _compile(function, fastmath=False)


def kernel_unordered(function: _Function) -> _Function:
    """Like `kernel`, but sums may be reordered so that they vectorise.

    Only for finite values, and never for code that detects ties.
    """
    return _compile(function, fastmath={"reassoc", "contract", "nsz", "nnan"})


@contextmanager
def interruptible() -> Iterator[None]:
    """Restore a Ctrl-C that numba turned into a SystemError on leaving a kernel."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise


def _compile(function: _Function, fastmath: Any) -> _Function:
    options: dict[str, Any] = {
        "nogil": True,
        "no_cfunc_wrapper": True,  # no kernel is passed as a value, so spare the time
        "error_model": "numpy",
        "fastmath": fastmath,
    }
    try:
        compiled: Any = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # numba found no writable folder for its cache
        compiled = numba.njit(**options)(function)
    return compiled
