"""A test that has run, as its summary, its plot and a table read it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sm_symmetry._remarks import Group, Remark, Remarks, grouped
from sm_symmetry.inference._diagnostics import TRENDS
from sm_symmetry.inference._guard import TRENDING
from sm_symmetry.inference._multiplicity import joint_pvalue
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._second_opinion import disputes
from sm_symmetry.inference._source import Source

# Results that 0.4 stored have no cause of their own.
EPISODES = Remark("episodes", "its asymmetry rests on a few episodes")


@dataclass(frozen=True, eq=False)
class FittedTest:
    """The outcome for each row of `params`, and what follows from them together."""

    source: Source
    outcomes: tuple[Outcome, ...]
    leading: Outcome  # the one that stands for the whole
    pvalue: float
    warnings: Remarks

    @property
    def pvalue_before_guard(self) -> float:
        """What `pvalue` would be without any widening."""
        if self.leading.parts:  # which have a joint test, and not Holm's
            return self.leading.pvalue_before_guard
        return joint_pvalue([outcome.pvalue_before_guard for outcome in self.outcomes])

    @property
    def is_of_trend(self) -> bool:
        return any(warning.kind in TRENDS for warning in self.warnings)

    @property
    def is_withheld(self) -> bool:
        return all(outcome.is_withheld for outcome in self.outcomes)

    @property
    def measured_pvalue(self) -> float:
        """The p-value for print: NaN if the test is withheld."""
        return math.nan if self.is_withheld else self.pvalue

    def is_overruled(self, alpha: float) -> bool:
        """Tell whether the guard has changed the verdict at this level."""
        return self.pvalue_before_guard <= alpha < self.pvalue

    def why_open(self, alpha: float) -> Remark | None:
        """Return why the sample cannot tell at this level, if it cannot."""
        if self.is_of_trend:
            return TRENDING
        if not (self.is_withheld or self.is_overruled(alpha)):
            return None
        if any(disputes(self.outcomes, alpha)):  # then L-skewness can tell
            return None
        strongest = min(self.outcomes, key=lambda o: o.pvalue_before_guard)
        return strongest.cause or EPISODES

    @property
    def leading_lag(self) -> int:
        return self.source.lags[self.outcomes.index(self.leading)]


def by_lag(remarks: Iterable[Remarks], lags: Sequence[int]) -> list[Group[int]]:
    """Group the remarks of each lag. One that all lags share names none of them."""
    placed = zip(lags or [0], remarks, strict=True)
    return [
        Group(remark, where if len(where) < len(lags) else [])
        for remark, where in grouped((lag, one) for lag, own in placed for one in own)
    ]


def lag_names(lags: Sequence[int]) -> str:
    """Write ``Lag 1`` or ``Lags 1, 3``, and nothing if there are none."""
    if not lags:
        return ""
    return f"{'Lags' if len(lags) > 1 else 'Lag'} {', '.join(map(str, lags))}"
