import copy
import functools
import pickle

import numpy as np
import pytest
from scipy import stats

from sm_symmetry import SymmetryTest
from sm_symmetry.statistics import OddFunction

RIGHT = 100 + 3 * np.random.default_rng(0).exponential(size=150)


def fit(statistic, data=RIGHT, **options):
    return SymmetryTest(data, statistic, **options).fit(99, rng=0)


@pytest.mark.parametrize(
    "function",
    [stats.skew, lambda x: stats.skew(x), functools.partial(stats.skew, bias=True)],
    ids=["with axis", "one sample", "partial"],
)
def test_function_matches_the_built_in_statistic(function):
    own, built_in = fit(function), fit("skewness")
    np.testing.assert_allclose(
        own.null_distribution * np.sqrt(150), built_in.null_distribution, atol=1e-9
    )
    assert own.statistic == stats.skew(RIGHT)


def test_function_sees_the_users_units_and_may_sort_in_place():
    def mean_less_median(x):
        x.sort()
        return x.mean() - x[74]

    np.testing.assert_allclose(
        fit(mean_less_median).null_distribution * np.sqrt(150),
        fit("mira").null_distribution,
        atol=1e-9,
    )


@pytest.mark.parametrize(
    "statistic", [lambda x: np.median(x) - x.mean(), OddFunction(np.tanh)]
)
def test_right_means_a_longer_right_tail_whatever_the_sign(statistic):
    results = fit(statistic, alternative="right")
    assert results.statistic < 0 < results.params[0]
    assert results.pvalue == 0.01
    assert fit(statistic, alternative="left").pvalue > 0.9


def test_a_distance_is_recognised():
    def distance(x):
        return stats.skew(x) ** 2

    assert fit(distance, -RIGHT).params == fit("l_skewness", -RIGHT).params
    with pytest.raises(ValueError, match="no direction"):
        fit(distance, alternative="left")


@pytest.mark.parametrize("sign", [1, -1])
def test_a_function_need_not_be_zero_under_symmetry(sign):
    share = fit(lambda x: np.mean(x > x.mean()), sign * RIGHT)
    built_in = fit("sign", sign * RIGHT)
    assert share.pvalue == built_in.pvalue
    assert share.params == pytest.approx(built_in.params)
    assert "|statistic - 0.5|" in str(share.summary())


@pytest.mark.parametrize(("center", "side"), [(101, 1), (106, -1)])
def test_function_with_a_known_centre(center, side):
    results = fit(np.mean, center=center)
    assert results.pvalue == 0.01
    assert results.params == pytest.approx(RIGHT.mean() - center)
    assert np.sign(results.params) == side
    with pytest.raises(ValueError, match="cannot use a known centre"):
        fit(stats.skew, center=center)


def test_odd_function_matches_psi3():
    own, built_in = fit(OddFunction(np.arctan)), fit("psi3")
    np.testing.assert_allclose(own.null_distribution, built_in.null_distribution)
    assert own.params == pytest.approx(built_in.params)


@pytest.mark.parametrize(
    ("statistic", "message"),
    [
        (OddFunction(np.square), "must be odd"),
        (OddFunction(np.sum), "elementwise"),
        (lambda x: np.nan, "gave nan on the series"),
        (lambda x: 1.0 if x[0] == RIGHT[0] else np.inf, "gave inf on a replicate"),
        (lambda x: x, "one real number"),
        (lambda x: "skewed", "one real number"),
    ],
)
def test_unusable_functions_are_refused(statistic, message):
    with pytest.raises(ValueError, match=message):
        fit(statistic)


@pytest.mark.parametrize(
    "statistic", [lambda x: stats.skew(x), OddFunction(lambda x: x**5)]
)
def test_results_pickle_without_the_function(statistic):
    results = fit(statistic)
    assert tuple(copy.deepcopy(results).model.fit(99, rng=0)) == tuple(results)
    restored = pickle.loads(pickle.dumps(results))
    assert str(restored.summary()) == str(results.summary())
    assert np.array_equal(
        *(r.conf_int(0.2, method="basic") for r in (restored, results))
    )
    with pytest.raises(ValueError, match="was not saved"):
        restored.model.fit()
