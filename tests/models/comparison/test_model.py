"""Is one series more skewed than another?"""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from sm_symmetry import (
    SymmetryComparison,
    SymmetryTest,
    SymmetryWarning,
    standardized_residuals,
)
from sm_symmetry import simulation as sim
from tests.literal import cosine_variance, satterthwaite
from tests.monte_carlo import highest_rate, lowest_rate

DATES = pd.date_range("2000", periods=300, freq="MS")
A = pd.Series(sim.ARMA(0.4, noise=sim.ChiSquare(4))(300, 0), DATES, name="a")
B = pd.Series(sim.ARMA(0.4)(300, 1), DATES, name="b")


def compare(*args, **options):
    return SymmetryComparison(*args, **options).fit()


def rate(draw, samples):
    rng = np.random.default_rng(0)
    return np.mean([compare(*draw(rng)).pvalue <= 0.05 for _ in range(samples)])


@pytest.mark.parametrize("statistic", [None, "l_skewness", "skewness"])
def test_the_indices_are_those_of_the_single_tests(statistic):
    results = compare(A, B, statistic)
    alone = [SymmetryTest(series, statistic).fit(rng=0) for series in (A, B)]
    assert results.params.index.tolist() == ["a", "b", "difference"]
    for row, single in enumerate(alone):
        assert results.params.iloc[row] == single.params.iloc[0]
        np.testing.assert_allclose(
            results.conf_int().iloc[row], single.conf_int().iloc[0]
        )
    assert results.params["difference"] == results.params["a"] - results.params["b"]
    assert results.conf_int(results.pvalue).loc["difference", 0] == pytest.approx(
        0, abs=1e-7
    )
    assert "more skewed to the right" in results.summary().extra_txt
    assert "chosen beforehand" in results.summary().extra_txt


def test_sides_and_order():
    both = compare(A, B).pvalue
    assert compare(B, A).pvalue == pytest.approx(both)
    assert compare(A, B, alternative="right").pvalue == pytest.approx(both / 2)
    assert compare(A, B, alternative="left").pvalue == pytest.approx(1 - both / 2)


def test_a_series_does_not_differ_from_a_multiple_of_itself():
    assert tuple(compare(A, 3 * A + 1, "l_skewness")) == (0, 1)


def test_shared_dates_are_found_however_they_are_written():
    close = A + 0.1 * B
    expected = compare(A, close[20:])
    assert expected.bse.iloc[2] < 0.7 * expected.bse.iloc[0]
    padded = close.mask(np.arange(300) < 20).to_numpy()
    for pair in ((A.to_period(), close[20:][::-1]), (A.to_numpy(), padded)):
        assert compare(*pair).pvalue == pytest.approx(expected.pvalue)
    with pytest.warns(SymmetryWarning, match="allows for any correlation"):
        errors = compare(A, close.shift(1, freq="D")).bse
    assert errors.iloc[2] == pytest.approx(errors.iloc[:2].sum())


@pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")
def test_fitted_models_and_periods():
    fits = [sm.tsa.AutoReg(series, 1).fit() for series in (A, B)]
    assert compare(*fits).pvalue == pytest.approx(
        compare(*map(standardized_residuals, fits)).pvalue
    )
    assert "AR(1)" in str(compare(*fits).summary())
    halves = compare(A[:150], A[150:])
    assert halves.params.index.tolist() == ["first", "second", "difference"]
    assert halves.to_frame()["nobs"].tolist() == [150, 150, 300]


ENDS = DATES + pd.offsets.MonthEnd()
QUARTERS = pd.period_range("1945Q1", periods=300, freq="Q")
WEEKS = pd.date_range("2001", periods=300, freq="W-FRI")
DAYS = pd.bdate_range("2019", periods=300)
SAME_DATES = {
    "last trading day": (ENDS, DATES + pd.offsets.BMonthEnd()),
    "start and end": (DATES, ENDS),
    "two spellings": (DATES.strftime("%b-%y"), ENDS.strftime("%d/%m/%Y")),
    "numbers": (
        DATES.strftime("%Y%m").astype(int),
        ENDS.strftime("%Y%m%d").astype(int),
    ),
    "fractional years": ((2000 + np.arange(300) / 12).round(3), DATES.to_period()),
    "quarters": (QUARTERS.strftime("Q%q %Y"), QUARTERS.to_timestamp(how="end")),
    "years": (np.arange(1720, 2020), pd.period_range("1720", periods=300, freq="Y")),
    "weeks": (WEEKS, WEEKS + pd.Timedelta(days=2)),
    "closing time": (DAYS, (DAYS + pd.Timedelta(hours=16)).tz_localize("EST")),
    "countries": [pd.MultiIndex.from_product([[name], DAYS]) for name in ("US", "UK")],
}


@pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")
@pytest.mark.parametrize("labels", SAME_DATES)
def test_the_same_periods_are_paired_under_other_labels(labels):
    close, (left, right) = A + 0.1 * B, SAME_DATES[labels]
    results = compare(A.set_axis(left).iloc[:-7], close.set_axis(right).iloc[20:])
    assert results.pvalue == pytest.approx(compare(A[:-7], close[20:]).pvalue)


@pytest.mark.parametrize(
    "labels",
    [
        DATES + pd.Timedelta(days=14),
        DATES.where(np.arange(300) % 3 == 0, DATES + pd.Timedelta(days=14)),
        pd.MultiIndex.from_arrays([DATES.year, DATES.month]),
        pd.date_range("2000", periods=300, freq="W"),
        pd.RangeIndex(300),
    ],
    ids=["mid-month", "some match", "two levels", "weeks", "no dates"],
)
def test_labels_that_cannot_be_paired_get_a_warning(labels):
    with pytest.warns(SymmetryWarning, match=r"only \d+ of their labels match"):
        compare(A, B.set_axis(labels))


@pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")
def test_the_remedy_pairs_them_and_holidays_need_none():
    moved = B.shift(14, freq="D")
    assert (
        compare(A.to_period("M"), moved.to_period("M")).pvalue == compare(A, B).pvalue
    )
    compare(A.drop(DATES[::25]), B.drop(DATES[7::25]))
    compare(A[:155], A[150:])
    compare(A[:150], A[150:].set_axis(DATES[150:].strftime("%b %Y")))


def test_parts_of_one_series_are_named_by_their_dates():
    broken = A + 0.2 * np.maximum(np.arange(300) - 150, 0)
    with pytest.warns(SymmetryWarning, match="^2012-07-01 to 2024-12-01: .*trend"):
        results = compare(broken[:150], broken[150:])
    assert "2000-01-01 to 2012-06-01" in str(results.summary().tables[1])
    assert "2000-01-01 to 2012-06-01" in repr(results)
    with pytest.warns(SymmetryWarning, match="^a: .*trend"):
        compare(B, broken)


def test_the_error_and_its_freedom_follow_their_formulas():
    samples = A.to_numpy()[:120], -A.to_numpy()[120:]
    variances, biases, freedoms = [], [], []
    for x in samples:
        z, skew = stats.zscore(x), stats.skew(x)
        influence = z**3 - 3 * z - 1.5 * skew * z**2
        variances.append(cosine_variance(influence))
        biases.append((stats.skew(x.reshape(4, -1), axis=1).mean() - skew) / 3)
        freedoms.append(satterthwaite(influence))
    error = np.sqrt(sum(variances) + (biases[0] - biases[1]) ** 2)
    welch = sum(variances) ** 2 / np.sum(np.square(variances) / freedoms)
    results = compare(A[:120], -A[120:], "skewness")
    assert results.bse["difference"] == pytest.approx(results.widening * error)
    assert results.critical_values["5%"] == pytest.approx(stats.t.isf(0.025, welch))
    assert f"{welch:.1f}" in str(results.summary().tables[0])


def equally_skewed(correlation, lengths):
    def draw(rng):
        common, one, other = (sim.ARMA(0.5)(400, rng) for _ in range(3))
        scores = [
            correlation**0.5 * common + (1 - correlation) ** 0.5 * z
            for z in (one, other)
        ]
        first, second = stats.gamma.ppf(stats.norm.cdf(scores, scale=0.75**-0.5), 4)
        return first[: lengths[0]], 10 * second[: lengths[1]]

    return draw


@pytest.mark.slow
@pytest.mark.parametrize(
    ("correlation", "lengths"), [(0, (150, 400)), (0.9, (300, 250))]
)
def test_equally_skewed_series_hold_the_level(correlation, lengths):
    observed = rate(equally_skewed(correlation, lengths), 400)
    assert lowest_rate(0.04, 400) <= observed <= highest_rate(0.06, 400)


def test_gamma_shocks_are_told_from_gaussian_ones():
    def draw(rng):
        return sim.ARMA(0.4, noise=sim.ChiSquare(4))(250, rng), sim.ARMA(0.4)(250, rng)

    assert rate(draw, 200) >= lowest_rate(0.75, 200)


@pytest.mark.parametrize("statistic", ["sign", "psi1", "boos", stats.skew])
def test_statistics_that_cannot_be_compared(statistic):
    with pytest.raises(ValueError, match=r"cannot be compared.*triples"):
        SymmetryComparison(A, B, statistic)


def test_a_comparison_reports_no_replicates():
    first, second = np.random.default_rng(0).exponential(size=(2, 200))
    results = SymmetryComparison(first, -second[:150]).fit()
    assert (results.nobs, results.null_distribution.size) == (350, 0)
    assert (results.widening, results.pvalue_mcse) == (1, 0)
    assert results.unguarded_pvalue == results.pvalue == results.pvalues[2] < 0.001
    frame = results.to_frame()
    assert frame["pvalue_unguarded"].tolist() == results.pvalues.tolist()
