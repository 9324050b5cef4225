"""pmdarima's ARIMA, AutoARIMA and Pipeline, which all wrap a SARIMAX fit."""

from dataclasses import replace
from typing import Any

from sm_symmetry.residuals._base import Equation
from sm_symmetry.residuals._state_space import read_state_space

_TRANSFORMED = "The shocks are those of the series as the pipeline transformed it."


def read_pmdarima(fitted: Any) -> list[Equation]:
    """Read the statsmodels results inside."""
    in_pipeline = hasattr(fitted, "steps_")
    estimator = fitted.steps_[-1][1] if in_pipeline else fitted
    estimator = getattr(estimator, "model_", estimator)
    if not hasattr(estimator, "arima_res_"):
        raise TypeError(
            f"This {type(fitted).__name__} has not been fitted, so it has no "
            "residuals. Call its fit method first."
        )
    (equation,) = read_state_space(estimator.arima_res_)
    name = equation.model_name.replace("SARIMAX", "ARIMA")
    return [replace(equation, model_name=name, notes=(_TRANSFORMED,) * in_pipeline)]
