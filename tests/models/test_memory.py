import numpy as np
import pytest
from scipy import optimize, signal, stats

from sm_symmetry import InfeasibleTestError, memory_parameter
from sm_symmetry.simulation import ARFIMA

X = ARFIMA(0.3, 0.4)(500, np.random.default_rng(0))
FREQUENCIES, POWER = (part[1:] for part in signal.periodogram(X, fs=2 * np.pi))


def test_estimate_minimises_the_whittle_objective():
    omega, power = FREQUENCIES[:40], POWER[:40]

    def objective(d):
        return np.log(np.mean(omega ** (2 * d) * power)) - 2 * d * np.log(omega).mean()

    d, error = memory_parameter(X, 40)
    assert d == pytest.approx(optimize.minimize_scalar(objective).x, abs=1e-6)
    assert error == pytest.approx(1 / (2 * np.sqrt(40)))


def test_default_bandwidth_is_the_papers_rule():
    used = int(0.3 * 500 ** (8 / 9))
    omega = FREQUENCIES[:used]
    design = np.c_[np.ones(used), -2 * np.log(omega), omega**2 / 2]
    c = (np.linalg.pinv(design) @ np.log(POWER[:used]))[2]
    expected = int((16 * (-2.19 * c) ** 2) ** (-1 / 5) * 500 ** (4 / 5))
    assert memory_parameter(X).bandwidth == expected
    assert memory_parameter(1e9 + X * 1e3).d == pytest.approx(memory_parameter(X).d)


@pytest.mark.parametrize("d", [-0.3, 0, 0.35])
def test_recovers_the_memory_of_fractional_noise(d):
    rng = np.random.default_rng(0)
    estimates = [memory_parameter(ARFIMA(d)(1000, rng), 100).d for _ in range(50)]
    assert np.mean(estimates) == pytest.approx(d, abs=4 * stats.sem(estimates))


@pytest.mark.parametrize("bandwidth", [None, 40])
def test_an_integrated_series_has_the_memory_of_its_changes_plus_one(bandwidth):
    d, error = memory_parameter(X, bandwidth)
    levels = np.r_[0, X.cumsum()]
    assert memory_parameter(levels, bandwidth) == pytest.approx((d + 1, error))


def test_impossible_cases():
    with pytest.raises(InfeasibleTestError, match="periodic"):
        memory_parameter(np.tile([0, 1], 50), 10)
    with pytest.raises(ValueError, match="bandwidth must be an integer from 3 to 249"):
        memory_parameter(X, 250)
