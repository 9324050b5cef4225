"""Match future regressors to those of the fit."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.series._conversion import is_frame

COMPARED_ROWS = 300  # a backtest holds these against the data: a year of days
_OTHER_DATES = Remark(
    "regressors of other dates",
    "exog runs from {given}, and the forecasts from {wanted}.",
    "Its rows were taken in the order given: check that they are the future ones.",
)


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


def as_pandas(exog: Any) -> Any:
    """Turn a mapping or another library's frame into a DataFrame; leave the rest."""
    if is_frame(exog) and not isinstance(exog, pd.DataFrame):
        exog = {name: exog[name] for name in exog.columns}
    if isinstance(exog, Mapping):
        return pd.DataFrame({name: np.ravel(exog[name]) for name in exog})
    return exog


def future_exog(exog: Any, names: list[Hashable], steps: int) -> FloatArray | None:
    """Return a row for each step and a column for each of `names`."""
    if not names:
        if exog is not None:
            raise ValueError("exog must be None, as the model has no regressors.")
        return None
    requirement = f"of shape ({steps}, {len(names)}), with a row for each step"
    if exog is None:
        raise ValueError(rule("exog", f"the future regressors, {requirement}", exog))
    exog = as_pandas(exog)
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


def date_warnings(exog: Any, labels: Any) -> Remarks:
    """Warn if the rows of `exog` are dated, but not as the forecasts are."""
    index: Any = getattr(exog, "index", None)
    dated = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    if not dated or type(labels) is not type(index) or index.equals(labels):
        return ()
    given, wanted = (f"{dates[0]} to {dates[-1]}" for dates in (index, labels))
    return (_OTHER_DATES.of(given=given, wanted=wanted),)


def aligned(exog: Any, index: pd.Index | None, nobs: int) -> Any:
    """Give a backtest's regressors the labels of its series."""
    if exog is None:
        return None
    labelled = isinstance(exog, pd.Series | pd.DataFrame)
    exog = as_pandas(exog)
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
