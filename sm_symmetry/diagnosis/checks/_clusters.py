"""The check of whether large shocks still come together."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from sm_symmetry._typing import Axes, FloatArray
from sm_symmetry.diagnosis._answers import Answer
from sm_symmetry.diagnosis._cases import Check, ModelCase
from sm_symmetry.diagnosis._plot import draw_correlations
from sm_symmetry.diagnosis._view import DiagnosisView
from sm_symmetry.models._advice import WITH_ORDERS, Advice, for_arch
from sm_symmetry.models.leverage._correlation import cluster_correlation
from sm_symmetry.numerics._ranks import rank_scores
from sm_symmetry.residuals._base import Terms

_LONG_MEMORY = ("FIGARCH", "FIAPARCH", "RiskMetrics2006")


def clusters_in(shocks: FloatArray) -> tuple[float, float]:
    """Return the correlation of a shock's size with those before, and its p-value."""
    correlation = cluster_correlation(shocks)
    return correlation, float(special.ndtr(-math.sqrt(shocks.size) * correlation))


def _ask(case: ModelCase) -> Answer:
    estimate, pvalue = clusters_in(case.shocks)
    return Answer(
        "", estimate, pvalue, "large shocks come together", _advice(case.terms)
    )


def _advice(terms: Terms) -> Advice | None:
    if terms.family != "arch":
        words = "Let the variance change: fit a GARCH model to the residuals."
        # Forecasts follow the volatility by themselves.
        return None if terms.can_forecast else Advice("GARCH", words)
    if terms.volatility in _LONG_MEMORY or (terms.has_memory and terms.is_asymmetric):
        return None  # FIGARCH would lose the asymmetry
    if terms.has_memory:
        words = "Try a variance with long memory, and keep it if BIC falls"
        return replace(
            for_arch(terms, "FIGARCH", words, vol="FIGARCH", p=1, q=1), rank=1
        )
    words = "Estimate how long volatility lasts, with a GARCH term"
    switch = {} if terms.volatility in WITH_ORDERS else {"vol": "GARCH", "p": 1}
    return for_arch(terms, "GARCH", words, **switch, q=1)


def _draw(axes: Axes, view: DiagnosisView) -> None:
    values = view.series.values
    draw_correlations(
        axes, view, rank_scores(np.abs(values - np.median(values))), "sizes"
    )


CLUSTERS = Check("clusters", "correlations", _ask, _draw)
