"""pmdarima's ARIMA, AutoARIMA and Pipeline, which all wrap a SARIMAX fit."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import chdtrc

from sm_symmetry._remarks import Remark
from sm_symmetry.numerics._standardizing import column_basis
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import Equation
from sm_symmetry.residuals._state_space import holds_differences, read_state_space

_RISK = 0.001  # of a false warning, were the estimates the true values
_TRANSFORMED = Remark(
    "transformed series",
    "The shocks are those of the series as the pipeline transformed it.",
)


def inner_estimator(fitted: Any) -> Any:
    """Return the fitted ARIMA inside a pipeline or a search."""
    estimator = fitted.steps_[-1][1] if hasattr(fitted, "steps_") else fitted
    estimator = getattr(estimator, "model_", estimator)
    if not hasattr(estimator, "arima_res_"):
        raise messages.unfitted(type(fitted).__name__)
    return estimator


def read_pmdarima(fitted: Any) -> list[Equation]:
    estimator, in_pipeline = inner_estimator(fitted), hasattr(fitted, "steps_")
    (equation,) = read_state_space(estimator.arima_res_)
    name = equation.model_name.replace("SARIMAX", "ARIMA")
    warnings = equation.warnings
    if messages.NOT_CONVERGED in warnings and _is_sound_update(estimator):
        warnings = tuple(own for own in warnings if own != messages.NOT_CONVERGED)
    notes = (_TRANSFORMED,) if in_pipeline else ()
    parts = [part for _, part in getattr(fitted, "steps_", [])]
    is_transformed = any(hasattr(part, "inverse_transform") for part in parts)
    of_levels = not holds_differences(estimator.arima_res_.model)
    terms = replace(
        equation.terms,
        is_transformed=is_transformed,
        can_forecast=of_levels,
    )
    return [
        replace(equation, model_name=name, notes=notes, warnings=warnings, terms=terms)
    ]


def _is_sound_update(estimator: Any) -> bool:
    """Recognise estimates that ``update`` has left close to the maximum.

    It takes only a few steps by design, and so always reports failure. The score test
    tells whether the data can distinguish its estimates from the best ones.
    """
    results = estimator.arima_res_
    if results.mle_settings["maxiter"] == estimator.maxiter:  # never updated
        return False
    model = results.model.clone(results.model.endog, exog=results.model.data.orig_exog)
    scores = model.score_obs(np.asarray(results.params))
    if not np.isfinite(scores).all():
        return False
    basis = column_basis(scores)
    return bool(chdtrc(basis.shape[1], np.sum(basis.sum(axis=0) ** 2)) > _RISK)
