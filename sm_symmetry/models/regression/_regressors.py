"""The regressors of a skewness regression, as columns of numbers."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._source import Source
from sm_symmetry.models.regression._ties import Ties
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._conversion import read_column
from sm_symmetry.series._exog import as_pandas
from sm_symmetry.storage import stored_as


@stored_as("regressor")
@dataclass(frozen=True, eq=False)
class Regressor:
    """One column of the user's: numbers, or categories of which the first is a base."""

    # Stored by these names.
    name: Hashable
    levels: pd.Index | None = None
    fences: tuple[float, float] = (-np.inf, np.inf)  # a value beyond counts as on them

    @property
    def names(self) -> list[str]:
        if self.levels is None:
            return [str(self.name)]
        return [f"{self.name}[{level}]" for level in self.levels[1:]]

    def columns(self, values: pd.Series) -> FloatArray:
        """Return its own column, or a dummy for each category but the first."""
        if self.levels is None:
            return numbers_of(values)[:, np.newaxis]
        codes = self.levels.get_indexer(pd.Index(values.astype(object)))
        if (unknown := (codes < 0) & values.notna().to_numpy()).any():
            raise ValueError(
                f"exog[{self.name!r}] must hold the categories of the fit, "
                f"{self.levels.tolist()}; got {values[unknown].tolist()[0]!r}."
            )
        dummies = codes[:, np.newaxis] == np.arange(1, self.levels.size)
        return np.where(codes[:, np.newaxis] < 0, np.nan, dummies)


@stored_as("regressors")
@dataclass(frozen=True, eq=False)
class Regressors:
    """The user's columns, and their numbers at the rows of the series."""

    # Stored by these names.
    each: tuple[Regressor, ...]
    values: FloatArray

    @property
    def names(self) -> list[str]:
        return [name for own in self.each for name in own.names]

    @property
    def ranges(self) -> FloatArray:
        return np.ptp(self.fenced(self.values), axis=0)

    @property
    def centred(self) -> FloatArray:
        return self.scaled(self.values)

    def fenced(self, values: FloatArray) -> FloatArray:
        limits = [own.fences for own in self.each for _ in own.names]
        return values.clip(*np.transpose(limits))

    def scaled(self, values: FloatArray) -> FloatArray:
        """Measure rows from the sample's means, in units of its ranges."""
        own = self.fenced(self.values)
        means = (own - own[0]).mean(axis=0)  # a large offset would spoil them
        return (self.fenced(values) - own[0] - means) / np.ptp(own, axis=0)

    def with_columns(self) -> Iterator[tuple[Regressor, slice]]:
        start = 0
        for own in self.each:
            yield own, slice(start, start := start + len(own.names))


def design_of(each: Sequence[Regressor], frame: pd.DataFrame) -> FloatArray:
    """Return the numbers for rows whose columns have the regressors' names."""
    return np.hstack([own.columns(frame[own.name]) for own in each])


def numbers_of(column: pd.Series) -> FloatArray:
    return read_column(column, f"exog[{column.name!r}]").values


def as_table(exog: Any) -> tuple[pd.DataFrame, bool, bool]:
    """Return regressors as a frame, and whether its rows and columns were labelled."""
    exog, has_labels = as_pandas(exog)
    if isinstance(exog, pd.DataFrame):
        return exog, has_labels, True
    if exog is None or np.ndim(exog) > 2:
        raise TypeError(
            "exog must be a Series, a frame, or an array with a regressor in each "
            f"column; got {type(exog).__name__}{getattr(exog, 'shape', '')}."
        )
    name = getattr(exog, "name", None)
    if hasattr(exog, "to_list") and not isinstance(exog, pd.Series | pd.Index):
        exog = exog if isinstance(exog, pd.Categorical) else exog.to_list()  # polars
    frame = pd.DataFrame([exog] if np.ndim(exog) == 0 else exog)
    if name is None or name == "":
        names = [f"x{k + 1}" for k in range(frame.shape[1])]
        return frame.set_axis(names, axis=1), has_labels, False
    return frame.set_axis([name], axis=1), has_labels, True


@stored_as("regression source")
@dataclass(frozen=True, eq=False, kw_only=True)
class RegressionSource(Source):
    """The source of a skewness regression."""

    # Stored by these names.
    standardized: CleanSeries  # the series less its fitted mean, over its spread
    regressors: Regressors
    moves: tuple[float, float]  # the p-values of a constant mean, and spread
    is_labelled: bool  # the series or the regressors came with names
    ties: Ties | None = None  # if `standardized` has any that were spread out
    weights: FloatArray | None = None  # of the rows in the slopes, unless all are equal

    @property
    def row_names(self) -> list[str]:
        return ["const", *self.regressors.names]
