"""The summary of a backtest."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
from scipy import special

from sm_symmetry._remarks import Remarks
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import (
    number,
    p_formula,
    percent,
    probability,
)
from sm_symmetry.results._report import Report, Table
from sm_symmetry.series._labels import end_labels

_TESTS = ("kupiec", "independence", "christoffersen", "bunching")
_LABELS = {"ours": "Ours", "model": "Model"}
_NAMES = {"ours": "Our", "model": "The model's own"}
_BOUNDS = {"below": "lower", "above": "upper"}
_DEPENDENT = {"bunching": "came in bunches", "independence": "depend on each other"}
# With fewer misses due, a bound that is missed twice too often would mostly pass.
_FEWEST_DUE = 5
_PENALTY = (
    "plus {:.4g} times the mean distance by which a bound was missed. Lower is better."
)
_OF_TWO = f"The interval score is the mean width {_PENALTY}"
_OF_ONE = f"The score is the mean margin by which values cleared the bound, {_PENALTY}"
_NOTES = (
    "Ours is the interval from the model's resampled shocks, and Model its own, "
    "under the law that it assumes. An origin is the first row forecast.",
    "The table has p-values, for the first step alone. Kupiec's asks whether the share "
    "missed is right, the next whether a miss changes the chance of one at the next "
    "origin, and Christoffersen's asks both. These are rough if fewer than about ten "
    "misses are due. The last, which is exact, asks whether they bunch over any span.",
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
    tests: pd.DataFrame
    last_tests: pd.DataFrame  # at the last step, of forecasts that do not overlap
    warnings: Remarks


def summary(record: Record) -> Report:
    has_both = record.tail == "both"
    first, last = end_labels(record.origins)
    left = [("Series", record.name), ("Model", record.model_name)]
    left += [("First origin", first), ("Last origin", last)]
    right = [
        (
            "Coverage",
            percent(1 - record.alpha) + ("" if has_both else f", {record.tail}"),
        ),
        ("Steps", str(max(record.scores_by_step, default=1))),
        ("Origins", str(len(record.origins))),
        ("Failed", str(record.failures)),
    ]
    by_step = {f", step {k}": own for k, own in record.scores_by_step.items()}
    by_step[", all steps" if by_step else ""] = record.scores
    sides = [side for side, bound in _BOUNDS.items() if record.tail in ("both", bound)]
    scores = [
        [
            _LABELS[name] + step,
            *(f"{row[side]:.1%}" for side in sides),
            *(number(row[size]) for size in ("width", "score")),
        ]
        for step, own in by_step.items()
        for name, row in own.to_dict("index").items()
    ]
    tests = [
        [f"{_LABELS[name]}, {side}", f"{row['misses']:.0f}", f"{row['expected']:.1f}"]
        + [probability(row[f"{test}_pvalue"]) for test in _TESTS]
        for (name, side), row in record.tests.to_dict("index").items()
        if has_both or side != "both"
    ]
    sizes = ["mean width", "interval score"] if has_both else ["mean margin", "score"]
    score = (_OF_TWO if has_both else _OF_ONE).format((1 + has_both) / record.alpha)
    return Report(
        [
            parts.pairs_table("Backtest of Forecast Intervals", left, right),
            Table(scores, ["", *sides, *sizes]),
            Table(tests, ["", "misses", "due", *map(str.title, _TESTS)]),
        ],
        [*_verdict(record), *parts.closing([score, *_NOTES], record.warnings)],
    )


def _verdict(record: Record) -> list[str]:
    ours, model = (_judgement(record, name) for name in _NAMES)
    ratio = record.scores["score"]["ours"] / record.scores["score"]["model"]
    return [
        f"Verdict: {ours[0].lower()}{ours[1:]}",
        model,
        f"Our score is {ratio:.2f} times the model's.",
    ]


def _judgement(record: Record, name: str) -> str:
    """Say whether one interval held: missed seldom enough, and independently."""
    subject = f"{_NAMES[name]} bound{'s' * (record.tail == 'both')}"
    rate, steps = (
        record.alpha / (1 + (record.tail == "both")),
        max(record.scores_by_step, default=1),
    )
    first = record.tests.loc[name].drop("both")
    views = {" at step 1" * (steps > 1): first}
    if steps > 1:
        views[f" at step {steps}, in forecasts that do not overlap"] = (
            record.last_tests.loc[name].drop("both")
        )
    level = LEVEL / (len(first) * len(views))
    for where, sides in views.items():
        if any(_chances(row, rate)[0] <= level for _, row in sides.iterrows()):
            return f"{subject} failed{where}: {_counts(sides)}."
    where = next(iter(views))
    dependence = _dependence(record.tests.loc[name])
    if dependence and dependence.is_clear:
        return f"{subject} failed{where}, as {dependence.words}: {_counts(first)}."
    if first["expected"].iloc[0] < _FEWEST_DUE:
        needed = math.ceil(_FEWEST_DUE / rate)
        return (
            f"{subject} had too few origins to tell{where}: {_counts(first)}. It takes "
            f"{needed} or more."
        )
    wide = [
        _BOUNDS[str(side)]
        for side, row in first.iterrows()
        if _chances(row, rate)[1] <= level
    ]
    which = f"the {wide[0]}" if len(wide) == 1 else "each"
    buts = [f"{which} bound is further out than it need be"] if wide else []
    if dependence:
        buts.append(f"there is a weak sign that {dependence.words}")
    but = f" But {', and '.join(buts)}." if buts else ""
    return f"{subject} held{where}: {_counts(first)}.{but}"


class _Dependence(NamedTuple):
    words: str
    is_clear: bool  # given how many tests were tried


def _dependence(tests: pd.DataFrame) -> _Dependence | None:
    """Return the strongest sign that misses are not independent, if there is one."""
    signs = []
    for side, row in tests.to_dict("index").items():
        # Two tests of all misses, and of each side's if there are two sides.
        tried, which = (2, "") if side == "both" else (4, f" {side}")
        for test, finding in _DEPENDENT.items():
            pvalue = row[f"{test}_pvalue"]
            signs.append((pvalue * tried, pvalue, which, finding))
    adjusted, pvalue, which, finding = min(signs)
    if pvalue > LEVEL:
        return None
    words = f"the misses{which} {finding} ({p_formula(pvalue)})"
    return _Dependence(words, adjusted <= LEVEL)


def _chances(row: pd.Series, rate: float) -> tuple[float, float]:
    """Return the chances of so many misses or more, and of so few or fewer."""
    misses, trials = int(row["misses"]), round(row["expected"] / rate)
    return special.bdtrc(misses - 1, trials, rate), special.bdtr(misses, trials, rate)


def _counts(sides: pd.DataFrame) -> str:
    misses, due = sides["misses"].astype(int), sides["expected"].iloc[0]
    if len(sides) == 1:
        count = misses.iloc[0]
        return f"it had {count} miss{'es' * int(count != 1)}, where {due:.1f} were due"
    counts = " and ".join(f"{count} {side}" for side, count in misses.items())
    return f"the misses were {counts}, where {due:.1f} were due on each side"
