"""Numbers, p-values, notes and formulas, as text that knows what it is."""

import re
from collections.abc import Hashable, Sequence
from typing import Literal, Self

import numpy as np

# A formula carries its LaTeX between noncharacters, which Unicode keeps out of any real
# text. So it survives in a sentence, and no user's words can pass for one.
_FORMULA = re.compile("\ufdd0(.*?)\ufdd1(.*?)\ufdd2")
Role = Literal["", "hypothesis", "mark"]


class Entry(str):
    """A number that the package wrote, with any stars, marks of notes and p-value."""

    value: str
    stars: str
    marks: str
    pvalue: str

    def __new__(
        cls, value: str, stars: str = "", marks: str = "", pvalue: str = ""
    ) -> Self:
        text = value + stars + (f"[{marks}]" if marks else "")
        entry = super().__new__(cls, f"{text} ({pvalue})" if pvalue else text)
        vars(entry).update(value=value, stars=stars, marks=marks, pvalue=pvalue)
        return entry


class Note(str):
    """A paragraph for the analyst, with what a paper says in its place, if anything."""

    paper: str
    tag: str  # such as "[2]", which stands before the text and out of its margin
    role: Role  # a paper puts hypotheses first, and gives each mark's note a line

    def __new__(
        cls, text: str, paper: str = "", tag: str = "", role: Role = ""
    ) -> Self:
        note = super().__new__(cls, f"{tag} {text}" if tag else text)
        vars(note).update(paper=paper, tag=tag, role=role)
        return note


def formula(words: str, latex: str | None = None) -> str:
    """Mark words that LaTeX sets as mathematics, in the same spelling unless given."""
    return f"\ufdd0{words}\ufdd1{latex or words}\ufdd2"


def plain(text: str) -> str:
    """Return text with each formula in its plain spelling."""
    return _FORMULA.sub(r"\1", text)


def around_formulas(text: str) -> tuple[list[str], list[str]]:
    """Return the stretches of words, and the LaTeX of the formula between each two."""
    pieces = _FORMULA.split(text)
    return pieces[::3], pieces[2::3]


def number(value: float, decimals: int = 4) -> str:
    if value == 0 or 10.0**-decimals <= abs(value) < 1e5:
        return Entry(f"{value:.{decimals}f}")
    return Entry(f"{value:.2e}")


def signed(figure: str) -> str:
    """Let a negative number in a sentence have a true minus sign in LaTeX."""
    return formula(figure) if re.fullmatch(r"-[\d.]+", figure) else figure


def probability(pvalue: float) -> str:
    """Write a p-value, never as zero; a dash if there is none."""
    if np.isnan(pvalue):
        return Entry("-")
    return Entry(f"{pvalue:.3f}" if pvalue >= 0.001 else "<0.001")


def p_clause(pvalue: float) -> str:
    """Write ``p = 0.031`` or ``p < 0.001``."""
    return plain(p_formula(pvalue))


def p_formula(pvalue: float) -> str:
    """Return `p_clause` for a paragraph of a summary."""
    return p_template(pvalue).format(pvalue=pvalue)


def p_template(pvalue: float) -> str:
    """Return the template of `p_formula`, for a remark that has the value `pvalue`."""
    if np.isnan(pvalue):
        return "no p-value"
    return formula("p = {pvalue:.3f}" if pvalue >= 0.001 else "p < 0.001")


def evidence(pvalue: float, alpha: float) -> str:
    if np.isnan(pvalue):
        return "at any level"
    return f"at the {percent(alpha)} level ({p_formula(pvalue)})"


def next_step(advice: str) -> str:
    return f"Next: {advice[0].lower()}{advice[1:]}"


def percent(share: float) -> str:
    """Write 0.025 as 2.5%."""
    return f"{100 * share:.6g}%"


def row_name(label: Hashable) -> str:
    """Write a row's label; the parts of a tuple go without their brackets."""
    return " / ".join(map(row_name, label)) if isinstance(label, tuple) else str(label)


def some_of(names: Sequence[str], most: int) -> str:
    separator = "; " if any("," in name for name in names[:most]) else ", "
    shown = separator.join(names[:most])
    hidden = len(names) - len(names[:most])
    return f"{shown} and {hidden} more" if hidden else shown
