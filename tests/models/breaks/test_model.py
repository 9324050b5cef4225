"""The break test: its formula, its level, its words and its input."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats
from statsmodels.tsa.ar_model import AutoReg

import sm_symmetry as ss
from benchmarks.calibration import breaks
from sm_symmetry import InfeasibleTestError, SkewnessBreakTest
from sm_symmetry.statistics import Triples
from tests.monte_carlo import RISK, highest_rate, lowest_rate
from tests.storage.exchange import plain_copy

RNG = np.random.default_rng(0)
WAITS, NOISE = RNG.exponential(size=900) - 1, RNG.normal(size=900)
MONTHS = pd.date_range("1959-03", periods=900, freq="MS")
TURNING = pd.Series(np.r_[WAITS[:540], -WAITS[540:]], MONTHS, name="y")


def fit(data, reps=199, **options):
    return SkewnessBreakTest(data, **options).fit(reps, rng=0)


def words(results):
    return " ".join(str(results.summary()).split())


def shifts(indices, splits):
    m, a = len(indices), np.array(indices)
    return [
        abs(a[:k].mean() - a[k:].mean())
        / (a.std(ddof=1) * np.sqrt(1 / k + 1 / (m - k)))
        for k in splits
    ]


def test_the_statistic_and_the_estimates_follow_their_formulas():
    results = fit(TURNING)
    indices = [Triples()(own) / np.sqrt(30) for own in TURNING.values.reshape(30, 30)]
    assert results.statistic == pytest.approx(max(shifts(indices, range(5, 26))))
    assert results.date == pd.Timestamp("2004-03-01")
    sides = indices[:18], indices[18:]
    assert results.params.to_dict() == pytest.approx(
        {"before": np.mean(sides[0]), "after": np.mean(sides[1])}
    )
    gap = results.params["before"] - results.params["after"]
    assert gap / np.hypot(*results.bse) == pytest.approx(stats.ttest_ind(*sides)[0])
    expected = stats.t.interval(0.9, 28, results.params, results.bse)
    np.testing.assert_allclose(results.conf_int(0.1).T, expected)
    frame = results.to_frame()
    assert frame["nobs"].tolist() == [540, 360]
    assert frame["break_pvalue"].tolist() == [results.pvalue] * 2


def test_the_pvalue_is_that_of_all_orders_of_the_stretches():
    x = np.r_[WAITS[:30], NOISE[:30]]
    indices = [Triples()(own) for own in x.reshape(6, 10)]
    every = np.array(
        [max(shifts(a, range(1, 6))) for a in itertools.permutations(indices)]
    )
    exact = np.mean(every >= every[0] - 1e-9)
    error = stats.norm.isf(RISK / 2) * np.sqrt(exact * (1 - exact) / 9999)
    results = fit(x, 9999)
    assert results.pvalue == pytest.approx(exact, abs=error)
    assert "too few stretches ever to reject" in words(results)


@given(st.integers(0, 10**6), st.integers(60, 400), st.sampled_from([-1e-9, -1, 1e12]))
def test_zero_units_and_sign_change_nothing(seed, nobs, scale):
    x = np.random.default_rng(seed).poisson(3, nobs)
    plain, other = fit(x, 39), fit(scale * (x + 1000.5), 39)
    assert (other.pvalue, other.date) == (plain.pvalue, plain.date)
    np.testing.assert_allclose(other.params, np.sign(scale) * plain.params)


def test_threads_change_nothing():
    one, two = (SkewnessBreakTest(NOISE).fit(rng=0, n_jobs=n) for n in (1, 2))
    assert np.array_equal(one.null_distribution, two.null_distribution)


@pytest.mark.parametrize("name", ["break in mean", "break in spread", "60% zeros"])
def test_constant_skew_holds_the_level(name):
    rng = np.random.default_rng(0)
    pvalues = [
        breaks.break_test(breaks.CONSTANT[name](200, rng), rng) for _ in range(200)
    ]
    assert np.mean([p <= 0.05 for _, p in pvalues]) <= highest_rate(0.05, 200)


def test_a_change_is_found():
    rng, process = np.random.default_rng(0), breaks.CHANGES["gamma(8) turns over"]
    pvalues = [breaks.break_test(process(200, rng), rng).pvalue for _ in range(200)]
    assert np.mean(np.array(pvalues) <= 0.05) >= lowest_rate(0.51, 200)


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (WAITS, -WAITS, "skewed to the right until about March 2004, and to the left"),
        (-WAITS, NOISE, "to the left until about March 2004, and not clearly skewed"),
        (NOISE, WAITS, "not clearly skewed until about .*, and skewed to the right"),
        ((WAITS + 1) ** 3, (WAITS + 1) ** 0.6, "right throughout, but less so since"),
    ],
)
def test_the_verdict_is_in_words(before, after, said):
    x = np.r_[stats.zscore(before[:540]), stats.zscore(after[540:])]
    assert pd.Series([words(fit(pd.Series(x, MONTHS)))]).str.contains(said).all()


def test_no_change_is_said_plainly_and_a_short_sample_rules_nothing_out():
    assert "no evidence that the skew changed" in words(fit(WAITS))
    assert "rule out" not in words(fit(WAITS))
    assert "too short to rule out a large change" in words(fit(NOISE[:100]))


def test_the_date_is_a_label_or_a_position_among_the_rows_given():
    assert fit(np.r_[np.nan, np.nan, TURNING]).date == 542
    assert "position 542" in words(fit(np.r_[np.nan, np.nan, TURNING]))
    backwards = fit(TURNING[::-1])
    assert (backwards.date, tuple(backwards)) == (MONTHS[540], tuple(fit(TURNING)))
    years = fit(TURNING.set_axis(pd.Index(range(1100, 2000), name="year")))
    assert years.date == 1640
    assert "about 1640," in words(years)


def test_a_models_shocks_are_tested():
    levels = TURNING.cumsum().asfreq("MS")
    results = fit(AutoReg(levels, 1).fit())
    assert abs(results.date - MONTHS[540]).days < 30 * 31  # one stretch
    assert "The shocks were skewed to the right until" in words(results)


@pytest.mark.parametrize("levels", [[0, 10], [0, 10, 6], [0, -8, 3, -4]])
def test_breaks_in_the_mean_are_no_trend(levels):
    assert fit(NOISE + np.repeat(levels, 900 // len(levels))).nobs == 900


@pytest.mark.parametrize(
    ("data", "options", "error", "match"),
    [
        (NOISE[:59], {}, InfeasibleTestError, "59 usable values.*needs 60"),
        (NOISE.cumsum(), {}, InfeasibleTestError, "trend.*difference them"),
        (NOISE + np.arange(900) / 200, {}, InfeasibleTestError, "trend"),
        (NOISE, {"trim": 0.5}, ValueError, r"trim must be a number in \(0, 0.5\)"),
        (NOISE, {"trim": 0}, ValueError, "trim must be"),
        (pd.Series(NOISE, np.arange(900.5, 1, -1)), {}, ValueError, "time"),
    ],
)
def test_refusals_name_cause_and_remedy(data, options, error, match):
    with pytest.raises(error, match=match):
        SkewnessBreakTest(data, **options)


def test_trim_bounds_the_search():
    early = np.r_[-WAITS[:90], WAITS[90:]]
    assert (fit(early, trim=0.05).date, fit(early, trim=0.3).date) == (90, 270)
    assert fit(early[:70], trim=0.49).date in (30, 40)


def test_stretches_that_are_all_alike_show_no_break():
    results = fit(np.tile([0, 0, 0, 1, 5], 20))
    assert tuple(results) == (0, 1)
    assert "no evidence" in words(results)


def test_the_plot_shows_the_levels_and_the_critical_value():
    results = plain_copy(fit(TURNING))
    levels, splits = results.plot(fig=Figure()).axes
    assert levels.lines[2].get_ydata().tolist() == np.repeat(results.params, 2).tolist()
    assert levels.lines[2].get_xdata()[1] == results.date
    assert splits.lines[0].get_ydata().max() == results.statistic
    assert splits.lines[1].get_ydata()[0] == results.critical_values["5%"]
    assert words(results) == words(fit(TURNING))


@pytest.mark.parametrize("about", [0, 1])
def test_a_diagnosis_names_the_test_for_a_series_and_its_mirror_image(about):
    waits = np.random.default_rng(1).exponential(size=500)
    series = np.r_[waits, 2 * about - waits]
    assert "SkewnessBreakTest" in words(ss.diagnose(series, rng=0))
    assert fit(series).pvalue <= 0.01
    assert "SkewnessBreakTest" not in words(ss.diagnose(waits, rng=0))
