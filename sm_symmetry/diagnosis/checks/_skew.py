"""The checks of the skew of a series, of its own shocks and of a model's."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sm_symmetry._typing import Axes
from sm_symmetry.diagnosis._answers import Answer
from sm_symmetry.diagnosis._cases import Check, ModelCase, SeriesCase
from sm_symmetry.diagnosis._view import DiagnosisView
from sm_symmetry.diagnosis.checks._clusters import clusters_in
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.inference._second_opinion import SIDES, l_skewness_of
from sm_symmetry.models._advice import FORECAST, LOGS, TRANSFORMER, Advice, for_skew
from sm_symmetry.models.conditional._model import ConditionalSymmetryTest
from sm_symmetry.models.marginal._model import SymmetryTest
from sm_symmetry.models.marginal._plot import draw_tail_gap
from sm_symmetry.models.reversibility._shape import SHAPES
from sm_symmetry.numerics._levels import lies_on_a_bound
from sm_symmetry.numerics._trend import has_trend
from sm_symmetry.statistics._batch import Batch

_OF_SERIES = {side: f"skewed to the {word}" for side, word in SIDES.items()}
_OF_SERIES[0] = "bulk and tails of opposite skew"
OF_CHANGES = SHAPES | {0: "skew of changes flips with size"}
_OF_SHOCKS = {side: f"shocks skewed to the {word}" for side, word in SIDES.items()}
_OF_SHOCKS[0] = "skew of shocks flips with size"
_SYMMETRIZE = Advice(
    "transform",
    f"If you need symmetry, transform {{what}} with {TRANSFORMER}, and diagnose the "
    "result.",
)
# Unlike logs, it serves either sign of skew and of the data.
_TRANSFORM = Advice(
    "transform", f"Transform the dependent variable with {TRANSFORMER}, and refit."
)
# A linear model only dilutes the skew of its shocks. A series that keeps this share of
# it or more is skewed by its scale, which a transform can change.
_KEPT_SKEW = 0.8


def _of_series(case: SeriesCase) -> Answer:
    meanings = OF_CHANGES if case.is_differenced else _OF_SERIES
    step = _SYMMETRIZE.of(what=case.what)
    answer = case.test("skew", SymmetryTest(case.series), meanings, step)
    is_hopeless = answer.is_disputed or case.is_on_bound
    return replace(answer, advice=FORECAST) if is_hopeless else answer


def _of_own_shocks(case: SeriesCase) -> Answer:
    step = replace(FORECAST, ends=("steepness", "reversibility"))
    test = ConditionalSymmetryTest.from_series(case.series, order=case.order)
    return case.test("shocks", test, _OF_SHOCKS, step)


def _of_model(case: ModelCase) -> Answer:
    distribution, step = (
        case.innovations.distribution,
        for_skew(case.terms, case.innovations.distribution),
    )
    step = step and replace(step, ends=("tails",))
    test = ConditionalSymmetryTest(case.innovations)
    answer = case.test("skew", test, _OF_SHOCKS, step)
    if distribution.scores is not None:
        pvalue = case.results["skew"]._leading.residual_pvalue or answer.pvalue
        left = l_skewness_of(Batch.of(distribution.scores))[0]
        meaning = f"skewed {SIDES[1 if left > 0 else -1]} of the {distribution.name}"
        return Answer("", left, pvalue, meaning, step)
    if not _is_skewed_by_scale(case, answer):
        return answer
    step = LOGS if case.needs_logs else _TRANSFORM
    return replace(answer, advice=replace(step, ends=("clusters", "leverage", "tails")))


def _is_skewed_by_scale(case: ModelCase, skew: Answer) -> bool:
    """Tell whether a transform of the data can be expected to end the shocks' skew."""
    endog = case.endog
    if endog is None or skew.is_disputed or not skew.estimate or not np.ptp(endog):
        return False
    # The skew of a trending series reflects its path, which no transform changes.
    if has_trend(endog) or lies_on_a_bound(endog):
        return False
    if endog.min() < 0 and clusters_in(case.shocks)[1] <= LEVEL / 4:  # as of returns
        return False
    if l_skewness_of(Batch.of(endog))[0] / skew.estimate < _KEPT_SKEW:
        return False
    # The transformer leaves alone what it does not find skewed.
    test = SymmetryTest(endog, missing="none")
    return case.needs_logs or test._fit(case.run).pvalue <= LEVEL


def _panel_of(name: str) -> Callable[[Axes, DiagnosisView], None]:
    def draw(axes: Axes, view: DiagnosisView) -> None:
        draw_tail_gap(axes, view.tests[name].leading)
        axes.set_ylabel("right tail less left tail")

    return draw


SKEW = Check("skew", "the triples index", _of_series, _panel_of("skew"))
SHOCKS = Check("shocks", "L-skewness", _of_own_shocks, _panel_of("shocks"))
SKEW_OF_MODEL = Check("skew", "L-skewness", _of_model, _panel_of("skew"))
