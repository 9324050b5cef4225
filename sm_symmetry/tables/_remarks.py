"""The warnings and notes about a table's entries, gathered by kind.

The summary, the frame, the plot and the warnings all read them from here.
"""

import itertools
import string
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sm_symmetry._remarks import Remark, Remarks, grouped
from sm_symmetry.inference._fitted import by_lag, lag_names
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.models.conditional._summary import distribution_notes
from sm_symmetry.results._figures import Note, formula, plain, row_name, signed, some_of
from sm_symmetry.results._notes import guard_notes
from sm_symmetry.tables._grid import Grid, Place

_MOST_NAMES = 8  # about a line of them; marks and the frame tell the rest
_SEASONAL = Remark(
    "seasonal",
    "The result describes the {season} seasonal pattern.",
    "seasonal_anomalies(series) takes that out.",
)


class _Spot(NamedTuple):
    """Where in a table a remark was made."""

    place: Place
    lags: Sequence[int] = ()  # empty if it concerns the whole entry
    is_warning: bool = False


_Placed = tuple[_Spot, Remark]


class TableRemarks:
    """What there is to say about each entry. Each kind of remark has a letter.

    Letters and names follow the `order` of the series.
    """

    def __init__(
        self, grid: Grid, headings: Sequence[str], order: Iterable[int]
    ) -> None:
        self._labels, self._headings = grid.labels, headings
        places = [place for series in order for place in grid.row(series)]
        self._at = {place: list(_remarks_on(grid, place)) for place in places}
        self._tested = {p for p in places if not isinstance(grid.cell(p), Remark)}
        kinds = defaultdict(list)
        for spot, remark in itertools.chain(*self._at.values()):
            kinds[remark.kind].append((spot, remark))
        # Those that a paper leaves out come last, and need no letter.
        self._kinds = sorted(kinds.values(), key=lambda own: not own[0][1].brief)
        marked = (
            own[0][1].kind
            for own in self._kinds
            if own[0][1].brief and not self._concerns_all([spot for spot, _ in own])
        )
        letters = itertools.chain(string.ascii_letters, itertools.repeat("Z"))
        self._letters = dict(zip(marked, letters, strict=False))

    def note(self, place: Place) -> str:
        own = self._at[place]
        texts = (remark.about(lag_names(spot.lags)).text for spot, remark in own)
        return plain(" ".join(texts))

    def marks(self, place: Place, lag: int | None = None) -> str:
        """Return the letters of an entry, or those of one of its lags."""
        return self._letters_of(
            (spot, remark)
            for spot, remark in self._at[place]
            if (lag in spot.lags if lag else not spot.lags)
        )

    def all_marks(self, place: Place) -> str:
        """Return the letters of an entry and of its lags."""
        return self._letters_of(self._at[place])

    def warnings(self) -> Remarks:
        """Return each kind of warning once, after the entries that it concerns."""
        groups = grouped(
            (spot, remark)
            for spot, remark in itertools.chain(*self._kinds)
            if spot.is_warning
        )
        return tuple(remark.about(self._names(spots)) for remark, spots in groups)

    def notes(self, shown: set[Place]) -> list[Note]:
        """Return a note on each kind that concerns the entries `shown`."""
        return [
            Note(
                remark.about(self._names(spots)).worded(signed),
                paper=self._line(own, shown),
                tag=self._tag(remark),
                role="mark" if self._tag(remark) else "",
            )
            for own in self._kinds
            for remark, spots in grouped(one for one in own if one[0].place in shown)
        ]

    def key(self, shown: set[Place]) -> list[str]:
        """Return a line on each remark about the entries that are `shown`."""
        return [line for own in self._kinds if (line := self._line(own, shown))]

    def reasons(self) -> list[tuple[int, str]]:
        """Return each reason for not testing, after its number of series."""
        untested = (
            (spot.place[0], replace(remark, advice="", short=None))
            for spot, remark in itertools.chain(*self._kinds)
            if spot.place not in self._tested
        )
        counted = [(len(set(rows)), remark.text) for remark, rows in grouped(untested)]
        return sorted(counted, key=lambda pair: -pair[0])

    def _letters_of(self, placed: Iterable[_Placed]) -> str:
        return "".join(sorted({self._letters.get(r.kind, "") for _, r in placed}))

    def _concerns_all(self, spots: list[_Spot]) -> bool:
        whole = {spot.place for spot in spots if not spot.lags}
        return len(whole) > 1 and whole == self._tested

    def _tag(self, remark: Remark) -> str:
        letter = self._letters.get(remark.kind)
        return formula(f"[{letter}]", rf"^{{\mathrm{{{letter}}}}}") if letter else ""

    def _line(self, placed: list[_Placed], shown: set[Place]) -> str:
        groups = grouped(
            (spot, remark.shortened()) for spot, remark in placed if spot.place in shown
        )
        said = " ".join(remark.worded(signed) for remark, _ in groups).strip()
        return said and f"{self._tag(placed[0][1]) or 'All entries:'} {said}"

    def _names(self, spots: list[_Spot]) -> str:
        """Name the series, and their statistics and lags unless it is all of them."""
        if len(spots) > _MOST_NAMES and self._concerns_all(spots):
            return "All entries"
        rows = defaultdict(list)
        for spot in spots:
            rows[spot.place[0]].append(spot)
        details = {}
        for row, own in rows.items():
            parts = [self._headings[k] for k in sorted({s.place[1] for s in own})]
            parts = parts if len(parts) < len(self._headings) else []
            if lags := sorted({lag for spot in own for lag in spot.lags}):
                parts.append(lag_names(lags).lower())
            details[row] = f" ({', '.join(parts)})" if parts else ""
        return listed(self._labels, details)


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
        names.append(row_name(heads[row] if whole else labels[row]) + detail)
    return some_of(list(dict.fromkeys(names)), _MOST_NAMES)


def _remarks_on(grid: Grid, place: Place) -> Iterator[_Placed]:
    test = grid.cell(place)
    if isinstance(test, Remark):
        yield _Spot(place), replace(test, short=f"Not tested. {test.found}")
        return
    outcomes, lags = test.outcomes, test.source.lags
    for remark, where in by_lag((o.warnings for o in outcomes), lags):
        yield _Spot(place, where, is_warning=True), remark
    for remark in (*test.source.series.notes, *distribution_notes(test, LEVEL)):
        yield _Spot(place), remark
    if grid.seasons and (season := grid.seasons[place[0]]):
        yield _Spot(place), _SEASONAL.of(season=season)
    for remark, where in by_lag((o.notes for o in outcomes), lags):
        yield _Spot(place, where), remark
    for remark, where in guard_notes(test, LEVEL):
        yield _Spot(place, where), remark
