"""A code for missing data is refused by name, and true extremes are not."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.datasets import sunspots

from sm_symmetry import SymmetryTest
from sm_symmetry.series._codes import find_code
from tests.monte_carlo import highest_rate

pytestmark = pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")

Y = np.random.default_rng(0).gamma(4, 2, size=260) - 7


@given(
    code=st.sampled_from([-99.99, -99, -999, 999.9, 9999, -8888, 99_999]),
    count=st.sampled_from([5, 36, 400]),
    at=st.integers(0, Y.size),
    dtype=st.sampled_from(["f4", "f8"]),
)
def test_a_repeated_code_is_named(code, count, at, dtype):
    with pytest.raises(ValueError, match=re.escape(f"{code:.7g} occurs {count} times")):
        SymmetryTest(np.insert(Y, [at] * count, code).astype(dtype))


@pytest.mark.parametrize(
    "values",
    [
        np.r_[Y, [-99.99] * 20, -999],
        np.r_[np.maximum(Y, 0) ** 2, [-99] * 9],
        np.r_[np.arange(200) % 5 + 1, [-9] * 12],
        np.r_[100 * np.random.default_rng(0).gamma(2, 0.5, 200), [-200] * 20],
        np.r_[sunspots.load().data["SUNACTIVITY"].round(), [-1] * 30],
        np.r_[Y, -9999],
        np.r_[Y, -999, 999],
        np.r_[np.abs(Y), -1],
    ],
    ids=[
        "beside another",
        "rainfall",
        "a five-point scale",
        "-200",
        "-1",
        "just once",
        "at both ends",
        "one -1",
    ],
)
def test_codes_are_found_in_awkward_company(values):
    with pytest.raises(ValueError, match="like a code"):
        SymmetryTest(values)


def test_the_remedy_for_a_code_works():
    coded = pd.Series(np.r_[[-99.99] * 36, Y[:99], -99.99, Y[99:]], name="y")
    with pytest.raises(ValueError, match=r"=\[-99.99\].*'drop'.*missing='none'"):
        SymmetryTest(coded)
    assert np.array_equal(SymmetryTest(coded, missing="none").endog, coded)
    with pytest.raises(ValueError, match="1 missing value inside"):
        SymmetryTest(coded.mask(coded.index == 50), missing="none")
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
    "counts from -1": lambda rng: 0.25 * (rng.poisson(2, 300) - 1),
    "mild frosts": lambda rng: np.rint(rng.normal(17, 7, 300)),
    "waits less one": lambda rng: rng.geometric(0.05, 300) - 2,
    "centred sales": lambda rng: (
        (x := rng.normal(500, 5, 300) * (rng.random(300) < 0.2)) - x.mean()
    ),
    "bets": lambda rng: np.where(rng.random(300) < 0.6, -1, rng.gamma(2, 1, 300)),
    "low prices": lambda rng: np.r_[rng.normal(500, 20, 300), [9.99, 99] * 5],
    "a rent": lambda rng: np.r_[rng.normal(0, 30, 300), [-1200] * 12],
    "timeouts": lambda rng: np.r_[rng.gamma(4, 50, 300), [30_000] * 9],
    "a price cap": lambda rng: np.r_[rng.normal(50, 10, 300), [3000] * 5],
    "tenths": lambda rng: rng.normal(2, 0.9, 200).round(1),
    "half the limit": lambda rng: np.log(
        np.where((x := rng.lognormal(size=300)) < 0.7, 0.35, x)
    ),
}


@pytest.mark.parametrize("kind", TRUE_EXTREMES)
def test_floors_caps_and_zeros_are_spared(kind):
    rng = np.random.default_rng(0)
    found = [bool(find_code(1.0 * TRUE_EXTREMES[kind](rng), "")) for _ in range(400)]
    assert np.mean(found) <= highest_rate(0.005, 400)


@pytest.mark.parametrize("value", [11, 22, 5.5, -11.0, -50])
def test_one_unusual_sale_or_refund_is_data(value):
    sales = np.insert(np.random.default_rng(0).choice([0.0, 0.5, 1], 100), 40, value)
    assert SymmetryTest(sales).endog[40] == value
