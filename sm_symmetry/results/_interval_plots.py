"""Plots of estimates with their intervals."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sm_symmetry.results._canvas import DATA, MIRROR, canvas, legend, literal
from sm_symmetry.results._text import finding
from sm_symmetry.results._wording import p_clause, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LETTER_INCHES = 0.6 / 72  # a digit's width for each point of its size
_NOTE_POINTS = 7


def footnote(axes: "Axes", notes: Sequence[str], inches: float = np.inf) -> None:
    """Print notes beneath the axes, no wider than they are."""
    inches = min(inches, axes.bbox.width / axes.figure.dpi)
    letters = max(int(inches / (0.9 * LETTER_INCHES * _NOTE_POINTS)), 20)
    text = "\n".join(textwrap.fill(literal(note, 400), letters) for note in notes)
    axes.annotate(
        text.replace("<=", "\N{LESS-THAN OR EQUAL TO}"),
        (0, 0),
        xycoords=("axes fraction", axes.xaxis.label),
        xytext=(0, -4),
        textcoords="offset points",
        va="top",
        size=_NOTE_POINTS,
    )


def with_warnings(
    figure: "Figure", ax: Any, panels: int, warnings: Sequence[str]
) -> "Figure":
    """Print what the warnings found beneath the first panel of a finished plot."""
    if warnings:
        first = figure.axes[-panels] if ax is None else np.ravel(ax)[0]
        footnote(first, [f"Warning: {finding(warning)}" for warning in warnings])
    return figure


def plot_lags(
    frame: pd.DataFrame, index: str, pvalue: float, alpha: float, fig: Any, ax: Any
) -> "Figure":
    """Draw the index at each lag, with its interval."""
    figure, (axes,) = canvas(fig, ax, 1, (4.6, 3.2))
    axes.axhline(0, color="0.4", linewidth=0.8)
    label = f"{percent(1 - alpha)}, pointwise"
    axes.vlines(frame["lag"], frame["lower"], frame["upper"], DATA, label=label)
    axes.plot(frame["lag"], frame["estimate"], "o", color=DATA, label="estimate")
    reach = 1.6 * np.abs(frame[["lower", "upper", "estimate"]]).max(axis=None) or 1
    for height, align, text in (
        (0.98, "top", "sharp rises,\nslow falls"),
        (0.02, "bottom", "sharp falls,\nslow rises"),
    ):
        axes.text(
            0.98,
            height,
            text,
            transform=axes.transAxes,
            ha="right",
            va=align,
            size="small",
        )
    name = literal(frame["series"].iloc[0], 24)
    axes.set(
        title=f"Changes in {name}\njoint {p_clause(pvalue)}",
        xlabel="lag",
        ylabel=index,
        ylim=(-reach, reach),
    )
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    legend(axes)
    return figure


def plot_comparison(
    frame: pd.DataFrame, index: str, alpha: float, fig: Any, ax: Any
) -> "Figure":
    """Draw two indices and their difference, each with its interval."""
    figure, (axes,) = canvas(fig, ax, 1, (4.6, 2.4))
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
    return figure
