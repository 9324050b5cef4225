"""statsforecast's ARIMA and ETS families, alone or in a fitted StatsForecast."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark
from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import (
    Equation,
    ErrorDistribution,
    Terms,
    rounding_error,
)
from sm_symmetry.residuals._least_squares import one_date_rows_once_differenced

_BOX_COX = Remark("Box-Cox scale", "The shocks are on the model's Box-Cox scale.")
_OUT_OF_ITERATIONS = 1  # the optimiser's other codes come with sound fits too
# A differenced ARIMA starts from a guess of zero, which leaves up to 1e-5 of the level
# in its early residuals. Below this many typical residuals, that is a tenth of one.
_HARMLESS_LEVEL = 1e4


@dataclass(frozen=True)
class Member:
    """One model of one series in a StatsForecast, which alone knows its labels."""

    fit: Any
    series: Any
    last_date: Any
    freq: Any

    def labelled(self, equation: Equation) -> Equation:
        nobs = equation.values.size
        if isinstance(self.freq, int):
            index = pd.Index(self.last_date - self.freq * np.arange(nobs)[::-1])
        else:
            try:
                index = pd.date_range(end=self.last_date, periods=nobs, freq=self.freq)
            except ValueError:  # polars has its own names for frequencies
                index = None
        return replace(equation, name=self.series, index=index)


def members(forecaster: Any) -> Iterator[tuple[tuple[Any, str], Member]]:
    """Yield each series' models, labelled by both."""
    if not hasattr(forecaster, "fitted_"):
        remedy = "Call its fit method: forecast keeps no models."
        raise messages.unfitted("StatsForecast", remedy)
    rows = zip(forecaster.uids, forecaster.last_dates, forecaster.fitted_, strict=True)
    for series, last_date, fits in rows:
        for model, fit in zip(forecaster.models, fits, strict=True):
            yield (series, repr(model)), Member(fit, series, last_date, forecaster.freq)


def read_arima(fitted: Any) -> list[Equation]:
    """Read standardised one-step errors, without the near-zero ones of the start."""
    fit = _estimates(fitted)
    p, q, seasonal_p, seasonal_q, period, d, seasonal_d = fit["arma"]
    values, data = np.asarray(fit["residuals"], float), np.asarray(fit["x"], float)
    missing = np.isnan(data)
    start_up = np.cumsum(~missing) <= max(d + period * seasonal_d, fit["n_cond"])
    lags = [1] * d + [period] * seasonal_d
    dummies = one_date_rows_once_differenced(fit.get("xreg"), lags, missing, start_up)
    name = f"ARIMA({p},{d},{q})"
    if seasonal_p or seasonal_d or seasonal_q:
        name += f"({seasonal_p},{seasonal_d},{seasonal_q},{period})"
    # AutoRegressive(lags=[1, 12]) holds the lags between at zero.
    ar_lags = tuple(k for k in range(1, p + 1) if fit["coef"][f"ar{k}"])
    transformed = fit.get("lambda") is not None
    # Conditional least squares, which sets n_cond, starts from no guess.
    if lags and not (fit["n_cond"] or transformed):
        typical = np.median(np.abs(values[~(start_up | missing)]))
        if np.nanmax(np.abs(data)) > _HARMLESS_LEVEL * typical:
            values = _errors_from_an_exact_start(fit, data)
    equation = Equation(
        values,
        name,
        excluded={
            messages.MISSING: missing,
            messages.START_UP: start_up,
            messages.FITTED_EXACTLY: dummies,
        },
        rounding=0.0 if transformed else np.nan_to_num(rounding_error(data)),
        notes=(_BOX_COX,) if transformed else (),
        warnings=messages.convergence(fit.get("code") != _OUT_OF_ITERATIONS),
        endog=data,
        distribution=_distribution(fit),
        terms=Terms(
            "ARIMA",
            len(ar_lags) + q + seasonal_p + seasonal_q,
            ar_lags,
            tuple(range(1, q + 1)),
            season=int(period) if seasonal_p or seasonal_d or seasonal_q else 0,
            seasonal_terms=int(seasonal_p + seasonal_q),
            is_transformed=transformed,
            can_forecast=True,
        ),
    )
    return [equation]


def read_ets(fitted: Any) -> list[Equation]:
    """Read `residuals`, which are relative where errors are multiplicative."""
    fit = _estimates(fitted)
    relative = fit["components"][0] == "M"
    equation = Equation(
        np.asarray(fit["residuals"], float),
        fit["method"],
        rounding=rounding_error(1.0 if relative else fit["fitted"]),
        notes=(messages.RELATIVE_ERRORS,) if relative else (),
        endog=fit["fitted"] + fit["residuals"] * (fit["fitted"] if relative else 1),
        distribution=_distribution(fit),
        terms=Terms(
            "smoothing",
            season=0 if fit["components"][2] == "N" else int(fit["m"]),
            is_transformed=relative,
            can_forecast=True,
        ),
    )
    return [equation]


def _errors_from_an_exact_start(fit: dict[str, Any], data: FloatArray) -> FloatArray:
    """Filter again with the same estimates, and no guess of the first values."""
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    p, q, seasonal_p, seasonal_q, period, d, seasonal_d = fit["arma"]
    estimates = np.array(list(fit["coef"].values()), dtype=float)
    arma, slopes = np.split(estimates, [p + q + seasonal_p + seasonal_q])
    if slopes.size:
        data = data - np.asarray(fit["xreg"], dtype=float) @ slopes
    season = seasonal_p, seasonal_d, seasonal_q, period if period > 1 else 0
    model = SARIMAX(
        data, order=(p, d, q), seasonal_order=season, use_exact_diffuse=True
    )
    filtered = model.filter(np.append(arma, 1.0), return_ssm=True)
    return filtered.standardized_forecasts_error[0]


def _estimates(fitted: Any) -> dict[str, Any]:
    if not hasattr(fitted, "model_"):
        raise messages.unfitted(type(fitted).__name__)
    return fitted.model_


def _distribution(fit: dict[str, Any]) -> ErrorDistribution:
    return ErrorDistribution(str(fit.get("distribution", "normal")))
