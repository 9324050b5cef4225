"""Compare a refitted model's data with those that a backtest gave to `fit`."""

from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._base import MOST_STEPS, Dynamics, SetupError, labels_after
from sm_symmetry.forecasting._exog import COMPARED_ROWS

# If this many values in a row differ, the rows have moved: no outlier is that long.
_SHIFTED_ROWS = 10
# Single precision stays within the first share of the standard deviation. The second
# share of a typical change is too small to move a bound.
_OF_SPREAD, _OF_CHANGE = 1e-4, 0.01
_MOST_DECIMALS = 6
_OTHER_DATA = (
    "The model's data are not the values that fit was given, so its bounds would be "
    "for another date or in other units. fit must use its argument. If it transforms "
    "that, pass inverse; if it fills in dates, keep their labels. To test a model of "
    "differences, give the differences as endog."
)
_OTHER_REGRESSORS = (
    "The model's regressors are not those that fit was given, but its forecasts would "
    "use exog as it is. Transform or lag exog before the backtest, and not within fit."
)


def steps_to(dynamics: Dynamics, past: Any, targets: Any) -> np.ndarray | None:
    """Count the model's steps up to each target, if it has a calendar of its own.

    That is so if `fit` has filled in holidays, say. Otherwise each row is a step.
    """
    own, given = dynamics.equation.index, getattr(past, "index", None)
    if own is None or given is None:
        return None
    wanted = targets.index
    if isinstance(own, pd.PeriodIndex) and isinstance(given, pd.DatetimeIndex):
        given, wanted = (
            d.tz_localize(None).to_period(own.freq) for d in (given, wanted)
        )
    if isinstance(own, pd.PeriodIndex) and np.any(np.diff(own.asi8) != own.freq.n):
        return None
    # Made-up labels, as after reset_index(), do not end where the data do.
    known = given[past.notna().to_numpy()]
    if labels_after(own, 1) is None or own[-1] not in (given[-1], *known[-1:]):
        return None
    steps = _calendar(own, wanted[-1]).get_indexer(wanted).clip(0)
    if not steps.all():
        raise ValueError(
            f"The model's dates skip {wanted[steps.argmin()]}, which is to be scored. "
            "Give endog the model's frequency before the backtest."
        )
    if steps[-1] > MOST_STEPS:
        raise ValueError(
            f"{wanted[-1]} is over {MOST_STEPS:,} of the model's steps ahead."
        )
    return steps


def _calendar(own: Any, end: Any) -> pd.Index:
    """Continue regular labels from their last one up to `end`."""
    if isinstance(own, pd.PeriodIndex):
        return pd.period_range(own[-1], end, freq=own.freq)
    if isinstance(own, pd.DatetimeIndex):
        return pd.date_range(own[-1], end, freq=own.freq)
    return pd.RangeIndex(own[-1], int(end) + 1, own[-1] - own[-2])


def check_data(
    dynamics: Dynamics, history: FloatArray, past: Any, is_filled: bool
) -> None:
    """Refuse unless the model's `history`, in original units, ends as `past` does."""
    given = np.asarray(past, dtype=float)[-COMPARED_ROWS:]
    tolerance = _tolerance(history)
    limits = np.nanmin(history), np.nanmax(history)
    own: Any = dynamics.equation.index
    if is_filled and own.dtype.kind == past.index.dtype.kind:
        rows = own.get_indexer(past.index[-COMPARED_ROWS:])
        given, history = given[rows >= 0], history[rows[rows >= 0]]
    elif is_filled:  # periods in place of dates
        given, history = given[-1:], history[-1:]
    # A fit may have dropped the missing rows, which are then no steps of its model.
    readings = given, given[~np.isnan(given)]
    if not any(
        _ends_alike(history, one, tolerance)
        # Winsorising may change any number of values, but only at the model's extremes.
        or not _differences(history, one.clip(*limits), tolerance)[1].any()
        for one in readings
    ):
        raise SetupError(_OTHER_DATA)


def check_regressors(
    dynamics: Dynamics, past: Any, future: Any, is_filled: bool
) -> None:
    """Refuse if a regressor's future is a column of exog, but its past is not."""
    if dynamics.exog is None:
        return
    both = pd.concat(
        map(pd.DataFrame, (getattr(past, "iloc", past)[-_SHIFTED_ROWS:], future))
    ).infer_objects()
    numbers = both.select_dtypes(["number", "bool"]).to_numpy(float, na_value=np.nan)
    columns = [np.split(column, [-len(future)]) for column in numbers.T]
    rows = 1 if is_filled else _SHIFTED_ROWS  # of which only the last is surely alike
    for regressor in dynamics.exog.T:
        before, after = np.split(regressor, [-len(future)])
        sources = [own for own, later in columns if np.array_equal(later, after)]
        tolerance = _tolerance(before)
        if sources and not any(
            _ends_alike(before, own, tolerance, rows) for own in sources
        ):
            raise SetupError(_OTHER_REGRESSORS)


def _tolerance(own: FloatArray) -> float:
    """Return how far a model's data may be from those given, if it has rounded them."""
    own = own[~np.isnan(own)]
    spread, change = own.std(), np.abs(np.diff(own)).mean()
    multiples, unit = own * 10**_MOST_DECIMALS, 0.0
    whole = np.rint(multiples)
    if np.abs(whole).max() < 2**62 and np.allclose(multiples, whole, 1e-12, 1e-3):
        unit = np.gcd.reduce(whole.astype(np.int64)) / 10**_MOST_DECIMALS
    # A unit that is wider than the spread makes classes, as np.sign does.
    rounding = unit / 2 if unit < spread else 0.0
    return float(rounding + max(_OF_SPREAD * spread, _OF_CHANGE * change))


def _ends_alike(
    own: FloatArray, given: FloatArray, tolerance: float, rows: int = COMPARED_ROWS
) -> bool:
    """Compare from the end. Most values must agree, and no long stretch differ."""
    given, differs = _differences(own, given[-rows:], tolerance)
    if not differs.any():
        return True
    # The zeros of an intermittent series stay zeros under a root, or a shift in time.
    telling = (given != np.median(given)) | differs
    runs = np.convolve(differs, np.ones(_SHIFTED_ROWS))
    return bool(differs[telling].mean() < 0.5 and runs.max() < _SHIFTED_ROWS)


def _differences(
    own: FloatArray, given: FloatArray, tolerance: float
) -> tuple[FloatArray, np.ndarray]:
    """Return the last given values that both have, and whether each differs."""
    count = min(own.size, given.size)
    own, given = own[own.size - count :], given[given.size - count :]
    known = ~np.isnan(own + given)
    return given[known], np.abs(own - given)[known] > tolerance
