"""Text that knows what it is: a figure, a note, or a user's own words."""

import re
from typing import Self

from sm_symmetry.exceptions import FEW_OBSERVATIONS
from sm_symmetry.inference._diagnostics import SPELLS

# Unicode's isolates enclose a user's words inside ours. No output keeps them.
OPEN, CLOSE = "\N{FIRST STRONG ISOLATE}", "\N{POP DIRECTIONAL ISOLATE}"
# How messages cite a user's value.
QUOTED = r"(?<!\w)'[^']*'(?!\w)"
# Notes on the handling of the data, which the sample makes plain to a reader.
_HOUSEKEEPING = re.compile(
    r"Trimmed \d|Left out \d|were sorted by date|No dates were found|Yule-Walker"
)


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

    def __new__(cls, text: str, paper: str = "") -> Self:
        note = super().__new__(cls, text)
        note.paper = paper
        return note


def for_paper(note: str) -> str:
    """Return what a paper says of a note: all of it, unless it is marked otherwise."""
    if isinstance(note, Note):
        return note.paper
    return "" if _HOUSEKEEPING.search(note) else note


def finding(warning: str) -> str:
    """Return what a warning found, which is its first sentence, without the remedy."""
    first = re.split(r"(?<=\.) (?=[A-Z])", warning, maxsplit=1)[0]
    if FEW_OBSERVATIONS in warning or SPELLS in warning:
        return f"{first.removesuffix('.')}, so the p-value may be too small."
    return first


def verbatim(words: str) -> str:
    """Keep a user's words in a note from being typeset as our notation."""
    return f"{OPEN}{plain(words)}{CLOSE}"


def plain(text: str) -> str:
    return text.replace(OPEN, "").replace(CLOSE, "")
