import copy
import functools
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sm_symmetry import SymmetryTest
from sm_symmetry.statistics import Custom, OddFunction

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


def only_finite_on_the_series(x):
    return 1.0 if x[0] == RIGHT[0] else np.inf


@pytest.mark.parametrize(
    ("statistic", "message"),
    [
        (OddFunction(np.square), "must be odd"),
        (OddFunction(np.sum), "elementwise"),
        (lambda x: np.nan, "gave nan on the series"),
        (only_finite_on_the_series, "not finite on trial samples"),
        (Custom(only_finite_on_the_series, sign=1), "gave inf on a replicate"),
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


def ratio_of_tails(x):
    low, middle, high = np.quantile(x, [0.1, 0.5, 0.9])
    return (high - middle) / (middle - low)


@pytest.mark.parametrize("nobs", [11, 150, 3000, 3001])
@pytest.mark.parametrize(
    ("function", "sign", "null"),
    [
        (lambda x: np.sum(x > x.mean()), -1, lambda n: n / 2),
        (lambda x: np.sum((x - x.mean()) ** 3), 1, lambda n: 0),
        (lambda x: stats.rankdata(np.r_[x.mean(), x])[0], 1, lambda n: n / 2 + 1),
        (ratio_of_tails, 1, lambda n: 1),
    ],
    ids=["count", "sum", "rank", "ratio"],
)
def test_what_is_inferred_equals_what_is_declared(function, sign, null, nobs):
    data = np.random.default_rng(0).exponential(size=nobs)
    inferred = fit(function, data)
    declared = fit(Custom(function, sign=sign, null_value=null(nobs)), data)
    assert inferred.pvalue == declared.pvalue
    assert inferred.params == pytest.approx(declared.params)
    if nobs > 100:
        assert inferred.pvalue == 0.01
        assert inferred.params[0] > 0


def likeness(x):
    return np.corrcoef(np.sort(x), -np.sort(x)[::-1])[0, 1]


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (likeness, "falls under asymmetry"),
        (lambda x: stats.skewtest(x).pvalue, "falls under asymmetry"),
        (np.std, "does not respond"),
        (np.mean, "does not respond"),
        (stats.kurtosis, "does not point one way"),
        (lambda x: x.max() - x.mean(), "one way|different values"),
        (lambda x: stats.skew(np.diff(x)), "does not point one way"),
    ],
)
def test_what_cannot_be_inferred_is_refused(function, reason):
    with pytest.raises(ValueError, match=rf"({reason}).*Custom\(function, sign="):
        fit(function)


def test_the_remedy_for_a_falling_score_works():
    unlikeness = Custom(lambda x: -likeness(x), sign=0, name="unlikeness")
    for data in (RIGHT, -RIGHT):
        results = fit(unlikeness, data)
        assert results.pvalue == 0.01
        assert np.sign(results.params) == np.sign(stats.skew(data))
    assert "unlikeness" in str(pickle.loads(pickle.dumps(results)).summary())
    with pytest.raises(ValueError, match="no direction"):
        SymmetryTest(RIGHT, unlikeness, alternative="left")


def test_a_declaration_is_obeyed():
    backwards = fit(Custom(stats.skew, sign=-1), alternative="left")
    assert backwards.pvalue == 0.01
    assert backwards.params == pytest.approx(-stats.skew(RIGHT))


@pytest.mark.parametrize(
    "options", [{"sign": 2}, {"sign": "+"}, {"null_value": np.nan}, {"name": 3}]
)
def test_a_bad_declaration_is_refused(options):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(options))} must"):
        Custom(stats.skew, **{"sign": 1} | options)


@pytest.mark.parametrize("declare", [False, True])
@pytest.mark.parametrize(
    "function",
    [
        pd.Series.skew,
        lambda x: x.skew(),
        lambda x, y: 0.0,
        stats.skewtest,
        stats.describe,
        lambda x: (stats.skew(x), x[:2]),
        lambda x: None,
    ],
)
def test_a_function_of_the_wrong_kind_is_told_the_right_kind(function, declare):
    with pytest.raises((TypeError, ValueError), match=r"takes one sample.*one real"):
        fit(Custom(function, sign=1) if declare else function)


def test_the_suggested_function_works():
    assert fit(lambda x: pd.Series(x).skew()).pvalue == 0.01
