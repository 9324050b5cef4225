"""The notice of compiling, each time in a new process with a cache of its own."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow
NOTICE = "sm_symmetry: compiling on first use, please wait\n"
TERMINAL = "sys.stderr.isatty = lambda: True"
NOTEBOOK = "sys.modules['ipykernel'] = sys"
# The asymptotic test needs few kernels, and has no replicates to draw a bar for.
PROGRAM = """
import sys
import numba
import numpy as np
from sm_symmetry import SymmetryTest
{audience}
x = np.random.default_rng(0).normal(size=80)
SymmetryTest(x, "l_skewness", "asymptotic").fit(progress={progress!r})
numba.njit(lambda: 1)()
"""


def stderr(cache, audience, progress="auto", **variables):
    environment = {k: v for k, v in os.environ.items() if k != "TQDM_DISABLE"}
    environment |= {"NUMBA_CACHE_DIR": str(cache), **variables}
    program = PROGRAM.format(audience=audience, progress=progress)
    command = [sys.executable, "-c", program]
    done = subprocess.run(
        command, env=environment, capture_output=True, text=True, check=True
    )
    assert len(list(cache.rglob("*.nbi"))) > 1
    return done.stderr


@pytest.mark.parametrize("audience", [TERMINAL, NOTEBOOK])
def test_compiling_is_announced_once_but_not_loading_or_the_users_own(
    tmp_path, audience
):
    assert stderr(tmp_path, audience) == NOTICE
    assert stderr(tmp_path, audience) == ""


@pytest.mark.parametrize(
    ("audience", "options"),
    [("", {}), (TERMINAL, {"progress": False}), (NOTEBOOK, {"TQDM_DISABLE": "1"})],
)
def test_compiling_is_silent_in_a_log_and_on_request(tmp_path, audience, options):
    assert stderr(tmp_path, audience, **options) == ""


def test_a_transformer_announces_it_too(tmp_path):
    rolling = (
        "from sm_symmetry.preprocessing import RollingSymmetry\n"
        "RollingSymmetry(10).fit_transform(np.arange(12.0)[:, None] ** 2)"
    )
    assert stderr(tmp_path, f"{TERMINAL}\n{rolling}", progress=False) == NOTICE
