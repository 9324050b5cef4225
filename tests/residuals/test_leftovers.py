"""What a model leaves in its residuals is taken out, or the model is refused."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import sm_symmetry as ss
from benchmarks.calibration import leftovers
from sm_symmetry import simulation as sim
from sm_symmetry.resampling import SignFlip
from tests.monte_carlo import highest_rate, lowest_rate

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")


def fits(design, samples, nobs=500):
    rng = np.random.default_rng(0)
    return [
        leftovers.conditional_test(design, design.process(nobs, rng), rng)["joint"]
        for _ in range(samples)
    ]


def words(results):
    return " ".join(str(results.summary()).split())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("OLS, sd = x", "standardised by a fitted mean and spread"),
        ("AutoReg with exog, sd = x", "standardised by a fitted mean and spread"),
        ("RLM, sd = one of five x", "standardised by a fitted mean and spread"),
        ("Lasso, over-shrunk", "taken out before testing"),
        ("a constant, AR(0.9)", "tested as a series"),
        ("bare residuals of an ARIMA", "Left out the first 1 row"),
    ],
)
def test_residual_structure_raises_no_false_alarms_and_is_named(name, said):
    found = fits(leftovers.SYMMETRIC[name], 100)
    assert np.mean([fit.pvalue <= 0.05 for fit in found]) <= highest_rate(0.06, 100)
    assert said in words(found[0])
    assert not found[0].warnings


@pytest.mark.parametrize("name", leftovers.SKEWED)
def test_skewed_shocks_are_found_beneath_residual_structure(name):
    found = [fit.pvalue <= 0.05 for fit in fits(leftovers.SKEWED[name], 30)]
    assert np.mean(found) >= lowest_rate(0.99, 30)


def test_a_model_that_left_nothing_is_tested_as_it_is():
    rng, changed = np.random.default_rng(0), []
    for _ in range(200):
        design = sm.add_constant(rng.exponential(size=(150, 3)))
        fit = sm.OLS(design.sum(axis=1) + rng.gamma(4, size=150), design).fit()
        test = ss.ConditionalSymmetryTest(fit)
        is_plain = np.allclose(test.endog, stats.zscore(fit.resid, ddof=1))
        changed.append(not is_plain or test.method != SignFlip())
    assert np.mean(changed) <= highest_rate(0.007, 200)


def test_a_scheme_object_is_kept_for_autocorrelated_residuals_with_a_warning():
    fit = leftovers.constant(sim.ARMA(0.8)(300, 0))
    for method in (SignFlip(), "asymptotic"):
        (warning,) = ss.ConditionalSymmetryTest(fit, None, method).fit(19).warnings
        assert "still autocorrelated" in warning
    assert not ss.ConditionalSymmetryTest(fit, None, "sieve").fit(19).warnings


@pytest.mark.parametrize(
    ("order", "season", "rows"),
    [
        ((0, 1, 0), (0, 0, 0, 0), 1),
        ((0, 2, 0), (0, 0, 0, 0), 2),
        ((0, 1, 0), (0, 1, 0, 12), 13),
    ],
)
def test_start_up_values_are_left_out_by_every_reader_of_residuals(order, season, rows):
    steps = np.random.default_rng(0).normal(size=300)
    levels = 1000 + (steps.cumsum() if order[1] == 2 else steps).cumsum()
    residuals = leftovers.bare_residuals(order, season)(levels)
    expected = stats.zscore(residuals[rows:], ddof=1)
    np.testing.assert_allclose(ss.ConditionalSymmetryTest(residuals).endog, expected)
    test = ss.ConditionalSymmetryTest.from_series(residuals, order=0)
    np.testing.assert_allclose(test.endog, expected)
    diagnosis, clean = (ss.diagnose(x, rng=0) for x in (residuals, residuals[rows:]))
    assert diagnosis.to_frame()["estimate"].equals(clean.to_frame()["estimate"])
    assert "start-up value" in words(diagnosis)


def test_sales_that_fall_away_after_a_launch_are_no_start_up():
    sales = 1000 * 0.5 ** np.arange(200) + np.random.default_rng(0).gamma(4, size=200)
    assert ss.ConditionalSymmetryTest.from_series(sales, order=0).endog.size == 200


def panel(effect):
    rng = np.random.default_rng(0)
    index = pd.MultiIndex.from_product([range(2000, 2020), list("abcdefghijkl")])
    frame = pd.DataFrame({"x": rng.normal(size=240)}, index.set_names(["year", "firm"]))
    noise = effect * np.tile(rng.normal(size=12), 20) + rng.normal(size=240)
    return frame.assign(y=frame["x"] + noise)


def pooled(frame, **options):
    return sm.OLS(frame["y"], sm.add_constant(frame["x"])).fit(**options)


def test_a_pooled_regression_is_refused_and_the_remedy_works():
    frame = panel(effect=1)
    groups = {"groups": np.arange(240) % 12}
    for fit in (
        pooled(frame),
        pooled(frame.droplevel("year")),
        pooled(frame.reset_index(), cov_type="cluster", cov_kwds=groups),
    ):
        with pytest.raises(ValueError, match=r"pools groups.*symmetry_table"):
            ss.ConditionalSymmetryTest(fit)
    each = {firm: pooled(rows) for firm, rows in frame.groupby("firm")}
    assert ss.symmetry_table(each, reps=99, rng=0).to_frame()["pvalue"].notna().all()


def test_a_panel_with_independent_errors_is_tested():
    assert ss.ConditionalSymmetryTest(pooled(panel(effect=0))).endog.size == 240
