"""What the tests that set one index beside another take: samples, and a statistic."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sm_symmetry.residuals._read import read_model
from sm_symmetry.residuals._registry import is_model
from sm_symmetry.series import CleanSeries, clean_series
from sm_symmetry.series._conversion import read_column
from sm_symmetry.series._order import time_order
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._registry import (
    StatisticLike,
    names_where,
    resolve_statistic,
)
from sm_symmetry.statistics._studentized import has_influence


class Sample(NamedTuple):
    """A series or a model's shocks, and where they stood among the rows given."""

    series: CleanSeries
    rows: np.ndarray
    given: int  # the number of rows
    model_name: str = ""

    @property
    def labels(self) -> pd.Index:
        return pd.Index(self.rows) if self.series.index is None else self.series.index


def read_sample(
    data: Any, argument: str, missing: str, equation: Hashable, directed: bool = False
) -> Sample:
    if is_model(data):
        model = read_model(data, equation)
        innovations = model.innovations
        if directed:
            innovations.order.check_direction()
        series = replace(innovations.tested, warnings=innovations.other_warnings)
        return Sample(series, *model.rows_in_data, innovations.model_name)
    if isinstance(data, CleanSeries):
        return Sample(data, np.arange(data.nobs), data.nobs)
    column = read_column(data, argument)
    blank = np.isnan(column.values)
    order = time_order(column.index, argument, blank=blank)
    rows = np.arange(blank.size)[order.rows]
    series = clean_series(data, missing, argument, order, directed)
    return Sample(series, rows[~blank[rows]], blank.size)


def comparable(statistic: StatisticLike | None) -> Statistic:
    """Return the statistic, if its index means the same in any sample."""
    chosen = resolve_statistic(statistic)
    if not _is_comparable(chosen):
        raise ValueError(
            f"{chosen.name} cannot be compared: it needs a known influence "
            f"function and no units. Choose one of {names_where(_is_comparable)}."
        )
    return chosen


def _is_comparable(statistic: Statistic) -> bool:
    facts = statistic._facts
    return has_influence(statistic) and facts.unit_free and not facts.degree
