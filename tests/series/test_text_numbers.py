"""The advice that comes with a refusal of text gives the right numbers."""

import re

import numpy as np
import pandas as pd
import pytest

from sm_symmetry import SymmetryTest

VALUES = np.random.default_rng(0).normal(0, 2000, 40).round(2)


def european(text):
    return text.translate(str.maketrans(",.", ".,"))


def recipes(values):
    with pytest.raises(ValueError, match="text that is not a number") as caught:
        SymmetryTest(values)
    found = re.findall(r"pd\.to_numeric.*?'coerce'\)", str(caught.value))
    return [eval(code, {"pd": pd, "values": values}) for code in found]


@pytest.mark.parametrize("container", [list, pd.Series])
@pytest.mark.parametrize(
    "write",
    [
        "{}%".format,
        "{:+.2f} %".format,
        "${:,.2f}".format,
        "{:_.2f} €".format,
        lambda x: european(f"{x:,.2f}"),
        lambda x: european(f"{x:.2f}%"),
        lambda x: f"{x:,.2f}".replace(",", "\N{NO-BREAK SPACE}"),
        lambda x: str(x).replace("-", "\N{MINUS SIGN}"),
        lambda x: f"({-x:,.2f})" if x < 0 else x,
        lambda x: f"{x}*" if x > 1000 else str(x),
        str,
    ],
)
def test_the_remedy_recovers_every_number(write, container):
    (mended,) = recipes(container([".", *map(write, VALUES), "n/a"]))
    assert np.array_equal(SymmetryTest(mended).endog, VALUES)


def test_an_ambiguous_comma_gets_both_readings():
    decimal, thousands = recipes(["1,234", "5,678"] * 10)
    assert (decimal[0], thousands[0]) == (1.234, 1234)


@pytest.mark.parametrize("texts", [["1.2K", "3M"], ["2020-01-31"], ["1,5", "1,234.5"]])
def test_no_recipe_is_given_that_would_lose_or_change_numbers(texts):
    assert recipes(texts * 10) == []
