"""The package's own warning and error."""

__all__ = ["InfeasibleTestError", "SymmetryWarning"]


class SymmetryWarning(UserWarning):
    """The test ran, but its result may mislead. The summary repeats the reason."""


class InfeasibleTestError(ValueError):
    """The data are valid but cannot be tested: they are constant or too short."""
