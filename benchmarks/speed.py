"""Speed and memory, as ratios within one run.

Figures go to benchmarks/timings/, and from there to docs/speed.md.
"""

import argparse
import functools
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import tsbootstrap
from scipy import stats
from statsmodels.tsa.ar_model import AutoReg
from threadpoolctl import threadpool_limits

from benchmarks.calibration.regression import quartile_bootstrap
from benchmarks.calibration.regression_designs import CONSTANT_SKEW
from benchmarks.markdown import store_timings
from benchmarks.shapes import SHAPES, mostly_zeros
from sm_symmetry import (
    ConditionalSymmetryTest,
    LeverageTest,
    RankReversibilityTest,
    ReversibilityTest,
    SkewnessBreakTest,
    SkewnessRegression,
    SymmetryComparison,
    SymmetryTest,
    SymmetryWarning,
    backtest_intervals,
    diagnose,
    skewtest,
    symmetry_table,
)
from sm_symmetry.preprocessing import (
    RollingSymmetry,
    SymmetrizingTransformer,
    SymmetryFeatures,
    SymmetrySelector,
)
from sm_symmetry.simulation import ARMA, Normal, StudentT
from sm_symmetry.statistics._registry import REGISTRY

REPS = 999
DATA = {"Gaussian": ARMA(0.5), "t(3)": ARMA((0.6, -0.2), noise=StudentT(3))}
SIZES = [60, 100, 150, 300, 1000, 3000, 10_000]
TWENTY = [f"S{number}" for number in range(1, 21)]


def sample(kind, nobs, seed=0):
    return DATA[kind](nobs, np.random.default_rng(seed))


def columns(kind, count, nobs=300):
    return np.column_stack([sample(kind, nobs, seed) for seed in range(count)])


def peer(x):
    method = tsbootstrap.SieveAR(criterion="aic", innovation=tsbootstrap.Wild())
    draws = tsbootstrap.bootstrap(x, method=method, n_bootstraps=REPS).values()
    return stats.skew(draws, axis=1)


def ours(x, statistic=None, reps=REPS, n_jobs=None):
    return SymmetryTest(x, statistic).fit(reps, rng=0, n_jobs=n_jobs, progress=False)


def table(data, statistics=None, n_jobs=None):
    return symmetry_table(data, statistics, rng=0, n_jobs=n_jobs, progress=False)


def once(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def timed(rounds, *calls):
    """Return each call's median time over alternating runs, after a warm-up."""
    times = np.empty((rounds + 1, len(calls)))
    for run, position in np.ndindex(times.shape):
        times[run, position] = once(*calls[position])
    return np.median(times[1:], axis=0)


def ratios(own, sizes, shapes=SHAPES, rounds=5):
    """Return how many times faster than the peer a call is, by shape and length."""
    rows = {}
    for name, shape in shapes.items():
        rows[name] = {}
        for nobs in sizes:
            x = shape(nobs, np.random.default_rng(0))
            mine, other = timed(rounds, (own, x), (peer, x))
            rows[name][f"{nobs:,}"] = other / mine
    return pd.DataFrame(rows).T.rename_axis("Data")


def over_shapes(figures):
    return figures.agg(["min", "max"]).rename_axis("Over these data").reset_index()


def default_test():
    faster = ratios(ours, SIZES)
    faster.loc["**geometric mean**"] = stats.gmean(faster)
    seconds = [timed(9, (ours, sample("Gaussian", n)))[0] for n in SIZES]
    faster.loc["*our time on Gaussian data, ms*"] = 1000 * np.array(seconds)
    yield faster.round(1).reset_index()


def conditional_test():
    def own(x):
        return ConditionalSymmetryTest(x).fit(rng=0, progress=False).summary()

    shocks = {"normal": Normal(), "t(3)": StudentT(3), "70% zeros": mostly_zeros}
    faster = ratios(own, [100, 300, 1000, 10_000], shocks, rounds=3)
    yield faster.round(1).rename_axis("Shocks").reset_index()


def public_calls(nobs):
    """Return each call as users make it, on dated, rounded values with heavy tails."""
    rng = np.random.default_rng(1)
    dates = pd.date_range("1990", periods=nobs, freq="MS" if nobs < 1000 else "D")
    process = ARMA(0.4, noise=StudentT(5))
    frame = pd.DataFrame({name: process(nobs, rng).round(2) for name in "abcde"}, dates)
    y, model = frame["a"], AutoReg(frame["a"], 2).fit()
    quiet = {"rng": 0, "progress": False}

    def test(kind, *data):
        return lambda: kind(*data).fit(**quiet).summary()

    def refit(past):
        return AutoReg(past, 2).fit()

    return {
        "`SymmetryTest`": test(SymmetryTest, y),
        "`ConditionalSymmetryTest`": test(ConditionalSymmetryTest, model),
        "`LeverageTest`": test(LeverageTest, model),
        "`ReversibilityTest`": test(ReversibilityTest, y.cumsum()),
        "`RankReversibilityTest`": test(RankReversibilityTest, y),
        "`SymmetryComparison`": test(SymmetryComparison, y, frame["b"]),
        "`SkewnessBreakTest`": test(SkewnessBreakTest, y),
        "`SkewnessRegression`": test(SkewnessRegression, y, frame[["b", "c"]]),
        "`diagnose`, series": lambda: diagnose(y, **quiet).summary(),
        "`diagnose`, model": lambda: diagnose(model, **quiet).summary(),
        "`symmetry_table`": lambda: symmetry_table(frame, **quiet).summary(),
        "`skewtest`": lambda: skewtest(frame, rng=0),
        "`SymmetrizingTransformer`": lambda: SymmetrizingTransformer(
            random_state=0
        ).fit_transform(np.exp(frame / 3)),
        "`backtest_intervals`": lambda: backtest_intervals(
            y, refit, start=dates[-20], **quiet
        ).summary(),
    }


def every_call():
    columns = {}
    for nobs, rounds in ((180, 9), (20_000, 3)):
        calls = public_calls(nobs)
        seconds = timed(rounds, *((call,) for call in calls.values()))
        shares = pd.Series(seconds / seconds[0], list(calls)).map("{:.1f}".format)
        shares.iloc[0] += f" ({1000 * seconds[0]:.0f} ms)"
        columns[f"{nobs:,} rows"] = shares
    yield pd.DataFrame(columns).rename_axis("Call").reset_index()


def regression():
    def own(y, x):
        return SkewnessRegression(y, x).fit(rng=0, progress=False).summary()

    def traced(y, x):
        tracemalloc.start()
        own(y, x)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    rows, rng = [], np.random.default_rng(0)
    for nobs in (1000, 10**4, 10**6):
        y, x = CONSTANT_SKEW["mean and spread move, gamma"](nobs, rng)
        seconds = timed(5, (own, y, x))[0] if nobs < 10**5 else once(own, y, x)
        faster = "-"
        if nobs <= 1000:
            faster = f"{once(quartile_bootstrap, y, x, REPS, rng) / seconds:,.0f}"
        figures = f"{1e6 * seconds / nobs:.0f}", f"{traced(y, x) / nobs:,.0f}"
        rows.append((f"{nobs:,}", faster, *figures))
    columns = ["QuantReg's time ÷ ours", "Microseconds a row", "Peak bytes a row"]
    yield pd.DataFrame(rows, columns=["Rows", *columns])


def long_series():
    rows = {}
    ours(sample("Gaussian", 10**5))  # or the first time would include loading kernels
    for nobs in (10**5, 10**6):
        samples = [shape(nobs, np.random.default_rng(0)) for shape in SHAPES.values()]
        times = np.array([once(ours, x) for x in samples])
        rows[f"Time ÷ time on Gaussian data, n = {nobs:,}"] = (times / times[0]).round(
            1
        )
    yield over_shapes(pd.DataFrame(rows))


def transformers():
    def skewness(x):
        return pd.Series(x).rolling(250).apply(stats.skew, raw=True)

    def rolling(x):
        return RollingSymmetry(250).fit_transform(x[:, None])

    rows = []
    for shape in SHAPES.values():
        x = shape(3000, np.random.default_rng(0))
        own, other = timed(3, (rolling, x), (skewness, x))
        many = np.array([shape(150, np.random.default_rng(k)) for k in range(200)])
        (features,) = timed(3, (SymmetryFeatures().fit_transform, many))
        rows.append((round(other / own, 1), round(1000 * features / 200, 2)))
    columns = ["Rolling: SciPy's time ÷ ours", "Features: ms a series"]
    yield over_shapes(pd.DataFrame(rows, columns=columns))


def panel(entities, nobs=60):
    index = pd.MultiIndex.from_product(
        [range(entities), range(nobs)], names=["id", "t"]
    )
    long = pd.Series(sample("Gaussian", len(index)), index, name="y").reset_index()
    return symmetry_table(long, by="id", time="t", reps=99, rng=0, progress=False)


def many_series():
    wide = columns("Gaussian", 500, 250)
    wide[:, ::10] = np.exp(wide[:, ::10])
    fixed = functools.partial(symmetry_table, reps=REPS, rng=0, progress=False)
    own, other = timed(1, (table, wide), (fixed, wide))
    job = "500 columns, a tenth skewed: default time ÷ time at `reps=999`"
    rows = [(job, f"{own / other:.1f}")]
    narrow = columns("Gaussian", 500, 200)
    selector = SymmetrySelector(random_state=0).fit
    seconds = once(selector, narrow)
    rows += [("`SymmetrySelector`, 500 symmetric columns of 200", f"{seconds:.1f} s")]
    few, many = once(panel, 500), once(panel, 5000)
    rows += [("Panel: time for 5,000 entities ÷ time for 500", f"{many / few:.1f}")]
    yield pd.DataFrame(rows, columns=["Job", "Ratio or time"])


def statistics(kind):
    x = sample(kind, 300)
    own, other = timed(9, (table, x, TWENTY), (peer, x))
    job = "Time for twenty statistics ÷ the peer's for one, n = 300"
    yield job, f"{own / other:.1f}"
    x = sample(kind, 10_000)
    names = [name for name, s in REGISTRY.items() if not s._facts.needs_design]
    other, *own = timed(3, (peer, x), *((ours, x, name) for name in names))
    slowest = f"{max(own) / other:.1f} (`{names[np.argmax(own)]}`)"
    yield "Time of the slowest statistic ÷ the peer's, n = 10,000", slowest


def scaling(kind):
    small, medium, large = timed(3, *((ours, sample(kind, 10**k)) for k in (4, 5, 6)))
    yield "Time at n = 10⁵ ÷ time at n = 10⁴", f"{medium / small:.1f}"
    yield "Time at n = 10⁶ ÷ time at n = 10⁵", f"{large / medium:.1f}"
    x = sample(kind, 1000)
    few, many = timed(7, (ours, x), (ours, x, None, 10 * REPS))
    yield "Time for 9,990 replicates ÷ time for 999", f"{many / few:.1f}"
    few, many = timed(3, (table, columns(kind, 50)), (table, columns(kind, 500)))
    yield "Time for 500 columns ÷ time for 50", f"{many / few:.1f}"


def two_jobs(kind):
    x, wide = sample(kind, 10_000), columns(kind, 500)
    assert np.array_equal(*(ours(x, n_jobs=k).null_distribution for k in (1, 2)))
    assert table(wide).to_frame().equals(table(wide, n_jobs=2).to_frame())
    one, two = timed(151, (ours, x), (ours, x, None, REPS, 2))
    yield "Speed-up from `n_jobs=2`, n = 10,000", f"{one / two:.2f}"
    one, two = timed(3, (table, wide), (table, wide, None, 2))
    yield "Speed-up from `n_jobs=2`, 500 columns", f"{one / two:.2f}"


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

        yield "First call ever, with compiling", f"{run(300)[0]:.1f} s"
        later = np.median([run(300)[0] for _ in range(5)])
        yield "Import and first call, in a later process", f"{later:.2f} s"
        yield "Peak memory, n = 10⁶", f"{run(10**6)[1] / 2**20:.2f} GB"


def other_jobs():
    rows = []
    for section in (statistics, scaling, two_jobs, fresh_process):
        results = [list(section(kind)) for kind in DATA]
        rows += [(*first, second[1]) for first, second in zip(*results, strict=True)]
    yield pd.DataFrame(rows, columns=["Job", *DATA])


SECTIONS = {
    section.__name__: section
    for section in (
        *(default_test, conditional_test, every_call, long_series),
        *(regression, transformers, many_series, other_jobs),
    )
}


def main():
    parser = argparse.ArgumentParser("benchmarks.speed", description=__doc__)
    parser.add_argument("--only", action="append", choices=SECTIONS)
    warnings.simplefilter("ignore", SymmetryWarning)
    with threadpool_limits(1):
        for name in parser.parse_args().only or SECTIONS:
            store_timings(name, SECTIONS[name]())


if __name__ == "__main__":
    main()
