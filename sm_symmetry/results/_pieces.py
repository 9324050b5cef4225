"""Text that knows what it is: a figure, a note or a formula."""

import re
from typing import Literal, Self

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
