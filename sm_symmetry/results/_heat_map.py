"""The plot of a table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.results._canvas import canvas, literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELS = 60
_SHADES = (
    *("left, 1%", "left, 5%", "left, 10%"),
    "no evidence",
    *("right, 10%", "right, 5%", "right, 1%"),
)


def plot_heat_map(
    estimates: FloatArray,
    marks: np.ndarray,
    series: Sequence[str],
    tests: Sequence[str],
    fig: Any,
    ax: Any,
) -> "Figure":
    """Colour each cell by its side and its number of significance marks.

    The indices have different scales, so they are printed and not coloured.
    """
    rows, columns = estimates.shape
    size = (max(6, 3.8 + 0.75 * columns), max(3.2, 1.6 + 0.3 * min(rows, _MOST_LABELS)))
    figure, (axes,) = canvas(fig, ax, 1, size)
    from matplotlib import colormaps

    shades = colormaps["RdBu_r"].resampled(len(_SHADES)).with_extremes(bad="0.85")
    evidence = np.where(estimates < 0, -marks, marks)
    image = axes.imshow(
        np.ma.masked_where(np.isnan(estimates), evidence),
        cmap=shades,
        vmin=-3.5,
        vmax=3.5,
        aspect="auto",
        interpolation="nearest",
    )
    bar = axes.figure.colorbar(image, ax=axes, label="longer tail, significance level")
    bar.set_ticks(range(-3, 4), labels=_SHADES)
    shown = range(0, rows, -(-rows // _MOST_LABELS))
    axes.set_yticks(shown, [literal(series[row], 30) for row in shown])
    names = [literal(test, 30) for test in tests]
    axes.set_xticks(
        range(columns), names, rotation=30, ha="right", rotation_mode="anchor"
    )
    axes.set_title("Index of asymmetry")
    if rows <= _MOST_LABELS:
        for (row, column), estimate in np.ndenumerate(estimates):
            text = "n/a" if np.isnan(estimate) else f"{estimate:.2g}"
            color = "white" if marks[row, column] > 1 else "black"
            axes.text(column, row, text, ha="center", va="center", color=color, size=8)
    return figure
