"""The records of an estimate and of a test: plain data, in the user's units."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference import _pvalues
from sm_symmetry.inference._pvalues import ALTERNATIVES, UPPER_TAIL, Tail
from sm_symmetry.inference._replicates import Run
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._limits import Distribution, Student
from sm_symmetry.storage import stored_as


@stored_as("hypothesis")
@dataclass(frozen=True)
class Hypothesis:
    """What is tested, and how."""

    # Stored by these names.
    scheme: Scheme
    center: float | None = None
    alternative: str = "two-sided"

    @property
    def known_center(self) -> bool:
        return self.center is not None

    @property
    def side(self) -> int:
        """The longer tail that is sought: 1 right, -1 left, 0 either."""
        return ALTERNATIVES[self.alternative]


@stored_as("estimate")
@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate:
    """The index of the statistic `effect` for one series. It claims no test."""

    # Stored by these names.
    series: CleanSeries
    effect: Statistic
    estimate: float
    warnings: Remarks
    interval_widening: float = 1.0
    bound: float = math.inf  # the largest size of the index, and so of its interval
    # The standard error and its degrees of freedom, if `effect` cannot give them.
    error: tuple[float, float] | None = None
    # L-skewness and its standard error, if `effect` is triples.
    second_opinion: tuple[float, float] | None = None
    memo: dict[str, Any] = field(default_factory=dict)  # what was computed on demand

    def effect_batch(self) -> Batch:
        """Return the series as `effect` sees it."""
        return Batch.of(self.series.values)


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    """The value of a statistic, held against its null distribution."""

    # Stored by these names, as part of an outcome.
    value: float
    pvalue: float
    critical: FloatArray  # the 1, 5 and 10% points
    null: FloatArray  # the replicates, already widened; empty for an asymptotic test
    pvalue_error: float = 0.0  # its standard error that is due to simulation
    widening: float = 1.0  # infinite if the test is withheld; `null` is then as drawn
    unguarded_pvalue: float | None = None  # None unless `widening` did anything
    cause: Remark | None = None  # the main reason for `widening`
    # The two-sided p-value of the index lies in this range, and its interval agrees.
    index_pvalues: tuple[float, float] = (0.0, 1.0)
    parts: tuple["Outcome", ...] = ()  # the tests whose joint p-value is `pvalue`

    @property
    def drawn(self) -> int:
        """The number of replicates behind `pvalue`; 0 if it is asymptotic."""
        return (self.parts or (self,))[0].null.size

    @property
    def pvalue_before_guard(self) -> float:
        return self.unguarded_pvalue or self.pvalue

    def is_overruled(self, alpha: float) -> bool:
        """Tell whether the guard has changed the verdict at this level."""
        return self.pvalue_before_guard <= alpha < self.pvalue

    @property
    def is_withheld(self) -> bool:
        """Whether `pvalue` is 1 by rule, as for a series with a trend."""
        return math.isinf(self.widening)

    @property
    def measured_pvalue(self) -> float:
        """The p-value for print: NaN if the test is withheld."""
        return math.nan if self.is_withheld else self.pvalue

    @property
    def unguarded_null(self) -> FloatArray:
        """The replicates as drawn, of a statistic that is widened about zero."""
        return self.null if self.is_withheld else self.null / self.widening


@stored_as("outcome")
@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome(Estimate, Evidence):
    """One statistic tested on one series, with the size of the asymmetry."""

    # Stored by these names.
    hypothesis: Hypothesis
    statistic: Statistic
    reps: int  # kept, with the seed, so that intervals and plots can draw again
    seed: int
    choices: tuple[tuple[str, str], ...] = ()
    notes: Remarks = ()
    assumption: str = ""  # what an asymptotic p-value takes for granted
    # For the shocks' normal scores under a skewed distribution.
    residual_pvalue: float | None = None
    # Only in results of formats 1 to 5, which keep their intervals: see `old_interval`.
    pvalue_of_zero: float | None = None

    @property
    def sign(self) -> int:
        """The statistic's sign under right asymmetry; 0 for a distance."""
        return self.statistic._sign(self.hypothesis.known_center)

    @property
    def tail(self) -> Tail:
        if self.parts:  # their own tails have taken the side into account
            return UPPER_TAIL
        hypothesis = self.hypothesis
        return Tail.of(self.statistic, hypothesis.known_center, hypothesis.alternative)

    def effect_batch(self) -> Batch:
        return effect_batch(self.series, self.effect, self.hypothesis.center)


def from_replicates(
    value: float, null: FloatArray, tail: Tail, widening: float = 1, middle: float = 0
) -> Evidence:
    """Compare with replicates that are moved `widening` times as far from `middle`."""
    if math.isinf(widening):
        return withheld(from_replicates(value, null, tail, middle=middle))
    widened, unguarded = null, None
    if widening > 1:
        widened = middle + widening * (null - middle)
        unguarded = _pvalues.simulated(value, null, tail)[0]
    pvalue, critical = _pvalues.simulated(value, widened, tail)
    both_sides = Tail(1, absolute=True, middle=middle)
    two_sided = pvalue
    if tail != both_sides:
        two_sided = _pvalues.simulated(value, widened, both_sides)[0]
    # Half a step lower, a p-value of exactly 0.05 gives an interval that excludes zero.
    step = 1 / (null.size + 1)
    highest = two_sided - step / 2
    return Evidence(
        value=float(value),
        pvalue=pvalue,
        # At its least possible value, it says only that the replicates ran out.
        index_pvalues=(highest if highest > step else 0.0, highest),
        critical=critical,
        null=widened,
        pvalue_error=math.sqrt(pvalue * (1 - pvalue) / null.size),
        widening=float(widening),
        unguarded_pvalue=unguarded,
    )


def withheld(unguarded: Evidence) -> Evidence:
    """Return a test that finds nothing, whatever its statistic."""
    return replace(
        unguarded,
        pvalue=1.0,
        pvalue_error=0.0,
        index_pvalues=(1.0, 1.0),
        critical=np.copysign(np.inf, unguarded.critical),
        widening=math.inf,
        unguarded_pvalue=unguarded.pvalue,
    )


def from_limit(value: float, distribution: Distribution, tail: Tail) -> Evidence:
    pvalue, points = _pvalues.limiting(value, distribution, tail)
    two_sided = pvalue if tail.absolute else 2 * min(pvalue, 1 - pvalue)
    return Evidence(
        value=float(value),
        pvalue=pvalue,
        # A limit may assume independence, so it is never allowed to narrow an interval.
        index_pvalues=(two_sided, 1.0),
        critical=points,
        null=np.empty(0),
    )


def resampled_outcome(
    series: CleanSeries,
    hypothesis: Hypothesis,
    statistic: Statistic,
    run: Run,
    evidence: Evidence,
    estimate: tuple[float, float, float],
) -> Outcome:
    """Record a test that has its own index, standard error and degrees of freedom."""
    return Outcome(
        **vars(evidence),
        series=series,
        hypothesis=hypothesis,
        statistic=statistic,
        effect=statistic,
        estimate=float(estimate[0]),
        reps=run.reps,
        seed=run.seed,
        warnings=series.warnings,
        error=(float(estimate[1]), float(estimate[2])),
    )


def effect_batch(series: CleanSeries, effect: Statistic, center: float | None) -> Batch:
    """Return the series about the known centre, if `effect` can use one."""
    return Batch.of(
        series.values, None if effect._facts.center_sign is None else center
    )


def t_test(estimate: float, error: float, freedom: float, side: int) -> Evidence:
    with np.errstate(divide="ignore"):
        value = np.divide(estimate, error) if estimate else 0.0
    return from_limit(value, Student(freedom), Tail(side or 1, absolute=not side))
