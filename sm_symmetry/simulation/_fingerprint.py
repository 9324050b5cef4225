"""Digests that tell one design from another, and are the same in every run.

Pickles will not do: they store a function by name, whatever its body, and cannot
store a lambda at all.
"""

import dataclasses
import dis
import functools
import hashlib
import inspect
import numbers
import types
from collections.abc import Mapping

import numpy as np

_PLAIN = (numbers.Number, str, bytes, range, np.generic, types.NoneType)


def fingerprint(value: object) -> str:
    """Return a short digest of a process or test, its settings and its code."""
    return hashlib.sha256(repr(_describe(value, ())).encode()).hexdigest()[:16]


def _describe(value: object, enclosing: tuple[int, ...]) -> object:
    """Reduce a value to nested lists of text."""
    if isinstance(value, _PLAIN):
        return repr(value)
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return [value.shape, hashlib.sha256(value.tobytes()).hexdigest()]
    parts = [] if id(value) in enclosing else _parts(value)
    described = [_describe(part, (*enclosing, id(value))) for part in parts]
    if isinstance(value, set | frozenset):
        described.sort(key=repr)
    return [type(value).__qualname__, described]


def _parts(value: object) -> list[object]:
    """Return what determines the behaviour of a value, as far as can be seen."""
    if isinstance(value, tuple | list | set | frozenset):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, types.MethodType):
        return [value.__self__, value.__name__]
    if isinstance(value, types.FunctionType):
        return _function_parts(value)
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if inspect.ismodule(value) or inspect.isclass(value) or inspect.isbuiltin(value):
        return [value.__name__]
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    if hasattr(type(value), "to_numpy"):  # a pandas or polars series or frame
        return [np.asarray(value)]
    return [
        (name, attribute)
        for name, attribute in getattr(value, "__dict__", {}).items()
        if not name.startswith("_")
        and isinstance(attribute, (*_PLAIN, tuple, np.ndarray))
    ]


def _function_parts(function: types.FunctionType) -> list[object]:
    """Return a function's code and the settings that it reads from outside.

    Counters, logs and caches change as a study runs, and are not settings. Global
    functions count by name only, or whole libraries would be read.
    """
    outside = inspect.getclosurevars(function)
    assigned = {
        instruction.argval
        for instruction in dis.get_instructions(function)
        if instruction.opname in ("STORE_GLOBAL", "STORE_DEREF")
    }
    variables = {
        name: value
        for name, value in outside.globals.items()
        if not inspect.isfunction(value)
    } | dict(outside.nonlocals)
    settings = {
        name: value
        for name, value in sorted(variables.items())
        if name not in assigned and not isinstance(value, list | dict | set)
    }
    defaults = [function.__defaults__, function.__kwdefaults__]
    return [function.__code__, defaults, settings]
