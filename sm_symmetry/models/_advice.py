"""What to change in a model, as data. It is worded only for display.

The functions return None if the model has every remedy that its library offers.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from sm_symmetry.residuals._base import ErrorLaw, Terms
from sm_symmetry.storage import stored_as

# The volatility models of arch that take o for an asymmetric term.
_WITH_ORDERS = ("GARCH", "EGARCH", "APARCH", "FIAPARCH")
SHOCKS = "standardized_residuals(fitted)"
TRANSFORMER = "sm_symmetry.preprocessing.SymmetrizingTransformer"


@stored_as("advice")
@dataclass(frozen=True)
class Advice:
    """One step to take."""

    # Stored by these names.
    kind: str
    words: str  # a template, which `values` fill, and `arguments` as {call}
    arguments: Mapping[str, Any] = field(default_factory=dict, hash=False)  # to refit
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


def refit(kind: str, purpose: str, **arguments: Any) -> Advice:
    """Advise arguments that the model's own constructor is sure to take."""
    return Advice(kind, f"{purpose}: refit with {{call}}.", arguments)


LOGS = Advice(
    "logs",
    "Take logs of the dependent variable and refit: its moves grow with its level. "
    "A forecast returns to the original units with inverse=np.exp.",
)
TRANSFORM = Advice(
    "transform",
    f"Transform the dependent variable, by logs or {TRANSFORMER}, and refit.",
)
_NOTHING_LEFT = "Nothing is left to try in the model for the {what}."
_BOUNDS = (
    "forecast_interval(fitted, steps) gives bounds that follow the skew, the tails and "
    "the recent volatility of the shocks. Check them with backtest_intervals."
)
_REACT = "Let the variance react to the sign of a shock"


def last_resort(terms: Terms) -> Advice:
    """Say that nothing is left to try against a value `what`."""
    bounds = f" {_BOUNDS}" if terms.can_forecast else ""
    return Advice("nothing left", _NOTHING_LEFT + bounds)


def for_leverage(terms: Terms) -> Advice | None:
    if terms.family != "arch":
        # No way leads back from a model of the shocks to a forecast.
        if terms.can_forecast:
            return None
        return Advice(
            "model of the shocks",
            f"{_REACT}, with o=1 in arch_model (GJR). If it does so already, try "
            'vol="EGARCH", o=1.',
        )
    if not terms.is_asymmetric:
        switch = {} if terms.volatility in _WITH_ORDERS else {"vol": "GARCH"}
        return refit("asymmetry", _REACT, **switch, o=1)
    if terms.volatility in ("EGARCH", "FIAPARCH"):  # the latter would lose its memory
        return None
    purpose = "Try another form of the asymmetric term, and keep it if BIC falls"
    return replace(refit("other asymmetry", purpose, vol="EGARCH", o=1), rank=1)


def for_skew(terms: Terms, law: ErrorLaw) -> Advice | None:
    if terms.family == "arch":
        is_skewed = law.scores is not None
        return (
            None
            if is_skewed
            else refit("law", "Give the shocks a skewed law", dist="skewt")
        )
    if terms.family == "series":
        return Advice(
            "forecast",
            "For forecasts, fit a model such as AutoReg and take bounds from "
            "forecast_interval, which follows skewed shocks. "
            "Check the model with diagnose, and the bounds with backtest_intervals.",
        )
    return None if terms.can_forecast or terms.is_transformed else TRANSFORM
