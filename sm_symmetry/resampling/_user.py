"""A scheme made from a user's function."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from sm_symmetry._functions import SavedFunction, name_of
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import Sampler, Scheme
from sm_symmetry.resampling._wild_sieve import WildSieve
from sm_symmetry.storage import stored_as

_SEED_WORDS = 2
_CONTRACT = (
    "A method takes (values, rng) and returns one symmetric replicate: as many finite "
    "numbers as there are values."
)


@stored_as("user scheme")
@dataclass(frozen=True)
class UserScheme(Scheme):
    """Calls ``function(values, rng)`` with a fresh copy and generator each time."""

    function: Callable[..., Any]

    @property
    def name(self) -> str:  # type: ignore[override]
        return name_of(self.function)

    @property
    def _title(self) -> str:  # type: ignore[override]
        return self.name

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        def draw(words: WordArray) -> FloatArray:
            rows = np.array([self._replicate(units.data, seed) for seed in words])
            rows = (rows - units.origin) / units.scale
            if not units.lattice:
                return rows
            # Converting must not break the ties of rounded data.
            nearest = np.rint(2 * rows) / 2
            noise = 1e-15 * np.abs(units.data).max() / units.scale + 1e-8
            return np.where(np.abs(rows - nearest) < noise, nearest, rows)

        return Sampler(draw, _SEED_WORDS, 0.0, as_given=True)

    def _replicate(self, data: FloatArray, seed: WordArray) -> FloatArray:
        try:
            output = self.function(data.copy(), np.random.default_rng(seed))
        except (AttributeError, TypeError) as error:
            raise TypeError(
                f"The method {self.name} failed ({error}). {_CONTRACT}"
            ) from error
        values = np.asanyarray(output)
        if values.dtype.kind not in "biuf":
            problem = reprlib.repr(output)
        elif values.shape != data.shape:
            problem = f"shape {values.shape} for {data.size} values"
        elif np.ma.is_masked(values) or not np.isfinite(values).all():
            problem = "NaN or infinity"
        else:
            return np.array(values, dtype=float)
        raise ValueError(f"The method {self.name} returned {problem}. {_CONTRACT}")

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        return WildSieve()._fit_unsymmetrized(values)

    def _storable(self) -> Self:
        return replace(self, function=SavedFunction(self.name))
