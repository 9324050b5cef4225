"""Standard errors and confidence intervals for the index, and its side."""

import numpy as np
from scipy import special

from sm_symmetry._arguments import check_choice
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._engine import finite_values, index_in_user_units
from sm_symmetry.inference._outcome import Estimate, Outcome
from sm_symmetry.inference._pvalues import LEVELS, LOOSEST_LEVEL
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._studentized import (
    cosine_terms,
    has_influence,
    long_run_error,
)
from sm_symmetry.storage._old_intervals import old_interval

METHODS = ("influence", "recentered", "basic")
# However few replicates the test had, an interval needs five in each 2.5% tail.
_FEWEST_REPS = 199
# A p-value near 1 would imply an endless error. This limits it to twice the index.
_LEAST_SCORE = 0.5


def default_method(outcome: Estimate) -> str:
    known = outcome.error is not None or has_influence(outcome.effect)
    return "influence" if known else "recentered"


def standard_error(outcome: Outcome, method: str | None = None) -> float:
    """Return the error of which the interval is a normal multiple on each side.

    It is held to the test, which imposes symmetry and so is the more accurate where it
    matters whether zero is in the interval.
    """
    error, freedom = _own_error(outcome, method or default_method(outcome))
    if outcome.pvalue_of_zero is not None:  # stored by an earlier release
        return error
    # An error that rests on few terms is itself uncertain, as Student's t allows.
    error *= special.stdtrit(freedom, 0.975) / special.ndtri(0.975)
    lowest, highest = outcome.index_pvalues
    error = max(error, error_for_pvalue(outcome.estimate, lowest))
    if highest <= LOOSEST_LEVEL and outcome.estimate:
        # If no replicate was as extreme, any error that rejects at 1% agrees with that.
        level = highest if lowest else max(highest, 0.99 * LEVELS["1%"])
        error = min(error, error_for_pvalue(outcome.estimate, level))
    return float(error)


def interval(outcome: Outcome, alpha: float, method: str | None) -> tuple[float, float]:
    """Return the two-sided interval with coverage 1 - alpha."""
    default = default_method(outcome)
    method = default if method is None else check_choice("method", method, METHODS)
    if method == "influence" and method != default:
        raise ValueError(
            f"The influence function of {outcome.effect.name} is not known, so "
            "method must be 'recentered' or 'basic'; got 'influence'."
        )
    estimate = outcome.estimate
    if method == "basic":
        low, high = np.quantile(_index_replicates(outcome), [alpha / 2, 1 - alpha / 2])
        return float(estimate - (high - estimate)), float(estimate - (low - estimate))
    if outcome.pvalue_of_zero is None:
        low, high = t_interval(estimate, standard_error(outcome, method), np.inf, alpha)
    else:
        bounds = t_interval(estimate, *_own_error(outcome, method), alpha)
        replicates = _index_replicates(outcome) if method == "recentered" else None
        low, high = old_interval(outcome, bounds, replicates, alpha)
    return float(max(low, -outcome.bound)), float(min(high, outcome.bound))


def error_for_pvalue(estimate: float, pvalue: float) -> float:
    """Return the standard error with which a normal estimate has this p-value."""
    return abs(estimate) / max(-float(special.ndtri(pvalue / 2)), _LEAST_SCORE)


def _own_error(outcome: Outcome, method: str) -> tuple[float, float]:
    """Return the error that knows nothing of the test, and its degrees of freedom."""
    if method == "influence":
        return influence_error(outcome)
    replicates = _index_replicates(outcome)
    size = np.abs(replicates).max() or 1.0  # squares in huge units would overflow
    spread = size * (replicates / size).std(ddof=1)
    return float(outcome.interval_widening * spread), np.inf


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


def side_of_skew(outcome: Outcome, alpha: float) -> int:
    """Return the side of a detected asymmetry, or 0 if that is unclear."""
    if side := outcome.hypothesis.side:
        return side
    if outcome.parts:
        return side_of_skew(min(outcome.parts, key=lambda part: part.pvalue), alpha)
    if outcome.sign:
        return int(np.sign(outcome.estimate))
    if outcome.hypothesis.known_center:
        return 0
    low, high = interval(outcome, alpha, None)
    return (low > 0) - (high < 0)
