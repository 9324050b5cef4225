"""LaTeX for summaries: text stays text, and our own notation is mathematics."""

import re
from collections.abc import Sequence

from sm_symmetry._arguments import rule

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",  # after \\ it would open an optional argument
        "]": "{]}",
        "*": "{*}",
    }
)
_NUMBER = re.compile(r"(\(?)(<?)(-?[\d.]+)(?:e([-+]\d+))?(\**)(\)?)")
_NOTATION = re.compile(
    r"(?P<stars>\*{1,3}) (?=(?:adjusted )?p <=)"
    r"|\bp (?P<relation><=|<|=) (?P<level>\d+(?:\.\d+)?)"
    r"|^H(?P<hypothesis>[01]):"
    r"|(?P<change>y\[t\] - y\[t-r\])"
    r"|\|(?P<size>statistic)\|"
    r"|(?<=\s)-(?P<negative>\d+\.\d+)"
)


def text(plain: str) -> str:
    """Escape everything."""
    return plain.translate(_ESCAPES)


def figures(cell: str) -> str:
    """Set a cell of numbers, marks and parentheses as mathematics; else as text."""
    parts = [_NUMBER.fullmatch(part) for part in cell.split()]
    if not parts or not all(parts):
        return "--" if cell == "-" else text(cell)
    return " ".join(_number(*part.groups()) for part in parts if part)


def prose(paragraph: str) -> str:
    """Escape a note, and set the few formulas that the package writes in them."""
    pieces, done = [], 0
    for match in _NOTATION.finditer(paragraph):
        pieces += [text(paragraph[done : match.start()]), _formula(match)]
        done = match.end()
    return "".join([*pieces, text(paragraph[done:])])


def floats(
    pages: Sequence[str], notes: Sequence[str], caption: str | None, label: str | None
) -> str:
    """Wrap each page of tabulars in a table float; the notes follow the last."""
    if caption is not None and not isinstance(caption, str):
        raise TypeError(rule("caption", "text", caption))
    if label is not None and not (
        isinstance(label, str) and re.fullmatch(r"[\w:./ +-]+", label, re.ASCII)
    ):
        raise ValueError(rule("label", "letters, digits and : . _ - only", label))
    title = text(" ".join((caption or "").split()))
    lines = []
    for number, page in enumerate(pages):
        lines += [r"\begin{table}[htbp]", r"\centering"]
        if number:
            lines += [
                r"\addtocounter{table}{-1}",
                rf"\caption[]{{{title} (continued)}}",
            ]
        else:
            lines += [rf"\caption{{{title}}}", *[rf"\label{{{label}}}"] * bool(label)]
        lines += [r"\smallskip\footnotesize\setlength{\tabcolsep}{4pt}", page]
        if number == len(pages) - 1:
            lines += [r"\smallskip", r"\begin{minipage}{\linewidth}\raggedright"]
            lines += [rf"{prose(note)}\par" for note in notes] + [r"\end{minipage}"]
        lines.append(r"\end{table}")
    return "\n".join(lines)


def _number(
    opening: str, below: str, digits: str, power: str | None, stars: str, closing: str
) -> str:
    times = rf" \times 10^{{{int(power)}}}" if power else ""
    marks = f"{{}}^{{{stars}}}" if stars else ""
    return f"${opening}{'{<}' * bool(below)}{digits}{times}{marks}{closing}$"


def _formula(match: re.Match[str]) -> str:
    if match["stars"]:
        return f"$^{{{match['stars']}}}$~"
    if match["relation"]:
        relation = match["relation"].replace("<=", r"\le")
        return f"$p {relation} {match['level']}$"
    if match["hypothesis"]:
        return f"$H_{match['hypothesis']}$:"
    if match["negative"]:
        return f"$-{match['negative']}$"
    return "$y_t - y_{t-r}$" if match["change"] else r"$|\mathrm{statistic}|$"
