import numpy as np
import pytest

from sm_symmetry.residuals._read import is_model, read_estimator
from tests.residuals.reading import read_innovations
from tests.residuals.samples import arma, assert_recovers, regressors, skewed_shocks

pm = pytest.importorskip("pmdarima")
Pipeline = pytest.importorskip("pmdarima.pipeline").Pipeline

SHOCKS = skewed_shocks(200)
WALK = arma(SHOCKS, [1], [0.4])


def search():
    return pm.AutoARIMA(d=1, start_p=0, max_p=0, start_q=1, max_q=1, seasonal=False)


def log_pipeline():
    steps = [("log", pm.preprocessing.LogEndogTransformer()), ("arima", search())]
    return Pipeline(steps)


@pytest.mark.parametrize(
    "build",
    [
        lambda: pm.ARIMA((0, 1, 1)),
        lambda: pm.ARIMA((0, 1, 1), out_of_sample_size=50),
        search,
    ],
)
def test_the_start_up_is_left_out(build):
    found = read_innovations(build().fit(1e5 + WALK))
    assert_recovers(found, SHOCKS[1:])
    assert found.model_name == "ARIMA(0,1,1)"


def test_a_pipeline_is_read_on_its_transformed_scale():
    found = read_innovations(log_pipeline().fit(np.exp(10 + WALK / 10)))
    assert_recovers(found, SHOCKS[1:])
    assert "transformed" in found.series.notes[-1].text


@pytest.mark.parametrize("build", [lambda: pm.ARIMA((0, 1, 1)), search, log_pipeline])
def test_unfitted_models_are_refused(build):
    assert is_model(build())
    with pytest.raises(TypeError, match="has not been fitted"):
        read_innovations(build())


def test_it_is_not_taken_for_a_scikit_learn_regressor():
    with pytest.raises(TypeError, match="directly to ConditionalSymmetryTest"):
        read_estimator(pm.ARIMA((0, 1, 1)).fit(WALK), regressors(200), WALK)
