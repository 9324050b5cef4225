"""A second opinion on series with spells, from consecutive blocks.

A sample that stayed longer in one regime hides where its centre is, and no replicate
can make up for that. But if the process is symmetric, the index of any stretch of it is
symmetric about zero, so a t test on stretches needs no centre and no model (the device
of Ibragimov and Müller). A rejection stands only if they lean the same way.

Every constant here was chosen on processes like the design half of the hard nulls in
benchmarks/calibration, and is measured on the other half by its study "hard".
"""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from sm_symmetry.inference._dynamics import Dynamics
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.resampling._copula import l_kurtosis
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._triples import Triples

_MOST_BLOCKS = 16
# At the 5% level, a weight of 2 asks the blocks for a one-sided 2.5%.
_SPELLS_WEIGHT = 2.0
# Both multiply the first autocorrelation. A sample of a few dozen values cannot show
# that its shape is hard, so the weight of other shapes is this length over its own.
_HARD_SHAPE_WEIGHT, _SHORT_SAMPLE = 4.0, 40
# Widening starts at a drift of about 1 in 150 values with normal tails, and 2 in 500,
# or at two standard errors of persistent skew.
_DRIFT_SCALE, _SKEW_ERRORS = 38.0, 2.0
# This limit lets a plainly skewed record be rejected, however much it drifts.
_WIDEST = 5.0


def can_be_guarded(outcome: Outcome) -> bool:
    """Tell whether the scheme asks for the guard, and blocks have a side to take."""
    hypothesis = outcome.hypothesis
    signed = outcome.sign != 0 and not hypothesis.known_center
    return signed and hypothesis.scheme._wants_guard


def guarded(outcome: Outcome, value: float, observed: Batch) -> Outcome:
    """Raise the p-value to what the blocks allow, keeping the replicates' own.

    `value` is the statistic in working units, where it cannot have underflowed.
    """
    if not can_be_guarded(outcome):
        return outcome
    weight, widening = observed.shared("guard", lambda: _weight_and_widening(observed))
    if weight <= outcome.pvalue:
        return outcome
    if side := outcome.hypothesis.side:
        weight /= 2
    else:
        side = int(np.sign(outcome.sign * (value - outcome.statistic._null_value())))
    # On the replicates' own grid of p-values, where rounding errors cannot show.
    steps = outcome.drawn + 1
    floor = weight * _block_pvalue(observed, outcome.effect, side, widening)
    floor = min(math.ceil(floor * steps - 1e-6), steps) / steps
    if floor <= outcome.pvalue:
        return outcome
    return replace(outcome, pvalue=floor, unguarded_pvalue=outcome.pvalue)


def _weight_and_widening(observed: Batch) -> tuple[float, float]:
    """Return what multiplies the blocks' p-value, and what their standard error.

    A weight of 0 means that they need not be asked.
    """
    dynamics, weight = Dynamics(observed), 0.0
    if dynamics.is_persistent():
        hard = dynamics.defies_autoregression()
        weight = _HARD_SHAPE_WEIGHT if hard else _SHORT_SAMPLE / observed.nobs
        weight *= dynamics.first_lag()
    if (widening := _widening(dynamics)) > 1:
        return max(weight, _SPELLS_WEIGHT), min(widening, _WIDEST)
    return weight, 1.0


def _widening(dynamics: Dynamics) -> float:
    """Allow for spells that outlast the blocks, and so make them agree by chance."""
    of_skew = math.sqrt(max(dynamics.skew_persistence(), 0.0) / _SKEW_ERRORS)
    if not (drift := dynamics.drift()):
        return of_skew
    # Skew that could turn the other way when the level drifts leaves a tail on the
    # short side too, so a series with a hard edge there is spared.
    tail = _lighter_tail(dynamics.observed)
    return max(of_skew, _DRIFT_SCALE * drift * math.sqrt(tail / dynamics.observed.nobs))


def _lighter_tail(observed: Batch) -> float:
    """Return the lesser L-kurtosis of the halves, each mirrored about the median."""
    ordered, half = observed.sorted[0], observed.nobs // 2
    deviations = ordered - (ordered[half] + ordered[-1 - half]) / 2
    halves = -deviations[:half][::-1], deviations[-half:]
    if any(sizes[-1] <= observed.units.tolerance for sizes in halves):
        return 0.0
    mirrored = (np.concatenate([-sizes[::-1], sizes]) for sizes in halves)
    return max(min(map(l_kurtosis, mirrored)), 0.0)


def _block_pvalue(
    observed: Batch, effect: Statistic, side: int, widening: float
) -> float:
    """Return the one-sided p-value of the blocks' mean index."""
    if effect._facts.needs_design or effect._storable() is not effect:
        effect = Triples()  # these may work on the whole series only
    blocks = observed.shared("blocks", lambda: _blocks(observed))
    each = [effect._index(batch, effect._compute(batch)) for batch in blocks]
    # A constant block, such as a month without rain, has no side to take.
    varies = np.ptp(blocks[0].values, axis=1) > observed.units.tolerance
    indices = side * np.sum(each, axis=0)[varies]
    if np.unique(indices).size < 2:  # only their signs can tell
        return 0.5**indices.size if (indices > 0).all() else 1.0
    error = widening * np.std(indices, ddof=1) / math.sqrt(len(indices))
    return float(special.stdtr(len(indices) - 1, -np.mean(indices) / error))


def _blocks(observed: Batch) -> list[Batch]:
    """Cut up the series, and its shocks, which a short block hardly shows."""
    count = min(max(round(0.55 * math.sqrt(observed.nobs)), 4), _MOST_BLOCKS)
    count = min(count, observed.nobs // MIN_NOBS)
    batches = []
    for series in (observed.values[0], Dynamics(observed).shocks()):
        length = series.size // count
        starts = np.rint(np.linspace(0, series.size - length, count)).astype(int)
        rows = series[starts[:, None] + np.arange(length)]
        batches.append(Batch(rows, observed.units))
    return batches
