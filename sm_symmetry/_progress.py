"""The progress bar shared by replicate loops, tables and studies."""

import sys
from collections.abc import Iterable
from typing import Any, TypeVar

from sm_symmetry._arguments import rule
from sm_symmetry._typing import Progress

_Result = TypeVar("_Result")
_PATIENCE_SECONDS = 2.0


class _NoBar:
    """Stands in for a bar; even a disabled tqdm creates a lock and a thread."""

    def __enter__(self) -> "_NoBar":
        return self

    def __exit__(self, *exception: object) -> None:
        return None

    def update(self, done: int) -> None:
        """Ignore the work done."""


def check_progress(progress: object) -> Progress:
    """Return a valid `progress` argument."""
    if isinstance(progress, bool):
        return progress
    if isinstance(progress, str) and progress == "auto":
        return "auto"
    raise ValueError(rule("progress", "True, False or 'auto'", progress))


def progress_bar(total: int, progress: Progress, unit: str) -> Any:
    """Return a context manager whose ``update(k)`` counts finished work."""
    automatic = check_progress(progress) == "auto"
    if not progress or (automatic and not _someone_is_watching()):
        return _NoBar()
    from tqdm import tqdm

    delay = _PATIENCE_SECONDS if automatic else 0
    return tqdm(total=total, unit=unit, delay=delay, leave=not automatic)


def collect(
    results: Iterable[_Result], total: int, progress: Progress, unit: str
) -> list[_Result]:
    """Gather results into a list, counting each on a progress bar."""
    gathered = []
    with progress_bar(total, progress, unit) as bar:
        for result in results:
            gathered.append(result)
            bar.update(1)
    return gathered


def _someone_is_watching() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
