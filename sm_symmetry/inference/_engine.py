"""Test one series with any number of statistics on one set of replicates."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from sm_symmetry._compile import interruptible
from sm_symmetry._parallel import parallel_map
from sm_symmetry._progress import collect
from sm_symmetry._remarks import Remark, Remarks, refusal
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference import _pvalues
from sm_symmetry.inference._guard import (
    Guard,
    guard_of,
    reference_statistic,
    tick_guard,
)
from sm_symmetry.inference._outcome import (
    Hypothesis,
    Outcome,
    effect_batch,
    from_limit,
)
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.inference._second_opinion import guarded_opinion, second_opinion
from sm_symmetry.resampling._asymptotic import Asymptotic
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.resampling._sign_flip import SignFlip
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness
from sm_symmetry.statistics._registry import names_where

_Result = TypeVar("_Result")
_OUT_OF_RANGE = Remark(
    "statistic out of range",
    "In the units of the data, {statistic} lies outside the range of floating-point "
    "numbers.",
    "The p-value is right; rescale the data to see the statistic and its interval.",
)
_NOT_FINITE = Remark(
    "statistic not finite",
    "The statistic {statistic} gave {value} on {where}.",
    "It must be finite for any sample: guard its divisions, logs and powers, or "
    "rescale the data.",
)


def can_run(statistic: Statistic, scheme: Scheme) -> bool:
    has_limit = type(statistic)._limit is not Statistic._limit
    return has_limit or not isinstance(scheme, Asymptotic)


def check_pairing(statistic: Statistic, hypothesis: Hypothesis) -> None:
    """Refuse an asymptotic test for which no limit is known."""
    scheme = hypothesis.scheme
    if isinstance(scheme, Asymptotic) and hypothesis.known_center:
        raise ValueError(
            "method='asymptotic' has no limits for a known centre. Use a resampling "
            "method such as 'wild_sieve', or leave out center."
        )
    if not can_run(statistic, scheme):
        able = names_where(lambda other: can_run(other, scheme))
        raise ValueError(
            f"method='asymptotic' knows no limit for {statistic.name}. Use a resampling"
            f" method such as 'wild_sieve', or one of {able}."
        )


def effect_of(statistic: Statistic, known_center: bool) -> Statistic:
    """Return the statistic whose index gives the size of the asymmetry."""
    if not statistic._sign(known_center):
        return LSkewness()
    return statistic._effect() or statistic


@interruptible()
def run_tests(
    series: CleanSeries,
    statistics: Sequence[Statistic],
    hypothesis: Hypothesis,
    run: Run,
    of_shocks: bool = False,
) -> list[Outcome]:
    """Return an outcome for each statistic. Warnings are recorded, not raised."""
    observed = Batch.of(series.values, hypothesis.center)
    statistics = [statistic._prepare(observed) for statistic in statistics]
    known_center = hypothesis.known_center
    for statistic in statistics:  # a user's function shows its kind only now
        _pvalues.check_alternative(hypothesis.alternative, statistic, known_center)

    scheme, measure = hypothesis.scheme, reference_statistic(known_center)
    computed = list(statistics)
    if scheme._wants_guard and measure not in computed:
        computed.append(measure)

    def evaluate(batch: Batch) -> FloatArray:
        return np.array([finite_values(statistic, batch) for statistic in computed])

    values = evaluate(observed)
    sampler = hypothesis.scheme._fit(observed.values[0], observed.units)
    nulls = np.empty((len(computed), 0))
    if sampler is not None:
        nulls = replicate(sampler, observed, evaluate, run)
    guard = Guard()
    if measure in computed:
        row = computed.index(measure)
        measured = values[row, 0], nulls[row]
        if scheme._wants_guard:
            guard = guard_of(observed, *measured)
        elif of_shocks and isinstance(scheme, SignFlip):
            guard = tick_guard(observed, *measured)

    outcomes = []
    for k, statistic in enumerate(statistics):
        value, is_signed = values[k], bool(statistic._sign(known_center))
        tail = _pvalues.Tail.of(statistic, known_center, hypothesis.alternative)
        # The ticks alone are found by triples, and concern no other statistic.
        own = guard if scheme._wants_guard or statistic == measure else Guard()
        limit = None if sampler else statistic._limit(observed)
        if limit is None:
            test = own.test(value[0], nulls[k], tail, is_signed)
        else:
            test = from_limit(value[0], limit.distribution, tail)
        if not is_signed:
            # A distance reports L-skewness, of which its test says nothing.
            test = replace(test, index_pvalues=(float(test.is_withheld), 1.0))
        effect = effect_of(statistic, known_center)
        if effect is statistic:
            estimate = index_in_user_units(statistic, observed, value)
        else:
            batch = effect_batch(series, effect, hypothesis.center)
            estimate = index_in_user_units(effect, batch)
        reported = statistic._in_user_units(value, observed)[0]
        warnings = series.warnings + (sampler.warnings if sampler else ())
        warnings += _range_warnings(statistic, value[0], reported)
        test = replace(
            test,
            value=float(reported),
            null=statistic._in_user_units(test.null, observed),
            critical=statistic._in_user_units(test.critical, observed),
        )
        opinion = second_opinion(effect, observed)
        opinion = guarded_opinion(opinion, estimate[0], own.error_factor)
        outcomes.append(
            Outcome(
                **vars(test),
                series=series,
                hypothesis=hypothesis,
                statistic=statistic,
                effect=effect,
                estimate=float(estimate[0]),
                reps=run.reps,
                seed=run.seed,
                choices=sampler.choices if sampler else (),
                assumption=limit.assumption if limit else "",
                notes=sampler.notes if sampler else (),
                warnings=warnings,
                interval_widening=own.error_factor,
                bound=effect._facts.bound,
                second_opinion=None if test.is_withheld else opinion,
            )
        )
    return outcomes


def finite_values(statistic: Statistic, batch: Batch) -> FloatArray:
    """Compute a statistic, refusing the NaN that would bias a p-value."""
    values = statistic._compute(batch)
    if not np.isfinite(values).all():
        where = "the series" if batch.observed else "a replicate of the series"
        value = str(values[~np.isfinite(values)][0])
        reason = _NOT_FINITE.of(statistic=statistic.name, value=value, where=where)
        raise refusal(ValueError, reason)
    return values


def index_in_user_units(
    effect: Statistic, batch: Batch, values: FloatArray | None = None
) -> FloatArray:
    """Return the effect size of each row, from its `values` if they are at hand."""
    values = finite_values(effect, batch) if values is None else values
    return effect._in_user_units(effect._index(batch, values), batch)


def _range_warnings(statistic: Statistic, value: float, reported: float) -> Remarks:
    if np.isfinite(reported) and (reported != 0 or value == 0):
        return ()
    return (_OUT_OF_RANGE.of(statistic=statistic.name),)


def map_columns(
    test: Callable[[Any, Run], _Result], columns: Sequence[Any], run: Run
) -> list[_Result]:
    """Share columns among workers; one alone shares its replicates among threads."""
    if len(columns) == 1:
        return [test(columns[0], run)]
    runs = [replace(run, n_jobs=None, progress=False)] * len(columns)
    results = parallel_map(test, columns, runs, n_jobs=run.n_jobs)
    return collect(results, len(columns), run.progress, "series")
