"""OLS, WLS, GLS, GLSAR and RLM, regularised or not."""

from typing import Any

import numpy as np

from sm_symmetry.residuals._base import (
    FITTED_EXACTLY,
    NOT_CONVERGED,
    Equation,
    pad_start,
)
from sm_symmetry.residuals._glsar import whitened_as_fitted
from sm_symmetry.residuals._least_squares import linear_residuals
from sm_symmetry.residuals._statsmodels import build_equation, model_with_data

_ZERO_WEIGHT = "with zero weight"


def read_regression(fitted: Any) -> list[Equation]:
    """Read whitened residuals, from the parameters: penalised fits keep none."""
    from statsmodels.base.elastic_net import (
        RegularizedResults,
        RegularizedResultsWrapper,
    )
    from statsmodels.regression.linear_model import GLSAR, OLS, WLS

    model = model_with_data(fitted)
    name = type(model).__name__
    if model.endog.ndim > 1:
        raise ValueError(
            f"This {name} has {model.endog.shape[1]} dependent variables. Fit and "
            "test one column at a time."
        )
    nobs = len(model.endog)
    params = np.asarray(fitted.params)
    target, design = (
        whitened_as_fitted(fitted)
        if isinstance(model, GLSAR)
        else (model.wendog, model.wexog)
    )
    found = linear_residuals(target, design, params)
    excluded = {FITTED_EXACTLY: pad_start(found.forced_zero, nobs) == 1}
    if isinstance(model, WLS):
        excluded[_ZERO_WEIGHT] = np.broadcast_to(model.weights == 0, nobs)
    # With refit=True the results are plain ones that carry a flag.
    penalised = getattr(fitted, "regularized", False) or isinstance(
        fitted, RegularizedResults | RegularizedResultsWrapper
    )
    lags = model.order if isinstance(model, GLSAR) else 0
    # GLSAR is nearly always flagged as unconverged after its default three rounds.
    converged = lags or getattr(fitted, "converged", True)
    has_design = isinstance(model, OLS) and not penalised
    equation = build_equation(
        model,
        found.values,
        f"Regularised {name}" if penalised else f"{name}({lags})" if lags else name,
        lags=lags,
        excluded=excluded,
        rounding=found.rounding,
        sequential=bool(lags),
        fitted=pad_start(design @ params, nobs),
        regressors=pad_start(design, nobs) if penalised else None,
        design=np.asarray(model.exog, dtype=float) if has_design else None,
        warnings=() if converged else (NOT_CONVERGED,),
    )
    return [equation]


def read_robust(fitted: Any) -> list[Equation]:
    """Read RLM's plain residuals: its robust weights would hide a long tail."""
    model = model_with_data(fitted)
    found = linear_residuals(model.endog, model.exog, np.asarray(fitted.params))
    # RLM records no verdict on convergence, but it does record its last step.
    before, after = fitted.fit_history["params"][-2:]
    still_moving = np.isfinite(before).all() and (
        np.abs(model.exog @ (after - before)).max() > 0.01 * fitted.scale
    )
    equation = build_equation(
        model,
        found.values,
        "RLM",
        excluded={FITTED_EXACTLY: found.forced_zero},
        rounding=found.rounding,
        sequential=False,
        fitted=model.exog @ np.asarray(fitted.params),
        warnings=(NOT_CONVERGED,) if still_moving else (),
    )
    return [equation]
