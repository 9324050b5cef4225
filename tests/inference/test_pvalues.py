"""P-values against laws that are known exactly."""

import numpy as np
import pytest
from scipy import stats

from sm_symmetry import ReversibilityTest, SymmetryTest, symmetry_table
from sm_symmetry.inference._pvalues import Tail, pvalues_of_all
from sm_symmetry.statistics import Custom

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
DATA = np.random.default_rng(0).gamma(40, size=100)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("alternative", "tail", "point"),
    [
        ("right", stats.norm.sf, stats.norm.isf(0.05)),
        ("left", stats.norm.cdf, stats.norm.ppf(0.05)),
        ("two-sided", lambda z: 2 * stats.norm.sf(abs(z)), stats.norm.isf(0.025)),
    ],
)
def test_each_tail_of_an_asymptotic_test(alternative, tail, point, side):
    test = SymmetryTest(side * DATA, "skewness", "asymptotic", alternative=alternative)
    results = test.fit()
    assert results.pvalue == pytest.approx(tail(side * stats.skew(DATA) / 0.06**0.5))
    assert results.critical_values["5%"] == pytest.approx(6**0.5 * point)
    assert results.pvalue_mcse == 0


def test_a_far_tail_is_never_zero():
    data = np.random.default_rng(0).lognormal(0, 2, 5000)
    assert 0 < SymmetryTest(data, "skewness", "asymptotic").fit().pvalue < 1e-300


@pytest.mark.parametrize("alternative", ["two-sided", "right", "left"])
def test_replicates_that_differ_by_rounding_tie_with_the_statistic(alternative):
    def pvalue(function):
        test = SymmetryTest(
            DATA, Custom(function, sign=1), center=40, alternative=alternative
        )
        return test.fit(199, rng=0).pvalue

    exact = pvalue(lambda x: np.sign(x - 40).sum())
    assert pvalue(lambda x: np.cumsum(0.1 * np.sign(x - 40))[-1]) == exact
    assert pvalue(lambda x: 1e-200 * np.sign(x - 40).sum()) == exact
    assert pvalue(lambda x: 1 + 1e-14 * np.sign(x - 40).sum()) == 1


def test_the_pvalue_and_critical_values_count_the_replicates():
    results = SymmetryTest(DATA, "skewness", "sign_flip").fit(199, rng=0)
    sizes = np.sort(np.abs(results.null_distribution))
    assert results.pvalue == (1 + np.sum(sizes >= abs(results.statistic))) / 200
    # A statistic beyond the tenth largest has at most nine above it: p <= 10 / 200.
    assert list(results.critical_values.values()) == sizes[[-2, -10, -20]].tolist()
    assert results.pvalue_mcse == pytest.approx(
        stats.binom(199, results.pvalue).std() / 199
    )


def test_each_replicate_counts_itself_and_its_ties():
    null = np.array([1.0, -2.0, 2.0 - 1e-15, 3.0])
    assert pvalues_of_all(2.0, null, Tail(1, True)) == pytest.approx(
        [0.8, 1, 0.8, 0.8, 0.2]
    )


def test_a_level_that_the_replicates_cannot_reach_has_no_critical_value():
    points = SymmetryTest(DATA).fit(19, rng=0).critical_values
    assert points["1%"] == np.inf > points["5%"] > points["10%"]


def test_adjusted_pvalues_stop_at_one():
    mirrored = np.r_[DATA, -DATA]
    columns = {k: np.random.default_rng(k).permutation(mirrored) for k in range(3)}
    frame = symmetry_table(columns, reps=19, rng=0).to_frame()
    assert frame["pvalue_adjusted"].tolist() == [1, 1, 1]
    results = ReversibilityTest(np.r_[DATA, DATA[::-1]], 3).fit(19, rng=0)
    assert results.pvalue == 1


def test_the_joint_pvalue_and_its_error_scale_with_the_number_of_lags():
    results = ReversibilityTest(DATA.cumsum(), 2).fit(199, rng=0)
    least = results.pvalues.min()
    assert results.pvalue == 2 * least < 1
    assert results.pvalue_mcse == pytest.approx(2 * (least * (1 - least) / 199) ** 0.5)
    assert (
        results.statistic == results.to_frame()["statistic"][results.pvalues.argmin()]
    )
