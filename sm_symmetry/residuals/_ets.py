"""Exponential smoothing with an error model: ETSModel."""

from typing import Any

import numpy as np

from sm_symmetry.residuals._base import Equation, rounding_error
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
        notes=("The shocks are relative errors, (y - fitted) / fitted.",) * relative,
        warnings=convergence_warnings(fitted),
    )
    return [equation]
