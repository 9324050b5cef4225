"""The check of whether the sign of a shock still predicts later volatility."""

from sm_symmetry._typing import Axes
from sm_symmetry.diagnosis._answers import Answer
from sm_symmetry.diagnosis._cases import Check, ModelCase
from sm_symmetry.diagnosis._view import DiagnosisView
from sm_symmetry.models._advice import for_leverage
from sm_symmetry.models.leverage._model import LeverageTest
from sm_symmetry.models.leverage._plot import draw_impact

_MEANINGS = {-1: "volatility higher after falls", 1: "volatility higher after rises"}


def _ask(case: ModelCase) -> Answer:
    test = LeverageTest(case.model)
    return case.test("leverage", test, _MEANINGS, for_leverage(case.terms))


def _draw(axes: Axes, view: DiagnosisView) -> None:
    draw_impact(axes, view.tests["leverage"].leading)
    axes.set(xlabel="shock", ylabel="size of later shocks")


LEVERAGE = Check("leverage", "correlations", _ask, _draw)
