"""What a test was given: all that its results know of where they came from."""

from dataclasses import dataclass, field

import numpy as np

from sm_symmetry._remarks import Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._outcome import Hypothesis
from sm_symmetry.models.regression._regressors import Regressors
from sm_symmetry.models.reversibility._rank_contrasts import CONTRASTS, RankContrast
from sm_symmetry.residuals._base import UNKNOWN_TERMS, ErrorLaw, Terms
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._labels import span
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.storage import stored_as


@stored_as("source")
@dataclass(frozen=True, eq=False)
class Source:
    """The data and the question, and the fitted model if the data are its shocks."""

    # Stored by these names.
    series: CleanSeries
    statistic: Statistic
    hypothesis: Hypothesis
    index_name: str = ""
    lags: tuple[int, ...] = ()
    warnings: Remarks = ()
    model_name: str = ""
    law: ErrorLaw = field(default_factory=ErrorLaw)
    remedy: str = ""  # if given, the advice on skew in place of what `terms` call for
    terms: Terms = UNKNOWN_TERMS

    @property
    def name(self) -> str:
        return self.series.label

    @property
    def row_names(self) -> list[str]:
        names = [self.index_name]
        if isinstance(self.statistic, RankContrast):
            names = [name.capitalize() for name in CONTRASTS]
        return [f"{name}, lag {lag}" for lag in self.lags for name in names] or names


@stored_as("leverage source")
@dataclass(frozen=True, eq=False, kw_only=True)
class LeverageSource(Source):
    """The source of a leverage test."""

    # Stored by this name. Engle and Ng's tests need the model's raw residuals.
    engle_ng: FloatArray


@stored_as("pair")
@dataclass(frozen=True, eq=False, kw_only=True)
class Pair(Source):
    """The source of a comparison."""

    # Stored by these names.
    second: CleanSeries
    second_model: str
    matches: np.ndarray  # the position in `series` of each row of `second`, or -1

    @property
    def name(self) -> str:
        return " - ".join(self.row_names[:2])

    @property
    def row_names(self) -> list[str]:
        names = [self.series.label, self.second.label, "difference"]
        if len(set(names)) < 3 or self.series.name is None or self.second.name is None:
            return ["first", "second", "difference"]
        return names

    @property
    def titles(self) -> list[str]:
        """What to call the two in print: parts of one series go by their dates."""
        first, second = self.series, self.second
        are_periods = first.label == second.label and np.all(self.matches < 0)
        if (
            not are_periods
            or self.warnings
            or first.index is None
            or second.index is None
        ):
            return self.row_names[:2]
        return [span(first.index), span(second.index)]


@stored_as("regression source")
@dataclass(frozen=True, eq=False, kw_only=True)
class RegressionSource(Source):
    """The source of a skewness regression."""

    # Stored by these names.
    standardized: CleanSeries  # the series less its fitted mean, over its spread
    regressors: Regressors
    moves: tuple[float, float]  # the p-values of a constant mean, and spread
    is_labelled: bool  # the series or the regressors came with names

    @property
    def row_names(self) -> list[str]:
        return ["const", *self.regressors.names]
