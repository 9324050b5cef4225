"""The fast autoregressions against statsmodels and plain least squares."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from statsmodels.tsa.ar_model import AutoReg, ar_select_order
from statsmodels.tsa.stattools import levinson_durbin
from statsmodels.tsa.tsatools import lagmat

from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.resampling._recursion import sign_words, signed_recursion
from sm_symmetry.simulation import ARMA

seeds = st.integers(0, 10**6)


def sample(seed, nobs=120):
    x = ARMA((0.5, -0.2), 0.4)(nobs, np.random.default_rng(seed))
    return x - x.mean()


@given(seeds, st.integers(1, 8), st.booleans())
def test_least_squares_matches_autoreg(seed, order, intercept):
    x = sample(seed)
    expected = AutoReg(x, order, trend="c" if intercept else "n").fit().params[-order:]
    fit = ar.least_squares(x, order, intercept)
    np.testing.assert_allclose(fit.coefficients, expected, atol=1e-9)


@given(seeds, st.integers(1, 8))
def test_yule_walker_matches_levinson_durbin(seed, order):
    x = sample(seed)
    expected = levinson_durbin(x, order)[1]
    np.testing.assert_allclose(
        ar.yule_walker(x, order).coefficients, expected, atol=1e-9
    )


@given(seeds, st.sampled_from(["aic", "bic", "hq"]))
def test_common_sample_order_matches_statsmodels(seed, criterion):
    x = sample(seed) + 3
    lags = ar_select_order(x, 10, criterion.replace("hq", "hqic")).ar_lags
    assert ar.order_on_common_sample(x, 10, criterion) == len(lags or ())


@given(seeds)
def test_own_sample_order_is_the_papers_rule(seed):
    x = sample(seed)

    def score(order):
        lags, response = lagmat(x, order, "both", original="sep")
        errors = np.linalg.lstsq(lags, response, rcond=None)[1][0]
        return math.log(errors / (120 - order)) + 2 * order / (120 - order)

    assert ar.order_on_own_samples(x, 20, "aic") == min(range(1, 21), key=score)


def test_explosive_fit_gives_way_to_yule_walker():
    x = 1.05 ** np.arange(80) + sample(0, 80) / 10
    fit = ar.least_squares(x - x.mean(), 1)
    assert fit.root < 1
    assert "explosive" in fit.notes[0].text


@given(seeds, st.integers(0, 6), st.integers(10, 3000), st.integers(1, 9))
def test_recursion_is_a_filter_of_flipped_shocks(seed, order, length, rows):
    rng = np.random.default_rng(seed)
    shocks, coefficients = rng.normal(size=(1, length)), rng.uniform(-0.15, 0.15, order)
    words = rng.bit_generator.random_raw((rows, sign_words(length)))
    bits = np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")[:, :length]
    expected = signal.lfilter([1], np.r_[1, -coefficients], shocks * (1 - 2.0 * bits))
    actual = signed_recursion(shocks, words, coefficients, length // 3)
    np.testing.assert_allclose(actual, expected[:, -(length // 3) :], atol=1e-12)


@pytest.mark.parametrize("order", [1, 2, 3, 7, 19, 40])
def test_a_replicate_is_the_same_to_the_last_bit_wherever_it_lies_in_a_batch(order):
    rng = np.random.default_rng(order)
    shocks, coefficients = rng.normal(size=(1, 300)), rng.uniform(-1, 1, order) / order
    words = rng.bit_generator.random_raw((5, sign_words(300)))
    alone = [signed_recursion(shocks, own[None], coefficients, 200)[0] for own in words]
    assert np.array_equal(signed_recursion(shocks, words, coefficients, 200), alone)
