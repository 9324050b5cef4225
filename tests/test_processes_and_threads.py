"""Threads, forks, interrupts, read-only installs and clusters."""

import itertools
import os
import shutil
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from sklearn.preprocessing import FunctionTransformer
from statsmodels.tsa.ar_model import AutoReg

import sm_symmetry
from sm_symmetry import SymmetryTest, forecast_interval, symmetry_table
from sm_symmetry._muting import user_warnings_muted
from sm_symmetry.simulation import ARMA, rejection_rates

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork or signals")
WIDE = np.random.default_rng(0).gamma(30, size=(400, 24))


def table(*args, **options):
    return symmetry_table(WIDE, *args, reps=39, rng=0, **options).to_frame()


def run(program, **options):
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, text=True, timeout=300, **options)


def test_concurrent_threads_agree_with_one():
    def replicates(column):
        return SymmetryTest(column).fit(rng=0, n_jobs=2).null_distribution

    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(replicates, WIDE.T))
    assert np.array_equal(together, [replicates(column) for column in WIDE.T])


@pytest.mark.parametrize("backend", ["loky", "threading", "multiprocessing"])
def test_backends_agree(backend):
    with joblib.parallel_config(backend=backend):
        pd.testing.assert_frame_equal(table(n_jobs=2), table(), check_exact=True)


@posix_only
def test_forked_workers_agree_with_their_parent():
    program = """
import multiprocessing, numpy as np
from sm_symmetry import SymmetryTest
def total(_):
    x = np.random.default_rng(0).normal(size=1000)
    return SymmetryTest(x).fit(rng=0, n_jobs=2).null_distribution.sum()
expected = total(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(total, range(4)) == [expected] * 4)
"""
    assert run(program).strip() == "True"


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_an_interrupt_abandons_the_remaining_batches(n_jobs):
    batches = []

    def interrupting(x, axis):
        batches.append(len(x))
        if len(batches) == 5:
            signal.raise_signal(signal.SIGINT)
        return np.sort(x, axis=axis).mean(axis=axis)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            SymmetryTest(WIDE[:, 0], interrupting).fit(10**6, n_jobs=n_jobs)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert sum(batches) < 10**6 / 4


@pytest.mark.slow
@posix_only
def test_an_interrupt_inside_a_kernel_is_a_keyboard_interrupt():
    program = """
import signal, numpy as np
from sm_symmetry import SymmetryTest
test = SymmetryTest(np.random.default_rng(0).normal(size=100_000))
test.fit(1)
signal.signal(signal.SIGALRM, signal.default_int_handler)
for n_jobs in (1, 2, 1, 2):
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    try:
        test.fit(10**5, n_jobs=n_jobs)
    except KeyboardInterrupt:
        print("stopped")
"""
    assert run(program).split() == ["stopped"] * 4


@pytest.mark.slow
@posix_only
def test_works_without_any_writable_cache_and_compiles_only_what_it_needs(tmp_path):
    package = tmp_path / "sm_symmetry"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(sm_symmetry.__file__).parent, package, ignore=ignore)
    # A file where a folder should be stops even root from writing there.
    for folder in [package, *filter(Path.is_dir, package.iterdir())]:
        (folder / "__pycache__").touch()
    (tmp_path / "home").touch()
    home = {name: str(tmp_path / "home") for name in ("HOME", "XDG_CACHE_HOME")}
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA")}
    program = """
import sm_symmetry
from sm_symmetry.resampling._recursion import _flip, sorted_flips
data = [3, 1, 8, 2, 3, 13, 2, 5, 3, 4]
print(sm_symmetry.SymmetryTest(data, "skewness").fit(rng=0).pvalue)
print(sm_symmetry.__file__)
print(len(_flip.signatures), len(sorted_flips.signatures))
"""
    pvalue, file, *compiled = run(program, cwd=tmp_path, env=environment | home).split()
    data = [3, 1, 8, 2, 3, 13, 2, 5, 3, 4]
    assert float(pvalue) == SymmetryTest(data, "skewness").fit(rng=0).pvalue
    assert Path(file).parent == package.resolve()
    assert compiled == ["1", "0"]
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.fixture(scope="module")
def cluster():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        LocalCluster(host="127.0.0.1", processes=True, **options) as local,
        Client(local, set_as_default=False) as client,
    ):
        yield client


def skewness_that_kills_one_worker(marker):
    """Return a statistic that kills the worker on which it meets the middle column."""
    parent, victim = os.getpid(), WIDE[0, 12]

    def skewness(x, axis):
        if os.getpid() != parent and x[0, 0] == victim and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return ((x - x.mean(axis, keepdims=True)) ** 3).mean(axis)

    return skewness


def process_that_kills_one_worker(marker):
    parent = os.getpid()

    def process(nobs, rng):
        if os.getpid() != parent and nobs == 40 and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return ARMA(0.5)(nobs, rng)

    return process


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize("kill", [False, True])
@pytest.mark.parametrize("job", ["table", "study"])
def test_dask_agrees_with_local_results(cluster, job, kill, tmp_path):
    marker = tmp_path / "killed"
    if not kill:
        marker.touch()

    def compute(**options):
        if job == "table":
            return table(["triples", skewness_that_kills_one_worker(marker)], **options)
        process = {"AR": process_that_kills_one_worker(marker)}
        return rejection_rates(
            process, nobs=[30, 40, 50], samples=100, reps=19, rng=0, **options
        )

    cluster.wait_for_workers(2)
    with joblib.parallel_config(backend="dask", client=cluster):
        remote = compute(n_jobs=-1)
    assert marker.exists()
    pd.testing.assert_frame_equal(remote, compute(), check_exact=True)


def test_forecasts_through_a_transformer_mute_no_other_thread_and_nothing_later():
    inside, leave = threading.Barrier(3), [threading.Event(), threading.Event()]

    def forecast(turn):
        calls = itertools.count()

        def back(values):
            warnings.warn("of the transformer", UserWarning, stacklevel=1)
            if next(calls) == 0:
                inside.wait(60)
                leave[turn].wait(60)
            return values

        inverse = FunctionTransformer(inverse_func=back, check_inverse=False)
        return forecast_interval(fitted, inverse=inverse.fit(WIDE[:, :1]), reps=200)

    fitted = AutoReg(WIDE[:, 0], 1).fit()
    with warnings.catch_warnings(record=True, action="always") as caught:
        with ThreadPoolExecutor(2) as pool:
            futures = [pool.submit(forecast, turn) for turn in (0, 1)]
            inside.wait(60)
            warnings.warn("meanwhile", UserWarning, stacklevel=1)
            for event, future in zip(leave, futures, strict=True):
                event.set()
                future.result()
        warnings.warn("later", UserWarning, stacklevel=1)
    assert {"meanwhile", "later"} <= {str(one.message) for one in caught}


def test_muting_leaves_the_filters_as_they_were():
    before = list(warnings.filters)
    with warnings.catch_warnings(action="error"), user_warnings_muted():
        warnings.warn("muted", UserWarning, stacklevel=1)
        with pytest.raises(FutureWarning):
            warnings.warn("not muted", FutureWarning, stacklevel=1)
    with user_warnings_muted():
        assert warnings.filters != before
    assert warnings.filters == before


def test_the_package_never_swaps_the_filters_of_the_process():
    for file in Path(sm_symmetry.__file__).parent.rglob("*.py"):
        assert "catch_warnings(" not in file.read_text("utf-8"), file
