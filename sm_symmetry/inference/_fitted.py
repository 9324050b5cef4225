"""A test that has run, as its summary, its plot and a table read it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sm_symmetry._remarks import Group, Remark, Remarks, grouped
from sm_symmetry.inference._doubts import EPISODES, WANDERS
from sm_symmetry.inference._multiplicity import joint_pvalue
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._source import Source
from sm_symmetry.inference._trend import TRENDS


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

    def doubt(self, alpha: float) -> Remark | None:
        """Return why the sample cannot tell at this level, if it cannot."""
        if self.is_of_trend:
            return WANDERS
        if not self.pvalue_before_guard <= alpha < self.pvalue:
            return None
        return min(self.outcomes, key=lambda o: o.pvalue_before_guard).cause or EPISODES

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
