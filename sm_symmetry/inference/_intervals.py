"""Standard errors and confidence intervals for the index."""

from dataclasses import replace

import numpy as np
from scipy import special

from sm_symmetry._arguments import check_choice
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._engine import finite_values
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._studentized import (
    cosine_terms,
    has_influence,
    long_run_error,
)

METHODS = ("influence", "recentered", "basic")
# However few replicates the test had, quantiles need this many.
_FEWEST_REPS = 199


def default_method(outcome: Outcome) -> str:
    """Return the best interval that the statistic allows."""
    return "influence" if has_influence(outcome.effect) else "recentered"


def standard_error(outcome: Outcome) -> float:
    """Return the standard error that goes with the default interval."""
    if "error" not in outcome.memo:
        batch = outcome.effect_batch()
        influence = outcome.effect._influence(batch)
        if influence is None:
            replicates = _index_replicates(outcome)
            size = np.abs(replicates).max() or 1.0  # squares of huge units overflow
            error = size * (replicates / size).std(ddof=1, keepdims=True)
        else:
            error = outcome.effect._in_user_units(long_run_error(influence), batch)
        outcome.memo["error"] = error
    return float(outcome.memo["error"][0])


def interval(outcome: Outcome, alpha: float, method: str | None) -> tuple[float, float]:
    """Return the two-sided interval with coverage 1 - alpha."""
    default = default_method(outcome)
    method = default if method is None else check_choice("method", method, METHODS)
    estimate = outcome.estimate
    if method == "influence":
        if method != default:
            raise ValueError(
                f"The influence function of {outcome.effect.name} is not known, so "
                "method must be 'recentered' or 'basic'; got 'influence'."
            )
        quantile = special.stdtrit(cosine_terms(outcome.series.nobs), 1 - alpha / 2)
        margin = float(quantile) * standard_error(outcome)
        return estimate - margin, estimate + margin
    replicates = _index_replicates(outcome)
    middle = estimate if method == "basic" else replicates.mean()
    low, high = np.quantile(replicates, [alpha / 2, 1 - alpha / 2]) - middle
    return estimate - float(high), estimate - float(low)


def storable(outcome: Outcome) -> Outcome:
    """Return the outcome without any user's function, having used it first."""
    statistic, effect = outcome.statistic._storable(), outcome.effect._storable()
    if effect is not outcome.effect:
        standard_error(outcome)
    return replace(outcome, statistic=statistic, effect=effect)


def _index_replicates(outcome: Outcome) -> FloatArray:
    """Return the index of replicates on which symmetry is not imposed."""
    if "replicates" not in outcome.memo:
        effect, observed = outcome.effect, outcome.effect_batch()
        sampler = outcome.hypothesis.scheme._fit_unsymmetrized(observed.values[0])

        def evaluate(batch: Batch) -> FloatArray:
            # Put back the location, which matters about a known centre.
            batch = Batch(batch.values + sampler.center, observed.units, skewed=True)
            return effect._index(batch, finite_values(effect, batch))

        run = Run(max(outcome.reps, _FEWEST_REPS), outcome.seed + 1, progress="auto")
        indices = replicate(sampler, observed, evaluate, run)
        outcome.memo["replicates"] = effect._in_user_units(indices, observed)
    return outcome.memo["replicates"]
