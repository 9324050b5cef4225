"""What to change in a model, as data. It is worded only for display.

Advice is in statistical words, as each library's constructors take other arguments. It
names code only for arch_model and for this package. A function returns None if it has
nothing to suggest.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from sm_symmetry.residuals._base import ErrorDistribution, Terms
from sm_symmetry.storage import stored_as

# The variance models that arch_model builds, and those of them that take o and q.
WITH_ORDERS = ("GARCH", "EGARCH", "APARCH")
_BUILT_BY_ARCH_MODEL = (*WITH_ORDERS, "ARCH", "HARCH", "FIGARCH", "")
TRANSFORMER = "sm_symmetry.preprocessing.SymmetrizingTransformer"


@stored_as("advice")
@dataclass(frozen=True)
class Advice:
    """One step to take."""

    # Stored by these names.
    kind: str
    words: str  # a template, which `values` fill, and `arguments` as {call}
    arguments: Mapping[str, Any] = field(
        default_factory=dict, hash=False
    )  # arch_model's
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    rank: int = 0  # a step of higher rank refines what the others may yet change
    ends: tuple[str, ...] = ()  # the other checks for which it serves too

    def of(self, **values: Any) -> Self:
        return replace(self, values={**self.values, **values})

    @property
    def text(self) -> str:
        call = ", ".join(
            f"{name}={json.dumps(value) if isinstance(value, str) else value}"
            for name, value in self.arguments.items()
        )
        return self.words.format(call=call, **self.values)


def for_arch(terms: Terms, kind: str, words: str, **arguments: Any) -> Advice:
    """Add the call of arch_model to the words, if that can build the new model."""
    # It builds neither ARCH-in-mean, which alone cannot forecast, nor an MA mean.
    has_mean = terms.can_forecast and not terms.moving_averages
    if has_mean and ("vol" in arguments or terms.volatility in _BUILT_BY_ARCH_MODEL):
        return Advice(kind, f"{words}: arch_model(..., {{call}}).", arguments)
    return Advice(kind, f"{words}.")


LOGS = Advice(
    "logs",
    "Take logs of the dependent variable and refit: its moves grow with its level.",
)
FORECAST = Advice(
    "forecast",
    "For forecasts, fit a model such as an autoregression and take bounds from "
    "forecast_interval, which follows skewed shocks. "
    "Check the model with diagnose, and the bounds with backtest_intervals.",
)
_BOUNDS = (
    " forecast_interval gives bounds that follow the skew, the tails and the recent "
    "volatility of the shocks. Check them with backtest_intervals."
)


def last_resort(
    terms: Terms, words: str = "We have no further suggestion for the {what}."
) -> Advice:
    """Follow the words with what serves a model that stays as it is."""
    return Advice("no suggestion", words + _BOUNDS * terms.can_forecast)


def for_leverage(terms: Terms) -> Advice | None:
    if terms.family != "arch":
        words = (
            "Fit GJR-GARCH and EGARCH models to the residuals, and compare their BIC."
        )
        # No way leads back from a model of the residuals to a forecast.
        return None if terms.can_forecast else Advice("asymmetry", words)
    has_orders = terms.volatility in (*WITH_ORDERS, "FIAPARCH")
    # EGARCH cannot replace itself, and would lose the long memory of FIAPARCH.
    may_switch = terms.volatility not in ("EGARCH", "FIAPARCH")
    if terms.is_asymmetric:
        words = "Try an EGARCH variance, and keep it if BIC falls"
        step = for_arch(terms, "EGARCH", words, vol="EGARCH", o=1)
        return replace(step, rank=1) if may_switch else None
    arguments = {"o": 1} if has_orders else {"vol": "GARCH", "p": 1, "o": 1, "q": 1}
    words = "Let the variance react to the sign of a shock"
    step = for_arch(terms, "asymmetry", words, **arguments)
    also = " An asymmetric EGARCH variance is worth comparing by BIC." * may_switch
    return replace(step, words=step.words + also)


def for_skew(terms: Terms, distribution: ErrorDistribution) -> Advice | None:
    if terms.family == "arch" and distribution.scores is None:
        words = "Give the shocks a skewed t distribution"
        return for_arch(terms, "distribution", words, dist="skewt")
    return FORECAST if terms.family == "series" else None
