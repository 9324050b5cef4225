"""skewtest takes SciPy's arguments and gives its shapes, with our test's values."""

import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sm_symmetry import SymmetryTest, SymmetryWarning, skewtest

DATA = np.random.default_rng(0).gamma(4, size=(100, 3))
FRAME = pd.DataFrame(DATA, pd.date_range("2020", periods=100), list("abc"))


def single(values, **options):
    return tuple(SymmetryTest(values, **options).fit(99, rng=0))


def ours(*args, **options):
    return skewtest(*args, reps=99, rng=0, **options)


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=60)
@given(
    others=st.lists(st.integers(0, 3), max_size=2),
    place=st.integers(0, 2),
    kind=st.sampled_from(["positive", "negative", "all", "tuple"]),
    nan_policy=st.sampled_from(["propagate", "omit"]),
    keepdims=st.booleans(),
    holes=st.integers(0, 2),
)
def test_shapes_and_nan_are_scipys(others, place, kind, nan_policy, keepdims, holes):
    place = min(place, len(others))
    rng = np.random.default_rng(holes)
    a = rng.normal(size=np.insert(others, place, 20).astype(int))
    if a.size:
        a.flat[rng.integers(a.size, size=holes)] = np.nan
    axes = {"positive": place, "negative": place - a.ndim, "all": None}
    axis = axes.get(kind, tuple({place, 0}))
    expected = stats.skewtest(a, axis, nan_policy, keepdims=keepdims)
    found = skewtest(a, axis, nan_policy, keepdims=keepdims, reps=9)
    for own, scipys in zip(found, expected, strict=True):
        assert (type(own), own.shape) == (type(scipys), scipys.shape)
        assert np.array_equal(np.isnan(own), np.isnan(scipys))


@pytest.mark.parametrize(
    ("theirs", "side"), [("two-sided",) * 2, ("greater", "right"), ("less", "left")]
)
def test_each_slice_is_the_single_test(theirs, side):
    expected = np.transpose([single(own, alternative=side) for own in DATA.T])
    cube = np.stack([DATA, DATA]).transpose(2, 0, 1)
    inputs = [(DATA, 0), (DATA.T.tolist(), 1), (FRAME, 0), (FRAME.T, -1)]
    for a, axis in (*inputs, (pl.DataFrame(DATA), 0), (FRAME[::-1], 0)):
        assert np.array_equal(ours(a, axis, alternative=theirs), expected)
    assert np.array_equal(ours(cube, 2, alternative=theirs).pvalue[:, 1], expected[1])
    assert ours(FRAME["a"][::-1], alternative=theirs) == tuple(expected[:, 0])
    scipys = stats.skewtest(DATA, alternative=theirs)
    assert np.array_equal(expected[1] < 0.5, scipys.pvalue < 0.5)


def test_workers_change_nothing():
    assert np.array_equal(ours(DATA, n_jobs=2), ours(DATA))


def test_missing_values():
    x = np.insert(DATA[:, 0], [0, 50], np.nan)
    with warnings.catch_warnings(action="error"):
        assert np.isnan(ours(x)).all()
    nullable = pd.Series(x, dtype="Float64")
    for omitted in (ours(x, 0, "omit"), ours(nullable, 0, "omit")):
        assert omitted == single(DATA[:, 0])
    assert ours(np.ma.masked_invalid(x), nan_policy="raise") == single(DATA[:, 0])
    with pytest.raises(ValueError, match="The input contains nan values"):
        ours(nullable, nan_policy="raise")


def test_inside_groupby_and_apply():
    long = FRAME.melt(var_name="name")
    by_group = long.groupby("name")["value"].apply(ours)
    assert by_group.tolist() == [single(own) for own in DATA.T]
    assert FRAME.apply(lambda own: ours(own).pvalue).tolist() == [*ours(DATA).pvalue]


def test_slices_that_cannot_be_tested_give_nan_and_one_warning():
    frame = FRAME.assign(
        flat=1.0, also=2.0, word="x", trend=np.arange(100) + FRAME["a"]
    )
    with pytest.warns(SymmetryWarning) as caught:
        pvalues = ours(frame).pvalue
    assert np.array_equal(pvalues, [*ours(DATA).pvalue, *[np.nan] * 3, 1], True)
    (warning,) = caught
    assert warning.filename == __file__
    for part in ("At flat, also: Not tested", "At word: Not", "At trend: The series"):
        assert part in str(warning.message)


@pytest.mark.parametrize(
    ("options", "error", "match"),
    [
        ({"axis": 2}, np.exceptions.AxisError, "axis 2 is out of bounds"),
        ({"axis": 0.5}, TypeError, "axis must be"),
        ({"alternative": "right"}, ValueError, "'greater', 'less'"),
        ({"nan_policy": "drop"}, ValueError, "nan_policy must be"),
    ],
)
def test_bad_arguments(options, error, match):
    with pytest.raises(error, match=match):
        skewtest(DATA, **options)
