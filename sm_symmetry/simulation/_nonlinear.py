"""Processes whose conditional mean is not linear in the past."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.simulation._base import Numbers
from sm_symmetry.simulation._driven import Filtered, burn_for


@dataclass(frozen=True, repr=False)
class ThresholdAR(Filtered):
    r"""An autoregression whose slope depends on the size of the last value.

    :math:`X_t = a X_{t-1} + e_t`, where :math:`a` is `inner` while
    :math:`|X_{t-1}|` is at most `threshold`, and `outer` beyond. It is symmetric
    whenever its noise is.

    Parameters
    ----------
    inner, outer : float
        The two slopes; `outer` lies between -1 and 1.
    threshold : float, default 1
        Where the slope changes.
    noise : callable, default Normal()
        A noise distribution, another process, or a function of ``(nobs, rng)``.

    Examples
    --------
    >>> from sm_symmetry.simulation import ThresholdAR
    >>> ThresholdAR(0.9, -0.3)(150, rng=0).shape
    (150,)
    """

    inner: float
    outer: float
    threshold: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_number("inner")
        self._set_number("outer", -1, 1)
        self._set_number("threshold", 0)

    def _burn(self) -> int:
        inner = burn_for(self.inner) if abs(self.inner) < 1 else 0
        return max(inner, burn_for(self.outer))

    def _filter(self, shocks: FloatArray, rng: np.random.Generator) -> FloatArray:
        return _threshold_path(shocks, self.inner, self.outer, self.threshold)


@kernel
def _threshold_path(
    shocks: FloatArray, inner: float, outer: float, threshold: float
) -> FloatArray:
    path = shocks.copy()
    for t in range(1, len(path)):
        path[t] += (inner if abs(path[t - 1]) <= threshold else outer) * path[t - 1]
    return path


@dataclass(frozen=True, repr=False)
class Bilinear(Filtered):
    r"""The bilinear process :math:`X_t = b X_{t-2} e_{t-1} + e_t`.

    It is uncorrelated but not independent.

    Parameters
    ----------
    coefficient : float
        :math:`b`, between -1 and 1.
    noise : callable, default Normal()
        A noise distribution, another process, or a function of ``(nobs, rng)``.

    Examples
    --------
    >>> from sm_symmetry.simulation import Bilinear
    >>> Bilinear(0.7)(150, rng=0).shape
    (150,)
    """

    coefficient: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_number("coefficient", -1, 1)

    def _burn(self) -> int:
        return burn_for(self.coefficient)

    def _filter(self, shocks: FloatArray, rng: np.random.Generator) -> FloatArray:
        return _bilinear_path(shocks, self.coefficient)


@kernel
def _bilinear_path(shocks: FloatArray, coefficient: float) -> FloatArray:
    path = shocks.copy()
    for t in range(2, len(path)):
        path[t] += coefficient * path[t - 2] * shocks[t - 1]
    return path


@dataclass(frozen=True, repr=False)
class AsymmetricMA(Filtered):
    r"""Wecker's (1981) moving average, which treats rises and falls differently.

    .. math:: X_t = e_t + \sum_j p_j \max(e_{t-j}, 0) + \sum_j n_j \min(e_{t-j}, 0)

    It is in general skewed, with a mean other than zero, even under symmetric noise.

    Parameters
    ----------
    positive, negative : float or sequence of float
        The responses to positive and to negative shocks, from lag 1 on.
    noise : callable, default Normal()
        A noise distribution, another process, or a function of ``(nobs, rng)``.

    Examples
    --------
    >>> from sm_symmetry.simulation import AsymmetricMA
    >>> AsymmetricMA(0.6, 0.15)(100, rng=0).shape
    (100,)
    """

    positive: Numbers
    negative: Numbers

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_numbers("positive")
        self._set_numbers("negative")

    def _burn(self) -> int:
        return int(max(np.size(self.positive), np.size(self.negative)))

    def _filter(self, shocks: FloatArray, rng: np.random.Generator) -> FloatArray:
        rises = np.convolve(np.maximum(shocks, 0), np.append(1.0, self.positive))
        falls = np.convolve(np.minimum(shocks, 0), np.append(1.0, self.negative))
        return rises[: len(shocks)] + falls[: len(shocks)]


@dataclass(frozen=True, repr=False)
class RegimeSwitching(Filtered):
    """Noise about a mean that follows a two-state Markov chain.

    It is symmetric when the noise is and both states are left equally often.

    Parameters
    ----------
    means : pair of float
        The mean in each state.
    switching : float or pair of float
        The probability of leaving each state at any one date.
    noise : callable, default Normal()
        A noise distribution, another process, or a function of ``(nobs, rng)``.

    Examples
    --------
    >>> from sm_symmetry.simulation import RegimeSwitching
    >>> RegimeSwitching([-1.5, 1.5], switching=0.05)(150, rng=0).shape
    (150,)
    """

    means: Sequence[float]
    switching: Numbers

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self._set_numbers("means")) != 2:
            raise ValueError(f"means must be two numbers; got {self.means}.")
        if len(self._set_numbers("switching", 0, 1)) not in (1, 2):
            raise ValueError(
                f"switching must be one or two probabilities; got {self.switching}."
            )

    def _burn(self) -> int:
        return 0  # The chain starts from its stationary distribution.

    def _filter(self, shocks: FloatArray, rng: np.random.Generator) -> FloatArray:
        states = _chain(rng.random(len(shocks)), np.resize(self.switching, 2))
        return shocks + np.take(self.means, states)


@kernel
def _chain(uniforms: FloatArray, leaving: FloatArray) -> np.ndarray:
    states = np.empty(len(uniforms), np.intp)
    states[0] = uniforms[0] < leaving[0] / leaving.sum()
    for t in range(1, len(states)):
        last = states[t - 1]
        states[t] = 1 - last if uniforms[t] < leaving[last] else last
    return states
