"""The plot of each tail of a model's shocks."""

import numpy as np
from scipy import special

from sm_symmetry._typing import Axes
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.residuals._base import NORMAL_SCORES, ErrorDistribution
from sm_symmetry.results._canvas import (
    DATA,
    MIRROR,
    legend,
    literal,
)
from sm_symmetry.results._figures import p_clause, percent

_LINEAR_SIZES = 5  # beyond this many standard deviations, an axis may be logarithmic


def draw_tails(ax: Axes, outcome: Outcome, distribution: ErrorDistribution) -> None:
    shocks = outcome.series.values
    # Each point is one of the shocks, and the last is the largest.
    ranks = np.unique(np.geomspace(1, 0.3 * shocks.size, 30).round().astype(int))
    chances = (ranks - 0.5) / shocks.size
    quantiles = (
        NORMAL_SCORES if distribution.quantiles is None else distribution.quantiles
    )
    name = (
        "normal" if distribution.quantiles is None else literal(distribution.name, 20)
    )
    styles = {1: ("up", "^", DATA, DATA, "-"), -1: ("down", "v", MIRROR, "white", "--")}
    for side, (word, marker, color, fill, line) in styles.items():
        sizes = np.sort(side * shocks)[-ranks]
        ax.plot(chances, sizes, marker, c=color, mfc=fill, ms=4, label=f"shocks {word}")
        scores = -side * special.ndtri(chances)
        expected = side * np.interp(scores, NORMAL_SCORES, quantiles, np.nan, np.nan)
        if distribution.scores is not None:  # if skewed, it has a line for each side
            ax.plot(chances, expected, line, c="0.3", lw=1, label=f"{name}, {word}")
        elif side < 0:
            ax.plot(chances, expected, c="0.3", lw=1, label=name)
    ticks = [c for c in (0.25, 0.05, 0.01, 1e-3, 1e-4, 1e-5, 1e-6) if c >= chances[0]]
    ticks = ticks[:: 1 + (len(ticks) > 5)]
    ax.set_xscale("log")
    ax.set_xticks(ticks, [percent(tick) for tick in ticks])
    if (largest := np.abs(shocks).max()) > 3 * _LINEAR_SIZES:
        ax.set_yscale("symlog", linthresh=_LINEAR_SIZES, linscale=2)
        marks = [size for size in (0, 2, 4, 10, 30, 100, 1000) if size < 2 * largest]
        ax.set_yticks(marks, map(str, marks))
    ax.minorticks_off()
    ax.invert_xaxis()
    ax.set(
        title=f"Each tail (symmetry: {p_clause(outcome.measured_pvalue)})",
        xlabel="chance of a larger shock that way",
        ylabel="size, in standard deviations",
    )
    legend(ax, headroom=0.1)
