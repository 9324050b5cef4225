import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import sunspots
from statsmodels.stats.multitest import multipletests

from sm_symmetry import (
    InfeasibleTestError,
    ReversibilityTest,
    SymmetryTest,
    SymmetryWarning,
)
from sm_symmetry.models.reversibility._shape import shape_of
from sm_symmetry.simulation import ARMA
from tests.monte_carlo import highest_rate, lowest_rate

pytestmark = pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")
SUNSPOTS = sunspots.load().data["SUNACTIVITY"].to_numpy()
WALK = np.random.default_rng(0).gamma(30, size=200).cumsum()


def test_sunspots_rise_sharply_and_fall_slowly():
    results = ReversibilityTest(SUNSPOTS).fit(rng=0)
    assert results.pvalue < 0.01
    assert "sharp rises and slow falls." in results.summary().extra_txt.split("\n")[0]
    backwards = ReversibilityTest(SUNSPOTS[::-1]).fit(rng=0)
    assert "sharp falls and slow rises." in backwards.summary().extra_txt.split("\n")[0]
    np.testing.assert_allclose(backwards.params, -results.params)


def test_verdict_follows_the_shortest_lag_when_the_sign_turns():
    summary = ReversibilityTest(SUNSPOTS, [9, 1]).fit(rng=0).summary()
    assert "sharp rises and slow falls at lag 1" in summary.extra_txt


@pytest.mark.parametrize(
    ("pvalues", "shape"),
    [
        ((0.01, 0.01), (1, 1, 9)),
        ((0.01, 0.04), (1, 1, None)),  # 0.04 does not survive the two lags
        ((0.04, 0.01), (-1, 9, 1)),  # but counts at a shorter lag
        ((0.06, 0.01), (-1, 9, None)),
        ((0.04, 0.04), None),
    ],
)
def test_a_shorter_lag_that_leans_the_other_way_is_not_passed_over(pvalues, shape):
    # The changes of sunspots are right-skewed over one year, and left-skewed over nine.
    outcomes = ReversibilityTest(SUNSPOTS, [1, 9]).fit(19, rng=0)._outcomes
    outcomes = [replace(o, pvalue=p) for o, p in zip(outcomes, pvalues, strict=True)]
    assert shape_of([1, 9], outcomes, 0.05) == shape


def test_newest_first_index_does_not_flip_the_verdict():
    dated = pd.Series(SUNSPOTS, pd.period_range("1700", periods=309, freq="Y"))
    oldest, newest = (ReversibilityTest(s).fit(99, rng=0) for s in (dated, dated[::-1]))
    pd.testing.assert_series_equal(oldest.params, newest.params)


@pytest.mark.parametrize(
    ("statistic", "method"),
    [("triples", "wild_sieve"), ("S7", "stationary"), ("l_skewness", "asymptotic")],
)
def test_each_lag_is_a_symmetry_test_and_holm_joins_them(statistic, method):
    results = ReversibilityTest(WALK, [1, 3, 2], statistic, method).fit(99, rng=0)
    for row, lag in enumerate([1, 3, 2]):
        alone = SymmetryTest(WALK[lag:] - WALK[:-lag], statistic, method).fit(99, rng=0)
        assert results.pvalues[row] == pytest.approx(alone.pvalue)
        np.testing.assert_allclose(results.conf_int()[row], alone.conf_int()[0])
    holm = multipletests(results.pvalues, method="holm")[1].min()
    assert results.pvalue == pytest.approx(holm)
    assert results.to_frame()["lag"].tolist() == [1, 3, 2]


def test_rounded_levels_with_an_offset_keep_their_ties():
    counts = np.rint(WALK / 3)
    exact, rounded = (
        ReversibilityTest(x).fit(99, rng=0) for x in (counts, 1e9 + counts / 10)
    )
    assert np.array_equal(exact.pvalues, rounded.pvalues)
    np.testing.assert_allclose(exact.params, rounded.params)


def test_gaussian_autoregression_is_rejected_at_the_nominal_rate():
    rng = np.random.default_rng(0)
    tests = (ReversibilityTest(ARMA(0.7)(100, rng), 2) for _ in range(400))
    with warnings.catch_warnings(action="ignore"):
        rate = np.mean([test.fit(39, rng=rng).pvalue <= 0.05 for test in tests])
    assert lowest_rate(0.05, 400) <= rate <= highest_rate(0.05, 400)


def test_a_long_lag_alone_is_not_taken_for_a_trend():
    assert not ReversibilityTest(WALK, [40]).fit(19).warnings


def test_too_many_lags_for_the_replicates_get_a_warning():
    with pytest.warns(SymmetryWarning, match="reps=1200"):
        ReversibilityTest(SUNSPOTS, 60).fit(rng=0)


def test_trending_changes_get_their_own_advice():
    with pytest.warns(SymmetryWarning, match="Take logs"):
        ReversibilityTest(1.03 ** np.arange(200)).fit(19)


@pytest.mark.parametrize("lags", [0, [], [1, 1], [0, 1], 1.5, "4", 191])
def test_bad_lags(lags):
    with pytest.raises((TypeError, ValueError), match="lags"):
        ReversibilityTest(WALK, lags)


@pytest.mark.parametrize("levels", [np.arange(50) * 0.1, np.tile([1.0, 2, 7], 20)])
def test_constant_changes_are_refused(levels):
    with pytest.raises(InfeasibleTestError, match=r"at lag \d is constant"):
        ReversibilityTest(levels)


def test_the_joint_pvalue_has_the_simulation_error_of_a_multiple():
    walk = np.random.default_rng(0).gamma(40, size=200).cumsum()
    results = ReversibilityTest(walk, 3).fit(199, rng=0)
    least = results.pvalues.min()
    assert results.pvalue_mcse == pytest.approx(3 * np.sqrt(least * (1 - least) / 199))
