"""The named statistics: those exported that need no function of the user's."""

from sm_symmetry import statistics
from sm_symmetry.statistics._base import Statistic
from sm_symmetry.statistics._user import FromFunction

_CLASSES = [getattr(statistics, name) for name in statistics.__all__]
REGISTRY: dict[str, Statistic] = {
    cls._facts.name: cls() for cls in _CLASSES if not issubclass(cls, FromFunction)
}
