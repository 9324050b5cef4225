"""The record of one statistic tested on one series."""

import math
from dataclasses import dataclass, field
from typing import Any

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._pvalues import UPPER_TAIL, Tail
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.storage import stored_as


@stored_as("hypothesis")
@dataclass(frozen=True)
class Hypothesis:
    """What is tested, and how."""

    scheme: Scheme
    center: float | None = None
    alternative: str = "two-sided"

    @property
    def known_center(self) -> bool:
        """Whether symmetry is tested about a given point."""
        return self.center is not None

    @property
    def side(self) -> int:
        """The longer tail that is sought: 1 right, -1 left, 0 either."""
        return {"right": 1, "left": -1}.get(self.alternative, 0)


@stored_as("outcome")
@dataclass(frozen=True, eq=False)
class Outcome:
    """Plain data, in the user's units. It is what saved results hold.

    Attributes
    ----------
    statistic, effect : Statistic
        The statistic tested, and the one whose index is `estimate`.
    null : ndarray
        The replicates of `value`; empty for an asymptotic test.
    critical : ndarray
        The 1, 5 and 10% points.
    reps, seed : int
        Kept so that intervals and plots can draw again.
    assumption : str
        What an asymptotic p-value takes for granted.
    memo : dict
        What has been computed on demand so far.
    unguarded_pvalue : float or None
        The p-value before the guard, if that did anything.
    parts : tuple of Outcome
        The tests whose joint p-value is `pvalue`.
    law_pvalue : float or None
        The same test's p-value for the normal scores of shocks under a skewed law.
    widening, interval_widening : float
        The guard's factors for the replicates, already in `null`, and for intervals.
    """

    series: CleanSeries
    hypothesis: Hypothesis
    statistic: Statistic
    effect: Statistic
    value: float
    pvalue: float
    estimate: float
    null: FloatArray
    critical: FloatArray
    reps: int
    seed: int
    choices: tuple[tuple[str, str], ...]
    assumption: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    memo: dict[str, Any] = field(default_factory=dict)
    unguarded_pvalue: float | None = None
    parts: tuple["Outcome", ...] = ()
    law_pvalue: float | None = None
    widening: float = 1.0
    interval_widening: float = 1.0

    @property
    def drawn(self) -> int:
        """The number of replicates behind `pvalue`; 0 if it is asymptotic."""
        return (self.parts or (self,))[0].null.size

    @property
    def pvalue_before_guard(self) -> float:
        """The p-value from the replicates as they were drawn."""
        return self.unguarded_pvalue or self.pvalue

    @property
    def pvalue_error(self) -> float:
        """The standard error of `pvalue` that is due to simulation."""
        # Format 2 holds p-values that were raised by a formula, without widening.
        if not self.drawn or (self.unguarded_pvalue and self.widening == 1):
            return 0.0
        return math.sqrt(self.pvalue * (1 - self.pvalue) / self.drawn)

    @property
    def sign(self) -> int:
        """The statistic's sign under right asymmetry; 0 for a distance."""
        return self.statistic._sign(self.hypothesis.known_center)

    @property
    def tail(self) -> Tail:
        """Where the statistic counts as extreme."""
        if self.parts:  # their own tails have taken the side into account
            return UPPER_TAIL
        hypothesis = self.hypothesis
        return Tail.of(self.statistic, hypothesis.known_center, hypothesis.alternative)

    def effect_batch(self) -> Batch:
        """Return the series as `effect` sees it."""
        return effect_batch(self.series, self.effect, self.hypothesis.center)


def effect_batch(series: CleanSeries, effect: Statistic, center: float | None) -> Batch:
    """Return the series about the known centre, if `effect` can use one."""
    return Batch.of(
        series.values, None if effect._facts.center_sign is None else center
    )
