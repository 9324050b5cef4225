"""AutoReg and ARDL."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg

from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._base import Dynamics, statsmodels_labels
from sm_symmetry.forecasting._exog import future_exog, names_of, with_past
from sm_symmetry.residuals._autoregression import read_autoregression


def autoregression_dynamics(fitted: Any, steps: int, exog: Any) -> Dynamics:
    """Weigh the shocks by the model's moving-average form."""
    from statsmodels.tsa.arima_process import arma2ma

    (equation,) = read_autoregression(fitted)
    model, params = fitted.model, np.asarray(fitted.params)
    lags = list(model.ar_lags or [])
    polynomial = np.zeros(max(lags, default=0) + 1)
    polynomial[0] = 1
    for lag in lags:
        polynomial[lag] = -params[model.exog_names.index(f"{model.endog_names}.L{lag}")]
    # This is sigma2, which statsmodels cannot compute on a slice of a RangeIndex.
    unit = np.sqrt(np.nansum(equation.values**2) / fitted.nobs)
    history = np.ravel(model.endog).astype(float)
    mean, regressors = _forecast(model, params, steps, exog)
    return Dynamics(
        equation,
        k_params=params.size,
        history=history,
        mean=mean,
        labels=statsmodels_labels(model, steps),
        response=linalg.toeplitz(unit * arma2ma(polynomial, [1], steps), [0] * steps),
        unit=unit,
        levels=history - equation.values,
        exog=regressors,
    )


def _forecast(
    model: Any, params: FloatArray, steps: int, exog: Any
) -> tuple[FloatArray, FloatArray | None]:
    """Predict from a copy without labels, as statsmodels can continue only some."""
    from statsmodels.tsa.ar_model import AutoReg
    from statsmodels.tsa.ardl import ARDL

    shared = ("trend", "seasonal", "period", "deterministic", "hold_back")
    options = {name: getattr(model, name) for name in shared}
    endog, names = np.ravel(model.endog), names_of(model.data.orig_exog)
    span = {"start": endog.size, "end": endog.size + steps - 1}
    if not isinstance(model, ARDL):
        plain = AutoReg(endog, model.ar_lags, exog=model.exog, **options)
        future: Any = future_exog(exog, names, steps)
        return plain.predict(params, **span, exog_oos=future), with_past(
            model.exog, future
        )

    every_name = names + names_of(model.fixed)
    first_lag = min((min(lags) for lags in model.dl_lags.values()), default=steps)
    only_past = exog is None and steps <= first_lag
    if model.fixed is None and (only_past or not model.dl_lags):
        future = np.zeros((steps, len(names)))  # never used
    else:
        future = future_exog(exog, every_name, steps)
    # The lags are keyed by name or by position, as the regressors were.
    keys = list(pd.DataFrame(model.data.orig_exog).columns)
    order = {keys.index(key): lags for key, lags in model.dl_lags.items()}
    fixed = None if model.fixed is None else np.asarray(model.fixed, dtype=float)
    if not order:  # as when ardl_select_order has kept no regressor
        names, future = [], future[:, len(names) :]
    kept = model.exog if order else None
    plain = ARDL(endog, model.ar_lags, kept, order or 0, fixed=fixed, **options)
    mean = plain.predict(
        params,
        **span,
        exog_oos=future[:, : len(names)] if names else None,
        fixed_oos=None if fixed is None else future[:, len(names) :],
    )
    past = [part for part in (kept, fixed) if part is not None]
    return mean, with_past(np.column_stack(past), future) if past else None
