"""Turn any container of one series into floats, or say why that cannot be done."""

import datetime
from collections.abc import Hashable, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import MAX_NOBS, rule
from sm_symmetry._remarks import Remark, refusal
from sm_symmetry._typing import FloatArray
from sm_symmetry.series._frames import dated_frame

_DATE_TYPES = datetime.date, datetime.time, datetime.timedelta, pd.Period
_HOLDS = "{what} holds {value} at {place}"
_INFINITE = Remark(
    "infinite",
    f"{_HOLDS}.",
    "Look for a division by zero or the log of zero, or set it to NaN.",
)
_DATE = Remark("dates", f"{_HOLDS}, a date or duration.", "Make dates the index.")
_COMPLEX = Remark("complex", f"{_HOLDS}, a complex number.", "Pass the real part.")
_OTHER = Remark("objects", f"{_HOLDS}, which is no number.", "Pass a flat sequence.")
_TEXT = Remark(
    "text",
    f"{_HOLDS}, text that is not a number.",
    "When reading the file, name a mark for missing values in na_values=, and say what "
    "a comma means with decimal= or thousands=. Remove signs such as % or $, and make "
    "any dates the index.",
)


@dataclass(frozen=True)
class RawSeries:
    """A private copy of a series as floats, with NaN where it was missing."""

    values: FloatArray
    index: pd.Index | None
    name: Hashable
    epsilon: float


def read_column(data: Any, argument: str) -> RawSeries:
    is_sized = isinstance(data, Sized) and getattr(data, "ndim", None) != 0
    if is_sized and len(data) > MAX_NOBS:
        raise ValueError(
            f"{argument} has {len(data):,} observations and the limit is "
            f"{MAX_NOBS:,}. Test a stretch of it, or aggregate it first."
        )
    if is_frame(data := from_xarray(data)):
        is_alone = len(data.columns) == 1
        series = data if is_alone else dated_frame(as_frame(data), None).series
        if len(series.columns) != 1:
            raise _shape_error(data.shape, argument)
        data = named_columns(series)[0][1]
    index = data.index if isinstance(data, pd.Series) else None
    raw = _as_array(data, argument)
    values = _as_floats(raw, index, argument)
    infinite = np.flatnonzero(np.isinf(values))
    if infinite.size:
        value, place = str(values[infinite[0]]), locate(index, infinite[0])
        raise refusal(ValueError, _INFINITE.of(what=argument, value=value, place=place))
    epsilon = np.finfo(_precision(raw.dtype)).eps
    name = getattr(data, "name", None)
    unnamed = isinstance(name, str) and not name  # polars' way of saying None
    return RawSeries(values, index, None if unnamed else name, float(epsilon))


def locate(index: pd.Index | None, position: int | np.integer) -> str:
    """Name a row as its owner knows it."""
    return f"position {position}" if index is None else f"label {index[position]}"


def is_frame(data: Any) -> bool:
    """Tell whether `data` is a pandas or polars DataFrame."""
    return hasattr(type(data), "columns") and hasattr(data, "to_numpy")


def named_columns(frame: Any) -> list[tuple[Hashable, Any]]:
    if isinstance(frame, pd.DataFrame):  # whose names may repeat
        return list(frame.items())
    return [(name, frame[name]) for name in frame.columns]


def as_frame(data: Any) -> pd.DataFrame:
    """Return a pandas frame, for naming columns in `by` and `time`."""
    if isinstance(data, pd.Series):
        return data.to_frame("y" if data.name is None else data.name)
    if isinstance(data, pd.DataFrame):
        return data
    if not is_frame(data):
        kinds = "a pandas or polars DataFrame, or a Series, when by or time is given"
        raise TypeError(rule("data", kinds, type(data).__name__))
    return pd.DataFrame({name: _from_polars(data[name]) for name in data.columns})


def _from_polars(column: Any) -> Any:
    values = column.to_numpy()
    if zone := getattr(column.dtype, "time_zone", None):  # NumPy is handed UTC
        return pd.to_datetime(values, utc=True).tz_convert(zone)
    return values if values.ndim == 1 else list(values)


def from_xarray(data: Any) -> Any:
    """Return a DataArray as a pandas object with time down the rows; else `data`."""
    if not hasattr(type(data), "coords") or getattr(data, "ndim", 0) not in (1, 2):
        return data
    times = [c for c in data.coords.values() if c.ndim == 1 and c.dtype.kind in "Mm"]
    rows = times[0].dims[0] if times else data.dims[0]
    converted = data.transpose(rows, ...).to_pandas()
    if not times:
        return converted
    return converted.set_axis(times[0].variable.to_index().rename(times[0].name))


def _shape_error(shape: tuple[int, ...], argument: str) -> ValueError:
    return ValueError(
        f"{argument} must be one series, of shape (n,) or (n, 1); got shape {shape}. "
        "Select one column, alone or with its dates, or pass the whole frame to "
        "symmetry_table or reversibility_table."
    )


def _precision(dtype: Any) -> type[np.floating[Any]]:
    """Return the type whose rounding errors the values have."""
    return np.float32 if dtype == np.float32 else np.float64


def _as_array(data: Any, argument: str) -> np.ndarray:
    if isinstance(data, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        if isinstance(data.dtype, np.dtype) or data.dtype.kind not in "biuf":
            return np.asarray(data)
        inner = getattr(data.dtype, "numpy_dtype", getattr(data.dtype, "subtype", None))
        return data.to_numpy(dtype=_precision(inner), na_value=np.nan)
    try:
        raw = np.asanyarray(data)
    except ValueError:  # a ragged list
        raw = np.array(data, dtype=object)
    if raw.ndim == 0:
        raise TypeError(rule(argument, "a list, array or Series of numbers", data))
    if raw.shape[1:] not in ((), (1,)):
        raise _shape_error(raw.shape, argument)
    if raw.dtype.kind == "c" and not hasattr(data, "dtype"):
        raw = np.array(data, dtype=object)  # keep the offending value findable
    if isinstance(raw, np.ma.MaskedArray):
        container = np.promote_types(raw.dtype, "f4") if raw.dtype.kind == "f" else "O"
        raw = np.ma.filled(raw.astype(container), np.nan)
    return np.asarray(raw).reshape(-1)


def _as_floats(raw: np.ndarray, index: pd.Index | None, argument: str) -> FloatArray:
    if raw.dtype.kind in "biuf":
        return raw.astype(float)
    items = pd.Series(raw).astype(object)  # with pandas' own types for NumPy's dates
    missing = items.isna() | items.map(str).str.strip().str.lower().isin(["", "nan"])
    is_complex = items.map(lambda item: isinstance(item, complex | np.complexfloating))
    bad = ~missing & pd.to_numeric(items.mask(is_complex), errors="coerce").isna()
    if not bad.any():
        # Not the numbers from to_numeric, which can be off in the last digit.
        return items.mask(missing, np.nan).to_numpy().astype(float)
    row = bad.argmax()
    reason = _COMPLEX if is_complex[row] else _OTHER
    reason = _DATE if isinstance(items[row], _DATE_TYPES) else reason
    facts = {"what": argument, "place": locate(index, row)}
    if isinstance(items[row], str | bytes):
        raise refusal(ValueError, _TEXT.of(value=repr(str(items[row])[:60]), **facts))
    raise refusal(TypeError, reason.of(value=str(items[row])[:60], **facts))
