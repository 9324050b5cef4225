"""The named schemes, which are those that the package exports."""

from collections.abc import Callable
from typing import Any, TypeAlias

from sm_symmetry import resampling
from sm_symmetry._arguments import check_choice, rule
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.resampling._user import UserScheme

SchemeLike: TypeAlias = str | Scheme | Callable[..., Any]

_SCHEMES = [getattr(resampling, name)() for name in resampling.__all__]
SCHEMES: dict[str, Scheme] = {scheme.name: scheme for scheme in _SCHEMES}


def resolve_scheme(method: SchemeLike) -> Scheme:
    if isinstance(method, Scheme):
        return method
    if callable(method) and not isinstance(method, type):
        return UserScheme(method)
    if not isinstance(method, str):
        requirement = "a name, a scheme such as Sieve(), or a function of (values, rng)"
        raise TypeError(rule("method", requirement, method))
    return SCHEMES[check_choice("method", method, SCHEMES)]
