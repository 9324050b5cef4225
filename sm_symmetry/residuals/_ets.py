"""Exponential smoothing by ETSModel and additive Holt-Winters."""

from dataclasses import replace
from typing import Any

import numpy as np

from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import (
    Equation,
    ErrorDistribution,
    Terms,
    rounding_error,
)
from sm_symmetry.residuals._statsmodels import (
    build_equation,
    convergence_warnings,
    model_with_data,
)


def read_ets(fitted: Any) -> list[Equation]:
    """Read `resid`, which is the relative error where errors are multiplicative."""
    model = model_with_data(fitted)
    relative = model.error == "mul"
    parts = model.short_name
    equation = build_equation(
        model,
        np.asarray(fitted.resid, dtype=float),
        f"ETS({parts[0]},{parts[1:-1]},{parts[-1]})",
        rounding=rounding_error(1.0 if relative else np.ravel(model.endog)),
        notes=(messages.RELATIVE_ERRORS,) if relative else (),
        terms=replace(_terms(model), is_transformed=relative),
        warnings=convergence_warnings(fitted),
    )
    return [equation]


def read_holt_winters(fitted: Any) -> list[Equation]:
    """Read one-step errors, if every part of the model is additive."""
    model = model_with_data(fitted)
    # A power of 0.0 is the logarithm, although it equals False.
    power = fitted.params["use_boxcox"]
    transformed = power if isinstance(power, bool | np.bool_) else power is not None
    if transformed or "mul" in (model.trend, model.seasonal):
        raise messages.unsupported(model)
    # Starting values taken from the first rows fit those rows too well.
    estimated = fitted.params_formatted["optimized"].get("initial_level", False)
    start = 0 if estimated else max(model.seasonal_periods or 0, 1 + model.has_trend)
    converged = getattr(fitted.mle_retvals, "success", True)
    equation = build_equation(
        model,
        # Unlike `resid`, the fitted values and the forecasts follow remove_bias.
        np.ravel(model.endog) - np.asarray(fitted.fittedvalues, dtype=float),
        "Holt-Winters",
        excluded={messages.START_UP: np.arange(len(model.endog)) < start},
        rounding=rounding_error(np.ravel(model.endog)),
        warnings=messages.convergence(converged),
        distribution=ErrorDistribution(),
        terms=_terms(model),
    )
    return [equation]


def _terms(model: Any) -> Terms:
    season = int(model.seasonal_periods) if model.seasonal else 0
    return Terms("smoothing", season=season, can_forecast=True)
