"""The warning that a rejection may be due to long spells."""

import numpy as np
import pytest
from statsmodels.tsa.stattools import acf

from benchmarks.calibration import hard_nulls
from sm_symmetry import SymmetryComparison, SymmetryTest
from sm_symmetry import simulation as sim
from sm_symmetry.inference._diagnostics import SPELLS, UNGUARDED_SPELLS
from sm_symmetry.inference._spells import _drift
from sm_symmetry.resampling import WildSieve
from tests.monte_carlo import highest_rate, lowest_rate

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")


def fits(process, samples, nobs=500, **options):
    rng = np.random.default_rng(0)
    tests = (SymmetryTest(process(nobs, rng), **options) for _ in range(samples))
    return [test.fit(39, rng=rng) for test in tests]


def test_drift_follows_its_formula():
    x = sim.ARFIMA(0.3)(200, 0)
    waves = np.cos(np.pi * np.outer(np.arange(1, 9), np.arange(200) + 0.5) / 200)
    slow = np.mean((waves @ x) ** 2) * 2 / 200
    largest = acf(x, nlags=12)[1:].max()
    expected = slow / x.var(ddof=1) * (1 - largest) / (1 + largest)
    assert _drift(x) == pytest.approx(expected)


@pytest.mark.parametrize(
    "name",
    [
        "difference, absolute S&P 500 returns, unbroken",
        "skew regimes, chi-squared(4), 0.02",
        "tanh of ARFIMA, d = 0.3",
    ],
)
def test_long_spells_rarely_mislead_without_a_warning(name):
    found = fits(hard_nulls.ALL[name], 150)
    silent = [fit.pvalue <= 0.05 and SPELLS.text not in fit.warnings for fit in found]
    target = 0.12 if name in hard_nulls.BOUNDED_MEMORY else 0.04
    assert np.mean(silent) <= highest_rate(target, 150)
    warned = [fit.pvalue for fit in found if SPELLS.text in fit.warnings]
    assert warned
    assert max(warned) <= 0.1


@pytest.mark.parametrize(
    "process",
    [
        sim.ARMA(0.6, noise=sim.ChiSquare(4)),
        sim.ARMA((0, 0, 0, 0.6), noise=sim.ChiSquare(4)),
        hard_nulls.unbroken("absolute NASDAQ returns"),
    ],
    ids=["autoregression", "season", "floor"],
)
def test_plain_skew_is_rarely_warned_of(process):
    warned = [SPELLS.text in fit.warnings for fit in fits(process, 60)]
    assert np.mean(warned) <= highest_rate(0.05, 60)


def test_a_comparison_names_the_series_whose_spells_may_explain_it():
    rng = np.random.default_rng(0)
    spells = np.repeat([0, 3, 0, 3, 0], [140, 50, 180, 70, 160]) + rng.normal(size=600)
    results = SymmetryComparison(spells, rng.normal(size=600)).fit()
    assert results.pvalue <= 0.05
    assert results.warnings == (f"first: {SPELLS.text}",)
    assert not SymmetryComparison(spells, spells).fit().warnings


@pytest.mark.parametrize(
    "options",
    [
        {"center": 0},
        {"statistic": "boos"},
        {"method": "sieve"},
        {"method": WildSieve(guard=False)},
    ],
)
def test_an_unguarded_rejection_of_regimes_points_to_the_default(options):
    found = fits(sim.RegimeSwitching((-1.5, 1.5), 0.03), 60, **options)
    warned = [
        UNGUARDED_SPELLS.text in fit.warnings for fit in found if fit.pvalue <= 0.1
    ]
    assert np.mean(warned) >= lowest_rate(0.9, len(warned)) > 0
