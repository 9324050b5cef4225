import numpy as np
import pytest
from scipy import stats

from sm_symmetry.residuals._checks import autocorrelation_warnings
from tests.monte_carlo import highest_rate
from tests.residuals.reading import read_innovations
from tests.residuals.samples import arma, garch, normal_shocks

SAMPLES = 1000
UNCORRELATED = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "lognormal": lambda rng, shape: rng.lognormal(size=shape),
    "cauchy": lambda rng, shape: rng.standard_cauchy(shape),
    "garch": lambda rng, shape: garch(rng.standard_t(5, shape) * 0.6**0.5, 0.3, 0.69),
    "skewed arch": lambda rng, shape: garch(rng.exponential(size=shape) - 1, 0.8, 0),
    "variance break": lambda rng, shape: (
        rng.normal(size=shape)
        * np.where(np.arange(shape[0]) < shape[0] / 5, 10, 1)[:, None]
    ),
}


@pytest.mark.parametrize("nobs", [30, 500])
@pytest.mark.parametrize("process", UNCORRELATED)
def test_uncorrelated_residuals_are_flagged_under_once_in_a_hundred(process, nobs):
    samples = UNCORRELATED[process](np.random.default_rng(0), (nobs, SAMPLES))
    rows = np.arange(nobs)
    flagged = [
        bool(autocorrelation_warnings(sample, rows))
        for sample in stats.zscore(samples, ddof=1).T
    ]
    assert np.mean(flagged) <= highest_rate(0.01, SAMPLES)


@pytest.mark.parametrize(
    ("ar", "lag"), [([0.5], 1), ([-0.5], 1), ([1], 1), ([0] * 11 + [0.6], 12)]
)
def test_clear_autocorrelation_is_flagged(ar, lag):
    (warning,) = read_innovations(arma(normal_shocks(), ar)).warnings
    assert f"at lag {lag})" in warning.text


def test_a_detectable_but_tiny_correlation_is_not():
    assert read_innovations(arma(normal_shocks(50_000), [0.05])).warnings == ()
