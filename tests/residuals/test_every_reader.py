"""Laws that hold for every reader."""

import warnings

import numpy as np
import pandas as pd
import pmdarima
import pytest
import statsmodels.api as sm
from arch import arch_model
from sklearn.compose import make_column_transformer
from sklearn.linear_model import HuberRegressor, LinearRegression, Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from statsmodels.tsa.ardl import ARDL, UECM
from statsmodels.tsa.exponential_smoothing.ets import ETSModel
from statsmodels.tsa.vector_ar.vecm import VECM

from sm_symmetry import ConditionalSymmetryTest, install_hooks, standardized_residuals
from sm_symmetry.simulation import ARMA, ChiSquare

pytestmark = pytest.mark.filterwarnings("ignore")

N = 120
RNG = np.random.default_rng(0)
DATA = pd.DataFrame({name: ARMA(0.5, noise=ChiSquare(4))(N, RNG) for name in "yxz"})
tsa = sm.tsa


def regressor(estimator, **options):
    def fit(y, X):
        fitted = estimator.fit(X, y)
        return ConditionalSymmetryTest.from_estimator(fitted, X, y, **options)

    return fit


def with_constant(model):
    return lambda y, X: model(y, sm.add_constant(X)).fit()


def pair(y):
    other = DATA["z"].to_numpy()
    return y.to_frame().assign(z=other) if hasattr(y, "index") else np.c_[y, other]


WITH_REGRESSORS = {
    "OLS": with_constant(sm.OLS),
    "WLS": with_constant(lambda y, X: sm.WLS(y, X, 1 + np.arange(N) % 3)),
    "RLM": with_constant(sm.RLM),
    "AutoReg": lambda y, X: tsa.AutoReg(y, 2, exog=X).fit(),
    "ARDL": lambda y, X: ARDL(y, 2, X, 0).fit(),
    "ARIMA": lambda y, X: tsa.ARIMA(y, X, (1, 0, 0)).fit(cov_type="none"),
    "SARIMAX": lambda y, X: tsa.SARIMAX(y, X, (0, 1, 0)).fit(disp=0, cov_type="none"),
    "components": lambda y, X: tsa.UnobservedComponents(y, "llevel", exog=X).fit(
        disp=0
    ),
    "pmdarima": lambda y, X: pmdarima.ARIMA((1, 0, 0)).fit(y, X),
    "VAR": lambda y, X: tsa.VAR(pair(y), X).fit(2),
    "VECM": lambda y, X: VECM(pair(y), exog=X).fit(),
    "arch": lambda y, X: arch_model(y, X, "ARX", 1, "ARCH").fit(disp="off"),
    "linear": regressor(LinearRegression()),
    "out of fold": regressor(LinearRegression(), cv=4),
    "pipeline": regressor(make_pipeline(StandardScaler(), Ridge(1e-3))),
    "Huber": regressor(HuberRegressor(alpha=0, max_iter=1000)),
}
FITS = WITH_REGRESSORS | {
    "GLSAR": lambda y, X: sm.GLSAR(y, sm.add_constant(X), 1).iterative_fit(),
    "ridge": lambda y, X: sm.OLS(y, X).fit_regularized(alpha=0.01, L1_wt=0),
    "seasonal": lambda y, X: tsa.AutoReg(y, [1, 3], "ct", True, period=4).fit(),
    "applied": lambda y, X: tsa.AutoReg(DATA["z"].to_numpy(), 2).fit().apply(y),
    "distributed lags": lambda y, X: ARDL(y, 1, X, 3).fit(),
    "applied ARDL": lambda y, X: ARDL(2 * y + 1, 1, X, 2).fit().apply(y, X),
    "UECM": lambda y, X: UECM(y, 2, X, 2).fit(),
    "ETS": lambda y, X: ETSModel(y).fit(disp=False),
    "VARMAX": lambda y, X: tsa.VARMAX(pair(y)).fit(disp=0, maxiter=3, cov_type="none"),
}
INDEXES = {
    "sliced": pd.RangeIndex(40, 40 + N),
    "integers": pd.Index(np.arange(1, N + 1)),
    "stepped": pd.RangeIndex(0, 2 * N, 2),
    "years": pd.Index(np.arange(1900, 1900 + N)),
    "dates": pd.date_range("1990", periods=N, freq="QS"),
}


def shocks(fitted):
    if isinstance(fitted, ConditionalSymmetryTest):
        return fitted.endog
    found = standardized_residuals(fitted)
    return found if found.ndim == 1 else pd.DataFrame(found).iloc[:, 0]


@pytest.mark.parametrize("model", FITS)
def test_labels_and_column_order_do_not_change_the_shocks(model):
    fit = FITS[model]
    expected = shocks(fit(DATA["y"].to_numpy(), DATA[["x"]].to_numpy()))
    for index in INDEXES.values():
        frame = DATA.set_axis(index)[["z", "x", "y"]]
        found = shocks(fit(frame["y"], frame[["x"]]))
        np.testing.assert_allclose(found, expected, atol=1e-6)
        assert found.index[-1] == index[-1]


@pytest.mark.parametrize("model", sorted(WITH_REGRESSORS.keys() - {"VAR", "VECM"}))
def test_the_order_of_the_regressors_does_not_change_the_shocks(model):
    one, other = (shocks(FITS[model](DATA["y"], DATA[list(c)])) for c in ("xz", "zx"))
    np.testing.assert_allclose(one, other, atol=0.01)


@pytest.mark.parametrize("model", sorted(WITH_REGRESSORS))
def test_rows_with_a_dummy_of_their_own_are_left_out(model):
    dates = [17, 40, 41, 90]
    X = DATA[["x"]].assign(**{f"d{t}": 1.0 * (DATA.index == t) for t in dates})
    plain = shocks(FITS[model](DATA["y"], DATA[["x"]])).index
    assert plain.difference(shocks(FITS[model](DATA["y"], X)).index).tolist() == dates


def test_a_step_is_a_dummy_once_differenced():
    step = 1.0 * (DATA.index >= 50)
    fitted = tsa.ARIMA(DATA["y"].cumsum(), step, (0, 1, 0)).fit()
    assert DATA.index.difference(shocks(fitted).index).tolist() == [0, 50]


def test_a_category_of_one_row_is_a_dummy():
    X = DATA[["x"]].assign(event=[str(t) if t % 10 == 3 else "" for t in range(N)])
    encoder = make_column_transformer(
        (OneHotEncoder(), ["event"]), remainder="passthrough"
    )
    found = regressor(make_pipeline(encoder, LinearRegression()))(DATA["y"], X).endog
    assert found.index.tolist() == [t for t in range(N) if t % 10 != 3]


def test_a_reordered_var_has_the_same_shocks():
    fitted = tsa.VAR(DATA).fit(2)
    reordered = standardized_residuals(fitted.reorder(["z", "y", "x"]))
    assert list(reordered) == ["z", "y", "x"]
    pd.testing.assert_frame_equal(
        reordered[list("yxz")], standardized_residuals(fitted)
    )
    scrambled = tsa.VAR(DATA, np.arange(N)).fit(2, trend="n").reorder([2, 0, 1])
    with pytest.raises(ValueError, match=r"reorder\(\) loses.*original"):
        standardized_residuals(scrambled)


@pytest.mark.parametrize("rho", [1, 2, [0.4], [0.3, -0.2]])
@pytest.mark.parametrize("rounds", [0, 2])
def test_glsar_results_outlive_a_later_fit(rho, rounds):
    model = sm.GLSAR(DATA["y"], sm.add_constant(DATA["x"]), rho)
    fitted = model.iterative_fit(rounds) if rounds else model.fit()
    before = standardized_residuals(fitted)
    model.iterative_fit(10, rtol=1e-12)
    np.testing.assert_allclose(standardized_residuals(fitted), before, atol=1e-5)


@pytest.mark.parametrize("model", sorted(FITS))
def test_results_of_statsmodels_and_arch_get_the_hook(model):
    install_hooks()
    fitted = FITS[model](DATA["y"], DATA[["x"]])
    if type(fitted).__module__.startswith(("statsmodels", "arch")):
        options = {"equation": "y"} if model.startswith("V") else {}
        assert fitted.test_symmetry(reps=19, **options).nobs == len(shocks(fitted))


def test_an_updated_pmdarima_fit_has_converged_unless_the_new_data_differ():
    def complaints(fitted):
        with warnings.catch_warnings(action="ignore"):
            return " ".join(ConditionalSymmetryTest(fitted).fit(19).warnings)

    y = ARMA(0.6, 0.3)(400, 0)
    assert not complaints(pmdarima.ARIMA((1, 0, 1), out_of_sample_size=30).fit(y))
    assert not complaints(pmdarima.ARIMA((1, 0, 1)).fit(y[:380]).update(y[380:]))
    stale = pmdarima.ARIMA((1, 0, 1)).fit(y[:50]).update(ARMA(-0.8)(400, 1), maxiter=1)
    assert "did not converge" in complaints(stale)


def test_low_memory_results_outlive_a_later_fit():
    model = tsa.SARIMAX(DATA["y"], order=(1, 0, 1))
    fitted = model.fit(disp=0, low_memory=True)
    expected = standardized_residuals(model.smooth(fitted.params))
    model.smooth([-0.5, 0.1, 2.0])
    np.testing.assert_allclose(standardized_residuals(fitted), expected, atol=1e-9)
