"""The README and the demo run, and the manual's links and tables are current.

The manual's code cells and gallery run when it is built.
"""

import builtins
import doctest
import importlib
import re
import runpy
import symtable
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot as plt
from scipy import stats

from benchmarks.calibration import tables
from benchmarks.markdown import stored_timings, with_tables
from sm_symmetry.statistics import Triples

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A block of code, and the output if that follows at once.
BLOCK = re.compile(r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)


@pytest.mark.parametrize(
    "page", [PAGES[0], ROOT / "docs/speed.md"], ids=lambda p: p.name
)
def test_code_runs_and_prints_what_is_shown(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for code, shown in BLOCK.findall(page.read_text("utf-8")):
        exec(compile(code, page.name, "exec"), namespace)
        printed = capsys.readouterr().out
        if shown:
            assert printed.split() == shown.split()
    plt.close("all")


@pytest.mark.filterwarnings("error::sm_symmetry.SymmetryWarning")
def test_the_demo_gives_four_verdicts(capsys):
    runpy.run_path(str(ROOT / "examples/demo.py"), run_name="__main__")
    verdicts = re.findall(r"Verdict: (.*?)(?:,| at)", capsys.readouterr().out)
    assert verdicts == [
        "no evidence of asymmetry",
        "skewed to the right",
        "asymmetric",
        "the model does not fit",
    ]


@pytest.mark.parametrize(
    "package", ["", ".preprocessing", ".resampling", ".simulation", ".statistics"]
)
def test_docstring_examples_import_what_they_use(package):
    # doctest lends them their module's names, which a reader who copies one lacks.
    module = importlib.import_module(f"sm_symmetry{package}")
    for name in module.__all__:
        examples = doctest.DocTestParser().get_examples(getattr(module, name).__doc__)
        table = symtable.symtable("".join(e.source for e in examples), name, "exec")
        borrowed = {s.get_name() for s in table.get_symbols() if not s.is_local()}
        assert borrowed <= set(dir(builtins)), name


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [t for t in targets if not (page.parent / t).exists()] == []


@pytest.mark.parametrize(
    "stored",
    sorted((ROOT / "benchmarks/calibration/results").glob("*.csv")),
    ids=lambda p: p.stem,
)
def test_the_manual_shows_the_stored_rates(stored):
    page = (ROOT / "docs/rates.md").read_text("utf-8")
    frames = getattr(tables, stored.stem)(pd.read_csv(stored))
    assert with_tables(page, stored.stem, frames) == page


def test_the_manual_shows_the_stored_timings():
    page = (ROOT / "docs/speed.md").read_text("utf-8")
    for name in set(re.findall(r"<!-- table: (\w+) -->", page)):
        assert with_tables(page, name, stored_timings(name)) == page


def test_the_manual_turns_the_index_into_the_right_skewness():
    page = (ROOT / "docs/triples.md").read_text("utf-8")
    indices, skews = (
        [float(cell) for cell in re.search(rf"\| {row} \|(.*)\|", page)[1].split("|")]
        for row in ("Triples index", "Skewness")
    )
    shares = (np.arange(2500) + 0.5) / 2500
    found = [Triples()(stats.gamma.ppf(shares, 4 / skew**2)) / 50 for skew in skews]
    np.testing.assert_allclose(indices, found, atol=5e-4)
