"""The fast paths of triples against the definition."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sm_symmetry import SymmetryTest
from sm_symmetry.numerics._size_map import SizeMap
from sm_symmetry.statistics import Custom, Triples
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._triples_cells import SharedCells
from sm_symmetry.statistics._triples_exact import exact_counts
from sm_symmetry.statistics._triples_pooled import pooled_counts

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")


def by_searching(x):
    """Count, for every pair, the values on each side of its midpoint."""
    x = np.sort(x)
    tie = 1e-9 if np.array_equal(x, x.round(1)) else 0
    count = 0
    for i in range(x.size - 1):
        sums = x[i] + x[i + 1 :]
        count += (np.searchsorted(2 * x, sums - tie) - x.size).sum()
        count += np.searchsorted(2 * x, sums + tie, "right").sum()
    return math.sqrt(x.size) * count / (3 * math.comb(x.size, 3))


def exact(x, axis=-1):
    nobs = x.shape[-1]
    counts = exact_counts(np.sort(np.atleast_2d(x)), 1e-9)
    return math.sqrt(nobs) * counts / (3 * math.comb(nobs, 3))


LAWS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "t(3)": lambda rng, n: rng.standard_t(3, n),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "outlier": lambda rng, n: np.r_[rng.normal(size=n - 1), 1e7],
    "counts": lambda rng, n: rng.poisson(3, n).astype(float),
    "wide counts": lambda rng, n: np.rint(300 * rng.standard_t(2, n)),
    "rounded": lambda rng, n: rng.normal(size=n).round(1),
    "zeros": lambda rng, n: rng.normal(size=n) * (rng.random(n) < 0.6),
    "lognormal": lambda rng, n: rng.lognormal(size=n),
    "two clusters": lambda rng, n: rng.choice([-1, 1], n) + 1e-4 * rng.normal(size=n),
    "mostly zeros": lambda rng, n: rng.lognormal(size=n) * (rng.random(n) < 0.3),
    "bounded": lambda rng, n: rng.normal(size=n).clip(-1, 1),
    "clusters": lambda rng, n: rng.binomial(6, 0.5, n) + 0.01 * rng.normal(size=n),
}


@given(
    st.lists(st.integers(-9, 9) | st.integers(-(10**9), 10**9), min_size=3, max_size=30)
)
def test_exact_count_is_the_triple_sum(values):
    x = np.array(values, dtype=float)
    expected = np.sign(x[:, None, None] + x[:, None] - 2 * x).sum() / 2
    assert exact_counts(np.sort(x)[None], 1e-3)[0] == expected


@pytest.mark.parametrize("law", LAWS)
def test_observed_series_is_exact(law):
    x = LAWS[law](np.random.default_rng(0), 1500)
    assert Triples()(x) == pytest.approx(by_searching(x), rel=1e-6)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize(
    ("nobs", "reps", "method"),
    [(40, 999, "sieve"), (150, 999, "wild_sieve"), (500, 399, "stationary")],
)
def test_replicates_keep_the_null_law(law, nobs, reps, method):
    x = LAWS[law](np.random.default_rng(1), nobs)
    fast, slow = (
        SymmetryTest(x, statistic, method).fit(reps, rng=0).null_distribution
        for statistic in ("triples", Custom(exact, sign=1))
    )
    assert np.sqrt(np.mean((fast - slow) ** 2)) < 0.1 * slow.std()
    assert fast.std() == pytest.approx(slow.std(), rel=0.015)
    assert abs(fast.mean() - slow.mean()) < 0.02 * slow.std()


@pytest.mark.parametrize("law", LAWS)
def test_long_series_is_within_one_percent_of_a_null_sd(law):
    x = LAWS[law](np.random.default_rng(2), 8000)
    results = SymmetryTest(x).fit(49, rng=0)
    error = abs(results.statistic - exact(x)[0])
    assert error < 0.01 * results.null_distribution.std()


@given(st.lists(st.integers(-25, 25), min_size=33, max_size=80), st.booleans())
def test_shared_cells_are_exact_for_few_distinct_values(values, halves):
    x = np.array(values) + 0.5 * halves
    counts = SharedCells.of(x, 1e-9, 56).counts(np.array([x, -x]))
    assert counts.tolist() == exact_counts(np.sort([x, -x]), 1e-9).tolist()


def test_influence_is_the_hajek_projection():
    x = np.random.default_rng(3).exponential(size=50)
    a, b, c = x[:, None, None], x[:, None], x
    kernel = np.sign(a + b - 2 * c) + np.sign(a + c - 2 * b) + np.sign(b + c - 2 * a)
    influence = Triples()._influence(Batch.of(x))[0]
    np.testing.assert_allclose(influence, kernel.mean(axis=(1, 2)), atol=1e-12)


def test_whole_numbers_over_a_wide_range_do_not_overflow():
    draws = np.random.default_rng(0).normal(0, 20_000, 400_000)
    values = np.clip(draws, -45_000, 45_000)
    # The statistic's null standard deviation is about 0.14.
    assert Triples()(values.round()) == pytest.approx(Triples()(values), abs=0.01)
    assert Triples()(np.r_[values, -values].round()) == 0


@pytest.mark.parametrize("nobs", [2896, 2897, 20_001])
def test_shared_cells_stay_exact_in_long_rows_of_few_values(nobs):
    rng = np.random.default_rng(4)
    sizes = rng.choice([0, 1, 2, 5], nobs, p=[0.94, 0.03, 0.02, 0.01])
    rows = sizes * rng.choice([-1.0, 1.0], (70, nobs))
    counts = SharedCells.of(rows[0], 1e-9, 56).counts(rows)
    assert counts.tolist() == exact_counts(np.sort(rows), 1e-9).tolist()


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("most", [56, 128])
def test_shared_counts_depend_on_their_own_row_and_flip_with_it(law, most):
    rows = LAWS[law](np.random.default_rng(5), 70 * 200).reshape(70, 200)
    cells = SharedCells.of(rows.ravel(), 1e-9, most)
    counts = cells.counts(rows).tolist()
    assert [cells.counts(row[None])[0] for row in rows] == counts
    assert (-cells.counts(-rows)).tolist() == counts


@pytest.mark.parametrize("law", LAWS)
def test_pooled_counts_depend_on_their_own_row_and_flip_with_it(law):
    rows = np.sort(LAWS[law](np.random.default_rng(6), 9 * 400).reshape(9, 400))
    counts = pooled_counts(rows, 1e-9, 64).tolist()
    assert [pooled_counts(row[None], 1e-9, 64)[0] for row in rows] == counts
    assert (-pooled_counts(-rows[:, ::-1], 1e-9, 64)).tolist() == counts


@pytest.mark.parametrize("seed", range(4))
def test_a_long_series_heaped_on_two_bounds_keeps_its_precision(seed):
    x = np.random.default_rng(seed).normal(size=6000).clip(-0.5, 0.7)
    results = SymmetryTest(x).fit(49, rng=0)
    assert abs(results.statistic - exact(x)[0]) < 0.01 * results.null_distribution.std()


@pytest.mark.parametrize("smallest", [0.0, 0.5])
def test_cells_count_scores_as_they_would_the_mapped_values(smallest):
    grid = np.linspace(0, 4, 1025)
    size_map = SizeMap(grid, smallest + np.minimum(grid**2, 4))
    scores = np.random.default_rng(7).normal(size=(50, 300))
    values = size_map(scores)
    literal = np.sign(scores) * np.interp(np.abs(scores), grid, size_map.sizes)
    np.testing.assert_allclose(values, literal, atol=1e-12)
    direct = SharedCells.of(values.ravel(), 1e-9, 56).counts(values)
    unmapped = SharedCells.of(values.ravel(), 1e-9, 56, size_map).counts(scores)
    assert unmapped.tolist() == direct.tolist()
