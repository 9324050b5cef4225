"""Users' functions: what they are called, and what stands for them once saved."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sm_symmetry.storage import stored_as


@stored_as("function")
@dataclass(frozen=True)
class SavedFunction:
    """Takes the place of a user's function in saved results."""

    name: str

    def __call__(self, *values: Any) -> Any:
        raise ValueError(
            f"The function {self.name} was not saved with these results. To fit "
            "again, build a new test with it."
        )


def name_of(function: Callable[..., Any]) -> str:
    if isinstance(function, SavedFunction):
        return function.name
    function = getattr(function, "func", function)  # a partial
    return getattr(function, "__name__", type(function).__name__).strip("<>")
