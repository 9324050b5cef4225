"""Text that is no number is named, and the remedies give the right numbers."""

import io

import numpy as np
import pandas as pd
import pytest

from sm_symmetry import SymmetryTest

VALUES = np.random.default_rng(0).normal(0, 2000, 40).round(2)


def column(texts, **options):
    return pd.read_csv(io.StringIO("\n".join(["y", *texts])), sep=";", **options)["y"]


@pytest.mark.parametrize(
    ("texts", "options"),
    [
        ([".", *map(str, VALUES)], {"na_values": ["."]}),
        ([f"{x:,.2f}" for x in VALUES], {"thousands": ","}),
        ([str(x).replace(".", ",") for x in VALUES], {"decimal": ","}),
    ],
)
def test_each_option_that_is_named_recovers_every_number(texts, options):
    first = next(text for text in texts if "," in text or text == ".")
    with pytest.raises(ValueError, match=f"{first!r} at label.*{next(iter(options))}="):
        SymmetryTest(column(texts))
    np.testing.assert_allclose(SymmetryTest(column(texts, **options)).endog, VALUES)


def test_signs_are_never_dropped_unasked():
    percents = pd.Series([f"{x}%" for x in VALUES])
    with pytest.raises(ValueError, match="Remove signs such as %"):
        SymmetryTest(percents)
    assert np.array_equal(SymmetryTest(percents.str.rstrip("%")).endog, VALUES)


def test_text_keeps_every_digit_and_may_be_blank():
    exact = np.random.default_rng(0).normal(size=40)
    texts = ["", "NaN", None, *(f" {value!r}" for value in exact.tolist())]
    assert np.array_equal(SymmetryTest(texts).endog, exact)
