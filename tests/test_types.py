"""A type checker knows the public interface, and catches a user's mistakes."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.slow
def test_a_users_script_type_checks():
    # As for an installed package, errors inside the imported modules are not shown.
    options = ["--config-file=", "--strict", "--follow-imports=silent"]
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", *options, "tests/users_script.py"],
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
    )
    assert checked.returncode == 0, checked.stdout + checked.stderr
