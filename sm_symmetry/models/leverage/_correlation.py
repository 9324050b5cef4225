"""The rank test of the leverage effect, and Engle and Ng's regression beside it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from sm_symmetry._compile import interruptible, kernel
from sm_symmetry._remarks import Remark, refusal
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference._intervals import degrees_of_freedom
from sm_symmetry.inference._outcome import (
    Hypothesis,
    Outcome,
    from_replicates,
    resampled_outcome,
)
from sm_symmetry.inference._pvalues import Tail
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.inference._source import Source
from sm_symmetry.models.leverage._volatility import devolatilized
from sm_symmetry.numerics._ranks import normal_scores, rank_scores
from sm_symmetry.resampling._permutation import Permutation
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._base import Facts, NameOnly
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._studentized import long_run_error
from sm_symmetry.storage import stored_as

# A shock's weight halves in a week, about as it does in GARCH models of daily returns.
DECAY = 0.9
# In standard errors. The study "clusters" in benchmarks/calibration measures it.
_CLEAR_CLUSTERS = 2.3
FILTERED = Remark(
    "clusters taken out",
    "Large shocks still came in clusters, so they were divided by a symmetric "
    "GARCH(1,1) volatility before testing.",
)
_CLUSTERED = Remark("clustered", "its large shocks come in a few clusters")
_ONE_SIZE = Remark(
    "one size",
    "All the shocks have the same size, so there is no volatility to test.",
    "Pass a model of the series itself, not of its signs.",
)


@stored_as("leverage")
@dataclass(frozen=True)
class Leverage(NameOnly):
    """Root n times the correlation of a shock's size with the shocks before it."""

    _facts = Facts(
        name="leverage",
        title="Leverage",
        reference="",
        sign=1,
        index="Leverage correlation",
        # GARCH models of daily stock indices leave a correlation of about this size.
        strong=("strong leverage", 0.15),
    )


@interruptible()
def leverage_test(series: CleanSeries, hypothesis: Hypothesis, run: Run) -> Outcome:
    """Compare the correlation with that of the same shocks in random order."""
    root_n = math.sqrt(series.nobs)
    observed = Batch.of(series.values)
    shocks, sizes = _scores(observed)
    # Clusters can be brief, as in an ARCH(1), or lasting.
    clustering = max(
        float(np.mean(sizes[1:] * sizes[:-1])), _in_time_order(sizes, sizes)
    )
    if has_clusters := root_n * clustering > _CLEAR_CLUSTERS:
        values = devolatilized(series.values)
        series = replace(series, values=values, notes=(*series.notes, FILTERED))
        shocks, sizes = _scores(Batch.of(values))
    dates = np.arange(series.nobs, dtype=float)

    def evaluate(batch: Batch) -> FloatArray:
        return root_n * _correlations(shocks, sizes, batch.values)

    value = evaluate(Batch(dates[np.newaxis], observed.units))[0]
    null = replicate(Permutation()._fit(dates, observed.units), observed, evaluate, run)
    past = decayed_past(shocks)
    influence = sizes * (past - past.mean()) / (past.std() or 1.0)
    error = long_run_error(influence[np.newaxis])[0], degrees_of_freedom(influence)
    # Permutations would destroy any clusters that the filter has left.
    inflation = max(root_n * error[0], 1.0) if has_clusters else 1.0
    tail = Tail.of(Leverage(), False, hypothesis.alternative)
    test = replace(from_replicates(value, null, tail, inflation), cause=_CLUSTERED)
    estimate = value / root_n, *error
    return resampled_outcome(series, hypothesis, Leverage(), run, test, estimate)


@interruptible()
def cluster_correlation(shocks: FloatArray) -> float:
    """Correlate the size of each shock with the sizes before it."""
    _, sizes = _scores(Batch.of(shocks))
    return _in_time_order(sizes, sizes)


def engle_ng(shocks: FloatArray, errors: FloatArray) -> FloatArray:
    """Return the statistic and p-value of the three slopes, and then of all three.

    They are NaN unless the errors take two values or more on each side of zero.
    """
    squares = (shocks[1:] / np.abs(shocks).max()) ** 2
    earlier = errors[:-1] / np.abs(errors).max()
    fall = earlier < 0
    design = np.column_stack([fall, fall * earlier, ~fall * earlier])
    design -= design.mean(axis=0)
    if np.linalg.matrix_rank(design) < 3:
        return np.full((4, 2), np.nan)
    inverse, freedom = np.linalg.inv(design.T @ design), squares.size - 4
    slopes = inverse @ (design.T @ squares)
    explained = design @ slopes
    variance = np.sum((squares - squares.mean() - explained) ** 2) / freedom
    t_values = np.abs(slopes) / np.sqrt(variance * np.diag(inverse))
    wald = np.sum(explained**2) / variance
    pvalues = [*2 * special.stdtr(freedom, -t_values), special.chdtrc(3, wald)]
    return np.column_stack([[*t_values, wald], pvalues])


def _scores(observed: Batch) -> tuple[FloatArray, FloatArray]:
    """Return the normal scores of the shocks, and chi-squared ones of their sizes."""
    values = observed.values[0]
    shocks = rank_scores(values)
    sizes = normal_scores(values - np.median(values), observed.units.tolerance) ** 2
    if not np.ptp(sizes):
        raise refusal(InfeasibleTestError, _ONE_SIZE)
    return shocks - shocks.mean(), (sizes - sizes.mean()) / sizes.std()


def _in_time_order(earlier: FloatArray, later: FloatArray) -> float:
    dates = np.arange(earlier.size, dtype=float)
    return float(_correlations(earlier, later, dates[np.newaxis])[0])


@kernel
def decayed_past(values: FloatArray) -> FloatArray:
    """Return, for each date, the weighted sum of the values before it."""
    sums = np.zeros(values.size)
    for time in range(1, values.size):
        sums[time] = DECAY * sums[time - 1] + values[time - 1]
    return sums


@kernel
def _correlations(
    earlier: FloatArray, later: FloatArray, orders: FloatArray
) -> FloatArray:
    """Correlate standardised `later` with the past of `earlier`, in each order."""
    rows, nobs = orders.shape
    correlations = np.empty(rows)
    for row in range(rows):
        past = total = squares = products = 0.0
        for time in range(nobs):
            date = np.uint64(orders[row, time])
            total += past
            squares += past * past
            products += past * later[date]
            past = DECAY * past + earlier[date]
        spread = nobs * squares - total * total
        correlations[row] = products / math.sqrt(spread) if spread > 0 else 0.0
    return correlations


@stored_as("leverage source")
@dataclass(frozen=True, eq=False, kw_only=True)
class LeverageSource(Source):
    """The source of a leverage test."""

    # Stored by this name. Engle and Ng's tests need the model's raw residuals.
    engle_ng: FloatArray
