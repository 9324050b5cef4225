"""The one replicate loop: seeds, batches, threads and progress."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace

import joblib
import numpy as np

from sm_symmetry._arguments import check_n_jobs, check_reps, draw_seed
from sm_symmetry._progress import check_progress, progress_bar
from sm_symmetry._typing import FloatArray, Progress, RandomSource
from sm_symmetry.resampling._base import Sampler
from sm_symmetry.resampling._features import on_lattice
from sm_symmetry.statistics._batch import Batch

# Values in one batch: enough to hide Python's overhead, few enough to stay in cache.
BATCH_VALUES = 2**18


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
        """Validate the arguments of ``fit``."""
        return cls(
            reps=check_reps(reps),
            n_jobs=check_n_jobs(n_jobs),
            progress=check_progress(progress),
            seed=draw_seed(rng),
        )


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
    if units.lattice:
        sampler = on_lattice(sampler, observed.values[0], units)
    seed = np.random.SeedSequence(run.seed)
    rows = max(1, BATCH_VALUES // observed.nobs)
    starts = range(0, run.reps, rows)

    def work(start: int) -> FloatArray:
        stream = np.random.PCG64(seed)
        stream.advance(start * sampler.words)
        words = stream.random_raw((min(rows, run.reps - start), sampler.words))
        return evaluate(Batch(sampler.draw(words), units))

    results = []
    with (
        _mapper(run.n_jobs, len(starts)) as mapper,
        progress_bar(run.reps, run.progress, "replicate") as bar,
    ):
        for result in mapper(work, starts):
            results.append(result)
            bar.update(result.shape[-1])
    return np.concatenate(results, axis=-1)


@contextmanager
def _mapper(n_jobs: int | None, tasks: int) -> Iterator[Callable]:
    """Yield ``map``, over threads if asked.

    joblib's own pool polls every 10 ms, which is longer than most tests take.
    """
    threads = 1 if n_jobs is None else joblib.effective_n_jobs(n_jobs)
    if min(threads, tasks) <= 1:
        yield map
        return
    pool = ThreadPoolExecutor(min(threads, tasks))
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)
