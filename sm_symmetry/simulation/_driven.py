"""What the processes share: the noise that drives them, and their start-up."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.simulation._base import Process, Source, check_source, draw_from
from sm_symmetry.simulation._noise import Normal

_MIN_BURN = 100
_MAX_BURN = 10**6
_FORGOTTEN = 1e-4


@dataclass(frozen=True, repr=False)
class Driven(Process):
    """A process built on noise, which may be any other process."""

    noise: Source = field(default=Normal(), kw_only=True)

    def __post_init__(self) -> None:
        check_source("noise", self.noise)


class Filtered(Driven):
    """A stationary process: a filter of its noise, less a start-up stretch."""

    @abstractmethod
    def _filter(self, shocks: FloatArray, rng: np.random.Generator) -> FloatArray:
        """Turn the noise into as many values of the process."""

    @abstractmethod
    def _burn(self) -> int:
        """Return how many values it takes to forget the starting point."""

    def _path(self, nobs: int, lead: int, rng: np.random.Generator) -> FloatArray:
        burn = self._burn()
        return self._filter(draw_from(self.noise, nobs, lead + burn, rng), rng)[burn:]


def burn_for(persistence: float) -> int:
    """Return the start-up length when the start decays by this factor a step."""
    if persistence == 0:
        return _MIN_BURN
    needed = math.log(_FORGOTTEN) / math.log(abs(persistence))
    return min(max(math.ceil(needed), _MIN_BURN), _MAX_BURN)
