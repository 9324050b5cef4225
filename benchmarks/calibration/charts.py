"""The manual's charts, drawn from the stored rates."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from benchmarks.calibration import designs, fitted_designs, time_asymmetry

STYLES = [
    {"marker": "o", "color": "#2f7ab9", "zorder": 3},
    {"marker": "x", "color": "#7a2e00"},
    {"marker": "+", "color": "0.3"},
]
# The front page shows one process for each way in which real series are awkward.
FRONT = {
    "iid normal": "Independent, normal",
    "M1": "Autocorrelated (0.8)",
    "ARFIMA, d = 0.4": "Long memory",
    "stochastic volatility": "Volatility clusters",
    "AR(0.5), variance break": "A break in variance",
    "AR(0.6), GARCH, t(5)": "AR-GARCH, t(5) shocks",
    "iid t(3)": "Heavy tails, t(3)",
}


def dots(ax, table, title, level=True):
    """Draw a row of marks for each row of rates, with a kind for each column."""
    rows = np.arange(len(table))
    ax.hlines(rows, 0, table.max(axis=1), color="0.88", linewidth=1, zorder=0)
    for (label, rates), style in zip(table.items(), STYLES, strict=False):
        ax.plot(rates, rows, linestyle="", markersize=5, label=label, **style)
    if level:
        ax.axvline(0.05, color="0.2", linestyle=":", linewidth=1, label="5%")
    ax.set_yticks(rows, table.index, fontsize="small")
    ax.set(ylim=(len(table) - 0.4, -0.6), xlim=(0, None))
    ax.set_title(title, fontsize="medium")
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.spines[["top", "right"]].set_visible(False)


def chart(panels, xlabel, levels=(True, True), share=True):
    """Return a figure with a panel for each table; they have the same rows."""
    height = 1.3 + 0.19 * max(9, *map(len, panels.values()))
    figure = Figure(figsize=(7.2, height), layout="constrained")
    axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for ax, (title, table), level in zip(axes, panels.items(), levels, strict=False):
        dots(ax, table, title, level)
        ax.set_xlabel(xlabel, fontsize="small")
    for ax in axes if share else ():
        ax.set_xlim(0, max(other.get_xlim()[1] for other in axes))
    handles, labels = axes[0].get_legend_handles_labels()
    if len(labels) > 2 or not levels[0]:
        figure.legend(
            handles, labels, loc="outside upper center", ncols=4, frameon=False
        )
    return figure


def by_length(rates, processes, tests, lengths):
    table = rates.pivot_table("rate", "process", ["nobs", "test"])
    return {
        f"n = {nobs}": table.loc[list(processes), nobs][list(tests)].rename(
            columns=tests
        )
        for nobs in lengths
    }


def size(rates):
    tests = {"default": "sm_symmetry", "skewtest": "scipy.stats.skewtest"}
    label = "Symmetric series called skewed"
    (table,) = by_length(rates, FRONT, tests, [500]).values()
    yield "front", chart({"5% tests, 500 observations": table.rename(FRONT)}, label)
    yield "size", chart(by_length(rates, designs.ORDINARY, tests, [150, 500]), label)


def fresh(rates):
    tests = {"default": "default", "unguarded": "WildSieve(guard=False)"}
    panels = by_length(rates, rates["process"].unique(), tests, [150, 500])
    yield "fresh", chart(panels, "False alarms")


def power(rates):
    paper = rates["process"].isin(designs.SKEWED)
    rates = rates.assign(process=rates["process"].mask(paper, rates["process"].str[:2]))
    tests = {"default": "default", "unguarded": "WildSieve(guard=False)"}
    panels = by_length(rates, rates["process"].unique(), tests, [150, 500])
    yield "power", chart(panels, "Power", levels=(False, False))


def conditional(rates):
    tests = {"joint": "default", "bai_ng": '"bai_ng"'}
    processes = fitted_designs.SYMMETRIC | fitted_designs.SKEWED
    skewed = {name: f"skewed: {name}" for name in fitted_designs.SKEWED}
    panels = by_length(rates, processes, tests, [100, 500])
    panels = {title: table.rename(skewed) for title, table in panels.items()}
    yield "conditional", chart(panels, "Rejections")


def reversibility(rates):
    tests = {"ranks": "RankReversibilityTest", "changes": "ReversibilityTest"}
    panels = by_length(rates, rates["process"].unique(), tests, [300, 1000])
    marked = {name: f"reversible: {name}" for name in time_asymmetry.REVERSIBLE}
    panels = {title: table.rename(marked) for title, table in panels.items()}
    yield "reversibility", chart(panels, "Rejections")


def size_and_power(rates):
    null = rates["process"].isin(designs.SYMMETRIC)
    alarms = rates[null].groupby("test")["rate"].agg(["mean", "max"])
    alarms.columns = ["mean over processes", "worst process"]
    found = rates[~null].groupby("test")[["rate"]].mean()
    found = found.sort_values("rate", ascending=False)
    panels = {"False alarms": alarms.loc[found.index], "Power": found}
    return chart(panels, "Rejections, n = 150", levels=(True, False), share=False)


def schemes(rates):
    yield "schemes", size_and_power(rates)


def statistics(rates):
    yield "statistics", size_and_power(rates)


CHARTS = {
    study.__name__: study
    for study in (size, fresh, power, conditional, reversibility, schemes, statistics)
}
