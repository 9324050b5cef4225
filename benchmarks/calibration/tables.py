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
    yield disputed(rates)


def disputed(rates):
    parts = rates[rates["test"] == "disputed"].groupby("nobs")
    rows = [(nobs, f"{part['rate'].mean():.3f}", worst(part)) for nobs, part in parts]
    return pd.DataFrame(rows, columns=["n", "mean", "most"])


def with_and_without_guard(rates):
    rates = rates[(rates["test"] == "default") | (rates["nobs"] > 40)]
    rates = with_mean(rates) if rates["process"].nunique() > 1 else rates
    return wide(rates, ["default", "unguarded"])


def hard(rates):
    for processes in (
        hard_nulls.HARD,
        hard_nulls.LONG_SPELLS,
        hard_nulls.BOUNDED_MEMORY,
        hard_nulls.WALKS,
    ):
        yield with_and_without_guard(rates[rates["process"].isin(processes)])
    yield disputed(rates)


def fresh(rates):
    yield with_and_without_guard(rates)


def other_tests(rates):
    kinds = {
        "long spells": hard_nulls.LONG_SPELLS,
        "bounded or peaked long memory": hard_nulls.BOUNDED_MEMORY,
        "random walks": hard_nulls.WALKS,
    }
    names = {name: kind for kind, processes in kinds.items() for name in processes}
    yield from every_test(rates.assign(process=rates["process"].map(names)))


def records(results):
    columns = {
        "series": results["series"],
        "n": results["nobs"],
        "index": results["estimate"].map("{:.3f}".format),
        "unguarded p": results["pvalue_unguarded"].map("{:.3f}".format),
        "widening": results["widening"].map("{:.2f}".format),
        "p": results["pvalue"].map("{:.3f}".format),
        "warning": results["warning"].fillna(""),
    }
    yield pd.DataFrame(columns)


def power(rates):
    paper = rates["process"].isin(designs.SKEWED)
    by_model = rates[paper].assign(process=rates["process"].str[:2])
    rates = pd.concat([with_mean(by_model), rates[~paper]])
    yield wide(rates, ["default", "unguarded", "sieve"])


def conditional(rates):
    skewed = rates["process"].isin(fitted_designs.SKEWED)
    yield wide(rates[~skewed], ["joint", "bai_ng"])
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
uncorrelated = leftovers = leverage = clusters = reversibility = jumps = ticks = (
    persistent
) = every_test


def right_models(rates):
    yield from every_test(with_mean(rates))


right_series = right_models


def no_season(rates):
    parts = rates.groupby("test", sort=False)
    rows = [(name, f"{part['rate'].mean():.3f}", worst(part)) for name, part in parts]
    yield pd.DataFrame(rows, columns=["dates", "mean", "most"])


def seasons(rates):
    table = rates.pivot_table("rate", "process", "test", sort=False)
    yield table.map("{:.3f}".format).reset_index()


def advice(paths):
    yield paths.fillna("").map(lambda x: f"{round(x)}" if isinstance(x, float) else x)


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
    table = rates.pivot_table("rate", "test", "process", sort=False)
    yield table.map("{:.3f}".format).rename_axis("filter").reset_index()
