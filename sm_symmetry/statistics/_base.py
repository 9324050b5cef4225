"""What every statistic is: a pure function of a batch, and the facts about it."""

import copy
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np

from sm_symmetry._arguments import check_number
from sm_symmetry._typing import FloatArray, SeriesLike
from sm_symmetry.series import clean_series
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._limits import Distribution


@dataclass(frozen=True)
class Facts:
    """What the package knows about a statistic without computing it."""

    name: str
    title: str  # in a summary
    reference: str  # a short citation, for the catalogue
    aliases: tuple[str, ...] = ()
    sign: int = 0  # under a longer right tail; 0 for a distance
    center_sign: int | None = None  # right of a known centre; None if it can use none
    index: str = ""  # what the effect size is called, in at most 24 characters
    rows: tuple[str, ...] = ()  # the names of its indices, if it has several
    # What the summary calls a large index, and its size, if that is not one of skew.
    strong: tuple[str, float] | None = None
    bound: float = np.inf  # the largest size that the index can have
    root_n: bool = True  # the statistic is sqrt(n) times an index that is free of n
    degree: float = 0  # scaling the data by c scales the statistic by c**degree
    # Ranks that are rounded up keep it from flipping exactly under mirroring. The index
    # then averages it with its mirror image.
    rounds_ranks_up: bool = False
    unit_free: bool = True  # the p-value does not depend on the units of the data
    needs_design: bool = False  # the regressors of a least-squares fit


@dataclass(frozen=True)
class Limit:
    """The limiting null distribution of a statistic in working units."""

    distribution: Distribution  # symmetric about zero, if the statistic has a sign
    assumption: str  # completes "The asymptotic p-value assumes ..."


@dataclass(frozen=True)
class Statistic(ABC):
    """Base of all statistics. Subclasses set `_facts` and define `_compute`."""

    _facts: ClassVar[Facts]

    @property
    def name(self) -> str:
        """The name in tables, with any option that is not at its default."""
        options = ", ".join(f"{key}={value!r}" for key, value in self._options())
        return f"{self._facts.name}({options})" if options else self._facts.name

    @property
    def _title(self) -> str:
        """The name in words."""
        options = ", ".join(f"{key} {value}" for key, value in self._options())
        return self._facts.title + (options and f" ({options.replace('_', ' ')})")

    def _options(self) -> list[tuple[str, object]]:
        return [
            (option.name, getattr(self, option.name))
            for option in fields(self)
            if option.repr and getattr(self, option.name) != option.default
        ]

    def __call__(
        self, endog: SeriesLike, *, center: float | None = None, missing: str = "raise"
    ) -> float:
        """Compute the statistic of one series, on its paper's scale and sign.

        Parameters
        ----------
        endog : array_like
            The series.
        center : float, optional
            A known centre, if the statistic can use one.
        missing : {"raise", "drop", "none"}, default "raise"
            As in `~sm_symmetry.SymmetryTest`.

        Returns
        -------
        float
            The value that a test reports as ``statistic``.
        """
        if center is not None:
            center = check_number("center", center)
            if self._facts.center_sign is None:
                raise ValueError(
                    f"{self.name} cannot use a known centre; leave out center."
                )
        series = clean_series(endog, missing)
        batch = Batch.of(series.values, center)
        prepared = self._prepare(batch)
        return float(prepared._in_user_units(prepared._compute(batch), batch)[0])

    @abstractmethod
    def _compute(self, batch: Batch) -> FloatArray:
        """Return one finite number for each row, in working units."""

    def _prepare(self, observed: Batch) -> "Statistic":
        """Return a statistic with all choices that depend on the data made."""
        return self

    def _effect(self) -> "Statistic | None":
        """Return the statistic whose index is reported, if it is another one.

        Distances need not: they report L-skewness.
        """
        return None

    def _influence(self, batch: Batch) -> FloatArray | None:
        """Return each observation's influence on the index, if it is known.

        To first order, the index is off by the mean of this series.
        """
        return None

    def _limit(self, observed: Batch) -> Limit | None:
        """Return the limit under symmetry about an unknown centre, if it is known."""
        return None

    def _sign(self, known_center: bool) -> int:
        """Return the statistic's sign under right asymmetry; 0 for a distance."""
        facts = self._facts
        return (facts.center_sign or 0) if known_center else facts.sign

    def _null_value(self) -> float:
        """Return the value of a signed statistic under symmetry."""
        return 0.0

    def _index(self, batch: Batch, values: FloatArray) -> FloatArray:
        """Turn computed values into an effect size that is positive to the right."""
        if self._facts.rounds_ranks_up:
            values = (values - self._compute(batch.mirrored)) / 2
        divisor = math.sqrt(batch.nobs) if self._facts.root_n else 1
        return (
            self._sign(batch.units.known_center)
            * (values - self._null_value())
            / divisor
            + 0.0
        )

    def _in_user_units(self, values: FloatArray, batch: Batch) -> FloatArray:
        """Undo the working scale. A cube of huge data may overflow to infinity."""
        if not self._facts.degree:
            return values + 0.0
        with np.errstate(over="ignore", invalid="ignore"):
            factor = np.float64(batch.units.scale) ** self._facts.degree
            return np.where(values == 0, 0.0, values * factor)

    def _with(self, **learned: Any) -> Self:
        """Return a copy with fields set, even those that the constructor hides."""
        changed = copy.copy(self)
        vars(changed).update(learned)
        return changed

    def _storable(self) -> "Statistic":
        """Return a stand-in free of users' functions, which pickle cannot keep."""
        return self


@dataclass(frozen=True)
class NameOnly(Statistic):
    """Stands in results for a statistic that only its own test can compute."""

    def _compute(self, batch: Batch) -> FloatArray:
        raise ValueError(
            f"The statistic {self.name} has no value outside its own test. Choose one "
            "from sm_symmetry.statistics, such as 'triples'."
        )
