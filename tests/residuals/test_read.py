import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.genmod.generalized_linear_model import GLMResults
from statsmodels.regression.rolling import RollingOLS
from statsmodels.tsa import api as tsa

from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.residuals import _registry, register_reader, standardized_residuals
from sm_symmetry.residuals._read import is_model, read_equations
from tests.residuals.reading import read_innovations
from tests.residuals.samples import (
    assert_equals_standardized,
    dated,
    regressors,
    skewed_shocks,
    with_gaps,
)

SHOCKS = skewed_shocks(100)
X = regressors(100)
Y = dated(10 + SHOCKS)
PAIR = dated(np.column_stack([SHOCKS, X[:, 1]]), "ab")
GROUPS = np.arange(100) // 10

SUPPORTED = {
    "OLS": lambda: sm.OLS(Y, X).fit(),
    "RLM": lambda: sm.RLM(Y, X).fit(),
    "AutoReg": lambda: tsa.AutoReg(Y, 1).fit(),
    "ARDL": lambda: tsa.ARDL(Y, 1, PAIR[["b"]], 1).fit(),
    "ARIMA": lambda: tsa.ARIMA(Y, order=(1, 0, 0)).fit(),
    "low memory": lambda: tsa.ARIMA(Y, order=(1, 0, 0)).fit(low_memory=True),
    "ETS": lambda: tsa.ETSModel(Y).fit(disp=False),
}
UNSUPPORTED = {
    "set by its family": lambda: sm.GLM(Y**2, X, sm.families.Poisson()).fit(),
    "within groups": lambda: sm.GEE(Y, X, GROUPS).fit(),
    "correlated within": lambda: sm.MixedLM(Y, X, GROUPS).fit(),
    "a choice or a count": lambda: sm.Logit(SHOCKS > 0, X).fit(disp=False),
    "future data": lambda: tsa.MarkovRegression(Y, 2).smooth([0.9, 0.1, 9, 11, 1]),
    "one quantile": lambda: sm.QuantReg(Y, X).fit(0.9),
    "each window": lambda: RollingOLS(Y, X, 20).fit(),
    "Fit ETSModel": lambda: tsa.ExponentialSmoothing(Y**2, trend="mul").fit(),
    "seasonal adjustment": lambda: tsa.STLForecast(Y, tsa.ARIMA).fit(),
    "register_reader": lambda: tsa.STL(Y).fit(),
    "no reader knows": lambda: tsa.ARIMA(Y).fit().get_forecast(20),
}


class Custom:
    def __init__(self, output):
        self.output = output


@pytest.fixture(autouse=True)
def forget_readers(monkeypatch):
    monkeypatch.setattr(_registry, "_USER_READERS", {})


@pytest.mark.parametrize("model", SUPPORTED)
def test_reading_changes_nothing_and_keeps_nothing(model):
    fitted, untouched = SUPPORTED[model](), SUPPORTED[model]()
    found = read_innovations(fitted)
    residuals = standardized_residuals(fitted)
    np.testing.assert_array_equal(residuals, found.series.values)
    assert residuals.index.equals(Y.index[-len(residuals) :])
    residuals.iloc[:] = 0

    np.testing.assert_array_equal(fitted.model.endog.ravel(), Y)
    np.testing.assert_array_equal(fitted.resid, untouched.resid)
    np.testing.assert_array_equal(fitted.predict(), untouched.predict())
    stored = pickle.dumps(found)
    assert b"statsmodels" not in stored
    np.testing.assert_array_equal(
        pickle.loads(stored).series.values, found.series.values
    )
    assert is_model(fitted)


@pytest.mark.parametrize("model", SUPPORTED)
def test_removed_data_and_unfitted_models_are_refused(model):
    fitted = SUPPORTED[model]()
    for unfitted in (fitted.model, type(fitted.model)):
        assert is_model(unfitted)
        with pytest.raises(TypeError, match="has not been fitted"):
            read_innovations(unfitted)
    fitted.remove_data()
    assert is_model(fitted)
    with pytest.raises(ValueError, match="remove_data"):
        read_innovations(fitted)


@pytest.mark.parametrize("reason", UNSUPPORTED)
def test_unsupported_models_get_their_own_reason(reason):
    fitted = UNSUPPORTED[reason]()
    assert is_model(fitted)
    with pytest.raises(TypeError, match=f"not supported: .*{reason}"):
        read_innovations(fitted)


def test_a_univariate_model_takes_no_equation():
    for fitted in (SUPPORTED["OLS"](), SHOCKS):
        with pytest.raises(ValueError, match="only one equation"):
            read_innovations(fitted, 0)


def test_data_are_not_models():
    frame = pd.DataFrame({"fit": Y, "resid": Y, "model": Y})
    register_reader(Custom, print)
    for data in (SHOCKS, list(SHOCKS), Y, frame, frame.iloc[0], {"fit": Y}, "y", None):
        assert not is_model(data)


def test_plain_residuals_follow_the_input_contract():
    given = with_gaps(Y, [0, 50, 99])
    found = read_innovations(given[::-1].astype("Float64"))
    assert_equals_standardized(found, given.dropna())
    assert found.series.index.equals(given.dropna().index)
    assert found.series.dropped == 3
    assert "3 rows with missing data" in found.series.notes[0].text
    assert isinstance(standardized_residuals(list(SHOCKS)), np.ndarray)


@pytest.mark.parametrize("data", [SHOCKS + 1e6, SHOCKS * 1e150, SHOCKS * 1e-170])
def test_extreme_units(data):
    assert_equals_standardized(read_innovations(data), SHOCKS)


def test_rounded_residuals_equal_their_integers():
    counts = np.random.default_rng(0).poisson(0.1, 100)
    np.testing.assert_array_equal(
        standardized_residuals(1e6 + 0.1 * counts), standardized_residuals(counts)
    )


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        ([0.7] * 50, InfeasibleTestError, "constant"),
        (SHOCKS[:9], InfeasibleTestError, "9 usable"),
        ([*SHOCKS, np.inf], ValueError, "inf at position 100"),
        (PAIR, ValueError, "one series"),
        (None, TypeError, "got None"),
    ],
)
def test_bad_plain_residuals(data, error, message):
    with pytest.raises(error, match=message):
        read_innovations(data)


def test_a_registered_reader_covers_subclasses():
    class Child(Custom):
        pass

    fitted = Child(with_gaps(Y, [0, 7]))
    assert not is_model(fitted)

    @register_reader(Custom)
    def read(fitted):
        return fitted.output

    assert is_model(fitted)
    found = read_innovations(fitted)
    assert_equals_standardized(found, read(fitted).dropna())
    assert (found.model_name, found.series.dropped) == ("Child", 2)


def test_a_registered_reader_may_return_several_equations():
    register_reader(Custom, lambda fitted: fitted.output)
    assert [e.name for e in read_equations(Custom(PAIR))] == ["a", "b"]
    assert len(read_equations(Custom(PAIR[["a"]]))) == 1
    assert_equals_standardized(read_innovations(Custom(PAIR.to_numpy()), 1), PAIR.b)
    with pytest.raises(ValueError, match="Transpose"):
        read_innovations(Custom(PAIR.to_numpy().T))
    with pytest.raises(TypeError, match="output of the reader for Custom"):
        read_innovations(Custom(None))


@pytest.mark.parametrize("cls", [sm.GLM, GLMResults, type(sm.GLM(Y, X).fit())])
def test_a_reader_is_found_by_model_results_or_wrapper(cls):
    register_reader(cls, lambda fitted: fitted.resid_deviance)
    found = read_innovations(sm.GLM(Y, X).fit())
    assert_equals_standardized(found, sm.OLS(Y, X).fit().resid)


def test_a_reader_overrides_a_built_in_one():
    register_reader(sm.OLS, lambda fitted: fitted.resid[:50])
    assert read_innovations(SUPPORTED["OLS"]()).series.nobs == 50


def test_bad_registrations():
    with pytest.raises(TypeError, match="cls must be a class"):
        register_reader(Custom(None), print)
    with pytest.raises(TypeError, match="reader must be a function"):
        register_reader(Custom, "resid")


def test_importing_loads_no_modelling_library():
    code = (
        "import sys, sm_symmetry.residuals; "
        "heavy = ('arch', 'pmdarima', 'sklearn', 'matplotlib', 'statsmodels.tsa', "
        "'statsmodels.regression'); "
        "print([name for name in heavy if name in sys.modules])"
    )
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output.strip() == "[]"
