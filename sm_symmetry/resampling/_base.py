"""What every scheme is: fitted to a series once, it then only draws."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics._size_map import SizeMap
from sm_symmetry.numerics._units import Units

_PILOT_SEED = np.random.SeedSequence(0)


@dataclass(frozen=True)
class Sampler:
    """A scheme fitted to one series."""

    # Turns random 64-bit words of shape (rows, `words`) into replicates less `center`.
    # A replicate depends on its own words alone, so batching cannot change it.
    draw: Callable[[WordArray], FloatArray]
    words: int
    center: float  # in working units
    choices: tuple[tuple[str, str], ...] = ()  # made from the data, for the summary
    notes: Remarks = ()
    warnings: Remarks = ()
    draw_sorted: Callable[[WordArray], FloatArray] | None = None  # quicker than sorting
    as_given: bool = False  # nothing is known of the replicates, or done to them
    shuffles: bool = False  # drawn with replacement, so that their sizes vary too
    size_map: SizeMap | None = None  # if given, `draw` gives scores, which it must map

    def replicates(self, words: WordArray) -> FloatArray:
        drawn = self.draw(words)
        return drawn if self.size_map is None else self.size_map(drawn)


@dataclass(frozen=True)
class Scheme(ABC):
    """Base of all schemes."""

    name: ClassVar[str]
    _title: ClassVar[str]

    @property
    def _wants_guard(self) -> bool:
        """Whether the replicates are widened when stretches of a series disagree."""
        return False

    def _storable(self) -> "Scheme":
        """Return a stand-in free of users' functions, which pickle cannot keep."""
        return self

    @abstractmethod
    def _fit(self, values: FloatArray, units: Units) -> Sampler | None:
        """Return a sampler of symmetric replicates; None if the scheme draws none."""

    @abstractmethod
    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        """Return a sampler that keeps the data's asymmetry, for intervals."""


def pilot_values(sampler: Sampler, nobs: int, size: int) -> FloatArray:
    """Pool about `size` values of replicates, which depend on the data alone."""
    rows = -(-size // nobs)
    words = np.random.PCG64(_PILOT_SEED).random_raw((rows, sampler.words))
    values = sampler.replicates(words).ravel()
    if values.size <= 2 * size:
        return values
    # Multiples of the golden ratio spread evenly, and keep step with no season.
    places = np.arange(size) * (5**0.5 - 1) / 2 % 1
    return values[(places * values.size).astype(np.intp)]


def split_words(words: WordArray, sampler: Sampler) -> tuple[WordArray, WordArray]:
    """Separate a sampler's own words from those that a wrapper has added."""
    return words[:, : sampler.words].copy(), words[:, sampler.words :].copy()


def random_indices(words: WordArray, size: Any) -> np.ndarray:
    """Turn the upper half of each word into an index below `size`, or its column's."""
    half = np.uint64(32)
    return (((words >> half) * np.uint64(size)) >> half).view(np.int64)


def random_uniforms(words: WordArray) -> FloatArray:
    """Turn the lower half of each word into a uniform number in (0, 1)."""
    return (words.astype(np.uint32) + 0.5) / 2**32


class SchemeOfOneTest(Scheme):
    """Base of the schemes that serve one test, and do not impose symmetry."""

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        raise ValueError("This test has only its default interval: leave out method.")
