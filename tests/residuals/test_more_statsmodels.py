"""GLM, QuantReg, Holt-Winters and SVAR, against the shocks that made the data."""

import numpy as np
import pytest
import statsmodels.api as sm

from sm_symmetry import standardized_residuals
from sm_symmetry.residuals._messages import NOT_CONVERGED
from tests.residuals.reading import read_innovations

pytestmark = pytest.mark.filterwarnings("ignore")
N = 400
RNG = np.random.default_rng(0)
SHOCKS = RNG.gamma(2, size=N) - 2
X = sm.add_constant(RNG.normal(size=(N, 2)))
MEANS = X @ [20, 1, -2]


def agreement(found, truth):
    return np.corrcoef(found, truth)[0, 1]


def test_a_gaussian_glm_is_weighted_least_squares():
    weights, offset = RNG.uniform(0.1, 5, N), RNG.normal(size=N)
    y = MEANS + SHOCKS / np.sqrt(weights)
    found = standardized_residuals(
        sm.GLM(y + offset, X, offset=offset, var_weights=weights).fit()
    )
    np.testing.assert_allclose(
        found, standardized_residuals(sm.WLS(y, X, weights).fit()), atol=1e-9
    )
    assert agreement(found, SHOCKS) > 0.98


def test_a_median_regression_loses_only_its_forced_zeros():
    fitted = sm.QuantReg(MEANS + SHOCKS, X).fit()
    kept = np.abs(fitted.resid) > 1e-4
    assert kept.sum() == N - 3
    assert agreement(standardized_residuals(fitted), SHOCKS[kept]) > 0.98


@pytest.mark.parametrize(("start", "lost"), [("estimated", 0), ("heuristic", 4)])
def test_additive_holt_winters(start, lost):
    level = np.r_[0, 0.3 * SHOCKS.cumsum()[:-1]]
    y = 100 + level + np.tile([5, -5, 2, -2], N // 4) + SHOCKS
    model = sm.tsa.ExponentialSmoothing(
        y, seasonal="add", seasonal_periods=4, initialization_method=start
    )
    assert agreement(standardized_residuals(model.fit()), SHOCKS[lost:]) > 0.98


def test_a_structural_var_has_the_shocks_of_its_reduced_form():
    data = np.column_stack([SHOCKS, SHOCKS + X[:, 1]])
    structure = np.array([[1, 0], ["E", 1]])
    found = standardized_residuals(sm.tsa.SVAR(data, "A", A=structure).fit(maxlags=1))
    np.testing.assert_allclose(found, standardized_residuals(sm.tsa.VAR(data).fit(1)))
    assert agreement(found[:, 0], SHOCKS[1:]) > 0.98


@pytest.mark.parametrize(
    ("fit", "reason"),
    [
        (
            lambda y: sm.GLM(y, X, sm.families.Gaussian(sm.families.links.Log())).fit(),
            "family",
        ),
        (lambda y: sm.GEE(y, X, np.arange(N) // 4).fit(), "within groups"),
        (lambda y: sm.tsa.ExponentialSmoothing(y, use_boxcox=True).fit(), "Box-Cox"),
    ],
)
def test_their_relatives_are_still_refused(fit, reason):
    with pytest.raises(TypeError, match=reason):
        standardized_residuals(fit(MEANS + SHOCKS))


@pytest.mark.parametrize("power", [0.0, 0.5, True])
def test_holt_winters_is_refused_at_any_box_cox_power(power):
    model = sm.tsa.ExponentialSmoothing(np.exp(SHOCKS[:60]), use_boxcox=power)
    with pytest.raises(TypeError, match="Box-Cox"):
        standardized_residuals(model.fit())


def test_a_constrained_glm_is_judged_by_its_real_fit():
    fitted = sm.GLM(MEANS + SHOCKS, X).fit_constrained("x1 = 1")
    assert read_innovations(fitted).warnings == ()
    fitted.results_constrained.converged = False
    assert read_innovations(fitted).warnings == (NOT_CONVERGED,)
