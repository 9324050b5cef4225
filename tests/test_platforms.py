"""What Windows does differently, imitated on any system."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

DEMO = Path(__file__).parents[1] / "examples" / "demo.py"
# Under Python 3.11 on Windows, strftime encodes its format in the code page.
CODE_PAGE = """
import datetime, time
strftime = time.strftime
time.strftime = lambda text, *when: strftime(text.encode("cp1252").decode(), *when)
"""


def run(*arguments, **variables):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, env=os.environ | variables, capture_output=True, check=False
    )


def test_the_imitated_code_page_refuses_chinese():
    done = run("-c", CODE_PAGE + r"datetime.date.today().strftime('%Y\u5e74')")
    assert b"UnicodeEncodeError" in done.stderr


def test_chinese_dates_are_read_under_a_western_code_page():
    program = r"""
import pandas as pd
from sm_symmetry import SymmetryTest
labels = [f"2020\u5e74{month}\u6708" for month in range(12, 0, -1)]
print(*SymmetryTest(pd.Series(range(12, 0, -1), labels)).endog.astype(int))
"""
    done = run("-c", CODE_PAGE + program)
    assert done.stdout.split() == [b"%d" % month for month in range(1, 13)], done.stderr


@pytest.mark.slow
def test_the_demo_prints_in_a_code_page_without_accents():
    done = run(DEMO, PYTHONIOENCODING="cp932")
    assert done.stdout.count(b"Verdict") == 4, done.stderr
