"""The plots of a break test."""

import numpy as np

from sm_symmetry._typing import Axes
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.models.breaks._scan import BreakSource, Scan
from sm_symmetry.results._canvas import DATA, MIRROR, legend, literal, time_axis
from sm_symmetry.results._figures import p_clause


def draw_levels(ax: Axes, source: BreakSource, scan: Scan) -> None:
    index, edges = source.series.index, scan.edges
    middles = time_axis(ax, index, (edges[:-1] + edges[1:]) // 2, source.rows)
    ends = np.array([0, edges[scan.split], edges[scan.split], edges[-1] - 1])
    levels = np.repeat([level[0] for level in scan.levels], 2)
    ax.axhline(0, color="0.4", linewidth=0.8)
    ax.plot(middles, scan.indices, "o", color=DATA, ms=3, label="each stretch")
    places = time_axis(ax, index, ends, source.rows)
    ax.plot(places, levels, color=MIRROR, label="before and after")
    ax.set(title=f"Skew of {literal(source.name, 28)}", ylabel=source.index_name)
    legend(ax, headroom=0.3)


def draw_shifts(ax: Axes, source: BreakSource, scan: Scan, test: Outcome) -> None:
    places = time_axis(ax, source.series.index, scan.edges[scan.splits], source.rows)
    ax.plot(places, scan.shifts(scan.indices), ".-", color=DATA, label="each split")
    ax.axhline(
        test.critical[1], c="0.3", linestyle="--", lw=1, label="5% critical value"
    )
    ax.set(
        title=f"A break: {p_clause(test.pvalue)}", ylabel="statistic", ylim=(0, None)
    )
    legend(ax, headroom=0.3)
