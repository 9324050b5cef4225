"""Every univariate model of the arch package, fitted or fixed."""

import copy
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sm_symmetry._remarks import Remark, Remarks, refusal
from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import (
    NORMAL_SCORES,
    Equation,
    ErrorDistribution,
    Terms,
    lag_label,
    rounding_error,
)
from sm_symmetry.residuals._least_squares import one_date_rows

_DISTRIBUTION_NAMES = {
    "Normal": "normal",
    "StudentsT": "t",
    "SkewStudent": "skew-t",
    "GeneralizedError": "GED",
}
_OUTSIDE_SAMPLE = "held back for lags or outside the estimation sample"
# Beyond these standard deviations arch's optimiser can stall and report success.
_SAFE_SCALES = (0.03, 1000.0)
# Standardised residuals have unit variance if the parameters suit the data.
_PLAUSIBLE_SPREADS = (1 / 3, 3.0)
# A fit has failed if it is this many log-likelihood points below its starting values.
# No maximum is below them at all; the margin allows for our own start of the recursion.
_LARGEST_SHORTFALL = 10.0
_SIMPLER = "Refit with more iterations, or a simpler model."
_RESCALE = "Refit with rescale=True."
_IN_UNITS = (
    "Parameters passed to fix() must be in the units of the data. Take them from a fit "
    "of the same model object with rescale=True."
)
_FAILED = Remark(
    "failed arch fit",
    "The fit of {model} has failed: its log-likelihood is {shortfall:,.0f} below that "
    "of arch's starting values, and its standardised residuals have mean {mean:z.2g} "
    "and standard deviation {deviation:.2g} instead of 0 and 1.",
    _RESCALE,
)
_STOPPED = Remark(
    "stopped arch fit",
    "The fit of {model} has failed: arch reports no convergence, on residuals whose "
    "standard deviation of {scale:.2g} is outside the range that its optimiser needs.",
    _RESCALE,
)
_UNSUITED = Remark(
    "unsuited parameters",
    "The standardised residuals have a root mean square of {spread:.2g} instead of 1, "
    "so the parameters do not suit these data.",
    _IN_UNITS,
)
_BADLY_SCALED = Remark(
    "badly scaled for arch",
    "The residuals have a standard deviation of {scale:.2g}.",
    "At that scale the fit can fail to converge yet report success, and results may "
    "mislead. Refit with rescale=True.",
)


def read_arch(fitted: Any) -> list[Equation]:
    """Read residuals over their conditional volatility."""
    model = fitted.model
    errors = np.asarray(fitted.resid, dtype=float)
    volatility = np.asarray(fitted.conditional_volatility, dtype=float)
    # Fixed results do not record their sample, but pad it with NaN.
    outside = np.isnan(errors)
    data = np.ravel(np.asarray(model.y, dtype=float)) * rescaling(fitted)
    with np.errstate(divide="ignore", invalid="ignore"):
        values = np.where(errors == 0, 0.0, errors / volatility)
        rounding = np.nan_to_num(rounding_error(data / volatility))
    labelled = fitted.resid if isinstance(fitted.resid, pd.Series) else None
    is_frame, x = isinstance(model.y, pd.DataFrame), getattr(model, "x", None)
    equation = Equation(
        values,
        _name(model),
        name=model.y.columns[0] if is_frame else getattr(model.y, "name", None),
        index=None if labelled is None else labelled.index,
        excluded={
            _OUTSIDE_SAMPLE: outside,
            messages.FITTED_EXACTLY: one_date_rows(x, ~outside),
        },
        rounding=rounding,
        regressors=None if x is None else np.asarray(x, float).reshape(len(data), -1),
        errors=errors,
        endog=data / rescaling(fitted),
        warnings=_checked_fit(fitted, errors[~outside], values[~outside]),
        distribution=_error_distribution(fitted, values),
        terms=_terms(model),
    )
    return [equation]


def rescaling(fitted: Any) -> float:
    """Return the factor in arch's units, which a model keeps for a later ``fix``."""
    return getattr(fitted, "scale", getattr(fitted.model, "scale", 1.0))


def _terms(model: Any) -> Terms:
    from arch.univariate import ARX, HARX

    volatility, given = model.volatility, getattr(model, "lags", None)
    reach = [] if given is None or not np.size(given) else np.ravel(given).tolist()
    # An ARX keeps each lag twice, as a range of one. MAMean keeps only its order.
    lags = sorted(set(reach)) if isinstance(model, ARX) else []
    moving_averages = (
        [] if isinstance(model, HARX) else range(1, max(reach, default=0) + 1)
    )
    return Terms(
        "arch",
        arma=len(lags or moving_averages or reach),
        lags=tuple(lags),
        moving_averages=tuple(moving_averages),
        has_regressors=bool(np.size(getattr(model, "x", 0)) > 1),
        volatility=""
        if volatility.name == "Constant Variance"
        else type(volatility).__name__,
        has_memory=bool(getattr(volatility, "q", 0)),
        is_asymmetric=bool(
            getattr(volatility, "o", 0) or "gamma" in volatility.parameter_names()
        ),
        can_forecast=type(model).__name__ != "ARCHInMean",
    )


def _error_distribution(fitted: Any, values: FloatArray) -> ErrorDistribution:
    from arch.univariate import SkewStudent

    assumed = fitted.model.distribution
    shape = np.asarray(fitted.params)[len(fitted.params) - assumed.num_params :]
    name = _DISTRIBUTION_NAMES.get(type(assumed).__name__, assumed.name)
    try:
        quantiles = np.asarray(assumed.ppf(special.ndtr(NORMAL_SCORES), shape), float)
    except ValueError:  # fix() takes any parameters, and a failed fit gives NaN
        return ErrorDistribution(name)
    if np.allclose(quantiles, -quantiles[::-1], atol=1e-4) and not isinstance(
        assumed, SkewStudent
    ):
        return ErrorDistribution(name, quantiles)
    shares = np.clip(assumed.cdf(np.nan_to_num(values), shape), 1e-15, 1 - 1e-15)
    return ErrorDistribution(name, quantiles, special.ndtri(shares))


def _checked_fit(fitted: Any, errors: FloatArray, values: FloatArray) -> Remarks:
    """Refuse a fit that has failed, and return any warnings about one that has not."""
    if not (errors.size and np.isfinite(values).all() and np.ptp(errors)):
        return ()  # such residuals are refused later
    has_dynamics = fitted.model.volatility.num_params > 1
    if not hasattr(fitted, "convergence_flag"):
        return _checked_fix(fitted, errors, values, has_dynamics)
    is_rescaled, scale = bool(fitted.model.rescale), float(errors.std())
    is_safe = is_rescaled or _SAFE_SCALES[0] < scale < _SAFE_SCALES[1]
    if (shortfall := _shortfall(fitted, errors)) > _LARGEST_SHORTFALL:
        reason = _FAILED.of(
            model=_name(fitted.model),
            shortfall=shortfall,
            mean=float(values.mean()),
            deviation=float(values.std()),
        )
        raise refusal(
            ValueError, replace(reason, advice=_SIMPLER) if is_rescaled else reason
        )
    if has_dynamics and not is_safe:
        if fitted.convergence_flag:
            reason = _STOPPED.of(model=_name(fitted.model), scale=scale)
            raise refusal(ValueError, reason)
        return (_BADLY_SCALED.of(scale=scale),)
    if fitted.convergence_flag:
        stalled = messages.NOT_CONVERGED
        return (replace(stalled, advice=_SIMPLER) if is_rescaled else stalled,)
    return ()


def _checked_fix(
    fitted: Any, errors: FloatArray, values: FloatArray, has_dynamics: bool
) -> Remarks:
    """Judge the user's own parameters, which need not maximise the likelihood."""
    spread = float(np.sqrt(np.mean(values**2)))
    is_plausible = _PLAUSIBLE_SPREADS[0] < spread < _PLAUSIBLE_SPREADS[1]
    if is_plausible or _shortfall(fitted, errors) <= _LARGEST_SHORTFALL:
        return ()
    if has_dynamics:
        raise refusal(ValueError, _UNSUITED.of(spread=spread))
    return (_UNSUITED.of(spread=spread),)  # a constant variance only rescales them


def _shortfall(fitted: Any, errors: FloatArray) -> float:
    """Return how much likelier the errors are under arch's starting values.

    Unlike the size of the standardised residuals, this cannot blame a converged fit
    for heavy tails, and it also sees a mean that has run away.
    """
    model = fitted.model
    volatility, distribution = copy.deepcopy(model.volatility), model.distribution
    if getattr(model, "constant", False):
        errors = errors - errors.mean()
    with np.errstate(all="ignore"):
        variances = volatility.compute_variance(
            volatility.starting_values(errors),
            errors,
            np.zeros(errors.size),
            volatility.backcast(errors),
            volatility.variance_bounds(errors),
        )
        shape = distribution.starting_values(errors / np.sqrt(variances))
        start = distribution.loglikelihood(shape, errors, variances)
    return float(start - fitted.loglikelihood)


def _name(model: Any) -> str:
    parts = [_mean_name(model), _volatility_name(model.volatility)]
    return "-".join(filter(None, parts)) or model.name


def _mean_name(model: Any) -> str:
    if model.name in ("Constant Mean", "Zero Mean"):
        return ""
    name = {"Least Squares": "LS", "AR-X": "ARX", "HAR-X": "HARX"}.get(
        model.name, model.name
    )
    lags: Any = getattr(model, "lags", None)
    if np.ndim(lags) == 2:  # ranges of lags, which in an AR hold one lag each
        lags = np.asarray(lags)[-1]
    if lags is None or not np.size(lags):
        return name
    return f"{name}({lag_label(lags) if np.ndim(lags) else lags})"


def _volatility_name(volatility: Any) -> str:
    if volatility.name == "Constant Variance":
        return ""
    p, o, q = (getattr(volatility, order, None) for order in "poq")
    if p is None:
        return volatility.name
    orders = [p, o, q] if o else [p, q] if q else [p]
    return f"{volatility.name}({','.join(map(str, orders))})"
