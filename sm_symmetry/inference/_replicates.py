"""The one replicate loop: seeds, batches, threads and progress."""

import functools
import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import joblib
import numpy as np

from sm_symmetry._arguments import check_n_jobs, check_reps, draw_seed
from sm_symmetry._compile import interruptible
from sm_symmetry._progress import COMPILING, check_progress, progress_bar
from sm_symmetry._typing import FloatArray, Progress, RandomSource
from sm_symmetry.resampling._base import Sampler, pilot_values
from sm_symmetry.resampling._features import on_lattice
from sm_symmetry.statistics._batch import Batch, Pilot

# Values in one batch, timed with benchmarks/speed.py: enough to hide Python's overhead,
# few enough to stay in cache.
BATCH_VALUES = 2**18
# A slow statistic must still finish a batch soon after Ctrl-C.
_MOST_ROWS = 1000
# Twice as many leave the errors of pooled triples as they are.
_PILOT_VALUES = 2**12

# glibc hands freed memory back to the system above twice the largest block that it has
# seen freed. Unless that is several batches, each batch waits for new pages, which can
# triple the time of a test.
np.empty(4 * BATCH_VALUES)


@dataclass(frozen=True)
class Run:
    """How many replicates to draw, from which seed, and how to go about it."""

    reps: int
    seed: int
    n_jobs: int | None = None
    progress: Progress = False

    @classmethod
    def checked(
        cls, reps: int, rng: RandomSource, n_jobs: int | None, progress: Progress
    ) -> "Run":
        """Validate the arguments of ``fit``, and let compiling follow `progress`."""
        COMPILING.wanted = progress is not False
        return cls(
            reps=check_reps(reps),
            n_jobs=check_n_jobs(n_jobs),
            progress=check_progress(progress),
            seed=draw_seed(rng),
        )


@interruptible()
def replicate(
    sampler: Sampler,
    observed: Batch,
    evaluate: Callable[[Batch], FloatArray],
    run: Run,
) -> FloatArray:
    """Evaluate every replicate; `evaluate` returns its rows along the last axis.

    Replicate i always reads the same stretch of one random stream, so the answer
    depends on the seed alone.
    """
    units = observed.units
    units = replace(units, origin=units.origin + units.scale * sampler.center)
    if units.lattice and not sampler.as_given:
        sampler = on_lattice(sampler, observed.values[0], units)
    seed = np.random.SeedSequence(run.seed)
    threads = 1 if run.n_jobs is None else joblib.effective_n_jobs(run.n_jobs)
    rows = _batch_rows(observed.nobs, run.reps, threads)
    starts = range(0, run.reps, rows)
    draw_pilot = functools.partial(pilot_values, sampler, observed.nobs, _PILOT_VALUES)
    pilot = None if sampler.as_given else Pilot(draw_pilot, sampler.shuffles)
    results: dict[int, FloatArray] = {}

    with progress_bar(run.reps, run.progress, "replicate") as bar:

        def work(start: int) -> None:
            stream = np.random.PCG64(seed)
            stream.advance(start * sampler.words)
            words = stream.random_raw((min(rows, run.reps - start), sampler.words))
            batch = Batch(sampler.draw(words), units, False, pilot, sampler.size_map)
            if sampler.draw_sorted is not None:
                batch.sort = functools.partial(sampler.draw_sorted, words)
            results[start] = evaluate(batch)
            bar.update(len(words))

        _share(work, starts, min(threads, len(starts)))
    return np.concatenate([results[start] for start in starts], axis=-1)


def _batch_rows(nobs: int, reps: int, threads: int) -> int:
    """Size the batches so that all threads get the same number of them."""
    # The recursion runs two rows in the time of one.
    most = min(max(2, BATCH_VALUES // nobs), _MOST_ROWS)
    return math.ceil(reps / (threads * math.ceil(reps / (threads * most))))


def _share(work: Callable[[int], None], tasks: range, threads: int) -> None:
    """Do the tasks in this thread and as many more as are asked for.

    joblib's own pool polls every 10 ms, which is longer than most tests take.
    """
    pending, failed = iter(tasks), threading.Event()

    def drain() -> None:
        try:
            for task in pending:
                if failed.is_set():
                    break
                work(task)
        except BaseException:  # Ctrl-C too: the other threads must stop as well
            failed.set()
            raise

    with ThreadPoolExecutor(threads) as pool:
        others = [pool.submit(drain) for _ in range(threads - 1)]
        drain()
        for other in others:
            other.result()
