"""The index of asymmetry without a test, for many short series."""

import math

import numpy as np

from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.inference._engine import effect_of, index_in_user_units
from sm_symmetry.series import CleanSeries, check_testable
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._registry import StatisticLike, resolve_statistic


def resolve_for_series(
    statistic: StatisticLike | None, studentize: bool = False
) -> Statistic:
    """Return a statistic that needs nothing but a series."""
    resolved = resolve_statistic(statistic, studentize=studentize)
    if resolved._facts.needs_design:
        raise ValueError(
            f"{resolved.name} needs the regressors of a fitted model, which a "
            "transformer does not have. Choose another statistic, such as 'skewness'."
        )
    return resolved


def usable(values: np.ndarray) -> CleanSeries | None:
    """Return the values less their NaN; None if they are too few or constant."""
    present = values[~np.isnan(values)].astype(float, copy=False)
    try:
        check_testable(present, "X", epsilon=float(np.finfo(values.dtype).eps))
    except InfeasibleTestError:
        return None
    return CleanSeries(present)


def index_of(statistic: Statistic, series: CleanSeries | None) -> float:
    """Return what a test of the series reports as ``params``.

    Each series gets working units of its own. Sharing them across windows would be
    quicker, but would let later rows decide which earlier values count as tied.
    """
    if series is None:
        return math.nan
    batch = Batch.of(series.values)
    effect = effect_of(statistic._prepare(batch), known_center=False)
    return float(index_in_user_units(effect, batch)[0])
