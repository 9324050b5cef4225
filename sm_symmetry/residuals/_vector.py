"""VAR and VECM, each equation by itself so that column order is irrelevant."""

from typing import Any

import numpy as np

from sm_symmetry.residuals._base import Equation, pad_start, rounding_error
from sm_symmetry.residuals._least_squares import FITTED_EXACTLY, linear_residuals
from sm_symmetry.residuals._statsmodels import build_equation, model_with_data


def read_var(fitted: Any) -> list[Equation]:
    """Read the reduced-form residuals of a vector autoregression."""
    model = model_with_data(fitted)
    lags, params = fitted.k_ar, np.asarray(fitted.params)
    equations = []
    for column, target in enumerate(model.endog.T):
        found = linear_residuals(target[lags:], fitted.endog_lagged, params[:, column])
        equation = build_equation(
            model,
            found.values,
            f"VAR({lags})",
            column=column,
            lags=lags,
            excluded={FITTED_EXACTLY: pad_start(found.forced_zero, target.size) == 1},
            rounding=found.rounding,
        )
        equations.append(equation)
    return equations


def read_vecm(fitted: Any) -> list[Equation]:
    """Read the residuals of a vector error correction model."""
    model = model_with_data(fitted)
    return [
        build_equation(
            model,
            values,
            f"VECM({fitted.k_ar - 1}, rank {fitted.coint_rank})",
            column=column,
            lags=fitted.k_ar,
            rounding=rounding_error(model.endog[:, column]),
        )
        for column, values in enumerate(np.real(fitted.resid).T)
    ]
