"""A second opinion on persistent series, from consecutive blocks.

A sample that stayed longer in one regime hides where its centre is, and no replicate
can make up for that. But if the process is symmetric, the index of any stretch of it is
symmetric about zero, so a t test on stretches needs no centre and no model (the device
of Ibragimov and Müller). A rejection stands only if they lean the same way.

Every constant here was chosen on the design half of the hard nulls in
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
# At the 5% level, these ask the blocks for a one-sided 2.5%, or for about 10%.
_REGIMES_WEIGHT, _WEIGHT_PER_CORRELATION = 2.0, 0.7
# Spells that outlast the blocks make them agree by chance, so the weight rises steeply
# once the p-value of drift falls below a level of doubt. That is lower in long samples,
# which show long spells plainly, and would otherwise be punished for short ones.
_LENGTHS, _DOUBTS, _HIGHEST_WEIGHT = (200, 500), (0.2, 0.02), 50.0
# Spells of large values on one side leave heavy tails, which can hide the drift.
_HEAVY_L_KURTOSIS, _HEAVY_WEIGHT = 0.2, 3.0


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
    weight = observed.shared("guard weight", lambda: _weight(observed))
    if weight <= outcome.pvalue:
        return outcome
    if side := outcome.hypothesis.side:
        weight /= 2
    else:
        side = int(np.sign(outcome.sign * (value - outcome.statistic._null_value())))
    # On the replicates' own grid of p-values, where rounding errors cannot show.
    steps = outcome.drawn + 1
    floor = weight * _block_pvalue(observed, outcome.effect, side)
    floor = min(math.ceil(floor * steps - 1e-6), steps) / steps
    if floor <= outcome.pvalue:
        return outcome
    return replace(outcome, pvalue=floor, unguarded_pvalue=outcome.pvalue)


def _weight(observed: Batch) -> float:
    """Return what multiplies the blocks' p-value; 0 if they need not be asked."""
    dynamics, weights = Dynamics(observed), [0.0]
    if dynamics.may_switch():
        weights.append(_REGIMES_WEIGHT)
    if dynamics.is_persistent():
        weights.append(_WEIGHT_PER_CORRELATION * dynamics.first_lag())
    if (drift := dynamics.drift_pvalue()) is not None:
        doubt = float(np.interp(observed.nobs, _LENGTHS, _DOUBTS))
        weights.append(1 / max((drift / doubt) ** 2, 1 / _HIGHEST_WEIGHT))
        if l_kurtosis(observed.sorted[0]) > _HEAVY_L_KURTOSIS:
            weights.append(_HEAVY_WEIGHT)
    return max(weights)


def _block_pvalue(observed: Batch, effect: Statistic, side: int) -> float:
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
    error = np.std(indices, ddof=1) / math.sqrt(len(indices))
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
