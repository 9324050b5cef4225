"""LeverageTest, against its formula, a regression and fitted GARCH models."""

import itertools
from collections import Counter
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from hypothesis import assume, given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats

from benchmarks.calibration import time_asymmetry as designs
from sm_symmetry import (
    InfeasibleTestError,
    LeverageTest,
    install_hooks,
)
from sm_symmetry import simulation as sim
from sm_symmetry.models.leverage._plot import draw_impact
from sm_symmetry.resampling._permutation import Permutation
from sm_symmetry.series import CleanSeries
from tests.literal import cosine_variance, error_held_to_test, satterthwaite
from tests.monte_carlo import highest_rate, lowest_rate
from tests.storage.exchange import plain_copy

quiet = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
RETURNS = pd.Series(
    designs.LEVERAGE["GJR, normal"](3000, np.random.default_rng(0)),
    pd.bdate_range("2010", periods=3000),
    name="<b>a</b> & $b$",
)


@pytest.fixture(scope="module")
def garch():
    return arch_model(RETURNS).fit(disp="off")


@quiet
@given(seed=st.integers(0, 10**6), nobs=st.integers(10, 60))
def test_the_index_follows_its_formula(seed, nobs):
    z = np.random.default_rng(seed).standard_t(4, 2 * nobs)
    test = LeverageTest(z).fit(1)
    assume(not test._leading.series.notes)  # no clusters or start-up by chance
    assume(test.nobs == z.size)
    sizes = np.abs(z - np.median(z)).round(12)  # the middle two are tied
    a = stats.norm.ppf((stats.rankdata(z) - 0.5) / z.size)
    b = stats.chi2.ppf((stats.rankdata(sizes) - 0.5) / z.size, 1)
    past = [
        sum(0.9 ** (k - 1) * a[t - k] for k in range(1, t + 1)) for t in range(z.size)
    ]
    results = LeverageTest(z).fit(19, rng=seed)
    assert results.params[0] == pytest.approx(np.corrcoef(b, past)[0, 1])
    assert results.statistic == pytest.approx(results.params[0] * np.sqrt(z.size))
    products = stats.zscore(b) * stats.zscore(past)
    error = np.sqrt(cosine_variance(products))
    known = satterthwaite(products), results.params[0], results.pvalue, 19
    assert results.bse[0] == pytest.approx(error_held_to_test(error, *known))
    mirrored = LeverageTest(-1e150 * z).fit(19, rng=seed)
    assert tuple(mirrored) == pytest.approx((-results.statistic, results.pvalue))
    assert mirrored.engle_ng.iloc[3].tolist() == pytest.approx(
        results.engle_ng.iloc[3].tolist(), nan_ok=True
    )


def test_every_order_is_equally_likely():
    sampler = Permutation()._fit(np.arange(4.0), None)
    rows = sampler.draw(np.random.PCG64(0).random_raw((4800, sampler.words)))
    seen = Counter(map(tuple, rows))
    assert set(seen) == set(itertools.permutations(range(4)))
    assert stats.chisquare(list(seen.values())).pvalue > 1e-4


def test_engle_ng_is_the_regression_on_raw_residuals(garch):
    e = garch.resid.to_numpy()[:-1]
    design = sm.add_constant(np.column_stack([e < 0, (e < 0) * e, (e >= 0) * e]))
    fit = sm.OLS(garch.std_resid.to_numpy()[1:] ** 2, design).fit()
    table = LeverageTest(garch).fit(1).engle_ng
    assert list(table.index) == ["sign", "negative_size", "positive_size", "joint"]
    joint = 3 * fit.fvalue
    np.testing.assert_allclose(table["statistic"], [*np.abs(fit.tvalues[1:]), joint])
    np.testing.assert_allclose(
        table["pvalue"], [*fit.pvalues[1:], stats.chi2.sf(joint, 3)]
    )


def test_engle_ng_says_when_it_is_not_defined():
    results = LeverageTest(np.random.default_rng(0).uniform(1, 2, 100)).fit(19)
    assert results.engle_ng.isna().all(axis=None)
    assert "not defined" in results.summary().extra_txt


@pytest.mark.parametrize(("sign", "before"), [(1, "falls"), (-1, "rises")])
def test_the_verdict_names_the_sign_and_the_next_step(garch, sign, before):
    shocks = sign * garch.std_resid
    text = " ".join(str(LeverageTest(shocks).fit(99, rng=0).summary()).split())
    assert f"Verdict: volatility is higher after {before}" in text
    assert all(part in text for part in ("GJR", "EGARCH", "Positive size bias"))
    left, right = (
        LeverageTest(shocks, alternative=side).fit(99, rng=0).pvalue
        for side in ("left", "right")[::sign]
    )
    assert (left, right) == (0.01, 1)


def test_following_the_advice_removes_the_effect(garch):
    before = LeverageTest(garch).fit(99, rng=0)
    after = LeverageTest(arch_model(RETURNS, o=1).fit(disp="off")).fit(99, rng=0)
    assert before.conf_int().iloc[0, 1] < 0
    assert after.pvalue > 0.05
    assert "o=1" not in str(after.summary())


@quiet
@pytest.mark.parametrize("noise", designs.SHOCKS)
def test_independent_shocks_are_rejected_at_the_level(noise):
    rng = np.random.default_rng(0)
    tests = (LeverageTest(designs.SHOCKS[noise](100, rng)) for _ in range(300))
    rate = np.mean([test.fit(19, rng=rng).pvalue <= 0.05 for test in tests])
    assert lowest_rate(0.05, 300) <= rate <= highest_rate(0.05, 300)


@pytest.mark.parametrize(
    ("process", "said"),
    [
        (designs.NO_LEVERAGE["GARCH, skewed"], "symmetric GARCH(1,1) volatility"),
        (sim.GARCH(0.5, 0), "symmetric GARCH(1,1) volatility"),
        (sim.ARMA(0.8, noise=designs.left_skewed), "still autocorrelated"),
    ],
)
def test_what_a_model_leaves_is_taken_out_and_fakes_no_leverage(process, said):
    rng = np.random.default_rng(0)
    fits = [LeverageTest(process(900, rng)).fit(39, rng=rng) for _ in range(120)]
    assert np.mean([fit.pvalue <= 0.05 for fit in fits]) <= highest_rate(0.05, 120)
    assert said in " ".join(str(fits[0].summary()).split())
    assert not fits[0].warnings


def test_leverage_is_found_beneath_clusters():
    results = LeverageTest(sm.tsa.AutoReg(RETURNS, 1).fit()).fit(99, rng=0)
    assert "Verdict: volatility is higher after falls" in str(results.summary())


def test_the_hook_threads_and_storage_give_one_answer(garch):
    install_hooks()
    results = LeverageTest(garch, alternative="left").fit(99, rng=0)
    hooked = garch.test_leverage(alternative="left", reps=99, rng=0, n_jobs=2)
    for other in (hooked, plain_copy(results)):
        assert np.array_equal(other.null_distribution, results.null_distribution)
        assert other.engle_ng.equals(results.engle_ng)
        assert str(other.summary()) == str(results.summary())
    assert "<b>" not in results.summary().as_html()


def test_the_plot_shows_larger_shocks_after_falls(garch):
    impact, _ = LeverageTest(garch).fit(99, rng=0).plot(fig=Figure()).axes
    later, band = impact.lines[0].get_ydata(), impact.collections[0].get_paths()[0]
    assert later[0] > band.vertices[:, 1].max() > 1 > later[-1]


@quiet
def test_an_equation_of_a_vector_model_can_be_chosen():
    frame = pd.DataFrame(
        np.random.default_rng(0).normal(size=(200, 2)), None, list("ab")
    )
    var = sm.tsa.VAR(frame).fit(1)
    chosen, direct = LeverageTest(var, equation="b"), LeverageTest(var.resid["b"])
    assert tuple(chosen.fit(19, rng=0)) == pytest.approx(tuple(direct.fit(19, rng=0)))


@quiet
def test_bad_requests_are_refused(garch):
    with pytest.raises(InfeasibleTestError, match="same size"):
        LeverageTest(np.random.default_rng(0).permutation([1, -1] * 20)).fit()
    with pytest.raises(ValueError, match="alternative"):
        LeverageTest(garch, alternative="less")
    with pytest.raises(ValueError, match="leave out method"):
        LeverageTest(garch).fit(1).conf_int(method="basic")


def test_the_plots_band_holds_95_percent_of_the_points_of_independent_shocks():
    rng, inside = np.random.default_rng(0), []
    for _ in range(60):
        axes = mock.Mock()
        series = CleanSeries(rng.normal(size=500))
        with mock.patch("sm_symmetry.models.leverage._plot.legend"):
            draw_impact(axes, mock.Mock(series=series))
        (_, low, high), points = (
            axes.fill_between.call_args[0],
            axes.plot.call_args[0][1],
        )
        inside += [*points.between(low, high)]
    assert lowest_rate(0.95, 600) <= np.mean(inside) <= highest_rate(0.95, 600)


def test_one_gross_outlier_hides_no_leverage(garch):
    shocks = garch.std_resid.copy()
    shocks.iloc[-100] = 30
    clean, spoilt = (LeverageTest(x).fit(19, rng=0) for x in (garch.std_resid, shocks))
    assert abs(spoilt.params.iloc[0] - clean.params.iloc[0]) < clean.bse.iloc[0]
