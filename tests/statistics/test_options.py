import pickle

import numpy as np
import pytest

from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.statistics import (
    AhmadLi,
    Finch,
    Hellinger,
    HenzeKlarMeintanis,
    ModifiedWilcoxon,
    Quantile,
    SignedRank,
    TrimmedSpacings,
    Wilcoxon,
)
from sm_symmetry.statistics._batch import Batch
from tests.statistics.literal import LITERAL, quantile_criterion
from tests.statistics.samples import ORDINARY, draw, index


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (Quantile, {"k": 1}),
        (Quantile, {"k": 9}),
        (Quantile, {"k": 70}),
        (Hellinger, {"bandwidth": 0.02}),
        (Hellinger, {"bandwidth": 3.0}),
        (AhmadLi, {"bandwidth": 0.02}),
        (AhmadLi, {"bandwidth": 3.0}),
        (HenzeKlarMeintanis, {"c": 1e-4}),
        (HenzeKlarMeintanis, {"c": 25.0}),
        (TrimmedSpacings, {"trim": 0.0}),
        (TrimmedSpacings, {"trim": 0.07}),
        (Finch, {"trim": 0.0}),
        (Finch, {"trim": 0.28}),
        (Wilcoxon, {"location": "median"}),
        (SignedRank, {"location": "median"}),
        (SignedRank, {"trim": 0.2}),
        (SignedRank, {"location": "median", "trim": 0.1}),
        (ModifiedWilcoxon, {"fraction": 0.58}),
        (ModifiedWilcoxon, {"fraction": 0.99}),
    ],
)
@pytest.mark.parametrize("nobs", [20, 99, 100])
def test_options_follow_the_literal_formula(kind, options, nobs):
    for sample in ORDINARY:
        x = draw(sample, nobs)
        expected = LITERAL[kind._facts.name](x, **options)
        assert kind(**options)(x) == pytest.approx(expected, rel=1e-3, abs=1e-12)


@pytest.mark.parametrize(
    ("kind", "option", "value", "error"),
    [
        (Quantile, "k", 0, ValueError),
        (Quantile, "k", 2.5, TypeError),
        (Hellinger, "bandwidth", 0, ValueError),
        (AhmadLi, "bandwidth", "silverman", TypeError),
        (HenzeKlarMeintanis, "c", np.nan, ValueError),
        (TrimmedSpacings, "trim", 0.5, ValueError),
        (Finch, "trim", -0.1, ValueError),
        (Wilcoxon, "location", "mode", ValueError),
        (SignedRank, "location", 0, TypeError),
        (SignedRank, "trim", 0.5, ValueError),
        (ModifiedWilcoxon, "fraction", 1, ValueError),
    ],
)
def test_a_bad_option_is_named(kind, option, value, error):
    with pytest.raises(error, match=f"{option} must be"):
        kind(**{option: value})


@pytest.mark.parametrize(
    "statistic", [TrimmedSpacings(0.45), Finch(0.45), ModifiedWilcoxon(0.1)]
)
def test_an_option_that_leaves_nothing_to_compare_is_refused(statistic):
    with pytest.raises(InfeasibleTestError, match="leaves"):
        statistic(draw("normal", 10))


@pytest.mark.parametrize("bandwidth", [1e-200, 1e9])
def test_a_bandwidth_in_the_wrong_units_is_refused(bandwidth):
    with pytest.raises(ValueError, match="units of the data"):
        Hellinger(bandwidth)(draw("normal", 30))


def test_names_show_options():
    assert SignedRank(location="Median").name == "signed_rank(location='median')"
    assert Quantile(np.int64(3)).name == "quantile(k=3)"


@pytest.mark.parametrize("kind", [Wilcoxon, SignedRank])
def test_the_median_variant_still_points_right(kind):
    x = draw("exponential", 2000)
    statistic = pickle.loads(pickle.dumps(kind(location="median")))
    assert np.sign(statistic(x)) == -np.sign(kind()(x))
    assert index(statistic, x) > 0
    assert index(statistic, -x) == pytest.approx(-index(statistic, x))


@pytest.mark.parametrize("kind", [Wilcoxon, SignedRank])
def test_a_known_centre_overrides_the_location(kind):
    x = draw("normal", 40)
    assert index(kind(location="median"), x, 1.0) == index(kind(), x, 1.0) > 0


@pytest.mark.parametrize("center", [None, 0.5])
@pytest.mark.parametrize("kind", ["normal", "cauchy", "counts", "mostly zero"])
def test_the_chosen_k_minimises_the_criterion(kind, center):
    x = draw(kind, 403)
    x = x[3:] + x[2:-1] + x[1:-2] if kind != "mostly zero" else x[3:]
    chosen = Quantile()._prepare(Batch.of(x, center)).k
    criteria = [quantile_criterion(x, k, center) for k in range(1, 21)]
    assert criteria[chosen - 1] == pytest.approx(min(criteria), abs=1e-4)


def test_k_stays_in_range_when_only_some_values_are_tried():
    assert 1 < Quantile()._prepare(Batch.of(draw("normal", 40_000))).k <= 200
