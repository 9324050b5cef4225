"""The plot of a table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.results._canvas import canvas, literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELS = 60
_LETTER_INCHES = 0.6 / 72  # a letter's width for each point of its size


def plot_heat_map(
    estimates: FloatArray,
    marks: Sequence[Sequence[str]],
    series: Sequence[str],
    columns: Sequence[str],
    legend: str,
    fig: Any,
    ax: Any,
    one_scale: bool = False,
) -> "Figure":
    """Colour each cell by its index, and print that with its marks of significance."""
    rows, width = estimates.shape
    labelled = range(0, rows, -(-rows // _MOST_LABELS))
    labels = [literal(series[row], 30) for row in labelled]
    margin = 0.3 + 10 * _LETTER_INCHES * max(map(len, labels))
    height = max(2.4, 1.3 + 0.24 * min(rows, _MOST_LABELS))
    figure, (axes,) = canvas(fig, ax, 1, (max(3.5, margin + 0.6 + 0.8 * width), height))
    from matplotlib import colormaps

    # Statistics differ in scale, so each column is coloured against its own largest.
    one_scale = one_scale or width == 1
    sizes = np.nan_to_num(np.abs(estimates))
    largest = np.where(sizes.any(axis=0), sizes.max(axis=0), 1.0)
    reach = (sizes.max() or 1.0) if one_scale else 1.0
    shown = estimates if one_scale else estimates / largest
    image = axes.imshow(
        np.ma.masked_invalid(shown),
        cmap=colormaps["RdBu_r"].with_extremes(bad="0.85"),
        vmin=-reach,
        vmax=reach,
        aspect="auto",
        interpolation="nearest",
    )
    axes.set_yticks(labelled, labels)
    names = [literal(name, 30) for name in columns]
    slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(range(width), names, **slant if max(map(len, names)) > 8 else {})
    axes.set_title("Index of asymmetry")
    room = min(figure.get_figwidth() - margin, axes.bbox.width / figure.dpi)
    points = min(8, room / width / (len("-0.012***") * _LETTER_INCHES))
    for (row, column), estimate in np.ndenumerate(estimates):
        color = "white" if abs(shown[row, column]) > 0.6 * reach else "black"
        mark = marks[row][column]
        if rows <= _MOST_LABELS:
            text = "n/a" if np.isnan(estimate) else f"{estimate:.2g}{mark}"
            weight = "bold" if mark[1:] else "normal"
            axes.text(
                column,
                row,
                text,
                ha="center",
                va="center",
                color=color,
                size=points,
                weight=weight,
            )
        elif mark[1:]:
            axes.plot(column, row, "o", color="black", mec="white", ms=3, mew=0.4)
    if rows > _MOST_LABELS:  # no numbers are printed, so the colours need a key
        scale = "index" if one_scale else "index over its column's largest"
        axes.figure.colorbar(image, ax=axes, label=scale)
        legend = f"dots: {legend.split(',')[0].lstrip('* ').replace('0.1', '0.05')}"
    axes.set_xlabel(legend.replace("<=", "\N{LESS-THAN OR EQUAL TO}"), size=7)
    return figure
