"""Innovations of an autoregression fitted to a raw series."""

from dataclasses import replace

import numpy as np

from sm_symmetry._arguments import check_integer
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.residuals._base import (
    BACKTEST,
    START_UP,
    Equation,
    Innovations,
    pad_start,
    rounding_error,
)
from sm_symmetry.residuals._standardize import to_innovations
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._scaling import to_working_units


def autoregression_innovations(series: CleanSeries, order: int | None) -> Innovations:
    """Fit by least squares with an intercept; BIC chooses an order of None."""
    values, units = to_working_units(series.values)
    nobs, notes = series.nobs, series.notes
    if order is None:
        order = ar.order_on_common_sample(values, ar.cautious_max_order(nobs), "bic")
        notes += ("The order of the autoregression was chosen by BIC.",)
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
        excluded={START_UP: np.arange(nobs) < order},
        rounding=rounding_error(np.abs(series.values).max() / units.scale),
        design=pad_start(np.column_stack([np.ones(len(lags)), lags]), nobs),
        notes=notes,
        remedy=(
            "Next: transform the series, or fit AutoReg and take bounds from "
            f"forecast_interval. {BACKTEST}"
        ),
        warnings=series.warnings,
    )
    innovations = to_innovations(equation)
    dropped = innovations.series.dropped + series.dropped
    return replace(innovations, series=replace(innovations.series, dropped=dropped))
