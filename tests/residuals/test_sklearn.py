import pickle

import numpy as np
import pytest
from scipy import sparse
from sklearn.ensemble import BaggingRegressor, RandomForestRegressor
from sklearn.linear_model import Lasso, LinearRegression, LogisticRegression, Ridge
from sklearn.model_selection import (
    GridSearchCV,
    ShuffleSplit,
    TimeSeriesSplit,
    cross_val_predict,
)
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures, StandardScaler
from sklearn.tree import DecisionTreeRegressor

from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.residuals import _read
from tests.residuals.reading import read_innovations
from tests.residuals.samples import (
    assert_equals_standardized,
    assert_recovers,
    dated,
    normal_shocks,
    skewed_shocks,
    with_gaps,
)

SHOCKS = skewed_shocks(120)
X = normal_shocks((120, 2), seed=1)
Y = X @ [1, 2] + SHOCKS


def read_estimator(*arguments, **options):
    return _read.read_estimator(*arguments, **options).innovations


@pytest.mark.parametrize(
    ("estimator", "name"),
    [
        (LinearRegression(), "LinearRegression"),
        (make_pipeline(StandardScaler(), Lasso(0.01)), "Lasso"),
        (GridSearchCV(Ridge(), {"alpha": [0.1, 1]}), "Ridge"),
    ],
)
def test_linear_fits_in_sample(estimator, name):
    y = dated(Y, "sales")
    found = read_estimator(estimator.fit(X, y), X, y)
    assert_recovers(found, SHOCKS)
    assert found.series.index.equals(y.index)
    assert (found.model_name, found.series.name, found.warnings) == (name, "sales", ())


def test_a_column_vector_does_not_broadcast():
    fitted = LinearRegression().fit(X, Y[:, None])
    for y in (Y, Y[:, None], list(Y)):
        assert_recovers(read_estimator(fitted, X, y), SHOCKS)


@pytest.mark.parametrize(
    "container", [np.asarray, sparse.csr_matrix, lambda x: dated(x, "ab")]
)
def test_out_of_fold_residuals_come_from_clones(container):
    estimator, features = DecisionTreeRegressor(random_state=0), container(X)
    before = pickle.dumps(estimator)
    found = read_estimator(estimator, features, Y, cv=4)
    assert pickle.dumps(estimator) == before
    assert_equals_standardized(
        found, Y - cross_val_predict(estimator, features, Y, cv=4)
    )
    assert found.warnings == ()


def test_time_series_split_with_missing_targets():
    y = with_gaps(dated(Y), [3, 50])
    found = read_estimator(LinearRegression(), X, y, cv=TimeSeriesSplit(3))
    design, expected = np.column_stack([np.ones(120), X]), []
    for start in (30, 60, 90):
        past = np.flatnonzero(y[:start].notna())
        slopes = np.linalg.lstsq(design[past], Y[past], rcond=None)[0]
        expected += list((y - design @ slopes)[start : start + 30].dropna())
    assert_equals_standardized(found, expected)
    assert found.series.index.equals(y[30:].dropna().index)
    assert found.series.dropped == 31


@pytest.mark.parametrize(
    "estimator",
    [
        RandomForestRegressor(5, random_state=0),
        BaggingRegressor(n_estimators=5, random_state=0),
        make_pipeline(PolynomialFeatures(8), LinearRegression()),
    ],
)
def test_flexible_fits_in_sample_are_flagged(estimator):
    assert "pass cv=" in read_estimator(estimator.fit(X, Y), X, Y).warnings[0].text


def test_an_unconverged_fit_is_flagged():
    fitted = Lasso(0.01, max_iter=1).fit(X, Y)
    assert "did not converge" in read_estimator(fitted, X, Y).warnings[0].text


@pytest.mark.parametrize("precision", [np.float32, float])
def test_perfect_fits_are_refused(precision):
    features = X.astype(precision)
    for estimator, y in (
        (DecisionTreeRegressor(), Y),
        (LinearRegression(), X @ [1, 2]),
    ):
        with pytest.raises(InfeasibleTestError, match=r"perfect fit.*cv="):
            read_estimator(estimator.fit(features, y), features, y)


@pytest.mark.parametrize(
    ("estimator", "y", "cv", "error", "message"),
    [
        (make_pipeline(LogisticRegression()), Y > 0, 3, TypeError, "classifier"),
        (StandardScaler(), Y, None, TypeError, "regressor or pipeline"),
        (Ridge, Y, None, TypeError, "regressor or pipeline"),
        (Ridge(), Y, None, ValueError, "has not been fitted"),
        (Ridge(), None, 3, TypeError, "y must be"),
        (Ridge(), X, 3, ValueError, "2 outputs"),
        (Ridge().fit(X, X), Y, None, ValueError, "2 outputs"),
        (Ridge(), Y[1:], 3, ValueError, "inconsistent numbers"),
        (Ridge(), Y, ShuffleSplit(random_state=0), ValueError, "at most once"),
        (Ridge(), Y, [(np.arange(120), np.arange(60))], ValueError, "other rows"),
        (Ridge(), Y, [], ValueError, "rows to train and test on"),
    ],
)
def test_refusals(estimator, y, cv, error, message):
    with pytest.raises(error, match=message):
        read_estimator(estimator, X, y, cv)


def test_an_estimator_without_its_data_points_the_way():
    with pytest.raises(TypeError, match="from_estimator"):
        read_innovations(make_pipeline(Ridge()).fit(X, Y))
