import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.api import VAR, VARMAX, VECM, DynamicFactor, DynamicFactorMQ

from sm_symmetry.residuals import standardized_residuals
from sm_symmetry.residuals._read import read_equations
from tests.residuals.reading import read_innovations
from tests.residuals.samples import (
    arma,
    assert_equals_standardized,
    assert_recovers,
    dated,
    normal_shocks,
    skewed_shocks,
    with_gaps,
)

N = 200
FIRST = skewed_shocks(N)
SHOCKS = dated(np.column_stack([FIRST, FIRST + normal_shocks(N, seed=1)]), "ab")
DATA = dated(arma(SHOCKS, [0.5]), "ab")


@pytest.mark.parametrize("columns", [["a", "b"], ["b", "a"]])
@pytest.mark.parametrize(
    ("fit", "start"),
    [
        (lambda data: VAR(data).fit(2), 2),
        (lambda data: VARMAX(data, order=(1, 0)).fit(disp=False, maxiter=5), 0),
        (lambda data: VECM(data, coint_rank=2, deterministic="co").fit(), 2),
    ],
    ids=["VAR", "VARMAX", "VECM"],
)
def test_each_equation_gives_its_own_shocks_in_any_column_order(fit, start, columns):
    fitted = fit(DATA[columns])
    assert [e.name for e in read_equations(fitted)] == columns
    for name in columns:
        found = read_innovations(fitted, name)
        assert_recovers(found, SHOCKS[name][start:], parameters=5)
        assert found.series.name == name
        assert found.series.index.equals(DATA.index[start:])


@pytest.mark.parametrize("option", [None, "filter_univariate", "low_memory"])
def test_the_way_of_filtering_is_irrelevant(option):
    model = VARMAX(with_gaps(DATA, ([5, 9], 0)), order=(1, 0), measurement_error=True)
    params = model.start_params
    plain = model.filter(params)
    expected = plain.forecasts_error[1] / np.sqrt(plain.forecasts_error_cov[1, 1])
    model.ssm.filter_univariate = option == "filter_univariate"
    fitted = model.filter(params, low_memory=option == "low_memory")
    assert_equals_standardized(read_innovations(fitted, "b"), expected)


@pytest.mark.parametrize(
    ("build", "start"),
    # EM takes the initial state from the data, so its first error is a false zero.
    [(lambda: DynamicFactor(DATA, 1, 1), 0), (lambda: DynamicFactorMQ(DATA), 1)],
)
def test_factor_models(build, start):
    fitted = build().fit(disp=False, maxiter=2)
    found = read_innovations(fitted, "b")
    deviation = np.sqrt(fitted.forecasts_error_cov[1, 1, start:])
    assert_equals_standardized(found, fitted.forecasts_error[1, start:] / deviation)
    assert "did not converge" in found.warnings[0].text


def test_all_equations_side_by_side():
    data = with_gaps(with_gaps(DATA, [20]), ([5], 0))
    model = VARMAX(data, order=(1, 0))
    fitted = model.filter(model.start_params)
    table = standardized_residuals(fitted)
    pd.testing.assert_frame_equal(table.isna(), data.dropna(how="all").isna())
    for name in data:
        one = standardized_residuals(fitted, equation=name)
        pd.testing.assert_series_equal(table[name].dropna(), one)

    unlabelled = VAR(DATA.to_numpy()).fit(1)
    expected = unlabelled.resid / unlabelled.resid.std(axis=0, ddof=1)
    np.testing.assert_allclose(standardized_residuals(unlabelled), expected, atol=1e-9)


def test_choosing_an_equation():
    fitted = VAR(DATA).fit(1)
    assert read_innovations(fitted, np.int64(1)).series.name == "b"
    assert read_innovations(fitted, -2).series.name == "a"
    for choice in (None, "c", 2, True, 0.5, ["a"]):
        with pytest.raises(ValueError, match="one of 'a', 'b'"):
            read_innovations(fitted, choice)


def test_a_name_comes_before_a_position_and_repeated_names_give_way():
    numbered = VAR(DATA.set_axis([1, 0], axis=1)).fit(1)
    assert_recovers(read_innovations(numbered, 1), SHOCKS["a"][1:])
    repeated = VAR(DATA.set_axis(["x", "x"], axis=1)).fit(1)
    assert [e.name for e in read_equations(repeated)] == [0, 1]
    assert_recovers(read_innovations(repeated, 1), SHOCKS["b"][1:])


def test_nan_in_the_last_row_spoils_only_its_own_equation():
    fitted = VAR(with_gaps(DATA, ([-1], 0))).fit(1)
    with pytest.raises(ValueError, match="NaN or infinite"):
        read_innovations(fitted, "a")
    assert_recovers(read_innovations(fitted, "b"), SHOCKS["b"][1:])
