"""Ignore another library's warnings in one thread, for the length of one call."""

import contextlib
import threading
import warnings
from collections.abc import Iterator


@contextlib.contextmanager
def user_warnings_muted() -> Iterator[None]:
    """Ignore the UserWarnings that this thread raises.

    `warnings.catch_warnings` swaps the filters of the whole process, so two threads
    can leave each other's filter in place for good. This filter matches only in its
    own thread and until the block ends, so a copy that is left behind does nothing.
    """
    muted_threads = {threading.get_ident()}

    class WhileMuted(type):
        def __subclasscheck__(cls, category: type) -> bool:
            is_muted = threading.get_ident() in muted_threads
            return is_muted and issubclass(category, UserWarning)

    class Muted(Warning, metaclass=WhileMuted):
        pass

    warnings.simplefilter("ignore", Muted)
    try:
        yield
    finally:
        muted_threads.clear()
        with contextlib.suppress(ValueError):  # another thread has swapped the list
            warnings.filters.remove(("ignore", None, Muted, None, 0))  # type: ignore[attr-defined]
