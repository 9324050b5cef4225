"""The fitted mean and spread, held to the true ones and to other libraries' fits."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.calibration.regression_designs import of_sum, steep, widens
from sm_symmetry import simulation as sim
from sm_symmetry.numerics._standardizing import fences, mean_and_spread
from sm_symmetry.numerics._stepwise import _knots
from tests.monte_carlo import highest_rate


def test_a_plain_relation_gets_weighted_least_squares_and_a_gamma_regression():
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 2, size=300)  # so that no value lies beyond the fences
    y = x + np.exp(x / 2) * rng.normal(size=300)
    terms = sm.add_constant(np.c_[x, stats.norm.ppf((stats.rankdata(x) - 0.5) / 300)])
    family, spread = sm.families.Gamma(sm.families.links.Log()), np.ones(300)
    for _ in range(3):
        residuals = sm.WLS(y, terms[:, :2], spread**-2).fit().resid
        sizes = np.abs(residuals) / np.abs(residuals).mean() + 1 / 300
        spread = sm.GLM(sizes, terms, family).fit().fittedvalues
    found = mean_and_spread(y, x[:, None])
    np.testing.assert_allclose(y - found.mean, residuals, atol=0.01)
    np.testing.assert_allclose(found.spread, spread, rtol=0.01)


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.integers(0, 999))
def test_the_sweep_finds_the_knots_that_refitting_at_each_would(seed):
    rng = np.random.default_rng(seed)
    x, weights = rng.normal(size=60).round(1), rng.uniform(0.5, 2, 60)
    y, design = rng.normal(size=60) * weights, np.c_[weights, x * weights]
    basis = np.ascontiguousarray(np.linalg.qr(design)[0])
    residuals = y - basis @ (y @ basis)
    jump, kink, _ = _knots(x, x.argsort(), basis, weights, residuals, 1)

    def squares(term):
        terms = np.c_[design, term * weights]
        return np.sum((y - terms @ np.linalg.lstsq(terms, y, None)[0]) ** 2)

    assert squares(x > jump) == pytest.approx(min(squares(x > at) for at in x))
    least = min(squares(np.maximum(x, at)) for at in x)
    assert squares(np.maximum(x, kink)) == pytest.approx(least)


def first(function):
    return lambda x: function(x[:, 0])


ONE, NONE = first(np.ones_like), first(np.zeros_like)
SHAPES = {
    "steep": (first(steep), ONE),
    "jump": (first(widens), ONE),
    "product": (lambda x: 3 * x[:, 0] * x[:, 1], ONE),
    "steep in a sum": (of_sum(steep), ONE),
    "jump in the spread": (NONE, first(widens)),
    "wide range of spread": (NONE, first(lambda x: np.exp(1.5 * x))),
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_misfit_is_too_small_for_a_test_to_detect(name):
    """The squared misfits enter a t value over root n, so they must sum to less."""
    rng, nobs = np.random.default_rng(0), 5000
    x = rng.normal(size=(nobs, 3))
    mean, spread = (own(x) for own in SHAPES[name])
    found = mean_and_spread(mean + spread * rng.normal(size=nobs), x)
    logs = np.log(found.spread / spread)
    for misfit in ((found.mean - mean) / spread, logs - np.median(logs)):
        assert np.sum(np.minimum(misfit**2, 1)) < nobs**0.5


@pytest.mark.parametrize(
    "design",
    [
        lambda rng: (sim.ARMA(0.7)(300, rng), np.arange(300.0)),
        lambda rng: ((x := rng.lognormal(0, 1.5, 300)) * rng.normal(size=300), x),
    ],
    ids=["autocorrelated", "heteroskedastic"],
)
def test_the_mean_does_not_chase_noise(design):
    rng = np.random.default_rng(0)
    samples = (design(rng) for _ in range(40))
    terms = [mean_and_spread(y, x[:, None]).leverage.sum() for y, x in samples]
    assert np.mean(np.array(terms) > 1.5) <= highest_rate(0.05, 40)


@pytest.mark.parametrize("spoilt", ["series", "regressor"])
def test_a_gross_outlier_moves_neither_mean_nor_spread(spoilt):
    rng = np.random.default_rng(0)
    x = rng.normal(size=500)
    y = 2 * x + rng.normal(size=500)
    line = sm.OLS(y[1:], sm.add_constant(x[1:])).fit().fittedvalues
    {"series": y, "regressor": x}[spoilt][0] = 1e6
    found = mean_and_spread(y, x[:, None])
    # Two standard errors of that line at its ends.
    np.testing.assert_allclose(found.mean[1:], line, atol=0.3)
    assert np.divide(*np.quantile(found.spread, [0.95, 0.05])) < 1.5


def test_the_fences_of_normal_data_are_five_standard_deviations_out():
    values = stats.norm.ppf(np.arange(0.5, 10_000) / 10_000)
    np.testing.assert_allclose(fences(values), [-4.93, 4.93], atol=0.01)
