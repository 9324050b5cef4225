"""The doubts and notes about a table's entries, gathered by kind.

The summary, the frame, the plot and the warnings all read them from here.
"""

import itertools
import re
import string
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sm_symmetry.results import _wording as wording
from sm_symmetry.results._base import Results
from sm_symmetry.results._text import QUOTED, Note, finding, for_paper, plain, verbatim

# The results of one series and one statistic, or the reason why there are none.
Cell = Results | str
# A series' position, and a statistic's.
Place = tuple[int, int]

_MOST_NAMES = 8  # about a line of them; marks and the frame tell the rest
_UNTESTED = "Not tested. "
_OVERRULED = (
    "The asymmetry rests on a few episodes: without the widening, the own or the "
    "adjusted p-value is significant at 5%."
)
# What differs between remarks of one kind: numbers, dates and cited values.
_PARTICULAR = re.compile(rf"{QUOTED}|(?<!\w)-?\d(?:[\w:/.+-]*\w)?")


class _Remark(NamedTuple):
    place: Place
    lags: tuple[int, ...]  # empty if it concerns the whole entry
    text: str
    paper: str  # empty if it is for the analyst only
    is_warning: bool = False


class Remarks:
    """What there is to say about each entry. Each kind of doubt has a letter.

    Letters and names follow the `order` of the series.
    """

    def __init__(
        self,
        labels: Sequence[Hashable],
        headings: Sequence[str],
        cells: Sequence[Sequence[Cell]],
        overruled: np.ndarray,
        order: Iterable[int],
    ) -> None:
        self._labels, self._headings = labels, headings
        self._at: dict[Place, list[_Remark]] = {}
        self._tested: set[Place] = set()
        kinds = defaultdict(list)
        for row, column in itertools.product(order, range(len(headings))):
            place, cell = (row, column), cells[row][column]
            self._at[place] = list(_remarks_on(place, cell, overruled[place]))
            if not isinstance(cell, str):
                self._tested.add(place)
            for remark in self._at[place]:
                kinds[_pattern(remark.paper or remark.text)].append(remark)
        self._kinds = sorted(kinds.values(), key=lambda kind: not kind[0].paper)
        letters = itertools.chain(string.ascii_letters, itertools.repeat("Z"))
        self._letters = {
            remark: letter
            for kind, letter in zip(
                filter(self._needs_mark, self._kinds), letters, strict=False
            )
            for remark in kind
        }

    def note(self, place: Place) -> str:
        return " ".join(wording.at_lags(r.lags, r.text) for r in self._at[place])

    def marks(self, place: Place, lag: int | None = None) -> str:
        """Return the letters of an entry, or those of one of its lags."""
        own = (r for r in self._at[place] if (lag in r.lags if lag else not r.lags))
        return "".join(sorted({self._letters.get(remark, "") for remark in own}))

    def all_marks(self, place: Place) -> str:
        """Return the letters of an entry and of its lags."""
        return "".join(sorted({self._letters.get(r, "") for r in self._at[place]}))

    def warnings(self) -> list[str]:
        """Return each kind of warning once, after the entries that it concerns."""
        return [
            plain(self._statement(remarks))
            for kind in self._kinds
            for remarks in _wordings([r for r in kind if r.is_warning])
        ]

    def notes(self, shown: set[Place]) -> list[Note]:
        """Return a note on each kind; a paper gets a line on those of `shown`."""
        return [
            Note(self._tag(kind) + self._statement(remarks), self._line(kind, shown))
            for kind in self._kinds
            for remarks in _wordings(kind)
        ]

    def key(self, shown: set[Place]) -> list[str]:
        """Return a line on each doubt about the entries that are `shown`."""
        return [line for kind in self._kinds if (line := self._line(kind, shown))]

    def reasons(self) -> list[tuple[int, str]]:
        """Return each reason for not testing, after its number of series."""
        counted = [
            (len({r.place[0] for r in kind}), _merged(r.paper for r in kind))
            for kind in self._kinds
            if kind[0].place not in self._tested
        ]
        counted.sort(key=lambda pair: -pair[0])
        return [(count, reason.removeprefix(_UNTESTED)) for count, reason in counted]

    def _needs_mark(self, kind: list[_Remark]) -> bool:
        return bool(kind[0].paper) and not self._concerns_all(kind)

    def _concerns_all(self, remarks: list[_Remark]) -> bool:
        whole = {remark.place for remark in remarks if not remark.lags}
        return len(whole) > 1 and whole == self._tested

    def _tag(self, kind: list[_Remark]) -> str:
        return f"[{self._letters[kind[0]]}] " if kind[0] in self._letters else ""

    def _line(self, kind: list[_Remark], shown: set[Place]) -> str:
        papers = [r.paper for r in kind if r.paper and r.place in shown]
        return (self._tag(kind) or "All entries: ") + _merged(papers) if papers else ""

    def _statement(self, remarks: list[_Remark]) -> str:
        """Name the series, and their statistics and lags unless it is all of them."""
        said = _merged(remark.text for remark in remarks)
        if len(remarks) > _MOST_NAMES and self._concerns_all(remarks):
            return f"All entries: {said}"
        rows = defaultdict(list)
        for remark in remarks:
            rows[remark.place[0]].append(remark)
        details = {}
        for row, own in rows.items():
            parts = [self._headings[k] for k in sorted({r.place[1] for r in own})]
            parts = parts if len(parts) < len(self._headings) else []
            if lags := sorted({lag for remark in own for lag in remark.lags}):
                parts.append(wording.lag_names(lags))
            details[row] = f" ({', '.join(parts)})" if parts else ""
        return f"{listed(self._labels, details)}: {said}"


def listed(labels: Sequence[Hashable], details: dict[int, str]) -> str:
    """Name some rows, each before its detail; a group stands for all its members."""
    heads = [
        label[0] if isinstance(label, tuple) and label else None for label in labels
    ]
    sizes = Counter(head for head in heads if head is not None)
    alike = Counter((heads[row], detail) for row, detail in details.items())
    names = []
    for row, detail in details.items():
        whole = 1 < sizes[heads[row]] == alike[heads[row], detail]
        names.append(wording.row_name(heads[row] if whole else labels[row]) + detail)
    return verbatim(wording.some_of(list(dict.fromkeys(names)), _MOST_NAMES))


def _remarks_on(place: Place, cell: Cell, overruled: bool) -> Iterator[_Remark]:
    if isinstance(cell, str):
        # Without the series' name, like reasons are of one kind.
        reason = re.sub("^The change in .* at lag", "The change at lag", cell)
        yield _Remark(place, (), reason, _UNTESTED + finding(reason))
        return
    outcomes, lags = cell._outcomes, cell._source.lags
    for text, where in wording.by_lag([o.warnings for o in outcomes], lags).items():
        yield _Remark(place, where, text, finding(text), is_warning=True)
    for text in (*cell._source.series.notes, *cell._remarks()):
        yield _Remark(place, (), text, finding(for_paper(text)))
    for text, where in wording.by_lag([o.notes for o in outcomes], lags).items():
        yield _Remark(place, where, text, "")
    # If only the adjusted verdict changed, any level between the p-values shows it.
    level = cell._pvalue_before_guard if overruled else 0.05
    for text in wording.guard_notes(outcomes, level):
        yield _Remark(place, wording.unguarded_lag(outcomes, lags), text, _OVERRULED)


def _pattern(text: str) -> str:
    """Return a text without its particulars, and their plurals."""
    return re.sub(r"s\b", "", _PARTICULAR.sub("#", text))


def _wordings(kind: list[_Remark]) -> Iterable[list[_Remark]]:
    """Group remarks that say the same, or differ only by a sentence at the end."""
    patterns = {text: _pattern(text) for text in {remark.text for remark in kind}}
    longest_first = sorted(set(patterns.values()), key=lambda p: (-len(p), p))
    groups = defaultdict(list)
    for remark in kind:
        own = patterns[remark.text]
        groups[next(p for p in longest_first if p.startswith(own))].append(remark)
    return groups.values()


def _merged(texts: Iterable[str]) -> str:
    """Write texts of one kind as one, with a range where their numbers differ."""
    distinct = list(dict.fromkeys(texts))
    slots = itertools.zip_longest(*map(_PARTICULAR.findall, distinct))
    return _PARTICULAR.sub(lambda _: _span(next(slots)), max(distinct, key=len))


def _span(particulars: Iterable[str | None]) -> str:
    values = {value for value in particulars if value}
    if len(values) == 1:
        return values.pop()
    try:
        low, *between, high = sorted(values, key=float)
    except ValueError:
        return "..."
    return f"{low} to {high}" if between else f"{low} or {high}"
