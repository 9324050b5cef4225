"""Table floats: mathematics for figures, and text for text."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from sm_symmetry import ConditionalSymmetryTest, reversibility_table, symmetry_table

FRAME = pd.DataFrame(
    -np.random.default_rng(0).exponential(size=(120, 2)), columns=["-1.5", "a_b & 5%"]
)
TABLE = symmetry_table(FRAME, rng=0)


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


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_floats_compile_and_fit_the_page(tmp_path):
    many = pd.concat(dict.fromkeys(range(30), FRAME), axis=1)
    results = [
        symmetry_table(FRAME, ["triples", "psi1", "boos", "sign", "mira"], reps=19),
        symmetry_table(many, reps=19),
        reversibility_table(FRAME.cumsum(), 8, reps=19),
        ConditionalSymmetryTest(FRAME.iloc[:, 1]).fit(19),
    ]
    body = "\n".join(
        r.summary().as_latex("#1 ~^_", f"t{k}") for k, r in enumerate(results)
    )
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "paper.tex").write_text(preamble + body + r"\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    log = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "Overfull" not in log.stdout
    assert "too large" not in log.stdout
