"""Summaries name the model's error law, and say what to do next."""

from functools import partial

import numpy as np
import pytest
import statsmodels.api as sm
from arch import arch_model
from arch.data import sp500
from arch.univariate import SkewStudent
from matplotlib.figure import Figure
from scipy import stats

from sm_symmetry import ConditionalSymmetryTest, symmetry_table
from sm_symmetry.simulation import ARMA, Exponential
from tests.storage.exchange import plain_copy

SKEWED = ARMA(0.5, noise=Exponential())(300, 0)


def words(results):
    return " ".join(str(results.summary()).split())


@pytest.fixture(scope="module")
def fits():
    returns = 100 * sp500.load()["Adj Close"].pct_change().dropna()
    return {
        law: arch_model(returns, dist=law).fit(disp="off")
        for law in ("normal", "t", "skewt")
    }


def test_a_skewed_distribution_is_asked_the_real_question(fits):
    fitted = fits["skewt"]
    results = ConditionalSymmetryTest(fitted).fit(rng=0)
    scores = stats.norm.ppf(SkewStudent().cdf(fitted.std_resid, fitted.params[-2:]))
    assert (
        results.fitted_law_pvalue == ConditionalSymmetryTest(scores).fit(rng=0).pvalue
    )
    assert results.pvalue < 0.01 < 0.2 < results.fitted_law_pvalue
    assert "Distribution: skew-t" in words(results)
    assert "a rejection is expected. No sign of asymmetry" in words(results)
    assert "Next:" not in words(results)
    assert words(plain_copy(results)) == words(results)


def test_a_table_names_the_laws(fits):
    table = symmetry_table(fits, reps=199, rng=0)
    rows = table.summary().tables[0].as_csv().splitlines()[2:]
    assert [row.split(",")[1] for row in rows] == ["normal", "t", "skew-t"]
    assert table.to_frame()["note"].str.contains("is expected").tolist() == [
        False,
        False,
        True,
    ]
    assert table.results["t", "joint"].fitted_law_pvalue is None
    assert 'arch_model(..., dist="skewt")' in words(table.results["t", "joint"])


def test_asymmetry_beyond_the_law_is_found():
    fixed = arch_model(SKEWED, vol="Constant", dist="skewt", rescale=False)
    fitted = fixed.fix([SKEWED.mean(), SKEWED.var(), 8, -0.3])
    results = ConditionalSymmetryTest(fitted).fit(rng=0)
    assert results.fitted_law_pvalue == 0.001
    assert "Some asymmetry is left" in words(results)


@pytest.mark.parametrize(
    ("fit", "step"),
    [
        (lambda y: sm.tsa.ARIMA(y, order=(1, 0, 0)).fit(), "forecast_interval"),
        (lambda y: sm.tsa.AutoReg(y, 1).fit(), "forecast_interval"),
        (lambda y: sm.OLS(y[1:], sm.add_constant(y[:-1])).fit(), "diagnose(fitted)"),
    ],
)
def test_only_a_rejection_names_the_next_step(fit, step):
    summary = words(ConditionalSymmetryTest(fit(SKEWED)).fit(99, rng=0))
    assert step in summary.partition("Next: ")[2]
    assert "Next:" not in words(ConditionalSymmetryTest(fit(SKEWED)).fit(9, rng=0))


def test_the_plot_sets_each_tail_beside_the_law(fits):
    results = ConditionalSymmetryTest(fits["t"]).fit(9, rng=0)
    up, down, law = results.plot(fig=Figure()).axes[0].lines
    chances, shocks, freedom = (
        up.get_xdata(),
        results.model.endog,
        fits["t"].params["nu"],
    )
    np.testing.assert_allclose(
        up.get_ydata(), np.quantile(shocks, 1 - chances, method="hazen")
    )
    np.testing.assert_allclose(
        down.get_ydata(), -np.quantile(shocks, chances, method="hazen")
    )
    expected = stats.t.isf(chances, freedom) / stats.t.std(freedom)
    np.testing.assert_allclose(law.get_ydata(), expected, rtol=1e-3)


def test_the_plot_draws_each_tail_of_the_fitted_distribution():
    shocks = np.random.default_rng(0).standard_t(6, 1000)
    fitted = arch_model(shocks, vol="Constant", dist="skewt").fix([0, 1.5, 6, -0.3])
    figure = ConditionalSymmetryTest(fitted).fit(19, rng=0).plot(fig=Figure())
    (up, above), (down, below) = (own.get_data() for own in figure.axes[0].lines[1::2])
    quantile = partial(fitted.model.distribution.ppf, parameters=[6, -0.3])
    np.testing.assert_allclose(above, quantile(1 - up), rtol=0.01)
    np.testing.assert_allclose(below, -quantile(down), rtol=0.01)
