"""Monte Carlo studies of size and power."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from sm_symmetry._arguments import (
    MAX_NOBS,
    check_alpha,
    check_integer,
    check_n_jobs,
    check_reps,
    draw_seed,
)
from sm_symmetry._parallel import parallel_map
from sm_symmetry._progress import check_progress, progress_bar
from sm_symmetry._remarks import Remark
from sm_symmetry._typing import Progress, RandomSource
from sm_symmetry.exceptions import emit
from sm_symmetry.simulation._base import Source
from sm_symmetry.simulation._checkpoint import Checkpoint
from sm_symmetry.simulation._design import (
    UNNAMED,
    Chunk,
    Counts,
    Key,
    as_list,
    label_processes,
    label_tests,
)
from sm_symmetry.statistics._registry import StatisticLike

_One = TypeVar("_One")
_Several: TypeAlias = _One | Iterable[_One] | Mapping[Any, _One]
_CHUNK_SAMPLES = 25
_MAX_SAMPLES = 10**7
_COLUMNS = ["process", "nobs", "test", "alpha", "rate", "mcse", "samples", "failures"]


def rejection_rates(
    processes: _Several[Source],
    tests: _Several[StatisticLike] | None = None,
    nobs: int | Sequence[int] = 150,
    *,
    samples: int = 1000,
    alpha: float | Sequence[float] = 0.05,
    reps: int = 199,
    rng: RandomSource = None,
    n_jobs: int | None = None,
    progress: Progress = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Estimate how often tests reject: their size or their power.

    Each process at each sample size is a design point. All tests see the same
    samples. Given `rng`, a point's result depends on its label and size, and not on
    the other points, the other tests, `n_jobs` or the joblib backend.

    Parameters
    ----------
    processes : callable, or a list or dict of them
        Each is called as ``process(nobs, rng)`` and returns an array of `nobs` rows.
        The keys of a dict are the labels.
    tests : str, statistic or callable, or a list or dict of them, optional
        A statistic or its name stands for `SymmetryTest` with that statistic and the
        default scheme. A function is called as ``test(sample, rng)`` and returns a
        p-value, an object with ``.pvalue``, or a dict of several. Those are labelled
        by their keys, or as "label/key" if `tests` is a dict or keys clash. The
        default is the triples test.
    nobs : int or sequence of int, default 150
        The sample sizes.
    samples : int, default 1000
        The number of samples at each design point.
    alpha : float or sequence of float, default 0.05
        The levels. A test rejects when its p-value is at most `alpha`.
    reps : int, default 199
        The number of replicates for tests given as statistics.
    rng : int or Generator, optional
        The seed. If left out, a resumed study keeps the seed it began with.
    n_jobs : int, optional
        The number of joblib workers; -1 for all cores.
    progress : bool or "auto", default "auto"
        "auto" shows a bar once the study has lasted two seconds.
    checkpoint : path, optional
        A file that receives results as they arrive. The same call then resumes an
        interrupted study. Only the calling process writes to it. Up to three stored
        samples of each design point are run again, and must give the same results; a
        change that affects none of them goes unnoticed.

    Returns
    -------
    DataFrame
        A row for each ``process``, ``nobs``, ``test`` and ``alpha``, with the
        rejection ``rate`` and its binomial standard error ``mcse``. ``samples``
        counts those that gave a p-value, and ``failures`` the rest.

    Raises
    ------
    ValueError
        If the checkpoint was made for another design.

    Warns
    -----
    SymmetryWarning
        Once, if there are failures: samples on which a test gave NaN or raised
        `InfeasibleTestError`, ``LinAlgError`` or ``FloatingPointError``. They are
        left out of the rate. Any other error stops the study. The tests' own
        warnings of this class are not shown.

    Examples
    --------
    >>> from sm_symmetry.simulation import ARMA, ChiSquare, rejection_rates
    >>> process = ARMA(0.5, noise=ChiSquare(8))
    >>> rates = rejection_rates(process, nobs=[60, 200], samples=200, rng=0)
    >>> rates[["nobs", "test", "rate"]].round(1)
       nobs     test  rate
    0    60  triples   0.2
    1   200  triples   0.9
    """
    sources = label_processes(processes)
    functions = label_tests(tests, check_reps(reps))
    sizes = [check_integer("nobs", n, 1, MAX_NOBS) for n in as_list("nobs", nobs)]
    sizes = list(dict.fromkeys(sizes))
    alphas = tuple(dict.fromkeys(map(check_alpha, as_list("alpha", alpha))))
    samples = check_integer("samples", samples, 1, _MAX_SAMPLES)
    n_jobs, progress = check_n_jobs(n_jobs), check_progress(progress)
    seed = draw_seed(rng)

    store = None
    if checkpoint is not None:
        design = {
            "processes": sorted(sources),
            "tests": sorted(functions),
            "nobs": sorted(sizes),
            "samples": samples,
            "alpha": list(alphas),
            "reps": int(reps),
        }
        store = Checkpoint(checkpoint, design, seed, insist=rng is not None)
        seed = store.seed

    starts = range(0, samples, _CHUNK_SAMPLES)
    spans = [range(start, min(start + _CHUNK_SAMPLES, samples)) for start in starts]
    chunks = [
        Chunk(label, process, size, span, functions, alphas, seed)
        for label, process in sources.items()
        for size in sizes
        for span in spans
    ]
    if store:
        store.verify(chunks, n_jobs)
    done = _complete(chunks, store, n_jobs, progress)
    rates = _tabulate(chunks, done, prefix=isinstance(tests, Mapping))
    _warn_of_failures(rates)
    return rates


def _complete(
    chunks: list[Chunk],
    store: Checkpoint | None,
    n_jobs: int | None,
    progress: Progress,
) -> dict[Key, Counts]:
    """Return the counts of all chunks, running those that are not yet stored."""
    done = dict(store.done) if store else {}
    pending = [chunk for chunk in chunks if chunk.key not in done]
    lengths = {chunk.key: len(chunk.indices) for chunk in pending}
    with progress_bar(sum(lengths.values()), progress, "sample") as bar:
        for key, counts, witness in parallel_map(
            Chunk.run, pending, n_jobs=n_jobs, ordered=False
        ):
            if store:
                store.add(key, counts, witness)
            done[key] = counts
            bar.update(lengths[key])
    return done


def _warn_of_failures(rates: pd.DataFrame) -> None:
    worst = rates.loc[rates["failures"].idxmax()]
    if worst["failures"]:
        warning = Remark(
            "failed samples",
            "Some samples gave no p-value, and are left out of the rates: at worst "
            "{failures} of {total}, for test {test!r} on {process!r} with nobs={nobs}.",
            "See the column 'failures'.",
            {**worst, "total": worst["failures"] + worst["samples"]},
        )
        emit([warning], stacklevel=4)


def _tabulate(
    chunks: Sequence[Chunk], done: Mapping[tuple[str, int, int], Counts], prefix: bool
) -> pd.DataFrame:
    """Add up the chunks, in the design's order whichever finished first."""
    tests, alphas = chunks[0].tests, chunks[0].alphas
    labels = _test_labels(list(tests), [done[chunk.key] for chunk in chunks], prefix)
    points: dict[tuple[str, int], list[Chunk]] = {}
    for chunk in chunks:
        points.setdefault((chunk.label, chunk.nobs), []).append(chunk)

    nothing = [0] * (1 + len(alphas))
    rows = []
    for point, parts in points.items():
        drawn = sum(len(part.indices) for part in parts)
        for label, (test, name) in labels.items():
            tallies = [done[part.key][test].get(name, nothing) for part in parts]
            tested, *rejected = np.sum(tallies, axis=0).tolist()
            for alpha, count in zip(alphas, rejected, strict=True):
                rate = count / tested if tested else math.nan
                mcse = math.sqrt(rate * (1 - rate) / tested) if tested else math.nan
                rows.append((*point, label, alpha, rate, mcse, tested, drawn - tested))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _test_labels(
    tests: list[str], counts: list[Counts], prefix: bool
) -> dict[str, tuple[str, str]]:
    """Map each label in the table to its test and the name of its p-value."""
    pairs = []
    for test in tests:
        names = dict.fromkeys(name for chunk in counts for name in chunk[test])
        pairs += [(test, name) for name in names or [UNNAMED]]

    def spell(test: str, name: str, in_full: bool) -> str:
        if name == UNNAMED:
            return test
        return f"{test}/{name}" if in_full else name

    labels = {spell(*pair, prefix): pair for pair in pairs}
    if len(labels) < len(pairs):  # Two tests use the same name.
        labels = {spell(*pair, True): pair for pair in pairs}
    return labels
