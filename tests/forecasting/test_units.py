"""Forecasts end in the original units, or say why they cannot."""

import math

import numpy as np
import pmdarima
import pytest
from pmdarima.pipeline import Pipeline
from pmdarima.preprocessing import BoxCoxEndogTransformer, LogEndogTransformer
from scipy import special, stats
from sklearn.preprocessing import KBinsDiscretizer, QuantileTransformer
from statsmodels.tsa.api import ARIMA, AutoReg

from sm_symmetry import backtest_intervals, forecast_distribution, forecast_interval
from sm_symmetry.preprocessing import SymmetrizingTransformer

pytestmark = pytest.mark.filterwarnings("ignore")
RNG = np.random.default_rng(0)
STEADY = RNG.gamma(4, size=300)
RISING = 100 + np.cumsum(1 + RNG.normal(size=300))
# Its reciprocal is a random walk that ends near zero.
NEAR_A_POLE = 1 / (0.5 + np.abs(np.append(0, RNG.normal(size=299)).cumsum()))[::-1]


def through(transformer, series):
    return AutoReg(transformer.fit_transform(series[:, None]).ravel(), 1).fit()


@pytest.mark.parametrize("returns", [0, 0.03])
@pytest.mark.parametrize("seed", range(5))
def test_intermittent_demand_keeps_bounds_of_its_own_size(seed, returns):
    rng = np.random.default_rng(seed)
    sales = rng.poisson(0.6, 120) * rng.integers(1, 6, 120) - (
        rng.random(120) < returns
    )
    transformer = SymmetrizingTransformer(random_state=0)
    bounds = forecast_interval(through(transformer, sales), 3, inverse=transformer)
    assert bounds["upper"].max() <= 1.5 * sales.max()


@pytest.mark.parametrize("output", ["uniform", "normal"])
@pytest.mark.parametrize(("sign", "end"), [(1, "highest"), (-1, "lowest")])
def test_a_bound_that_sticks_at_the_extreme_is_refused(output, sign, end):
    transformer = QuantileTransformer(n_quantiles=300, output_distribution=output)
    fitted = through(transformer, sign * RISING)

    def wrapped(values):
        return transformer.inverse_transform(values[:, None])

    for inverse in (transformer, wrapped):
        with pytest.raises(ValueError, match=f"cannot reach the {end}"):
            forecast_interval(fitted, 6, inverse=inverse, rng=0)


def test_quantiles_serve_within_the_values_seen():
    transformer = QuantileTransformer(n_quantiles=300, output_distribution="normal")
    forecast = forecast_distribution(through(transformer, STEADY), inverse=transformer)
    expected = np.quantile(STEADY, [0.1, 0.9])
    np.testing.assert_allclose(forecast.conf_int(0.2).iloc[0], expected, rtol=0.1)


@pytest.mark.parametrize("floor", [0, 3])
def test_a_true_limit_is_no_fault(floor):
    series = np.maximum(STEADY - 3, 0) + floor
    fitted = ARIMA(series, order=(0, 1, 0)).fit()
    bounds = forecast_interval(fitted, 9, inverse=lambda x: np.maximum(x, floor), rng=0)
    assert bounds["lower"].iloc[-1] == floor


def test_a_bound_beyond_the_pole_of_a_negative_power_is_refused():
    fitted = ARIMA(special.boxcox(NEAR_A_POLE, -1), order=(0, 1, 0)).fit()
    with pytest.raises(ValueError, match="cannot reach the highest"):
        forecast_interval(fitted, 9, inverse=lambda x: special.inv_boxcox(x, -1), rng=0)


def test_a_second_inverse_does_not_hide_a_pipelines_pole():
    parts = [
        ("power", BoxCoxEndogTransformer(-1)),
        ("arima", pmdarima.ARIMA((0, 1, 0))),
    ]
    fitted = Pipeline(parts).fit(NEAR_A_POLE)
    with pytest.raises(ValueError, match="cannot reach the highest"):
        forecast_interval(fitted, 9, inverse=lambda x: 2 * x, rng=0)


@pytest.mark.parametrize(
    ("of_one", "of_many"),
    [(math.exp, np.exp), (lambda x: max(x, 0), lambda x: np.maximum(x, 0))],
)
def test_a_function_of_one_number_works(of_one, of_many):
    fitted = AutoReg(np.log(STEADY), 1).fit()
    np.testing.assert_allclose(
        *(forecast_interval(fitted, 2, inverse=f, rng=0) for f in (of_one, of_many))
    )


def test_bins_are_refused():
    bins = KBinsDiscretizer(encode="ordinal")
    fitted = through(bins, STEADY)
    with pytest.raises(ValueError, match="bins or codes"):
        forecast_interval(fitted, inverse=bins)
    with pytest.raises(ValueError, match="bins or codes"):
        backtest_intervals(STEADY, lambda y: through(bins, y), start=-2, inverse=bins)


def test_a_level_far_beyond_the_shocks_is_refused():
    fitted = AutoReg(STEADY[:32], 1).fit()
    with pytest.raises(ValueError, match=r"31 shocks are too few .* needs 499"):
        forecast_interval(fitted, alpha=0.002)
    assert forecast_interval(fitted, alpha=0.05).shape == (1, 3)


def test_the_default_number_of_paths_fits_any_horizon():
    assert len(forecast_interval(AutoReg(STEADY, 1).fit(), 1001, rng=0)) == 1001


@pytest.mark.parametrize(
    ("transform", "undo"), [(np.positive, np.positive), (np.log, np.exp)]
)
@pytest.mark.parametrize("beyond", [0, 1])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_floor_or_a_cap_of_the_users_own_is_kept(transform, undo, beyond, sign):
    series = RISING[::sign]
    limits = series.min() + beyond, series.max() - beyond
    fitted = ARIMA(transform(series), order=(0, 1, 0)).filter([1.0])
    free, held = (
        forecast_interval(fitted, 3, inverse=inverse, rng=0)
        for inverse in (undo, lambda x: np.clip(undo(x), *limits))
    )
    np.testing.assert_allclose(held, free.clip(*limits))
    assert np.isin(limits, held).any()


@pytest.mark.parametrize("make", [LogEndogTransformer, BoxCoxEndogTransformer])
def test_inverse_takes_pmdarimas_transformers(make):
    transformer = make().fit(STEADY)
    fitted = AutoReg(transformer.transform(STEADY)[0], 1).fit()
    expected = special.inv_boxcox(forecast_interval(fitted), transformer.lam1_)
    for inverse in (transformer, transformer.inverse_transform):
        np.testing.assert_allclose(forecast_interval(fitted, inverse=inverse), expected)


@pytest.mark.parametrize("shift", [0, -3])
def test_our_transformer_keeps_a_pareto_bound_within_the_data(shift):
    rng, samples, truth = np.random.default_rng(0), 20, stats.pareto(1.5, shift)
    transformer = SymmetrizingTransformer(reps=19, random_state=0)
    for sample in truth.rvs((samples, 200), random_state=rng):
        fitted = through(transformer, sample)
        bounds = forecast_interval(fitted, inverse=transformer, reps=1000)
        assert bounds["upper"].item() < sample.max()
