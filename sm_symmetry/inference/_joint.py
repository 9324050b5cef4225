"""The conditional default: one p-value from the triples and L-skewness tests."""

from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry.inference._engine import run_tests
from sm_symmetry.inference._outcome import Hypothesis, Outcome
from sm_symmetry.inference._pvalues import pvalues_of_all
from sm_symmetry.inference._replicates import Run
from sm_symmetry.series import CleanSeries
from sm_symmetry.statistics._bai_ng import BaiNg
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._moments import LSkewness
from sm_symmetry.statistics._triples import Triples
from sm_symmetry.storage import stored_as


@stored_as("joint")
@dataclass(frozen=True)
class Joint(BaiNg):
    """Asks for the joint p-value. As a statistic it is still CS."""

    def _sign(self, known_center: bool) -> int:
        return 1  # the joint test has sides


def joint_test(series: CleanSeries, hypothesis: Hypothesis, run: Run) -> Outcome:
    """Calibrate the smaller of the two p-values on the replicates that gave them."""
    parts = run_tests(series, [Triples(), LSkewness()], hypothesis, run)
    each = np.array([pvalues_of_all(p.value, p.null, p.tail) for p in parts])
    # Among equal smaller p-values, the larger one decides.
    scores = each.min(axis=0) + each.max(axis=0) / (2 * each.shape[1])
    pvalue = float(np.mean(scores <= scores[0]))
    guarded = min(part.pvalue if part.unguarded_pvalue else 0.0 for part in parts)
    return replace(
        parts[1],
        statistic=BaiNg(),
        value=float(BaiNg()._compute(Batch.of(series.values))[0]),
        pvalue=max(pvalue, guarded),
        unguarded_pvalue=pvalue if guarded > pvalue else None,
        null=np.empty(0),
        critical=np.empty(0),
        parts=tuple(parts),
        memo={},
    )


def cs_test(outcome: Outcome) -> Outcome:
    """Return the test of the reported statistic: beside a joint test, that of CS.

    CS costs more than all the rest, so it is resampled only when asked for.
    """
    if not outcome.parts:
        return outcome
    if "cs" not in outcome.memo:
        hypothesis = replace(outcome.hypothesis, alternative="two-sided")
        run = Run(outcome.reps, outcome.seed, progress="auto")
        (outcome.memo["cs"],) = run_tests(outcome.series, [BaiNg()], hypothesis, run)
    return outcome.memo["cs"]
