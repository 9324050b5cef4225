"""Every row of the table in docs/input.md."""

import copy
import datetime
import decimal
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sm_symmetry import (
    InfeasibleTestError,
    ReversibilityTest,
    SymmetryTest,
    SymmetryWarning,
)
from sm_symmetry.resampling._registry import SCHEMES
from sm_symmetry.simulation import ARMA, ChiSquare
from sm_symmetry.statistics._registry import REGISTRY

VALUES = ARMA(0.5, noise=ChiSquare(30))(120, np.random.default_rng(0))
COUNTS = np.rint(3 * VALUES).astype(int) + 20
DATES = pd.date_range("2001-01-01", periods=120, freq="MS")
ON_SERIES = [name for name, s in REGISTRY.items() if not s._facts.needs_design]
RESAMPLING = [name for name in SCHEMES if name != "asymptotic"]


def fit(data, *args, **options):
    return SymmetryTest(data, *args, **options).fit(99, rng=0)


def assert_same(left, right):
    assert left.pvalue == right.pvalue
    assert left.statistic == pytest.approx(right.statistic, rel=1e-5, abs=1e-9)
    assert left.nobs == right.nobs


def text_of(results):
    return " ".join(results.summary().as_text().split())


CONTAINERS = {
    "list": list,
    "tuple": tuple,
    "column": lambda x: x[:, None],
    "strided": lambda x: np.repeat(x, 2)[::2],
    "big-endian": lambda x: x.astype(">f8"),
    "long double": lambda x: x.astype(np.longdouble),
    "objects": lambda x: x.astype(object),
    "masked": np.ma.array,
    "series": pd.Series,
    "frame": lambda x: pd.DataFrame({"a": x}),
    "nullable": lambda x: pd.Series(x, dtype="Float64"),
    "arrow": lambda x: pd.Series(x, dtype="float64[pyarrow]"),
    "categorical": lambda x: pd.Series(x, dtype="category"),
    "polars": pl.Series,
    "polars frame": lambda x: pl.DataFrame({"a": x}),
    "strings": lambda x: [repr(float(value)) for value in x],
    "string series": lambda x: pd.Series(x.astype(str), dtype="string"),
    "decimals": lambda x: [decimal.Decimal(value) for value in x],
}


@pytest.mark.parametrize("container", CONTAINERS)
def test_containers_give_the_result_of_the_float_array(container):
    assert_same(fit(CONTAINERS[container](VALUES)), fit(VALUES))


@pytest.mark.parametrize("dtype", ["int8", "uint8", "uint64", "float16", "float32"])
def test_narrow_dtypes_give_the_result_of_the_float_array(dtype):
    assert_same(fit(COUNTS.astype(dtype)), fit(COUNTS.astype(float)))


@pytest.mark.parametrize(
    "padded",
    [
        np.r_[np.nan, np.nan, VALUES, np.nan],
        [None, None, *VALUES, None],
        pd.Series([pd.NA, pd.NA, *VALUES, pd.NA], dtype="Float64"),
        pl.Series([None, None, *VALUES.tolist(), None]),
        np.ma.masked_equal(np.r_[999, 999, VALUES, 999], 999),
    ],
    ids=["nan", "none", "na", "null", "mask"],
)
def test_missing_ends_are_trimmed_and_counted(padded):
    results = fit(padded)
    assert_same(results, fit(VALUES))
    assert "Rows dropped: 3" in text_of(results)


def test_missing_inside_is_refused_or_dropped():
    gappy = pd.Series(VALUES, DATES).mask(np.isin(np.arange(120), [12, 40]))
    with pytest.raises(ValueError, match=r"2 missing.*2002-01-01.*missing='drop'"):
        SymmetryTest(gappy)
    results = fit(gappy, missing="drop")
    assert_same(results, fit(np.delete(VALUES, [12, 40])))
    assert "closed the gaps" in text_of(results)


@pytest.mark.parametrize(
    "index",
    [
        DATES,
        DATES.tz_localize("UTC"),
        DATES.to_period(),
        pd.Index(DATES.date),
        DATES.strftime("%Y-%m-%d"),
        DATES.tz_localize("CET").astype(str),
        DATES.strftime("%Y/%m/%d"),
        pd.CategoricalIndex(DATES),
        pd.MultiIndex.from_product([["US"], DATES]),
    ],
    ids=[
        "datetime",
        "zoned",
        "period",
        "date",
        "iso",
        "offset",
        "slash",
        "cat",
        "multi",
    ],
)
@pytest.mark.parametrize("shuffle", [False, True])
def test_dates_are_put_in_order(index, shuffle):
    order = (
        np.random.default_rng(1).permutation(120) if shuffle else np.arange(120)[::-1]
    )
    results = fit(pd.Series(VALUES, index).iloc[order])
    assert np.array_equal(results.null_distribution, fit(VALUES).null_distribution)
    assert "sorted by date" in text_of(results)


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(np.arange(1900.0, 2020), name="year"),
        pd.MultiIndex.from_arrays([DATES.year, DATES.month]),
        pd.date_range("2020", periods=120).strftime("%m/%d/%Y"),
        pd.date_range("2020", periods=120).strftime("%d/%m/%Y"),
    ],
    ids=["years", "year and month", "month first", "day first"],
)
def test_other_newest_first_labels_are_reversed(index):
    assert np.array_equal(
        SymmetryTest(pd.Series(VALUES, index).iloc[::-1]).endog, VALUES
    )


def test_other_indexes_keep_their_order():
    results = fit(pd.Series(VALUES, np.arange(120)[::-1]))
    assert np.array_equal(results.model.endog, VALUES)


def test_stacked_panel_and_missing_dates_are_refused():
    with pytest.raises(ValueError, match="stacked panel"):
        SymmetryTest(pd.Series(VALUES, DATES[:60].append(DATES[:60])))
    with pytest.raises(ValueError, match="stacked panel"):
        SymmetryTest(pd.DataFrame({"a": VALUES, "b": VALUES}, DATES).stack())
    with pytest.raises(ValueError, match="missing date at position 0"):
        SymmetryTest(pd.Series(VALUES, DATES[1:].insert(0, pd.NaT)))


@pytest.mark.parametrize(
    ("item", "error", "message"),
    [
        (np.inf, ValueError, "inf at position 3.*NaN"),
        ("-inf", ValueError, "-inf at position 3"),
        (".", ValueError, r"'\.' at position 3.*na_values"),
        ("1,5", ValueError, "'1,5' at position 3.*decimal"),
        (1 + 2j, TypeError, r"1\+2j\) at position 3.*real part"),
        (datetime.date(2020, 1, 2), TypeError, "2020-01-02 at position 3.*index"),
        ([1, 2], TypeError, r"\[1, 2\] at position 3.*flat"),
    ],
)
def test_first_offending_value_is_named(item, error, message):
    with pytest.raises(error, match=message):
        SymmetryTest([*VALUES[:3], item, *VALUES[3:], item])


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        (pd.Series(DATES), TypeError, "2001-01-01.*date"),
        (pd.Series(DATES.to_period()), TypeError, "2001-01.*date"),
        (np.diff(DATES.to_numpy()), TypeError, "duration"),
        (VALUES + 1j, TypeError, "complex"),
        (np.ones((20, 2)), ValueError, r"\(20, 2\).*symmetry_table"),
        (pd.DataFrame({"a": VALUES, "b": VALUES}), ValueError, "symmetry_table"),
        (3.0, TypeError, "endog must be a list"),
        ("gdp", TypeError, "got 'gdp'"),
        (None, TypeError, "got None"),
        (set(VALUES), TypeError, "endog must be a list"),
    ],
)
def test_what_is_not_one_series_is_refused(data, error, message):
    with pytest.raises(error, match=message):
        SymmetryTest(data)


@pytest.mark.parametrize(
    "data",
    [
        [0.7] * 50,
        np.zeros(50),
        [0.3, 0.1 + 0.2] * 25,
        np.diff(np.arange(5000) * 0.1),
        np.diff(1e6 + 0.1 * np.arange(200)),
        np.diff((100 + 0.1 * np.arange(200)).astype("f4")),
        pd.Series(100 * 1.02 ** np.arange(200), dtype="f4").pct_change(),
        np.diff(np.log(1.02 ** np.arange(200))),
        np.float32(0.7) + np.spacing(np.float32(0.7)) * (COUNTS % 2).astype("f4"),
    ],
)
def test_constant_to_rounding_is_refused(data):
    with pytest.raises(InfeasibleTestError, match="constant"):
        SymmetryTest(data)


@pytest.mark.parametrize(
    ("data", "usable"), [([], 0), ([np.nan] * 20, 0), ([np.nan, *VALUES[:9]], 9)]
)
def test_too_few_values_are_refused(data, usable):
    with pytest.raises(InfeasibleTestError, match=f"{usable} usable.*at least 10"):
        SymmetryTest(data)


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
@pytest.mark.parametrize("method", RESAMPLING)
@pytest.mark.parametrize(
    "data",
    [
        VALUES[:10],
        np.r_[np.zeros(9), 1],
        np.tile([0, 1], 20),
        np.sin(np.arange(100)),
        np.r_[VALUES, 1e200],
        np.r_[VALUES, 1e300, -1e300],
        VALUES * 1e307,
        VALUES * 1e-310,
    ],
    ids=["ten", "one off", "zigzag", "sine", "wild", "wilder", "huge", "tiny"],
)
def test_awkward_series_give_a_finite_result(data, method):
    results = fit(data, method=method)
    assert 0 < results.pvalue <= 1
    assert np.isfinite(results.conf_int()).all()
    assert "nan" not in text_of(results).split()


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
@pytest.mark.parametrize("name", [n for n in ON_SERIES if REGISTRY[n]._facts.unit_free])
def test_offset_and_scale_leave_the_pvalue_alone(name):
    expected = fit(VALUES, name).pvalue
    for changed in (VALUES + 1e9, VALUES * 1e150, VALUES * 1e-150):
        assert fit(changed, name).pvalue == expected


def test_a_range_beyond_floating_point_is_refused():
    with pytest.raises(ValueError, match=r"1e\+308 lies too far.*NaN"):
        fit(np.r_[VALUES, 1e308])


def test_statistic_that_overflows_says_so():
    with pytest.warns(SymmetryWarning, match="p-value is right; rescale"):
        fit(VALUES * 1e150, "psi1")


@pytest.mark.parametrize("name", [n for n in ON_SERIES if REGISTRY[n]._facts.unit_free])
def test_rounded_data_equal_the_same_integers(name):
    assert fit(COUNTS * 0.1, name).pvalue == fit(COUNTS, name).pvalue


@given(
    step=st.sampled_from([0.1, 0.01, 0.25, 1 / 3, 7.0, 1e-30]),
    level=st.sampled_from([0, 17, 123_456]),
    method=st.sampled_from(["wild_sieve", "sieve", "stationary", "sign_flip"]),
)
def test_differences_of_rounded_levels_keep_their_ties(step, level, method):
    levels = (level + np.r_[0, COUNTS - 20].cumsum()) * step
    assert_same(fit(np.diff(levels), method=method), fit(COUNTS, method=method))


@pytest.mark.parametrize("step", [1, 0.5, 0.001])
def test_rounded_data_on_a_large_offset_are_not_noise(step):
    assert_same(fit(1e9 + COUNTS * step), fit(COUNTS))


def test_single_precision_rounded_data_keep_their_ties():
    assert_same(fit((COUNTS * 0.1).astype(np.float32)), fit(COUNTS))


def test_shuffled_symmetric_integers():
    results = fit(np.random.default_rng(0).permutation(np.arange(-20, 21)))
    assert tuple(results) == (0, 1)


@pytest.mark.parametrize(
    "levels",
    [
        np.arange(100.0),
        1.03 ** np.arange(200),
        np.arange(300) / 50 + np.random.default_rng(0).normal(size=300),
        np.random.default_rng(0).normal(size=1000).cumsum(),
    ],
    ids=["line", "growth", "noisy trend", "random walk"],
)
@pytest.mark.parametrize("method", ["wild_sieve", "sieve", "stationary"])
def test_levels_get_a_warning_and_a_finite_result(levels, method):
    with pytest.warns(SymmetryWarning, match="difference") as caught:
        results = fit(levels, method=method)
    assert caught[0].filename == __file__
    assert np.isfinite(results.null_distribution).all()
    assert "difference them" in text_of(results)


def test_an_ordinary_series_gets_no_warning():
    with warnings.catch_warnings(action="error"):
        assert fit(VALUES).warnings == ()


def test_limits_are_refused_at_once():
    with pytest.raises(ValueError, match="10,000,000"):
        SymmetryTest(np.broadcast_to(0.0, 10**12))
    with pytest.raises(ValueError, match="1,000,000"):
        SymmetryTest(VALUES).fit(10**6 + 1)


@pytest.mark.parametrize("model", [SymmetryTest, ReversibilityTest])
@pytest.mark.parametrize(
    "data",
    [VALUES.copy(), pd.Series(VALUES, DATES)[::-1], np.ma.masked_greater(VALUES, 2)],
    ids=["array", "series", "masked"],
)
def test_data_are_neither_changed_nor_shared(model, data):
    data = copy.deepcopy(data)
    before = repr(data), np.asarray(data).copy()
    test = model(data, missing="drop")
    first = test.fit(19, rng=0)
    first.summary()
    assert repr(data) == before[0]
    assert np.array_equal(np.asarray(data), before[1])
    data[:] = 0.0  # still writable, and no longer the test's concern
    assert tuple(test.fit(19, rng=0)) == tuple(first)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"statistic": "tripels"}, ValueError, "Did you mean 'triples'"),
        ({"statistic": 3}, TypeError, "statistic must be.*got 3"),
        ({"method": "wild"}, ValueError, "method must be one of.*got 'wild'"),
        ({"method": None}, TypeError, "method must be"),
        ({"alternative": "greater"}, ValueError, "'right', 'left'; got 'greater'"),
        ({"missing": "keep"}, ValueError, "missing must be"),
        ({"center": np.nan}, ValueError, "center must be a finite number; got nan"),
        ({"center": "0"}, TypeError, "center must be"),
        ({"studentize": "yes"}, TypeError, "True or False"),
        ({"statistic": "triples", "center": 0}, ValueError, "centre.*signed_rank"),
        ({"statistic": "S7", "alternative": "left"}, ValueError, "no direction"),
        ({"statistic": "S13", "studentize": True}, ValueError, "influence.*triples"),
        ({"method": "asymptotic"}, ValueError, "no limit for triples.*l_skewness"),
        ({"method": "asymptotic", "center": 0}, ValueError, "known centre"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        SymmetryTest(VALUES, **options)


@pytest.mark.parametrize(
    ("argument", "value"),
    [
        ("reps", 0),
        ("reps", 99.0),
        ("reps", True),
        ("rng", -1),
        ("rng", 0.5),
        ("n_jobs", 0),
        ("progress", "yes"),
    ],
)
def test_bad_fit_arguments(argument, value):
    with pytest.raises((TypeError, ValueError), match=f"{argument} must.*got"):
        SymmetryTest(VALUES).fit(**{argument: value})
