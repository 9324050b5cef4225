import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.compose import TransformedTargetRegressor
from sklearn.linear_model import LinearRegression

from sm_symmetry.preprocessing import SymmetrizingTransformer
from sm_symmetry.preprocessing._power_map import PowerMap

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")

_rng = np.random.default_rng(0)
U, Z = _rng.exponential(size=400), _rng.normal(size=400)
FIXABLE = {
    "lognormal": (np.exp(Z), "box-cox"),
    "wide lognormal": (np.exp(8 * Z), "box-cox"),
    "pareto": (np.exp(U), "box-cox"),
    "huge": (1e150 * U, "box-cox"),
    "tiny": (1e-150 * U, "box-cox"),
    "outlier": (np.append(U, 1e12), "box-cox"),
    "left of 2000": (2000 - 3 * U, "yeo-johnson"),
    "right of 1e9": (1e9 + U, "yeo-johnson"),
    "both signs": (np.exp(Z) - 2, "yeo-johnson"),
    "mirrored": (2 - np.exp(Z), "yeo-johnson"),
    "negative": (-U, "yeo-johnson"),
    "counts": (np.floor(9 * U), "yeo-johnson"),
}
COLUMNS = {name: column for name, (column, _) in FIXABLE.items()} | {
    "wild outlier": np.append(U - 1, 1e100),
}


def fit(column):
    return SymmetrizingTransformer(reps=99, random_state=0).fit(column[:, np.newaxis])


def apply(method, column):
    return method(np.asarray(column)[:, np.newaxis])[:, 0]


def l_skewness(values):
    """From probability-weighted moments (Hosking, 1990)."""
    x, n, rank = np.sort(values), len(values), np.arange(len(values))
    b0, b1 = x.mean(), (x * rank).mean() / (n - 1)
    b2 = (x * rank * (rank - 1)).mean() / ((n - 1) * (n - 2))
    return (6 * b2 - 6 * b1 + b0) / (2 * b1 - b0)


@pytest.mark.parametrize("name", FIXABLE)
def test_output_is_scipys_transform_with_no_l_skewness(name):
    column, family = FIXABLE[name]
    transformer = fit(column)
    result, power = apply(transformer.transform, column), transformer.lambdas_[0]
    assert transformer.families_[0] == family
    assert l_skewness(result) == pytest.approx(0, abs=1e-6)
    if family == "box-cox":
        scaled, curve, offset = column / np.median(column), stats.boxcox, 0
    else:
        spread = stats.iqr(column, interpolation="nearest")
        scaled, curve, offset = (
            (column - np.median(column)) / spread,
            stats.yeojohnson,
            1,
        )
    # Where a negative power of the base has fallen to a quarter, the log takes over.
    sign = -1 if offset and power > 2 else 1
    own = 2 - power if sign < 0 else power
    knee = 0.25 ** (1 / own) if own < -0.01 else np.inf
    bases = sign * scaled + offset
    expected = curve(sign * (np.minimum(sign * scaled, knee - offset)), power)
    expected += sign * 0.25 * np.log(np.maximum(bases / knee, 1))
    assert_allclose(result, expected / expected.std(), atol=1e-6)


def test_a_symmetric_log_gets_the_log():
    logs = np.random.default_rng(1).permutation([*Z, 0, *-Z])
    transformer = fit(np.exp(logs))
    assert transformer.lambdas_[0] == pytest.approx(0, abs=1e-8)
    assert_allclose(apply(transformer.transform, np.exp(logs)), logs / logs.std(), 1e-6)


def test_yeo_johnson_respects_mirroring_and_units():
    right, left = fit(U - 1), fit(1e-100 * (2000 - 3 * U))
    assert left.lambdas_[0] == pytest.approx(2 - right.lambdas_[0])


@pytest.mark.parametrize("name", COLUMNS)
def test_the_map_is_increasing_and_invertible_far_beyond_the_data(name):
    column = COLUMNS[name]
    transformer = fit(column)
    assert transformer.families_[0] != "none"
    far = np.ptp(column) * np.logspace(-2, 12, 30)
    points = np.unique([*column, 0, *(column.min() - far), *(column.max() + far)])
    result = apply(transformer.transform, points)
    assert np.isfinite(result).all()
    assert (np.diff(result) > 0).all()
    restored = apply(transformer.inverse_transform, result)
    assert_allclose(restored, points, rtol=1e-9, atol=1e-12 * np.abs(column).mean())

    forecasts = np.linspace(-1000, 1000, 101)
    restored = apply(transformer.inverse_transform, forecasts)
    assert (np.diff(restored) > 0).all()
    assert_allclose(apply(transformer.transform, restored), forecasts, atol=1e-5)


@pytest.mark.parametrize("name", ["lognormal", "both signs", "negative"])
def test_the_continuation_is_the_tangent(name):
    column = COLUMNS[name]
    transform = fit(column).transform
    for end, outward in ((column.min(), -1), (column.max(), 1)):
        points = end + outward * np.array([-1e-7, 0, 1, 100])
        slopes = np.diff(apply(transform, points)) / np.diff(points)
        assert_allclose(slopes, slopes[0], rtol=1e-4)


@given(
    seed=st.integers(0, 1000),
    bend=st.floats(0.5, 5),
    scale=st.sampled_from([1e-20, 1.0, 1e20]),
    offset=st.sampled_from([-50, 0, 50]),
    sign=st.sampled_from([-1, 1]),
    dtype=st.sampled_from([np.float32, np.float64]),
)
def test_round_trip(seed, bend, scale, offset, sign, dtype):
    lognormal = np.random.default_rng(seed).lognormal(0, bend, 150)
    column = np.sort(scale * (offset + sign * lognormal)).astype(dtype)
    transformer = fit(np.random.default_rng(seed).permutation(column))
    result = apply(transformer.transform, column)
    assert result.dtype == dtype
    assert (np.diff(result) >= 0).all()
    tolerance = 1e-3 if dtype is np.float32 else 1e-9
    restored = apply(transformer.inverse_transform, result)
    assert_allclose(restored, column, rtol=tolerance, atol=tolerance * scale)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_results_beyond_the_range_of_floats_saturate(dtype, scale):
    transformer = fit((scale * U).astype(dtype))
    extremes = np.array([np.finfo(dtype).min, 0, np.finfo(dtype).max], dtype)
    for method in (transformer.transform, transformer.inverse_transform):
        result = apply(method, extremes)
        assert np.isfinite(result).all()
        assert result[0] < result[1] < result[2]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_other_columns_and_nan_come_back_bit_for_bit(dtype):
    symmetric = np.random.default_rng(1).permutation(np.append(Z[:200], -Z[:200]))
    few = np.where(np.arange(400) < 9, U, np.nan)
    X = np.column_stack([U, symmetric, Z > 1, np.full(400, -0.0), few, U * np.nan])
    X = X.astype(dtype)
    X[5, 0] = np.nan
    transformer = SymmetrizingTransformer(random_state=0).fit(X)
    assert_array_equal(transformer.lambdas_[1:], 1)
    for result in (transformer.transform(X), transformer.inverse_transform(X)):
        assert result[:, 1:].tobytes() == X[:, 1:].tobytes()
        assert_array_equal(np.isnan(result), np.isnan(X))
        assert (result[:5, 0] != X[:5, 0]).all()


def test_as_the_transformer_of_a_target():
    X, y = Z[:, np.newaxis], np.exp(Z)
    transformer = SymmetrizingTransformer(random_state=0)
    model = TransformedTargetRegressor(LinearRegression(), transformer=transformer)
    assert model.fit(X, y).score(X, y) > LinearRegression().fit(X, y).score(X, y)
    assert np.isfinite(model.predict([[-1e6], [1e6]])).all()


@pytest.mark.filterwarnings("error")
def test_inverse_transform_checks_columns_but_needs_no_names():
    frame = pd.DataFrame({"a": U, "b": -U})
    transformer = SymmetrizingTransformer(random_state=0).fit(frame)
    assert_allclose(transformer.inverse_transform(transformer.transform(frame)), frame)
    with pytest.raises(ValueError, match="same order"):
        transformer.inverse_transform(frame[["b", "a"]])
    with pytest.raises(ValueError, match="expecting 2 features"):
        transformer.inverse_transform([[1.0]])


def test_a_power_that_falls_short_is_reported():
    summary = fit(COLUMNS["wild outlier"]).summary().as_text()
    assert "The power reached its bound" in " ".join(summary.split())


def test_summary_shows_before_and_after_and_keeps_names_as_text():
    name = "<b>a,b</b> & 5%_{x}"
    frame = pd.DataFrame({name: U, "=1+1": 0.7, "rare": U * (Z > 1), "dummy": Z > 1})
    transformer = SymmetrizingTransformer(random_state=0).fit(frame)
    summary = transformer.summary()
    rows = {row[0]: row[1:] for row in csv.reader(io.StringIO(summary.as_csv()))}
    power, before = f"{transformer.lambdas_[0]:.3f}", f"{l_skewness(U):.3f}"
    assert rows[name] == ["0.001", "0.001", "box-cox", power, before, "0.000"]
    assert rows["'=1+1"] == ["-", "-", "none", "-", "-", "-"]
    assert "<b>" not in summary.as_html()
    assert r"\& 5\%\_" in summary.as_latex()
    text = " ".join(summary.as_text().split())
    assert "Transformed 1 of 4" in text
    assert "Column '=1+1': Not tested" in text
    assert "'rare', 'dummy': Asymmetric, but left alone" in text


def test_the_power_neither_flattens_a_tail_to_rounding_nor_overflows():
    box_cox = PowerMap("box-cox", shift=0, scale=1, low=1e-25, high=10)
    # (1e-25) ** 0.2 is the flattening allowed, and (1e-25) ** -2 the stretching.
    assert box_cox.power_bounds(1e5) == pytest.approx((-2, 0.2))
    yeo_johnson = PowerMap("yeo-johnson", shift=0, scale=1, low=-1e20, high=1e25)
    assert yeo_johnson.power_bounds(1e5) == pytest.approx((2 - 2.5, 2))
