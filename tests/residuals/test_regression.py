import numpy as np
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg

from sm_symmetry._remarks import texts_of
from sm_symmetry.exceptions import InfeasibleTestError
from tests.residuals.reading import read_innovations
from tests.residuals.samples import (
    N,
    arma,
    assert_equals_standardized,
    assert_recovers,
    dated,
    regressors,
    skewed_shocks,
    with_gaps,
)

X, SHOCKS = regressors(), skewed_shocks()
MEAN = X @ [3.0, 2.0]
Y = MEAN + SHOCKS


def least_squares_residuals(y, design):
    return y - design @ np.linalg.lstsq(design, y, rcond=None)[0]


def test_ols_gives_residuals_labels_and_design():
    y = dated(Y, "sales")
    found = read_innovations(sm.OLS(y, X).fit())
    assert_equals_standardized(found, least_squares_residuals(Y, X))
    assert found.series.index.equals(y.index)
    assert (found.model_name, found.series.name, found.warnings) == ("OLS", "sales", ())
    np.testing.assert_array_equal(found.design, X)


def test_residuals_without_an_intercept_are_centred():
    found = read_innovations(sm.OLS(Y, X[:, 1]).fit())
    assert_equals_standardized(found, least_squares_residuals(Y, X[:, 1:]))
    assert found.series.index is None


def test_wls_is_whitened_and_zero_weights_are_left_out():
    deviation = np.exp(X[:, 1])
    weights = np.where(np.arange(N) % 10, deviation**-2, 0)
    found = read_innovations(sm.WLS(MEAN + deviation * SHOCKS, X, weights).fit())
    assert_recovers(found, SHOCKS[weights > 0])
    assert texts_of(found.series.notes) == ("Left out 50 rows with zero weight.",)
    assert found.series.dropped == 50
    assert found.design is None


def test_gls_and_glsar_give_one_step_shocks():
    y = dated(MEAN + arma(SHOCKS, [0.9]))
    gls = sm.GLS(y, X, sigma=linalg.toeplitz(0.9 ** np.arange(N))).fit()
    assert_recovers(read_innovations(gls), SHOCKS)
    found = read_innovations(sm.GLSAR(y, X, rho=1).iterative_fit())
    assert_recovers(found, SHOCKS[1:])
    assert found.series.index.equals(y.index[1:])
    assert found.warnings == ()


def test_glsar_that_never_estimated_rho_is_flagged():
    fitted = sm.GLSAR(MEAN + arma(SHOCKS, [0.9]), X, rho=1).fit()
    assert "autocorrelated" in read_innovations(fitted).warnings[0].text


def test_rlm_keeps_the_tail_that_its_weights_discount():
    fitted = sm.RLM(Y, X).fit()
    found = read_innovations(fitted)
    assert_equals_standardized(found, fitted.sresid)
    assert_recovers(found, SHOCKS)
    assert found.warnings == ()
    assert "converge" in read_innovations(sm.RLM(Y, X).fit(maxiter=2)).warnings[0].text


@pytest.mark.parametrize("options", [{}, {"L1_wt": 0}, {"refit": True}])
@pytest.mark.parametrize("weighted", [False, True])
def test_regularised_fits(options, weighted):
    weights = np.exp(X[:, 1]) if weighted else 1.0
    model = sm.WLS(Y, X, weights) if weighted else sm.OLS(Y, X)
    fitted = model.fit_regularized(alpha=0.5, **options)
    found = read_innovations(fitted)
    assert_equals_standardized(found, (Y - X @ fitted.params) * np.sqrt(weights))
    assert found.model_name.startswith("Regularised")
    assert found.design is None


def test_a_dummy_for_one_date_leaves_no_false_zero():
    design = np.column_stack([X, np.arange(N) == 7])
    found = read_innovations(sm.OLS(Y, design).fit())
    kept = np.arange(N) != 7
    assert_equals_standardized(found, least_squares_residuals(Y[kept], X[kept]))
    np.testing.assert_array_equal(found.design, X[kept])
    assert read_innovations(sm.RLM(Y, design).fit()).series.nobs == N - 1
    ridge = sm.OLS(Y, design).fit_regularized(alpha=0.5, L1_wt=0)
    assert read_innovations(ridge).series.nobs == N


def test_a_residual_that_is_zero_by_chance_is_kept():
    y = np.random.default_rng(0).permutation(np.arange(-20.0, 21))
    assert read_innovations(sm.OLS(y, np.ones(41)).fit()).series.nobs == 41


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
@pytest.mark.parametrize("model", [sm.OLS, sm.GLSAR])
def test_perfect_fits_are_refused(model, scale):
    with pytest.raises(InfeasibleTestError, match=r"perfect fit.* 0 usable"):
        read_innovations(model(MEAN * scale, X).fit())


@pytest.mark.parametrize(
    ("y", "design"),
    [
        (np.full(N, 0.7), X),
        (MEAN.astype(np.float32), X),
        ((np.arange(50.0) - 25) ** 2, np.vander(np.arange(1970.0, 2020), 3)),
        (Y[:20], np.random.default_rng(1).normal(size=(20, 20))),
    ],
    ids=["constant", "single precision", "ill-conditioned", "saturated"],
)
def test_disguised_perfect_fits_are_refused(y, design):
    with pytest.raises(InfeasibleTestError, match="perfect fit"):
        read_innovations(sm.OLS(y, design).fit())


@given(st.floats(-1e9, 1e9), st.integers(-120, 120))
def test_units_are_irrelevant(offset, power):
    found = read_innovations(sm.OLS((Y + offset) * 10.0**power, X).fit())
    assert_equals_standardized(found, least_squares_residuals(Y, X), atol=1e-5)


def test_nan_that_the_model_let_through_is_refused():
    with pytest.raises(ValueError, match=r"500 of the 500 .*missing='drop'"):
        read_innovations(sm.OLS(with_gaps(Y, [3]), X).fit())


def test_rows_that_the_model_dropped_are_counted():
    frame = with_gaps(dated(Y), [3, 9]).to_frame().assign(x=X[:, 1])
    by_formula = smf.ols("y ~ x", frame).fit()
    for fitted in (by_formula, sm.OLS(frame.y, X, missing="drop").fit()):
        series = read_innovations(fitted).series
        assert series.index.equals(frame.dropna().index)
        assert series.dropped == 2


def test_shuffled_dates_are_sorted_together_with_the_design():
    order = np.random.default_rng(0).permutation(N)
    found = read_innovations(sm.OLS(dated(Y).iloc[order], X[order]).fit())
    assert_equals_standardized(found, least_squares_residuals(Y, X))
    np.testing.assert_array_equal(found.design, X)
    assert "sorted by date" in found.series.notes[0].text


def test_a_pooled_regression_keeps_its_order():
    y = dated(Y)
    y.index = y.index[:250].append(y.index[:250])
    assert read_innovations(sm.OLS(y, X).fit()).series.index.equals(y.index)


def test_several_dependent_variables_are_refused():
    with pytest.raises(ValueError, match="one column at a time"):
        read_innovations(sm.OLS(np.column_stack([Y, SHOCKS]), X).fit())
