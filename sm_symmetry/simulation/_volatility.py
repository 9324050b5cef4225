"""Processes that rescale their noise over time, and so keep its symmetry."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import signal

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.simulation._base import draw_from
from sm_symmetry.simulation._driven import Driven, Filtered, burn_for


@dataclass(frozen=True, repr=False)
class GARCH(Filtered):
    r"""A GARCH(1, 1) process with finite variance.

    .. math:: X_t = \sigma_t e_t, \quad
        \sigma_t^2 = \omega + \alpha X_{t-1}^2 + \beta \sigma_{t-1}^2

    Parameters
    ----------
    alpha, beta : float
        Not negative, with a sum below 1.
    omega : float, optional
        Only sets the scale. By default the variance is 1, as that of a noise
        distribution.
    noise : callable, default Normal()
        A noise distribution, another process, or a function of ``(nobs, rng)``.

    Examples
    --------
    >>> from sm_symmetry.simulation import GARCH
    >>> round(float(GARCH(0.1, 0.85)(100_000, rng=0).std()), 1)
    1.0
    """

    alpha: float
    beta: float
    omega: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_number("alpha", 0, 1, include_low=True)
        self._set_number("beta", 0, 1, include_low=True)
        if self.omega is not None:
            self._set_number("omega", 0)
        if self.alpha + self.beta >= 1:
            raise ValueError(
                "alpha + beta must be below 1 for the variance to exist; "
                f"got {self.alpha} + {self.beta}."
            )

    def _burn(self) -> int:
        return burn_for(self.alpha + self.beta)

    def _filter(self, shocks: FloatArray, rng: np.random.Generator) -> FloatArray:
        omega = self.omega or 1 - (self.alpha + self.beta)
        return _garch_path(shocks, omega, self.alpha, self.beta)


@kernel
def _garch_path(
    shocks: FloatArray, omega: float, alpha: float, beta: float
) -> FloatArray:
    path = np.empty(len(shocks))
    variance = omega / (1 - (alpha + beta))
    for t in range(len(path)):
        path[t] = math.sqrt(variance) * shocks[t]
        variance = omega + alpha * path[t] ** 2 + beta * variance
    return path


@dataclass(frozen=True, repr=False)
class StochasticVolatility(Filtered):
    r"""Noise whose log variance is an independent Gaussian autoregression.

    .. math:: X_t = c \exp(h_t / 2) e_t, \quad h_t = \phi h_{t-1} + \sigma \eta_t

    The constant :math:`c` keeps the variance of the noise.

    Parameters
    ----------
    phi : float
        The persistence of the log variance, between -1 and 1.
    sigma : float
        The standard deviation of its shocks.
    noise : callable, default Normal()
        A noise distribution, another process, or a function of ``(nobs, rng)``.

    Examples
    --------
    >>> from sm_symmetry.simulation import StochasticVolatility
    >>> round(float(StochasticVolatility(0.95, 0.25)(100_000, rng=0).std()), 1)
    1.0
    """

    phi: float
    sigma: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_number("phi", -1, 1)
        self._set_number("sigma", 0, include_low=True)

    def _burn(self) -> int:
        return 0  # The log variance starts from its stationary distribution.

    def _filter(self, shocks: FloatArray, rng: np.random.Generator) -> FloatArray:
        steps = self.sigma * rng.standard_normal(len(shocks))
        steps[0] /= math.sqrt(1 - self.phi**2)
        log_variance = signal.lfilter([1.0], [1.0, -self.phi], steps)
        spread = self.sigma**2 / (1 - self.phi**2)
        return shocks * np.exp(log_variance / 2 - spread / 4)


@dataclass(frozen=True, repr=False)
class VarianceBreak(Driven):
    """Noise whose standard deviation jumps once.

    Parameters
    ----------
    ratio : float
        The standard deviation after the break over that before it.
    at : float, default 0.5
        The share of the sample before the break. It holds too when this process
        is the noise of another, whose start-up values are not counted.
    noise : callable, default Normal()
        A noise distribution, another process, or a function of ``(nobs, rng)``.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry.simulation import VarianceBreak
    >>> VarianceBreak(4, at=0.75, noise=lambda nobs, rng: np.ones(nobs))(8)
    array([1., 1., 1., 1., 1., 1., 4., 4.])
    """

    ratio: float
    at: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_number("ratio", 0)
        self._set_number("at", 0, 1)

    def _path(self, nobs: int, lead: int, rng: np.random.Generator) -> FloatArray:
        after = np.arange(-lead, nobs) >= round(self.at * nobs)
        return np.where(after, self.ratio, 1.0) * draw_from(self.noise, nobs, lead, rng)
