"""Tabulars and floats that fit the page, for the booktabs package."""

import itertools
import re
import textwrap
from collections.abc import Iterator, Sequence

from sm_symmetry._arguments import rule
from sm_symmetry.results._figures import Entry, Note
from sm_symmetry.results._latex_text import figures, prose, text
from sm_symmetry.results._layout import INDENT, Block, Rows, blocks, shortened

# What a page of the article class holds in footnote size, at 12 points and so at any:
# characters across a table and a note, and lines besides a caption and the rules.
_TABLE_WIDTH, _NOTE_WIDTH, _PAGE_LINES = 82, 84, 39
_ROWS_WITH_NOTES = 3  # the fewest that share the last page with them
_NARROWEST_LABELS = 14  # longer ones can wrap
SMALL_TYPE = r"\footnotesize\setlength{\tabcolsep}{2pt}"
_ENGINE_HINT = (
    "% Some characters here may need XeLaTeX or LuaLaTeX, and a font with them."
)

# The column layout, and the lines from rule to rule.
Tabular = tuple[str, list[str]]


def tabulars(rows: Rows, has_header: bool, note_lines: int = 0) -> Iterator[Tabular]:
    """Split a table by columns and then by rows, leaving room for notes at its end."""
    if not has_header:
        yield r"lr@{\quad}lr", [_line(list(map(_fact, row))) for row in rows]
        return
    parts = blocks(rows, _TABLE_WIDTH, _NARROWEST_LABELS)
    for block in parts:
        layout, lines = "l" + "r" * len(block.widths), [_head(block)]
        body = list(_body(block))
        needs = [len(own) for own, _ in body]
        if block is parts[-1] and note_lines:
            start = max(len(body) - _ROWS_WITH_NOTES, 0)
            needs[start] = sum(needs[start:]) + note_lines
        for (own, heading), need in zip(body, needs, strict=True):
            if len(lines) > 1 and len(lines) + need > _PAGE_LINES:
                yield layout, lines
                lines = [lines[0], *heading]
            lines += own
        yield layout, lines


def environment(tabular: Tabular, full_width: bool = False) -> str:
    """Write a tabular; at the full width of the text it lines up with its notes."""
    layout, lines = tabular
    name, arguments = "tabular", rf"{{@{{\extracolsep{{1pt}}}}{layout}@{{}}}}"
    if full_width:
        name = "tabular*"
        arguments = rf"{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{layout}@{{}}}}"
    top = [rf"\begin{{{name}}}{arguments}", r"\toprule"]
    return "\n".join([*top, *lines, r"\bottomrule", rf"\end{{{name}}}\par\smallskip"])


def paper_notes(notes: Sequence[Note]) -> list[str]:
    """Run the notes into one paragraph, but give each mark's note a line."""
    ordered = sorted(notes, key=lambda note: note.role != "hypothesis")
    roles = {note.paper: note.role for note in ordered if note.paper}
    marked = [paper for paper, role in roles.items() if role == "mark"]
    general = [prose(paper) for paper in roles if paper not in marked]
    opening = [" ".join([r"\textit{Notes:}", *general])] if general else []
    return [*opening, *map(prose, marked)]


def floats(
    tables: Sequence[tuple[Rows, bool]],
    notes: list[str],
    caption: str,
    label: str | None,
) -> str:
    """Write a table float for each page. The notes end the last, if they leave room."""
    if not isinstance(caption, str):
        raise TypeError(rule("caption", "text", caption))
    if label is not None and not (
        isinstance(label, str) and re.fullmatch(r"[\w:./ +-]+", label, re.ASCII)
    ):
        raise ValueError(rule("label", "letters, digits and : . _ - only", label))
    note_lines = sum(len(note) // _NOTE_WIDTH + 1 for note in notes)
    inside = note_lines + 3 * _ROWS_WITH_NOTES <= _PAGE_LINES
    pages = _pages(tables, note_lines if inside else 0)
    title, lines = text(" ".join(caption.split())), []
    for page in pages:
        lines += [r"\begin{table}[htbp]", r"\centering"]
        if page is pages[0]:
            lines.append(rf"\caption{{{title}}}")
            lines += [rf"\label{{{label}}}"] if label else []
        else:
            lines.append(
                rf"\addtocounter{{table}}{{-1}}\caption[]{{{title} (continued)}}"
            )
        lines += [r"\smallskip" + SMALL_TYPE, *page]
        if page is pages[-1] and notes and inside:
            lines.append(r"\begin{minipage}{\linewidth}")
            lines += [*(rf"{note}\par" for note in notes), r"\end{minipage}"]
        lines.append(r"\end{table}")
    return "\n\n".join(["\n".join(lines), *([] if inside else paragraphs(notes))])


def paragraphs(notes: Sequence[str]) -> list[str]:
    """Set notes as running text, which can cross pages."""
    return [rf"{{\sloppy\noindent {note}\par}}" for note in notes]


def with_engine_hint(latex: str) -> str:
    """Say what is needed for the characters that have no command."""
    return latex if latex.isascii() else f"{_ENGINE_HINT}\n{latex}"


def _pages(tables: Sequence[tuple[Rows, bool]], note_lines: int) -> list[list[str]]:
    parts = [part for table in tables[:-1] for part in tabulars(*table)]
    parts += tabulars(*tables[-1], note_lines)
    pages: list[list[str]] = []
    room = 0
    for part in parts:
        if len(part[1]) + (note_lines if part is parts[-1] else 0) > room:
            pages.append([])
            room = _PAGE_LINES
        pages[-1].append(environment(part, full_width=True))
        room -= len(part[1]) + 2  # its rules
    return pages


def _head(block: Block) -> str:
    """Write the header, centred over those columns that also hold p-values."""
    titles = []
    for k, (heading, *column) in enumerate(zip(*block.rows, strict=True)):
        title = text(shortened(heading))
        if any(getattr(cell, "pvalue", "") for cell in column):
            edge = "@{}" if k == len(block.widths) else ""
            title = rf"\multicolumn{{1}}{{c{edge}}}{{{title}}}"
        titles.append(title)
    return _line(titles) + r" \midrule"


def _body(block: Block) -> Iterator[tuple[list[str], list[str]]]:
    """Yield each row's lines, and the heading to repeat if it starts a page."""
    rows = block.rows[1:]
    _, *columns = zip(*rows, strict=True)
    cells = [figures(column, block.stacked) for column in columns]
    heading: list[str] = []
    opens_group = False
    for (label, *row), *parts in zip(rows, *cells, strict=True):
        names = _label(label, block.label_room)
        if label and not any(row):
            heading = [_line([rf"\textit{{{name}}}"]) for name in names]
            opens_group = True
            continue
        own = [_line(p) for p in itertools.zip_longest(names, *parts, fillvalue="")]
        yield (heading + own, []) if opens_group else (own, heading)
        opens_group = False


def _label(label: str, room: int) -> list[str]:
    """Wrap a long label, since a paper cannot cut it short."""
    indent = r"\quad " if label.startswith(INDENT) else ""
    first, *rest = textwrap.wrap(label, room) or [""]
    return [
        indent + text(first.removeprefix(INDENT)),
        *(rf"{indent}\enspace {text(line)}" for line in rest),
    ]


def _fact(cell: str) -> str:
    if isinstance(cell, Entry):
        return figures([cell], stacked=False)[0][0]
    return text(shortened(cell))


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
