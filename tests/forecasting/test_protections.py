"""Each protection of the shocks, and each drawn band, against a value found by hand."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from statsmodels.tsa.api import AutoReg, ETSModel

from sm_symmetry import backtest_intervals, forecast_distribution
from sm_symmetry.forecasting import _outliers
from sm_symmetry.forecasting._shocks import _VarianceModel, uncertain_shocks

pytestmark = pytest.mark.filterwarnings("ignore")
N = 400
NORMAL = stats.norm.ppf((np.random.default_rng(0).permutation(N) + 0.5) / N)


def with_outlier(size, row=100, values=NORMAL):
    values = values.copy()
    values[row] = size
    return values


def draws(residuals, k_params=1, levels=None, steps=1, has_volatility=False):
    generator = np.random.default_rng(0)
    shape = steps, 4000
    return uncertain_shocks(
        residuals, k_params, levels, has_volatility, shape, generator
    )


def test_an_outlier_is_old_large_and_a_tenth_of_the_variance():
    assert _outliers.has_old_outlier(with_outlier(9, -13))
    assert not _outliers.has_old_outlier(with_outlier(9, -12))
    assert not _outliers.has_old_outlier(with_outlier(5.5, 9, NORMAL[:100]))
    assert not _outliers.has_old_outlier(with_outlier(9, 9, np.tile(NORMAL, 3)))


def test_a_capped_variance_sees_an_outlier_as_four_deviations():
    values = with_outlier(1000)
    centred = values - values.mean()
    model = _VarianceModel(0.9, np.ones(N + 1), is_capped=True)
    _, deviations = model.standardize(centred)
    assert (deviations[101] / deviations[100]) ** 2 == pytest.approx(0.9 + 0.1 * 16)
    # The outlier moves the centre only as a value of 4 would, to within its rounding.
    centre = model.offset(centred) + values.mean()
    assert centre == pytest.approx(with_outlier(4).mean(), abs=0.2 / N)


def test_the_likelihood_after_an_outlier_is_students():
    shocks = with_outlier(50)
    density = stats.t(12, scale=np.sqrt(10 / 12)).logpdf
    expected = -2 * np.sum(density(shocks) - density(0))
    assert _outliers.heavy_tailed_misfit(shocks) == pytest.approx(expected)


def test_an_old_outlier_does_not_recur_at_the_latest_scale():
    values = with_outlier(100) * np.repeat([1, 10], [N - 60, 60])
    values[100] = 1000
    # Seven of today's deviations, times the error in a scale that rests on few values.
    assert np.abs(draws(values)).max() < 7 * 10 * 3


def test_more_parameters_than_shocks_leave_three_degrees_of_freedom():
    signs = np.tile([-1.0, 1.0], 500)
    sizes = np.abs(draws(signs, 2000, has_volatility=True))
    expected = np.sqrt(3000 / 3) * np.sqrt(3 / stats.chi2.median(3))
    assert np.median(sizes) == pytest.approx(expected, rel=0.02)


def test_shocks_do_not_shrink_below_those_of_the_lowest_level_seen():
    past = np.linspace(100, 10, N)
    levels = np.append(past, [10, 0.01, -5])
    spreads = draws(past * NORMAL, levels=levels, steps=3).std(axis=1)
    np.testing.assert_allclose(spreads, 10, rtol=0.2)


def test_relative_errors_cannot_take_a_series_below_zero():
    values = pd.Series(np.exp(2 * NORMAL[:40]))
    fitted = ETSModel(values, "mul").smooth([0.01, values.mean()])
    forecast = forecast_distribution(fitted, rng=0)
    assert forecast.paths.min(axis=None) == pytest.approx(0.001 * forecast.mean.item())


def corners(band):
    """Return the lowest and the highest point of a band at each time."""
    points = pd.DataFrame(band.get_paths()[0].vertices, columns=["time", "height"])
    return points.groupby("time")["height"].agg(["min", "max"]).to_numpy()


def test_each_band_of_the_fan_has_the_coverage_on_its_label():
    forecast = forecast_distribution(AutoReg(np.exp(NORMAL), 1).fit(), 3, rng=0)
    for band in forecast.plot(fig=Figure()).axes[0].collections:
        tail = (1 - float(band.get_label().rstrip("%")) / 100) / 2
        expected = forecast.paths.quantile([tail, 1 - tail], axis=1).T
        np.testing.assert_allclose(corners(band)[1:], expected)


def test_a_backtests_plot_has_each_intervals_own_bounds_and_misses():
    record = backtest_intervals(
        np.exp(NORMAL), lambda y: AutoReg(y, 0).fit(), start=-15, alpha=0.6, rng=0
    )
    frame, (axes,) = record.to_frame(), record.plot(fig=Figure()).axes
    np.testing.assert_allclose(corners(axes.collections[0]), frame[["lower", "upper"]])
    lower, upper, _, *marks = (line.get_ydata() for line in axes.lines)
    np.testing.assert_allclose(np.transpose([lower, upper]), frame.iloc[:, 3:])
    for marked, bounds in zip(
        marks, (frame.iloc[:, 1:3], frame.iloc[:, 3:]), strict=True
    ):
        is_inside = frame["actual"].between(*bounds.to_numpy().T)
        np.testing.assert_array_equal(marked, frame["actual"][~is_inside])
