"""Rows that are not data get a warning that names them, and true extremes do not."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sm_symmetry import SymmetryTest, SymmetryWarning, symmetry_table
from sm_symmetry.series import clean_series
from tests.monte_carlo import highest_rate

pytestmark = pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")

Y = np.random.default_rng(0).gamma(4, 2, size=260) - 7


@given(
    code=st.sampled_from([-99.99, -99, -999, 999.9, 9999, -8888, -32768, 1e20]),
    count=st.sampled_from([5, 36, 400]),
    at=st.integers(0, Y.size),
    dtype=st.sampled_from(["f4", "f8"]),
)
def test_a_repeated_code_is_named(code, count, at, dtype):
    (warning,) = clean_series(np.insert(Y, [at] * count, code).astype(dtype)).warnings
    assert f"{code:.7g} occurs {count} times" in warning.text


@pytest.mark.parametrize(
    "values",
    [
        np.r_[Y, [-99.99] * 20, -999],
        np.r_[np.maximum(Y, 0) ** 2, [-99.9] * 9],
        np.r_[np.arange(200) % 5 + 1, [-9] * 12],
    ],
    ids=["beside another", "rainfall", "a five-point scale"],
)
def test_codes_are_found_in_awkward_company(values):
    assert "like a code" in clean_series(values).warnings[0].text


def test_the_remedy_for_a_code_works():
    coded = pd.Series(np.r_[[-99.99] * 36, Y[:99], -99.99, Y[99:]], name="y")
    with pytest.warns(SymmetryWarning, match=r"na_values=\[-99.99\].*missing='drop'"):
        SymmetryTest(coded).fit(1)
    with pytest.warns(SymmetryWarning, match="^y: The value -99.99"):
        symmetry_table(coded, reps=1)
    read = pd.read_csv(io.StringIO(coded.to_csv()), index_col=0, na_values=[-99.99])
    np.testing.assert_allclose(SymmetryTest(read, missing="drop").endog, Y)


TRUE_EXTREMES = {
    "floor": lambda rng: np.maximum(rng.normal(size=300), -0.5),
    "both limits": lambda rng: rng.standard_t(2, 300).clip(-9.99, 9.99),
    "top-coded": lambda rng: np.minimum(rng.lognormal(8.5, 1.5, 300), 99_999),
    "closed days": lambda rng: rng.normal(500, 5, 300) * (np.arange(300) % 7 > 0),
    "whole shares": lambda rng: np.maximum(rng.beta(1, 50, 300), rng.random(300) < 0.1),
    "rare counts": lambda rng: rng.negative_binomial(0.1, 0.05, 300),
    "rate moves": lambda rng: np.rint(0.4 * rng.standard_t(3, 300)) / 4,
    "half the limit": lambda rng: np.log(
        np.where((x := rng.lognormal(size=300)) < 0.7, 0.35, x)
    ),
}


@pytest.mark.parametrize("kind", TRUE_EXTREMES)
def test_floors_caps_and_zeros_are_spared(kind):
    rng = np.random.default_rng(0)
    warned = [bool(clean_series(TRUE_EXTREMES[kind](rng)).warnings) for _ in range(100)]
    assert np.mean(warned) <= highest_rate(0.005, 100)


YEAR, MONTH = np.repeat(np.arange(2000, 2020), 13), np.tile(np.arange(1, 14), 20)
FIFTHS = np.repeat(np.arange(1960, 2012), 5), np.tile(np.arange(1, 6), 52)
NAMES = [*pd.date_range("2000", periods=12, freq="MS").strftime("%b"), "Annual"]
QUARTERS = [f"{y}Q{q}" if q < 5 else str(y) for y, q in zip(*FIFTHS, strict=True)]
# The end of an annual label, the rows in each year, and the columns that say when.
TOTALS = [
    ("M13", 13, {"year": YEAR, "period": [f"M{month:02}" for month in MONTH]}),
    ("13", 13, {"year": YEAR, "month": MONTH}),
    ("Annual", 13, {"year": YEAR, "month": NAMES * 20}),
    ("M13", 13, {"date": [f"{y}M{m:02}" for y, m in zip(YEAR, MONTH, strict=True)]}),
    ("13", 13, {"date": YEAR * 100 + MONTH}),
    ("Q05", 5, {"year": FIFTHS[0], "period": [f"Q0{q}" for q in FIFTHS[1]]}),
    ("", 5, {"date": QUARTERS}),
    ("", 5, {"date": [pd.Period(label) for label in QUARTERS]}),
]


@pytest.mark.parametrize(("label", "rows", "columns"), TOTALS)
def test_annual_rows_are_named_and_dropping_them_works(label, rows, columns):
    frame, time = pd.DataFrame(columns).assign(y=Y)[::-1], list(columns)
    message = rf"'(\d{{4}})?{label}' seems to stand for a whole year"
    for call in (
        lambda: SymmetryTest(frame.set_index(time)).fit(1),
        lambda: symmetry_table(frame, time=time, reps=1),
    ):
        with pytest.raises((ValueError, SymmetryWarning), match=message):
            call()
    kept = frame[frame.index % rows < rows - 1]
    assert np.array_equal(SymmetryTest(kept.set_index(time)).endog, kept["y"][::-1])


def test_years_that_give_way_to_quarters_are_named():
    quarters = pd.period_range("1960", periods=240, freq="Q").astype(str)
    series = clean_series(pd.Series(Y, [*map(str, range(1940, 1960)), *quarters]))
    assert re.match(r"The label '19[45]\d' seems to stand for", series.warnings[0].text)
