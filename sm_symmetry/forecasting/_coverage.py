"""Tests of how often a bound was missed, and of whether the misses were independent."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from sm_symmetry._typing import FloatArray

_PLACINGS = 999
BOUNDS = {"below": "lower", "above": "upper"}


class Finding(NamedTuple):
    """One test of an interval, with its p-value adjusted for all the others."""

    pvalue: float
    side: str  # "below", "above" or "both"
    step: int
    is_of_bunching: bool


def findings(tests: Mapping[int, pd.DataFrame], rate: float) -> list[Finding]:
    """Return the tests that decide whether an interval failed, the strongest first.

    `tests` has the interval's rows for the first step and any last one, and `rate` is
    the chance of a miss on one side. By Bonferroni's rule, half of the level goes to
    too many misses, at each side and step. The other half goes to bunching, of all the
    misses and of each side's. Kupiec's and Christoffersen's tests take no part, as
    their p-values are rough when misses are rare.
    """
    sides = tests[1].index.drop("both")
    weight = 2 * len(sides) * len(tests)
    found = [
        Finding(weight * binomial_pvalues(rows.loc[side], rate)[0], side, step, False)
        for step, rows in tests.items()
        for side in sides
    ]
    # With one bound, all the misses are that side's.
    weights = {"both": 4, "below": 8, "above": 8} if len(sides) > 1 else {sides[0]: 2}
    found += [
        Finding(factor * tests[1]["bunching_pvalue"][side], side, 1, True)
        for side, factor in weights.items()
    ]
    return [one._replace(pvalue=min(float(one.pvalue), 1.0)) for one in sorted(found)]


def binomial_pvalues(row: Any, rate: float) -> tuple[float, float]:
    """Return the chances of so many misses or more, and of so few or fewer."""
    misses, trials = int(row["misses"]), round(row["expected"] / rate)
    return special.bdtrc(misses - 1, trials, rate), special.bdtr(misses, trials, rate)


def too_wide(sides: pd.DataFrame, rate: float, level: float) -> str:
    """Name any bound that was missed significantly too seldom."""
    wide = [
        BOUNDS[str(side)]
        for side, row in sides.iterrows()
        if binomial_pvalues(row, rate)[1] <= level
    ]
    which = f"the {wide[0]}" if len(wide) == 1 else "each"
    return f"{which} bound is further out than it need be" if wide else ""


def coverage_tests(missed: FloatArray, rate: float) -> dict[str, float]:
    """Return the tests of Kupiec, of Christoffersen and of bunching, with p-values.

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
    results["bunching"], results["bunching_pvalue"] = bunching_test(missed)
    return results


def bunching_test(missed: FloatArray) -> tuple[float, float]:
    """Test whether misses lie closer together than if they were placed at random.

    The statistic is minus the sum of the logs of the waits between them, standardised.
    It sees bunches of any length, and its p-value is exact however few they are.
    """
    missed = missed[~np.isnan(missed)]
    waits = np.diff(np.flatnonzero(missed))
    if not waits.size or missed.all():
        return 0.0, 1.0
    generator = np.random.default_rng(0)  # so that one record has one verdict
    # Each way to share the hits among the waits and the two ends is equally likely.
    shares = generator.dirichlet(np.ones(waits.size + 2), _PLACINGS)
    hits = generator.multinomial(int(np.sum(missed == 0)), shares)[:, 1:-1]
    observed, null = -np.log(waits).sum(), -np.log1p(hits).sum(axis=1)
    pvalue = (1 + np.sum(null >= observed - 1e-9)) / (1 + _PLACINGS)
    return float((observed - null.mean()) / (null.std() or 1.0)), float(pvalue)


def _best_fit(counts: np.ndarray) -> float:
    """Return the log-likelihood of counts under their own shares."""
    return special.xlogy(counts, counts / max(counts.sum(), 1)).sum()
