"""The difference between two series' indices, and its t test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry.inference._engine import index_in_user_units
from sm_symmetry.inference._guard import Guard, guard_against
from sm_symmetry.inference._intervals import (
    degrees_of_freedom,
    error_for_pvalue,
    index_bias,
    influence_error,
)
from sm_symmetry.inference._outcome import Estimate
from sm_symmetry.inference._second_opinion import second_opinion
from sm_symmetry.inference._source import Source
from sm_symmetry.inference._ticks import NOTABLE, TICKS, widening_for_ticks
from sm_symmetry.series import MIN_NOBS, CleanSeries
from sm_symmetry.series._labels import span
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness
from sm_symmetry.statistics._studentized import long_run_error
from sm_symmetry.statistics._triples import Triples
from sm_symmetry.storage import stored_as

# A difference this small is rounding error, as between a series and a multiple of it.
_NO_DIFFERENCE = 1e-10


@stored_as("pair")
@dataclass(frozen=True, eq=False, kw_only=True)
class Pair(Source):
    """The source of a comparison."""

    # Stored by these names.
    second: CleanSeries
    second_model: str
    matches: np.ndarray  # the position in `series` of each row of `second`, or -1

    @property
    def name(self) -> str:
        return " - ".join(self.row_names[:2])

    @property
    def row_names(self) -> list[str]:
        names = [self.series.label, self.second.label, "difference"]
        if len(set(names)) < 3 or self.series.name is None or self.second.name is None:
            return ["first", "second", "difference"]
        return names

    @property
    def titles(self) -> list[str]:
        """What to call the two in print: parts of one series go by their dates."""
        first, second = self.series, self.second
        are_periods = first.label == second.label and np.all(self.matches < 0)
        if (
            not are_periods
            or self.warnings
            or first.index is None
            or second.index is None
        ):
            return self.row_names[:2]
        return [span(first.index), span(second.index)]


def estimate_of(series: CleanSeries, effect: Statistic) -> Estimate:
    observed = Batch.of(series.values)
    return Estimate(
        series=series,
        effect=effect,
        estimate=float(index_in_user_units(effect, observed)[0]),
        warnings=(),
        bound=effect._facts.bound,
        second_opinion=second_opinion(effect, observed),
    )


def l_skewness_gap(
    first: Estimate, second: Estimate, matches: np.ndarray | None
) -> tuple[float, float] | None:
    """Return the second opinion on a difference of triples indices, and its error."""
    if first.second_opinion is None:
        return None
    left, right = (estimate_of(own.series, LSkewness()) for own in (first, second))
    return difference(left, right), difference_error(left, right, matches)[0]


def difference(first: Estimate, second: Estimate) -> float:
    gap = first.estimate - second.estimate
    return gap if abs(gap) > _NO_DIFFERENCE else 0.0


def guard_of_estimate(own: Estimate) -> Guard:
    """Return the guard of an index that has a standard error, but no replicates."""
    observed, error = own.effect_batch(), influence_error(own)[0]
    is_triples = own.effect == Triples()
    index = own.estimate if is_triples else index_in_user_units(Triples(), observed)[0]
    guard = guard_against(observed, index)
    if not is_triples or not 0 < NOTABLE * error < abs(index):
        return guard
    # What rounding takes from the index is an error of it.
    lost = abs(index) * (1 - 1 / widening_for_ticks(observed, index))
    factor = math.hypot(1, lost / error)
    if factor <= guard.error_factor:
        return guard
    if guard.withholds:
        return replace(guard, error_factor=factor)
    return Guard(factor, factor, TICKS)


def guarded_error(own: Estimate, guard: Guard) -> tuple[float, float]:
    """Return an index's own standard error, and its degrees of freedom."""
    return influence_error(replace(own, interval_widening=guard.error_factor, memo={}))


def widening_of_difference(pair: Sequence[Estimate], guards: Sequence[Guard]) -> float:
    """Return the factor by which the guards raise the two errors together.

    The guard is against skew that a regime has faked. So it raises no error beyond
    twice the index, and a series that shows no skew costs the comparison no power.
    """
    before, after = [], []
    for own, guard in zip(pair, guards, strict=True):
        before.append(influence_error(own)[0])
        limit = max(before[-1], error_for_pvalue(own.estimate, 1.0))
        after.append(min(guarded_error(own, guard)[0], limit))
    return math.hypot(*after) / math.hypot(*before) if any(before) else 1.0


def difference_error(
    first: Estimate, second: Estimate, matches: np.ndarray | None
) -> tuple[float, float]:
    """Return the root mean squared error, and its degrees of freedom.

    Each index is off by the mean of its influence series. On shared dates the two are
    subtracted, which allows for any correlation; the other dates are independent of
    those, and the parts' degrees of freedom combine by Satterthwaite's rule. If the
    `matches` are unknown, the two errors are added, as for the worst correlation.
    """
    if matches is None:
        errors, each = zip(*map(influence_error, (first, second)), strict=True)
        return sum(errors), min(each)
    terms, biases = [], []
    for outcome in (first, second):
        batch = outcome.effect_batch()
        influence = outcome.effect._influence(batch)
        assert influence is not None
        terms.append((influence[0] - influence.mean()) / batch.nobs)
        biases.append(index_bias(outcome, batch))
    left, right = terms
    paired = matches >= 0
    if paired.sum() < MIN_NOBS:
        paired[:] = False
    shared = left[matches[paired]] - right[paired]
    parts = [shared, np.delete(left, matches[paired]), right[~paired]]

    variances, freedoms = [], []
    for part in filter(np.size, parts):
        if part.size < MIN_NOBS:  # too few to show their dependence
            variances.append(np.sum(part**2))
            freedoms.append(float(part.size))
        else:
            variances.append((part.size * long_run_error(part[np.newaxis])[0]) ** 2)
            freedoms.append(degrees_of_freedom(part))
    total = np.sum(variances)
    if not total:
        return abs(biases[0] - biases[1]), 1.0
    freedom = 1 / np.sum((np.array(variances) / total) ** 2 / freedoms)
    return float(np.hypot(np.sqrt(total), biases[0] - biases[1])), float(freedom)
