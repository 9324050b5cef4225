"""All four estimators behave as scikit-learn and the input contract require."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import Pipeline
from sklearn.utils import estimator_checks

from sm_symmetry.preprocessing import (
    RollingSymmetry,
    SymmetrizingTransformer,
    SymmetryFeatures,
    SymmetrySelector,
)

pytestmark = [
    pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning"),
    pytest.mark.filterwarnings("ignore:No features were selected"),
    pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names"),
]

# The checks' data are small and near symmetric. These settings make the estimators act.
ESTIMATORS = [
    SymmetrizingTransformer(alpha=0.9, reps=39, random_state=0),
    SymmetrySelector(alpha=0.9, reps=39, random_state=0),
    SymmetryFeatures(lags=1),
    RollingSymmetry(window=10),
]
every_estimator = pytest.mark.parametrize(
    "estimator", ESTIMATORS, ids=lambda estimator: type(estimator).__name__
)


def expected_failures(estimator):
    if not isinstance(estimator, RollingSymmetry):
        return {}
    reason = "A row's index is, by design, a function of the rows before it."
    return {
        "check_methods_sample_order_invariance": reason,
        "check_methods_subset_invariance": reason,
    }


@pytest.fixture
def X():
    return np.random.default_rng(0).exponential(size=(30, 12)).round(3)


def output(estimator, X):
    return clone(estimator).fit_transform(X)


@estimator_checks.parametrize_with_checks(
    ESTIMATORS, expected_failed_checks=expected_failures
)
def test_default_checks(estimator, check):
    check(estimator)


@every_estimator
@pytest.mark.parametrize(
    "check",
    [
        "check_set_output_transform",
        "check_set_output_transform_pandas",
        "check_set_output_transform_polars",
        "check_global_output_transform_pandas",
        "check_global_set_output_transform_polars",
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
        "check_get_feature_names_out_error",
        "check_dataframe_column_names_consistency",
    ],
)
def test_checks_outside_the_default_set(estimator, check):
    getattr(estimator_checks, check)(type(estimator).__name__, clone(estimator))


@every_estimator
def test_transform_needs_fit_and_learns_nothing(estimator, X):
    with pytest.raises(NotFittedError):
        clone(estimator).transform(X)
    original = X.copy()
    fitted = clone(estimator).fit(X)
    state = pickle.dumps(fitted)
    fitted.transform(-(X**2))
    assert not np.shares_memory(fitted.transform(X), X)
    assert pickle.dumps(fitted) == state
    assert_array_equal(X, original)


@every_estimator
def test_containers_agree(estimator, X):
    X[3, 2] = np.nan
    missing = np.isnan(X)
    containers = [
        X.tolist(),
        np.ma.array(np.where(missing, 1e9, X), mask=missing),
        pd.DataFrame(X).astype("Float64"),
        pd.DataFrame(np.where(missing, pd.NA, X)),
        pl.DataFrame(X).fill_nan(None),
        X.astype(str),
    ]
    if isinstance(estimator, SymmetrySelector):  # it returns columns as they came
        results = [clone(estimator).fit(data).pvalues_ for data in [X, *containers]]
        assert np.isnan(output(estimator, containers[1])).any()
    else:
        results = [output(estimator, data) for data in [X, *containers]]
    for result in results[1:]:
        assert_array_equal(result, results[0])


@every_estimator
@pytest.mark.parametrize(
    ("column", "message"),
    [
        ([1.0] * 29 + [np.inf], "'bad' of X holds inf at label 29"),
        (["1"] * 29 + ["1,5"], "'bad' of X holds '1,5' at label 29.*decimal="),
        (pd.date_range("2000", periods=30), "'bad' of X holds 2000.*a date"),
    ],
)
def test_bad_values_are_located(estimator, X, column, message):
    frame = pd.DataFrame(X).add_prefix("c").assign(bad=column)
    with pytest.raises((TypeError, ValueError), match=message):
        clone(estimator).fit(frame)


@every_estimator
@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"statistic": "tripples"}, "Did you mean 'triples'"),
        ({"statistic": "regression_skewness"}, "needs the regressors"),
        ({"n_jobs": 0}, "n_jobs must be"),
    ],
)
def test_bad_parameters_are_refused_at_fit(estimator, X, parameters, message):
    with pytest.raises(ValueError, match=message):
        clone(estimator).set_params(**parameters).fit(X)


@every_estimator
def test_workers_do_not_change_the_result(estimator):
    X = np.random.default_rng(0).gamma(8, size=(70, 12))
    parallel = clone(estimator).set_params(n_jobs=2).fit(X)
    serial = clone(estimator).fit(X)
    assert_array_equal(parallel.transform(X), serial.transform(X))
    if hasattr(serial, "pvalues_"):
        assert_array_equal(parallel.pvalues_, serial.pvalues_)


@every_estimator
def test_parallel_grid_search_equals_serial(estimator):
    X = np.random.default_rng(0).exponential(size=(90, 12))
    regressor = HistGradientBoostingRegressor(max_iter=3, min_samples_leaf=3)
    pipeline = Pipeline([("step", estimator), ("regressor", regressor)])
    grid = {"step__statistic": ["triples", "l_skewness"]}
    scores = [
        GridSearchCV(pipeline, grid, cv=TimeSeriesSplit(2), n_jobs=n_jobs)
        .fit(X, X.max(axis=1))
        .cv_results_["mean_test_score"]
        for n_jobs in (None, 2)
    ]
    assert np.isfinite(scores).all()
    assert_array_equal(*scores)


def test_scikit_learn_loads_only_with_the_subpackage():
    script = (
        "import sys, sm_symmetry; assert 'sklearn' not in sys.modules;"
        "sm_symmetry.preprocessing.RollingSymmetry"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
