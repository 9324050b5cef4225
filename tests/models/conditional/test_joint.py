"""The conditional default: triples and L-skewness together, with CS beside them."""

import pickle
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from sm_symmetry import ConditionalSymmetryTest, SymmetryWarning, symmetry_table
from sm_symmetry.resampling import SignFlip, WildSieve
from sm_symmetry.statistics import BaiNg
from tests.monte_carlo import highest_rate, lowest_rate

SHOCKS = np.random.default_rng(0).gamma(30, size=150)


def rate(draw, samples, *args):
    rng = np.random.default_rng(0)
    tests = (ConditionalSymmetryTest(draw(rng), *args) for _ in range(samples))
    return np.mean([test.fit(39, rng=rng).pvalue <= 0.05 for test in tests])


@pytest.mark.parametrize(
    ("alternative", "extremity"),
    [("two-sided", np.abs), ("right", np.positive), ("left", np.negative)],
)
def test_the_joint_pvalue_is_the_calibrated_minimum(alternative, extremity):
    scheme, pvalues = SignFlip(location="hodges_lehmann"), []
    for name in ("triples", "l_skewness"):
        part = ConditionalSymmetryTest(SHOCKS, name, scheme).fit(499, rng=0)
        pooled = extremity(np.r_[part.statistic, part.null_distribution])
        pvalues.append(stats.rankdata(-pooled, "max") / 500)
    pairs = [tuple(sorted(pair)) for pair in zip(*pvalues, strict=True)]
    joint = ConditionalSymmetryTest(SHOCKS, alternative=alternative).fit(499, rng=0)
    assert joint.pvalue == np.mean([pair <= pairs[0] for pair in pairs])
    # The replicates too are ordered by the smaller p-value, and then by the larger.
    places = [sorted(set(pairs)).index(pair) + 1 for pair in pairs]
    scores = np.r_[joint.statistic, joint.null_distribution]
    assert stats.rankdata(-scores, "dense").tolist() == places
    assert joint.pvalues.tolist() == [joint.pvalue]
    assert joint.pvalue_mcse**2 * 499 == pytest.approx(
        joint.pvalue * (1 - joint.pvalue)
    )


@pytest.mark.parametrize("alternative", ["two-sided", "right", "left"])
@pytest.mark.parametrize("method", ["sign_flip", "wild_sieve"])
def test_the_joint_statistic_passes_a_critical_value_when_it_rejects(
    alternative, method
):
    rng = np.random.default_rng(0)
    for _ in range(25):
        shocks = rng.gamma(16, size=100) * (-1 if alternative == "left" else 1)
        test = ConditionalSymmetryTest(shocks, None, method, alternative=alternative)
        joint = test.fit(99, rng=rng)
        beyond = joint.null_distribution >= joint.statistic
        assert joint.pvalue == (1 + beyond.sum()) / 100
        passed = [joint.statistic > point for point in joint.critical_values.values()]
        assert passed == [joint.pvalue <= level for level in (0.01, 0.05, 0.1)]


def test_parts_are_the_single_tests():
    joint = ConditionalSymmetryTest(SHOCKS).fit(199, rng=0)
    scheme = SignFlip(location="hodges_lehmann")
    for results in (pickle.loads(pickle.dumps(joint)), joint):
        assert results.to_frame()["test"].tolist() == ["joint"]
        assert list(results.parts.index) == ["triples", "l_skewness", "bai_ng"]
        for name, row in results.parts.iterrows():
            own = ConditionalSymmetryTest(SHOCKS, name, scheme).fit(199, rng=0)
            figures = {"statistic": own.statistic, "pvalue": own.pvalue}
            assert row.to_dict() == figures | own.critical_values
            assert own.parts.equals(results.parts.loc[[name]])
        for member in ("cs_plus", "asymptotic_pvalue", "params"):
            assert getattr(results, member) == getattr(own, member)
    least = joint.parts["pvalue"][:2].min()
    assert 10**-joint.statistic == pytest.approx(least, abs=1 / 400)
    lines = [line.split() for line in str(joint.summary()).splitlines()]
    assert {"Triples", "L-skewness", "Verdict:"} <= {line[0] for line in lines if line}


def test_a_joint_test_stored_in_format_2_keeps_cs_as_its_statistic():
    fixture = Path(__file__).parents[2] / "data" / "stored_v2.pkl"
    stored = pickle.loads(fixture.read_bytes())["results"]["joint"][1]
    cs = stored.parts.loc["bai_ng"]
    assert stored.statistic == cs["statistic"] == max(stored.cs_minus, stored.cs_plus)
    assert stored.critical_values == cs[2:].to_dict()
    assert stored.null_distribution.size == 19
    assert stored.to_frame()["test"].tolist() == ["bai_ng"]


def test_a_table_of_models_is_joint():
    fitted = sm.OLS(SHOCKS, np.ones(150)).fit()
    table = symmetry_table({"ols": fitted}, rng=0)
    assert tuple(table.results["ols", "joint"]) == tuple(
        ConditionalSymmetryTest(fitted).fit(rng=0)
    )
    assert list(table.results) == [("ols", "joint")]
    assert table.to_frame()["test"].tolist() == ["joint"]
    assert "joint" in str(table.summary())
    both = symmetry_table({"ols": fitted}, ["bai_ng", "skewness"], rng=0)
    for (_, name), entry in both.results.items():
        assert tuple(entry) == tuple(ConditionalSymmetryTest(fitted, name).fit(rng=0))


def test_the_asymptotic_method_still_tests_cs():
    results = ConditionalSymmetryTest(SHOCKS, method="asymptotic").fit()
    assert results.pvalue == results.asymptotic_pvalue


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
@pytest.mark.parametrize("statistic", [None, "bai_ng"])
def test_a_sharp_peak_raises_no_false_alarms(statistic):
    def peaked(rng):
        return rng.exponential(size=200) * rng.normal(size=200)

    observed = rate(peaked, 400, statistic)
    assert lowest_rate(0.05, 400) <= observed <= highest_rate(0.05, 400)


@pytest.mark.parametrize("zeros", [0.5, 0.8, 0.9])
def test_a_spike_with_one_long_tail_is_found(zeros):
    assert rate(lambda rng: rng.gamma(0.7, 8, 500) * (rng.random(500) > zeros), 10) == 1


def test_cs_says_where_it_is_blind():
    rng = np.random.default_rng(0)
    claims = rng.gamma(0.7, 8, 500) * (rng.random(500) > 0.8)
    with pytest.warns(SymmetryWarning, match="can miss strong skew"):
        results = ConditionalSymmetryTest(claims, "bai_ng").fit(rng=0)
    assert "An interval here excludes zero" in results.summary().extra_txt


def test_the_guard_also_holds_for_a_joint_test_with_the_wild_sieve():
    states = np.repeat([-1.5, 1.5, -1.5, 1.5, -1.5], [70, 25, 90, 35, 80])
    spells = states + np.random.default_rng(0).normal(size=300)
    guarded, plain = (
        ConditionalSymmetryTest(spells, method=WildSieve(guard=guard)).fit(rng=0)
        for guard in (True, False)
    )
    assert guarded.unguarded_pvalue == plain.pvalue <= 0.05 < guarded.pvalue


def test_the_default_summary_leaves_cs_alone_and_says_where_it_is():
    results = ConditionalSymmetryTest(SHOCKS).fit(99, rng=0)
    with mock.patch.object(BaiNg, "_compute", side_effect=AssertionError):
        assert "see parts, cs_minus and cs_plus" in str(results.summary())
    assert "_process" not in vars(results)
