"""AutoReg, ARDL and UECM."""

from typing import Any

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals._base import (
    FITTED_EXACTLY,
    FORECAST,
    TRANSFORM,
    Equation,
    lag_label,
    pad_start,
)
from sm_symmetry.residuals._least_squares import linear_residuals
from sm_symmetry.residuals._statsmodels import build_equation, model_with_data


def read_autoregression(fitted: Any) -> list[Equation]:
    """Read the residuals that follow the rows held back for lags."""
    from statsmodels.tsa.ardl import ARDL, UECM

    model = model_with_data(fitted)
    params = np.asarray(fitted.params)
    target = np.ravel(model.endog)
    nobs = target.size
    if isinstance(model, UECM):
        # It explains differences, yet before statsmodels 0.15 `resid` used levels.
        target = np.diff(target, prepend=target[:1])
    design = _design(model, params.size)
    found = linear_residuals(target[model.hold_back :], design, params)

    lags = list(model.ar_lags or [])
    name = f"AR{'' if model.exog is None else 'X'}({lag_label(lags)})"
    if isinstance(model, ARDL):
        lags += model.ardl_order
        name = f"{type(model).__name__}({','.join(map(str, model.ardl_order))})"
    equation = build_equation(
        model,
        found.values,
        name,
        lags=max(lags, default=0),
        excluded={FITTED_EXACTLY: pad_start(found.forced_zero, nobs) == 1},
        rounding=found.rounding,
        design=pad_start(design, nobs),
        remedy=TRANSFORM if isinstance(model, UECM) else FORECAST,
    )
    return [equation]


def _design(model: Any, width: int) -> FloatArray:
    """Recover the regressors, which are private, as predictions from unit vectors."""
    design = np.empty((len(model.endog) - model.hold_back, width))
    # Left to itself, predict takes an integer index's last label for a position.
    last = len(model.endog) - 1
    for column, unit in enumerate(np.eye(width)):
        design[:, column] = np.asarray(model.predict(unit, end=last))[-len(design) :]
    return design
