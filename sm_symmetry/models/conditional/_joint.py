"""The conditional default: one p-value from the triples and L-skewness tests."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._engine import run_tests
from sm_symmetry.inference._outcome import (
    Hypothesis,
    Outcome,
    from_replicates,
    withheld,
)
from sm_symmetry.inference._pvalues import (
    LEVEL,
    UPPER_TAIL,
    limiting,
    pvalues_of_all,
    simulated,
)
from sm_symmetry.inference._replicates import Run
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._bai_ng import BaiNg, BaiNgProcess
from sm_symmetry.statistics._base import Facts, NameOnly, Statistic
from sm_symmetry.statistics._limits import BrownianSupremum
from sm_symmetry.statistics._moments import LSkewness
from sm_symmetry.statistics._triples import Triples
from sm_symmetry.storage import stored_as

_BLIND = Remark(
    "blind CS",
    "The shocks have a sharp peak or many ties, which make CS large even under "
    "symmetry, so it can miss strong skew.",
    "Leave out statistic for the joint test.",
)
# The 5% point of the limit of CS, whose median is 1.15.
_BLIND_CS = 2.24


@stored_as("joint")
@dataclass(frozen=True)
class Joint(NameOnly):
    """Minus log10 of the smaller of the triples and L-skewness p-values."""

    _facts = Facts(
        name="joint", title="Joint", reference="Westfall and Young (1993)", sign=1
    )

    def _effect(self) -> Statistic:
        return LSkewness()


def joint_test(series: CleanSeries, hypothesis: Hypothesis, run: Run) -> Outcome:
    """Calibrate the smaller of the two p-values on the replicates that gave them."""
    parts = run_tests(series, [Triples(), LSkewness()], hypothesis, run, of_shocks=True)
    test = from_replicates(*_joined(parts, [part.null for part in parts]), UPPER_TAIL)
    widest = max(parts, key=lambda part: part.widening)
    if widest.widening > 1:  # the parts are widened already
        before = _joined(parts, [part.unguarded_null for part in parts])
        test = replace(
            withheld(test) if widest.is_withheld else test,
            widening=widest.widening,
            unguarded_pvalue=simulated(*before, UPPER_TAIL)[0],
            cause=widest.cause,
        )
    test = replace(test, parts=tuple(parts), index_pvalues=parts[1].index_pvalues)
    return replace(parts[1], **vars(test), statistic=Joint(), memo={})


def own_tests(outcome: Outcome) -> tuple[Outcome, ...]:
    """Return a joint test's parts and CS beside them, or else the one test.

    CS costs more than all the rest, so it is resampled only when asked for.
    """
    if not outcome.parts:
        return (outcome,)
    if "cs" not in outcome.memo:
        hypothesis = replace(outcome.hypothesis, alternative="two-sided")
        run = Run(outcome.reps, outcome.seed, progress="auto")
        (outcome.memo["cs"],) = run_tests(outcome.series, [BaiNg()], hypothesis, run)
    return (*outcome.parts, outcome.memo["cs"])


def limiting_test(process: BaiNgProcess) -> tuple[float, FloatArray]:
    """Return the asymptotic p-value and critical values of Bai and Ng's CS."""
    largest = max(process.cs_minus, process.cs_plus)
    return limiting(largest, BrownianSupremum(), UPPER_TAIL)


def _joined(
    parts: Sequence[Outcome], nulls: Sequence[FloatArray]
) -> tuple[float, FloatArray]:
    each = np.array(
        [
            pvalues_of_all(p.value, null, p.tail)
            for p, null in zip(parts, nulls, strict=True)
        ]
    )
    # Among equal smaller p-values, the larger one decides.
    scores = -np.log10(each.min(axis=0) + each.max(axis=0) / (2 * each.shape[1]))
    return float(scores[0]), scores[1:]


def blindness_warnings(cs: Outcome) -> Remarks:
    """Warn if CS is large even for symmetric replicates, and so cannot see skew."""
    if not cs.null.size or cs.pvalue <= LEVEL or np.median(cs.null) < _BLIND_CS:
        return ()
    return (_BLIND,)
