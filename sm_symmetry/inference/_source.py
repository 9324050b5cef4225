"""What a test was given: all that its results know of where they came from."""

from dataclasses import dataclass, field

from sm_symmetry._remarks import Remarks
from sm_symmetry.inference._outcome import Hypothesis
from sm_symmetry.residuals._base import UNKNOWN_TERMS, ErrorDistribution, Terms
from sm_symmetry.series import CleanSeries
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
    distribution: ErrorDistribution = field(default_factory=ErrorDistribution)
    remedy: str = ""  # if given, the advice on skew in place of what `terms` call for
    terms: Terms = UNKNOWN_TERMS

    @property
    def name(self) -> str:
        return self.series.label

    @property
    def row_names(self) -> list[str]:
        names = self.statistic._facts.rows or [self.index_name]
        return [f"{name}, lag {lag}" for lag in self.lags for name in names] or [*names]
