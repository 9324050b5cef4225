"""Tests that an interval is missed as often as it should be, and at random."""

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray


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
