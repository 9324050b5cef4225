"""The laws that every registered statistic obeys once it is given a p-value."""

import functools

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import signal

from sm_symmetry import ConditionalSymmetryTest, SymmetryTest, symmetry_table
from sm_symmetry.statistics._registry import REGISTRY
from tests.monte_carlo import highest_rate
from tests.statistics.literal import trend
from tests.statistics.samples import draw

pytestmark = pytest.mark.filterwarnings(
    "ignore::sm_symmetry.exceptions.SymmetryWarning"
)

every = pytest.mark.parametrize("name", REGISTRY)
MARGINAL = [name for name, s in REGISTRY.items() if not s._facts.needs_design]
CENTRED = [name for name, s in REGISTRY.items() if s._facts.center_sign is not None]
SAMPLES = 150


def fit(name, x, reps=99, **options):
    if REGISTRY[name]._facts.needs_design:
        model = ConditionalSymmetryTest(sm.OLS(x, trend(x.size)).fit(), name, **options)
    else:
        model = SymmetryTest(x, name, **options)
    return model.fit(reps, rng=0)


def autoregression(rng, nobs):
    return signal.lfilter([1], [1, -0.5], rng.normal(size=nobs + 50))[50:]


@every
@pytest.mark.parametrize("side", [1, -1], ids=["right", "left"])
def test_it_detects_skew_and_says_which_way(name, side):
    results = fit(name, side * draw("exponential", 1000))
    (estimate,), ((lower, upper),) = results.params, results.conf_int()
    assert results.pvalue <= 0.05
    assert side * estimate > 0
    assert lower < estimate < upper
    assert min(side * lower, side * upper) > 0


@pytest.mark.parametrize("name", [n for n, s in REGISTRY.items() if s._facts.sign])
def test_right_means_a_longer_right_tail(name):
    x = draw("exponential", 1000)
    assert fit(name, x, alternative="right").pvalue <= 0.05
    assert fit(name, x, alternative="left").pvalue >= 0.95


@pytest.mark.parametrize("name", MARGINAL)
@pytest.mark.parametrize("method", ["sieve", "stationary", "phase", "sign_flip"])
def test_it_runs_with_the_other_schemes(name, method):
    assert fit(name, draw("exponential", 1000), 39, method=method).pvalue <= 0.05


TIED = {
    "zeros": lambda rng: rng.normal(size=80) * (rng.random(80) < 0.6),
    "rounded": lambda rng: np.round(rng.normal(0.3, 0.5, size=80), 1),
    "binomial": lambda rng: rng.binomial(5, 0.5, size=80),
    "rounded autoregression": lambda rng: np.round(autoregression(rng, 80)),
}


@functools.cache
def false_alarms(kind):
    """Return each statistic's rate; a table lets them share the replicates."""
    rng = np.random.default_rng(0)
    columns = {k: TIED[kind](rng) for k in range(SAMPLES)}
    results = symmetry_table(columns, MARGINAL, reps=39, rng=0).results
    return {
        name: np.mean([results[k, name].pvalue <= 0.05 for k in range(SAMPLES)])
        for name in MARGINAL
    }


@pytest.mark.slow
@every
@pytest.mark.parametrize("kind", TIED)
def test_ties_raise_no_false_alarms(name, kind):
    if name in MARGINAL:
        rate = false_alarms(kind)[name]
    else:
        rng = np.random.default_rng(0)
        # It assumes independent shocks, which shuffling provides.
        samples = (rng.permutation(TIED[kind](rng)) for _ in range(SAMPLES))
        rate = np.mean([fit(name, x, 39).pvalue <= 0.05 for x in samples])
    assert rate <= highest_rate(0.05, SAMPLES)


@pytest.mark.parametrize("name", CENTRED)
def test_a_series_symmetric_about_one_is_rejected_for_centre_zero(name):
    results = fit(name, 1 + autoregression(np.random.default_rng(0), 300), center=0)
    assert results.pvalue <= 0.05
    if REGISTRY[name]._facts.center_sign:
        assert results.params[0] > 0


@pytest.mark.slow
@pytest.mark.parametrize("name", CENTRED)
def test_the_true_centre_raises_no_false_alarms_under_dependence(name):
    rng = np.random.default_rng(0)
    models = (
        SymmetryTest(autoregression(rng, 100), name, center=0) for _ in range(SAMPLES)
    )
    rate = np.mean([model.fit(39, rng=rng).pvalue <= 0.05 for model in models])
    assert rate <= highest_rate(0.05, SAMPLES)
