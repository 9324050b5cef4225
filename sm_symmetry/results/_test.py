"""What results promise of the test that made them, which lives a layer above."""

from typing import Protocol, TypeVar

from sm_symmetry._typing import Progress, RandomSource, Vector
from sm_symmetry.resampling._base import Scheme
from sm_symmetry.statistics._base import Statistic

_Results = TypeVar("_Results", covariant=True)


class Test(Protocol[_Results]):
    """The type of ``results.model``."""

    @property
    def endog(self) -> Vector: ...
    @property
    def endog_names(self) -> str: ...
    @property
    def exog_names(self) -> list[str]: ...
    @property
    def statistic(self) -> Statistic: ...
    @property
    def method(self) -> Scheme: ...
    def fit(
        self,
        reps: int = 999,
        *,
        rng: RandomSource = None,
        n_jobs: int | None = None,
        progress: Progress = "auto",
    ) -> _Results: ...
