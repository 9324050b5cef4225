"""Let plain pickle find the classes that files of format 1 name by their module."""

import sys
from types import ModuleType

from sm_symmetry.storage._plain import class_named

# For each module that has gone, its classes and the names under which they are stored.
_OLD_PATHS = {
    "models._conditional": {"ConditionalSymmetryTest": "ConditionalSymmetryTest"},
    "models._marginal": {"SymmetryTest": "SymmetryTest"},
    "models._reversibility": {"ReversibilityTest": "ReversibilityTest"},
    "results._conditional": {
        "ConditionalSymmetryResults": "ConditionalSymmetryResults"
    },
    "results._marginal": {"SymmetryResults": "SymmetryResults"},
    "results._reversibility": {"ReversibilityResults": "ReversibilityResults"},
    "results._table": {"SymmetryTable": "SymmetryTable"},
    "statistics._user": {
        "OddFunction": "statistics.OddFunction",
        "UserStatistic": "user statistic",
        "_SavedFunction": "function",
    },
}


class _OldModule(ModuleType):
    """Looks its classes up only when asked, as they are defined in later layers."""

    def __getattr__(self, name: str) -> type:
        classes = _OLD_PATHS[self.__name__.partition(".")[2]]
        if name not in classes:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return class_named(classes[name])


def register_old_paths() -> None:
    for path in _OLD_PATHS:
        name = f"sm_symmetry.{path}"
        sys.modules[name] = _OldModule(name)
