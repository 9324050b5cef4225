"""What a reader returns, and what the conditional test receives."""

import itertools
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals._checks import AUTOCORRELATED
from sm_symmetry.seasons._timeline import Timeline
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._order import RowOrder
from sm_symmetry.storage import stored_as

# Where an error distribution's quantiles are kept: evenly spaced normal scores.
NORMAL_SCORES = np.linspace(-4.5, 4.5, 181)


@stored_as("error law")
@dataclass(frozen=True, eq=False)
class ErrorDistribution:
    """The distribution that a model assumes for its shocks."""

    # Stored by these names.
    name: str = ""  # empty if the model assumes none
    quantiles: FloatArray | None = None  # at NORMAL_SCORES; None for the normal's
    scores: FloatArray | None = None  # each shock's normal score, if skew is allowed


NORMAL_ERRORS = ErrorDistribution("normal")


@stored_as("terms")
@dataclass(frozen=True)
class Terms:
    """What a model has already, so that no advice repeats it."""

    # Stored by these names.
    # "arch", "AutoReg", "ARIMA", "smoothing", "series" (our own autoregression) or ""
    family: str = ""
    arma: int = 0  # the number of autoregressive and moving-average coefficients
    lags: tuple[int, ...] = ()  # those of the autoregressive ones, less any seasonal
    moving_averages: tuple[int, ...] = ()  # and those of the others
    season: int = 0  # the length of the model's own
    seasonal_terms: int = 0  # of the ARMA coefficients
    has_dummies: bool = False  # for single dates
    has_regressors: bool = False  # known only of arch
    volatility: str = ""  # arch's class for a variance that changes
    has_memory: bool = False  # that variance follows its own past, as GARCH's does
    is_asymmetric: bool = False  # that variance reacts to the sign of a shock
    is_transformed: bool = False  # by Box-Cox, a pipeline or relative errors
    can_forecast: bool = False  # forecast_interval serves it

    @property
    def leading_lags(self) -> int:
        """How many lags from the first on have a coefficient."""
        taken = {*self.lags, *self.moving_averages}
        return next(k for k in itertools.count() if k + 1 not in taken)


UNKNOWN_TERMS = Terms()


@dataclass(frozen=True, eq=False)
class Innovations:
    """The usable shocks of one equation, detached from the fitted model."""

    series: CleanSeries  # with mean 0 and standard deviation 1 (divisor n - 1)
    model_name: str
    tested: CleanSeries  # the same, less what the model's regressors still explain
    timeline: Timeline
    autocorrelation: Remarks = ()  # of `tested`
    design: FloatArray | None = field(default=None, repr=False)
    warnings: Remarks = ()
    distribution: ErrorDistribution = field(default_factory=ErrorDistribution)
    terms: Terms = UNKNOWN_TERMS
    order: RowOrder = field(default_factory=RowOrder)

    @property
    def other_warnings(self) -> Remarks:
        """Those that remain for a test that allows for autocorrelation."""
        return tuple(one for one in self.warnings if one.kind != AUTOCORRELATED.kind)


@dataclass(frozen=True, eq=False)
class Equation:
    """The residuals of one equation as its reader found them, a row for each date."""

    values: FloatArray  # of constant variance, and finite unless they are excluded
    model_name: str  # such as "ARIMA(1,1,1)"
    name: Hashable = None  # of the dependent variable
    index: pd.Index | None = None
    order: RowOrder | None = None  # if the index has been read already
    # A mask of unusable rows for each reason; the first reason that applies counts.
    excluded: Mapping[str, np.ndarray] = field(default_factory=dict)
    absent: int = 0  # rows with missing data that the model itself removed
    places: np.ndarray | None = None  # of each row, before those were removed
    # Of residuals that were read before: their rows in the data, and its length.
    origin: tuple[np.ndarray, int] | None = None
    rounding: float | FloatArray = 0.0  # a residual of this size is rounding error
    sequential: bool = True  # the model took the order of the rows for that of time
    # What a fit can leave in the mean or the spread of its residuals.
    fitted: FloatArray | None = None
    regressors: FloatArray | None = None
    endog: FloatArray | None = None  # the data that the model explains
    errors: FloatArray | None = None  # before division by a changing volatility
    design: FloatArray | None = None  # the regressors of a least-squares fit
    notes: Remarks = ()
    warnings: Remarks = ()
    distribution: ErrorDistribution = field(default_factory=ErrorDistribution)
    terms: Terms = UNKNOWN_TERMS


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
