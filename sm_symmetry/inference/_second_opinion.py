"""Hold a verdict that rests on triples against L-skewness.

Triples counts to which side each three values are skewed, so many small values outvote
a few large ones. L-skewness weighs values by their size. They disagree on the changes
of a series that jumps and decays, and then no one direction describes it.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry.inference._multiplicity import joint_pvalue, over_lags
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import l_skewness_with_influence
from sm_symmetry.statistics._studentized import long_run_error
from sm_symmetry.statistics._triples import Triples

SIDES = {1: "right", -1: "left"}
# In standard errors. At 3, one symmetric process has it in 8% of samples; the studies
# "size" and "hard" in benchmarks/calibration measure it at 4.
_CLEAR = 4.0
# Skew that triples misses must also be large. A gamma distribution with a skewness of 1
# has an L-skewness of 0.16, and a few outliers in real series often give a clear 0.05.
_LARGE = 0.15
FIRM = 2.0  # about the 5% level

# What to try, by what was tested.
_SHOCKS = "or test its shocks: ConditionalSymmetryTest.from_series(levels)."
OF_SERIES = (
    "Look at the plot. If these are the changes of a series that jumps and decays, as "
    f"a river does, take logs before differencing, {_SHOCKS}"
)
OF_LEVELS = (
    "If the series jumps and decays, as a river does, take logs if it is positive, "
    f"{_SHOCKS}"
)
OF_SHOCKS = (
    "Look at each tail in the plot. If no skewed distribution fits the shocks, use "
    "forecast_interval, which draws on the shocks themselves."
)


class Dispute(NamedTuple):
    """The side of the skew of the bulk by triples (0 if unclear), and of the tails."""

    bulk: int
    tails: int
    is_firm: bool = True  # that of the large values is itself significant

    @property
    def of_tails(self) -> str:
        """Complete "the large values ..."."""
        hedge = "" if self.is_firm else ", if anything,"
        return f"are{hedge} {SIDES[self.tails]}-skewed"


def second_opinion(effect: Statistic, observed: Batch) -> tuple[float, float] | None:
    """Return L-skewness and its standard error, if the index is that of triples."""
    return l_skewness_of(observed) if isinstance(effect, Triples) else None


def guarded_opinion(
    opinion: tuple[float, float] | None, index: float, factor: float
) -> tuple[float, float] | None:
    """Widen the error of L-skewness as that of the `index`, if the two agree in sign.

    If they do not, the guard's reasons concern another skew. In the changes of a river,
    the small falls vary from one stretch to the next, but the large rises do not.
    """
    if opinion is None or opinion[0] * index < 0:
        return opinion
    return opinion[0], factor * opinion[1]


def l_skewness_of(observed: Batch) -> tuple[float, float]:
    """Return L-skewness and its standard error."""

    def compute() -> tuple[float, float]:
        index, influence = l_skewness_with_influence(observed)
        return float(index[0]), float(long_run_error(influence)[0])

    return observed.shared("L-skewness and its error", compute)


def dispute(
    index: float, opinion: tuple[float, float] | None, rejects: bool, sought: int
) -> Dispute | None:
    """Tell how L-skewness disputes a test of `index` against the side `sought`."""
    if opinion is None:
        return None
    l_skewness, error = opinion
    tails = int(np.sign(l_skewness))
    if rejects:
        is_firm = abs(l_skewness) > FIRM * error
        return Dispute(-tails, tails, is_firm) if index * tails < 0 else None
    is_missed = abs(l_skewness) > max(_CLEAR * error, _LARGE) and sought != -tails
    return Dispute(0, tails) if is_missed else None


def disputes(outcomes: Sequence[Outcome], alpha: float) -> list[Dispute | None]:
    """Judge the test of one series, or that of each lag of it.

    Once some lag rejects, the verdict no longer rests on the others.
    """
    any_rejects = joint_pvalue([outcome.pvalue for outcome in outcomes]) <= alpha
    found = []
    for outcome in outcomes:
        triples = outcome.parts[0] if outcome.parts else outcome
        rejects = over_lags(max(outcome.pvalue, triples.pvalue), len(outcomes)) <= alpha
        # Then the test has missed nothing, but had too few replicates to reject.
        at_floor = outcome.pvalue * (outcome.drawn + 1) < 1.5
        counts = rejects or not (any_rejects or at_floor)
        opinion = triples.second_opinion if counts else None
        found.append(
            dispute(triples.estimate, opinion, rejects, outcome.hypothesis.side)
        )
    return found


def with_disputes(outcomes: Sequence[Outcome], advice: str) -> list[Outcome]:
    """Add the warning of any dispute to one test, or to that of each lag."""
    outcomes = list(outcomes)
    for k, found in enumerate(disputes(outcomes, LEVEL)):
        if found:
            triples = (outcomes[k].parts or [outcomes[k]])[0]
            warnings = dispute_warnings(found, triples.second_opinion, advice)
            outcomes[k] = replace(outcomes[k], warnings=outcomes[k].warnings + warnings)
    return outcomes


def dispute_warnings(
    found: Dispute | None, opinion: tuple[float, float] | None, advice: str
) -> Remarks:
    if found is None or opinion is None:
        return ()
    figures = "(L-skewness {l_skewness:.3f}, standard error {error:.3f})"
    tails = f"the large values {found.of_tails} {figures}"
    if found.bulk:
        bulk = f"The bulk is {SIDES[found.bulk]}-skewed"
        kind, text = "two directions", f"{bulk} but {tails}, so the index can mislead."
    else:
        kind, text = (
            "blind spot",
            f"The bulk is not clearly skewed but {tails}, which triples misses.",
        )
    remark = Remark(f"{kind}, {SIDES[found.tails]}", text, advice)
    return (remark.of(l_skewness=opinion[0], error=opinion[1]),)
