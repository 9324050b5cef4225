"""One origin of a backtest, and the tests of how often its intervals were missed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from sm_symmetry._remarks import Remark, Remarks, grouped
from sm_symmetry._typing import FloatArray, Inverse
from sm_symmetry.forecasting._base import MOST_VALUES, Dynamics
from sm_symmetry.forecasting._cautions import scarcity_warnings
from sm_symmetry.forecasting._futures import Futures, inverted, own_bounds, simulate
from sm_symmetry.forecasting._registry import find_forecaster

_REPS = 10_000
_OTHER_DATA = Remark(
    "other data",
    "The model's data do not end as the values that fit was given, so its bounds may "
    "be for another date or in other units.",
    "fit must use its argument; if it transforms that, pass inverse.",
)
_FAILED = Remark(
    "failed refit",
    "The refit failed, so nothing was scored; see failures.",
    "The first error was {error}",
)


@dataclass(frozen=True)
class Trial:
    """The four bounds for each step from one origin, or the error that stopped them."""

    bounds: FloatArray
    model_name: str = ""
    warnings: Remarks = ()
    error: str = ""


def run_trial(
    fit: Callable[..., object],
    endog: Any,
    exog: Any,
    steps: int,
    alpha: float,
    inverse: Inverse | None,
    seed: int,
    origin: int,
) -> Trial:
    steps = min(steps, len(endog) - origin)
    reps = min(_REPS, MOST_VALUES // steps)
    generator = np.random.default_rng([seed, origin])
    # Copies, so that a fit which changes its data cannot change a later one's.
    past = [rows_of(data, 0, origin) for data in (endog, exog) if data is not None]
    future = rows_of(exog, origin, origin + steps)
    try:
        fitted = fit(*past)
        dynamics = find_forecaster(fitted)(fitted, steps, future)
        ours, own = (
            _in_original_units(futures, dynamics, inverse)
            for futures in (
                simulate(dynamics, reps, True, generator),
                own_bounds(dynamics, alpha, reps, generator),
            )
        )
    except Exception as error:  # the user's function can raise anything
        text = f"{type(error).__name__}: {error}"
        return Trial(np.full((steps, 4), np.nan), error=text)
    warnings = [*ours.warnings, *scarcity_warnings(ours.nobs, reps, alpha / 2)]
    last, spread = np.asarray(endog)[origin - 1], np.nanstd(ours.history)
    if abs(ours.history[-1] - last) > 1e-4 * spread:
        warnings.append(_OTHER_DATA)
    bounds = np.quantile(ours.paths, [alpha / 2, 1 - alpha / 2], axis=1).T
    name = dynamics.equation.model_name
    return Trial(np.hstack([bounds, own.paths]), name, tuple(warnings))


def rows_of(data: Any, first: int, last: int) -> Any:
    return None if data is None else getattr(data, "iloc", data)[first:last].copy()


def _in_original_units(
    futures: Futures, dynamics: Dynamics, inverse: Inverse | None
) -> Futures:
    if dynamics.rescaled != 1:
        futures = inverted(futures, lambda values: values / dynamics.rescaled)
    return inverted(inverted(futures, dynamics.inverse), inverse)


def trial_warnings(trials: list[Trial]) -> Remarks:
    """Give each kind of trouble once, with the number of origins that had it."""
    failed = _FAILED.of(error=next((one.error for one in trials if one.error), ""))
    groups = grouped(
        (origin, remark)
        for origin, trial in enumerate(trials)
        for remark in ((failed,) if trial.error else trial.warnings)
    )
    return tuple(
        remark.about(f"At {len(set(origins))} of {len(trials)} origins")
        for remark, origins in groups
    )


def coverage_tests(missed: FloatArray, rate: float) -> dict[str, float]:
    """Return the likelihood ratios of Kupiec and Christoffersen, with p-values.

    `missed` holds 1, 0, or NaN for a forecast that could not be scored.
    """
    hits, misses = np.sum(missed == 0), np.sum(missed == 1)
    promised = special.xlogy(misses, rate) + special.xlogy(hits, 1 - rate)
    kupiec = 2 * (_best_fit(np.array([hits, misses])) - promised)
    before, after = missed[:-1], missed[1:]
    moves = np.array(
        [[np.sum((before == a) & (after == b)) for b in (0, 1)] for a in (0, 1)]
    )
    clustering = 2 * (sum(map(_best_fit, moves)) - _best_fit(moves.sum(axis=0)))
    results = {}
    for name, statistic, freedom in (
        ("kupiec", kupiec, 1),
        ("independence", clustering, 1),
        ("christoffersen", kupiec + clustering, 2),
    ):
        results[name] = max(statistic, 0.0)  # rounding can leave it just below
        results[f"{name}_pvalue"] = special.chdtrc(freedom, results[name])
    return results


def _best_fit(counts: np.ndarray) -> float:
    """Return the log-likelihood of counts under their own shares."""
    return special.xlogy(counts, counts / max(counts.sum(), 1)).sum()
