"""Condense each study's rates into the tables of the manual."""

import numpy as np
import pandas as pd

from benchmarks.calibration import (
    designs,
    fitted_designs,
    hard_nulls,
    regression_designs,
    time_asymmetry,
)
from benchmarks.calibration.studies import WANTED_POWER

HARD_KINDS = {
    "regimes, peaks and bounds": hard_nulls.HARD,
    "long regimes": hard_nulls.LONG_SPELLS,
    "bounded or peaked long memory": hard_nulls.BOUNDED_MEMORY,
    "random walks": hard_nulls.WALKS,
}


def wide(rates, tests=None):
    """Return a row for each process, and a column for each test at each length."""
    tests = tests or list(rates["test"].unique())
    chosen = rates[rates["test"].isin(tests)]
    means = chosen.pivot_table("rate", "process", ["test", "nobs"], sort=False)[tests]
    means.columns = [
        f"{test}, " * (len(tests) > 1) + f"n = {nobs}" for test, nobs in means.columns
    ]
    return means.map("{:.3f}".format).reset_index()


def condensed(*groups, tests=None, by_length=True):
    """Give each test's mean over a group of processes, and in brackets its worst.

    A group is a label, its rates, and "max" or "min" for what is worst.
    """
    rows = []
    for label, rates, worst in groups:
        for test in tests or rates["test"].unique():
            own = rates[rates["test"] == test]
            count = own["process"].nunique()
            row = {"processes": f"{label} ({count})", "test": test}
            for nobs, part in own.groupby("nobs")["rate"]:
                spread = f" ({part.agg(worst):.3f})" * (count > 1)
                row[f"n = {nobs}" if by_length else "rate"] = (
                    f"{part.mean():.3f}{spread}"
                )
            rows.append(row)
    table = pd.DataFrame(rows)
    table["processes"] = table["processes"].mask(table["processes"].duplicated(), "")
    return table if table["test"].nunique() > 1 else table.drop(columns="test")


def of(rates, processes):
    return rates[rates["process"].isin(list(processes))]


def alarms_and_power(rates, is_power=None, **options):
    if is_power is None:
        is_power = rates["process"].str.startswith("power")
    groups = (
        ("false alarms", rates[~is_power], "max"),
        ("power", rates[is_power], "min"),
    )
    return condensed(*(group for group in groups if len(group[1])), **options)


def sample_sizes(rates):
    def needed(own):
        last = own.tail(2)
        nobs = np.exp(np.interp(WANTED_POWER, last["rate"], np.log(last["nobs"])))
        return f"{float(f'{nobs:.2g}'):,.0f}"

    groups = rates.groupby(["autocorrelation", "skewness"])[["rate", "nobs"]]
    table = groups.apply(needed).unstack().rename(columns="skewness {:g}".format)
    yield table.rename(index="{:g}".format).reset_index()


def plain(rates):
    yield alarms_and_power(rates)


ticks = leftovers = clusters = comparison = known_center = plain
right_models = uncorrelated = right_series = plain


def every_process(rates):
    yield wide(rates)


fitted_law = family_error = jumps = persistent = quartiles = every_process


def size(rates):
    yield alarms_and_power(rates, tests=["default", "skewtest", "disputed"])


def hard(rates):
    groups = ((kind, of(rates, own), "max") for kind, own in HARD_KINDS.items())
    yield condensed(*groups, tests=["default", "unguarded"])


def fresh(rates):
    yield alarms_and_power(rates, tests=["default", "unguarded"])


def other_tests(rates):
    groups = [(kind, of(rates, own), "max") for kind, own in HARD_KINDS.items()]
    yield condensed(*groups[1:])


def records(results):
    counts = {
        "series": len(results),
        "significant, unguarded": (results["pvalue_unguarded"] <= 0.05).sum(),
        "significant": (results["pvalue"] <= 0.05).sum(),
        "with a warning": results["warning"].notna().sum(),
    }
    yield pd.DataFrame([counts])


def power(rates):
    groups = [
        ("M1 to M6", of(rates, designs.SKEWED), "min"),
        ("long memory or a drifting level", of(rates, designs.DRIFTING), "min"),
    ]
    yield condensed(*groups, tests=["default", "unguarded", "sieve"])
    others = of(rates[rates["nobs"] > 40], designs.PERSISTENT)
    yield wide(others, ["default", "unguarded"])


def conditional(rates):
    is_power = rates["process"].isin(list(fitted_designs.SKEWED))
    yield alarms_and_power(rates, is_power, tests=["joint", "bai_ng"])


def leverage(rates):
    yield alarms_and_power(rates, rates["process"].str.startswith("GJR"))


def reversibility(rates):
    yield alarms_and_power(
        rates, ~rates["process"].isin(list(time_asymmetry.REVERSIBLE))
    )


def coverage(rates):
    yield condensed(("M1 to M6", rates, "min"))


def size_and_power(rates):
    """Return each test's mean and highest false alarms, and its mean power."""
    is_null = rates["process"].isin(list(designs.SYMMETRIC))
    alarms = rates[is_null].groupby("test", sort=False)["rate"]
    found = rates[~is_null].groupby("test", sort=False)["rate"].mean()
    columns = {"false alarms": alarms.mean(), "most": alarms.max(), "power": found}
    return pd.DataFrame(columns)


def schemes(rates):
    yield size_and_power(rates).map("{:.3f}".format).reset_index()


def statistics(rates):
    table = size_and_power(rates).agg(["min", "median", "max"]).map("{:.3f}".format)
    yield table.rename_axis("over the statistics").reset_index()


def no_season(rates):
    cases = rates.assign(process=rates["process"] + rates["test"], test="claimed")
    yield alarms_and_power(cases, by_length=False)


def seasons(rates):
    yield alarms_and_power(rates, by_length=False)


def advice(paths):
    start, end = paths["BIC at the start"], paths["at the end"]
    row = {
        "series": len(paths),
        "median BIC at the start": f"{start.median():.0f}",
        "median at the end": f"{end.median():z.0f}",
        "highest at the end": f"{end.max():.0f}",
        "with a finding left": paths["findings left"].notna().sum(),
    }
    yield pd.DataFrame([row])


def logs(shares):
    yield shares.assign(**shares[["as levels", "as logs"]].map("{:.3f}".format))


def judge(counts):
    shares = counts["repeat"].map("{:.0%}".format).mask(counts["findings"] == 0, "-")
    counts["cell"] = shares + " of " + counts["findings"].astype(str)
    heading = "{collection}, {windows:,} windows of {width}"
    counts["column"] = [heading.format(**row) for row in counts.to_dict("records")]
    for _, view in counts.groupby("view", sort=False):
        table = view.pivot_table("cell", "test", "column", "first", sort=False)
        yield table.reset_index()


def cycles(rates):
    asymmetry = rates["test"].str.split(", ").str[-1].rename("test")
    table = rates.groupby(asymmetry)["rate"].agg(least="min", most="max")
    yield table.map("{:.3f}".format).reset_index()


def bends(rates):
    yield condensed(("false alarms", rates, "max"))


def regression(rates):
    tests = rates[rates["test"] == "F"]
    moving = of(rates, regression_designs.MOVING_SKEW)
    yield condensed(
        ("false alarms", of(tests, regression_designs.CONSTANT_SKEW), "max"),
        ("power", of(tests, regression_designs.MOVING_SKEW), "min"),
        ("coverage", moving[moving["test"] == "covers"].assign(test="F"), "min"),
    )


def breaks(rates):
    is_power = rates["process"].str.startswith("power")
    yield alarms_and_power(rates[~is_power])
    rates = rates[is_power]
    yield wide(rates.assign(process=rates["process"].str.removeprefix("power: ")))


def break_dates(misses):
    yield misses.map(lambda own: own if isinstance(own, str) else f"{own:.0f}")
