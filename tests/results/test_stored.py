"""Results saved in format 1 must open whole in every later release.

``python -m tests.results.test_stored`` wrote the fixture, on the lowest supported
versions of the dependencies. It must never be written again.
"""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from sm_symmetry import (
    ConditionalSymmetryTest,
    ReversibilityTest,
    SymmetryTest,
    symmetry_table,
)
from sm_symmetry.resampling import Sieve

FIXTURE = Path(__file__).parents[1] / "data" / "results_v1.pkl"


def figures(results):
    frame = results.to_frame().select_dtypes("number")
    return frame.to_numpy(dtype=float).tolist()


def write_fixture():
    values = np.random.default_rng(0).gamma(4, size=24)
    dated = pd.Series(values, pd.period_range("2020Q1", periods=24, freq="Q"), name="x")
    fits = {
        "default": SymmetryTest(dated),
        "options": SymmetryTest(values, "wilcoxon", Sieve(order=1), center=3),
        "studentized": SymmetryTest(values, studentize=True),
        "function": SymmetryTest(values, lambda x: x.mean() - np.median(x)),
        "conditional": ConditionalSymmetryTest(values),
        "reversibility": ReversibilityTest(values, 2),
    }
    fits = {name: test.fit(19, rng=0) for name, test in fits.items()}
    fits["table"] = symmetry_table({"x": values, "c": [1] * 24}, reps=19, rng=0)
    for results in fits.values():
        results.summary()
    with FIXTURE.open("xb") as file:
        pickle.dump({name: (fit, figures(fit)) for name, fit in fits.items()}, file, 5)


@pytest.mark.parametrize(
    "name",
    [
        *("default", "options", "studentized", "function"),
        *("conditional", "reversibility", "table"),
    ],
)
def test_format_1_opens_whole(name):
    results, expected = pd.read_pickle(FIXTURE)[name]
    np.testing.assert_allclose(
        figures(results), expected, rtol=1e-9
    )  # SciPy's t quantile varies
    assert "19" in results.summary().as_text()
    assert results.plot(fig=Figure()).axes[0].has_data()


if __name__ == "__main__":
    write_fixture()
