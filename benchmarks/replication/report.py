"""The table and the plot of one paper's replication."""

import pandas as pd
from matplotlib.figure import Figure


def is_size(cells):
    """Say which cells have symmetric noise, and so are false-alarm rates."""
    if "noise" not in cells:
        return pd.Series(True, cells.index)
    return ~cells["noise"].str.startswith("A")


def summarize(paper, cells):
    """Return a row of agreement and mean rates for each group, and one for all."""
    rows = []
    for keys, group in cells.groupby(list(paper.groups), sort=False):
        rows.append(dict(zip(paper.groups, keys, strict=True)) | _summary(paper, group))
    rows.append({paper.groups[0]: "All"} | _summary(paper, cells))
    return pd.DataFrame(rows, dtype=object).fillna("")


def _summary(paper, cells):
    summary = {"cells": len(cells), "agree": f"{paper.agrees(cells).mean():.1%}"}
    for kind, chosen in [("size", is_size(cells)), ("power", ~is_size(cells))]:
        if chosen.any():
            ours, theirs = cells.loc[chosen, ["obtained", "published"]].mean()
            summary[f"{kind} (published)"] = f"{ours:.3f} ({theirs:.3f})"
    return summary


def plot(paper, cells, path):
    """Save our rates against the published ones."""
    figure = Figure(figsize=(4.2, 4.2), layout="constrained")
    axes = figure.subplots()
    agrees = paper.agrees(cells)
    top = 1.03 * cells[["published", "obtained"]].to_numpy().max()
    axes.axline((0, 0), slope=1, color="0.6", linewidth=0.8, zorder=0)
    for chosen, label, marker, color in [
        (agrees, "agree", ".", "#0072B2"),
        (~agrees, "differ", "x", "#D55E00"),
    ]:
        axes.plot(
            cells.loc[chosen, "published"],
            cells.loc[chosen, "obtained"],
            marker,
            color=color,
            markersize=3.5,
            markeredgewidth=0.7,
            label=f"{label} ({chosen.sum():,})",
        )
    limits = (-0.02 * top, top)
    axes.set(xlim=limits, ylim=limits, aspect="equal", title=paper.title)
    axes.set(xlabel="Published rejection rate", ylabel="Obtained rejection rate")
    axes.legend(loc="upper left", frameon=False)
    figure.savefig(path, dpi=100)
