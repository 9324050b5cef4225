"""Ways to get a null distribution. Pass one by name, or as an object with options."""

from sm_symmetry.resampling._asymptotic import Asymptotic
from sm_symmetry.resampling._phase import Phase
from sm_symmetry.resampling._sieve import Sieve
from sm_symmetry.resampling._sign_flip import SignFlip
from sm_symmetry.resampling._stationary import Stationary
from sm_symmetry.resampling._wild_sieve import WildSieve

# The registry, in the order of the catalogue.
__all__ = ["WildSieve", "Sieve", "Stationary", "Phase", "SignFlip", "Asymptotic"]  # noqa: RUF022
