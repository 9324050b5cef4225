"""Take apart and rebuild the values of Python, NumPy and pandas.

Only what every supported version of these means alike is used: their own pickles, and
pandas' names for frequencies, have changed.
"""

import datetime as dt
import decimal
import re
import uuid
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

_Parts = tuple[Any, ...]
_FROM_TEXT = {"decimal": decimal.Decimal, "uuid": uuid.UUID, "complex": complex}
_GENERATORS = ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")


def parts_of(item: Any) -> _Parts | None:
    """Return the key of a builder and its arguments; None for an unknown type."""
    if type(item) in (tuple, frozenset, set):
        return type(item).__name__, list(item)
    if type(item) is dict:
        return "dict", list(item), list(item.values())
    if type(item) is range:
        return "range", item.start, item.stop, item.step
    for kind, cls in _FROM_TEXT.items():
        if type(item) is cls:
            return kind, str(item)
    if isinstance(item, pd.Index):
        return _index_parts(item)
    return _numpy_parts(item) or _time_parts(item)


def _numpy_parts(item: Any) -> _Parts | None:
    if isinstance(item, np.generic):
        return "scalar", np.asarray(item)
    if type(item) in (np.ndarray, np.memmap) and item.dtype.kind != "V":
        content = item.ravel().tolist() if item.dtype.hasobject else item.tobytes()
        return "array", item.dtype.str, list(item.shape), content, item.flags.writeable
    if type(item) is np.random.RandomState:
        return "RandomState", item.get_state(legacy=False)
    if type(item) is np.random.Generator:
        return "Generator", item.bit_generator
    if isinstance(item, np.random.BitGenerator) and type(item).__name__ in _GENERATORS:
        return "bits", item.state
    if type(item) is np.random.SeedSequence:
        return "SeedSequence", item.state
    return None


def _time_parts(item: Any) -> _Parts | None:
    if item is pd.NA or item is pd.NaT:
        return "missing", item is pd.NaT
    if isinstance(item, pd.Timestamp | pd.Timedelta | pd.Period | pd.Interval):
        return "label", pd.Index([item])
    if isinstance(item, pd.offsets.BaseOffset) and hasattr(
        pd.offsets, type(item).__name__
    ):
        options = {name: v for name, v in item.kwds.items() if name != "calendar"}
        return "offset", type(item).__name__, item.n, item.normalize, options
    if type(item) in (dt.date, dt.time, dt.datetime):
        zone = getattr(item, "tzinfo", None)
        text = (item.replace(tzinfo=None) if zone else item).isoformat()
        return "calendar", type(item).__name__, text, zone, getattr(item, "fold", 0)
    if type(item) is dt.timedelta:
        return "timedelta", item.days, item.seconds, item.microseconds
    if isinstance(item, dt.tzinfo):
        # zoneinfo, pytz and dateutil each keep the name somewhere else.
        file = re.search(r"tzfile\('(?:.*zoneinfo/)?(.*)'", repr(item))
        name = getattr(item, "key", None) or getattr(item, "zone", None)
        zone = f"dateutil/{file[1]}" if file else name or item.utcoffset(None)
        return None if zone is None else ("zone", zone)
    return None


def _index_parts(index: pd.Index) -> _Parts | None:
    if isinstance(index, pd.MultiIndex):
        return "levels", list(index.levels), list(index.codes), list(index.names)
    parts: _Parts
    if isinstance(index, pd.RangeIndex):
        parts = "range", range(index.start, index.stop, index.step)
    elif isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        zone = getattr(index, "tz", None)
        parts = (
            "times",
            (index.tz_convert(None) if zone else index).to_numpy(),
            zone,
            index.freq,
        )
    elif isinstance(index, pd.PeriodIndex):
        parts = "periods", index.asi8, index.freq
    elif isinstance(index, pd.CategoricalIndex):
        parts = "categories", index.codes, index.categories, index.ordered
    elif isinstance(index, pd.IntervalIndex):
        parts = "intervals", index.left, index.right, index.closed
    elif isinstance(index.dtype, np.dtype):
        parts = "array", index.to_numpy()
    else:
        is_arrow = isinstance(index.dtype, pd.ArrowDtype)
        parts = "extension", index.tolist(), str(index.dtype), is_arrow
    return "index", index.name, *parts


def _array(dtype: str, shape: list[int], content: Any, writeable: bool) -> np.ndarray:
    if isinstance(content, bytes):
        array = np.frombuffer(content, dtype).reshape(shape).copy()
    else:
        array = np.fromiter(content, object, len(content)).reshape(shape)
    array.flags.writeable = writeable
    return array


def _times(values: np.ndarray, zone: Any, freq: Any) -> pd.Index:
    index = pd.Index(values)
    index = index.tz_localize("UTC").tz_convert(zone) if zone else index
    try:
        return type(index)(index, freq=freq) if freq else index
    except ValueError:  # across a change of clocks, pandas 2 and 3 differ on "a day"
        return index


def _extension(labels: list[Any], dtype: Any, is_arrow: bool) -> pd.Index:
    if is_arrow and dtype == "string[pyarrow]":  # which names pandas' own strings too
        dtype = "utf8[pyarrow]"
    try:
        return pd.Index(labels, dtype=dtype)
    except (ImportError, NotImplementedError, TypeError, NameError, ValueError):
        return pd.Index(labels)  # this pandas, or one without pyarrow, lacks the type


def _bit_generator(state: dict[str, Any]) -> Any:
    bits = getattr(np.random, state["bit_generator"])()
    bits.state = state
    return bits


def _random_state(state: dict[str, Any]) -> np.random.RandomState:
    restored = np.random.RandomState(_bit_generator(state))
    restored.set_state(state)
    return restored


def _calendar(kind: str, text: str, zone: Any, fold: int) -> Any:
    value = getattr(dt, kind).fromisoformat(text)
    if hasattr(zone, "localize"):  # pytz
        return zone.localize(value)
    return value if kind == "date" else value.replace(tzinfo=zone, fold=fold)


_INDEXES: dict[str, Callable[..., pd.Index]] = {
    "range": pd.Index,
    "times": _times,
    "periods": lambda ordinals, freq: pd.Index(
        pd.arrays.PeriodArray(ordinals, dtype=pd.PeriodDtype(freq))
    ),
    "categories": lambda *parts: pd.Index(pd.Categorical.from_codes(*parts)),
    "intervals": pd.IntervalIndex.from_arrays,
    "array": lambda values: pd.Index(values, dtype=values.dtype, tupleize_cols=False),
    "extension": _extension,
}
BUILDERS: dict[str, Callable[..., Any]] = {
    **_FROM_TEXT,
    "tuple": tuple,
    "frozenset": frozenset,
    "set": set,
    "dict": lambda keys, values: dict(zip(keys, values, strict=True)),
    "range": range,
    "scalar": lambda array: array[()],
    "array": _array,
    "RandomState": _random_state,
    "Generator": np.random.Generator,
    "bits": _bit_generator,
    "SeedSequence": lambda state: np.random.SeedSequence(**state),
    "missing": lambda is_time: pd.NaT if is_time else pd.NA,
    "label": lambda index: index[0],
    "offset": lambda name, n, normalize, options: getattr(pd.offsets, name)(
        n=n, normalize=normalize, **options
    ),
    "calendar": _calendar,
    "timedelta": dt.timedelta,
    "zone": lambda zone: (
        pd.DatetimeTZDtype(tz=zone).tz if isinstance(zone, str) else dt.timezone(zone)
    ),
    "levels": lambda levels, codes, names: pd.MultiIndex(levels, codes, names=names),
    "index": lambda name, kind, *parts: _INDEXES[kind](*parts).rename(name),
}
