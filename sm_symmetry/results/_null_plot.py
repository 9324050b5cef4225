"""The panel that shows a statistic beside its null distribution."""

import numpy as np

from sm_symmetry._typing import Axes
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.results._canvas import (
    DATA,
    NULL,
    legend,
    literal,
    space_x_labels,
)
from sm_symmetry.results._figures import p_clause
from sm_symmetry.statistics._batch import Batch


def draw_null(ax: Axes, outcome: Outcome, title: str) -> None:
    if outcome.null.size:
        label = f"{outcome.null.size} replicates"
        if outcome.widening > 1 and not outcome.is_withheld:
            label += f", widened \N{MULTIPLICATION SIGN}{outcome.widening:.2f}"
        ax.stairs(*np.histogram(outcome.null, 30), fill=True, color=NULL, label=label)
        ax.set_ylabel("count")
    else:
        _limiting_density(ax, outcome)
    critical, tail = outcome.critical[1], outcome.tail
    for side in () if outcome.is_withheld else (1, -1)[: 1 + tail.absolute]:
        point = tail.middle + side * critical
        label = "5% critical value" if side > 0 else ""
        ax.axvline(point, ymax=0.6, color="0.3", linestyle="--", lw=1, label=label)
    label = f"data ({p_clause(outcome.measured_pvalue)})"
    ax.axvline(outcome.value, ymax=0.6, color=DATA, linewidth=2, label=label)
    ax.set(title=title, xlabel=literal(outcome.statistic._title))
    space_x_labels(ax)
    legend(ax, headroom=0.65)


def _limiting_density(ax: Axes, outcome: Outcome) -> None:
    observed = Batch.of(outcome.series.values)
    limit = outcome.statistic._limit(observed)
    assert limit is not None
    edges = np.linspace(
        limit.distribution.isf(0.999), limit.distribution.isf(0.001), 201
    )
    mass = -np.diff([limit.distribution.sf(edge) for edge in edges])
    edges = outcome.statistic._in_user_units(edges, observed)
    ax.stairs(
        mass / np.diff(edges),
        edges,
        fill=True,
        color=NULL,
        label="limiting distribution",
    )
    ax.set_ylabel("density")
