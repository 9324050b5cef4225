"""Match future regressors to those of the fit."""

import contextlib
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._typing import FloatArray
from sm_symmetry.forecasting._base import Dynamics, labels_after
from sm_symmetry.series._conversion import is_frame
from sm_symmetry.series._exog import as_pandas
from sm_symmetry.series._frames import is_dated
from sm_symmetry.series._labels import end_labels, span
from sm_symmetry.series._levels import read_level
from sm_symmetry.series._order import time_order
from sm_symmetry.series._pairing import pair_rows

COMPARED_ROWS = 300  # a backtest compares these with the data: a year of days


def names_of(regressors: Any) -> list[Hashable]:
    """Name each column of a model's regressors; None where it has no name."""
    if regressors is None:
        return []
    if is_frame(regressors):
        # statsmodels turns an unnamed Series into a column called 0.
        return [None] if list(regressors.columns) == [0] else list(regressors.columns)
    if np.ndim(regressors) == 1:
        return [getattr(regressors, "name", None) or None]
    return [None] * np.shape(regressors)[1]


def future_exog(exog: Any, names: list[Hashable], steps: int) -> FloatArray | None:
    """Return a row for each step and a column for each of `names`."""
    if not names:
        if exog is not None:
            raise ValueError("exog must be None, as the model has no regressors.")
        return None
    requirement = f"of shape ({steps}, {len(names)}), with a row for each step"
    if exog is None:
        raise ValueError(rule("exog", f"the future regressors, {requirement}", exog))
    exog = as_pandas(exog)[0]
    if isinstance(exog, pd.Series) and len(names) > 1 and steps == 1:
        exog = exog.to_frame().T  # one row of a frame
    elif isinstance(exog, pd.Series) and exog.name and list(exog.index) != names:
        exog = exog.to_frame()
    if isinstance(exog, pd.DataFrame):
        exog = _by_name(exog, names).astype(float)
    values = np.asarray(exog, dtype=float)
    if values.ndim < 2 and 1 in (steps, len(names)):
        values = values.reshape(1, -1) if steps == 1 else values.reshape(-1, 1)
    if values.shape != (steps, len(names)):
        raise ValueError(rule("exog", requirement, np.shape(exog)))
    return values


def with_past(past: Any, future: FloatArray | None) -> FloatArray | None:
    """Put a model's latest regressors above their future; any trend comes first."""
    if future is None:
        return None
    past = np.asarray(past, dtype=float)
    past = past.reshape(len(past), -1)[-COMPARED_ROWS:, -future.shape[1] :]
    return np.vstack([past, future])


def _by_name(exog: pd.DataFrame, names: list[Hashable]) -> pd.DataFrame:
    """Order the columns as in the fit; those it did not name keep their order."""
    given = list(exog.columns)
    if given == names or names.count(None) == len(names):
        return exog
    missing = [name for name in names if name is not None and name not in given]
    others = [name for name in given if name not in names]
    if missing or len(others) != names.count(None) or len(set(given)) != len(names):
        raise ValueError(
            f"exog must have the model's regressors, {names}, each once; got {given}. "
            "Select or rename its columns."
        )
    return exog[[others.pop(0) if name is None else name for name in names]]


def with_future_rows(
    forecaster: Callable[[Any], Dynamics], exog: Any, steps: int
) -> Dynamics:
    """Give a model the rows of `exog` that have the labels of its forecasts."""
    exog, has_labels = as_pandas(exog)
    if not has_labels or not (is_dated(exog.index) or _are_numbers(exog.index)):
        return forecaster(exog)
    if is_dated(exog.index):
        exog = exog.iloc[time_order(exog.index, "exog").rows]
    elif steps == 1 < len(exog) and exog.ndim == 1:
        with contextlib.suppress(ValueError):  # it may be a row, with numbered columns
            return forecaster(exog)
    dynamics = forecaster(exog.iloc[-steps:])  # only the model can tell its labels
    rows = _future_rows(exog.index, dynamics)
    is_last = np.array_equal(rows, np.arange(len(exog))[-steps:])
    return dynamics if is_last else forecaster(exog.iloc[rows])


def _future_rows(given: pd.Index, dynamics: Dynamics) -> np.ndarray:
    """Find the rows for the forecasts' labels, or else the first after the data."""
    past, steps = dynamics.equation.index, dynamics.mean.size
    labels = labels_after(past, steps) if dynamics.labels is None else dynamics.labels
    rows, wanted = np.arange(len(given)), f"{steps} rows"
    if not _counts_time_alike(given, labels, dynamics):
        if not is_dated(given):
            return rows
    elif labels is not None:
        (rows, unmatched), wanted = pair_rows(given, labels), span(labels)
        rows = rows[(rows >= 0) & (not unmatched or given.dtype == labels.dtype)]
    elif past is not None:
        rows = given.argsort()
        rows = rows[given[rows] > past[-1]][:steps]
        wanted += f" after {end_labels(past)[1]}"
    if rows.size != steps:
        raise ValueError(
            f"exog has {len(given)} rows from {span(given)}, and the forecasts need "
            f"{wanted}. Give it those labels, or pass exog.to_numpy() to take its rows "
            "as they are."
        )
    return rows


def _counts_time_alike(
    given: pd.Index, labels: pd.Index | None, dynamics: Dynamics
) -> bool:
    """Tell whether the labels of `exog` count time as those of the model's data do."""
    past = dynamics.equation.index
    if given.equals(pd.RangeIndex(dynamics.mean.size)):  # as any new frame has
        return False
    if labels is not None and is_dated(labels):
        # A sample of 2,000 rows goes on with row numbers that look like years.
        return is_dated(given) or (
            _are_years(given) and dynamics.history.size not in given
        )
    if past is None:
        return False
    if _are_numbers(past) and _are_numbers(given):  # but horizons 1 to 3 are no years
        return _are_years(given) or bool(given.max() >= past.min())
    if labels is not None and _are_years(past):
        return is_dated(given)
    return past.dtype == given.dtype and past.dtype.kind == "M"


def _are_numbers(index: pd.Index) -> bool:
    return index.dtype.kind in "iuf" and index.size > 0 and not index.hasnans


def _are_years(index: pd.Index) -> bool:
    return _are_numbers(index) and read_level(index).are_years


def aligned(exog: Any, index: pd.Index | None, nobs: int) -> Any:
    """Give a backtest's regressors the labels of its series."""
    if exog is None:
        return None
    exog, labelled = as_pandas(exog)
    if not isinstance(exog, pd.Series | pd.DataFrame):
        exog = np.asarray(exog)
    if np.shape(exog)[:1] != (nobs,):
        requirement = f"of {nobs} rows, one for each of endog"
        raise ValueError(rule("exog", requirement, np.shape(exog)))
    if index is None or isinstance(exog, np.ndarray):
        return exog
    if labelled and not exog.index.equals(index):
        raise ValueError("exog must have the index of endog: exog.loc[endog.index].")
    return exog.set_axis(index)
