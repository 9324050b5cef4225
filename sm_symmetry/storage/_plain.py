"""Turn objects into built-in types and back.

None, numbers, text, bytes and lists stand for themselves. All else becomes a tuple of
a kind and its parts. The package's own classes go by public name, or by one given to
`stored_as`, so that no file depends on where they are defined.
"""

import functools
import importlib
from collections.abc import Callable
from typing import Any, TypeVar

from sm_symmetry._remarks import Remark
from sm_symmetry.storage._values import BUILDERS, parts_of

_Class = TypeVar("_Class", bound=type)
_PACKAGE = __name__.partition(".")[0]
_PUBLIC_MODULES = ("statistics", "resampling", "preprocessing")
_PLAIN = (type(None), bool, int, float, str, bytes)
_PRIVATE_CLASSES: dict[str, type] = {"remark": Remark}


def stored_as(name: str) -> Callable[[_Class], _Class]:
    """Give a private class the name under which files know it."""

    def register(cls: _Class) -> _Class:
        _PRIVATE_CLASSES[name] = cls
        return cls

    return register


def encode_fields(item: Any) -> Any:
    """Encode an object by its fields, even if its class is a user's own subclass."""
    return _Encoder().fields(item, _name_of(type(item)) or type(item))


def decode(data: Any, done: dict[int, Any] | None = None) -> Any:
    """Rebuild what was encoded."""
    done = {} if done is None else done
    if type(data) is list:
        return [decode(item, done) for item in data]
    if type(data) is not tuple:
        return data
    if id(data) not in done:
        kind, *parts = data
        if kind == "foreign":
            return parts[0]
        build = _with_fields if kind == "object" else BUILDERS[kind]
        done[id(data)] = build(*decode(parts, done))
    return done[id(data)]


class _Encoder:
    """Encodes each object once, so that what was shared stays shared."""

    def __init__(self) -> None:
        self._done: dict[int, tuple[Any, Any]] = {}

    def encode(self, item: Any) -> Any:
        if type(item) in _PLAIN:
            return item
        if type(item) is list:
            return [self.encode(member) for member in item]
        if id(item) not in self._done:  # kept alive, or its id could be used again
            self._done[id(item)] = item, self._encode_anew(item)
        return self._done[id(item)][1]

    def fields(self, item: Any, cls: str | type) -> Any:
        state = (
            item._fields_to_store() if hasattr(item, "_fields_to_store") else vars(item)
        )
        return "object", cls, self.encode(dict(state))

    def _encode_anew(self, item: Any) -> Any:
        if name := _name_of(type(item)):
            return self.fields(item, name)
        if (parts := parts_of(item)) is not None:
            return tuple(map(self.encode, parts))
        return "foreign", item  # such as a transformer's function: left to pickle


def is_ours(cls: type) -> bool:
    return cls.__module__.partition(".")[0] == _PACKAGE


def stored_name(cls: type) -> str:
    """Return the name by which files know one of the package's classes."""
    for name, private in _PRIVATE_CLASSES.items():
        if private is cls:
            return name
    module = cls.__module__.split(".")[1]
    return f"{module}.{cls.__name__}" if module in _PUBLIC_MODULES else cls.__name__


def class_named(name: str) -> Any:
    if name in _PRIVATE_CLASSES:
        return _PRIVATE_CLASSES[name]
    return functools.reduce(getattr, name.split("."), importlib.import_module(_PACKAGE))


def _name_of(cls: type) -> str | None:
    if not is_ours(cls):
        return None
    class_named(name := stored_name(cls))  # fail now, not when the file is opened
    return name


def _with_fields(cls: str | type, fields: dict[str, Any]) -> Any:
    item = object.__new__(class_named(cls) if isinstance(cls, str) else cls)
    vars(item).update(fields)
    return item
