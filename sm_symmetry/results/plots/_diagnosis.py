"""The plot of a diagnosis: a panel for each check."""

import textwrap
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sm_symmetry._typing import Axes, Figure, FloatArray
from sm_symmetry.inference._findings import LEVEL
from sm_symmetry.inference._shock_checks import autocorrelations
from sm_symmetry.results.plots import _intervals as intervals
from sm_symmetry.results.plots import _panels as panels
from sm_symmetry.results.plots._canvas import (
    DATA,
    NULL,
    canvas,
    caution,
    footnote,
    legend,
    literal,
)
from sm_symmetry.results.text._diagnosis import DiagnosisView
from sm_symmetry.results.text._figures import p_clause

_PANEL_INCHES = 3.4, 2.8  # wide enough for the longest title, in bold
_MOST_LAGS = 24  # two years of months


def plot_diagnosis(
    view: DiagnosisView,
    frames: Mapping[str, Callable[[], pd.DataFrame]],
    fig: Any,
    ax: Any,
) -> Figure:
    """`frames` gives the estimates and intervals of each check that has lags."""
    checks, columns = view.checks.each, 3 if view.model_name else 2
    size = columns * _PANEL_INCHES[0], 2 * _PANEL_INCHES[1] + 0.3 * len(view.warnings)
    figure, every = canvas(fig, ax, len(checks), size, rows=2)
    for axes, check in zip(every, checks, strict=True):
        title, pvalue = check.name.capitalize(), view.checks.adjusted[check.name]
        if check.reason:
            reason = textwrap.fill(check.reason, 30)
            axes.text(0.5, 0.5, reason, ha="center", va="center", size="small")
            axes.set(xticks=[], yticks=[])
        else:
            _draw(axes, view, check.name, frames)
        title += ": not checked" if check.reason else f": adjusted {p_clause(pvalue)}"
        title += ", cannot tell" if view.doubt(check, LEVEL) else ""
        axes.set_title(title, size="medium", weight="bold" if pvalue <= LEVEL else None)
    if ax is None:
        figure.suptitle(literal(f"Diagnosis of {view.subject}", 80), size="medium")
    if view.warnings:
        footnote(every[columns], [caution(one) for one in view.warnings])
    return figure


def _draw(
    axes: Axes,
    view: DiagnosisView,
    name: str,
    frames: Mapping[str, Callable[[], pd.DataFrame]],
) -> None:
    values, skew = view.series.values, view.tests["skew"]
    test = view.tests.get(name, skew)
    if name == "autocorrelation":
        _draw_correlations(axes, values, "shocks")
    elif name == "clusters":
        _draw_correlations(axes, np.abs(values - np.median(values)), "sizes")
    elif name == "leverage":
        panels.draw_impact(axes, test.leading)
        axes.set(xlabel="shock", ylabel="size of later shocks")
    elif name == "tails":
        panels.draw_tails(axes, test.leading, test.source.law)
    elif name == "steepness":
        intervals.draw_lags(axes, test, frames[name](), LEVEL)
    elif name == "reversibility":
        intervals.draw_contrasts(axes, frames[name](), LEVEL)
    else:
        label = f"change in {view.series.label}" if view.is_differenced else ""
        if view.model_name or name == "shocks":
            label = "shock"
        panels.draw_mirror_image(axes, test.leading, label or view.series.label)


def _draw_correlations(axes: Axes, values: FloatArray, of_what: str) -> None:
    lags = np.arange(1, min(_MOST_LAGS, values.size // 3) + 1)
    correlations, errors = autocorrelations(values, lags.tolist())
    margin = special.ndtri(1 - LEVEL / 2) * errors
    band = "pointwise 95% band"
    axes.fill_between(lags, -margin, margin, step="mid", color=NULL, lw=0, label=band)
    axes.axhline(0, color="0.4", linewidth=0.8)
    axes.vlines(lags, 0, correlations, DATA, linewidth=2)
    axes.set(xlabel="lag", ylabel=f"autocorrelation of {of_what}")
    axes.locator_params(axis="x", integer=True)
    legend(axes, headroom=0.2)
