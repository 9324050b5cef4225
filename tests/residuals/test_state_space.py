import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.api import ARIMA, SARIMAX, UnobservedComponents
from statsmodels.tsa.statespace.exponential_smoothing import ExponentialSmoothing
from statsmodels.tsa.statespace.mlemodel import MLEModel

from sm_symmetry._remarks import texts_of
from sm_symmetry.exceptions import InfeasibleTestError
from tests.residuals.reading import read_innovations
from tests.residuals.samples import (
    N,
    arma,
    assert_equals_standardized,
    assert_recovers,
    dated,
    normal_shocks,
    regressors,
    with_gaps,
)

SHOCKS = normal_shocks()
WALK = dated(arma(SHOCKS, [1], [0.4]))
AIRLINE = {"order": (0, 1, 1), "seasonal_order": (0, 1, 1, 12)}


def kept_rows(found):
    return WALK.index.get_indexer(found.series.index)


@pytest.mark.filterwarnings("ignore:Provided `endog` series has been differenced")
@pytest.mark.parametrize(
    "options", [{}, {"low_memory": True}, {"method": "innovations_mle"}]
)
def test_the_level_of_an_integrated_series_is_not_a_shock(options):
    found = read_innovations(ARIMA(1e6 + WALK, order=(0, 1, 1)).fit(**options))
    assert_recovers(found, SHOCKS[1:])
    assert found.series.index.equals(WALK.index[1:])
    assert (found.model_name, found.warnings) == ("ARIMA(0,1,1)", ())


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ({}, 1),
        ({"enforce_stationarity": False}, 3),
        ({"use_exact_diffuse": True}, 1),
        ({"concentrate_scale": True}, 1),
        ({"hamilton_representation": True, "simple_differencing": True}, 0),
        ({"exog": normal_shocks((N, 2), seed=1), "mle_regression": False}, 3),
        ({"loglikelihood_burn": 20}, 20),
    ],
)
def test_complete_data_agree_with_statsmodels(options, start):
    model = SARIMAX(1000 + WALK, order=(2, 1, 1), **options)
    fitted = model.fit(disp=False, maxiter=5)
    found = read_innovations(fitted)
    assert_equals_standardized(found, fitted.standardized_forecasts_error[0, start:])
    assert found.series.index.equals(WALK.index[max(start, 1) :])


def test_early_errors_of_a_stationary_model_are_rescaled():
    y = arma(SHOCKS, [0.95])
    found = read_innovations(SARIMAX(y, order=(1, 0, 0)).filter([0.95, 1]))
    assert_equals_standardized(found, [y[0] * np.sqrt(1 - 0.95**2), *SHOCKS[1:]])


@pytest.mark.parametrize("low_memory", [False, True])
def test_missing_observations_are_not_zeros(low_memory):
    gaps = np.random.default_rng(1).choice(np.arange(1, N), 160, replace=False)
    y = with_gaps(dated(arma(SHOCKS, [0.6])), gaps)
    model = SARIMAX(y, order=(1, 0, 0))
    fitted = model.fit(disp=False, low_memory=low_memory)
    found = read_innovations(fitted)

    rho, seen = fitted.params.iloc[0], y.dropna().to_numpy()
    steps = np.diff(np.flatnonzero(y.notna()))
    errors = (seen[1:] - rho**steps * seen[:-1]) / np.sqrt(1 - rho ** (2 * steps))
    assert_equals_standardized(found, [seen[0], *errors])
    assert found.series.nobs == 340
    assert texts_of(found.series.notes) == ("Left out 160 rows with missing data.",)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("scale", [1e-3, 1, 1e4])
def test_gaps_postpone_the_start_up(exact, scale):
    y = scale * (1e5 + WALK)
    model = SARIMAX(with_gaps(y, [0, 1, 2]), order=(0, 1, 1), use_exact_diffuse=exact)
    found = read_innovations(model.filter([0.4, scale**2]))
    np.testing.assert_array_equal(kept_rows(found), np.arange(4, N))

    model = SARIMAX(with_gaps(y, [5]), **AIRLINE, use_exact_diffuse=exact)
    found = read_innovations(model.filter([0.4, -0.9, scale**2]))
    np.testing.assert_array_equal(kept_rows(found), np.r_[13:17, 18:N])


@given(st.lists(st.integers(0, 25), max_size=10))
def test_start_up_rows_are_those_of_the_exact_diffuse_filter(gaps):
    y = with_gaps(1e5 + WALK[:80], gaps)
    options = {"level": "lltrend", "seasonal": 4}
    params = [1, 1, 0.1, 0.1]
    exact = UnobservedComponents(y, **options, use_exact_diffuse=True).filter(params)
    proper = (exact.forecasts_error_diffuse_cov[0, 0] < 1e-8) & y.notna()
    found = read_innovations(UnobservedComponents(y, **options).filter(params))
    assert found.series.index.equals(y.index[proper])


def test_a_regressor_in_the_state_starts_up_when_it_first_moves():
    step = 1.0 * (np.arange(N) >= 300)
    model = SARIMAX(WALK + 1e5 * step, step, order=(0, 1, 0), mle_regression=False)
    found = read_innovations(model.fit(disp=False))
    np.testing.assert_array_equal(kept_rows(found), np.r_[2:300, 301:N])


class LocalLevel(MLEModel):
    """A user's model, with the textbook's large variance for a diffuse start."""

    def __init__(self, endog):
        super().__init__(endog, k_states=1, loglikelihood_burn=1)
        self["design"] = self["transition"] = self["selection"] = [[1.0]]
        self.initialize_known(np.zeros(1), 1e7 * np.eye(1))

    def update(self, params, **kwargs):
        self["state_cov", 0, 0] = super().update(params, **kwargs)[0]


def test_a_users_own_model():
    y = with_gaps(1e5 + SHOCKS.cumsum(), [0, 1])
    found = read_innovations(LocalLevel(y).filter([1.0]))
    assert_equals_standardized(found, SHOCKS[3:], atol=1e-6)
    assert found.model_name == "LocalLevel"


def test_state_space_exponential_smoothing():
    fitted = ExponentialSmoothing(100 + arma(SHOCKS, [1], [-0.5])).fit(disp=False)
    assert_recovers(read_innovations(fitted), SHOCKS)


def test_recursive_least_squares_gives_recursive_residuals():
    X = regressors(60)
    y = X @ [3, 2] + SHOCKS[:60]
    expected = []
    for t in range(2, 60):
        inverse = np.linalg.inv(X[:t].T @ X[:t])
        error = y[t] - X[t] @ inverse @ X[:t].T @ y[:t]
        expected.append(error / np.sqrt(1 + X[t] @ inverse @ X[t]))
    assert_equals_standardized(read_innovations(sm.RecursiveLS(y, X).fit()), expected)

    constrained = sm.RecursiveLS(dated(y), dated(X, "cx"), constraints="x = 2").fit()
    assert_recovers(read_innovations(constrained), SHOCKS[1:60])


def test_append_apply_and_extend():
    y = 1e5 + WALK
    fitted = ARIMA(y[:400], order=(0, 1, 1)).fit()
    for method, start in (("append", 1), ("apply", 401), ("extend", 400)):
        found = read_innovations(getattr(fitted, method)(y[400:]))
        assert_recovers(found, SHOCKS[start:])
        assert found.warnings == ()


@pytest.mark.parametrize("y", [1e8 + WALK, 1000 * (1000 + WALK)])
def test_data_too_large_for_the_approximate_start_are_flagged(y):
    found = read_innovations(SARIMAX(y, order=(0, 1, 1)).fit(disp=False))
    assert any("use_exact_diffuse" in warning.text for warning in found.warnings)
    exact = SARIMAX(y, order=(0, 1, 1), use_exact_diffuse=True).fit(disp=False)
    found = read_innovations(exact)
    assert_recovers(found, SHOCKS[1:])
    assert not any("use_exact_diffuse" in warning.text for warning in found.warnings)


def test_data_too_small_for_the_approximate_start_are_flagged():
    fitted = SARIMAX(1e-6 * WALK, order=(0, 1, 1)).filter([0.4, 1e-12])
    assert "too small" in read_innovations(fitted).warnings[0].text


def test_an_unconverged_fit_is_flagged():
    fitted = SARIMAX(WALK, order=(2, 1, 2)).fit(disp=False, maxiter=1)
    assert "did not converge" in read_innovations(fitted).warnings[0].text


def test_too_few_residuals_are_counted():
    fitted = SARIMAX(WALK[:14], **AIRLINE).filter([0.4, -0.5, 1])
    with pytest.raises(InfeasibleTestError, match=r"1 usable residual .* 13 rows"):
        read_innovations(fitted)


@pytest.mark.parametrize(
    ("y", "order"),
    [
        (np.full(50, 0.7), (1, 0, 0)),
        (0.1 * np.arange(50), (0, 1, 0)),
        (0.1 * np.arange(50), (0, 2, 0)),
    ],
)
def test_perfect_fits_are_refused(y, order):
    with pytest.raises(InfeasibleTestError, match="perfect fit"):
        read_innovations(ARIMA(y, order=order).fit())
