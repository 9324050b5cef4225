"""Distributions of independent noise, with exactly zero mean and unit variance."""

import functools
import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from sm_symmetry._typing import FloatArray
from sm_symmetry.simulation._base import Numbers, Process


class _Noise(Process):
    """Noise that is standardised by its population moments, not by the sample's."""

    @abstractmethod
    def _raw(self, size: int, rng: np.random.Generator) -> FloatArray:
        """Draw from the distribution before it is standardised."""

    @abstractmethod
    def _moments(self) -> tuple[float, float]:
        """Return the mean and variance of `_raw`."""

    def _path(self, nobs: int, lead: int, rng: np.random.Generator) -> FloatArray:
        mean, variance = _cached_moments(self)
        return (self._raw(lead + nobs, rng) - mean) / math.sqrt(variance)


@functools.lru_cache(maxsize=256)
def _cached_moments(noise: _Noise) -> tuple[float, float]:
    return noise._moments()


class _ScipyNoise(_Noise):
    """Noise from scipy.stats. Freezing its distribution would cost more than a draw."""

    @abstractmethod
    def _distribution(self) -> tuple[Any, ...]:
        """Return the SciPy distribution followed by its shape parameters."""

    def _raw(self, size: int, rng: np.random.Generator) -> FloatArray:
        distribution, *shapes = self._distribution()
        return distribution.rvs(*shapes, size=size, random_state=rng)

    def _moments(self) -> tuple[float, float]:
        distribution, *shapes = self._distribution()
        return float(distribution.mean(*shapes)), float(distribution.var(*shapes))


@dataclass(frozen=True, repr=False)
class Normal(_ScipyNoise):
    """Standard normal noise, the default of every process.

    Examples
    --------
    >>> from sm_symmetry.simulation import Normal
    >>> Normal()(100, rng=0).shape
    (100,)
    """

    def _distribution(self) -> tuple[Any, ...]:
        return (stats.norm,)


@dataclass(frozen=True, repr=False)
class StudentT(_ScipyNoise):
    """Student's t noise: symmetric, with heavy tails.

    Parameters
    ----------
    df : float
        Degrees of freedom. Above 2 the variance is 1. Otherwise it is infinite,
        and the distribution is left unscaled; 1 gives the Cauchy distribution.

    Examples
    --------
    >>> from sm_symmetry.simulation import StudentT
    >>> round(float(StudentT(5)(100_000, rng=0).std()), 1)
    1.0
    """

    df: float

    def __post_init__(self) -> None:
        self._set_number("df", 0)

    def _distribution(self) -> tuple[Any, ...]:
        return stats.t, self.df

    def _moments(self) -> tuple[float, float]:
        return super()._moments() if self.df > 2 else (0.0, 1.0)


@dataclass(frozen=True, repr=False)
class Laplace(_ScipyNoise):
    """Standardised double exponential noise: symmetric, with kurtosis 6.

    Examples
    --------
    >>> from sm_symmetry.simulation import Laplace
    >>> round(float(Laplace()(100_000, rng=0).std()), 1)
    1.0
    """

    def _distribution(self) -> tuple[Any, ...]:
        return (stats.laplace,)


@dataclass(frozen=True, repr=False)
class Uniform(_ScipyNoise):
    """Uniform noise between -sqrt(3) and sqrt(3).

    Examples
    --------
    >>> from sm_symmetry.simulation import Uniform
    >>> round(float(Uniform()(100_000, rng=0).max()), 2)
    1.73
    """

    def _distribution(self) -> tuple[Any, ...]:
        return (stats.uniform,)


@dataclass(frozen=True, repr=False)
class ChiSquare(_ScipyNoise):
    """Standardised chi-square noise, with skewness sqrt(8 / df).

    Parameters
    ----------
    df : float
        Degrees of freedom.

    Examples
    --------
    >>> from sm_symmetry.simulation import ChiSquare
    >>> round(float(ChiSquare(2)(100_000, rng=0).min()), 2)
    -1.0
    """

    df: float

    def __post_init__(self) -> None:
        self._set_number("df", 0)

    def _distribution(self) -> tuple[Any, ...]:
        return stats.chi2, self.df


@dataclass(frozen=True, repr=False)
class Exponential(_ScipyNoise):
    """Exponential noise less its mean of 1, with skewness 2.

    Examples
    --------
    >>> from sm_symmetry.simulation import Exponential
    >>> round(float(Exponential()(100_000, rng=0).min()), 2)
    -1.0
    """

    def _distribution(self) -> tuple[Any, ...]:
        return (stats.expon,)


@dataclass(frozen=True, repr=False)
class LogNormal(_ScipyNoise):
    """Standardised lognormal noise, skewed to the right.

    Parameters
    ----------
    sigma : float, default 1
        The standard deviation of the logarithm, below 10.

    Examples
    --------
    >>> from sm_symmetry.simulation import LogNormal
    >>> round(float(LogNormal(0.7)(100_000, rng=0).std()), 1)
    1.0
    """

    sigma: float = 1.0

    def __post_init__(self) -> None:
        self._set_number("sigma", 0, 10)

    def _distribution(self) -> tuple[Any, ...]:
        return stats.lognorm, self.sigma


@dataclass(frozen=True, repr=False)
class NormalMixture(_Noise):
    """A standardised mixture of normal distributions.

    Parameters
    ----------
    means : sequence of float
        The mean of each component.
    scales, weights : float or sequence of float, default 1
        Their standard deviations and relative frequencies.

    Examples
    --------
    >>> from sm_symmetry.simulation import NormalMixture
    >>> NormalMixture([0, 0], scales=[1, 5], weights=[9, 1])  # one outlier in ten
    NormalMixture(means=(0, 0), scales=(1, 5), weights=(9, 1))
    """

    means: Sequence[float]
    scales: Numbers = (1.0,)
    weights: Numbers = (1.0,)

    def __post_init__(self) -> None:
        count = len(self._set_numbers("means"))
        if count == 0:
            raise ValueError("means must hold at least one number; got none.")
        for name in ("scales", "weights"):
            given = len(self._set_numbers(name, 0))
            if given not in (1, count):
                raise ValueError(
                    f"{name} must hold one number, or one for each of the {count} "
                    f"means; got {given}."
                )

    def _components(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        means, scales, weights = np.broadcast_arrays(
            self.means, self.scales, self.weights
        )
        return means, scales, weights / weights.sum()

    def _raw(self, size: int, rng: np.random.Generator) -> FloatArray:
        means, scales, weights = self._components()
        chosen = rng.choice(len(means), size, p=weights)
        return rng.normal(means[chosen], scales[chosen])

    def _moments(self) -> tuple[float, float]:
        means, scales, weights = self._components()
        mean = float(weights @ means)
        return mean, float(weights @ (scales**2 + (means - mean) ** 2))


@dataclass(frozen=True, repr=False)
class GeneralizedLambda(_Noise):
    r"""Standardised noise from the generalised lambda family.

    The quantile function is
    :math:`\lambda_1 + (u^{\lambda_3} - (1-u)^{\lambda_4}) / \lambda_2`, as in
    Ramberg and Schmeiser (1974). Standardising removes the first two parameters.

    Parameters
    ----------
    lambda3, lambda4 : float
        The shapes of the left and right tail: above -1/2, so that the variance
        exists, and not of opposite signs. Negative values give heavy tails and
        positive ones bounded tails. Equal values give a symmetric distribution.

    Examples
    --------
    >>> from scipy.stats import skew
    >>> from sm_symmetry.simulation import GeneralizedLambda
    >>> round(float(skew(GeneralizedLambda(-0.0075, -0.03)(10**6, rng=0))), 1)
    1.5
    """

    lambda3: float
    lambda4: float

    def __post_init__(self) -> None:
        self._set_number("lambda3", -0.5)
        self._set_number("lambda4", -0.5)
        # Nearer to zero, the variance is lost to cancellation.
        if self.lambda3 * self.lambda4 < 0 or abs(self.lambda3 + self.lambda4) < 1e-4:
            raise ValueError(
                "lambda3 and lambda4 must not have opposite signs, and their sum "
                f"must be at least 1e-4 in size; got {self.lambda3} and {self.lambda4}."
            )

    def _raw(self, size: int, rng: np.random.Generator) -> FloatArray:
        # Midpoints of a grid: 0 and 1 would give infinite quantiles.
        u = (rng.integers(2**52, size=size) + 0.5) / 2**52
        return self._direction() * (u**self.lambda3 - (1 - u) ** self.lambda4)

    def _moments(self) -> tuple[float, float]:
        left, right = self.lambda3, self.lambda4
        mean = 1 / (1 + left) - 1 / (1 + right)
        cross = float(special.beta(1 + left, 1 + right))
        square = 1 / (1 + 2 * left) - 2 * cross + 1 / (1 + 2 * right)
        return self._direction() * mean, square - mean**2

    def _direction(self) -> float:
        """Return the sign of lambda2 under which the quantiles increase."""
        return math.copysign(1, self.lambda3 + self.lambda4)
