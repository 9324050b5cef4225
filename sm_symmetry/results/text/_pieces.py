"""Text that knows what it is: a figure, a note, or a user's own words."""

from typing import Literal, Self

# Unicode's isolates enclose a user's words inside ours. No output keeps them.
OPEN, CLOSE = "\N{FIRST STRONG ISOLATE}", "\N{POP DIRECTIONAL ISOLATE}"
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


def verbatim(words: str) -> str:
    """Keep a user's words in a note from being typeset as our notation."""
    return f"{OPEN}{plain(words)}{CLOSE}"


def plain(text: str) -> str:
    return text.replace(OPEN, "").replace(CLOSE, "")
