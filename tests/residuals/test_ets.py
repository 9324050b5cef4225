import numpy as np
import pytest
from statsmodels.tsa.api import ETSModel

from tests.residuals.reading import read_innovations
from tests.residuals.samples import (
    arma,
    assert_equals_standardized,
    assert_recovers,
    dated,
    skewed_shocks,
    with_gaps,
)

SHOCKS = skewed_shocks()
ADDITIVE = dated(100 + arma(SHOCKS, [1], [-0.5]))


def test_additive_errors():
    found = read_innovations(ETSModel(ADDITIVE).fit(disp=False))
    assert_recovers(found, SHOCKS)
    assert found.series.index.equals(ADDITIVE.index)
    assert (found.model_name, found.warnings) == ("ETS(A,N,N)", ())


def test_multiplicative_errors_are_relative():
    errors = 0.2 * SHOCKS
    level = 100 * np.cumprod(np.r_[1, 1 + 0.5 * errors[:-1]])
    model = ETSModel(
        level * (1 + errors),
        error="mul",
        initialization_method="known",
        initial_level=100,
    )
    assert_equals_standardized(read_innovations(model.smooth([0.5])), SHOCKS)


def test_a_gap_breaks_the_fit_and_is_refused():
    fitted = ETSModel(with_gaps(ADDITIVE, [100])).fit(disp=False)
    with pytest.raises(ValueError, match=r"400 of the 500 .* label 1988-05-01"):
        read_innovations(fitted)


def test_an_unconverged_fit_is_flagged():
    fitted = ETSModel(ADDITIVE, trend="add").fit(disp=False, maxiter=1)
    assert "did not converge" in read_innovations(fitted).warnings[0].text
