"""Condense each study's rates into the tables of the manual."""

import pandas as pd

from benchmarks.calibration import designs, fitted_designs, hard_nulls


def wide(rates, tests, rows="process"):
    """Return a column for each test at each sample size."""
    chosen = rates[rates["test"].isin(tests)]
    means = chosen.pivot_table("rate", rows, ["test", "nobs"], sort=False)[tests]
    means.columns = [
        f"{test}, " * (len(tests) > 1) + f"n = {nobs}" for test, nobs in means.columns
    ]
    return means.map("{:.3f}".format).reset_index()


def with_mean(rates):
    return pd.concat([rates, rates.assign(process="**mean**")])


def worst(rates):
    row = rates.loc[rates["rate"].idxmax()]
    return f"{row['rate']:.3f} ({row['process']})"


def size(rates):
    yield wide(with_mean(rates), ["default", "skewtest"])


def hard(rates):
    for half in (hard_nulls.DESIGN, hard_nulls.HELD_OUT, hard_nulls.LONG_SPELLS):
        part = rates[rates["process"].isin(half)]
        part = part[(part["test"] == "default") | (part["nobs"] == 200)]
        yield wide(with_mean(part), ["default", "unguarded"])


def power(rates):
    paper = rates["process"].isin(designs.SKEWED)
    by_model = rates[paper].assign(process=rates["process"].str[:2])
    rates = pd.concat([with_mean(by_model), rates[~paper]])
    yield wide(rates, ["default", "unguarded", "sieve"])


def conditional(rates):
    skewed = rates["process"].isin(fitted_designs.SKEWED)
    yield wide(rates[~skewed], ["joint", "bai_ng", "WLS advised"])
    yield wide(with_mean(rates[skewed]), ["joint", "triples", "bai_ng"])


def coverage(rates):
    rates[["process", "noise"]] = rates["process"].str.split(", ", expand=True)
    table = rates.pivot_table("rate", "process", ["test", "noise"], sort=False)
    table.columns = [", ".join(column) for column in table.columns]
    yield table[sorted(table)].map("{:.3f}".format).reset_index()


def size_and_power(rates):
    rows = []
    for test, part in rates.groupby("test", sort=False):
        null = part["process"].isin(designs.SYMMETRIC)
        means = (f"{part['rate'][kind].mean():.3f}" for kind in (null, ~null))
        rows.append((f"`{test}`", *means, worst(part[null])))
    yield pd.DataFrame(rows, columns=["", "false alarms", "power", "most false alarms"])


schemes = statistics = size_and_power


def every_test(rates):
    yield wide(rates, list(rates["test"].unique()))


known_center = fitted_law = comparison = family_error = every_test


def cycles(rates):
    table = rates.pivot_table("rate", "test", "process", sort=False)
    yield table.map("{:.3f}".format).rename_axis("filter").reset_index()
