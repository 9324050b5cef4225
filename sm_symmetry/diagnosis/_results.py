"""The results of a diagnosis."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._arguments import check_alpha
from sm_symmetry._typing import Figure, Panels
from sm_symmetry.diagnosis._answers import Answers
from sm_symmetry.diagnosis._cases import Check
from sm_symmetry.diagnosis._plot import plot_diagnosis
from sm_symmetry.diagnosis._view import DiagnosisView
from sm_symmetry.diagnosis.checks import OF_A_MODEL, OF_A_SERIES
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.results._base import Results
from sm_symmetry.results._canvas import takes_canvas
from sm_symmetry.results._figures import p_clause
from sm_symmetry.results._report import Report
from sm_symmetry.results._storage import StoredWithWarnings
from sm_symmetry.series import CleanSeries


class Diagnosis(StoredWithWarnings):
    """The results of `~sm_symmetry.diagnose`; immutable and picklable.

    Examples
    --------
    >>> from statsmodels.datasets import macrodata
    >>> from sm_symmetry import diagnose
    >>> diagnose(macrodata.load().data["unemp"], rng=0).findings
    ('skew',)
    """

    # Stored by these names.
    _checks: Answers
    _results: dict[str, Results]
    _series: CleanSeries  # as it was checked: the series, its changes or the shocks
    _ticks: np.ndarray | None  # when its values were observed; None if it has no gaps
    _season: str  # that was taken out of the series, such as "yearly"
    _is_differenced: bool
    _model_name: str  # empty for a series

    @property
    def pvalue(self) -> float:
        """The smallest adjusted p-value."""
        return self._checks.pvalue

    @property
    def findings(self) -> tuple[str, ...]:
        """The names of the checks whose adjusted p-value is at most 0.05."""
        return tuple(check.name for check in self._checks.found(LEVEL))

    @property
    def advice(self) -> tuple[str, ...]:
        """The next steps, the first thing to do first; empty if there is none.

        One step often settles later findings, so diagnose again after each.
        """
        return tuple(step.text for step in self._checks.steps(LEVEL))

    @property
    def results(self) -> Mapping[str, Any]:
        """The full results of each check that is one of the public tests, by name."""
        return MappingProxyType(self._results)

    def to_frame(self) -> pd.DataFrame:
        """Return a tidy frame with a row for each check.

        Returns
        -------
        DataFrame
            Columns ``check``, ``estimate``, ``pvalue``, ``pvalue_adjusted`` (Holm) and
            ``note``. A check that was not made has NaN, and its reason in ``note``.
        """
        adjusted, view = self._checks.adjusted, self._view
        return pd.DataFrame(
            [
                (own.name, own.estimate, own.pvalue, adjusted[own.name], view.note(own))
                for own in self._checks.each
            ],
            columns=["check", "estimate", "pvalue", "pvalue_adjusted", "note"],
        )

    def summary(self, alpha: float = 0.05) -> Report:
        """Return a line for each check that applies, a verdict and the next step.

        Parameters
        ----------
        alpha : float, default 0.05
            The level of the verdict.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            It prints as text, and has ``as_html``, ``as_latex`` and ``as_csv``.
        """
        return self._view.summary(check_alpha(alpha))

    @takes_canvas
    def plot(self, *, fig: Figure | None = None, ax: Panels | None = None) -> Figure:
        """Draw a panel for each check that was made, headed by its adjusted p-value.

        A last panel shows what was checked over time. Axes passed as `ax` may leave it
        out, and any that are left over are hidden.
        """
        panels = {own.name: own.draw for own in self._registry}
        return plot_diagnosis(self._view, panels, fig, ax)

    def __repr__(self) -> str:
        found = ", ".join(self.findings) or "no findings"
        view = self._view
        return (
            f"<Diagnosis of {view.subject}: {found}, {p_clause(view.measured_pvalue)}>"
        )

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @property
    def _registry(self) -> Sequence[Check[Any]]:
        return OF_A_MODEL if self._model_name else OF_A_SERIES

    @property
    def _view(self) -> DiagnosisView:
        return DiagnosisView(
            self._checks,
            self._results,
            self._series,
            np.arange(self._series.nobs) if self._ticks is None else self._ticks,
            self._season,
            self._is_differenced,
            self._model_name,
            self._warnings,
            {own.name: own.index for own in self._registry},
        )
