"""Forecasts that follow a model's own shocks."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import (
    check_alpha,
    check_flag,
    check_integer,
    check_reps,
    draw_seed,
    rule,
)
from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import Inverse, InverseLike, RandomSource, Regressors
from sm_symmetry.exceptions import emit
from sm_symmetry.forecasting._arch import arch_dynamics
from sm_symmetry.forecasting._base import MOST_STEPS, MOST_VALUES, Dynamics, usual_reps
from sm_symmetry.forecasting._distribution import ForecastDistribution
from sm_symmetry.forecasting._exog import with_future_rows
from sm_symmetry.forecasting._futures import simulate
from sm_symmetry.forecasting._inverse import (
    as_function,
    check_not_stuck,
    inverted,
    is_transformer,
)
from sm_symmetry.forecasting._registry import find_forecaster
from sm_symmetry.series._clean import label_of
from sm_symmetry.series._labels import end_labels

_RESCALED = Remark(
    "rescaled",
    "arch multiplied the data by {scale:g}, and the forecasts are in those units.",
    "For the data's own, pass inverse=lambda x: x / {factor}.",
)
_NOTES = {
    True: "The bounds allow for estimated parameters and changing volatility.",
    False: "The parameters are taken as known, so their uncertainty is left out.",
}


def forecast_distribution(
    fitted: object,
    steps: int = 1,
    *,
    exog: Regressors | None = None,
    inverse: InverseLike | None = None,
    uncertainty: bool = True,
    reps: int | None = None,
    rng: RandomSource = None,
) -> ForecastDistribution:
    r"""Simulate a model's future from its own, possibly skewed, shocks.

    From :math:`n` residuals and :math:`k` parameters, a path's shock at step
    :math:`j` is

    .. math:: e^*_j = s_j \sqrt{\frac{n + k}{n - k} \, \frac{\nu}{\chi^2_\nu}}
              \left(z^*_j + \frac{N}{\sqrt n}\right),

    where :math:`z^*_j` is drawn from the centred residuals over their scales, and
    :math:`\chi^2_\nu` and the normal :math:`N` are drawn once for the path. The scale
    :math:`s_j` is a smoothed size of the latest shocks times a power of the forecast,
    and rests on :math:`\nu` values. Paths share out the rates of smoothing and the
    powers by likelihood, which is Student's after an old outlier. A model that has its
    own volatility keeps it.

    If BIC finds the residuals autocorrelated, these shocks are the innovations of their
    autoregression, which continues from the last of them. The model's own forecast may
    then lie off the centre of the paths, or outside the bounds.

    Parameters
    ----------
    fitted : object
        Results of ARIMA, SARIMAX, UnobservedComponents or another univariate state
        space model, AutoReg, ARDL, ETSModel, additive Holt-Winters, pmdarima, arch, or
        statsforecast's ARIMA or ETS.
    steps : int, default 1
        The number of periods after the end of the data; at most 3,000.
    exog : array_like of shape (steps, k), optional
        Future regressors, followed by ARDL's fixed ones. Names are matched with those
        of the fit, and dates, years and other numbers with the labels of the forecasts.
        An array, or a frame with the default index, is taken in order.
    inverse : callable or transformer, optional
        Takes the model's data back to their original units: an increasing function of
        each value, such as ``np.exp``, or a fitted transformer of one column, from
        scikit-learn or pmdarima. The point forecast is then no longer a mean.
    uncertainty : bool, default True
        False takes the model as right, its parameters as known and the size of its
        shocks as constant. Every step, the first too, is then drawn independently from
        the standardised residuals.
    reps : int, optional
        The number of paths. ``steps * reps`` is at most 10,000,000, and the default is
        10,000 or as many as that allows.
    rng : int, Generator, SeedSequence or RandomState, optional
        The source of randomness. By default the first step does not depend on it.

    Returns
    -------
    ForecastDistribution
        Quantiles, expected shortfall, totals, the paths and a fan chart.

    Warns
    -----
    SymmetryWarning
        If the fit is in question, the bounds are several times the usual width,
        the paths leave the range of `inverse`, or arch has rescaled the data or stopped
        at ``last_obs``.

    See Also
    --------
    backtest_intervals : Checks the bounds on your own data.

    Notes
    -----
    Nothing is refitted, so the allowance for estimation is an average one: too small
    for regressors or trends far outside the sample. Nor can past shocks foretell a
    break. On short yearly series the bounds are still too narrow.

    References
    ----------
    Hyndman, R. J. and Athanasopoulos, G. (2021). *Forecasting: Principles and
    Practice*, 3rd edition, section 5.5, for paths from resampled residuals.

    Examples
    --------
    >>> import numpy as np
    >>> from statsmodels.datasets import sunspots
    >>> from statsmodels.tsa.ar_model import AutoReg
    >>> from sm_symmetry import forecast_distribution
    >>> fitted = AutoReg(np.log1p(sunspots.load().data["SUNACTIVITY"]), lags=9).fit()
    >>> forecast_distribution(fitted, inverse=np.expm1).quantile([0.1, 0.9]).round()
         0.1   0.9
    309  3.0  11.0
    """
    forecast = _distribution(fitted, steps, exog, inverse, uncertainty, reps, rng)
    emit(forecast._warnings)
    return forecast


def forecast_interval(
    fitted: object,
    steps: int = 1,
    alpha: float = 0.05,
    *,
    exog: Regressors | None = None,
    inverse: InverseLike | None = None,
    uncertainty: bool = True,
    reps: int | None = None,
    rng: RandomSource = None,
) -> pd.DataFrame:
    """Forecast with bounds that follow the model's own, possibly skewed, shocks.

    These are the ``mean`` and ``conf_int(alpha)`` of `forecast_distribution`, which
    gives the method and its weaknesses.

    Parameters
    ----------
    fitted, steps
        As for `forecast_distribution`.
    alpha : float, default 0.05
        One minus the coverage. Each side is missed with chance ``alpha / 2``. Below
        0.05, it takes about ``1 / alpha`` residuals.
    exog, inverse, uncertainty, reps, rng
        As for `forecast_distribution`.

    Returns
    -------
    DataFrame
        ``mean``, which is the model's own forecast, ``lower`` and ``upper``.
        ``attrs["origin"]`` names the row after which the forecast starts.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from statsmodels.tsa.ar_model import AutoReg
    >>> from sm_symmetry import forecast_interval
    >>> fitted = AutoReg(sunspots.load().data["SUNACTIVITY"], lags=9).fit()
    >>> forecast_interval(fitted).round()
         mean  lower  upper
    309  31.0   10.0   62.0
    """
    levels = np.array([check_alpha(alpha)])
    forecast = _distribution(
        fitted, steps, exog, inverse, uncertainty, reps, rng, alpha
    )
    frame = forecast.mean.to_frame()
    frame[["lower", "upper"]] = forecast._bounds(levels)
    emit([*forecast._warnings, *forecast._scarcity(levels / 2)])
    frame.attrs = {"note": _NOTES[uncertainty], "origin": forecast.origin}
    return frame


def _distribution(
    fitted: object,
    steps: int,
    exog: Any,
    inverse: Any,
    uncertainty: bool,
    reps: int | None,
    rng: RandomSource,
    alpha: float = 0.05,
) -> ForecastDistribution:
    steps = check_integer("steps", steps, 1, MOST_STEPS)
    reps = usual_reps(steps) if reps is None else check_reps(reps)
    if steps * reps > MOST_VALUES:
        raise ValueError(
            rule("reps", f"at most {MOST_VALUES // steps:,} for {steps} steps", reps)
        )
    inverse = as_function(inverse)
    uncertainty = check_flag("uncertainty", uncertainty)
    generator = np.random.default_rng(draw_seed(rng))
    forecaster = find_forecaster(fitted)
    is_arch = forecaster is arch_dynamics
    dynamics = with_future_rows(partial(forecaster, fitted, steps), exog, steps)
    futures = simulate(dynamics, reps, uncertainty, generator, alpha / 2)
    futures = inverted(inverted(futures, dynamics.inverse), inverse)
    check_not_stuck(futures.stuck, np.array([0.5]))

    equation, labels = dynamics.equation, dynamics.labels
    index, nobs = equation.index, dynamics.history.size
    # statsmodels also continues dates that were given as text, or as an argument.
    continued = (
        labels is not None
        and index is not None
        and index.dtype.kind == labels.dtype.kind
    )
    return ForecastDistribution(
        origin=f"row {nobs - 1}" if index is None else end_labels(index)[1],
        _warnings=futures.warnings + _unit_warnings(fitted, dynamics, inverse),
        _name=label_of(equation.name),
        _nobs=futures.nobs,
        _history=futures.history,
        _history_labels=index if continued else None,
        _labels=_fallback_labels(dynamics, is_arch) if labels is None else labels,
        _mean=futures.mean,
        _paths=futures.paths,
        _stuck=futures.stuck,
        _is_inverted=inverse is not None or dynamics.inverse is not None,
    )


def _fallback_labels(dynamics: Dynamics, is_arch: bool) -> pd.Index:
    """Label the steps as their library does when the dates cannot be continued."""
    steps = dynamics.mean.size
    if is_arch:
        return pd.Index([f"h.{k:0{len(str(steps))}}" for k in range(1, steps + 1)])
    first = 0 if dynamics.equation.index is None else dynamics.history.size
    return pd.RangeIndex(first, first + steps)


def _unit_warnings(
    fitted: object, dynamics: Dynamics, inverse: Inverse | None
) -> Remarks:
    # A function of the user's own may undo the factor. np.exp or a transformer cannot.
    if dynamics.rescaled == 1 or not (
        is_transformer(inverse) or isinstance(inverse, np.ufunc | None)
    ):
        return ()
    factor = "fitted.scale" if hasattr(fitted, "scale") else "fitted.model.scale"
    return (_RESCALED.of(scale=dynamics.rescaled, factor=factor),)
