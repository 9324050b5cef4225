"""One origin of a backtest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sm_symmetry._remarks import Remark, Remarks, grouped
from sm_symmetry._typing import FloatArray, Inverse
from sm_symmetry.forecasting._base import Dynamics, SetupError, usual_reps
from sm_symmetry.forecasting._cautions import check_support, scarcity_warnings
from sm_symmetry.forecasting._futures import Futures, own_bounds, simulate
from sm_symmetry.forecasting._inverse import check_not_stuck, inverted
from sm_symmetry.forecasting._matching import (
    check_data,
    check_regressors,
    steps_to,
)
from sm_symmetry.forecasting._registry import find_forecaster

# The share of alpha that lies below the lower bound, and above the upper.
TAILS = {"both": (0.5, 0.5), "lower": (1.0, 0.0), "upper": (0.0, 1.0)}
_NO_REGRESSORS = (
    "The model has dates that endog lacks, so exog has no rows for them. Fill in both "
    "before the backtest."
)
_FAILED = Remark(
    "failed refit",
    "The refit failed, so the latest earlier bounds, if any, were scored in its place.",
    "See failures. The first error was {error}",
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
    chances: FloatArray,
    inverse: Inverse | None,
    seed: int,
    origin: int,
) -> Trial:
    """Refit and forecast. `chances` are those of a miss below and above; 0 is none."""
    steps = min(steps, len(endog) - origin)
    generator = np.random.default_rng([seed, origin])
    given = [data for data in (endog, exog) if data is not None]
    past, targets = rows_of(endog, 0, origin), rows_of(endog, origin, origin + steps)
    future, is_bounded = rows_of(exog, origin, origin + steps), chances > 0
    shares, tail = np.array([chances[0], 1 - chances[1]])[is_bounded], chances.max()
    try:
        # Copies, so that a fit which changes its data cannot change a later one's.
        fitted = fit(*(rows_of(data, 0, origin) for data in given))
        forecaster = find_forecaster(fitted)
        dynamics = forecaster(fitted, steps, future)
        by_label = steps_to(dynamics, past, targets)
        ahead = np.arange(1, steps + 1) if by_label is None else by_label
        if ahead[-1] != steps:
            if future is not None:
                raise ValueError(_NO_REGRESSORS)
            dynamics = forecaster(fitted, int(ahead[-1]), None)
        reps = usual_reps(dynamics.mean.size)
        ours, own = (
            _in_original_units(futures, dynamics, inverse)
            for futures in (
                simulate(dynamics, reps, True, generator, tail),
                own_bounds(dynamics, shares, reps, generator),
            )
        )
        check_support(ours.nobs, reps, tail)
        check_not_stuck(ours.stuck, shares)
    except SetupError:
        raise
    except Exception as error:  # the user's function can raise anything
        text = f"{type(error).__name__}: {error}"
        return Trial(np.full((steps, 4), np.nan), error=text)
    warnings = ours.warnings + scarcity_warnings(ours.nobs, reps, tail, ours.warnings)
    # The model has rows that the data lack, or lacks some of theirs.
    own_rows: Any = dynamics.equation.index
    is_filled = by_label is not None and not own_rows.equals(
        past.index[-len(own_rows) :]
    )
    check_data(dynamics, ours.history, past, is_filled)
    check_regressors(dynamics, rows_of(exog, 0, origin), future, is_filled)
    bounds = np.tile([-np.inf, np.inf], (steps, 2))
    found = np.hstack([np.quantile(ours.paths, shares, axis=1).T, own.paths])
    bounds[:, np.tile(is_bounded, 2)] = found[ahead - 1]
    return Trial(bounds, dynamics.equation.model_name, warnings)


def scored_bounds(trials: list[Trial]) -> FloatArray:
    """Stack the bounds. Where a refit failed, its user would have had the last ones."""
    stacked, latest = [], trials[0].bounds
    for trial in trials:
        latest = latest[: len(trial.bounds)] if trial.error else trial.bounds
        stacked.append(latest)
    return np.vstack(stacked)


def rows_of(data: Any, first: int, last: int) -> Any:
    return None if data is None else getattr(data, "iloc", data)[first:last].copy()


def _in_original_units(
    futures: Futures, dynamics: Dynamics, inverse: Inverse | None
) -> Futures:
    if dynamics.rescaled != 1:
        futures = inverted(futures, lambda values: values / dynamics.rescaled)
    return inverted(inverted(futures, dynamics.inverse), inverse)


def trial_warnings(trials: list[Trial], known: Remarks) -> Remarks:
    """Give each new kind of trouble once, with the number of origins that had it."""
    kinds = {remark.kind for remark in known}
    failed = _FAILED.of(error=next((one.error for one in trials if one.error), ""))
    groups = grouped(
        (origin, remark)
        for origin, trial in enumerate(trials)
        for remark in ((failed,) if trial.error else trial.warnings)
        if remark.kind not in kinds
    )
    return tuple(
        remark.about(f"At {len(set(origins))} of {len(trials)} origins")
        for remark, origins in groups
    )
