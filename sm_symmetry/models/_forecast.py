"""Forecast intervals that follow a model's own shocks."""

import math
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import (
    check_alpha,
    check_integer,
    check_reps,
    draw_seed,
    rule,
)
from sm_symmetry._typing import FloatArray, RandomSource
from sm_symmetry.exceptions import emit
from sm_symmetry.forecasting._paths import find_forecaster
from sm_symmetry.residuals._read import read_innovations

# The paths are held at once, and arch keeps several copies: under 1 GB in all.
_MOST_VALUES = 10**7
_MOST_STEPS = 3000
# A bound that rests on fewer values beyond it is little more than their extreme.
_FEWEST_IN_TAIL = 2
_NOTE = "The parameters are taken as known, so their uncertainty is left out."


def forecast_interval(
    fitted: Any,
    steps: int = 1,
    alpha: float = 0.05,
    *,
    exog: Any = None,
    reps: int = 10_000,
    rng: RandomSource = None,
) -> pd.DataFrame:
    r"""Forecast with bounds that follow the model's own, possibly skewed, shocks.

    Future shocks :math:`e^*` are drawn from the centred, standardised residuals and
    run through the model. For a linear one the error at step :math:`h` is

    .. math:: \sum_{j \le h} \psi_{h,j}\, e^*_j.

    The bounds are quantiles of the paths. This assumes that the shocks are independent
    and keep their distribution, but not that it is normal or symmetric.

    Parameters
    ----------
    fitted : object
        Results of ARIMA, SARIMAX, UnobservedComponents or another univariate state
        space model, AutoReg, ARDL, ETSModel, pmdarima or arch.
    steps : int, default 1
        The number of periods after the end of the data; at most 3,000.
    alpha : float, default 0.05
        One minus the coverage. Each side is missed with chance ``alpha / 2``.
    exog : array_like of shape (steps, k), optional
        Future regressors, if the model has any.
    reps : int, default 10,000
        The number of paths. ``steps * reps`` is at most 10,000,000.
    rng : int, Generator, SeedSequence or RandomState, optional
        The source of randomness.

    Returns
    -------
    DataFrame
        ``mean``, which is the model's own forecast, ``lower`` and ``upper``, labelled
        as that forecast is. arch's are in its rescaled units, and have dates if the
        data's index has a frequency.

    Warns
    -----
    SymmetryWarning
        If the shocks or paths are too few for `alpha`, or the residuals are doubtful.

    See Also
    --------
    ConditionalSymmetryTest : Tells whether the shocks are skewed.

    Notes
    -----
    Parameter uncertainty is left out, as it is from the models' own intervals, so in
    short samples and at long horizons the bounds are too narrow.

    References
    ----------
    Bai, J. and Ng, S. (2001). A consistent test for conditional symmetry in time
    series models. *Journal of Econometrics* 103, 225-258, for the shocks.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from statsmodels.tsa.ar_model import AutoReg
    >>> from sm_symmetry import forecast_interval
    >>> fitted = AutoReg(sunspots.load().data["SUNACTIVITY"], lags=9).fit()
    >>> forecast_interval(fitted, steps=2, rng=0).round()
         mean  lower  upper
    309  31.0    7.0   65.0
    310  63.0   24.0  113.0
    """
    steps = check_integer("steps", steps, 1, _MOST_STEPS)
    alpha, reps = check_alpha(alpha), check_reps(reps)
    if steps * reps > _MOST_VALUES:
        raise ValueError(
            rule("reps", f"at most {_MOST_VALUES // steps:,} for {steps} steps", reps)
        )
    generator = np.random.default_rng(draw_seed(rng))
    forecaster = find_forecaster(fitted)
    innovations = read_innovations(fitted)
    _check_exog(fitted, exog, steps)

    def shocks(shape: tuple[int, int]) -> FloatArray:
        return generator.choice(innovations.series.values, shape)

    mean, paths = forecaster(fitted, exog, (steps, reps), shocks)
    if np.isnan(paths).any() or not np.isfinite(mean).all():
        raise ValueError(
            f"Some forecasts of {innovations.model_name} are not numbers. Check exog "
            "for gaps, and the model for explosive or multiplicative terms."
        )
    lower, upper = np.quantile(paths, [alpha / 2, 1 - alpha / 2], axis=1)
    emit(
        [
            *innovations.warnings,
            *_scarcity_warnings(innovations.series.nobs, reps, alpha),
        ]
    )
    labels = getattr(mean, "index", None)
    frame = pd.DataFrame(
        {"mean": np.ravel(mean), "lower": lower, "upper": upper}, labels
    )
    frame.attrs["note"] = _NOTE
    return frame


def _check_exog(fitted: Any, exog: Any, steps: int) -> None:
    """Refuse what the libraries would ignore or reshape."""
    if exog is None or isinstance(exog, dict) or np.ndim(exog) > 2:
        return
    model = getattr(fitted, "model", None)
    if model is not None and all(
        getattr(model, x, None) is None for x in ("exog", "x")
    ):
        raise ValueError("exog must be None, as the model has no regressors.")
    if np.size(exog) % steps or (np.ndim(exog) == 2 and len(exog) != steps):
        requirement = f"of shape ({steps}, k), with a row for each step"
        raise ValueError(rule("exog", requirement, np.shape(exog)))


def _scarcity_warnings(nobs: int, reps: int, alpha: float) -> list[str]:
    needed = math.ceil(2 * _FEWEST_IN_TAIL / alpha)
    few = f"too few for alpha={alpha:g}, which needs {needed:,}"
    shocks = (
        f"{nobs} shocks are {few}: the bounds cannot reach beyond the largest seen, "
        f"and will be too narrow. Raise alpha or fit more data. {_NOTE}"
    )
    return [shocks] * (nobs < needed) + [f"{reps} paths are {few}. Raise reps."] * (
        reps < needed
    )
