"""AutoReg, ARDL and UECM, and an autoregression fitted here to a raw series."""

from dataclasses import replace
from typing import Any

import numpy as np

from sm_symmetry._arguments import check_integer
from sm_symmetry._remarks import Remark
from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.numerics._units import to_working_units
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import (
    Equation,
    Innovations,
    Terms,
    lag_label,
    pad_start,
    rounding_error,
)
from sm_symmetry.residuals._least_squares import linear_residuals
from sm_symmetry.residuals._standardize import to_innovations
from sm_symmetry.residuals._statsmodels import build_equation, model_with_data
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._order import RowOrder

_BY_BIC = Remark("order by BIC", "The order of the autoregression was chosen by BIC.")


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
    terms = Terms(
        "" if isinstance(model, UECM) else "AutoReg",  # UECM takes no list of lags
        len(lags),
        tuple(map(int, lags)),
        season=int(model.period or 0) if model.seasonal else 0,
        can_forecast=not isinstance(model, UECM),
    )
    name = f"AR{'' if model.exog is None else 'X'}({lag_label(lags)})"
    if isinstance(model, ARDL):
        lags += model.ardl_order
        name = f"{type(model).__name__}({','.join(map(str, model.ardl_order))})"
    equation = build_equation(
        model,
        found.values,
        name,
        lags=max(lags, default=0),
        excluded={messages.FITTED_EXACTLY: pad_start(found.forced_zero, nobs) == 1},
        rounding=found.rounding,
        design=pad_start(design, nobs),
        terms=terms,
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


def autoregression_innovations(series: CleanSeries, order: int | None) -> Innovations:
    """Fit by least squares with an intercept; BIC chooses an order of None."""
    values, units = to_working_units(series.values)
    nobs, notes = series.nobs, series.notes
    if order is None:
        order = ar.order_on_common_sample(values, ar.cautious_max_order(nobs), "bic")
        notes += (_BY_BIC,)
    order = ar.check_order(check_integer("order", order, 0), nobs)

    windows = np.lib.stride_tricks.sliding_window_view(values, order + 1)
    response, lags = windows[:, -1], windows[:, :-1]
    # Centred lags keep the fit exact for levels that wander far from their median.
    centred = lags - lags.mean(axis=0)
    coefficients = np.linalg.lstsq(centred, response - response.mean(), rcond=None)[0]
    equation = Equation(
        values=pad_start(response - centred @ coefficients, nobs),
        model_name=f"AR({order})",
        name=series.name,
        index=series.index,
        order=RowOrder(dates=series.dates),
        excluded={messages.START_UP: np.arange(nobs) < order},
        rounding=rounding_error(np.abs(series.values).max() / units.scale),
        design=pad_start(np.column_stack([np.ones(len(lags)), lags]), nobs),
        notes=notes,
        terms=Terms("series", order, tuple(range(1, order + 1))),
        warnings=series.warnings,
    )
    innovations = to_innovations(equation)
    dropped = innovations.series.dropped + series.dropped
    shocks = replace(innovations.series, dropped=dropped)
    return replace(innovations, series=shocks, tested=shocks)
