"""The plot of a diagnosis: a panel for each check, and the series over time."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import special

from sm_symmetry._typing import Axes, Figure, FloatArray
from sm_symmetry.diagnosis._view import DiagnosisView
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.numerics._correlations import lag_correlations
from sm_symmetry.residuals._checks import MOST_LAGS
from sm_symmetry.results._canvas import (
    DATA,
    NULL,
    canvas,
    caution,
    footnote,
    legend,
    literal,
    time_axis,
)
from sm_symmetry.results._figures import p_clause

_PANEL_INCHES = 3.4, 2.8  # wide enough for the longest title, in bold
_MOST_BARS = 400


def plot_diagnosis(
    view: DiagnosisView,
    panels: Mapping[str, Callable[[Axes, DiagnosisView], None]],
    fig: Any,
    ax: Any,
) -> Figure:
    """Draw each check by its entry in `panels`."""
    answers = [answer for answer in view.answers.each if not answer.reason]
    count = len(answers) + 1
    columns = 3 if view.model_name and count > 4 else 2
    rows = math.ceil(count / columns)
    size = (
        columns * _PANEL_INCHES[0],
        rows * _PANEL_INCHES[1] + 0.3 * len(view.warnings),
    )
    # Axes of the user's own may leave out the series, or allow for every check.
    if ax is not None and len(answers) <= np.size(ax) <= len(view.answers.each) + 1:
        count = np.size(ax)
    figure, every = canvas(fig, ax, count, size, rows=rows)
    for axes, answer in zip(every, answers, strict=False):
        panels[answer.name](axes, view)
        pvalue = view.pvalues(answer)[1]
        how = "cannot tell," if view.why_open(answer, LEVEL) else "adjusted"
        axes.set_title(
            f"{answer.name.capitalize()}: {how} {p_clause(pvalue)}",
            size="medium",
            weight="bold" if pvalue <= LEVEL else None,
        )
    if count > len(answers):
        _draw_over_time(every[len(answers)], view)
    for spare in every[len(answers) + 1 :]:
        spare.set_visible(False)
    if ax is None:
        figure.suptitle(literal(f"Diagnosis of {view.subject}", 80), size="medium")
    if view.warnings:
        corner = every[min((rows - 1) * columns, len(answers), count - 1)]
        footnote(corner, [caution(one) for one in view.warnings])
    return figure


def draw_correlations(
    axes: Axes, view: DiagnosisView, values: FloatArray, of_what: str, reach: int = 0
) -> None:
    """Draw the first lags, and as many more as `reach` needs."""
    last = max(min(MOST_LAGS, values.size // 3), reach + 2 * bool(reach))
    lags = np.union1d(np.arange(1, min(last, _MOST_BARS) + 1), max(reach, 1))
    correlations, errors = lag_correlations(values, values, view.ticks, lags.tolist())
    margin = special.ndtri(1 - LEVEL / 2) * errors
    band = "pointwise 95% band"
    axes.fill_between(lags, -margin, margin, step="mid", color=NULL, lw=0, label=band)
    axes.axhline(0, color="0.4", linewidth=0.8)
    axes.vlines(lags, 0, correlations, DATA, linewidth=min(2, 100 / lags.size))
    axes.set(xlabel="lag", ylabel=f"autocorrelation of {of_what}")
    axes.locator_params(axis="x", integer=True)
    legend(axes, headroom=0.2)


def _draw_over_time(axes: Axes, view: DiagnosisView) -> None:
    series = view.series
    times = time_axis(axes, series.index, np.arange(series.nobs), view.ticks)
    axes.plot(times, series.values, color=DATA, lw=0.6)
    axes.set_ylabel(literal(view.quantity))
    axes.set_title("Over time", size="medium")
