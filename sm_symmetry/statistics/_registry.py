"""The one list of named statistics, for look-up, tables, docs and shared tests."""

from collections.abc import Callable
from typing import Any, TypeAlias

from sm_symmetry._arguments import check_choice, rule
from sm_symmetry.statistics import _moments
from sm_symmetry.statistics._base import Statistic

StatisticLike: TypeAlias = str | Statistic | Callable[..., Any]

_STATISTICS: tuple[Statistic, ...] = (
    _moments.Skewness(),
    _moments.LSkewness(),
    _moments.Lomnicki(),
)
REGISTRY = {statistic.name: statistic for statistic in _STATISTICS}
_SPELLINGS = REGISTRY | {
    alias: statistic for statistic in _STATISTICS for alias in statistic._facts.aliases
}


def resolve_statistic(
    statistic: StatisticLike, center: float | None = None
) -> Statistic:
    """Turn a name, a statistic object or a function into a statistic object."""
    if isinstance(statistic, str):
        return _SPELLINGS[check_choice("statistic", statistic, _SPELLINGS)]
    raise TypeError(rule("statistic", "a name", statistic))
