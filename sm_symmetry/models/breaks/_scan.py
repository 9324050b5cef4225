"""Scan the indices of consecutive stretches for a shift in their mean."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._outcome import Evidence, from_replicates
from sm_symmetry.inference._pvalues import UPPER_TAIL
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.inference._source import Source
from sm_symmetry.inference._stretches import triples_indices
from sm_symmetry.resampling._permutation import Permutation
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._base import Facts, NameOnly
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.storage import stored_as


@stored_as("largest shift")
@dataclass(frozen=True)
class LargestShift(NameOnly):
    """The largest standardised difference between earlier and later stretches."""

    _facts = Facts(
        name="skewness_break",
        title="Largest shift",
        reference="",
        index="Triples index",
        rows=("before", "after"),
        bound=1 / 3,
    )


@stored_as("break source")
@dataclass(frozen=True, eq=False, kw_only=True)
class BreakSource(Source):
    """The source of a break test."""

    # Stored by these names.
    trim: float
    rows: np.ndarray  # where each value stood among the rows given


@stored_as("scan")
@dataclass(frozen=True, eq=False)
class Scan:
    """The index of each stretch, and the splits between stretches that are tried."""

    # Stored by these names.
    edges: np.ndarray  # stretch j holds the values from edges[j] up to edges[j + 1]
    indices: FloatArray
    splits: np.ndarray  # each is a number of stretches before the break

    @classmethod
    def of(cls, observed: Batch, trim: float) -> "Scan":
        count = _how_many_stretches(observed.nobs)
        edges = np.rint(np.linspace(0, observed.nobs, count + 1)).astype(np.intp)
        indices, lengths = np.empty(count), np.diff(edges)
        for length in np.unique(lengths):
            rows = edges[:-1][lengths == length, np.newaxis] + np.arange(length)
            indices[lengths == length] = triples_indices(
                observed.values[0][rows], observed
            )
        first = min(math.ceil(round(trim * count, 9)) or 1, count // 2)
        return cls(edges, indices, np.arange(first, count - first + 1))

    def shifts(self, indices: FloatArray) -> FloatArray:
        """Return the statistic at each split, for any orders of the indices in rows."""
        count, spread = self.indices.size, self.indices.std(ddof=1)
        totals = np.cumsum(indices - self.indices.mean(), axis=-1)[..., self.splits - 1]
        errors = spread * np.sqrt(self.splits * (count - self.splits) / count)
        return np.abs(totals) / errors if np.ptp(self.indices) else 0 * totals

    @property
    def split(self) -> int:
        """The number of stretches before the likeliest break."""
        return int(self.splits[self.shifts(self.indices).argmax()])

    @property
    def levels(self) -> list[tuple[float, float, float]]:
        """The mean index on each side, its standard error and degrees of freedom."""
        sides, freedom = np.split(self.indices, [self.split]), self.indices.size - 2
        # A side may have a single stretch, so the variance is pooled.
        variance = sum(side.size * side.var() for side in sides) / freedom
        return [
            (side.mean(), math.sqrt(variance / side.size), freedom) for side in sides
        ]

    def test(self, observed: Batch, run: Run) -> Evidence:
        """Compare the largest shift with that of the stretches in random order."""
        stretches = Batch(self.indices[np.newaxis], observed.units)

        def largest(batch: Batch) -> FloatArray:
            return self.shifts(batch.values).max(axis=1)

        sampler = Permutation()._fit(self.indices, observed.units)
        null = replicate(sampler, stretches, largest, run)
        return from_replicates(largest(stretches)[0], null, UPPER_TAIL)


def _how_many_stretches(nobs: int) -> int:
    """Return how many stretches of about sqrt(n) values a series has."""
    return nobs // max(math.isqrt(nobs), MIN_NOBS)
