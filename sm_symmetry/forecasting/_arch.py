"""The models of the arch package, which simulates them from given shocks."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._base import Dynamics, in_batches, labels_after
from sm_symmetry.forecasting._exog import future_exog, names_of, with_past
from sm_symmetry.residuals._arch import read_arch, rescaling
from sm_symmetry.series._exog import as_pandas

# The attributes in which arch's means and variances say how far back they look.
_LAG_OPTIONS = ("lags", "p", "o", "q", "m", "truncation")
_LATER_START = Remark(
    "forecast after last_obs",
    "The forecast starts after the last row of the data, {last}, although last_obs "
    "ended the estimation at {last_fitted}.",
    "To forecast from there, fit the model to the data up to that row.",
)


def arch_dynamics(fitted: Any, steps: int, exog: Any) -> Dynamics:
    """Forecast from the last row of the data, in arch's units."""
    (equation,) = read_arch(fitted)
    model, rescaled = fitted.model, rescaling(fitted)
    history = rescaled * np.ravel(np.asarray(model.y, dtype=float))
    future = _regressors(model, steps, exog)

    def forecast(shocks: FloatArray) -> Any:
        return fitted.forecast(
            horizon=steps,
            start=history.size - 1,
            method="simulation",
            simulations=shocks.shape[1],
            rng=lambda shape: shocks.T,
            # arch wants the regressors first, then the origins, then the horizons.
            x=None if future is None else future.T[:, np.newaxis],
            reindex=False,
        )

    # Each path keeps its lags, and RiskMetrics2006 a variance for each component.
    volatility, index = model.volatility, equation.index
    lags = max(
        int(np.max(np.ravel(reach), initial=1))
        for part in (model, volatility)
        for name in _LAG_OPTIONS
        if (reach := getattr(part, name, 1)) is not None
    )
    values_per_path = (lags + steps) * max(getattr(volatility, "kmax", 0), 4)
    return Dynamics(
        equation,
        k_params=len(fitted.params),
        history=history,
        mean=forecast(np.zeros((steps, 1))).mean.to_numpy()[-1],
        labels=labels_after(index, steps) if hasattr(index, "freq") else None,
        response=in_batches(
            lambda shocks: forecast(shocks).simulations.values[-1].T, values_per_path
        ),
        has_volatility=volatility.name != "Constant Variance",
        rescaled=rescaled,
        exog=with_past(getattr(model, "x", None), future),
        warnings=_start_warnings(equation.values, index),
    )


def _regressors(model: Any, steps: int, exog: Any) -> FloatArray | None:
    """Accept arch's own forms too, which may have a row for every origin."""
    if isinstance(exog, Mapping):
        exog = {name: np.atleast_2d(values)[-1] for name, values in exog.items()}
    elif np.ndim(exog) == 3:
        exog = np.asarray(exog)[:, -1].T
    exog, count = as_pandas(exog)[0], len(names_of(getattr(model, "x", None)))
    # arch keeps the regressors' names as text, and makes some up if they had none.
    names = model.parameter_names()[-count:] if count else []
    given = list(map(str, getattr(exog, "columns", [])))
    if given:
        exog = exog.set_axis(given, axis=1)
    if names in (["0"], [f"x{k}" for k in range(count)]) and set(given) != set(names):
        names = [None] * count
    return future_exog(exog, names, steps)


def _start_warnings(residuals: FloatArray, index: Any) -> Remarks:
    if not np.isnan(residuals[-1]) or np.isnan(residuals).all():
        return ()
    rows = range(residuals.size) if index is None else index
    last_fitted = rows[np.flatnonzero(~np.isnan(residuals))[-1]]
    return (_LATER_START.of(last=str(rows[-1]), last_fitted=str(last_fitted)),)
