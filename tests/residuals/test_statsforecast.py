"""statsforecast's fits against the true shocks. `make test-oldest` runs these."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from sm_symmetry import ConditionalSymmetryTest, standardized_residuals, symmetry_table

statsforecast = pytest.importorskip("statsforecast")
models = pytest.importorskip("statsforecast.models")
pytestmark = pytest.mark.filterwarnings("ignore")
N = 240
SHOCKS = np.random.default_rng(0).gamma(2, size=N) - 2
AR = lfilter([1], [1, -0.6], SHOCKS)
SEASONAL = 1000 + lfilter([1], [1, 0, 0, 0, -1], SHOCKS).cumsum()
LEVEL = np.r_[0, SHOCKS.cumsum()[:-1]] * 0.4


@pytest.mark.parametrize(
    ("model", "y", "lost"),
    [
        (models.ARIMA((1, 0, 0)), AR, 0),
        (models.AutoRegressive(1), AR, 0),
        (models.ARIMA((1, 1, 0)), 1000 + AR.cumsum(), 1),
        (models.ARIMA((1, 1, 0), method="CSS"), 1000 + AR.cumsum(), 2),
        (models.ARIMA((0, 1, 0), 4, (0, 1, 0)), SEASONAL, 5),
        (models.AutoARIMA(d=1), 1000 + AR.cumsum(), 1),
        (models.AutoETS(model="ANN"), 100 + LEVEL + SHOCKS, 0),
        (
            models.AutoETS(model="MNN"),
            np.r_[1, np.cumprod(1 + 0.05 * SHOCKS)[:-1]] * (1 + 0.1 * SHOCKS),
            0,
        ),
        (models.Holt(), 100 + np.arange(N) + LEVEL + SHOCKS, 0),
    ],
    ids=repr,
)
def test_the_shocks_are_recovered(model, y, lost):
    found = standardized_residuals(model.fit(y))
    assert np.corrcoef(found, SHOCKS[lost:])[0, 1] > 0.97


@pytest.mark.parametrize("level", [1e7, 1e10])
@pytest.mark.parametrize(
    "options",
    [
        {"order": (0, 1, 1), "seasonal_order": (0, 1, 1)},
        {"order": (1, 0, 0), "seasonal_order": (0, 1, 1), "include_drift": True},
        {"order": (1, 1, 0), "seasonal_order": (1, 0, 0)},
        {"order": (0, 2, 2)},
    ],
)
@pytest.mark.parametrize("regressors", [None, np.cos(np.arange(N))[:, np.newaxis]])
def test_the_level_does_not_leak_into_the_shocks(options, level, regressors):
    y = AR.cumsum() + np.tile(np.arange(12.0), N // 12)
    low, high = (
        models.ARIMA(season_length=12, **options).fit(y + shift, regressors)
        for shift in (0, level)
    )
    high.model_["coef"] = low.model_["coef"]  # the optimiser stops elsewhere
    np.testing.assert_allclose(
        standardized_residuals(high), standardized_residuals(low), atol=0.01
    )


def test_a_one_date_dummy_is_left_out():
    fitted = models.ARIMA((1, 0, 0)).fit(AR, X=np.eye(N)[:, [50, 90]])
    assert len(standardized_residuals(fitted)) == N - 2


def test_a_whole_forecaster_gives_a_row_for_each_series_and_model():
    dates = pd.date_range("2000", periods=N, freq="MS")
    long = pd.concat(
        pd.DataFrame({"unique_id": name, "ds": dates[-len(y) :], "y": y})
        for name, y in {"up": AR, "down": -AR[40:]}.items()
    )
    chosen = [models.ARIMA((1, 0, 0)), models.Naive()]
    forecaster = statsforecast.StatsForecast(chosen, "MS")
    with pytest.raises(TypeError, match="not been fitted"):
        symmetry_table(forecaster)
    table = symmetry_table(forecaster.fit(long), reps=99, rng=0)
    frame = table.to_frame()
    assert frame["series"].tolist() == [
        (s, m) for s in ("down", "up") for m in ("ARIMA", "Naive")
    ]
    assert np.sign(frame["estimate"][::2]).tolist() == [-1, 1]
    assert frame["note"][1::2].str.contains("ARIMA and ETS families").all()
    assert table.results[("down", "ARIMA"), "bai_ng"].model.endog.index.equals(
        dates[40:]
    )
    with pytest.raises(TypeError, match="symmetry_table"):
        ConditionalSymmetryTest(forecaster)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (models.GARCH(), "random draws"),
        (models.Theta(), "the season"),
        (models.AutoETS(), "not been fitted"),
    ],
)
def test_other_models_are_refused_with_the_reason(model, reason):
    with pytest.raises(TypeError, match=reason):
        standardized_residuals(model)
