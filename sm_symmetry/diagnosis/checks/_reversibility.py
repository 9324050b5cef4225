"""The checks of whether a series looks different run backwards."""

from dataclasses import replace

from sm_symmetry._typing import Axes
from sm_symmetry.diagnosis._answers import Answer
from sm_symmetry.diagnosis._cases import Check, SeriesCase
from sm_symmetry.diagnosis._view import DiagnosisView
from sm_symmetry.diagnosis.checks._skew import OF_CHANGES
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.models._advice import Advice
from sm_symmetry.models.reversibility._model import (
    RankReversibilityTest,
    ReversibilityTest,
)
from sm_symmetry.models.reversibility._plot import draw_contrasts, draw_lags
from sm_symmetry.models.reversibility._shape import shape_of

_SAME_AS_SKEW = "With a trend, that is the skew of the changes."
_EXPLAIN = Advice(
    "explain",
    "Fit a model such as an autoregression: diagnose(fitted) then shows any fault in "
    "the variance or the shocks. A season can cause this too; without dates, give "
    "diagnose its length as period=.",
)


def _of_changes(case: SeriesCase) -> Answer:
    if case.is_differenced:
        return Answer(reason=_SAME_AS_SKEW, applies=False)
    test = ReversibilityTest(case.series, case.lags)
    answer = case.test("steepness", test, OF_CHANGES, _EXPLAIN)
    shape = shape_of(test.lags, case.results["steepness"]._outcomes, LEVEL)
    if answer.is_disputed or not shape:
        return answer
    if shape.opposite_lag:
        return replace(answer, meaning="the shape turns with the lag")
    where = f" at lag {shape.lag}" if shape.lag > 1 else ""
    return replace(answer, meaning=OF_CHANGES[shape.side] + where)


def _of_ranks(case: SeriesCase) -> Answer:
    test = RankReversibilityTest(case.series, case.lags)
    meanings = dict.fromkeys((1, -1), "different when run backwards")
    return case.test("reversibility", test, meanings, _EXPLAIN)


def _draw_changes(axes: Axes, view: DiagnosisView) -> None:
    frame = view.results["steepness"].to_frame()
    draw_lags(axes, view.tests["steepness"], frame, LEVEL)


def _draw_ranks(axes: Axes, view: DiagnosisView) -> None:
    draw_contrasts(axes, view.results["reversibility"].to_frame(), LEVEL)


STEEPNESS = Check("steepness", "the triples index", _of_changes, _draw_changes)
REVERSIBILITY = Check(
    "reversibility", "the largest rank contrast", _of_ranks, _draw_ranks
)
