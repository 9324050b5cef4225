import numpy as np
import pytest
from statsmodels.tsa.api import ARDL, UECM, AutoReg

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

SHOCKS = skewed_shocks()
Y = dated(5 + arma(SHOCKS, [0.6]))
EXOG = dated(regressors()[:, 1:], "x")


@pytest.mark.parametrize(
    ("options", "start", "name"),
    [
        ({"lags": 3}, 3, "AR(3)"),
        ({"lags": [1, 12]}, 12, "AR([1,12])"),
        ({"lags": 1, "hold_back": 10}, 10, "AR(1)"),
        ({"lags": 1, "exog": EXOG, "trend": "ct"}, 1, "ARX(1)"),
    ],
)
def test_autoreg_is_trimmed_once(options, start, name):
    fitted = AutoReg(Y, **options).fit()
    found = read_innovations(fitted)
    assert_equals_standardized(found, fitted.resid)
    assert_recovers(found, SHOCKS[start:], parameters=4)
    assert found.series.index.equals(Y.index[start:])
    assert (found.series.dropped, found.model_name) == (start, name)


def test_design_holds_the_lags():
    y = Y.to_numpy()
    expected = np.column_stack([np.ones(N - 2), y[1:-1], y[:-2]])
    np.testing.assert_allclose(read_innovations(AutoReg(y, 2).fit()).design, expected)


def test_parameters_applied_to_a_new_sample():
    applied = AutoReg(Y[:400], 3).fit().apply(Y[400:])
    assert_recovers(read_innovations(applied), SHOCKS[403:], parameters=4)


def test_ardl_and_its_error_correction_form_agree():
    ardl = ARDL(Y, 1, EXOG, 4).fit()
    assert len(ardl.resid) == N - 4
    assert_equals_standardized(read_innovations(ardl), ardl.resid)
    assert_equals_standardized(read_innovations(UECM(Y, 1, EXOG, 4).fit()), ardl.resid)


def test_residuals_across_a_closed_gap_are_left_out():
    y = with_gaps(dated(SHOCKS.cumsum()), slice(100, 200))
    found = read_innovations(AutoReg(y, 2, missing="drop").fit())
    rows = np.r_[2:100, 202:N]
    assert found.series.index.equals(y.index[rows])
    assert found.series.dropped == 104
    assert_recovers(found, SHOCKS[rows])


def test_a_deterministic_recursion_is_a_perfect_fit():
    with pytest.raises(InfeasibleTestError, match="perfect fit"):
        read_innovations(AutoReg(np.sin(np.arange(100.0)), 2).fit())
