"""Least squares, regularised or not, and robust, Gaussian and median regressions."""

from typing import Any

import numpy as np

from sm_symmetry._remarks import Remark
from sm_symmetry.numerics._standardizing import column_basis
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import Equation, ErrorDistribution, pad_start
from sm_symmetry.residuals._glsar import whitened_as_fitted
from sm_symmetry.residuals._least_squares import linear_residuals
from sm_symmetry.residuals._statsmodels import build_equation, model_with_data

_ZERO_WEIGHT = "with zero weight"
_COUNTED_ONCE = Remark(
    "frequency weights", "Each row counts once, whatever its frequency weight."
)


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
    excluded = {messages.FITTED_EXACTLY: pad_start(found.forced_zero, nobs) == 1}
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
        regressors=pad_start(design if penalised else model.exog, nobs),
        design=np.asarray(model.exog, dtype=float) if has_design else None,
        warnings=messages.convergence(converged),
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
        excluded={messages.FITTED_EXACTLY: found.forced_zero},
        rounding=found.rounding,
        sequential=False,
        fitted=model.exog @ np.asarray(fitted.params),
        distribution=ErrorDistribution(),
        warnings=messages.convergence(not still_moving),
    )
    return [equation]


def read_glm(fitted: Any) -> list[Equation]:
    """Read a Gaussian GLM with the identity link, which is weighted least squares."""
    from statsmodels.genmod import families

    model = model_with_data(fitted)
    link = model.family.link
    is_identity = isinstance(link, families.links.Power) and link.power == 1
    if not (isinstance(model.family, families.Gaussian) and is_identity):
        raise messages.unsupported(model)
    offset = getattr(model, "offset", None)
    target = model.endog - (0.0 if offset is None else offset)
    roots, params = np.sqrt(model.var_weights), np.asarray(fitted.params)
    design = model.exog * roots[:, np.newaxis]
    found = linear_residuals(target * roots, design, params)
    unweighted = (roots == 0) | (model.freq_weights == 0)
    repeated = bool(np.any(model.freq_weights > 1))
    # fit_constrained wraps the real fit in one that takes no steps.
    estimated = getattr(fitted, "results_constrained", fitted)
    equation = build_equation(
        model,
        found.values,
        "Gaussian GLM",
        excluded={_ZERO_WEIGHT: unweighted, messages.FITTED_EXACTLY: found.forced_zero},
        rounding=found.rounding,
        sequential=False,
        fitted=design @ params,
        regressors=design,
        notes=(_COUNTED_ONCE,) if repeated else (),
        warnings=messages.convergence(getattr(estimated, "converged", True)),
    )
    return [equation]


def read_median_regression(fitted: Any) -> list[Equation]:
    """Read QuantReg at the median, without the rows that its line passes through."""
    model = model_with_data(fitted)
    if fitted.q != 0.5:
        raise messages.unsupported(model)
    params = np.asarray(fitted.params)
    found = linear_residuals(model.endog, model.exog, params)
    # There are as many as parameters, and the iterations leave them not quite zero.
    forced = np.argsort(np.abs(found.values))[: column_basis(model.exog).shape[1]]
    equation = build_equation(
        model,
        found.values,
        "Median regression",
        excluded={
            messages.FITTED_EXACTLY: np.isin(np.arange(found.values.size), forced)
        },
        rounding=found.rounding,
        sequential=False,
        fitted=model.exog @ params,
        distribution=ErrorDistribution(),
    )
    return [equation]
