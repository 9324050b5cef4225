"""Speed and memory, as ratios within one run. Prints the tables of docs/speed.md."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings

import numpy as np
import pandas as pd
import tsbootstrap
from arch.bootstrap import StationaryBootstrap
from scipy import stats
from threadpoolctl import threadpool_limits

from benchmarks.markdown import markdown_table
from sm_symmetry import SymmetryTest, SymmetryWarning, symmetry_table
from sm_symmetry.simulation import ARMA, StudentT
from sm_symmetry.statistics._registry import REGISTRY

REPS = 999
DATA = {"Gaussian": ARMA(0.5), "t(3)": ARMA((0.6, -0.2), noise=StudentT(3))}
TWENTY = [f"S{number}" for number in range(1, 21)]


def sample(kind, nobs, seed=0):
    return DATA[kind](nobs, np.random.default_rng(seed))


def columns(kind, count):
    return np.column_stack([sample(kind, 300, seed) for seed in range(count)])


def peer(x):
    method = tsbootstrap.SieveAR(criterion="aic", innovation=tsbootstrap.Wild())
    draws = tsbootstrap.bootstrap(x, method=method, n_bootstraps=REPS).values()
    return stats.skew(draws, axis=1)


def arch_route(x):
    def skewness(values):
        deviations = values - values.mean()
        squares = deviations * deviations
        return (squares * deviations).mean() / squares.mean() ** 1.5

    return StationaryBootstrap(10, x, seed=0).apply(skewness, REPS)


def ours(x, statistic=None, reps=REPS, n_jobs=None):
    return SymmetryTest(x, statistic).fit(reps, rng=0, n_jobs=n_jobs, progress=False)


def table(data, statistics=None, n_jobs=None):
    return symmetry_table(data, statistics, rng=0, n_jobs=n_jobs, progress=False)


def timed(rounds, *calls):
    """Return each call's median time over alternating runs, after a warm-up."""
    times = np.empty((rounds + 1, len(calls)))
    for run, position in np.ndindex(times.shape):
        function, *arguments = calls[position]
        start = time.perf_counter()
        function(*arguments)
        times[run, position] = time.perf_counter() - start
    return np.median(times[1:], axis=0)


def default_test(kind):
    for nobs, target in ((300, 3), (1000, 4), (10_000, 8)):
        x = sample(kind, nobs)
        own, other, blocks = timed(15, (ours, x), (peer, x), (arch_route, x))
        yield f"Default test, n = {nobs:,}", "", f"{1000 * own:.1f} ms"
        yield f"Faster than the peer, n = {nobs:,}", f"≥ {target}", f"{other / own:.1f}"
        yield f"Faster than arch, n = {nobs:,}", "", f"{blocks / own:.1f}"


def statistics(kind):
    x = sample(kind, 300)
    own, other = timed(9, (table, x, TWENTY), (peer, x))
    yield "Twenty statistics over the peer's one, n = 300", "≤ 6", f"{own / other:.1f}"
    x = sample(kind, 10_000)
    names = [name for name, s in REGISTRY.items() if not s._facts.needs_design]
    other, *own = timed(3, (peer, x), *((ours, x, name) for name in names))
    slowest = f"{max(own) / other:.1f} (`{names[np.argmax(own)]}`)"
    yield "Slowest statistic over the peer, n = 10,000", "≤ 3", slowest


def scaling(kind):
    small, medium, large = timed(3, *((ours, sample(kind, 10**k)) for k in (4, 5, 6)))
    yield "n from 10⁴ to 10⁵", "≤ 13", f"{medium / small:.1f}"
    yield "n from 10⁵ to 10⁶", "≤ 13", f"{large / medium:.1f}"
    x = sample(kind, 1000)
    few, many = timed(7, (ours, x), (ours, x, None, 10 * REPS))
    yield "Ten times the replicates", "≤ 13", f"{many / few:.1f}"
    few, many = timed(3, (table, columns(kind, 50)), (table, columns(kind, 500)))
    yield "Ten times the columns", "≤ 13", f"{many / few:.1f}"


def two_jobs(kind):
    x, wide = sample(kind, 10_000), columns(kind, 500)
    assert np.array_equal(*(ours(x, n_jobs=k).null_distribution for k in (1, 2)))
    assert table(wide).to_frame().equals(table(wide, n_jobs=2).to_frame())
    one, two = timed(151, (ours, x), (ours, x, None, REPS, 2))
    yield "Speed-up from `n_jobs=2`, n = 10,000", "≥ 1.6", f"{one / two:.2f}"
    one, two = timed(3, (table, wide), (table, wide, None, 2))
    yield "Speed-up from `n_jobs=2`, 500 columns", "≥ 1.6", f"{one / two:.2f}"


FRESH_PROCESS = """
import sys, time
import numpy as np
import statsmodels.api
x = np.load(sys.argv[1])
start = time.perf_counter()
from sm_symmetry import SymmetryTest
SymmetryTest(x).fit()
seconds = time.perf_counter() - start
with open("/proc/self/status") as status:
    print(seconds, next(line.split()[1] for line in status if "VmHWM" in line))
"""


def fresh_process(kind):
    with tempfile.TemporaryDirectory() as folder:

        def run(nobs):
            path = os.path.join(folder, "x.npy")
            np.save(path, sample(kind, nobs))
            output = subprocess.check_output(
                [sys.executable, "-c", FRESH_PROCESS, path],
                env=os.environ | {"NUMBA_CACHE_DIR": folder},
            )
            return [float(figure) for figure in output.split()]

        yield "First call ever, with compiling", "< 8 s", f"{run(300)[0]:.1f} s"
        later = np.median([run(300)[0] for _ in range(5)])
        yield "Import and first call, in a later process", "< 1 s", f"{later:.2f} s"
        yield "Peak memory, n = 10⁶", "< 1 GB", f"{run(10**6)[1] / 2**20:.2f} GB"


SECTIONS = {
    section.__name__: section
    for section in (default_test, statistics, scaling, two_jobs, fresh_process)
}


def main():
    parser = argparse.ArgumentParser("benchmarks.speed", description=__doc__)
    parser.add_argument("--only", action="append", choices=SECTIONS)
    warnings.simplefilter("ignore", SymmetryWarning)
    rows = []
    with threadpool_limits(1):
        for name in parser.parse_args().only or SECTIONS:
            results = [list(SECTIONS[name](kind)) for kind in DATA]
            rows += [
                (*first, second[2]) for first, second in zip(*results, strict=True)
            ]
    print(markdown_table(pd.DataFrame(rows, columns=["Job", "Target", *DATA])))


if __name__ == "__main__":
    main()
