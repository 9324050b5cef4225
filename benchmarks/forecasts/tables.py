"""Condense each forecast study into the tables of the manual."""

import pandas as pd


def by_interval(results):
    wide = results.pivot_table(index="group", columns="interval", sort=False)
    ratios = wide["score"].div(wide["score", "own"], axis=0)
    return wide, wide["below"] + wide["above"], ratios


def with_means(table, counts):
    """Average the models of each group, and end each competition with its mean."""
    groups = table.index.str.split(",").str[0].rename("group")
    table = table.groupby(groups, sort=False).mean()
    counts = counts.groupby(groups).sum().astype(int).astype(str)
    for name, part in table.groupby(table.index.str.split().str[0]):
        part.loc[f"**{name}, mean**"] = part.mean()
        texts = part.map("{:.3f}".format)
        texts.insert(0, "fits", counts)
        yield texts.fillna("").reset_index()


def competitions(results):
    wide, missed, ratios = by_interval(results)
    columns = {
        "ours, below": wide["below", "ours"],
        "ours, above": wide["above", "ours"],
        "ours, missed": missed["ours"],
        "own, missed": missed["own"],
        "ours, score": ratios["ours"],
        "ours, typical": wide["typical", "ours"],
        "skew only, score": ratios["known"],
    }
    m1, m3, tourism = with_means(pd.DataFrame(columns), wide["series", "own"])
    yield pd.concat([m1, tourism, m3])


def peers(results):
    wide, missed, ratios = by_interval(results)
    columns = {f"{name}, missed": missed[name] for name in ("ours", "own", "conformal")}
    columns |= {f"{name}, score": ratios[name] for name in ("ours", "conformal")}
    columns |= {f"{k}, typical": wide["typical", k] for k in ("ours", "conformal")}
    yield from with_means(pd.DataFrame(columns), wide["series", "own"])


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


def far_tails(results):
    table = results.astype({"alpha": str}).set_index(["alpha", "shocks"])
    yield table.map("{:.4f}".format).reset_index()


def poor_models(results):
    yield results.set_index("model").map("{:.3f}".format).reset_index()


def verdicts(results):
    yield results.set_index(["bounds", "origins"]).map("{:.3f}".format).reset_index()
