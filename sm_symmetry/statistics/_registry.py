"""The named statistics, and what the `statistic` argument stands for."""

from collections.abc import Callable
from typing import Any, TypeAlias

from sm_symmetry import statistics
from sm_symmetry._arguments import check_choice, check_flag, rule
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._custom import FromFunction, UserStatistic
from sm_symmetry.statistics._studentized import Studentized, has_influence

# Those exported that need no function of the user's.
_CLASSES = [getattr(statistics, name) for name in statistics.__all__]
REGISTRY: dict[str, Statistic] = {
    cls._facts.name: cls() for cls in _CLASSES if not issubclass(cls, FromFunction)
}
StatisticLike: TypeAlias = str | Statistic | Callable[..., Any]

_SPELLINGS = REGISTRY | {
    alias: statistic
    for statistic in REGISTRY.values()
    for alias in statistic._facts.aliases
}


def names_where(condition: Callable[[Statistic], object]) -> str:
    """List the statistics that an error can suggest."""
    return ", ".join(name for name, one in REGISTRY.items() if condition(one))


def resolve_statistic(
    statistic: StatisticLike | None,
    known_center: bool = False,
    studentize: bool = False,
) -> Statistic:
    if statistic is None:
        statistic = "signed_rank" if known_center else "triples"
    if isinstance(statistic, str):
        statistic = _SPELLINGS[check_choice("statistic", statistic, _SPELLINGS)]
    if isinstance(statistic, type) or not callable(statistic):
        requirement = "a name, a statistic object such as Triples(), or a function"
        raise TypeError(rule("statistic", requirement, statistic))
    if not isinstance(statistic, Statistic):
        statistic = UserStatistic(statistic)
    if known_center and statistic._facts.center_sign is None:
        able = names_where(lambda other: other._facts.center_sign is not None)
        raise ValueError(
            f"{statistic.name} cannot use a known centre. Leave out center, or choose "
            f"one of {able}."
        )
    if not check_flag("studentize", studentize):
        return statistic
    if not has_influence(statistic):
        raise ValueError(
            f"{statistic.name} cannot be studentized: its influence function is not "
            f"known. Choose one of {names_where(has_influence)}."
        )
    return Studentized(statistic)
