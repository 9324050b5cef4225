"""Standard errors and confidence intervals for the index."""

import numpy as np
from scipy import special

from sm_symmetry._arguments import check_choice
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._engine import finite_values, index_in_user_units
from sm_symmetry.inference._outcome import Estimate, Outcome
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._studentized import (
    cosine_terms,
    has_influence,
    long_run_error,
)

METHODS = ("influence", "recentered", "basic")
# However few replicates the test had, an interval needs five in each 2.5% tail.
_FEWEST_REPS = 199


def default_method(outcome: Estimate) -> str:
    known = outcome.error is not None or has_influence(outcome.effect)
    return "influence" if known else "recentered"


def standard_error(outcome: Outcome) -> float:
    if default_method(outcome) == "influence":
        return influence_error(outcome)[0]
    replicates = _index_replicates(outcome)
    size = np.abs(replicates).max() or 1.0  # squares in huge units would overflow
    return float(outcome.interval_widening * size * (replicates / size).std(ddof=1))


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
        error, freedom = influence_error(outcome)
        return _held_to_test(
            t_interval(estimate, error, freedom, alpha), outcome, alpha
        )
    replicates = _index_replicates(outcome)
    bounds = np.quantile(replicates, [alpha / 2, 1 - alpha / 2])
    if method == "basic":
        return float(estimate - (bounds[1] - estimate)), float(
            estimate - (bounds[0] - estimate)
        )
    low, high = outcome.interval_widening * (bounds - replicates.mean())
    return _held_to_test((estimate - high, estimate - low), outcome, alpha)


def _held_to_test(
    bounds: tuple[float, float], outcome: Outcome, alpha: float
) -> tuple[float, float]:
    """Keep an interval within the index's range, and let it hold zero if the test does.

    The end nearer zero is then where the test's own standard error puts it. That error
    is the estimate over the normal quantile of the p-value.
    """
    low, high = bounds
    if outcome.pvalue_of_zero > alpha and (low > 0 or high < 0):
        # The floor keeps the end finite at a p-value of 1.
        score = max(-special.ndtri(outcome.pvalue_of_zero / 2), 0.5)
        near = outcome.estimate * min(1 + special.ndtri(alpha / 2) / score, 0)
        low, high = min(low, near), max(high, near)
    return float(max(low, -outcome.bound)), float(min(high, outcome.bound))


def t_interval(
    estimate: float, error: float, freedom: float, alpha: float
) -> tuple[float, float]:
    margin = float(special.stdtrit(freedom, 1 - alpha / 2) * error)
    return estimate - margin, estimate + margin


def influence_error(outcome: Estimate) -> tuple[float, float]:
    """Return the root mean squared error of the index, and its degrees of freedom."""
    if outcome.error is not None:
        return outcome.error
    if "error" not in outcome.memo:
        effect, batch = outcome.effect, outcome.effect_batch()
        influence = effect._influence(batch)
        assert influence is not None
        error = effect._in_user_units(long_run_error(influence), batch)[0]
        if np.isfinite(error):
            with_bias = np.hypot(error, index_bias(outcome, batch))
            error = max(with_bias, outcome.interval_widening * error)
        outcome.memo["error"] = float(error), float(degrees_of_freedom(influence[0]))
    return outcome.memo["error"]


def index_bias(outcome: Estimate, batch: Batch) -> float:
    """Estimate the index's bias from consecutive parts of the series.

    Dependence biases an index by a multiple of 1/n, so k times as much in each of k.
    The study "coverage" in benchmarks/calibration measures the result.
    """
    parts = np.array_split(batch.values, min(4, batch.nobs // 5), axis=1)
    indices = [
        index_in_user_units(outcome.effect, Batch(part.copy(), batch.units))
        for part in parts
    ]
    return float(np.mean(indices) - outcome.estimate) / (len(parts) - 1)


def degrees_of_freedom(influence: FloatArray) -> float:
    """Return the number of cosine terms, or fewer if a few episodes dominate.

    This is Satterthwaite's rule, with the kurtosis of sums over moving windows.
    """
    nobs, terms = influence.size, cosine_terms(influence.size)
    width = nobs // terms
    totals = np.pad(influence - influence.mean(), width).cumsum()
    sums = totals[width:] - totals[:-width]
    if not sums.any():
        return terms
    squares = (sums / np.abs(sums).max()) ** 2
    kurtosis = nobs * np.sum(squares**2) / np.sum(squares) ** 2
    return 2 * terms / max(kurtosis - 1, 2)


def _index_replicates(outcome: Outcome) -> FloatArray:
    """Return the index of replicates on which symmetry is not imposed."""
    if "replicates" not in outcome.memo:
        effect, observed = outcome.effect, outcome.effect_batch()
        sampler = outcome.hypothesis.scheme._fit_unsymmetrized(observed.values[0])

        def evaluate(batch: Batch) -> FloatArray:
            # Put back the location, which matters about a known centre.
            batch = Batch(batch.values + sampler.center, observed.units)
            return effect._index(batch, finite_values(effect, batch))

        run = Run(max(outcome.reps, _FEWEST_REPS), outcome.seed + 1, progress="auto")
        indices = replicate(sampler, observed, evaluate, run)
        outcome.memo["replicates"] = effect._in_user_units(indices, observed)
    return outcome.memo["replicates"]
