"""Table floats: mathematics for figures, and text for text."""

import re
import shutil
import subprocess
import unicodedata

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from matplotlib.text import Text
from pylatexenc.latex2text import LatexNodes2Text

from sm_symmetry import (
    ConditionalSymmetryTest,
    SymmetryTest,
    reversibility_table,
    symmetry_table,
)
from sm_symmetry._remarks import Remark
from sm_symmetry.results import _latex_text as latex_text
from sm_symmetry.results._figures import Entry, Note, number, probability
from sm_symmetry.results._parts import closing, hypotheses
from sm_symmetry.results._report import Report, Table
from tests.storage import exchange
from tests.storage.doubtful import results as with_warnings

pytestmark = pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
FRAME = pd.DataFrame(
    -np.random.default_rng(0).exponential(size=(120, 2)), columns=["-1.5", "a_b & 5%"]
)
TABLE = symmetry_table(FRAME, rng=0)
UNICODE = ["Δ log GDP", "π ≥ 2", "\N{MINUS SIGN}1", "Côte", "Śląsk", "«þ»", "m² €"]


@pytest.fixture(scope="module")
def doubtful():
    data = FRAME.assign(level=np.arange(120.0), short=FRAME["-1.5"][:19], flat=1.0)
    return symmetry_table(data, ["triples", "l_skewness", "skewness"], reps=19, rng=0)


def named(names):
    return symmetry_table(dict.fromkeys(names, FRAME["-1.5"][:19]), reps=19, rng=0)


def tabulars(latex):
    return re.findall(r"\\begin\{tabular.*?\\end\{tabular", latex, re.DOTALL)


def test_a_caption_or_a_label_gives_a_whole_float():
    summary = TABLE.summary()
    assert r"\begin{table}" not in summary.as_latex()
    assert r"\caption{Symmetry Tests}" in summary.as_latex(label="tab:a_b")
    latex = summary.as_latex(caption="Skew at 5% & $x$", label="tab:a_b")
    assert latex.startswith(r"\begin{table}")
    assert latex.endswith(r"\end{table}")
    assert "\\caption{Skew at 5\\% \\& \\$x\\$}\n\\label{tab:a_b}" in latex
    estimate = TABLE.to_frame()["estimate"][0]
    assert f"\n-1.5 & $120$ & ${estimate:.3f}{{}}^{{***}}$ $(0.001)$" in latex
    assert r"$^{**}$~$p \le 0.05$" in latex
    with pytest.raises(ValueError, match="label must"):
        summary.as_latex(label="a}\\input{b")


def test_a_float_has_the_notes_of_a_paper_and_no_advice(doubtful):
    summary = doubtful.summary()
    latex = summary.as_latex("Doubts")
    assert latex == summary.as_latex("Doubts", notes="paper")
    assert latex.count(r"\begin{table}") == 1
    assert re.search("Observations.*Triples.*L-skewness.*Skewness", latex)
    notes = latex.partition(r"\begin{minipage}")[2].splitlines()[1:-2]
    for needed in ("Each entry is", "wild sieve", "Sample: 0 to 119", "(Holm)"):
        assert needed in notes[0]
    for name, doubt in {"level": "trend", "short": "19 obs", "flat": "const"}.items():
        (row,) = (line for line in latex.splitlines() if line.startswith(name))
        (line,) = (note for note in notes if doubt in note)
        letter = re.match(r"\$\^\{\\mathrm\{(\w)\}", line)[1]
        assert len(re.findall(rf"mathrm\{{\w*{letter}", row)) == 3
    for advice in ("SymmetryTest(", "Pass reps", "Trimmed", "Check that"):
        assert advice not in latex
        assert advice in summary.as_latex()
        assert advice in summary.as_latex("Doubts", notes="all")
        assert advice not in summary.as_latex(notes="paper")
    assert "Each entry" not in summary.as_latex("Doubts", notes="none")
    with pytest.raises(ValueError, match="notes must be one of 'all', 'paper'"):
        summary.as_latex(notes="papers")


def test_any_report_separates_its_notes():
    notes = ["Plain.", Note("Advice."), Note("Long.", paper="Short.")]
    paragraphs = [
        "Verdict: no.",
        hypotheses("None.", "")[0],
        *closing(notes, [Remark("odd", "Odd.", "Mend.")]),
    ]
    report = Report([Table([["a", "1"]], ["", "b"])], paragraphs)
    assert "{Notes:} $H_0$: None. Odd. Plain. Short.\\par" in report.as_latex("A")
    report.add_extra_txt(["Source: our own."])
    assert "{Notes:} Source: our own.\\par" in report.as_latex("A")


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (probability(1e-5), "${<}0.001$"),
        (number(-2.5e-7), r"$-2.50 \times 10^{-7}$"),
        (number(2.5e12), r"$2.50 \times 10^{12}$"),
        ("-2.5e-07 (<0.001)", r"$-2.5 \times 10^{-7}$ $({<}0.001)$"),
        (Entry("-0.1", "**", "a", "<0.001"), r"$-0.1{}^{**\mathrm{a}}$ $({<}0.001)$"),
    ],
)
def test_numbers_keep_their_signs(cell, expected):
    assert f"x & {expected} \\\\" in Table([["x", cell]], ["", "y"]).as_latex_tabular()


@given(st.floats(-1e30, 1e30))
def test_a_number_reads_back_from_latex(value):
    printed = number(value)
    latex = Table([["x", printed, "", ""]]).as_latex_tabular()
    digits, power = re.search(r"\$(\S+)(?: \\times 10\^\{(.*)\})?\$", latex).groups()
    assert float(f"{digits}e{power or 0}") == float(printed)


def test_our_formulas_are_mathematics_and_the_same_words_of_a_user_are_not():
    falls = -np.random.default_rng(0).exponential(size=200)
    summary = SymmetryTest(falls, alternative="left").fit(99, rng=0).summary()
    words = "H0: p = 0.010, -0.25 and |statistic|"
    summary.add_extra_txt([summary.extra_txt, words])
    latex = summary.as_latex()
    assert re.search(r"\(\$p = 0.010\$\).*\$H_0\$:.*values: \$-0.\d+\$", latex, re.S)
    assert r"H0: p = 0.010, -0.25 and \textbar{}statistic" in latex
    paper = summary.as_latex("A")
    assert "Verdict" not in paper
    assert "H0: p = 0.010" in paper


@pytest.mark.filterwarnings("ignore::sm_symmetry.SymmetryWarning")
def test_no_other_output_shows_how_a_formula_is_carried():
    for results in (*exchange.results().values(), *with_warnings().values()):
        if hasattr(results, "to_frame") and hasattr(results, "summary"):
            summary, figure = results.summary(), results.plot(fig=Figure())
            texts = [str(summary), summary.as_html(), summary.as_csv(), repr(results)]
            texts += [summary.as_latex(), results.to_frame().to_csv()]
            texts += [text.get_text() for text in figure.findobj(Text)]
            assert not re.search("[\ufdd0-\ufdef]", "".join(texts))


@pytest.mark.parametrize("name", ["2e+5", "1*", "(3)", "<0.001", "a -1.5", "p = 3"])
def test_names_are_never_mathematics(name):
    def formulas(name):
        series = FRAME["-1.5"][:19].rename(name)

        def statistic(x):
            return x.mean() - np.median(x)

        statistic.__name__ = name
        for results in (
            symmetry_table(
                {name: series, "b": FRAME["-1.5"]}, statistic, reps=19, rng=0
            ),
            SymmetryTest(series).fit(19, rng=0),
        ):
            yield re.findall(r"\$.*?\$", results.summary().as_latex())

    assert list(formulas(name)) == list(formulas("plain"))


def test_unicode_becomes_commands_that_read_back():
    latex = named(UNICODE).summary().as_latex("Δ")
    assert latex.isascii()
    plain = re.sub(r"\\fontencoding\{T1\}", "", tabulars(latex)[0])
    for name, row in zip(UNICODE, plain.splitlines()[3:], strict=False):
        read = LatexNodes2Text().latex_to_text(row.partition(" & ")[0])
        expected = name.replace("\N{MINUS SIGN}", "-")
        assert unicodedata.normalize("NFC", read) == expected


def test_other_scripts_are_kept_and_name_their_engine():
    latex = named(["Инфляция", "物価"]).summary().as_latex()
    assert re.match("% .*LuaLaTeX", latex)
    assert "\nИнфляция & " in latex
    assert "\n物価 & " in latex


@given(st.integers(1, 120), st.integers(0, 60), st.sampled_from([None, "A"]))
def test_pages_hold_each_row_once_and_never_notes_alone(count, notes, caption):
    rows = [[f"row{k}", Entry("0.1", pvalue="0.5")] for k in range(count)]
    report = Report([Table(rows, ["", "x"])], ["A note."] * notes)
    latex = report.as_latex(caption, notes="all")
    assert re.findall(r"row\d+", latex) == [row[0] for row in rows]
    assert latex.count("A note.") == notes
    assert max(tabular.count("row") for tabular in tabulars(latex)) < 40
    for page in re.findall(r"\\begin\{table\}.*?\\end\{table\}", latex, re.DOTALL):
        assert 0 < page.count("row") <= 40 - page.count("A note.")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_tables_compile_and_fit_the_page(tmp_path, size, doubtful):
    many = symmetry_table(pd.concat(dict.fromkeys(range(50), FRAME), axis=1), reps=19)
    results = [
        symmetry_table(FRAME, ["triples", "psi1", "boos", "sign", "mira"], reps=19),
        reversibility_table(FRAME.cumsum(), 8, reps=19),
        ConditionalSymmetryTest(FRAME.iloc[:, 1]).fit(19),
        named([*UNICODE, "a long name " * 8, "`a' -- b"]),
        doubtful,
    ]
    summaries = [many.summary(max_rows=None), *(r.summary() for r in results)]
    body = "\n\\clearpage\n".join(
        latex
        for k, summary in enumerate(summaries)
        for latex in (summary.as_latex("#1 ~^_", f"t{k}"), summary.as_latex())
    )
    preamble = rf"\documentclass[{size}]{{article}}\usepackage{{booktabs}}"
    document = preamble + r"\begin{document}" + body + r"\end{document}"
    (tmp_path / "paper.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    log = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "Overfull" not in log.stdout
    assert "too large" not in log.stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_command_for_a_character_is_defined(tmp_path):
    written = (latex_text.text(chr(code)) for code in range(0xA0, 0xD800))
    body = "\n".join(rf"x{latex}x\par" for latex in written if latex.isascii())
    document = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "paper.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-draftmode", "-halt-on-error", "paper.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert log.returncode == 0, log.stdout[-400:]


def test_a_fraction_is_spelt_out_and_a_schwa_names_its_engine():
    bond = named(["4\N{VULGAR FRACTION ONE EIGHTH}% 2032"]).summary().as_latex()
    assert bond.isascii()
    assert r"4\,\textsuperscript{1}/\textsubscript{8}\% 2032" in bond
    town = named(["G\N{LATIN SMALL LETTER SCHWA}nc"]).summary().as_latex()
    assert re.match("% .*LuaLaTeX", town)
    assert "G\N{LATIN SMALL LETTER SCHWA}nc" in town
