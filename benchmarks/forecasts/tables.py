"""Condense each forecast study into the tables of the manual."""

import pandas as pd


def competitions(results):
    wide = results.pivot_table(index="group", columns="interval", sort=False)
    missed = wide["below"] + wide["above"]
    ratios = wide["score"].div(wide["score", "own"], axis=0)
    table = pd.DataFrame(
        {
            "ours, below": wide["below", "ours"],
            "ours, above": wide["above", "ours"],
            "ours, missed": missed["ours"],
            "own, missed": missed["own"],
            "skew only, missed": missed["known"],
            "ours, score": ratios["ours"],
            "skew only, score": ratios["known"],
        }
    )
    table.loc["**mean**"] = table.mean()
    yield table.map("{:.3f}".format).reset_index()


def simulated(rates):
    """Give the range of the share missed, over the horizons."""
    ranges = rates.groupby(["process", "test"], sort=False)["rate"].agg(
        lambda shares: f"{shares.min():.3f} to {shares.max():.3f}"
    )
    yield ranges.unstack(sort=False).rename_axis("model").reset_index()


def records(results):
    yield results.set_index(["model", "forecasts"]).map("{:.3f}".format).reset_index()


def costs(results):
    yield pd.DataFrame(
        {
            "model": results["model"],
            "time of 12 steps / time of the fit": results["time"].map("{:.2f}".format),
            "most memory, MB": results["megabytes"].map("{:.0f}".format),
        }
    )
