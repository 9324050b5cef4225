"""Fit the columns of a table to a page, counted in characters."""

from collections.abc import Sequence
from dataclasses import dataclass

from sm_symmetry.results._figures import Entry

_WIDEST_CELL = 36
# Labels that begin with this belong to the group whose heading came before.
INDENT = "\u00a0\u00a0"
_ABBREVIATIONS = {"Observations": "Obs."}

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Block:
    """The labels and some columns of a table, header first."""

    rows: Rows
    stacked: bool  # p-values stand beneath their indices, not beside them
    widths: Sequence[int]  # of the columns after the labels
    label_room: int  # the width that is left for the labels


def blocks(rows: Rows, page: int, narrowest_labels: int) -> list[Block]:
    """Return one block if it can be made to fit, and else as few as do.

    First the labels give way, then p-values are stacked, then headings shortened.
    """
    room = page - min(max(len(row[0]) for row in rows), narrowest_labels)
    abridged = [[_ABBREVIATIONS.get(cell, cell) for cell in rows[0]], *rows[1:]]
    for tried, stacked in ((rows, False), (rows, True), (abridged, True)):
        if len(found := _split(tried, stacked, page, room)) == 1:
            return found
    return _split(rows, True, page, room)


def _split(rows: Rows, stacked: bool, page: int, room: int) -> list[Block]:
    _, *columns = zip(*rows, strict=True)
    widths = [_width(column, stacked) for column in columns]
    gap = 1 if stacked else 2
    found, start = [], 0
    for stop in range(1, len(widths) + 1):
        with_next = sum(gap + width for width in widths[start : stop + 1])
        if stop == len(widths) or with_next > room:
            part = [[row[0], *row[start + 1 : stop + 1]] for row in rows]
            used = sum(gap + width for width in widths[start:stop])
            found.append(Block(part, stacked, widths[start:stop], page - used))
            start = stop
    return found


def padded(column: Sequence[str], stacked: bool) -> list[list[str]]:
    """Return each cell's lines, padded so that the digits align on the right."""
    entries = [cell for cell in column if isinstance(cell, Entry)]
    tail = max((len(_tail(entry)) for entry in entries), default=0)
    widest = max(
        (len(entry.pvalue) + 2 for entry in entries if entry.pvalue), default=0
    )

    def lines(entry: Entry) -> list[str]:
        pvalue = f"({entry.pvalue})" if entry.pvalue else ""
        if stacked and widest:
            return [
                entry.value + _tail(entry).ljust(tail or 1),
                pvalue + " " * (tail - 1),
            ]
        beside = pvalue.rjust(widest + 1) if widest else ""
        return [entry.value + _tail(entry).ljust(tail) + beside]

    return [lines(cell) if isinstance(cell, Entry) else [cell] for cell in column]


def shortened(text: str, width: int = _WIDEST_CELL) -> str:
    """Cut the middle out of text that is too long; names often differ at the end."""
    if len(text) <= width:
        return text
    tail = (width - 3) // 2
    return f"{text[: width - 3 - tail]}...{text[len(text) - tail :]}"


def _tail(entry: Entry) -> str:
    return entry.stars + (f"[{entry.marks}]" if entry.marks else "")


def _width(column: Sequence[str], stacked: bool) -> int:
    longest = max(len(line) for cell in padded(column, stacked) for line in cell)
    return min(longest, _WIDEST_CELL)
