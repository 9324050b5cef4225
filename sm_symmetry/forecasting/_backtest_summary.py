"""The summary of a backtest."""

import math
from dataclasses import dataclass

import pandas as pd

from sm_symmetry._remarks import Remarks
from sm_symmetry.forecasting._coverage import BOUNDS, findings, too_wide
from sm_symmetry.forecasting._old_verdicts import old_verdict
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import number, percent, probability
from sm_symmetry.results._report import Report, Table
from sm_symmetry.series._labels import end_labels

_LABELS = {"ours": "Ours", "model": "Model"}
_NAMES = {"ours": "Our", "model": "The model's own"}
# With fewer misses due, a bound that is missed twice too often would mostly pass.
_FEWEST_DUE = 5
_PENALTY = (
    "plus {:.4g} times the mean distance by which a bound was missed. Lower is better."
)
_OF_TWO = f"The interval score is the mean width {_PENALTY}"
_OF_ONE = f"The score is the mean margin by which values cleared the bound, {_PENALTY}"
_TERMS = (
    "Ours is the interval from the model's resampled shocks. Model is its own, under "
    "the distribution that it assumes. An origin is the first row forecast."
)
_PVALUE = (
    "An interval fails if its p-value is at most 0.05. That one p-value covers too "
    "many misses and misses in bunches, so right bounds fail at most 5% of the time."
)
_APART = " The last step counts only forecasts that do not overlap."
_OLD_RULE = (
    "An earlier release saved this verdict, by a rule that had no single p-value and "
    "failed right bounds up to 10% of the time."
)


@dataclass(frozen=True, eq=False)
class Record:
    """What a backtest found."""

    name: str
    model_name: str
    alpha: float
    tail: str
    origins: pd.Index
    failures: int
    scores: pd.DataFrame
    scores_by_step: dict[int, pd.DataFrame]  # the first and the last, if they differ
    # By interval, then at the first step and any last one, where forecasts that overlap
    # are left out.
    tests: dict[str, dict[int, pd.DataFrame]]
    warnings: Remarks
    has_old_verdict: bool

    @property
    def rate(self) -> float:
        """The chance of a miss on one side."""
        return self.alpha / (1 + (self.tail == "both"))


def summary(record: Record) -> Report:
    has_both, steps = record.tail == "both", max(record.tests["ours"])
    first, last = end_labels(record.origins)
    left = [("Series", record.name), ("Model", record.model_name)]
    left += [("First origin", first), ("Last origin", last)]
    right = [
        (
            "Coverage",
            percent(1 - record.alpha) + ("" if has_both else f", {record.tail}"),
        ),
        ("Steps", str(steps)),
        ("Origins", str(len(record.origins))),
        ("Failed refits", str(record.failures)),
    ]
    by_step = {f", step {k}": own for k, own in record.scores_by_step.items()}
    by_step[", all steps" if by_step else ""] = record.scores
    sides = [side for side, bound in BOUNDS.items() if record.tail in ("both", bound)]
    scores = [
        [
            _LABELS[name] + step,
            *(f"{row[side]:.1%}" for side in sides),
            *(number(row[size]) for size in ("width", "score")),
        ]
        for step, own in by_step.items()
        for name, row in own.to_dict("index").items()
    ]
    sizes = ["mean width", "interval score"] if has_both else ["mean margin", "score"]
    score = (_OF_TWO if has_both else _OF_ONE).format(1 / record.rate)
    rule = _PVALUE + _APART * (steps > 1)
    notes = [_OLD_RULE if record.has_old_verdict else rule, score, _TERMS]
    return Report(
        [
            parts.pairs_table("Backtest of Forecast Intervals", left, right),
            _test_table(record, sides),
            Table(scores, ["", *sides, *sizes]),
        ],
        [*_verdict(record), *parts.closing(notes, record.warnings)],
    )


def _test_table(record: Record, sides: list[str]) -> Table:
    """Give each interval's p-value, and the counts of misses behind it."""
    rows = []
    for name, tests in record.tests.items():
        pvalue = findings(tests, record.rate)[0].pvalue
        shown = probability(math.nan if record.has_old_verdict else pvalue)
        for step, own in tests.items():
            label = _LABELS[name] + f", step {step}" * (len(tests) > 1)
            counts = [f"{own['misses'][side]:.0f}" for side in sides]
            due = f"{own['expected'][sides[0]]:.1f}"
            if len(tests) > 1 and step == 1:
                rows.append([_LABELS[name], shown, *[""] * (len(sides) + 1)])
            rows.append([label, "" if len(tests) > 1 else shown, *counts, due])
    due = "due on each side" if len(sides) > 1 else "due"
    return Table(rows, ["", "p-value", *(f"misses {side}" for side in sides), due])


def _verdict(record: Record) -> list[str]:
    due = record.tests["ours"][1]["expected"].iloc[-1]
    is_short = bool(due < _FEWEST_DUE) and not record.has_old_verdict
    ours, model = (
        f"{_NAMES[name]} bound{'s' * (record.tail == 'both')} "
        + (
            old_verdict(tests, record.rate)
            if record.has_old_verdict
            else _judgement(tests, record.rate, is_short)
        )
        for name, tests in record.tests.items()
    )
    too_few = (
        "There are too few origins to show that any bound holds. It takes "
        f"{math.ceil(_FEWEST_DUE / record.rate)} or more."
    )
    ratio = record.scores["score"]["ours"] / record.scores["score"]["model"]
    return [
        f"Verdict: {ours[0].lower()}{ours[1:]}",
        model,
        *[too_few] * is_short,
        f"Our score is {ratio:.2f} times the model's.",
    ]


def _judgement(tests: dict[int, pd.DataFrame], rate: float, is_short: bool) -> str:
    """Say whether one interval held, and if it failed, by which test."""
    pvalue, side, step, is_of_bunching = findings(tests, rate)[0]
    if pvalue <= LEVEL:
        which = "" if side == "both" else f" {side}"
        if is_of_bunching:
            return f"failed, as the misses{which} came in bunches."
        where = f" at step {step}" * (len(tests) > 1)
        return f"failed{where}, with too many misses{which}."
    if is_short:
        return "did not fail."
    sides = tests[1].drop("both")
    wide = too_wide(sides, rate, LEVEL / len(sides))
    return f"held, but {wide}." if wide else "held."
