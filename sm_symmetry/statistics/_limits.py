"""Limiting null distributions, each with a survival function and its inverse."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special


@dataclass(frozen=True)
class CenteredNormal:
    """The normal about zero; freezing one from scipy.stats costs far more."""

    scale: float

    def sf(self, value: float) -> float:
        return float(special.ndtr(-value / self.scale))

    def isf(self, probability: float) -> float:
        return float(-self.scale * special.ndtri(probability))


@dataclass(frozen=True)
class Student:
    """Student's t distribution."""

    freedom: float

    def sf(self, value: float) -> float:
        return float(special.stdtr(self.freedom, -value))

    def isf(self, probability: float) -> float:
        return float(-special.stdtrit(self.freedom, probability))


@dataclass(frozen=True)
class BrownianSupremum:
    """The distribution of the largest absolute value of a Brownian motion on [0, 1]."""

    def sf(self, value: float) -> float:
        if value <= 0.1:  # the probability of staying below is under 1e-50
            return 1.0
        # Each series reaches full precision within five terms on its own side of 1.
        odd = np.arange(1, 11, 2)
        signs = (-1.0) ** np.arange(5)
        if value >= 1:
            return float(4 * np.sum(signs * special.ndtr(-odd * value)))
        terms = signs / odd * np.exp(-((odd * math.pi / value) ** 2) / 8)
        return float(1 - 4 / math.pi * terms.sum())

    def isf(self, probability: float) -> float:
        return optimize.brentq(lambda value: self.sf(value) - probability, 0, 40)


Distribution = CenteredNormal | Student | BrownianSupremum
