"""The summary of a skewness regression."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remarks
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._second_opinion import SIDES
from sm_symmetry.models.regression._regressors import RegressionSource, Regressor
from sm_symmetry.models.regression._slopes import Slopes
from sm_symmetry.results import _notes as notes
from sm_symmetry.results import _parts as parts
from sm_symmetry.results._figures import evidence, number, probability, signed
from sm_symmetry.results._report import Report, Table

_METHOD = (
    "The series was standardised by a mean and a spread fitted to the regressors. The "
    "standard errors allow for dependence over time."
)
_ROWS = (
    "const is the index at the regressors' means; its p-value compares the data with "
    "{reps} symmetric artificial series. Each other row is the change in the index for "
    "one unit of a regressor."
)


def summary(
    source: RegressionSource,
    const: Outcome,
    slopes: Slopes,
    frame: pd.DataFrame,
    warnings: Remarks,
    alpha: float,
) -> Report:
    test, count = slopes.test(), slopes.values.size
    model = [("Model", source.model_name)] if source.model_name else []
    left = [("Series", source.name), *model, *parts.sample_facts(source.series)]
    right = [
        ("Index", source.statistic.name),
        ("F statistic", number(test.value)),
        ("Degrees of freedom", f"{count}, {slopes.freedom - count + 1}"),
        ("P-value", probability(test.pvalue)),
    ]
    columns = ["term", "pvalue", "estimate", "std_error", "lower", "upper"]
    rows = [
        [term, *map(number, figures), probability(pvalue)]
        for term, pvalue, *figures in frame[columns].itertuples(index=False)
    ]
    own_notes = [notes.scale_note(source.statistic), _ROWS.format(reps=const.drawn)]
    own_notes += [
        f"The categories of {own.name} are compared with {own.levels[0]}."
        for own in source.regressors.each
        if own.levels is not None
    ]
    if const.is_withheld or const.is_overruled(alpha):
        note = notes.cannot_tell(const.cause, const.pvalue_before_guard)
        guard_notes = [note.about("const")]
    else:
        guard_notes = []
    verdict, *more = (
        _finding(source, const.estimate, slopes, alpha)
        if test.pvalue <= alpha
        else _no_finding(source, slopes, alpha)
    )
    return Report(
        [
            parts.pairs_table("Skewness Regression Results", left, right),
            Table(rows, ["", *parts.interval_header(alpha), "P-value"]),
        ],
        [
            notes.with_season(verdict, source.standardized),
            *more,
            "",
            *parts.hypotheses(
                "The skew depends on none of the regressors.", "It depends on some."
            ),
            *parts.closing(
                [*own_notes, _METHOD, *guard_notes, *parts.series_notes(source.series)],
                warnings,
            ),
        ],
    )


def _finding(
    source: RegressionSource, const: float, slopes: Slopes, alpha: float
) -> list[str]:
    level, regressors = evidence(slopes.test().pvalue, alpha), source.regressors
    subject = "shocks are" if source.model_name else "series is"
    ends = _low_and_high(regressors.values)
    indices = const + regressors.scaled(ends) * slopes.values
    sides, sizes = [], []
    for own, columns in regressors.with_columns():
        if slopes.test(columns).pvalue > alpha:
            continue
        sides.append(_side(own, slopes.values[columns], regressors.values[:, columns]))
        if own.levels is None:
            low, high = (signed(f"{x:.4g}") for x in ends[:, columns.start])
            start, end = (signed(f"{x:z.3f}") for x in indices[:, columns.start])
            sizes.append(
                f"As {own.name} goes from {low} to {high}, the index goes from {start} "
                f"to {end}."
            )
    if not sides:
        return [
            f"Verdict: the skew depends on the regressors together, significant {level}"
            ", but on no one of them clearly."
        ]
    finding = f"the {subject} skewed {_listed(sides, 'and')}"
    return [f"Verdict: {finding}, significant {level}.", *sizes]


def _low_and_high(columns: np.ndarray) -> np.ndarray:
    """Return each column's 10% and 90% points; for a rare dummy, 0 and 1."""
    ends = np.quantile(columns, [0.1, 0.9], axis=0, method="nearest")
    return np.where(ends[0] < ends[1], ends, np.quantile(columns, [0, 1], axis=0))


def _side(own: Regressor, slopes: np.ndarray, values: np.ndarray) -> str:
    if own.levels is not None:
        indices = np.append(0, slopes)
        right, left = own.levels[[indices.argmax(), indices.argmin()]]
        return f"further right when {own.name} is {right} than when it is {left}"
    state = "1" if np.isin(values, (0, 1)).all() else "high"
    return f"further {SIDES[int(np.sign(slopes[0]))]} when {own.name} is {state}"


def _no_finding(source: RegressionSource, slopes: Slopes, alpha: float) -> list[str]:
    names = [str(own.name) for own in source.regressors.each]
    what = _listed(names, "or") if len(names) <= 3 else "the regressors"
    level = evidence(slopes.test().pvalue, alpha)
    lines = [f"Verdict: no evidence that the skew depends on {what} {level}."]
    moving = [
        name
        for name, pvalue in zip(("mean", "spread"), source.moves, strict=True)
        if pvalue <= alpha
    ]
    if moving:
        verb = "do" if len(moving) > 1 else "does"
        lines.append(
            f"The {' and the '.join(moving)} {verb} move with "
            f"{'it' if len(names) == 1 else 'them'}, but that is no change in skew."
        )
    spans = np.ptp(_low_and_high(source.regressors.centred), axis=0)
    margins = slopes.errors * slopes.critical(alpha)
    reach = np.max((np.abs(slopes.values) + margins) * spans)
    if reach >= (strong := notes.strong_index(source.statistic)):
        lines.append(
            f"The sample cannot rule out a large change, of {strong:.2f} or more in "
            "the index from a low value of a regressor to a high one."
        )
    return lines


def _listed(items: Sequence[str], word: str) -> str:
    *others, last = items
    return f"{', '.join(others)} {word} {last}" if others else last
