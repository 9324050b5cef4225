"""The skewness regression matches its rows rightly, or says why it cannot."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
from arch import arch_model
from scipy.stats import zscore
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import TimeSeriesSplit, cross_val_predict
from statsmodels.tsa.api import ARIMA, VAR, AutoReg

from sm_symmetry import (
    ConditionalSymmetryTest,
    SkewnessRegression,
    standardized_residuals,
)
from tests.models.regression.test_model import DATES, X, Y, fit, words

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
CREDIT = X["credit"]
GAP = DATES[50] == DATES
WALK = X["noise"].cumsum()
SAME = {
    "arrays": lambda: (Y.to_numpy(), X.to_numpy()),
    "lists": lambda: (Y.tolist(), X.to_numpy().tolist()),
    "dict": lambda: (Y, dict(X.items())),
    "list of Series": lambda: (Y, [X["credit"], X["noise"]]),
    "polars": lambda: (pl.Series(Y), pl.from_pandas(X)),
    "text": lambda: (Y, X.map(repr)),
    "nullable": lambda: (Y, X.astype("Float64")),
    "exog newest first": lambda: (Y, X[::-1]),
    "both shuffled, by position": lambda: (
        Y.sample(frac=1, random_state=0),
        X.sample(frac=1, random_state=0).to_numpy(),
    ),
    "periods": lambda: (Y, X.to_period("M")),
    "month ends": lambda: (Y, X.shift(freq="ME")),
    "longer exog": lambda: (Y, pd.concat([X[:9].shift(-9, "MS"), X])),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_clean_result(form):
    before = X.copy()
    np.testing.assert_allclose(fit(*SAME[form]()).params, fit().params)
    pd.testing.assert_frame_equal(X, before)


def test_a_shifted_regressor_just_works():
    lagged, clean = fit(x=CREDIT.shift(2)), fit(Y[2:], CREDIT.to_numpy()[:-2])
    assert (lagged.pvalue, lagged.nobs) == (clean.pvalue, 598)
    assert "Left out 2 rows" in words(lagged)


@pytest.mark.parametrize("bare", [False, True])
@pytest.mark.parametrize(
    "model",
    [
        lambda y: AutoReg(y, 3).fit(),
        lambda y: ARIMA(y.cumsum(), order=(0, 1, 0)).fit(),
        lambda y: arch_model(y, "AR", lags=2).fit(disp="off"),
    ],
)
def test_shocks_meet_the_regressors_of_their_own_rows(model, bare):
    fitted = model(Y.to_numpy() if bare else Y)
    shocks = np.asarray(standardized_residuals(fitted))
    expected = fit(shocks, X.to_numpy()[-shocks.size :]).params
    for exog in (X, X.to_numpy()):
        np.testing.assert_allclose(fit(fitted, exog).params, expected, atol=1e-6)


@pytest.mark.parametrize("bare", [False, True])
def test_a_test_of_an_estimator_stands_for_its_model(bare):
    y, features = Y.to_numpy() if bare else Y, X.to_numpy()
    read = partial(
        ConditionalSymmetryTest.from_estimator, LinearRegression(), features, y
    )
    errors = y - cross_val_predict(LinearRegression(), features, y, cv=5)
    np.testing.assert_allclose(
        standardized_residuals(read(cv=5)), zscore(errors, ddof=1)
    )
    # The first hundred rows are never predicted.
    test = read(cv=TimeSeriesSplit(5))
    expected = fit(np.asarray(test.endog), features[100:]).params
    for model in (test, pickle.loads(pickle.dumps(test))):
        for exog in (X, features):
            np.testing.assert_allclose(fit(model, exog).params, expected, atol=1e-6)


def test_too_many_regressors_are_refused_before_their_dummies_are_made():
    rng = np.random.default_rng(0)
    shops = pd.Series(np.arange(200_000) % 4000, dtype="category", name="shop")
    with pytest.raises(ValueError, match=r"3,999 regressors.* is 250. Merge .* 'shop'"):
        SkewnessRegression(rng.normal(size=200_000), shops)
    with pytest.raises(ValueError, match=r"501 regressors.* is 500. Use fewer"):
        SkewnessRegression(Y, rng.normal(size=(600, 501)))


def test_one_equation_of_a_system():
    fitted = VAR(X.assign(growth=Y)[["noise", "growth"]]).fit(1)
    assert "shocks are skewed further left" in words(
        fit(fitted, CREDIT, equation="growth")
    )


def test_levels_may_be_explained_by_their_own_lag():
    levels = Y.cumsum()
    exog = {"last": levels.shift(), "credit": CREDIT}
    assert "further left when credit is high" in words(fit(levels, exog))


RARE = pd.Series(np.where(np.arange(600) < 4, "war", "peace"), DATES, name="era")
REFUSED = {
    "is constant where": (Y, X.assign(one=1.0)),
    "no column 'const'": (Y, X.assign(const=1.0)),
    "collinear: 'both'": (Y, X.assign(both=X.sum(axis=1))),
    "collinear: 'True'": (Y, pd.get_dummies(CREDIT > 0)),
    "category war of exog..era.. has 4": (Y, RARE),
    "differs from 0 in 4": (Y, RARE == "war"),
    "40 rows are too few": (Y[:40], X),
    "trend or a unit root": (WALK, CREDIT),
    "difference them": (WALK, np.arange(600)),
    "explains endog exactly": (Y, Y),
    "labels of exog .* do not match": (Y, X.reset_index(drop=True)),
    "do not match those": (Y.to_period("M"), CREDIT.resample("D").ffill()),
    "599 rows and endog has 600": (Y, X.to_numpy()[1:]),
    "a missing value at label 1974-03": (Y, CREDIT.mask(GAP)),
    "no row at label 1974-03": (Y, CREDIT[~GAP]),
    "looked into the future": (Y, CREDIT[::-1].shift()),
    "like a code": (Y, CREDIT.mask(np.arange(600) % 50 == 9, -999)),
    "holds '.'": (Y, CREDIT.astype(object).mask(GAP, ".")),
    "holds inf": (Y, CREDIT.mask(GAP, np.inf)),
    "holds dates": (Y, DATES),
    "Several columns": (Y, X.set_axis(["a", "a"], axis=1)),
    "must hold a regressor": (Y, X[[]]),
    "must be a Series": (Y, None),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_input_is_refused_with_its_cause(cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        SkewnessRegression(*REFUSED[cause])


def test_the_remedies_work():
    closed = fit(Y[~GAP], CREDIT[~GAP]).pvalue
    assert fit(Y, CREDIT.mask(GAP), missing="drop").pvalue == closed
    assert fit(Y, CREDIT[~GAP], missing="drop").pvalue == closed
    assert fit(*REFUSED["like a code"], missing="none").nobs == 600
    assert fit(WALK.diff(), CREDIT).nobs == 599
    with pytest.raises(ValueError, match="influence function"):
        fit(statistic="cramer_von_mises")
