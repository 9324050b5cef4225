"""Condense each study's rates into the tables of the manual."""

import pandas as pd

from benchmarks.calibration import designs

RIVALS = ["default", "sieve", "stationary", "skewtest"]


def by_size(rates, tests, rows="process"):
    """Return a column for each test, whose cells list the rate at each sample size."""
    chosen = rates[rates["test"].isin(tests)]
    means = chosen.groupby([rows, "test", "nobs"], sort=False)["rate"].mean()
    cells = (
        means.map("{:.3f}".format).groupby([rows, "test"], sort=False).agg(", ".join)
    )
    return cells.unstack().loc[chosen[rows].unique(), tests].reset_index()


def worst(rates):
    row = rates.loc[rates["rate"].idxmax()]
    return f"{row['rate']:.3f} ({row['process']})"


def warning_rates(ordinary):
    warned = ordinary[ordinary["test"] == "regime warning"].groupby("nobs")
    rows = [(nobs, f"{part['rate'].mean():.3f}", worst(part)) for nobs, part in warned]
    return pd.DataFrame(rows, columns=["n", "mean regime warnings", "most"])


def size(rates):
    switching = rates["process"].isin(designs.SWITCHING)
    yield by_size(rates[~switching], RIVALS)
    yield by_size(rates[switching], [*RIVALS[:3], "regime warning", "unwarned alarm"])
    yield warning_rates(rates[~switching])


def power(rates):
    by_model = rates.assign(process=rates["process"].str[:2])
    yield by_size(pd.concat([by_model, rates.assign(process="mean")]), RIVALS)
    yield warning_rates(rates)


def remedy(rates):
    yield by_size(rates, ["studentized"])


def known_center(rates):
    yield by_size(rates, ["about_zero"])


def coverage(rates):
    rates[["process", "noise"]] = rates["process"].str.split(", ", expand=True)
    yield by_size(rates.assign(nobs=rates["noise"]), ["triples", "l_skewness"])


def size_and_power(rates):
    rows = []
    for test, part in rates.groupby("test", sort=False):
        null = part["process"].isin(designs.SYMMETRIC)
        means = (f"{part['rate'][kind].mean():.3f}" for kind in (null, ~null))
        rows.append((f"`{test}`", *means, worst(part[null])))
    yield pd.DataFrame(rows, columns=["", "false alarms", "power", "most false alarms"])


schemes = statistics = size_and_power
