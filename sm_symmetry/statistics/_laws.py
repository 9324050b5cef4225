"""Limiting null laws, each with a survival function and its inverse."""

from dataclasses import dataclass

from scipy import special


@dataclass(frozen=True)
class Normal:
    """The normal law about zero; freezing one from scipy.stats costs far more."""

    scale: float

    def sf(self, value: float) -> float:
        """Return the probability of exceeding `value`."""
        return float(special.ndtr(-value / self.scale))

    def isf(self, probability: float) -> float:
        """Return the value that is exceeded with the given probability."""
        return float(-self.scale * special.ndtri(probability))
