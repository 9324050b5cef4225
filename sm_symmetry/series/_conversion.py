"""Turn any container of one series into floats, or say why that cannot be done."""

import datetime
import decimal
import numbers
from collections.abc import Hashable, Sized
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import MAX_NOBS, rule
from sm_symmetry._remarks import Remark, as_template, refusal
from sm_symmetry._typing import FloatArray
from sm_symmetry.series._text_numbers import remedy_for

_DATE_TYPES = (
    datetime.date,
    datetime.time,
    datetime.timedelta,
    np.datetime64,
    np.timedelta64,
    pd.Period,
)
_HOLDS = "{what} holds {value} at {place}"
_INFINITE = Remark(
    "infinite",
    f"{_HOLDS}.",
    "Look for a division by zero or the log of zero, or set it to NaN.",
)
_DATE = Remark(
    "dates",
    f"{_HOLDS}, a date or duration.",
    "Pass the values, with any dates as their index.",
)
_COMPLEX = Remark(
    "complex", f"{_HOLDS}, a complex number.", "Pass the real part or the modulus."
)
_OTHER = Remark(
    "objects", f"{_HOLDS}, which is not a number.", "Pass a flat sequence of numbers."
)
_TEXT = Remark("text", f"{_HOLDS}, text that is not a number.")


@dataclass(frozen=True)
class RawSeries:
    """A private copy of a series as floats, with NaN where it was missing."""

    values: FloatArray
    index: pd.Index | None
    name: Hashable
    epsilon: float


def read_column(data: Any, argument: str) -> RawSeries:
    _check_length(data, argument)
    data = _single_column(from_xarray(data), argument)
    index = data.index if isinstance(data, pd.Series) else None
    raw = _as_array(data, argument)
    values = _as_floats(raw, index, argument)
    infinite = np.flatnonzero(np.isinf(values))
    if infinite.size:
        value, place = str(values[infinite[0]]), locate(index, infinite[0])
        raise refusal(ValueError, _INFINITE.of(what=argument, value=value, place=place))
    epsilon = np.finfo(np.float32 if raw.dtype == np.float32 else np.float64).eps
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


def from_xarray(data: Any) -> Any:
    """Return a DataArray as a pandas object with time down the rows; else `data`."""
    if not hasattr(type(data), "coords") or getattr(data, "ndim", 0) not in (1, 2):
        return data
    times = [c for c in data.coords.values() if c.ndim == 1 and c.dtype.kind in "Mm"]
    rows = times[0].dims[0] if times else data.dims[0]
    converted = data.transpose(rows, ...).to_pandas()
    if not times:
        return converted
    return converted.set_axis(pd.Index(times[0].values, name=times[0].name))


def _check_length(data: Any, argument: str) -> None:
    sized = isinstance(data, Sized) and getattr(data, "ndim", None) != 0
    if sized and len(data) > MAX_NOBS:
        raise ValueError(
            f"{argument} has {len(data):,} observations and the limit is "
            f"{MAX_NOBS:,}. Test a stretch of it, or aggregate it first."
        )


def _single_column(data: Any, argument: str) -> Any:
    if not is_frame(data):
        return data
    if len(data.columns) != 1:
        raise _shape_error(data.shape, argument)
    return named_columns(data)[0][1]


def _shape_error(shape: tuple[int, ...], argument: str) -> ValueError:
    return ValueError(
        f"{argument} must be one series, of shape (n,) or (n, 1); got shape {shape}. "
        "Select one column, with any dates as its index, or pass the whole frame to "
        "symmetry_table or reversibility_table."
    )


def _as_array(data: Any, argument: str) -> np.ndarray:
    if isinstance(data, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        if isinstance(data.dtype, np.dtype) or data.dtype.kind not in "biuf":
            return np.asarray(data)
        return data.to_numpy(dtype=float, na_value=np.nan)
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
    values = np.empty(raw.size)
    for position, item in enumerate(raw):
        value = _as_float(item)
        if isinstance(value, Remark):
            shown = repr(str(item)) if isinstance(item, str) else str(item)
            place = locate(index, position)
            reason = value.of(what=argument, value=shown[:60], place=place)
            if value is not _TEXT:
                raise refusal(TypeError, reason)
            advice = as_template(remedy_for(raw))
            raise refusal(ValueError, replace(reason, advice=advice))
        values[position] = value
    return values


def _as_float(item: object) -> float | Remark:
    """Return the number that an item holds, or the reason why it holds none."""
    if item is None or item is pd.NA or item is np.ma.masked:
        return np.nan
    if isinstance(item, _DATE_TYPES):
        return _DATE
    if isinstance(item, numbers.Real | decimal.Decimal | np.bool_):
        return float(item)
    if isinstance(item, numbers.Complex):
        return _COMPLEX
    if not isinstance(item, str | bytes):
        return _OTHER
    try:
        return float(item)
    except ValueError:
        return _TEXT
