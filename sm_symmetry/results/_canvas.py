"""Figures, axes and text for all plots. matplotlib loads only when one is drawn."""

from typing import TYPE_CHECKING, Any

import numpy as np

from sm_symmetry._arguments import rule
from sm_symmetry.results._layout import shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The two colours differ in lightness too, so that they print in grey.
DATA, MIRROR, NULL = "#2f7ab9", "#7a2e00", "0.85"
# In a figure narrower than this many inches a panel, panels stand one above another.
_NARROWEST_PANEL = 2.2


def canvas(
    fig: Any, ax: Any, panels: int, size: tuple[float, float]
) -> tuple["Figure", list["Axes"]]:
    """Return the user's axes, or new ones in the user's figure or a new figure."""
    try:
        from matplotlib.axes import Axes
    except ImportError as error:
        raise ImportError(
            "Plots need matplotlib, the extra sm-symmetry[plot]: pip install matplotlib"
        ) from error
    if ax is None:
        if fig is None:
            from matplotlib import pyplot

            fig = pyplot.figure(figsize=size, layout="constrained")
        width, height = fig.figure.get_size_inches()
        stacked = width < _NARROWEST_PANEL * panels and height > width
        axes = list(
            fig.subplots(*(panels, 1) if stacked else (1, panels), squeeze=False).flat
        )
    elif fig is not None:
        raise ValueError("Give fig or ax to draw in, not both.")
    else:
        axes = list(np.ravel(ax))
    if len(axes) != panels or not all(isinstance(one, Axes) for one in axes):
        requirement = "an Axes" if panels == 1 else f"a sequence of {panels} Axes"
        raise ValueError(rule("ax", requirement, ax))
    return axes[0].figure.figure, axes


def literal(text: str, width: int = 40) -> str:
    """Keep a user's text from being read as mathematics."""
    return shortened(" ".join(text.split()), width).replace("$", r"\$")


def legend(ax: "Axes", headroom: float = 0.0) -> None:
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
