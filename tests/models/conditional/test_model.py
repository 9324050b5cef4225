import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from sklearn.linear_model import LinearRegression
from statsmodels.tsa.ar_model import ar_select_order

from sm_symmetry import (
    ConditionalSymmetryTest,
    InfeasibleTestError,
    SymmetryTest,
    SymmetryWarning,
    install_hooks,
    standardized_residuals,
)
from sm_symmetry import simulation as sim
from sm_symmetry.statistics._registry import REGISTRY
from tests.monte_carlo import highest_rate, lowest_rate

Y = pd.Series(
    sim.ARMA((0.5, 0.3), noise=sim.ChiSquare(6))(300, np.random.default_rng(0)),
    name="y",
)
AR = sm.tsa.AutoReg(Y, 2).fit()


def test_cs_is_tested_with_sign_flips():
    results = ConditionalSymmetryTest(AR, "bai_ng").fit(199, rng=0)
    direct = SymmetryTest(standardized_residuals(AR), "bai_ng", "sign_flip")
    assert tuple(results) == tuple(direct.fit(199, rng=0))
    assert results.pvalue == 0.005
    assert results.statistic == max(results.cs_minus, results.cs_plus)
    assert results.process["transformed"].abs().max() == results.statistic
    assert len(results.process) == 2 * results.nobs == 596


def test_summary_names_the_model_and_shows_the_limit():
    results = ConditionalSymmetryTest(AR, "bai_ng").fit(19, rng=0)
    text = str(results.summary())
    for expected in (
        "AR(2)",
        f"{results.cs_minus:.4f}",
        f"{results.cs_plus:.4f}",
        "Asymptotic p-value",
        "1.960 (10%), 2.241 (5%), 2.807 (1%)",
    ):
        assert expected in text
    limit = ConditionalSymmetryTest(AR, method="asymptotic").fit()
    assert limit.pvalue == results.asymptotic_pvalue
    assert limit.critical_values == results.asymptotic_critical_values


@pytest.mark.parametrize("name", REGISTRY)
def test_every_statistic_runs_on_residuals(name):
    results = ConditionalSymmetryTest(AR, name).fit(19, rng=0)
    assert results.params.iloc[0] > 0
    assert str(pickle.loads(pickle.dumps(results)).summary()) == str(results.summary())


def test_regression_skewness_needs_a_design():
    with pytest.raises(ValueError, match="OLS or AutoReg"):
        ConditionalSymmetryTest(AR.resid, "regression_skewness")


@pytest.mark.parametrize("statistic", ["bai_ng", "regression_skewness"])
def test_from_series_is_an_autoregression_chosen_by_bic(statistic):
    fitted = sm.tsa.AutoReg(Y, ar_select_order(Y, 24).ar_lags).fit()
    expected = ConditionalSymmetryTest(fitted, statistic).fit(19, rng=0)
    actual = ConditionalSymmetryTest.from_series(1e6 + Y, statistic).fit(19, rng=0)
    assert actual.statistic == pytest.approx(expected.statistic)
    assert actual.model.endog.index.equals(fitted.resid.index)
    assert ConditionalSymmetryTest.from_series(Y, order=5).fit(19).nobs == 295


def test_from_series_handles_gaps_white_noise_and_perfect_fits():
    gappy = Y.drop(50).reindex(Y.index)
    summary = (
        ConditionalSymmetryTest.from_series(gappy, missing="drop").fit(19).summary()
    )
    assert "closed the gaps" in summary.extra_txt
    assert ConditionalSymmetryTest.from_series(AR.resid).fit(19).nobs == 298
    with pytest.raises(InfeasibleTestError, match="perfect"):
        ConditionalSymmetryTest.from_series(np.sin(np.arange(100)))


def test_from_estimator_matches_ols():
    lags = np.column_stack([Y[1:-1], Y[:-2]])
    estimator = LinearRegression().fit(lags, Y[2:])
    actual = ConditionalSymmetryTest.from_estimator(estimator, lags, Y[2:]).fit(19)
    assert actual.statistic == pytest.approx(
        ConditionalSymmetryTest(AR).fit(19).statistic
    )


def test_warnings_are_raised_and_repeated():
    fit = sm.OLS(Y, np.ones(300)).fit()
    with pytest.warns(SymmetryWarning, match="autocorrelated"):
        results = ConditionalSymmetryTest(fit, method="asymptotic").fit()
    assert "Warning: The residuals are still autocorrelated" in str(results.summary())


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
def test_size_on_a_fitted_autoregression_with_heavy_tails():
    rng, process = np.random.default_rng(0), sim.ARMA(0.5, noise=sim.StudentT(5))
    fits = (sm.tsa.AutoReg(process(100, rng), 1).fit() for _ in range(400))
    pvalues = [ConditionalSymmetryTest(fit).fit(39, rng=rng).pvalue for fit in fits]
    rate = np.mean(np.array(pvalues) <= 0.05)
    assert lowest_rate(0.05, 400) <= rate <= highest_rate(0.05, 400)


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
def test_hooks_reach_statsmodels_and_arch():
    install_hooks()
    install_hooks()
    garch = arch_model(AR.resid)
    for fitted in (
        AR,
        sm.tsa.ARIMA(Y, order=(1, 0, 0)).fit(),
        sm.OLS(Y, np.arange(300.0)).fit_regularized(alpha=0.1, L1_wt=0),
        garch.fit(disp="off"),
        garch.fix([0, 0.1, 0.1, 0.8]),
    ):
        expected = ConditionalSymmetryTest(fitted, "triples").fit(19, rng=0)
        assert tuple(fitted.test_symmetry("triples", reps=19, rng=0)) == tuple(expected)
    var = sm.tsa.VAR(pd.DataFrame({"a": Y, "b": Y[::-1].to_numpy()})).fit(2)
    assert var.test_symmetry(equation="b", reps=19).model.endog_names == "b"


def test_importing_patches_and_loads_nothing():
    program = """
import sys, sm_symmetry
assert not {"arch", "matplotlib", "sklearn", "pmdarima"} & set(sys.modules)
from statsmodels.base.wrapper import ResultsWrapper
assert not hasattr(ResultsWrapper, "test_symmetry")
sys.modules["arch"] = None
sm_symmetry.install_hooks()
assert hasattr(ResultsWrapper, "test_symmetry")
"""
    subprocess.run([sys.executable, "-c", program], check=True)
