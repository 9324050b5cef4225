"""What a reader returns, and what the conditional test receives."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._typing import FloatArray
from sm_symmetry.series import CleanSeries
from sm_symmetry.storage import stored_as

# Reasons for leaving rows out. Each completes "Left out 3 rows ...".
MISSING = "with missing data"
START_UP = "that the model needs to start up"
FITTED_EXACTLY = "fitted exactly by construction, as by a dummy for one date"

RELATIVE_ERRORS = "The shocks are relative errors, (y - fitted) / fitted."
# What to do once the shocks are found to be skewed.
BACKTEST = "Check them on your data with backtest_intervals."
FORECAST = (
    "Next: forecast_interval(fitted, steps) gives bounds that follow the skew. "
    + BACKTEST
)
TRANSFORM = (
    "Next: transform the dependent variable, by logs or a SymmetrizingTransformer, "
    "and refit."
)

NOT_CONVERGED = (
    "The fit did not converge, so its residuals may not be the model's shocks and "
    "the results may mislead. Refit with more iterations, rescaled data or a simpler "
    "model."
)


# Where an error law's quantiles are kept: evenly spaced normal scores.
LAW_SCORES = np.linspace(-4.5, 4.5, 181)


@stored_as("error law")
@dataclass(frozen=True, eq=False)
class ErrorLaw:
    """The distribution that a model assumes for its shocks.

    Attributes
    ----------
    name : str
        What to call it; empty if the model assumes none.
    quantiles : ndarray or None
        Those at `LAW_SCORES`, for a variance of one; None stands for the normal's.
    scores : ndarray or None
        If the law can be skewed: each shock's normal score under it.
    """

    name: str = ""
    quantiles: FloatArray | None = None
    scores: FloatArray | None = None


NORMAL_LAW = ErrorLaw("normal")


@dataclass(frozen=True, eq=False)
class Innovations:
    """The usable shocks of one equation, detached from the fitted model.

    Attributes
    ----------
    series : CleanSeries
        The innovations, with mean 0 and standard deviation 1 (divisor n - 1).
    model_name : str
        A short name, such as ``"ARIMA(1,1,1)"``.
    design : ndarray or None
        The regressors of a least squares fit, one row for each innovation.
    warnings : tuple of str
        Why a test may mislead, and what to do. They have not been emitted.
    law, remedy
        What the model assumes of its shocks, and what to do if they are skewed.
    """

    series: CleanSeries
    model_name: str
    design: FloatArray | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()
    law: ErrorLaw = field(default_factory=ErrorLaw)
    remedy: str = TRANSFORM


@dataclass(frozen=True, eq=False)
class Equation:
    """The residuals of one equation as its reader found them, a row for each date.

    Attributes
    ----------
    values : ndarray
        Residuals of constant variance. Rows that are not excluded must be finite.
    model_name, name, index
        The model's short name, its dependent variable, and its row labels or None.
    excluded : mapping of str to ndarray
        A mask of unusable rows for each reason; the first reason that applies counts.
    absent : int
        Rows with missing data that the model itself removed.
    rounding : float or ndarray
        The size of a residual that is only rounding error.
    sequential : bool
        The model took the order of the rows for the order of time.
    fitted, regressors : ndarray or None
        What a fit that may be shrunk or lack a constant can leave in its residuals.
    errors : ndarray or None
        The residuals before they were divided by a changing volatility.
    design, notes, warnings, law, remedy
        Passed on to the innovations.
    """

    values: FloatArray
    model_name: str
    name: Hashable = None
    index: pd.Index | None = None
    excluded: Mapping[str, np.ndarray] = field(default_factory=dict)
    absent: int = 0
    rounding: float | FloatArray = 0.0
    sequential: bool = True
    fitted: FloatArray | None = None
    regressors: FloatArray | None = None
    errors: FloatArray | None = None
    design: FloatArray | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    law: ErrorLaw = field(default_factory=ErrorLaw)
    remedy: str = TRANSFORM


def rounding_error(size: Any, *sources: Any) -> FloatArray:
    """Bound the noise in a residual computed from `sources` in terms of this size."""
    single = any(np.asarray(source).dtype == np.float32 for source in sources)
    return np.abs(np.asarray(size, dtype=float)) * (1e-6 if single else 1e-13)


def pad_start(values: Any, nobs: int) -> FloatArray:
    """Put NaN in place of the leading rows that a model has trimmed."""
    values = np.asarray(values, dtype=float)
    padding = np.full((nobs - len(values), *values.shape[1:]), np.nan)
    return np.concatenate([padding, values])


def lag_label(lags: Any) -> str:
    """Write lags 1 to p as ``p``, and any others as a list."""
    lags = [int(lag) for lag in ([] if lags is None else lags)]
    if lags == list(range(1, len(lags) + 1)):
        return str(len(lags))
    return f"[{','.join(map(str, lags))}]"
