"""A function of the user's as the method."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sm_symmetry import (
    ConditionalSymmetryTest,
    ReversibilityTest,
    SymmetryTest,
    symmetry_table,
)
from sm_symmetry.preprocessing import SymmetrySelector
from sm_symmetry.resampling import Sieve
from tests.monte_carlo import highest_rate, lowest_rate

DATA = 1e6 + np.random.default_rng(0).gamma(9, size=300).round(1)


def flips(values, rng):
    values -= (center := np.median(values))  # in place, on its own copy
    return center + rng.choice([-1, 1], values.size) * values


def test_the_null_distribution_is_that_of_the_functions_own_replicates():
    given, drawn = [], []

    def logged(values, rng):
        given.append(values.copy())
        drawn.append(values.mean() + rng.normal(size=values.size))
        return pd.Series(drawn[-1])

    results = SymmetryTest(DATA, "skewness", logged).fit(39, rng=0)
    assert np.array_equal(given, [DATA] * 39)
    expected = 300**0.5 * stats.skew(drawn, axis=1)
    np.testing.assert_allclose(results.null_distribution, expected, atol=1e-6)
    assert "logged" in str(results.summary())


def test_one_seed_gives_one_answer_everywhere():
    alone = SymmetryTest(DATA, method=flips).fit(99, rng=0)
    threaded = SymmetryTest(DATA, method=flips).fit(99, rng=0, n_jobs=2)
    assert np.array_equal(alone.null_distribution, threaded.null_distribution)
    assert len(set(alone.null_distribution)) > 90
    columns = np.column_stack([DATA, -DATA])
    table = symmetry_table(columns, method=flips, reps=99, rng=0, n_jobs=2)
    assert tuple(table.results[0, "triples"]) == tuple(alone)
    selector = SymmetrySelector(method=flips, reps=99, random_state=0).fit(columns)
    assert selector.pvalues_[0] == alone.pvalue


def test_an_exact_scheme_holds_its_level():
    def signs(values, rng):
        return values * rng.choice([-1, 1], values.size)

    rng = np.random.default_rng(0)
    tests = (
        SymmetryTest(rng.standard_t(3, 30), None, signs, center=0) for _ in range(400)
    )
    rate = np.mean([test.fit(19, rng=rng).pvalue <= 0.05 for test in tests])
    assert lowest_rate(0.05, 400) <= rate <= highest_rate(0.05, 400)


@pytest.mark.parametrize(
    "model", [SymmetryTest, ConditionalSymmetryTest, ReversibilityTest]
)
def test_results_are_saved_without_the_function(model):
    results = model(DATA, method=lambda values, rng: flips(values, rng)).fit(19, rng=0)
    restored = pickle.loads(pickle.dumps(results))
    assert str(restored.summary()) == str(results.summary())
    with pytest.raises(ValueError, match="was not saved"):
        restored.model.fit()


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (lambda values, rng: values[1:], r"shape \(299,\) for 300"),
        (lambda values, rng: np.array([values, values]), r"shape \(2, 300\)"),
        (lambda values, rng: values * np.nan, "NaN"),
        (lambda values, rng: rng.shuffle(values), "returned None"),
        (lambda values, rng: np.fft.fft(values), "returned array"),
        (lambda values: values, r"takes \(values, rng\)"),
        (Sieve, r"such as Sieve\(\)"),
    ],
)
def test_a_bad_method_is_told_what_is_wanted(method, message):
    with pytest.raises((TypeError, ValueError), match=message):
        SymmetryTest(DATA, method=method).fit(19)
