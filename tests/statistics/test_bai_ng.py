import math

import numpy as np
import pytest
from scipy import integrate

from sm_symmetry.statistics import BaiNg, RegressionSkewness
from sm_symmetry.statistics._bai_ng import bai_ng_process
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._limits import BrownianSupremum
from tests.monte_carlo import highest_rate, lowest_rate
from tests.statistics import literal
from tests.statistics.samples import draw


@pytest.mark.parametrize("kind", ["normal", "exponential", "counts", "cauchy"])
def test_the_processes_equal_the_direct_sums(kind):
    x = draw(kind, 120)
    process = bai_ng_process(Batch.of(x))
    lower, upper = literal.bai_ng_halves(x)
    computed = process.points, process.untransformed, process.transformed
    for ours, left, right in zip(computed, lower, upper, strict=True):
        np.testing.assert_allclose(ours, np.r_[left, right[::-1]], atol=2e-3)
    assert process.cs_minus == pytest.approx(np.abs(lower[2]).max(), rel=1e-3)
    assert process.cs_plus == pytest.approx(np.abs(upper[2]).max(), rel=1e-3)
    assert BaiNg()(x) == max(process.cs_minus, process.cs_plus)


def test_the_order_of_tied_points_is_irrelevant():
    # The mean is exactly 0, so values tie with their own and with mirrored ones.
    x = np.repeat([-2.0, -1, 0, 1, 2, 3], [9, 20, 25, 13, 8, 3])
    expected = literal.bai_ng(x)
    assert BaiNg()(0.1 * x + 0.3) == pytest.approx(expected, rel=1e-3)
    shuffled = np.random.default_rng(0).permutation(x)
    assert BaiNg()(shuffled) == pytest.approx(BaiNg()(x), rel=1e-9)
    assert BaiNg()(-x) == pytest.approx(BaiNg()(x), rel=1e-9)


def test_critical_values_of_the_limit():
    points = [BrownianSupremum().isf(level) for level in (0.1, 0.05, 0.01)]
    assert points == pytest.approx([1.960, 2.241, 2.807], abs=5e-4)


def test_the_limit_has_the_known_mean_and_no_seam():
    law = BrownianSupremum()
    assert integrate.quad(law.sf, 0, 12)[0] == pytest.approx(math.sqrt(math.pi / 2))
    assert law.sf(1 - 1e-13) == pytest.approx(law.sf(1), abs=1e-12)
    assert law.isf(law.sf(9.0)) == pytest.approx(9.0)


def rejection_rate(statistic, samples):
    observed = Batch.of(samples[0])
    values = statistic._compute(Batch(samples, observed.units))
    level = 0.025 if statistic._facts.sign else 0.05
    return np.mean(np.abs(values) > statistic._limit(observed).distribution.isf(level))


def test_the_asymptotic_test_holds_its_level_for_normal_shocks():
    samples = np.random.default_rng(0).normal(size=(2000, 100))
    rate = rejection_rate(BaiNg(), samples)
    assert lowest_rate(0.05, 2000) <= rate <= highest_rate(0.05, 2000)


def regressors(nobs, columns):
    others = np.random.default_rng(1).normal(size=(nobs, columns))
    return np.column_stack([np.ones(nobs), others])


def test_regression_skewness_holds_its_level_with_four_regressors():
    statistic = RegressionSkewness()._with_design(regressors(100, 4))
    samples = np.random.default_rng(0).normal(size=(2000, 100))
    rate = rejection_rate(statistic, samples)
    assert lowest_rate(0.05, 2000) <= rate <= highest_rate(0.05, 2000)


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda design: design,
        lambda design: design[:, 1:],
        lambda design: np.c_[design, design[:, 1] - 3 * design[:, 2], 0 * design],
        lambda design: design * [7, 1e-150, 1e150, 1],
        lambda design: np.c_[design + 1e6, design[:, 1] + design[:, 2]],
    ],
    ids=["plain", "no constant", "collinear", "units", "offset and collinear"],
)
def test_regression_skewness_depends_only_on_the_span_of_the_design(rewrite):
    x, design = draw("exponential", 80), regressors(80, 3)
    statistic = RegressionSkewness()._with_design(rewrite(design))
    assert statistic(x) == pytest.approx(literal.regression_skewness(x, design))


@pytest.mark.parametrize("columns", [0, 1])
def test_regression_skewness_without_regressors_fits_a_mean(columns):
    x = draw("exponential", 80)
    expected = literal.regression_skewness(x, np.ones((80, 1)))
    statistic = RegressionSkewness()._with_design(np.ones((80, columns)))
    assert statistic(x) == pytest.approx(expected)


def test_regression_skewness_says_what_it_lacks():
    x = draw("normal", 30)
    with pytest.raises(ValueError, match="ConditionalSymmetryTest on an OLS"):
        RegressionSkewness()(x)
    with pytest.raises(ValueError, match="29 rows of regressors for 30"):
        RegressionSkewness()._with_design(regressors(29, 1))(x)
    with pytest.raises(ValueError, match="finite regressors"):
        RegressionSkewness()._with_design(np.full((30, 1), np.nan))
