"""The record of one statistic tested on one series."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._pvalues import ALTERNATIVES, UPPER_TAIL, Tail, simulated
from sm_symmetry.inference._replicates import Run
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
        return ALTERNATIVES[self.alternative]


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


def resampled_outcome(
    series: CleanSeries,
    hypothesis: Hypothesis,
    statistic: Statistic,
    run: Run,
    *,
    test: tuple[float, FloatArray],
    estimate: tuple[float, float, float],
    widening: float = 1.0,
    warnings: tuple[str, ...] = (),
) -> Outcome:
    """Record a test that has worked out its own replicates and standard error.

    `test` is the value and its replicates before `widening`. `estimate` is the index,
    its standard error and the degrees of freedom.
    """
    (value, null), (index, *error) = test, estimate
    tail = Tail.of(statistic, False, hypothesis.alternative)
    pvalue, critical = simulated(value, widening * null, tail)
    return Outcome(
        series=series,
        hypothesis=hypothesis,
        statistic=statistic,
        effect=statistic,
        value=float(value),
        pvalue=pvalue,
        estimate=float(index),
        null=widening * null,
        critical=critical,
        reps=run.reps,
        seed=run.seed,
        choices=(),
        assumption="",
        notes=(),
        warnings=series.warnings + warnings,
        memo={"influence": np.array(error)},
        unguarded_pvalue=simulated(value, null, tail)[0] if widening > 1 else None,
        widening=widening,
    )


def effect_batch(series: CleanSeries, effect: Statistic, center: float | None) -> Batch:
    """Return the series about the known centre, if `effect` can use one."""
    return Batch.of(
        series.values, None if effect._facts.center_sign is None else center
    )
