"""The plots of an index or a contrast by lag, with its intervals."""

from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._typing import Axes
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._second_opinion import disputes
from sm_symmetry.results._canvas import DATA, MIRROR, legend, literal
from sm_symmetry.results._figures import p_clause, percent


def draw_lags(axes: Axes, test: FittedTest, frame: pd.DataFrame, alpha: float) -> None:
    axes.axhline(0, color="0.4", linewidth=0.8)
    label = f"{percent(1 - alpha)}, pointwise"
    axes.vlines(frame["lag"], frame["lower"], frame["upper"], DATA, label=label)
    (points,) = axes.plot(
        frame["lag"], frame["estimate"], "o", color=DATA, label="estimate"
    )
    reach = np.abs(frame[["lower", "upper", "estimate"]]).max(axis=None)
    index, headroom = test.source.index_name, 0.0
    above, below = "sharp rises,\nslow falls", "sharp falls,\nslow rises"
    if any(disputes(test.outcomes, alpha)):
        others = [own.second_opinion[0] for own in test.outcomes if own.second_opinion]
        axes.plot(frame["lag"], others, "D", color=MIRROR, label="L-skewness")
        reach = max(reach, *np.abs(others))
        above, below, headroom = "skewed right", "skewed left", 0.5
        points.set_label(index)
        index = "index"
    corner: dict[str, Any] = {
        "transform": axes.transAxes,
        "ha": "right",
        "size": "small",
    }
    axes.text(0.98, 0.98, above, va="top", **corner)
    axes.text(0.98, 0.02, below, va="bottom", **corner)
    joint = "joint " * (not test.is_withheld) + p_clause(test.measured_pvalue)
    name, reach = literal(frame["series"].iloc[0], 24), 1.6 * reach or 1
    axes.set(
        title=f"Changes in {name}\n{joint}",
        xlabel="lag",
        ylabel=index,
        ylim=(-reach, reach),
    )
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    legend(axes, headroom)


def draw_contrasts(axes: Axes, frame: pd.DataFrame, alpha: float) -> None:
    axes.axhline(0, color="0.4", linewidth=0.8)
    styles = (-0.08, "o", DATA), (0.08, "D", MIRROR)
    contrasts = frame.groupby("contrast", sort=False)
    for (name, rows), (shift, marker, color) in zip(contrasts, styles, strict=True):
        places = rows["lag"] + shift
        axes.vlines(places, rows["lower"], rows["upper"], color)
        axes.plot(places, rows["estimate"], marker, color=color, ms=4, label=name)
    axes.set(
        title=f"Ranks of {literal(frame['series'].iloc[0], 24)}",
        xlabel="lag",
        ylabel=f"contrast, with {percent(1 - alpha)} interval",
    )
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    legend(axes, headroom=0.25)
