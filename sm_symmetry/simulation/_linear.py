"""Linear processes, which are symmetric whenever their noise is."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import signal

from sm_symmetry._arguments import MAX_NOBS, check_integer, rule
from sm_symmetry._typing import FloatArray
from sm_symmetry.simulation._base import Numbers
from sm_symmetry.simulation._driven import Filtered, burn_for


@dataclass(frozen=True, repr=False)
class ARMA(Filtered):
    r"""A stationary autoregressive moving average.

    .. math:: X_t = \sum_j a_j X_{t-j} + e_t + \sum_j m_j e_{t-j}

    Parameters
    ----------
    ar, ma : float or sequence of float, optional
        The coefficients from lag 1 on, with the signs of the equation above.
    noise : callable, default Normal()
        A noise distribution, another process, or a function of ``(nobs, rng)``.

    Examples
    --------
    >>> from sm_symmetry.simulation import ARMA, GARCH, StudentT
    >>> process = ARMA(0.6, noise=GARCH(0.1, 0.85, noise=StudentT(5)))
    >>> process
    ARMA(ar=0.6, noise=GARCH(alpha=0.1, beta=0.85, noise=StudentT(df=5)))
    >>> process(150, rng=0).shape
    (150,)
    """

    ar: Numbers = ()
    ma: Numbers = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_stationary(self._set_numbers("ar"))
        self._set_numbers("ma")

    def _burn(self) -> int:
        return max(burn_for(_persistence(self.ar)), int(np.size(self.ma)))

    def _filter(self, shocks: FloatArray, rng: np.random.Generator) -> FloatArray:
        return _arma_filter(self.ar, self.ma, shocks)


@dataclass(frozen=True, repr=False)
class ARFIMA(Filtered):
    """A fractionally integrated ARMA process, which has long memory for d > 0.

    It is drawn from its moving-average form cut off after `terms` weights, as in
    Psaradakis (2016), so it has no memory beyond that lag.

    Parameters
    ----------
    d : float
        The memory parameter, between -1/2 and 1/2.
    ar, ma : float or sequence of float, optional
        The short-memory part, as in `ARMA`.
    terms : int, default 1000
        The number of weights. Raise it well above the length of the sample.
    noise : callable, default Normal()
        A noise distribution, another process, or a function of ``(nobs, rng)``.

    Examples
    --------
    >>> from sm_symmetry.simulation import ARFIMA
    >>> ARFIMA(0.4, ar=0.7, ma=-0.3)(300, rng=0).shape
    (300,)
    """

    d: float
    ar: Numbers = ()
    ma: Numbers = ()
    terms: int = 1000

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_number("d", -0.5, 0.5)
        _check_stationary(self._set_numbers("ar"))
        self._set_numbers("ma")
        terms = check_integer("terms", self.terms, 1, MAX_NOBS)
        object.__setattr__(self, "terms", terms)

    def _burn(self) -> int:
        return self.terms - 1

    def _filter(self, shocks: FloatArray, rng: np.random.Generator) -> FloatArray:
        lags = np.arange(1, self.terms)
        fractional = np.cumprod(np.append(1.0, (lags - 1 + self.d) / lags))
        weights = _arma_filter(self.ar, self.ma, fractional)
        return signal.fftconvolve(shocks, weights)[: len(shocks)]


def _arma_filter(ar: Numbers, ma: Numbers, shocks: FloatArray) -> FloatArray:
    return signal.lfilter(np.append(1.0, ma), np.append(1.0, np.negative(ar)), shocks)


@functools.lru_cache(maxsize=256)
def _persistence(ar: Numbers) -> float:
    """Return the largest modulus of the inverse autoregressive roots."""
    return float(np.abs(np.roots(np.append(1.0, np.negative(ar)))).max(initial=0))


def _check_stationary(ar: tuple[float, ...]) -> None:
    if _persistence(ar) > 1 - 1e-8:
        requirement = "the coefficients of a stationary process, from lag 1 on"
        raise ValueError(rule("ar", requirement, ar))
