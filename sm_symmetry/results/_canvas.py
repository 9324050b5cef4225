"""Figures, axes and text for all plots."""

import functools
import inspect
import math
import textwrap
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._remarks import Remark
from sm_symmetry._typing import Axes, Figure
from sm_symmetry.results._figures import plain
from sm_symmetry.results._layout import shortened
from sm_symmetry.series._order import dates_of

# The two colours differ in lightness too, so that they print in grey.
DATA, MIRROR, NULL = "#2f7ab9", "#7a2e00", "0.85"
# In a figure narrower than this many inches a panel, panels stand one above another.
_NARROWEST_PANEL = 2.2
LETTER_INCHES = 0.6 / 72  # a digit's width for each point of its size
_NOTE_POINTS = 7
_Plot = TypeVar("_Plot", bound=Callable[..., Figure])
_CANVAS_DOCS = """
fig : Figure, optional
    An empty figure to draw in. In a tall, narrow one any panels are stacked.
ax : Axes or sequence of Axes, optional
    Axes to draw in, one for each panel.

Returns
-------
matplotlib.figure.Figure
    The figure, not yet shown.
"""


def takes_canvas(plot: _Plot) -> _Plot:
    """End a plot's docstring with what every plot takes and returns."""
    own = inspect.cleandoc(plot.__doc__ or "")
    heading = "" if "Parameters" in own else "\n\nParameters\n----------"
    plot.__doc__ = own + heading + _CANVAS_DOCS
    return plot


def canvas(
    fig: Any,
    ax: Any,
    panels: int,
    size: tuple[float, float],
    warnings: Sequence[Remark] = (),
    rows: int = 1,
) -> tuple[Figure, list[Axes]]:
    """Return the user's axes or new ones, with what the warnings found beneath."""
    try:
        from matplotlib.axes import Axes as RealAxes
    except ImportError as error:
        raise ImportError(
            "Plots need matplotlib, the extra sm-symmetry[plot]: pip install matplotlib"
        ) from error
    if ax is None:
        if fig is None:
            from matplotlib import pyplot

            fig = pyplot.figure(figsize=size, layout="constrained")
        width, height = fig.figure.get_size_inches()
        if width < _NARROWEST_PANEL * math.ceil(panels / rows) and height > width:
            rows = panels
        counts = [part.size for part in np.array_split(range(panels), rows)]
        grid, axes = fig.add_gridspec(rows, columns := math.lcm(*counts)), []
        for row, count in enumerate(counts):  # each row fills the width
            for left in range(0, columns, span := columns // count):
                axes.append(fig.add_subplot(grid[row, left : left + span]))
    elif fig is not None:
        raise ValueError("Give fig or ax to draw in, not both.")
    else:
        axes = list(np.ravel(ax))
    if len(axes) != panels or not all(isinstance(one, RealAxes) for one in axes):
        requirement = "an Axes" if panels == 1 else f"a sequence of {panels} Axes"
        raise ValueError(rule("ax", requirement, ax))
    if warnings:
        footnote(axes[0], [caution(warning) for warning in warnings])
    return axes[0].figure.figure, axes


def caution(remark: Remark) -> str:
    return "Warning: " * remark.is_raised + plain(remark.brief)


def footnote(axes: Axes, notes: Sequence[str], inches: float = np.inf) -> None:
    """Print notes beneath the axes, no wider than they are."""
    inches = min(inches, axes.bbox.width / axes.figure.dpi)
    letters = max(int(inches / (0.9 * LETTER_INCHES * _NOTE_POINTS)), 20)
    text = "\n".join(textwrap.fill(literal(note, 400), letters) for note in notes)
    axes.annotate(
        text.replace("<=", "\N{LESS-THAN OR EQUAL TO}"),
        (0, 0),
        xycoords=(functools.partial(_with_labels, axes), axes.xaxis.label),
        xytext=(0, -4),
        textcoords="offset points",
        va="top",
        size=_NOTE_POINTS,
    )


def _with_labels(axes: Axes, renderer: Any) -> Any:
    """Return the box of the y labels. Notes start at its left, or could be clipped."""
    return axes.yaxis.get_tightbbox(renderer) or axes.bbox


def space_x_labels(ax: Axes) -> None:
    """Use as many ticks, up to seven, as leave a gap between their labels."""
    inches = ax.bbox.width / ax.figure.dpi
    for bins in range(6, 1, -1):
        ax.locator_params(axis="x", nbins=bins)
        ticks, labels = ax.get_xticks(), ax.get_xticklabels()
        room = inches * (ticks[1] - ticks[0]) / np.ptp(ax.get_xlim())
        letters = max(len(label.get_text()) for label in labels) + 2
        if letters * LETTER_INCHES * float(labels[0].get_fontsize()) <= room:
            break


def time_axis(
    ax: Axes, index: pd.Index | None, rows: np.ndarray, ticks: np.ndarray | None = None
) -> Any:
    """Set up an axis of time, and return the places of these rows on it.

    Those are their dates, or else their numeric labels, `ticks` or positions.
    """
    from matplotlib import dates as on_dates

    if (dates := dates_of(index)) is not None:
        locator = on_dates.AutoDateLocator(minticks=3, maxticks=7)
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(on_dates.ConciseDateFormatter(locator))
        return dates[rows]
    ax.locator_params(axis="x", nbins=4)
    if (
        index is not None
        and index.dtype.kind in "iuf"
        and index.is_monotonic_increasing
    ):
        ax.set_xlabel(literal(str(index.name or "row")))
        return index.to_numpy(float)[rows]
    ax.set_xlabel("row")
    return rows if ticks is None else ticks[rows]


def literal(text: str, width: int = 40) -> str:
    """Keep a user's text from being read as mathematics."""
    return shortened(" ".join(text.split()), width).replace("$", r"\$")


def legend(ax: Axes, headroom: float = 0.0) -> None:
    """Put a legend at the top, above the data if `headroom` is given."""
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + headroom * (high - low))
    ax.legend(
        loc="upper left",
        fontsize="small",
        frameon=False,
        handlelength=1.4,
        labelspacing=0.3,
    )
    ax.title.set_fontsize("medium")
