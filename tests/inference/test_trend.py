"""Levels are told to be differenced, and filtered cycles are not."""

import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.datasets import macrodata
from statsmodels.tsa.filters.api import bkfilter, cffilter, hpfilter

from sm_symmetry.numerics._trend import has_trend
from tests.monte_carlo import highest_rate, lowest_rate

NAMES = ["realgdp", "realcons", "realinv", "realgovt", "realdpi", "cpi", "m1", "unemp"]
LOGS = np.log(macrodata.load().data[NAMES])


def share_warned(draw):
    rng = np.random.default_rng(0)
    return np.mean([has_trend(draw(rng)) for _ in range(200)])


@pytest.mark.parametrize("name", NAMES)
def test_us_levels_get_the_advice_and_their_cycles_do_not(name):
    levels = LOGS[name].to_numpy()
    assert has_trend(levels)
    for cycle in (bkfilter(levels), cffilter(levels)[0], hpfilter(levels)[0]):
        assert not has_trend(cycle)


@pytest.mark.parametrize(("years", "per_quarter"), [(26, 1), (36, 1), (40, 3)])
def test_cycles_of_random_walks_are_spared(years, per_quarter):
    def draw(rng):
        walk = rng.normal(0.5, 1, 4 * years * per_quarter).cumsum()
        return bkfilter(walk, *(per_quarter * np.array([6, 32, 12])))

    assert share_warned(draw) <= highest_rate(0.01, 200)


@pytest.mark.parametrize(("nobs", "momentum"), [(80, 0), (500, 0), (200, 0.7)])
def test_unit_roots_still_get_the_advice(nobs, momentum):
    def draw(rng):
        return lfilter([1], [1, -momentum], rng.normal(size=nobs)).cumsum()

    # A test at 5%, and the 1% that pass for cycles.
    assert share_warned(draw) >= lowest_rate(0.94, 200)


def test_a_cycle_about_a_trend_gets_the_advice():
    cycle = bkfilter(LOGS["realgdp"].to_numpy())
    assert has_trend(cycle + np.linspace(0, 0.1, cycle.size))
