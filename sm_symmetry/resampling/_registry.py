"""The one list of named schemes."""

from typing import TypeAlias

from sm_symmetry._arguments import check_choice, rule
from sm_symmetry.resampling._asymptotic import Asymptotic
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.resampling._phase import Phase
from sm_symmetry.resampling._sieve import Sieve
from sm_symmetry.resampling._sign_flip import SignFlip
from sm_symmetry.resampling._stationary import Stationary
from sm_symmetry.resampling._wild_sieve import WildSieve

SchemeLike: TypeAlias = str | Scheme

_SCHEMES = (WildSieve(), Sieve(), Stationary(), Phase(), SignFlip(), Asymptotic())
SCHEMES: dict[str, Scheme] = {scheme.name: scheme for scheme in _SCHEMES}


def resolve_scheme(method: SchemeLike) -> Scheme:
    """Return the scheme that a name or an object stands for."""
    if isinstance(method, Scheme):
        return method
    if not isinstance(method, str):
        raise TypeError(rule("method", "a name or a scheme such as Sieve()", method))
    return SCHEMES[check_choice("method", method, SCHEMES)]
