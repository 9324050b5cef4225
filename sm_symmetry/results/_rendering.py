"""statsmodels' summary classes, made safe for any text.

Theirs escape nothing in HTML or CSV and only some of LaTeX, so each format is
written here from the plain cells.
"""

import csv
import html
import io
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from statsmodels.iolib.summary import Summary
from statsmodels.iolib.table import SimpleTable

from sm_symmetry.results import _latex as latex

WIDTH = 78
_LATEX_WIDTH = 88  # small proportional type, and no padding
_WIDEST_CELL = 36
_GAP = 2
# Rows of small type that leave room for a caption and notes on one page.
_ROWS_IN_FLOAT = 36
# Labels that begin with this belong to the group whose heading came before.
INDENT = "\u00a0\u00a0"
_HARMLESS = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?\**( +\(<?[\d.]+\))?|-")


class Table(SimpleTable):
    """Rows of text. Without a header, they alternate labels and values."""

    def __init__(
        self, rows: Sequence[Sequence[str]], header: Sequence[str] = (), title: str = ""
    ) -> None:
        self._header = [_one_line(cell) for cell in header]
        self._rows = [[_one_line(cell) for cell in row] for row in rows]
        super().__init__(self._rows, headers=self._header or None, title=title)

    def as_text(self, **unused: Any) -> str:
        """Return the table in 78 columns; a wider one continues below."""
        lines = [self.title.center(WIDTH).rstrip()] if self.title else []
        if self._header:
            for block in self._blocks(WIDTH):
                head, *body = _aligned(block)
                lines += ["=" * WIDTH, head, "-" * WIDTH, *body]
        else:
            lines.append("=" * WIDTH)
            for row in self._rows:
                lines.append(f"{_pair(row[:2], 38)}   {_pair(row[2:], 37)}".rstrip())
        lines = [line.replace(INDENT, "  ").rstrip() for line in lines]
        return "\n".join([*lines, "=" * WIDTH])

    def as_html(self, **unused: Any) -> str:
        """Return the table as HTML."""
        lines = ['<table class="simpletable">']
        if self.title:
            lines.append(f"<caption>{_html(self.title)}</caption>")
        for row in self._all_rows():
            cells = []
            for column, cell in enumerate(row):
                label = self._is_label(column)
                tag = "th" if label or row is self._header else "td"
                style = f"text-align:{'left' if label else 'right'};padding:0.2em 0.6em"
                cells.append(f'<{tag} style="{style}">{_html(_squeezed(cell))}</{tag}>')
            lines.append(f"<tr>{''.join(cells)}</tr>")
        return "\n".join([*lines, "</table>"])

    def as_latex_tabular(self, center: bool = True, **unused: Any) -> str:
        """Return the table as LaTeX, for the booktabs package."""
        lines = [rf"\textbf{{{latex.text(self.title)}}}\par\smallskip"] * bool(
            self.title
        )
        lines += [r"{\footnotesize\setlength{\tabcolsep}{4pt}"]
        lines += [tabular for _, tabular in self._tabulars(len(self._rows))] + ["}"]
        return "\n".join(
            [r"\begin{center}", *lines, r"\end{center}"] if center else lines
        )

    def as_csv(self, **unused: Any) -> str:
        """Return the table as CSV."""
        return _csv(([[self.title]] if self.title else []) + self._all_rows())

    def _tabulars(self, most_rows: int) -> Iterator[tuple[int, str]]:
        """Yield tabulars that fit the page, each after its number of rows."""
        for block in self._blocks(_LATEX_WIDTH) if self._header else [self._rows]:
            layout = "".join(
                "l" if self._is_label(k) else "r" for k in range(len(block[0]))
            )
            lines = [self._latex_row(row) for row in block]
            head = [lines.pop(0), r"\midrule"] if self._header else []
            for start in range(0, len(lines), most_rows):
                body = [*head, *lines[start : start + most_rows]]
                top = [rf"\begin{{tabular}}{{{layout}}}", r"\toprule"]
                yield (
                    len(body),
                    "\n".join([*top, *body, r"\bottomrule", r"\end{tabular}\par"]),
                )

    def _latex_row(self, row: Sequence[str]) -> str:
        cells = [
            latex.text(shortened(cell, _WIDEST_CELL))
            if self._is_label(k)
            else latex.figures(cell)
            for k, cell in enumerate(row)
        ]
        if row[0].startswith(INDENT):
            cells[0] = r"\quad " + cells[0].removeprefix(INDENT)
        elif self._header and row[0] and not any(row[1:]):
            cells[0] = rf"\textit{{{cells[0]}}}"
        return " & ".join(cells) + r" \\"

    def _all_rows(self) -> list[list[str]]:
        return [self._header, *self._rows] if self._header else self._rows

    def _is_label(self, column: int) -> bool:
        return column == 0 if self._header else column % 2 == 0

    def _blocks(self, page: int) -> Iterator[list[list[str]]]:
        """Split the columns into groups that fit the page, each with the labels."""
        rows = self._all_rows()
        widths = _widths(rows)
        start = 1
        while start < len(widths):
            stop = start + 1
            while stop < len(widths) and (
                widths[0] + sum(_GAP + width for width in widths[start : stop + 1])
                <= page
            ):
                stop += 1
            yield [[row[0], *row[start:stop]] for row in rows]
            start = stop


class Report(Summary):
    """Tables followed by paragraphs."""

    def __init__(self, tables: Sequence[Table], paragraphs: Sequence[str]) -> None:
        super().__init__()
        self.tables = list(tables)
        self.add_extra_txt([_one_line(paragraph) for paragraph in paragraphs])

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_latex_(self) -> None:
        # Notebooks would hand this to MathJax, which knows no tabular.
        return None

    def as_text(self) -> str:
        """Return the summary as plain text in 78 columns."""
        rule = "=" * WIDTH
        text = "\n".join(table.as_text() for table in self.tables)
        lines = [text.replace(f"{rule}\n{rule}", rule)]
        for paragraph in self._paragraphs():
            tag = re.match(r"\[\d+\] |H[01]: ", paragraph)
            indent = " " * len(tag[0]) if tag else ""
            lines.append(
                textwrap.fill(
                    paragraph, WIDTH, subsequent_indent=indent, break_on_hyphens=False
                )
            )
        return "\n".join(lines)

    def as_html(self) -> str:
        """Return the summary as HTML."""
        notes = "<br/>\n".join(map(_html, self._paragraphs()))
        tables = [table.as_html() for table in self.tables]
        return "\n".join([*tables, f'<p style="max-width:50em">{notes}</p>'])

    def as_latex(self, caption: str | None = None, label: str | None = None) -> str:
        """Return the summary as LaTeX, for the booktabs package.

        With a caption, which is plain text, or a label, it is a whole table float. A
        long table continues in further floats.
        """
        if caption is not None or label is not None:
            pages, room = [""], _ROWS_IN_FLOAT
            for table in self.tables:
                for rows, tabular in table._tabulars(_ROWS_IN_FLOAT):
                    if rows > room and pages[-1]:
                        pages, room = [*pages, ""], _ROWS_IN_FLOAT
                    pages[-1] += "\n\\smallskip\n" * bool(pages[-1]) + tabular
                    room -= rows + 2
            notes = [text for text in self._paragraphs() if text]
            if sum(len(text) // _LATEX_WIDTH + 1 for text in notes) > room + 14:
                pages.append("")
            title = self.tables[0].title if caption is None else caption
            return latex.floats(pages, notes, title, label)
        tables = [table.as_latex_tabular() for table in self.tables]
        notes = [
            rf"\noindent {latex.prose(text)}" for text in self._paragraphs() if text
        ]
        return "\n\n".join(tables + notes)

    def as_csv(self) -> str:
        """Return the summary as CSV."""
        notes = _csv([[text] for text in self._paragraphs() if text])
        return "\n".join([*(table.as_csv() for table in self.tables), notes])

    def _paragraphs(self) -> list[str]:
        return self.extra_txt.split("\n") if self.extra_txt else []


def shortened(text: str, width: int) -> str:
    """Cut the middle out of text that is too long; names often differ at the end."""
    if len(text) <= width:
        return text
    tail = (width - 3) // 2
    return f"{text[: width - 3 - tail]}...{text[len(text) - tail :]}"


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]", " ", text)


def _squeezed(text: str) -> str:
    """Drop the padding that lines up significance marks in plain text."""
    return " ".join(text.split()) if _HARMLESS.fullmatch(text.strip()) else text


def _pair(cells: Sequence[str], width: int) -> str:
    label, value = cells
    room = width - len(label) - 1
    return f"{label} {shortened(value, room):>{room}}"


def _widths(rows: Sequence[Sequence[str]]) -> list[int]:
    return [
        min(max(map(len, column)), _WIDEST_CELL) for column in zip(*rows, strict=True)
    ]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    first, *others = _widths(rows)
    gap = min((WIDTH - first - sum(others)) // len(others), 12)
    first = WIDTH - sum(others) - gap * len(others)
    return [
        shortened(label, first).ljust(first)
        + "".join(
            shortened(cell, width).rjust(width + gap)
            for cell, width in zip(cells, others, strict=True)
        ).rstrip()
        for label, *cells in rows
    ]


def _html(text: str) -> str:
    # MathJax reads $...$ as mathematics unless the signs are in separate elements.
    return html.escape(text).replace("$", "<span>$</span>")


def _csv(rows: Sequence[Sequence[str]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [_inert(_squeezed(cell.removeprefix(INDENT))) for cell in row] for row in rows
    )
    return buffer.getvalue().removesuffix("\n")


def _inert(cell: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    formula = cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if formula and not _HARMLESS.fullmatch(cell) else cell
