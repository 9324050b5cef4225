"""A diagnosis gives what its tests give, and its checks respect each other."""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot as plt
from matplotlib.figure import Figure
from scipy import signal, stats
from sklearn.linear_model import LinearRegression
from statsmodels.datasets import macrodata
from statsmodels.stats.multitest import multipletests

import sm_symmetry as ss
from benchmarks.calibration.diagnosis import RIGHT_MODELS, RIGHT_SERIES
from benchmarks.calibration.verdicts import Jumps
from sm_symmetry import diagnose
from sm_symmetry import simulation as sim
from tests.monte_carlo import highest_rate, lowest_rate
from tests.storage.exchange import plain_copy

pytestmark = pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")

MACRO = macrodata.load().data
NORMAL = sim.ARMA(0.5)(300, 0)
SKEWED = sim.ARMA(0.5, noise=sim.Exponential())(300, 0)
RETURNS = sim.GARCH(0.15, 0.8, noise=sim.StudentT(6))(1500, 0)


def table(diagnosis):
    return diagnosis.to_frame().set_index("check")


def words(diagnosis, alpha=0.05):
    return " ".join(diagnosis.summary(alpha).as_text().split())


def raised(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call()
    return [str(warning.message) for warning in caught]


def test_a_series_gets_what_each_test_gives_alone():
    diagnosis = diagnose(SKEWED, rng=3)
    tests = {
        "skew": ss.SymmetryTest(SKEWED),
        "steepness": ss.ReversibilityTest(SKEWED),
        "shocks": ss.ConditionalSymmetryTest.from_series(SKEWED),
        "reversibility": ss.RankReversibilityTest(SKEWED),
    }
    frame = table(diagnosis)
    assert list(frame.index) == list(diagnosis.results) == list(tests)
    for name, test in tests.items():
        alone = test.fit(rng=3)
        assert frame.loc[name, "pvalue"] == alone.pvalue
        assert frame.loc[name, "estimate"] in alone.params
        assert tuple(diagnosis.results[name]) == tuple(alone)
    holm = multipletests(frame["pvalue"], method="holm")[1]
    np.testing.assert_allclose(frame["pvalue_adjusted"], holm)
    assert diagnosis.pvalue == pytest.approx(holm.min())
    assert diagnosis.findings == tuple(frame.index[holm <= 0.05])


def test_the_three_small_checks_follow_their_formulas():
    fitted = arch_model(RETURNS, mean="AR", lags=2, dist="t").fit(disp="off")
    z, frame = fitted.std_resid[2:], table(diagnose(fitted, reps=19))
    n = z.size
    e = stats.zscore(stats.mstats.winsorize(z, [15 / n + 1e-9] * 2).data)
    products = {k: e[k:] * e[:-k] for k in range(1, 25)}
    scores = np.array(
        [
            max(own.sum(), min(own.sum() + k, 0)) / max(own.size, own @ own) ** 0.5
            for k, own in products.items()
        ]
    )
    scores[:2] /= 2**0.5
    together = stats.chi2.sf(np.sum(scores[2:12] ** 2), 10)
    expected = 2 * min(together, 48 * stats.norm.sf(np.abs(scores).max()))
    assert frame.loc["autocorrelation", "pvalue"] == pytest.approx(min(expected, 1))

    ranks = stats.rankdata(np.abs(z - np.median(z)).round(12))
    sizes = stats.chi2.ppf((ranks - 0.5) / n, 1)
    sizes -= sizes.mean()
    past = [sizes[:t] @ 0.9 ** np.arange(t)[::-1] for t in range(n)]
    correlation = np.corrcoef(sizes, past)[0, 1]
    assert frame.loc["clusters", "estimate"] == pytest.approx(correlation)
    expected = stats.norm.sf(n**0.5 * correlation)
    assert frame.loc["clusters", "pvalue"] == pytest.approx(expected)

    nu = fitted.params["nu"]
    scores = stats.norm.ppf(stats.t.cdf(z * stats.t.std(nu), nu))
    lowered = scores[:, None] - scores  # L-moments, from their definition by ranks
    u = (2 * (lowered > 0).sum(axis=1) + 1) / n - 1
    excess = scores @ (5 * u**3 - 3 * u) / 2 / (scores @ u) - 0.1226
    assert frame.loc["tails", "estimate"] == pytest.approx(excess, abs=1e-4)
    expected = stats.norm.sf(excess / (0.0883 / n) ** 0.5)
    assert frame.loc["tails", "pvalue"] == pytest.approx(expected, abs=0.005)


def test_a_model_gets_what_each_test_gives_alone():
    for law in ("t", "skewt"):
        fitted = arch_model(RETURNS, dist=law).fit(disp="off")
        pvalues = table(diagnose(fitted, reps=399, rng=0))["pvalue"]
        skew = ss.ConditionalSymmetryTest(fitted).fit(399, rng=0)
        assert pvalues["skew"] == (skew.fitted_law_pvalue or skew.pvalue)
        assert pvalues["leverage"] == ss.LeverageTest(fitted).fit(399, rng=0).pvalue
    ss.install_hooks()
    hooked = fitted.diagnose_asymmetry(reps=399, rng=0)
    pd.testing.assert_series_equal(table(hooked)["pvalue"], pvalues)


@given(
    scale=st.sampled_from([-1e150, -3.0, 1e-150, 7.0]), n_jobs=st.sampled_from([1, 2])
)
def test_units_and_threads_do_not_matter(scale, n_jobs):
    expected = table(diagnose(NORMAL[:80], reps=19, rng=0))
    found = table(diagnose(scale * NORMAL[:80], reps=19, rng=0, n_jobs=n_jobs))
    np.testing.assert_allclose(found["pvalue"], expected["pvalue"])
    np.testing.assert_allclose(found["estimate"].abs(), expected["estimate"].abs())


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("design", ["AR(2)", "ETS(A,N,A)", "GARCH, normal"])
def test_a_right_model_rarely_has_a_finding(design):
    design, rng = RIGHT_MODELS[design], np.random.default_rng(0)
    fits = (design.fit(design.process(120, rng)) for _ in range(60))
    found = [bool(diagnose(fitted, reps=99, rng=rng).findings) for fitted in fits]
    assert np.mean(found) <= highest_rate(0.05, 60)


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
def test_false_alarms_and_power_on_series():
    rng = np.random.default_rng(0)
    nulls = [process(200, rng) for process in [*RIGHT_SERIES.values()] * 5]
    found = [bool(diagnose(y, reps=99, rng=rng).findings) for y in nulls]
    assert np.mean(found) <= highest_rate(0.05, len(nulls))
    process = sim.ARMA(0.9, noise=sim.Exponential())
    found = [
        bool(diagnose(process(200, rng), reps=99, rng=rng).findings) for _ in range(40)
    ]
    assert np.mean(found) >= lowest_rate(0.95, 40)


def test_clusters_do_not_pass_for_leverage():
    diagnosis = diagnose(sm.tsa.AutoReg(RETURNS, 1).fit(), rng=0)
    assert diagnosis.findings[0] == "clusters"
    assert table(diagnosis).loc["leverage", "pvalue"] > 0.05


def test_too_few_replicates_cannot_clear_a_skewed_series():
    waits = np.random.default_rng(0).exponential(size=200)
    assert "skew" in diagnose(waits, reps=49, rng=0).findings
    walk = (waits - 1).cumsum()
    assert "skew" in diagnose(walk, reps=9, rng=0).findings
    assert "steepness" in diagnose(SKEWED, reps=9, rng=0).findings


def test_a_trend_is_judged_by_its_changes():
    levels = SKEWED.cumsum() + np.arange(300)
    diagnosis = diagnose(levels, rng=0)
    changes = ss.SymmetryTest(np.diff(levels)).fit(rng=0)
    assert diagnosis.results["skew"].pvalue == changes.pvalue
    assert table(diagnosis).loc["skew", "note"].startswith("Sharp rises and slow")
    assert np.isnan(table(diagnosis).loc["steepness", "estimate"])  # not listed twice
    assert "judged by its changes" in words(diagnosis)
    assert "judged by its changes" not in words(diagnose(SKEWED, reps=19))


def test_a_disputed_finding_names_no_direction():
    with pytest.warns(ss.SymmetryWarning, match="^(steepness|skew)"):
        diagnosis = diagnose(Jumps(0.05)(3000, np.random.default_rng(0)), rng=0)
    assert "skew of changes flips with size" in words(diagnosis)
    assert "sharp falls" not in words(diagnosis)


def test_a_shape_that_turns_with_the_lag_is_not_given_one_direction():
    # Every fourth change at lag 1 is a large rise, and at lag 3 a large fall.
    cycle = np.tile([3.0, 2, 1, 0], 100) + sim.Normal()(400, 0) / 2
    with warnings.catch_warnings(action="ignore"):
        diagnosis = diagnose(cycle, rng=0)
    assert "the reverse at lag 3" in words(diagnosis.results["steepness"])
    assert "the shape turns with the lag" in words(diagnosis)
    assert "sharp" not in words(diagnosis)


def test_a_shape_that_shows_only_at_a_longer_lag_is_named_with_it():
    # Two series take turns, so only changes over an even lag are within one of them.
    shocks = np.random.default_rng(0).exponential(size=(2, 150))
    series = signal.lfilter([1], [1, -0.9], shocks - 1).T.ravel()
    with warnings.catch_warnings(action="ignore"):
        diagnosis = diagnose(series, rng=0)
    for results in (diagnosis, diagnosis.results["steepness"]):
        assert "sharp rises and slow falls at lag 2" in words(results)
    assert max(map(len, str(diagnosis.summary()).splitlines())) <= 78


def test_logs_come_first_even_without_a_finding():
    diagnosis = diagnose(MACRO["realgdp"], rng=0)
    assert not diagnosis.findings
    assert diagnosis.advice[0].startswith("Take logs first")
    assert diagnose(np.log(MACRO["realgdp"]), rng=0).advice == ()


def test_a_check_that_cannot_be_made_is_a_row():
    short = table(diagnose(NORMAL[:10], rng=0))
    assert short["pvalue"].isna().tolist() == [False, True, False, True]
    assert "needs at least 11" in short.loc["steepness", "note"]
    with pytest.warns(ss.SymmetryWarning, match="trend"):
        line = table(diagnose(np.arange(50.0), rng=0))
    assert "constant" in line.loc["steepness", "note"]
    robust = sm.RLM(NORMAL[1:], sm.add_constant(NORMAL[:-1])).fit()
    assert (
        "assumes no distribution"
        in table(diagnose(robust, reps=19)).loc["tails", "note"]
    )


@pytest.mark.parametrize(
    "data", [np.ones(50), NORMAL[:5], np.r_[NORMAL, np.nan, 1], np.r_[NORMAL, np.inf]]
)
def test_bad_input_gets_the_usual_error(data):
    with pytest.raises(ValueError, match="endog") as usual:
        ss.SymmetryTest(data)
    with pytest.raises(type(usual.value)) as found:
        diagnose(data)
    assert str(found.value) == str(usual.value).replace("endog", "data")


def test_a_scikit_learn_fit_is_diagnosed_through_its_test():
    X = np.random.default_rng(1).normal(size=(300, 2))
    y = X.sum(axis=1) + SKEWED
    estimator = LinearRegression().fit(X, y)
    with pytest.raises(TypeError, match=r"from_estimator.*which diagnose takes"):
        diagnose(estimator)
    test = ss.ConditionalSymmetryTest.from_estimator(estimator, X, y)
    found = diagnose(test, rng=0)
    assert {"autocorrelation", "skew"} <= set(found.findings)
    expected = diagnose(sm.OLS(y, sm.add_constant(X)).fit(), rng=0)
    np.testing.assert_allclose(
        table(found)["pvalue"][:4], table(expected)["pvalue"][:4]
    )


def test_an_equation_is_chosen_only_of_a_model_that_has_several():
    var = sm.tsa.VAR(np.column_stack([NORMAL, sim.Exponential()(300, 1)])).fit(1)
    assert "skew" in diagnose(var, equation=1, rng=0).findings
    with pytest.raises(ValueError, match="has 2 equations"):
        diagnose(var)
    with pytest.raises(ValueError, match="equation must be None"):
        diagnose(NORMAL, equation=0)


@pytest.mark.parametrize(
    "make", [np.asarray, lambda y: sm.tsa.AutoReg(y, 0).fit()], ids=["series", "model"]
)
def test_the_summary_the_plot_and_a_stored_copy_tell_one_story(make):
    diagnosis = diagnose(make(SKEWED), rng=0)
    text, frame = diagnosis.summary().as_text(), table(diagnosis)
    assert len(text.splitlines()) <= 24
    assert max(map(len, text.splitlines())) <= 78
    assert diagnosis.advice[0][1:] in words(diagnosis)
    assert "Verdict: no evidence" in words(diagnosis, 1e-300)
    *panels, over_time = diagnosis.plot(fig=Figure()).axes
    drawn = stats.zscore(over_time.lines[0].get_ydata())
    np.testing.assert_allclose(drawn, stats.zscore(SKEWED))
    own_axes = Figure().subplots(len(frame))
    assert len(diagnosis.plot(ax=own_axes).axes) == len(frame)
    for axes, row in zip(panels, frame.itertuples(), strict=True):
        (line,) = (own for own in text.splitlines() if own.startswith(f"{row.Index} "))
        if np.isnan(row.pvalue):
            continue
        adjusted = f"{max(row.pvalue_adjusted, 0.001):.3f}"
        assert line.split()[1] == f"{row.estimate:.3f}"
        assert line.split()[3].endswith(adjusted)
        assert axes.get_title().startswith(row.Index.capitalize())
        assert axes.get_title().endswith(adjusted)
        assert axes.has_data()
    stored = plain_copy(diagnosis)
    assert (stored.summary().as_text(), stored.advice) == (text, diagnosis.advice)
    with pytest.raises(AttributeError, match="immutable"):
        diagnosis.findings = ()
    with pytest.raises(TypeError):
        diagnosis.results["skew"] = None


def test_the_longest_title_stays_within_the_figure():
    diagnosis = diagnose(sim.ARMA(0.6, noise=sim.Exponential())(1500, 0), rng=0)
    assert "reversibility" in diagnosis.findings  # so that its title is bold
    figure = diagnosis.plot()
    figure.draw_without_rendering()
    plt.close(figure)
    assert figure.axes[-2].title.get_window_extent().x1 < figure.bbox.x1


def test_a_name_stays_text():
    summary = diagnose(pd.Series(NORMAL, name="<b>5%_$x$"), reps=19).summary()
    assert "<b>" not in summary.as_html()
    assert r"5\%\_\$x\$" in summary.as_latex()


@pytest.mark.parametrize(
    "test",
    [
        *(ss.SymmetryTest, ss.ReversibilityTest, ss.RankReversibilityTest),
        *(ss.ConditionalSymmetryTest, ss.LeverageTest),
    ],
)
def test_a_single_test_without_a_next_step_points_to_diagnose(test):
    assert "diagnose(" in words(test(sim.Normal()(200, 0)).fit(9, rng=0))
