"""A batch of samples, with the work that statistics share done once."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._size_map import SizeMap
from sm_symmetry.numerics._units import Units, to_working_units

_Shared = TypeVar("_Shared")


class Pilot:
    """Values typical of a test's replicates, for work that all its batches share."""

    def __init__(self, draw: Callable[[], FloatArray], shuffled: bool) -> None:
        self._draw, self.shuffled = draw, shuffled
        self._learned: dict[Hashable, Any] = {}

    def learn(self, key: Hashable, compute: Callable[[FloatArray], _Shared]) -> _Shared:
        """Compute something from the values once. They depend on the data alone."""
        if key not in self._learned:
            self._learned[key] = compute(self._draw())
        return self._learned[key]


class Batch:
    """Samples in rows, in working units. Statistics never write to its arrays."""

    def __init__(
        self,
        values: FloatArray,
        units: Units,
        observed: bool = False,
        pilot: Pilot | None = None,
        size_map: SizeMap | None = None,
    ):
        # A statistic that only sorts values into cells can spare the map.
        self.unmapped, self.size_map = values, size_map
        self.units = units
        self.observed = observed  # the user's series, which deserves extra precision
        self.pilot = pilot  # given for replicates that are symmetric about zero
        self.sort: Callable[[], FloatArray] | None = None  # if quicker than sorting
        self.nobs: int = values.shape[1]
        self._cache: dict[Hashable, Any] = {}

    @classmethod
    def of(cls, values: FloatArray, center: float | None = None) -> "Batch":
        working, units = to_working_units(values, center)
        batch = cls(working[np.newaxis], units, observed=True)
        batch._cache["original"] = values[np.newaxis]
        return batch

    def shared(self, key: Hashable, compute: Callable[[], _Shared]) -> _Shared:
        """Compute something once for this batch.

        functools.cached_property will not do: on Python 3.11 all instances share
        one lock, which would make threads take turns.
        """
        if key not in self._cache:
            self._cache[key] = compute()
        return self._cache[key]

    @property
    def values(self) -> FloatArray:
        """The samples: C-contiguous, with any known centre at zero."""
        if (size_map := self.size_map) is None:
            return self.unmapped
        return self.shared("values", lambda: size_map(self.unmapped))

    @property
    def original(self) -> FloatArray:
        """The samples in the user's units."""
        units = self.units
        return self.shared("original", lambda: units.origin + units.scale * self.values)

    @property
    def mirrored(self) -> "Batch":
        units = replace(self.units, origin=-self.units.origin)
        return self.shared("mirror", lambda: Batch(-self.values, units, self.observed))

    @property
    def sorted(self) -> FloatArray:
        return self.shared("sorted", self.sort or (lambda: np.sort(self.values)))

    @property
    def spacings(self) -> FloatArray:
        return self.shared("spacings", lambda: np.diff(self.sorted, axis=1))

    @property
    def median(self) -> FloatArray:
        """The order statistic of rank ceil(n/2), as a column."""
        return self.sorted[:, (self.nobs - 1) // 2, np.newaxis]

    @property
    def center(self) -> FloatArray:
        """The known centre if there is one and otherwise the mean, as a column."""
        if self.units.known_center:
            return np.zeros((len(self.values), 1))
        return self.shared("mean", lambda: self.values.mean(axis=1, keepdims=True))

    @property
    def deviations(self) -> FloatArray:
        """Values less `center`, in time order."""
        return self.shared("deviations", lambda: self.values - self.center)

    @property
    def sorted_deviations(self) -> FloatArray:
        """Values less `center`, in increasing order."""
        return self.shared("sorted_deviations", lambda: self.sorted - self.center)

    @property
    def std(self) -> FloatArray:
        """Root mean square of `deviations` (divisor n), as a column."""

        def compute() -> FloatArray:
            squares = row_dot(self.deviations, self.deviations)
            std = np.sqrt(squares / self.nobs)[:, np.newaxis]
            # The mean of a constant row can be off by rounding, which is no spread.
            return np.where(std > self.units.tolerance, std, 0.0)

        return self.shared("std", compute)

    @property
    def standardized(self) -> FloatArray:
        """`deviations` over `std`, in time order; zeros for a constant row."""
        return self.shared(
            "standardized", lambda: self.deviations * ratio(1.0, self.std)
        )


def row_dot(left: FloatArray, right: FloatArray) -> FloatArray:
    """Sum the products along each row; `right` may be one row of weights.

    Neither BLAS nor einsum: their rounding depends on threads or batch size.
    """
    return (left * right).sum(axis=-1)


def ratio(top: FloatArray | float, bottom: FloatArray) -> FloatArray:
    """Divide with x/0 = 0: a replicate may be constant, and is then symmetric."""
    result = np.zeros(np.broadcast(top, bottom).shape)
    return np.divide(top, bottom, out=result, where=bottom != 0)


def tied_sign(differences: FloatArray, tolerance: float) -> FloatArray:
    """Return the sign of each difference, and 0 for those within `tolerance`."""
    return (differences > tolerance).astype(float) - (differences < -tolerance)
