"""The schemes of the tests of asymmetry in time. They do not impose a symmetric law."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import Sampler, Scheme, random_indices
from sm_symmetry.resampling._recursion import NO_LAGS, sign_words, signed_recursion
from sm_symmetry.storage import stored_as


class _TestOnly(Scheme):
    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        raise ValueError("This test has only its default interval: leave out method.")


@stored_as("permutation")
@dataclass(frozen=True)
class Permutation(_TestOnly):
    """The values in random order."""

    name = "permutation"
    _title = "permutation"

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        choices = np.arange(1, values.size + 1)

        def draw(words: WordArray) -> FloatArray:
            return _shuffled(values, random_indices(words, choices))

        return Sampler(draw, values.size, 0.0, as_given=True)


@stored_as("block flips")
@dataclass(frozen=True)
class BlockFlips(_TestOnly):
    """Random signs on values that each stand for a block, which runs either way."""

    name = "block_flips"
    _title = "blocks run backwards"

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        def draw(words: WordArray) -> FloatArray:
            return signed_recursion(values[np.newaxis], words, NO_LAGS, values.size)

        return Sampler(draw, sign_words(values.size), 0.0, as_given=True)


@kernel
def _shuffled(values: FloatArray, places: np.ndarray) -> FloatArray:
    """Insert value k at its place among the first k + 1 (Fisher and Yates)."""
    result = np.empty(places.shape)
    for row in range(len(places)):
        for k in range(values.size):
            result[row, k] = result[row, places[row, k]]
            result[row, places[row, k]] = values[k]
    return result
