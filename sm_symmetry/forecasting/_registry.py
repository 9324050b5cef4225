"""Which models can be forecast, and by what."""

from collections.abc import Callable
from typing import Any

from sm_symmetry.forecasting import _statsforecast as statsforecast
from sm_symmetry.forecasting._arch import arch_dynamics
from sm_symmetry.forecasting._autoregression import autoregression_dynamics
from sm_symmetry.forecasting._base import Dynamics
from sm_symmetry.forecasting._smoothing import ets_dynamics, holt_winters_dynamics
from sm_symmetry.forecasting._state_space import pmdarima_dynamics, state_space_dynamics
from sm_symmetry.residuals._registry import find_reader, kinds_of

Forecaster = Callable[[Any, int, Any], Dynamics]
# The first match counts. None marks a subclass that its library cannot forecast.
_FORECASTERS: dict[str, Forecaster | None] = {
    "statsmodels.UECM": None,
    "arch.ARCHInMean": None,
    "statsmodels.MLEModel": state_space_dynamics,
    "statsmodels.AutoReg": autoregression_dynamics,
    "statsmodels.ETSModel": ets_dynamics,
    "statsmodels.ExponentialSmoothing": holt_winters_dynamics,
    "pmdarima.BaseARIMA": pmdarima_dynamics,
    "pmdarima.Pipeline": pmdarima_dynamics,
    "arch.ARCHModel": arch_dynamics,
    "statsforecast.ARIMA": statsforecast.arima_dynamics,
    "statsforecast.AutoARIMA": statsforecast.arima_dynamics,
    "statsforecast.AutoETS": statsforecast.ets_dynamics,
}
_SERVED = (
    "statsmodels' ARIMA, SARIMAX, UnobservedComponents and other univariate state "
    "space models, AutoReg, ARDL, ETSModel and additive Holt-Winters, "
    "statsforecast's ARIMA and ETS (one of a StatsForecast's fitted_ at a time), and "
    "the models of pmdarima and arch"
)


def find_forecaster(fitted: Any) -> Forecaster:
    kinds = kinds_of(fitted)
    found = next((f for kind, f in _FORECASTERS.items() if kind in kinds), None)
    name = kinds[0].partition(".")[2]
    if found is not None:
        find_reader(fitted)  # refuses a model that is not fitted
    if found is state_space_dynamics and fitted.model.k_endog > 1:
        found, name = None, f"a multivariate {name}"
    if found is None:
        raise TypeError(f"The forecaster serves {_SERVED}; got {name}.")
    return found
