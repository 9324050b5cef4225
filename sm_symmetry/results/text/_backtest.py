"""The summary of a backtest."""

from dataclasses import dataclass

import pandas as pd

from sm_symmetry._remarks import Remarks
from sm_symmetry.results.text import _parts as parts
from sm_symmetry.results.text._figures import (
    number,
    percent,
    probability,
)
from sm_symmetry.results.text._report import Report, Table
from sm_symmetry.series._labels import end_labels

_TESTS = ("kupiec", "independence", "christoffersen")
_NOTES = (
    "'model' is the model's own interval, under the law it assumes for its shocks.",
    "The interval score is the mean width plus 2 / alpha times the mean distance by "
    "which a bound was missed. Lower is better.",
    "The tests use the first step alone. Kupiec's asks whether the share missed is "
    "right, the next whether a miss makes another at the next origin more likely or "
    "less, and Christoffersen's asks both. Their chi-squared p-values are rough when "
    "fewer than about ten misses are expected.",
)


@dataclass(frozen=True, eq=False)
class Record:
    """What a backtest found."""

    name: str
    model_name: str
    alpha: float
    origins: pd.Index
    failures: int
    scores: pd.DataFrame
    scores_by_step: dict[int, pd.DataFrame]  # the first and the last, if they differ
    tests: pd.DataFrame
    warnings: Remarks


def summary(record: Record) -> Report:
    first, last = end_labels(record.origins)
    left = [("Series", record.name), ("Model", record.model_name)]
    left += [("First origin", first), ("Last origin", last)]
    right = [
        ("Coverage", percent(1 - record.alpha)),
        ("Steps", str(max(record.scores_by_step, default=1))),
        ("Origins", str(len(record.origins))),
        ("Failed", str(record.failures)),
    ]
    by_step = {f", step {k}": own for k, own in record.scores_by_step.items()}
    by_step[", all steps" if by_step else ""] = record.scores
    scores = [
        [name + step, f"{below:.1%}", f"{above:.1%}", *map(number, sizes)]
        for step, own in by_step.items()
        for name, below, above, *sizes in own.itertuples()
    ]
    tests = [
        [", ".join(label), f"{row['misses']:.0f}", f"{row['expected']:.1f}"]
        + [f"{row[test]:.3f} ({probability(row[f'{test}_pvalue'])})" for test in _TESTS]
        for label, row in record.tests.iterrows()
    ]
    return Report(
        [
            parts.pairs_table("Backtest of Forecast Intervals", left, right),
            Table(scores, ["", "below", "above", "mean width", "interval score"]),
            Table(tests, ["", "misses", "due", *map(str.title, _TESTS)]),
        ],
        [_verdict(record), *parts.closing(_NOTES, record.warnings)],
    )


def _verdict(record: Record) -> str:
    scores = record.scores
    ours, model = scores["below"] + scores["above"]
    ratio = scores["score"]["ours"] / scores["score"]["model"]
    return (
        f"Verdict: our interval missed {ours:.1%} of the values and the model's "
        f"own {model:.1%}, where {percent(record.alpha)} is right. Our "
        f"score is {ratio:.2f} times the model's."
    )
