"""`RollingSymmetry` and `SymmetryFeatures` give what the tests report as params."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from sm_symmetry import ReversibilityTest, SymmetryTest, SymmetryWarning
from sm_symmetry.preprocessing import RollingSymmetry, SymmetryFeatures
from sm_symmetry.statistics import Custom
from sm_symmetry.statistics._registry import REGISTRY

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")

U = np.random.default_rng(0).exponential(size=60)
SAMPLES = {
    "plain": U,
    "rounded": U.round(1),
    "rounded with an offset": 1e9 + U.round(1),
    "rounded float32": (100 + U.round(1)).astype(np.float32),
    "tiny": -1e-150 * U,
}
STATISTICS = [n for n, s in REGISTRY.items() if not s._facts.needs_design]


def params(values, statistic=None):
    return SymmetryTest(values, statistic, missing="drop").fit(1, rng=0).params[0]


def roll(column, window, **options):
    transformer = RollingSymmetry(window, **options)
    return transformer.fit_transform(np.asarray(column)[:, np.newaxis])[:, 0]


@pytest.mark.parametrize("statistic", [*STATISTICS, stats.skew, Custom(np.max, sign=1)])
def test_every_statistic_gives_the_tests_params(statistic):
    column = SAMPLES["rounded"]
    expected = params(column[-40:], statistic)
    assert roll(column[-42:], 40, statistic=statistic)[-1] == expected
    features = SymmetryFeatures(0, statistic=statistic).fit_transform([column[-40:]])
    assert features.tolist() == [[expected]]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_window_gives_the_tests_params(name):
    column = SAMPLES[name]
    expected = [params(column[stop - 25 : stop]) for stop in range(25, 61)]
    assert_array_equal(roll(column, 25), [np.nan] * 24 + expected)


def test_rolling_skewness_is_that_of_pandas_across_blocks_and_columns():
    frame = pd.DataFrame(np.random.default_rng(0).gamma(2, size=(1100, 2)))
    frame.iloc[[500, 1030], 0] = np.nan
    unbiasing = np.sqrt(20 * 19) / 18
    result = RollingSymmetry(20, statistic="skewness").fit_transform(frame)
    assert_allclose(unbiasing * result, frame.rolling(20).skew(), atol=1e-8)


@given(
    name=st.sampled_from(list(SAMPLES)),
    cut=st.integers(1, 59),
    later=st.sampled_from([np.nan, 0.0, np.pi, -1e30]),
)
def test_later_rows_change_nothing(name, cut, later):
    column = SAMPLES[name]
    changed = column.copy()
    changed[cut:] = later
    expected = roll(column[:cut], 15, min_periods=10)
    assert_array_equal(roll(column, 15, min_periods=10)[:cut], expected)
    assert_array_equal(
        roll(changed, 15, min_periods=10, missing="none")[:cut], expected
    )


def test_min_periods_allows_gaps_and_an_earlier_start():
    column = U.copy()
    column[30:42] = np.nan
    result = roll(column, 20, min_periods=10)
    enough = pd.Series(column).rolling(20, min_periods=10).mean().notna()
    assert_array_equal(~np.isnan(result), enough)
    assert result[9] == params(column[:10])
    assert result[55] == params(column[36:56])


def test_constant_windows_give_nan():
    result = roll(np.append(U[:10], [0.3, 0.1 + 0.2] * 6), 10)
    assert_array_equal(np.flatnonzero(~np.isnan(result)), range(9, 19))


def test_dates_set_the_order_and_rows_keep_theirs():
    frame = pd.DataFrame({"a": U}, index=pd.date_range("2000", periods=60))
    transformer = RollingSymmetry(10).set_output(transform="pandas")
    expected = transformer.fit_transform(frame)
    assert list(expected) == ["a_asymmetry10"]
    for disordered in (frame[::-1], frame.sample(frac=1, random_state=0)):
        result = transformer.transform(disordered)
        pd.testing.assert_frame_equal(result, expected.loc[disordered.index])


def test_rolling_never_holds_all_windows_at_once():
    column, window = np.random.default_rng(0).normal(size=2500), 2000
    roll(U, 10, statistic="skewness")  # leave one-time allocations out of the count
    tracemalloc.start()
    roll(column, window, statistic="skewness")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (column.size - window) * window * column.itemsize / 4


@pytest.mark.parametrize("name", SAMPLES)
def test_features_are_the_params_of_both_tests(name):
    row = SAMPLES[name]
    changes = ReversibilityTest(row, [3, 1]).fit(1, rng=0).params
    transformer = SymmetryFeatures([3, 1])
    result = transformer.fit_transform(np.array([row, row[::-1]]))
    assert_array_equal(result[0], [params(row), *changes])
    assert_allclose(result[1], result[0] * [1, -1, -1], atol=1e-12)
    assert transformer.get_feature_names_out().tolist() == [
        "asymmetry_levels",
        "asymmetry_lag3",
        "asymmetry_lag1",
    ]


def test_padding_and_gaps_are_dropped():
    gaps = np.full(5, np.nan)
    rows = [np.insert(U, position, gaps) for position in (0, 30, 60)] * 30
    result = SymmetryFeatures().fit_transform(rows)
    assert_array_equal(result, np.tile(SymmetryFeatures().fit_transform([U]), (90, 1)))


def test_features_that_do_not_exist_are_nan():
    rows = np.full((5, 20), np.nan)
    rows[1, :9], rows[2, :11], rows[3], rows[4] = U[:9], U[:11], 0.7, np.arange(20) / 10
    exists = ~np.isnan(SymmetryFeatures([1, 2, 50]).fit_transform(rows))
    assert exists.sum(axis=1).tolist() == [0, 0, 2, 0, 1]


def test_columns_labelled_with_dates_are_put_in_order():
    frame = pd.DataFrame([U], columns=pd.date_range("2000", periods=60))
    result = SymmetryFeatures().fit_transform(frame.iloc[:, ::-1])
    assert_array_equal(result, SymmetryFeatures().fit_transform([U]))


def test_input_that_can_give_nothing_warns():
    with pytest.warns(SymmetryWarning, match="every index is NaN") as record:
        result = RollingSymmetry(61).fit(U[:, np.newaxis]).transform(U[:, np.newaxis])
    assert np.isnan(result).all()
    assert record[0].filename == __file__
    with pytest.warns(SymmetryWarning, match="transpose X"):
        SymmetryFeatures().fit(U[:, np.newaxis])


@pytest.mark.parametrize(
    ("transformer", "message"),
    [
        (RollingSymmetry(9), "window must be"),
        (RollingSymmetry(20.0), "window must be"),
        (RollingSymmetry(20, min_periods=21), "min_periods must be"),
        (SymmetryFeatures(-1), "lags must be"),
        (SymmetryFeatures([0]), "Each of lags must be"),
        (SymmetryFeatures([2, 2]), "lags must be distinct"),
    ],
)
def test_bad_lengths_are_refused(transformer, message):
    with pytest.raises((TypeError, ValueError), match=message):
        transformer.fit([U])
