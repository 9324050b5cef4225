"""The plot of two indices and their difference."""

import pandas as pd

from sm_symmetry._typing import Axes
from sm_symmetry.results._canvas import DATA, MIRROR, literal
from sm_symmetry.results._figures import p_clause, percent


def draw_comparison(axes: Axes, frame: pd.DataFrame, index: str, alpha: float) -> None:
    axes.axvline(0, color="0.4", linewidth=0.8)
    for row, style in enumerate([("o", DATA), ("o", DATA), ("D", MIRROR)]):
        low, estimate, high = frame.loc[row, ["lower", "estimate", "upper"]]
        axes.plot([low, high], [row, row], color=style[1])
        axes.plot(estimate, row, style[0], color=style[1])
    axes.set_yticks(range(3), [literal(name, 24) for name in frame["series"]])
    axes.set(
        title=f"Difference: {p_clause(frame['pvalue'].iloc[2])}",
        xlabel=f"{index}, with {percent(1 - alpha)} intervals",
        ylim=(2.5, -0.5),
    )
    axes.locator_params(axis="x", nbins=5)
