"""The progress bar shared by all long work, and the notice of compiling."""

import os
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from types import SimpleNamespace
from typing import Any, TypeVar

from numba.core import event

from sm_symmetry._arguments import rule
from sm_symmetry._typing import Progress

_Result = TypeVar("_Result")
_PATIENCE_SECONDS = 2.0


class _CompilingNotice(event.Listener):
    """Explains the first wait. numba sends no event when it loads from its cache."""

    wanted = given = False

    def on_start(self, compiling: event.Event) -> None:
        ours = str(compiling.data["dispatcher"].__module__).startswith("sm_symmetry.")
        silent = self.given or os.environ.get("TQDM_DISABLE")
        if ours and self.wanted and not silent and _someone_is_watching():
            self.given = True
            print("sm_symmetry: compiling on first use, please wait", file=sys.stderr)

    def on_end(self, compiling: event.Event) -> None:
        """Say no more."""


COMPILING = _CompilingNotice()
event.register("numba:compile", COMPILING)


def check_progress(progress: object) -> Progress:
    if isinstance(progress, bool):
        return progress
    if isinstance(progress, str) and progress == "auto":
        return "auto"
    raise ValueError(rule("progress", "True, False or 'auto'", progress))


def progress_bar(total: int, progress: Progress, unit: str) -> Any:
    """Return a context manager whose ``update(k)`` counts finished work."""
    automatic = check_progress(progress) == "auto"
    if not progress or (automatic and not _someone_is_watching()):
        # Even a disabled tqdm creates a lock and a thread.
        return nullcontext(SimpleNamespace(update=lambda done: None))
    from tqdm import tqdm

    delay = _PATIENCE_SECONDS if automatic else 0
    return tqdm(total=total, unit=unit, delay=delay, leave=not automatic)


def collect(
    results: Iterable[_Result], total: int, progress: Progress, unit: str
) -> list[_Result]:
    gathered = []
    with progress_bar(total, progress, unit) as bar:
        for result in results:
            gathered.append(result)
            bar.update(1)
    return gathered


def _someone_is_watching() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
