"""The plots of a table: each series' index and interval, by name or else sorted."""

from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._typing import Axes, Figure, FloatArray
from sm_symmetry.inference._fitted import lag_names
from sm_symmetry.inference._intervals import interval
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.results._canvas import (
    DATA,
    LETTER_INCHES,
    MIRROR,
    canvas,
    footnote,
    literal,
    space_x_labels,
)
from sm_symmetry.results._figures import Entry, percent, plain, probability, row_name
from sm_symmetry.tables._summary import MOST_ROWS, TableView

_MOST_PANELS = 3
_NAMED_ON_A_SIDE = 8
_NOTE_INCHES = 0.2  # the height of a note, which takes one line or two


def plot_table(view: TableView, fig: Any, ax: Any) -> Figure:
    """Draw a panel for each statistic, above the notes of the marks."""
    count = min(len(view.tests), _MOST_PANELS if ax is None else np.size(ax))
    shown = {place for k in range(count) for place in view.column(k)}
    is_small = len(view.labels) <= MOST_ROWS
    if not is_small:
        shown = {place for place in shown if not np.isnan(view.adjusted[place])}
    notes = [*view.legend(), *(one.brief for one in view.resolution()[0])]
    notes = [plain(note) for note in notes + view.remarks.key(shown)]
    if count < len(view.tests):
        notes.append(f"Shown are the first {count} of {len(view.tests)} statistics.")
    width, height = _size_by_name(view, count) if is_small else (2.5 + 4.5 * count, 4.4)
    figure, panels = canvas(fig, ax, count, (width, height + _NOTE_INCHES * len(notes)))
    for statistic, axes in enumerate(panels):
        (_by_name if is_small else _ranking)(axes, view, statistic)
        if is_small and axes.get_position().x0 > panels[0].get_position().x0:
            axes.tick_params(labelleft=False)
    footnote(panels[0], notes)
    return figure


def _size_by_name(view: TableView, panels: int) -> tuple[float, float]:
    longest = max(len(literal(row_name(label), 30)) for label in view.labels)
    lags = max((len(test.outcomes) for test in view.tested), default=1)
    row = np.clip(0.09 * lags, 0.24, 0.6)
    width = 1.2 + 10 * LETTER_INCHES * longest + 3.2 * panels
    return width, max(2.4, 1.3 + row * len(view.labels))


def _by_name(axes: Axes, view: TableView, statistic: int) -> None:
    """Draw a row for each series, with any lags one beneath another."""
    places, records, margins = view.column(statistic), [], []
    for row, place in enumerate(places):
        adjusted = view.adjusted[place]
        figure = (
            "not tested" if np.isnan(adjusted) else probability(view.measured(place))
        )
        margins.append(Entry(figure, view.stars(place), view.remarks.all_marks(place)))
        for test in view.tests_at([place]):
            offsets = np.linspace(-0.45, 0.45, len(test.outcomes) + 2)[1:-1]
            records += [
                (
                    row + offset,
                    own.estimate,
                    *interval(own, LEVEL, None),
                    adjusted <= LEVEL,
                )
                for offset, own in zip(offsets, test.outcomes, strict=True)
            ]
    for height, index, lower, upper, is_found in records:
        color, fill = (MIRROR, MIRROR) if is_found else (DATA, "white")
        axes.hlines(height, lower, upper, color, lw=1)
        axes.plot(index, height, "o", color=color, mfc=fill, ms=4)
    axes.axvline(0, color="0.4", linewidth=0.8)
    _limit_width(axes, np.array([record[1:4] for record in records]))
    rows = range(len(places))
    axes.set_yticks(rows, [literal(row_name(label), 30) for label in view.labels])
    lags = next((test.source.lags for test in view.tested), ())
    by_lag = f"\n{lag_names(lags).lower()}, downwards" if 1 < len(lags) < 9 else ""
    axes.set(
        title=literal(view.headings[statistic], 24),
        xlabel=f"index, with unadjusted {percent(1 - LEVEL)} interval{by_lag}",
        ylim=(len(places) - 0.5, -0.5),
    )
    margin = axes.secondary_yaxis("right")
    margin.set_yticks(rows, margins, size=8)
    margin.tick_params(length=0)
    margin.set_ylabel("p" if view.adjust is None else "adjusted p", size=8)
    space_x_labels(axes)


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
    _limit_width(axes, frame[["index", "lower", "upper"]].to_numpy(float))
    axes.axvline(0, color="0.4", linewidth=0.8)
    tested = f"{len(frame)} of {len(view.labels)} series tested"
    axes.set(
        title=f"{literal(view.headings[statistic], 24)}: {tested}",
        xlabel=f"{view.index_name}, with unadjusted {percent(1 - LEVEL)} interval",
        ylabel="rank",
    )
    axes.legend(loc="upper left", fontsize="small", markerscale=2, handletextpad=0.1)
    _name_strongest(axes, view, frame)


def _limit_width(axes: Axes, figures: FloatArray) -> None:
    """Show every index, but cut off a few intervals that would squeeze the rest."""
    if figures.size:
        sizes = np.nan_to_num(np.abs(figures), posinf=0)
        ends = sizes.max(axis=1)
        reach = max(min(ends.max(), 3 * np.median(ends)), sizes[:, 0].max()) or 1
        axes.set_xlim(-1.05 * reach, 1.05 * reach)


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
        stars = view.stars(place)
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
