"""Share independent tasks among joblib's workers, whatever the backend."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import joblib

from sm_symmetry._arguments import check_n_jobs

_Result = TypeVar("_Result")
_TASKS_PER_WORKER = 8


def parallel_map(
    function: Callable[..., _Result],
    *arguments: Iterable[Any],
    n_jobs: int | None,
    ordered: bool = True,
) -> Iterator[_Result]:
    """Like ``map``, yielding results as soon as the backend lets go of them."""
    n_jobs = check_n_jobs(n_jobs)
    # Dask would store a large bare argument on one worker and lose it if that worker
    # died. Inside a tuple it travels with its task, which can be run again.
    call = joblib.delayed(functools.partial(_apply, function))
    tasks = map(call, zip(*arguments, strict=True))
    try:
        parallel = joblib.Parallel(
            n_jobs, return_as="generator" if ordered else "generator_unordered"
        )
    except ValueError:  # The backend returns only whole lists: keep those short.
        step = _TASKS_PER_WORKER * joblib.effective_n_jobs(n_jobs)
        with joblib.Parallel(n_jobs) as parallel:
            while chunk := list(itertools.islice(tasks, step)):
                yield from parallel(chunk)
    else:
        yield from parallel(tasks)


def _apply(function: Callable[..., _Result], arguments: tuple[Any, ...]) -> _Result:
    return function(*arguments)
