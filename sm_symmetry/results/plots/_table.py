"""The plots of a table: a heat map, or the sorted indices of a large panel."""

from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._typing import Axes, Figure
from sm_symmetry.inference._grid import LEVEL
from sm_symmetry.inference._intervals import interval
from sm_symmetry.results.plots._canvas import (
    DATA,
    LETTER_INCHES,
    MIRROR,
    canvas,
    footnote,
    literal,
)
from sm_symmetry.results.text import _table_cells as cells
from sm_symmetry.results.text._figures import percent, row_name
from sm_symmetry.results.text._pieces import Entry
from sm_symmetry.results.text._table import MOST_ROWS, TableView

_MOST_PANELS = 3
_NAMED_ON_A_SIDE = 8
_NOTE_INCHES = 0.2  # the height of a note, which takes one line or two


def plot_table(view: TableView, fig: Any, ax: Any) -> Figure:
    """Draw the plot that suits the table's size, above the notes of its marks."""
    notes = [cells.legend(view.adjust), *(one.brief for one in view.resolution()[0])]
    places = set(np.ndindex(view.adjusted.shape))
    if len(view.labels) <= MOST_ROWS and len(view.rows()) <= 2 * MOST_ROWS:
        return _heat_map(view, notes + view.remarks.key(places), fig, ax)
    notes += view.remarks.key({p for p in places if not np.isnan(view.adjusted[p])})
    count = min(len(view.tests), _MOST_PANELS if ax is None else np.size(ax))
    if count < len(view.tests):
        notes.append(f"Shown are the first {count} of {len(view.tests)} statistics.")
    size = (2.5 + 4.5 * count, 4.4 + _NOTE_INCHES * len(notes))
    figure, panels = canvas(fig, ax, count, size)
    for statistic, axes in enumerate(panels):
        _ranking(axes, view, statistic)
    footnote(panels[0], notes)
    return figure


def _heat_map(view: TableView, notes: list[str], fig: Any, ax: Any) -> Figure:
    """Colour each cell by its index, and print the summary's entry in it."""
    labels, places = zip(*view.rows(), strict=True)
    names = [literal(row_name(label), 30) for label in labels]
    indices = np.array([view.indices(own) for own in places])
    columns = [*range(indices.shape[1]), *([-1] if view.stars_last else [])]
    header = [literal(view.header()[column], 30) for column in columns]
    margin = 0.3 + 10 * LETTER_INCHES * max(map(len, names))
    height = 1.1 + 0.24 * len(names) + _NOTE_INCHES * len(notes)
    width = max(3.4, 0.9 * len(header))
    figure, (axes,) = canvas(fig, ax, 1, (margin + width + 0.2, max(2.4, height)))
    from matplotlib import colormaps

    # Statistics differ in scale, so each column is coloured against its own largest.
    sizes = np.nan_to_num(np.abs(indices))
    if len(view.tests) > 1:
        indices = indices / np.where(sizes.any(axis=0), sizes.max(axis=0), 1.0)
    reach = np.nan_to_num(np.abs(indices)).max() or 1.0
    colors = colormaps["RdBu_r"].with_extremes(bad="0.85")
    axes.imshow(
        indices, colors, vmin=-reach, vmax=reach, aspect="auto", interpolation="nearest"
    )
    axes.set_xlim(-0.5, len(header) - 0.5)
    dark = np.pad(np.abs(indices) > 0.6 * reach, [(0, 0), (0, 1)])
    axes.set_yticks(range(len(names)), names)
    slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(
        range(len(header)), header, **slant if max(map(len, header)) > 10 else {}
    )
    axes.set_title("Index of asymmetry")
    room = min(figure.get_figwidth() - margin, axes.bbox.width / figure.dpi)
    points = np.clip(room / len(header) / (len("-0.012***[a]") * LETTER_INCHES), 3, 8)
    for row, own in enumerate(places):
        entries = view.entries(own)
        for column, entry in enumerate(entries[k] for k in columns):
            value = "n/a" if entry.value == "-" else entry.value
            axes.text(
                column,
                row,
                Entry(value, entry.stars, entry.marks),
                ha="center",
                va="center",
                color="white" if dark[row, column] else "black",
                size=points,
                weight="bold" if len(entry.stars) > 1 else "normal",
            )
    footnote(axes, notes, room)
    return figure


def _ranking(axes: Axes, view: TableView, statistic: int) -> None:
    """Draw one statistic's indices in order, each with its interval."""
    records = [
        (place, test.leading.estimate, *interval(test.leading, LEVEL, None))
        for place in sorted(view.column(statistic), key=view.weakness)
        for test in view.tests_at([place])
    ]
    frame = pd.DataFrame(records, columns=["place", "index", "lower", "upper"])
    frame["rank"] = frame["index"].astype(float).rank(method="first")
    found = np.array([view.adjusted[p] <= LEVEL for p in frame["place"]], dtype=bool)
    which = "p" if view.adjust is None else "adjusted p"
    for part, color, name in (
        (frame[~found], DATA, f"{which} > {LEVEL}"),
        (frame[found], MIRROR, f"{which} \N{LESS-THAN OR EQUAL TO} {LEVEL}"),
    ):
        # Where hundreds of intervals overlap, each is fainter.
        shade = np.clip(150 / max(len(frame), 1), 0.05, 0.4)
        ranks = part["rank"]
        axes.hlines(ranks, part["lower"], part["upper"], color, lw=0.7, alpha=shade)
        label = f"{name} ({len(part)})"
        axes.plot(part["index"], ranks, "o", color=color, ms=2.5, label=label)
    if len(frame):  # a few very wide intervals must not squeeze the rest
        ends = frame[["lower", "upper"]].abs().max(axis=1)
        reach = 1.05 * max(ends.quantile(0.95), frame["index"].abs().max()) or 1
        axes.set_xlim(-reach, reach)
    axes.axvline(0, color="0.4", linewidth=0.8)
    tested = f"{len(frame)} of {len(view.labels)} series tested"
    axes.set(
        title=f"{literal(view.headings[statistic], 24)}: {tested}",
        xlabel=f"{view.index_name}, with unadjusted {percent(1 - LEVEL)} interval",
        ylabel="rank",
    )
    axes.legend(loc="upper left", fontsize="small", markerscale=2, handletextpad=0.1)
    _name_strongest(axes, view, frame)


def _name_strongest(axes: Axes, view: TableView, frame: pd.DataFrame) -> None:
    """List the strongest series of each side in the margin, in the order of rank."""
    right = frame[frame["index"] > 0].head(_NAMED_ON_A_SIDE)
    left = frame[frame["index"] <= 0].head(_NAMED_ON_A_SIDE)
    heights = np.linspace(0.02, 0.98, 2 * _NAMED_ON_A_SIDE + 2)
    named = pd.concat([left, right]).sort_values("rank")
    named["height"] = [*heights[: len(left)], *heights[heights.size - len(right) :]]
    for place, index, rank, height in named[
        ["place", "index", "rank", "height"]
    ].values:
        name = literal(row_name(view.labels[place[0]]), 24)
        stars = cells.stars(view.adjusted[place])
        axes.annotate(
            Entry(f"{name} ", stars, view.remarks.all_marks(place)).rstrip(),
            (index, rank),
            xytext=(1.04, height),
            textcoords="axes fraction",
            va="center",
            size=8,
            arrowprops={
                "arrowstyle": "-",
                "color": "0.5",
                "lw": 0.4,
                "relpos": (0, 0.5),
            },
        )
