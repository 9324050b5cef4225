"""Random orders, for the tests of whether order matters."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import (
    Sampler,
    SchemeOfOneTest,
    random_indices,
)
from sm_symmetry.storage import stored_as


@stored_as("permutation")
@dataclass(frozen=True)
class Permutation(SchemeOfOneTest):
    """The values in random order."""

    name = "permutation"
    _title = "permutation"

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        choices = np.arange(1, values.size + 1)

        def draw(words: WordArray) -> FloatArray:
            return _shuffled(values, random_indices(words, choices))

        return Sampler(draw, values.size, 0.0, as_given=True)


@kernel
def _shuffled(values: FloatArray, places: np.ndarray) -> FloatArray:
    """Insert value k at its place among the first k + 1 (Fisher and Yates)."""
    result = np.empty(places.shape)
    for row in range(len(places)):
        for k in range(values.size):
            result[row, k] = result[row, places[row, k]]
            result[row, places[row, k]] = values[k]
    return result
