"""What a forecast needs to know of a fitted model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import FloatArray, Inverse
from sm_symmetry.residuals._base import Equation

# The paths are held at once, with a few working copies: under 1 GB in all.
MOST_VALUES = 10**7
MOST_STEPS = 3000
# The floats that a library may hold in one array while it simulates: 80 MB.
_BATCH_VALUES = 10**7


class SetupError(ValueError):
    """The user's function is at fault, so a backtest need not try another origin."""


@dataclass(frozen=True, eq=False)
class Dynamics:
    """How a model's future follows from its shocks."""

    equation: Equation
    k_params: int
    history: FloatArray
    mean: FloatArray  # the model's own forecast
    labels: pd.Index | None  # the forecast's, if they continue those of the data
    # For a linear model, entry (h, j) is the effect of a standardised shock at step j
    # on the error at step h. Otherwise, it turns shocks into paths, a column each.
    response: FloatArray | Callable[[FloatArray], FloatArray]
    unit: float = 1.0  # the standard deviation that the model gives its residuals
    levels: FloatArray | None = None  # one-step forecasts, if shocks may grow with them
    has_volatility: bool = False  # the model itself lets the size of its shocks change
    inverse: Inverse | None = None  # undoes a pipeline's transforms
    rescaled: float = 1.0  # the factor in arch's units
    exog: FloatArray | None = None  # the regressors of the latest rows, then each step
    # The library's own bounds, a column for each of the given chances of staying below.
    own_quantiles: Callable[[FloatArray], FloatArray] | None = None
    warnings: Remarks = ()

    def paths(self, shocks: FloatArray) -> FloatArray:
        """Return the values that standardised shocks lead to, a column for each."""
        if callable(self.response):
            return self.response(shocks)
        return self.response @ shocks + self.mean[:, np.newaxis]


def usual_reps(steps: int) -> int:
    return min(10_000, MOST_VALUES // steps)


def in_batches(
    simulate: Callable[[FloatArray], FloatArray], values_per_path: int
) -> Callable[[FloatArray], FloatArray]:
    """Bound the memory of a library that keeps every state of every path."""
    size = max(_BATCH_VALUES // values_per_path, 1)

    def paths(shocks: FloatArray) -> FloatArray:
        # Copied one by one, since a view would keep all of its batch's states alive.
        found = np.empty(shocks.shape)
        for k in range(0, shocks.shape[1], size):
            found[:, k : k + size] = simulate(shocks[:, k : k + size])
        return found

    return paths


def labels_after(index: pd.Index | None, steps: int) -> pd.Index | None:
    """Continue dates that have a frequency, or evenly spaced integers."""
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(index[-1] + 1, periods=steps)
    if isinstance(index, pd.DatetimeIndex) and index.freq is not None:
        return pd.date_range(index[-1], periods=steps + 1, freq=index.freq)[1:]
    if index is None or index.dtype.kind not in "iu":
        return None
    last, gaps = int(index[-1]), np.unique(np.diff(index.to_numpy("int64")))
    if gaps.size != 1 or gaps[0] <= 0:
        return None
    return pd.RangeIndex(last + gaps[0], last + gaps[0] * (steps + 1), gaps[0])


def statsmodels_labels(model: Any, steps: int) -> pd.Index | None:
    """Continue the dates that statsmodels was given or inferred, else the labels."""
    dates = model.data.dates
    return labels_after(model.data.row_labels if dates is None else dates, steps)
