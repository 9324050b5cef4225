"""Words and numbers in LaTeX: text stays text, and our notation is mathematics."""

import functools
import re
import unicodedata
from collections.abc import Sequence

from sm_symmetry.results._figures import Entry, around_formulas, plain

_ESCAPES = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "[": "{[}",  # after \\ it would open an optional argument
    "]": "{]}",
    "*": "{*}",
    "\N{NON-BREAKING HYPHEN}": "-",
}
# LaTeX has these letters and quotes only in an encoding that is not its default.
_NEEDS_T1 = re.compile(r"\\(k\{.\}|dh|dj|ng|th|guil\w+|quote\w+base)", re.IGNORECASE)
# pylatexenc also knows commands that need further packages. These characters' do not.
_HAS_A_COMMAND = re.compile(
    "(?![\u0149\u0195\u019e\u0390\u2035])"
    "[\xa0-\u024f\u0386-\u03ce\u2000-\u20ff"  # Latin, Greek, punctuation, currencies
    "\u2103\u2109\u2113\u2116\u2122\u2190-\u2199\u21d0-\u21d5"  # units and arrows
    "\u2202\u2206-\u2209\u220f\u2211-\u2213\u221a\u221d\u221e\u2227-\u222b"  # operators
    "\u223c\u2248\u2260\u2261\u2264\u2265\u226a\u226b\u22c5]"  # relations
)
_NUMBER = re.compile(r"(<?)(-?[\d.]+)(?:e([-+]\d+))?")


def text(words: str) -> str:
    """Escape everything, and spell out the characters that pdflatex cannot read."""
    escaped = "".join(map(_character, unicodedata.normalize("NFC", plain(words))))
    return re.sub("-(?=-)", "-{}", escaped)  # or they would merge into a dash


def prose(paragraph: str) -> str:
    """Escape a note, and set the formulas that it carries."""
    (first, *later), formulas = around_formulas(paragraph)
    pairs = zip(formulas, later, strict=True)
    return text(first) + "".join(_set(math, text(words)) for math, words in pairs)


def _set(math: str, words: str) -> str:
    """Keep a raised mark on one line with the words that explain it."""
    is_mark = math.startswith("^") and words.startswith(" ")
    return f"${math}$~{words[1:]}" if is_mark else f"${math}${words}"


def figures(column: Sequence[str], stacked: bool) -> list[list[str]]:
    """Return the lines of each cell of numbers, with the digits aligned."""
    entries = [cell for cell in column if isinstance(cell, Entry)]
    tail = max((len(entry.stars + entry.marks) for entry in entries), default=0)
    widest = max((len(entry.pvalue) for entry in entries), default=0)
    if stacked and widest:
        tail = max(tail, 1)

    def lines(entry: Entry) -> list[str]:
        raised = entry.stars + (rf"\mathrm{{{entry.marks}}}" if entry.marks else "")
        spare = tail - len(entry.stars + entry.marks)
        index = f"${_number(entry.value)}{_raised(raised, spare)}$"
        pvalue = _number(entry.pvalue or "0.000")
        if not widest or (stacked and not entry.pvalue):
            return [index]
        if stacked:  # the closing parenthesis hangs beneath the stars
            return [index, rf"$({pvalue}\rlap{{)}}{_raised('', tail)}$"]
        pad = _blank("<") if widest > len(entry.pvalue or "0.000") else ""
        beside = f"${pad}({pvalue})$"
        return [f"{index} {beside if entry.pvalue else _blank(beside)}"]

    return [
        lines(cell) if isinstance(cell, Entry) else [_bare(cell)] for cell in column
    ]


@functools.cache
def _character(character: str) -> str:
    if character.isascii() or character in _ESCAPES:
        return _ESCAPES.get(character, character)
    from pylatexenc import latexencode  # type: ignore[import-untyped]

    command = latexencode.get_builtin_uni2latex_dict().get(ord(character))
    if command is None or not _HAS_A_COMMAND.fullmatch(character):
        return _spelt_out(character)
    encoding = r"\fontencoding{T1}\selectfont" if _NEEDS_T1.fullmatch(command) else ""
    return f"{{{encoding}{command}}}"


def _spelt_out(character: str) -> str:
    """Write an eighth or a ligature by its parts; leave the rest to other engines."""
    parts = unicodedata.normalize("NFKC", character)
    above, slash, below = parts.partition("\N{FRACTION SLASH}")
    if slash:
        return rf"\,\textsuperscript{{{above}}}/\textsubscript{{{below}}}"
    return parts if parts.isascii() and parts.isalpha() else character


def _bare(cell: str) -> str:
    """Set a cell as mathematics if it holds only numbers, some in parentheses."""
    if cell == "-":
        return "--"
    parts = cell.split()
    if not all(_NUMBER.fullmatch(part.strip("()")) for part in parts):
        return text(cell)
    return " ".join(f"${_NUMBER.sub(lambda m: _number(m[0]), p)}$" for p in parts)


def _number(value: str) -> str:
    if not (match := _NUMBER.fullmatch(value)):  # a dash, inf or nan
        return rf"\mbox{{{_bare(value)}}}"
    below, digits, power = match.groups()
    times = rf" \times 10^{{{int(power)}}}" if power else ""
    return f"{'{<}' if below else ''}{digits}{times}"


def _raised(marks: str, spare: int) -> str:
    marks += _blank("*" * spare) if spare else ""
    return f"{{}}^{{{marks}}}" if marks else ""


def _blank(content: str) -> str:
    return rf"\phantom{{{content}}}"
