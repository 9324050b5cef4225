"""Compare the cross-moments of a series' ranks forwards and backwards."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._remarks import Remark
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.inference._guard import TRENDING
from sm_symmetry.inference._outcome import (
    Hypothesis,
    Outcome,
    from_replicates,
    resampled_outcome,
)
from sm_symmetry.inference._pvalues import BOTH_TAILS, UPPER_TAIL
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.numerics._ranks import dense_ranks, rank_shares
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import (
    Sampler,
    SchemeOfOneTest,
)
from sm_symmetry.resampling._recursion import NO_LAGS, sign_words, signed_recursion
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._base import Facts, NameOnly
from sm_symmetry.statistics._batch import Batch, ratio, row_dot
from sm_symmetry.storage import stored_as

CONTRASTS = ("steepness", "abruptness")
# Times root n, so that the blocks grow in number and in length.
_BLOCKS = 1.2
# Scores lie within 1, so that a smaller contrast is rounding error.
_ROUNDING = 1e-14
# Only keeps the widening finite; at this value it is over 6, and nothing is rejected.
_HIGHEST_CORRELATION = 0.95
_ALIKE_BLOCKS = Remark(
    "alike blocks", "the contrasts of neighbouring blocks are correlated"
)


@stored_as("block flips")
@dataclass(frozen=True)
class BlockFlips(SchemeOfOneTest):
    """Random signs on values that each stand for a block, which runs either way."""

    name = "block_flips"
    _title = "blocks run backwards"

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        def draw(words: WordArray) -> FloatArray:
            return signed_recursion(values[np.newaxis], words, NO_LAGS, values.size)

        return Sampler(draw, sign_words(values.size), 0.0, as_given=True)


@stored_as("rank contrast")
@dataclass(frozen=True)
class RankContrast(NameOnly):
    """The total of one contrast at one lag, over the root of its blocks' squares."""

    _facts = Facts(
        name="rank_contrast",
        title="Rank contrast",
        reference="",
        sign=1,
        index="Rank contrast",
        rows=tuple(name.capitalize() for name in CONTRASTS),
    )


def contrast_tests(
    series: CleanSeries,
    lags: Sequence[int],
    hypothesis: Hypothesis,
    run: Run,
    is_trending: bool,
) -> list[Outcome]:
    """Return an outcome for each lag, and within it for each of `CONTRASTS`."""
    observed, count = Batch.of(series.values), round(_BLOCKS * math.sqrt(series.nobs))
    sums = _block_sums(observed, lags, count)
    weights, widening = _unit_rows(sums), _widening(sums)

    def evaluate(signs: Batch) -> FloatArray:
        return np.array([row_dot(signs.values, row) for row in weights])

    blocks = Batch(np.ones((1, count)), observed.units)
    sampler = BlockFlips()._fit(blocks.values[0], blocks.units)
    nulls = replicate(sampler, blocks, evaluate, run)
    totals, cause = evaluate(blocks)[:, 0], _ALIKE_BLOCKS
    errors = widening * math.sqrt(count) * sums.std(axis=1, ddof=1)
    if is_trending:
        widening, cause = math.inf, TRENDING
    outcomes = []
    for total, null, row, error in zip(totals, nulls, sums, errors, strict=True):
        test = replace(from_replicates(total, null, BOTH_TAILS, widening), cause=cause)
        estimate = row.sum(), error, count - 1
        outcomes.append(
            resampled_outcome(series, hypothesis, RankContrast(), run, test, estimate)
        )
    return outcomes


def largest_test(outcomes: Sequence[Outcome]) -> Outcome:
    """Test the largest of the totals against the largest in each replicate."""
    largest = max(outcomes, key=lambda outcome: abs(outcome.value))
    value = abs(largest.value)
    null = functools.reduce(np.maximum, (np.abs(o.unguarded_null) for o in outcomes))
    test = from_replicates(value, null, UPPER_TAIL, largest.widening)
    return replace(largest, **vars(replace(test, parts=tuple(outcomes))))


def _block_sums(observed: Batch, lags: Sequence[int], count: int) -> FloatArray:
    """Return what each block adds to the mean of each contrast."""
    groups = dense_ranks(observed.values[0], observed.units.tolerance, -np.inf)
    u = 2 * rank_shares(groups) - 1
    polynomials = (3 * u**2 - 1) / 2, (5 * u**3 - 3 * u) / 2
    sums = []
    for lag in lags:
        edges = np.linspace(0, u.size - lag, count + 1).round().astype(int)
        for legendre in polynomials:
            terms = legendre[:-lag] * u[lag:] - u[:-lag] * legendre[lag:]
            terms[np.abs(terms) < _ROUNDING] = 0.0
            sums.append(np.diff(np.pad(terms.cumsum(), (1, 0))[edges]) / terms.size)
    return np.where(np.abs(sums) < _ROUNDING, 0.0, sums)


def _widening(sums: FloatArray) -> float:
    """Allow for blocks that are correlated, as a strong season makes them."""
    count = sums.shape[1]
    deviations = _unit_rows(sums - sums.mean(axis=1, keepdims=True))
    # Centring biases each autocorrelation by -1 / count.
    correlation = sum(
        row_dot(deviations[:, lag:], deviations[:, :-lag]).mean() + 1 / count
        for lag in (1, 2)
    )
    correlation = min(max(correlation, 0.0), _HIGHEST_CORRELATION)
    return math.sqrt((1 + correlation) / (1 - correlation))


def _unit_rows(rows: FloatArray) -> FloatArray:
    return ratio(rows, np.sqrt(row_dot(rows, rows))[:, np.newaxis])
