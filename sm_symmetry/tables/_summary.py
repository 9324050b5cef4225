"""How a table is presented: its rows and entries, and the summary made of them."""

from collections.abc import Hashable
from functools import cached_property

import numpy as np

from sm_symmetry._remarks import Remark
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._intervals import side_of_skew
from sm_symmetry.inference._pvalues import LEVEL, LOOSEST_LEVEL
from sm_symmetry.inference._second_opinion import disputes
from sm_symmetry.models.reversibility._shape import CHANGE
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import (
    Entry,
    Note,
    percent,
    probability,
)
from sm_symmetry.results._report import Report, Table
from sm_symmetry.series._tables import distinct
from sm_symmetry.tables import _cells as cells
from sm_symmetry.tables._grid import Cell, Grid, Place
from sm_symmetry.tables._remarks import TableRemarks

# With more rows than this, which is what pandas prints, a table is a panel.
MOST_ROWS = 60


class TableView(Grid):
    """A row for each series and a column for each statistic."""

    title = "Symmetry Tests"
    directions = ("are skewed to the right", "to the left")
    index_name = "index"

    @cached_property
    def headings(self) -> list[str]:
        titles = []
        for column, name in enumerate(self.tests):
            test = next(self.tests_at(self.column(column)), None)
            titles.append(test.source.statistic._title if test else name)
        return distinct(titles)

    @cached_property
    def remarks(self) -> TableRemarks:
        order = list(range(len(self.labels)))
        if len(order) > MOST_ROWS:  # so that the rows shown have the first letters
            order.sort(key=lambda row: min(map(self.weakness, self.row(row))))
        return TableRemarks(self, self.headings, order)

    def rows(self) -> list[tuple[Hashable, list[Place]]]:
        """Return each row's label and the places that it shows."""
        return [(label, self.row(row)) for row, label in enumerate(self.labels)]

    def header(self) -> list[str]:
        alone = self.adjust is not None and len(self.tests) == 1
        return [*self.headings, "Adjusted p"] if alone else self.headings

    def entries(self, places: list[Place]) -> list[Entry]:
        entries = [
            cells.entry(self.cell(place), self.stars(place), self.remarks.marks(place))
            for place in places
        ]
        if self.adjust is not None and len(places) == 1:
            entries.append(Entry(probability(self.measured(places[0]))))
        return entries

    def stars(self, place: Place) -> str:
        """Return the stars of the adjusted p-value, unless the skew has no one sign."""
        return (
            ""
            if self._is_skewed_both_ways(place)
            else cells.stars(self.adjusted[place])
        )

    def _is_skewed_both_ways(self, place: Place) -> bool:
        return bool(cells.stars(self.adjusted[place])) and any(
            found and found.bulk
            for test in self.tests_at([place])
            for found in disputes(test.outcomes, LOOSEST_LEVEL)
        )

    def explanation(self) -> str:
        return (
            f"Each entry is an index of asymmetry, {cells.meaning(self.outcomes)}, "
            "with its own, unadjusted p-value in parentheses."
        )

    def report(self, max_rows: int | None) -> Report:
        """Return the summary, with only the strongest rows if there are too many."""
        rows = self.rows()
        most = max_rows or len(rows)
        lead = self._findings() if len(rows) > min(most, MOST_ROWS) else []
        if brief := len(rows) > most:
            choice = f"Shown are the strongest {most} of {len(rows)} rows."
            lead.append(Note(f"{choice} Pass max_rows=None for all.", paper=choice))
            rows.sort(key=lambda row: min(map(self.weakness, row[1])))
        labels, places = zip(*rows[:most], strict=True)
        tested = [next(self.tests_at(own), None) for own in places]
        facts, sample = cells.facts(labels, tested, brief)
        lines = [
            [*own_facts, *self.entries(own)]
            for own, *own_facts in zip(places, *facts.values(), strict=True)
        ]
        header = ["", *facts, *self.header()]
        table = Table(cells.labelled(labels, lines), header, self.title)
        remarks = self.remarks.notes({place for own in places for place in own})
        return Report([table], self._paragraphs(sample, remarks), lead)

    def _paragraphs(self, sample: list[str], remarks: list[Note]) -> list[str]:
        notes, (warnings, advice) = [], self.resolution()
        if self.outcomes:
            by_statistic = self.family != "table" and len(self.tests) > 1
            adjustment = cells.adjustment_note(
                self.adjust, by_statistic, bool(self.legend())
            )
            notes = [self.explanation(), *cells.method_notes(self.outcomes), *sample]
            notes += [adjustment, *self.legend()]
            notes += [Note(note.text, paper=note.brief) for note in advice]
        marked = [note for note in remarks if note.tag]
        notes += [note for note in remarks if note not in marked]
        return [*parts.closing(notes, warnings), *marked]

    def _findings(self) -> list[str]:
        counts = map(self._count_sides, range(len(self.tests)))
        lines: list[str] = [Note(line, paper=line) for line in counts if line]
        places = map(tuple, np.argwhere(~np.isnan(self.adjusted)))
        if noted := {place[0] for place in places if self.remarks.all_marks(place)}:
            lines.append(
                f"{len(noted)} series have a note; to_frame() gives every one."
            )
        if reasons := self.remarks.reasons():
            untested = np.isnan(self.adjusted).any(axis=1).sum()
            line = f"{untested} of {len(self.labels)} series could not be tested"
            lines.append(Note(f"{line}:", paper=f"{line}."))
            lines += [Note(f"{n} series: {reason}", tag="-") for n, reason in reasons]
        return lines

    def _count_sides(self, statistic: int) -> str:
        places = self.column(statistic)
        if not (tested := list(self.tests_at(places))):
            return ""
        found = self.tests_at(p for p in places if self.adjusted[p] <= LEVEL)
        sides = list(map(_side, found))
        negative = sum(test.leading.estimate < 0 for test in tested)
        adjusted = "" if self.adjust is None else " after adjustment"
        line = (
            f"{self.headings[statistic]}: of {len(tested)} series tested, "
            f"{sides.count(1)} {self.directions[0]} and {sides.count(-1)} "
            f"{self.directions[1]} (at the {percent(LEVEL)} level{adjusted})"
        )
        if unclear := sides.count(0):
            line += f", and {unclear} reject without a clear direction"
        if self.adjust is not None:
            own = sum(test.pvalue <= LEVEL for test in tested)
            line += f". Before adjustment, {own} reject"
        return f"{line}. Significant or not, {negative} have a negative index."

    def legend(self) -> list[str]:
        """Return the key to the stars, if there are any."""
        has_stars = any(map(cells.stars, self.adjusted.flat))
        if not has_stars:
            return []
        is_withheld = any(
            map(self._is_skewed_both_ways, np.ndindex(self.adjusted.shape))
        )
        withheld = (
            " None are given where the bulk and the tails are skewed opposite ways."
        )
        return [cells.legend(self.adjust) + withheld * is_withheld]


def _side(test: FittedTest) -> int:
    return (
        0 if any(disputes(test.outcomes, LEVEL)) else side_of_skew(test.leading, LEVEL)
    )


class LagView(TableView):
    """A row for each statistic and series, and a column for each lag."""

    title = "Time Reversibility Tests"
    directions = ("rise more sharply", "fall more sharply")
    index_name = "index at the leading lag"

    @property
    def lags(self) -> tuple[int, ...]:
        return next((test.source.lags for test in self.tested), (1,))

    def rows(self) -> list[tuple[Hashable, list[Place]]]:
        several = len(self.tests) > 1
        return [
            ((heading, label) if several else label, [(row, column)])
            for column, heading in enumerate(self.headings)
            for row, label in enumerate(self.labels)
        ]

    def header(self) -> list[str]:
        joint = ["Joint p"] if self.adjust is None else ["Joint p", "Adjusted p"]
        return [*(f"Lag {lag}" for lag in self.lags), *joint]

    def entries(self, places: list[Place]) -> list[Entry]:
        (place,) = places
        cell, adjusted = self.cell(place), self.measured(place)
        last = Entry(
            probability(adjusted), self.stars(place), self.remarks.marks(place)
        )
        if isinstance(cell, Remark):
            return [*(Entry("-") for _ in self.header()[1:]), last]
        entries = [
            Entry(
                cells.index(o),
                "",
                self.remarks.marks(place, lag),
                probability(o.measured_pvalue),
            )
            for lag, o in zip(self.lags, cell.outcomes, strict=True)
        ]
        joint = (
            [] if self.adjust is None else [Entry(probability(cell.measured_pvalue))]
        )
        return [*entries, *joint, last]

    def by_lag(self, cell: Cell, member: str) -> list[float]:
        if isinstance(cell, Remark):
            return [np.nan] * len(self.lags)
        return [getattr(outcome, member) for outcome in cell.outcomes]

    def explanation(self) -> str:
        return (
            f"Each entry is the index ({', '.join(self.headings)}) of the "
            f"changes {CHANGE} at lag r, positive for sharp rises and slow falls, "
            "with its own, unadjusted p-value in parentheses. The joint p-value is "
            "Holm's, over the lags."
        )
