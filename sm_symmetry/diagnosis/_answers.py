"""The answers of a diagnosis's checks, and what follows from them together."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry._remarks import Remarks
from sm_symmetry.inference._multiplicity import adjusted
from sm_symmetry.models._advice import Advice
from sm_symmetry.storage import stored_as


@stored_as("check")
@dataclass(frozen=True)
class Answer:
    """What one check found; NaN if it could not be made."""

    # Stored by these names.
    name: str = ""
    estimate: float = np.nan
    pvalue: float = np.nan
    meaning: str = ""  # of a small p-value, in a few words
    advice: Advice | None = None  # what to do then, if a remedy is left
    is_disputed: bool = False  # by L-skewness
    reason: str = ""  # why it was not made
    applies: bool = True  # if not, a summary leaves it out
    warnings: Remarks = ()
    lag: int = 0  # at which most is left


@stored_as("checks")
@dataclass(frozen=True)
class Answers:
    """Those of all the checks of one series or model."""

    # Stored by these names.
    each: tuple[Answer, ...]
    last_resort: Advice  # for findings that have no advice
    first_step: Advice | None = None  # comes first, and even without a finding

    @property
    def adjusted(self) -> dict[str, float]:
        pvalues = adjusted(np.array([own.pvalue for own in self.each]), "holm")
        return {own.name: float(p) for own, p in zip(self.each, pvalues, strict=True)}

    @property
    def pvalue(self) -> float:
        return float(np.nanmin(list(self.adjusted.values())))

    def found(self, alpha: float) -> list[Answer]:
        pvalues = self.adjusted
        return [own for own in self.each if pvalues[own.name] <= alpha]

    def steps(self, alpha: float) -> list[Advice]:
        found = self.found(alpha)
        ended = {name for own in found if own.advice for name in own.advice.ends}
        found = [own for own in found if own.name not in ended]
        advised = sorted(
            (own.advice for own in found if own.advice), key=lambda a: a.rank
        )
        steps = [self.first_step, *advised] if self.first_step else advised
        if left := [own.name for own in found if not own.advice]:
            what = " or the ".join(filter(None, [", the ".join(left[:-1]), left[-1]]))
            steps.append(self.last_resort.of(what=what))
        return list({step.kind: step for step in steps}.values())
