"""Refit a model from rolling origins, and score its intervals on what came next."""

import datetime
import functools
import numbers
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import (
    check_alpha,
    check_choice,
    check_integer,
    draw_seed,
    rule,
)
from sm_symmetry._parallel import parallel_map
from sm_symmetry._progress import check_progress, collect
from sm_symmetry._typing import (
    InverseLike,
    Progress,
    RandomSource,
    Regressors,
    SeriesLike,
)
from sm_symmetry.exceptions import emit
from sm_symmetry.forecasting._backtest_results import BacktestResults
from sm_symmetry.forecasting._base import MOST_STEPS
from sm_symmetry.forecasting._exog import aligned
from sm_symmetry.forecasting._inverse import as_function
from sm_symmetry.forecasting._origins import (
    TAILS,
    rows_of,
    run_trial,
    scored_bounds,
    trial_warnings,
)
from sm_symmetry.series._clean import MISSING_RULES, check_rows, label_of
from sm_symmetry.series._codes import CODE
from sm_symmetry.series._conversion import read_column
from sm_symmetry.series._order import time_order

_MOST_FORECASTS = 3 * 10**6  # with the copies that a summary makes, about 1 GB


def backtest_intervals(
    endog: SeriesLike,
    fit: Callable[..., object],
    *,
    start: Hashable,
    steps: int = 1,
    every: int = 1,
    alpha: float = 0.05,
    tail: str = "both",
    exog: Regressors | None = None,
    inverse: InverseLike | None = None,
    missing: str = "drop",
    rng: RandomSource = None,
    n_jobs: int | None = None,
    progress: Progress = "auto",
) -> BacktestResults:
    r"""Check `forecast_interval` and the model's own interval on the series' past.

    The model is refitted at each origin, and its bounds :math:`l` and :math:`u` are
    scored on each value :math:`y` that followed by the interval score

    .. math:: u - l + \frac{2}{\alpha} \max(l - y,\, y - u,\, 0).

    Parameters
    ----------
    endog : array_like
        The whole series, in its original units. Missing values are trimmed at the
        ends, and not scored elsewhere.
    fit : callable
        Returns a fitted model from ``fit(endog[:t])``, or with regressors from
        ``fit(endog[:t], exog[:t])``. It may keep only the latest rows, or fill in
        dates such as holidays: forecasts are then matched by label. It may also round,
        winsorise or mend a few values. Any other change to the series, or a change to
        the regressors, is refused.
    start : int or label
        The first row to forecast, or the first on or after a date. An integer is a
        position, from the end if negative, unless it is too large for one. One that
        could as well be a year is refused; write a year as text.
    steps : int, default 1
        How far to forecast from each origin, or as far as the data go.
    every : int, default 1
        The distance between origins. An origin is the first row forecast.
    alpha : float, default 0.05
        One minus the coverage.
    tail : {"both", "lower", "upper"}, default "both"
        Where `alpha` lies. With ``"lower"`` and 0.01 the lower bound is a 1% value at
        risk, the upper is infinite, and the score is the quantile loss over `alpha`.
    exog : array_like, optional
        Regressors, with a row for each of `endog`. Their future is taken as known.
    inverse : callable or transformer, optional
        Undoes a transform that `fit` applies. arch's rescaling is undone without it.
    missing : {"drop", "raise", "none"}, default "drop"
        ``"raise"`` refuses NaN inside `endog`. A value like a code for missing data,
        such as -99.99, is refused unless ``"none"`` says that it is data.
    rng : int, Generator, SeedSequence or RandomState, optional
        The source of randomness. One seed gives one answer at any `n_jobs`.
    n_jobs : int, optional
        The number of joblib workers that share the refits.
    progress : bool or "auto", default "auto"
        Whether to show a progress bar; by default, once the work has lasted a while.

    Returns
    -------
    BacktestResults
        The misses, scores and tests. Where a refit fails, the latest earlier bounds are
        scored in its place.

    Notes
    -----
    An interval has failed if its ``pvalue`` in ``tests`` is at most 0.05. That p-value
    joins exact tests of too many misses and of bunched misses by Bonferroni's rule.

    A model that was chosen on the whole series will look better than it is. It takes
    some hundreds of origins to tell 5% missed from 8%.

    References
    ----------
    Kupiec, P. H. (1995). Techniques for verifying the accuracy of risk measurement
    models. *Journal of Derivatives* 3, 73-84.

    Christoffersen, P. F. (1998). Evaluating interval forecasts. *International
    Economic Review* 39, 841-862.

    Christoffersen, P. and Pelletier, D. (2004). Backtesting value-at-risk: a
    duration-based approach. *Journal of Financial Econometrics* 2, 84-108.

    Examples
    --------
    >>> from statsmodels.datasets import sunspots
    >>> from statsmodels.tsa.ar_model import AutoReg
    >>> from sm_symmetry import backtest_intervals
    >>> activity = sunspots.load().data["SUNACTIVITY"]
    >>> backtest_intervals(activity, lambda y: AutoReg(y, 9).fit(), start=-30)
    <BacktestResults of 'SUNACTIVITY': 95% intervals missed ...>
    """
    if not callable(fit):
        raise TypeError(rule("fit", "a function that fits a model to a series", fit))
    steps = check_integer("steps", steps, 1, MOST_STEPS)
    every, alpha = check_integer("every", every, 1), check_alpha(alpha)
    tail, undo = check_choice("tail", tail, TAILS), as_function(inverse)
    missing = check_choice("missing", missing, MISSING_RULES)
    check_progress(progress)
    column = read_column(endog, "endog")
    series = pd.Series(column.values, column.index, name=column.name)
    exog = aligned(exog, column.index, len(series))
    order = time_order(column.index, "endog", blank=np.isnan(column.values))
    check_rows(column.values, column.index, order, missing, "endog", directed=True)
    if order.positions is not None:
        series = series.take(order.positions)
        exog = None if exog is None else exog.take(order.positions, axis=0)
    first = _first_row(start, series.index)
    present = np.flatnonzero(series.notna())
    if not present.size or not present[0] < first <= present[-1]:
        raise ValueError(rule("start", "a row with values before and after it", start))
    # Missing values at the ends, as after diff(), are trimmed.
    series, exog = (
        rows_of(data, present[0], present[-1] + 1) for data in (series, exog)
    )

    origins = range(first - present[0], len(series), every)
    if (count := sum(min(steps, len(series) - t) for t in origins)) > _MOST_FORECASTS:
        raise ValueError(
            f"{len(origins):,} origins of up to {steps:,} steps make {count:,} "
            f"forecasts, and the limit is {_MOST_FORECASTS:,}. Raise every, or start "
            "later."
        )
    data = series if column.index is not None else series.to_numpy()
    chances = alpha * np.array(TAILS[tail])
    attempt = functools.partial(
        run_trial, fit, data, exog, steps, chances, undo, draw_seed(rng)
    )
    running = parallel_map(attempt, origins, n_jobs=n_jobs)
    trials = collect(running, len(origins), progress, "refit")
    failures = {
        t: one.error for t, one in zip(origins, trials, strict=True) if one.error
    }
    if len(failures) == len(trials):
        raise ValueError(f"Every refit failed, the first with {trials[0].error}")

    counts = [len(trial.bounds) for trial in trials]
    ahead = np.concatenate([np.arange(count) for count in counts])
    repeated = np.repeat(origins, counts)
    bounds = scored_bounds(trials)
    values = np.column_stack([series.to_numpy()[repeated + ahead], bounds])
    if np.isnan(values).any(axis=1).all():
        raise ValueError("endog has no value to score a forecast on. Start earlier.")
    # Any code has been refused above, or declared to be data.
    results = BacktestResults(
        alpha=alpha,
        tail=tail,
        _warnings=trial_warnings(trials, (CODE,)),
        _name=label_of(column.name),
        _model_name=next(one.model_name for one in trials[::-1] if not one.error),
        _labels=series.index,
        _origins=repeated,
        _steps=ahead + 1,
        _values=values,
        _failures=failures,
    )
    emit(results._warnings)
    return results


def _first_row(start: Any, index: pd.Index) -> int:
    """Return the position that `start` names."""
    nobs, dates = len(index), _as_dates(index)
    is_integer = isinstance(start, numbers.Integral)
    position: int | None
    if is_integer and abs(int(start)) < nobs:
        position = check_integer("start", start, -nobs) % nobs
        if dates is not None and dates[0].year <= start <= dates[-1].year:
            raise ValueError(
                f'start={start} may be a year or a position. Pass start="{start}" for '
                f"the year, or start={position - nobs} for the position."
            )
    else:
        position = _labelled(start, index)
        if position is None and dates is not None:
            position = _on_or_after(str(start) if is_integer else start, dates)
    if position is None or not 0 < position < nobs:
        requirement = f"a position from 1 to {nobs - 1}, or the label of such a row"
        raise ValueError(rule("start", requirement, start))
    return position


def _labelled(start: Any, index: pd.Index) -> int | None:
    try:  # a part of a date, such as "2005", finds all its rows
        return int(np.ravel(np.arange(len(index))[index.get_loc(start)])[0])
    except (KeyError, IndexError, TypeError, pd.errors.InvalidIndexError):
        return None


def _as_dates(index: pd.Index) -> Any:
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return index
    if index.inferred_type in ("date", "datetime"):
        return pd.DatetimeIndex(index)
    return None


def _on_or_after(start: Any, dates: Any) -> int | None:
    if not isinstance(start, str | datetime.date | np.datetime64 | pd.Period):
        return None
    try:
        moment = (
            start.start_time if isinstance(start, pd.Period) else pd.Timestamp(start)
        )
        if isinstance(dates, pd.PeriodIndex):
            return int(dates.searchsorted(moment.to_period(dates.freq)))
        if moment.tz is None:
            dates = dates.tz_localize(None)
        return int(np.argmax(dates >= moment))
    except (ValueError, TypeError):
        return None
