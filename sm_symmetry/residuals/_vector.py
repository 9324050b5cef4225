"""VAR, SVAR and VECM, each equation by itself so that column order is irrelevant."""

from dataclasses import replace
from typing import Any

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._standardizing import column_basis
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import Equation, Terms, pad_start, rounding_error
from sm_symmetry.residuals._least_squares import linear_residuals, one_date_rows
from sm_symmetry.residuals._statsmodels import build_equation, model_with_data


def read_var(fitted: Any) -> list[Equation]:
    model = model_with_data(fitted)
    lags, params = fitted.k_ar, np.asarray(fitted.params)
    design = fitted.endog_lagged
    basis = column_basis(design)
    # Results from reorder() have their own data and names, but the old model.
    targets = np.asarray(fitted.endog)
    if targets is not model.endog and np.isfinite(params).all():
        _check_reordered(targets[lags:] - design @ params, basis)
    equations = []
    for column, target in enumerate(targets.T):
        found = linear_residuals(target[lags:], design, params[:, column], basis)
        equation = build_equation(
            model,
            found.values,
            f"{type(model).__name__}({lags})",
            lags=lags,
            excluded={
                messages.FITTED_EXACTLY: pad_start(found.forced_zero, target.size) == 1
            },
            rounding=found.rounding,
            terms=Terms(lags=tuple(range(1, lags + 1))),
        )
        equations.append(replace(equation, name=fitted.names[column], endog=target))
    return equations


def read_vecm(fitted: Any) -> list[Equation]:
    model = model_with_data(fitted)
    dummies = one_date_rows(model.exog, np.arange(len(model.endog)) >= fitted.k_ar)
    return [
        build_equation(
            model,
            values,
            f"VECM({fitted.k_ar - 1}, rank {fitted.coint_rank})",
            column=column,
            lags=fitted.k_ar,
            excluded={messages.FITTED_EXACTLY: dummies},
            rounding=rounding_error(model.endog[:, column]),
            terms=Terms(lags=tuple(range(1, fitted.k_ar + 1))),
        )
        for column, values in enumerate(np.real(fitted.resid).T)
    ]


def _check_reordered(residuals: FloatArray, basis: FloatArray) -> None:
    """Refuse what reorder() has scrambled: its residuals are not least squares'."""
    explained = np.linalg.norm(basis.T @ residuals, axis=0)
    if np.any(explained > 1e-6 * np.linalg.norm(residuals, axis=0)):
        raise ValueError(
            "The parameters of this VAR do not fit its data: reorder() loses trends "
            "and exogenous variables. Test the original results, as the order of the "
            "equations does not affect the test."
        )
