"""Results saved in format 1 must open whole in every later release."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from tests.storage.exchange import plain_copy

FIXTURE = Path(__file__).parents[1] / "data" / "results_v1.pkl"


def figures(results):
    # Frames have gained columns since, after this one.
    frame = results.to_frame().select_dtypes("number").loc[:, :"nobs"]
    return frame.to_numpy(dtype=float).tolist()


@pytest.mark.parametrize(
    "name",
    [
        *("default", "options", "studentized", "function"),
        *("conditional", "reversibility", "table"),
    ],
)
@pytest.mark.parametrize("stored_again", [False, True])
def test_format_1_opens_whole(name, stored_again):
    results, expected = pickle.loads(FIXTURE.read_bytes())[name]
    results = plain_copy(results) if stored_again else results
    np.testing.assert_allclose(
        figures(results), expected, rtol=1e-9
    )  # SciPy's t quantile varies
    assert "19" in results.summary().as_text()
    assert results.plot(fig=Figure()).axes[0].has_data()


@pytest.mark.parametrize("name", ["default", "options", "conditional", "reversibility"])
def test_a_model_of_format_1_can_be_fitted_again(name):
    results = pickle.loads(FIXTURE.read_bytes())[name][0]
    again = results.model.fit(19, rng=0)
    assert (type(again), again.nobs) == (type(results), results.nobs)
    np.testing.assert_allclose(again.params, results.params)


def test_plain_pickle_finds_the_old_paths_before_the_package_is_imported():
    program = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb'))))"
    assert (
        subprocess.check_output([sys.executable, "-c", program, FIXTURE]).strip()
        == b"7"
    )


@pytest.mark.parametrize(
    ("module", "name"),
    [("statistics._user", "OddFunction"), ("results._table", "SymmetryTable")],
)
def test_an_old_path_gives_its_own_class_and_no_other(module, name):
    found = pickle.loads(f"csm_symmetry.{module}\n{name}\n.".encode())
    assert found.__name__ == name
    assert not hasattr(sys.modules[f"sm_symmetry.{module}"], "SymmetryTest")
