"""statsmodels' summary classes, made safe for any text.

Theirs escape nothing in HTML or CSV and only some of LaTeX, so each format is
written here from the plain cells.
"""

import csv
import html
import io
import itertools
import re
import textwrap
from collections.abc import Sequence
from typing import Any

from statsmodels.iolib.summary import Summary
from statsmodels.iolib.table import SimpleTable

from sm_symmetry._arguments import check_choice
from sm_symmetry.results import _latex as latex
from sm_symmetry.results import _latex_text as latex_text
from sm_symmetry.results._figures import Entry, Note, plain
from sm_symmetry.results._layout import INDENT, Block, blocks, padded, shortened

WIDTH = 78
_WIDEST_GAP = 12
_NARROWEST_LABELS = 20
_KINDS_OF_NOTES = ("all", "paper", "none")
_HARMLESS = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?|-")


class Table(SimpleTable):
    """Rows of text. Without a header, they alternate labels and values.

    A header, a first column and a value that is no `Entry` may be a user's words.
    """

    def __init__(
        self, rows: Sequence[Sequence[str]], header: Sequence[str] = (), title: str = ""
    ) -> None:
        self._header = [_one_line(cell) for cell in header]
        self._rows = [
            [cell if isinstance(cell, Entry) else _one_line(cell) for cell in row]
            for row in rows
        ]
        super().__init__(self._rows, headers=self._header or None, title=title)

    def as_text(self, **unused: Any) -> str:
        """Return the table in 78 columns; a wider one continues below."""
        lines = [self.title.center(WIDTH).rstrip()] if self.title else []
        if self._header:
            for block in blocks(self._all_rows(), WIDTH, _NARROWEST_LABELS):
                head, *body = _aligned(block)
                lines += ["=" * WIDTH, head, "-" * WIDTH, *body]
        else:
            lines.append("=" * WIDTH)
            for row in self._rows:
                lines.append(f"{_pair(row[:2], 38)}   {_pair(row[2:], 37)}".rstrip())
        lines = [line.replace(INDENT, "  ").rstrip() for line in lines]
        return "\n".join([*lines, "=" * WIDTH])

    def as_html(self, **unused: Any) -> str:
        lines = ['<table class="simpletable">']
        if self.title:
            lines.append(f"<caption>{_html(self.title)}</caption>")
        for row in self._all_rows():
            cells = []
            for column, cell in enumerate(row):
                label = self._is_label(column)
                tag = "th" if label or row is self._header else "td"
                style = f"text-align:{'left' if label else 'right'};padding:0.2em 0.6em"
                cells.append(f'<{tag} style="{style}">{_html(cell)}</{tag}>')
            lines.append(f"<tr>{''.join(cells)}</tr>")
        return "\n".join([*lines, "</table>"])

    def as_latex_tabular(self, center: bool = True, **unused: Any) -> str:
        """Return the table as LaTeX, for the booktabs package."""
        parts = latex.tabulars(self._all_rows(), bool(self._header))
        lines = ["{" + latex.SMALL_TYPE, *map(latex.environment, parts), "}"]
        if self.title:
            title = latex_text.text(self.title)
            lines.insert(
                0, rf"\textbf{{{title}}}\par\nopagebreak\smallskip\nopagebreak"
            )
        return "\n".join(
            [r"\begin{center}", *lines, r"\end{center}"] if center else lines
        )

    def as_csv(self, **unused: Any) -> str:
        return _csv(([[self.title]] if self.title else []) + self._all_rows())

    def _all_rows(self) -> list[list[str]]:
        return [self._header, *self._rows] if self._header else self._rows

    def _is_label(self, column: int) -> bool:
        return column == 0 if self._header else column % 2 == 0


class Report(Summary):
    """Tables, after any `lead` and before the `paragraphs`.

    A paper gets only what each `Note` holds for it.
    """

    def __init__(
        self,
        tables: Sequence[Table],
        paragraphs: Sequence[str],
        lead: Sequence[str] = (),
    ) -> None:
        self._notes: list[Note] = []
        super().__init__()
        self.tables = list(tables)
        self._lead = [_as_note(paragraph) for paragraph in lead]
        self._notes = [_as_note(paragraph) for paragraph in paragraphs]

    @property
    def extra_txt(self) -> str:
        """The paragraphs after the tables, one to a line."""
        return "\n".join(map(plain, self._notes))

    @extra_txt.setter
    def extra_txt(self, text: str | None) -> None:
        # What a user writes, after our paragraphs or in their place, is for any reader.
        text, ours = text or "", f"{self.extra_txt}\n"
        kept = self._notes if text.startswith(ours) else []
        lines = text.removeprefix(ours).split("\n") if text else []
        self._notes = kept + [Note(line, paper=line) for line in lines]

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_latex_(self) -> None:
        # Notebooks would hand this to MathJax, which knows no tabular.
        return None

    def as_text(self) -> str:
        """Return the summary as plain text in 78 columns."""
        rule = "=" * WIDTH
        text = "\n".join(table.as_text() for table in self.tables)
        text = text.replace(f"{rule}\n{rule}", rule)
        lead = [*map(_filled, self._lead), ""] if self._lead else []
        return "\n".join([*lead, text, *map(_filled, self._notes)])

    def as_html(self) -> str:
        """Return the summary as HTML."""
        tables = [table.as_html() for table in self.tables]
        lead = [_html_paragraph(self._lead)] if self._lead else []
        return "\n".join([*lead, *tables, _html_paragraph(self._notes)])

    def as_latex(
        self,
        caption: str | None = None,
        label: str | None = None,
        *,
        notes: str | None = None,
    ) -> str:
        """Return the summary as LaTeX, for the booktabs package.

        Parameters
        ----------
        caption, label : str, optional
            With either, the result is a whole table float, and a long table continues
            in further floats. The caption is plain text.
        notes : {"all", "paper", "none"}, optional
            ``"paper"`` keeps what a reader needs: what an entry is, the method, the
            sample and the marks. ``"all"`` adds the verdict and advice to the analyst.
            By default ``"paper"`` in a float, and else ``"all"``.

        Returns
        -------
        str
            For pdflatex, unless a name has a character that it lacks, as in Cyrillic.
            A first line then says that XeLaTeX or LuaLaTeX is needed.
        """
        in_float = caption is not None or label is not None
        if notes is None:
            notes = "paper" if in_float else "all"
        typeset = self._latex_notes(check_choice("notes", notes, _KINDS_OF_NOTES))
        if in_float:
            tables = [(table._all_rows(), bool(table._header)) for table in self.tables]
            title = self.tables[0].title if caption is None else caption
            return latex.with_engine_hint(latex.floats(tables, typeset, title, label))
        parts = [table.as_latex_tabular() for table in self.tables]
        return latex.with_engine_hint("\n\n".join(parts + latex.paragraphs(typeset)))

    def as_csv(self) -> str:
        """Return the summary as CSV."""
        notes = _csv([[plain(text)] for text in (*self._lead, *self._notes) if text])
        return "\n".join([*(table.as_csv() for table in self.tables), notes])

    def _latex_notes(self, kind: str) -> list[str]:
        notes = [*self._lead, *self._notes] if kind != "none" else []
        if kind == "paper":
            return latex.paper_notes(notes)
        return [latex_text.prose(note) for note in notes if note]


def _filled(note: Note) -> str:
    indent = " " * (len(plain(note.tag)) + 1) if note.tag else ""
    return textwrap.fill(
        plain(note), WIDTH, subsequent_indent=indent, break_on_hyphens=False
    )


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]", " ", text)


def _as_note(paragraph: str) -> Note:
    note = Note(_one_line(paragraph))
    if isinstance(paragraph, Note):
        vars(note).update(vars(paragraph), paper=_one_line(paragraph.paper))
    return note


def _pair(cells: Sequence[str], width: int) -> str:
    label, value = cells
    room = width - len(label) - 1
    return f"{label} {shortened(value, room):>{room}}"


def _aligned(block: Block) -> list[str]:
    labels, *columns = zip(*block.rows, strict=True)
    spare = WIDTH - sum(block.widths)
    label_width = min(max(map(len, labels)), block.label_room)
    gap = min((spare - label_width) // len(columns), _WIDEST_GAP)
    label_width = spare - gap * len(columns)
    cells = [padded(column, block.stacked) for column in columns]
    return [
        shortened(name, label_width).ljust(label_width)
        + "".join(
            shortened(part, width).rjust(width + gap)
            for part, width in zip(parts, block.widths, strict=True)
        )
        for label, *row in zip(labels, *cells, strict=True)
        for name, *parts in itertools.zip_longest([label], *row, fillvalue="")
        if name or "".join(parts).strip()
    ]


def _html_paragraph(lines: Sequence[str]) -> str:
    return (
        '<p style="max-width:50em">'
        + "<br/>\n".join(_html(plain(line)) for line in lines)
        + "</p>"
    )


def _html(text: str) -> str:
    # MathJax reads $...$ as mathematics unless the signs are in separate elements.
    return html.escape(text).replace("$", "<span>$</span>")


def _csv(rows: Sequence[Sequence[str]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return buffer.getvalue().removesuffix("\n")


def _inert(cell: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    if isinstance(cell, Entry):
        return cell
    cell = cell.removeprefix(INDENT)
    formula = cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if formula and not _HARMLESS.fullmatch(cell) else cell
