"""The checks of a diagnosis, and what follows from them together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sm_symmetry._remarks import Remarks
from sm_symmetry.inference._advice import TOO_SLIGHT, last_resort
from sm_symmetry.inference._multiplicity import adjusted
from sm_symmetry.residuals._base import UNKNOWN_TERMS, Terms
from sm_symmetry.storage import stored_as

LEVEL = 0.05


@stored_as("check")
@dataclass(frozen=True)
class Check:
    """One question's answer; NaN if it could not be asked."""

    # Stored by these names.
    name: str
    estimate: float = np.nan
    pvalue: float = np.nan
    meaning: str = ""  # of a small p-value, in a few words
    advice: str = ""  # what to do then; "" if no remedy is left
    covered_by: tuple[str, ...] = ()  # the checks whose advice serves for this too
    can_wait: bool = False  # the advice refines what the other checks may yet change
    is_disputed: bool = False  # by L-skewness
    reason: str = ""  # why it was not made
    warnings: Remarks = ()


@stored_as("checks")
@dataclass(frozen=True)
class Checks:
    """All the checks of one series or model."""

    # Stored by these names.
    each: tuple[Check, ...]
    terms: Terms = UNKNOWN_TERMS
    first_step: str = ""  # comes before any check's advice, and even without a finding

    @property
    def adjusted(self) -> dict[str, float]:
        return holm(self.each)

    @property
    def pvalue(self) -> float:
        return float(np.nanmin(list(self.adjusted.values())))

    def found(self, alpha: float) -> list[Check]:
        pvalues = self.adjusted
        return [check for check in self.each if pvalues[check.name] <= alpha]

    def advice(self, alpha: float) -> tuple[str, ...]:
        found = sorted(self.found(alpha), key=_urgency)
        advised = {check.name for check in found if check.advice}
        found = [check for check in found if advised.isdisjoint(check.covered_by)]
        steps = [self.first_step, *(check.advice for check in found)]
        if left := [check.name for check in found if not check.advice]:
            steps.append(last_resort(self.terms, " or the ".join(left)))
        return tuple(dict.fromkeys(filter(None, steps)))


def _urgency(check: Check) -> tuple[bool, bool]:
    return check.advice == TOO_SLIGHT, check.can_wait


def holm(checks: Sequence[Check]) -> dict[str, float]:
    pvalues = adjusted(np.array([check.pvalue for check in checks]), "holm")
    return {check.name: float(p) for check, p in zip(checks, pvalues, strict=True)}
