"""The column tests behind the selector and the symmetrizing transformer."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from sm_symmetry import SymmetryTest, SymmetryWarning
from sm_symmetry.preprocessing import SymmetrizingTransformer, SymmetrySelector
from sm_symmetry.simulation import ARMA
from tests.monte_carlo import highest_rate

both = pytest.mark.parametrize("kind", [SymmetrizingTransformer, SymmetrySelector])
quiet = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")


@pytest.fixture
def X():
    rng = np.random.default_rng(0)
    return np.column_stack(
        [rng.gamma(shape, size=120) for shape in (1, 5, 20, 80, 900)]
    )


def caught(estimator, X):
    with warnings.catch_warnings(record=True) as record:
        warnings.simplefilter("always")
        estimator.fit(X)
    return [w for w in record if w.category is SymmetryWarning]


@both
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"studentize": True},
        {"statistic": "boos", "method": "sieve"},
        {"statistic": "skewness", "method": "asymptotic"},
    ],
)
def test_each_pvalue_is_that_of_the_column_alone(kind, X, options):
    X[[0, 50], 1] = np.nan
    fitted = kind(reps=199, random_state=3, **options).fit(X)
    alone = [SymmetryTest(x, missing="drop", **options).fit(199, rng=3) for x in X.T]
    assert_array_equal(fitted.pvalues_, [results.pvalue for results in alone])
    if kind is SymmetrySelector:
        assert_array_equal(fitted.scores_, [results.params[0] for results in alone])


@both
@pytest.mark.parametrize("source", [int, np.random.RandomState, np.random.default_rng])
def test_pvalues_ignore_the_other_columns(kind, X, source):
    whole = kind(random_state=source(1)).fit(X).pvalues_
    part = kind(random_state=source(1)).fit(X[:, [4, 2]]).pvalues_
    assert_array_equal(part, whole[[4, 2]])


@both
def test_global_random_state_is_untouched(kind, X):
    before = np.random.get_state()  # noqa: NPY002
    kind(reps=99).fit(X)
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002


@pytest.mark.parametrize("alpha", [0.02, 0.3, 0.8])
def test_selection_is_benjamini_hochberg(X, alpha):
    selector = SymmetrySelector(alpha=alpha, random_state=0).fit(X)
    expected = stats.false_discovery_control(selector.pvalues_) <= alpha
    assert_array_equal(selector.transform(X), X[:, expected])
    rest = SymmetrySelector("symmetric", alpha, random_state=0).fit(X)
    assert_array_equal(rest.get_support(), ~expected)


@quiet
def test_false_discoveries_are_rare_among_dependent_symmetric_columns():
    rng, samples = np.random.default_rng(0), 150
    selector = SymmetrySelector(alpha=0.1, statistic="skewness", reps=79)
    found = 0
    for seed in range(samples):
        X = np.column_stack([ARMA(0.6)(100, rng) for _ in range(4)])
        found += selector.set_params(random_state=seed).fit(X).get_support().any()
    assert found / samples <= highest_rate(0.1, samples)


@quiet
def test_default_reps_can_find_one_column_among_many():
    X = np.random.default_rng(0).normal(size=(200, 100))
    X[:, 7] = np.random.default_rng(1).exponential(size=200)
    selector = SymmetrySelector(alpha=0.02, statistic="l_skewness", random_state=0)
    assert selector.fit(X).get_support()[7]
    assert selector.reps_ == 5000

    # Only small p-values get more than the first 999 replicates.
    for column, pvalue in zip(X.T[:12], selector.pvalues_, strict=False):
        test = SymmetryTest(column, "l_skewness")
        first = test.fit(999, rng=0).pvalue
        assert pvalue == (first if first > 0.02 else test.fit(5000, rng=0).pvalue)


@both
def test_too_few_reps_warn_exactly_when_they_matter(kind, X):
    def about_reps(**options):
        texts = (str(w.message) for w in caught(kind(random_state=0, **options), X))
        return [text for text in texts if "reps" in text]

    (warning,) = about_reps(reps=98)
    assert "Pass reps=100" in warning
    assert not about_reps(reps=99)
    assert not about_reps(reps=1, statistic="skewness", method="asymptotic")


@both
@pytest.mark.parametrize("n_jobs", [None, 2])
def test_untestable_columns_warn_once_by_name(kind, X, n_jobs):
    frame = pd.DataFrame({"skewed": X[:, 0], "flat": 0.7, "level": 0.7, "few": np.nan})
    frame.loc[:4, "few"] = X[:5, 1]
    estimator = kind(reps=99, random_state=0, n_jobs=n_jobs)
    flat, few = caught(estimator, frame)
    assert str(flat.message).startswith("Columns 'flat', 'level': Not tested")
    assert str(few.message).startswith("Column 'few': Not tested")
    assert flat.filename == __file__
    assert_array_equal(np.isnan(estimator.pvalues_), [False, True, True, True])


@both
def test_a_tests_own_warning_is_passed_on(kind, X):
    heavy = np.random.default_rng(0).standard_cauchy(120)
    with pytest.warns(SymmetryWarning):
        expected = SymmetryTest(heavy, method="phase").fit(99, rng=0).warnings
    frame = pd.DataFrame({"calm": X[:, 4], "heavy": heavy})
    found = caught(kind(method="phase", reps=99, random_state=0), frame)
    assert [str(w.message) for w in found] == [f"Column 'heavy': {t}" for t in expected]


@quiet
def test_untestable_columns_count_as_symmetric(X):
    X[:, 1] = 3.0
    assert not SymmetrySelector(random_state=0).fit(X).get_support()[1]
    assert SymmetrySelector("symmetric", random_state=0).fit(X).get_support()[1]


@both
def test_a_date_index_sets_the_order(kind):
    series = ARMA(0.7)(120, rng=0)
    frame = pd.DataFrame({"a": series}, index=pd.date_range("2000", periods=120))
    shuffled = frame.sample(frac=1, random_state=0)
    assert_allclose(
        kind(random_state=0).fit(shuffled).pvalues_,
        SymmetryTest(series).fit(rng=0).pvalue,
    )
    with pytest.raises(ValueError, match="stacked panel"):
        kind().fit(pd.concat([frame, frame]))


@both
def test_a_failing_statistic_names_its_column(kind, X):
    with pytest.raises(ValueError, match=r"Column 'x0' of X: .* gave nan"):
        kind(statistic=lambda sample: np.nan).fit(X)


@pytest.mark.parametrize(
    "parameters",
    [
        {"keep": "skewed"},
        {"alpha": 5},
        {"reps": 0},
        {"random_state": -1},
        {"method": "asymptotic"},
        {"method": "wild"},
    ],
)
def test_bad_parameters_are_named(X, parameters):
    with pytest.raises(ValueError, match=f"^{next(iter(parameters))}"):
        SymmetrySelector(**parameters).fit(X)
