"""Regressors whose plain residuals are not their shocks."""

import contextlib

import joblib
import numpy as np
import pytest
import statsmodels.api as sm
from sklearn import linear_model as lm
from sklearn.compose import TransformedTargetRegressor
from sklearn.ensemble import HistGradientBoostingRegressor, VotingRegressor
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import (
    GridSearchCV,
    GroupKFold,
    LeaveOneOut,
    cross_val_predict,
)
from sklearn.multioutput import MultiOutputRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler, TargetEncoder

from sm_symmetry import ConditionalSymmetryTest
from sm_symmetry.residuals._sklearn import read_regressor
from tests.monte_carlo import highest_rate

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")

RNG = np.random.default_rng(0)
X = RNG.normal(size=(200, 2))
LOGS = X @ [0.5, -0.3] + 0.5 * RNG.normal(size=200)
read = ConditionalSymmetryTest.from_estimator


def on_logs(regressor=None):
    return TransformedTargetRegressor(regressor, func=np.log, inverse_func=np.exp)


def half(values):
    return values / 2


def complaints(test):
    return " ".join(test.fit(19, rng=0).warnings)


def standardized(values):
    return (values - values.mean()) / values.std(ddof=1)


@pytest.mark.parametrize("cv", [None, 4])
@pytest.mark.parametrize(
    "estimator",
    [
        on_logs(),
        make_pipeline(StandardScaler(), on_logs()),
        GridSearchCV(make_pipeline(StandardScaler(), on_logs()), {}, cv=2),
        on_logs(TransformedTargetRegressor(func=lambda y: 2 * y, inverse_func=half)),
    ],
)
def test_a_transformed_target_is_read_on_its_own_scale(estimator, cv):
    test = read(estimator.fit(X, np.exp(LOGS)), X, np.exp(LOGS), cv=cv)
    expected = read(lm.LinearRegression().fit(X, LOGS), X, LOGS, cv=cv)
    np.testing.assert_allclose(test.endog, expected.endog, atol=1e-9)
    assert "transformed target" in " ".join(str(test.fit(19).summary()).split())


def test_a_transformed_target_inside_an_ensemble_is_refused():
    voters = VotingRegressor([("a", on_logs()), ("b", lm.Ridge())]).fit(X, np.exp(LOGS))
    with pytest.raises(TypeError, match="around the whole ensemble"):
        read(voters, X, np.exp(LOGS))
    whole = on_logs(VotingRegressor([("a", lm.LinearRegression()), ("b", lm.Ridge())]))
    assert read(whole, X, np.exp(LOGS), cv=3).fit(99, rng=0).pvalue > 0.05


@pytest.mark.parametrize("cv", [None, 3])
@pytest.mark.parametrize(
    ("estimator", "is_refused"),
    [
        (lm.PoissonRegressor(), True),
        (make_pipeline(StandardScaler(), lm.GammaRegressor()), True),
        (GridSearchCV(lm.TweedieRegressor(), {"power": [1.5]}, cv=2), True),
        (HistGradientBoostingRegressor(loss="poisson", max_iter=5), True),
        (lm.TweedieRegressor(power=0), False),
    ],
)
def test_skewed_families_get_the_reason_given_for_glm(estimator, is_refused, cv):
    refusal = pytest.raises(TypeError, match="set by its family")
    with refusal if is_refused else contextlib.nullcontext():
        read(estimator.fit(X, np.exp(LOGS)), X, np.exp(LOGS), cv=cv)


def shrunk_fits(x, y):
    yield read(lm.Lasso().fit(x, y), x, y)
    yield read(lm.Lasso(100).fit(x, y), x, y)  # the fitted values are constant
    yield read(lm.Ridge(300), x, y, cv=5)
    yield ConditionalSymmetryTest(
        sm.OLS(y, sm.add_constant(x)).fit_regularized(alpha=1)
    )
    yield ConditionalSymmetryTest(sm.OLS(y + 5, x).fit())


def sound_fits(x, y):
    yield read(lm.LassoCV(cv=3).fit(x, y), x, y)
    yield read(lm.LinearRegression(), x, y, cv=5)
    yield ConditionalSymmetryTest(sm.WLS(y, sm.add_constant(x), 1 / x[:, 0]).fit())


def test_regressors_are_taken_out_only_of_residuals_that_hold_them():
    def is_cleaned(test):
        return any("taken out" in note.text for note in test._source.series.notes)

    rng, needless = np.random.default_rng(0), []
    for _ in range(10):
        x = rng.lognormal(size=(200, 1))
        y = x[:, 0] + 0.5 * rng.normal(size=200)
        assert all(map(is_cleaned, shrunk_fits(x, y)))
        needless += map(is_cleaned, sound_fits(x, y))
    assert np.mean(needless) <= highest_rate(0.002, len(needless))


def test_the_noise_of_leaving_one_out_is_not_taken_for_shrinkage():
    test = read(lm.Lasso(100), X, LOGS[::-1], cv=LeaveOneOut())
    np.testing.assert_allclose(test.endog, standardized(LOGS[::-1]))


@pytest.mark.parametrize("cv", [4, GroupKFold(4)])
def test_groups_stay_within_a_fold(cv):
    groups = np.arange(200) % 7
    fitted = cross_val_predict(lm.Ridge(), X, LOGS, groups=groups, cv=GroupKFold(4))
    test = read(lm.Ridge(), X, LOGS, cv=cv, groups=groups)
    np.testing.assert_allclose(test.endog, standardized(LOGS - fitted))
    with pytest.raises(ValueError, match="needs cv"):
        read(lm.Ridge(), X, LOGS, groups=groups)


@pytest.mark.parametrize("cv", [None, 4])
def test_one_column_of_a_multi_output_regressor(cv):
    wrapped = MultiOutputRegressor(lm.Ridge()).fit(X, LOGS[:, None])
    test = read(wrapped, X, LOGS[:, None], cv=cv)
    expected = read(lm.Ridge().fit(X, LOGS), X, LOGS, cv=cv)
    np.testing.assert_allclose(test.endog, expected.endog)
    assert not complaints(test)


@pytest.mark.parametrize("wrap", [lambda estimator: estimator, make_pipeline])
def test_a_frozen_estimator_is_never_out_of_fold(wrap):
    test = read(wrap(FrozenEstimator(lm.Ridge().fit(X, LOGS))), X, LOGS, cv=5)
    assert "never refitted" in complaints(test)
    assert "Ridge, out of fold" not in str(test.fit(19).summary())


def test_folds_run_on_dask():
    from distributed import Client

    with (
        Client(processes=False, n_workers=1, dashboard_address=None),
        joblib.parallel_config(backend="dask"),
    ):
        found = read(lm.Ridge(), X, LOGS, cv=5).endog
    fitted = cross_val_predict(lm.Ridge(), X, LOGS, cv=5)
    np.testing.assert_allclose(found, standardized(LOGS - fitted))


def test_out_of_fold_features_come_from_each_folds_own_encoder():
    rng = np.random.default_rng(0)
    shops, y = rng.integers(100, size=(400, 1)), rng.normal(size=400)
    model = make_pipeline(TargetEncoder(target_type="continuous"), LinearRegression())
    found = read_regressor(model, shops, y, 4, None).regressors
    for test in np.split(np.arange(400), 4):
        train = np.setdiff1d(np.arange(400), test)
        encoder = TargetEncoder(target_type="continuous").fit(shops[train], y[train])
        np.testing.assert_allclose(found[test], encoder.transform(shops[test]))
    # Only the first fold has shop 0, so its own encoder lacks that column.
    shops = np.r_[[0] * 5, np.arange(395) % 3 + 1][:, None]
    encoder = OneHotEncoder(handle_unknown="ignore", sparse_output=False)
    model = make_pipeline(encoder, LinearRegression())
    found = read_regressor(model, shops, y, 4, None).regressors
    np.testing.assert_array_equal(found, shops == [1, 2, 3])
