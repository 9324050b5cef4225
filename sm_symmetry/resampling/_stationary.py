"""The stationary block bootstrap."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry._arguments import check_number
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import (
    Sampler,
    Scheme,
    random_indices,
    random_uniforms,
)
from sm_symmetry.resampling._features import symmetry_center

# Psaradakis and Vávra (2019, section 3) cap the chance of a new block at this.
_SHORTEST_BLOCK = 1 / 0.9999


@dataclass(frozen=True, kw_only=True)
class Stationary(Scheme):
    r"""The symmetrised stationary bootstrap, ``"stationary"``.

    Replicates join blocks of geometric length, drawn from a circle made of the series
    followed by its mirror image. The null hypothesis is a weakly dependent process
    that has the same distribution as its mirror image.

    Parameters
    ----------
    block_length : float, optional
        The mean block length, at least 1. By default
        :math:`|2\hat\rho / (1 - \hat\rho^2)|^{2/3} n^{1/3}`, from the lag-one
        autocorrelation.

    Notes
    -----
    The default length ignores dependence at longer lags and in volatility. Long
    blocks carry the data's own asymmetry into the replicates, which costs power.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, section 3. It symmetrises
    the stationary bootstrap of Politis and Romano (1994).

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryTest
    >>> from sm_symmetry.resampling import Stationary
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> SymmetryTest(waits, method=Stationary(block_length=4)).fit(rng=0).pvalue
    0.001
    """

    block_length: float | None = None

    name = "stationary"
    _title = "stationary bootstrap"

    def __post_init__(self) -> None:
        if self.block_length is not None:
            check_number("block_length", self.block_length, 1, include_low=True)

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        center = symmetry_center(values.mean(), values, units)
        return self._sampler(
            values, np.append(values - center, center - values), center
        )

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        return self._sampler(values, values, 0.0)

    def _sampler(
        self, values: FloatArray, circle: FloatArray, center: float
    ) -> Sampler:
        length = self.block_length or _block_length(values)
        times = np.arange(values.size)

        def draw(words: WordArray) -> FloatArray:
            opens_block = random_uniforms(words) < 1 / length
            opened = np.maximum.accumulate(times * opens_block, axis=1)
            starts = random_indices(np.take_along_axis(words, opened, 1), circle.size)
            return circle.take(starts + times - opened, mode="wrap")

        choices = (("Mean block length", f"{length:.1f}"),)
        return Sampler(draw, values.size, center, choices, shuffles=True)


def _block_length(values: FloatArray) -> float:
    deviations = values - values.mean()
    rho = (deviations[1:] * deviations[:-1]).sum() / (deviations**2).sum()
    length = abs(2 * rho / (1 - rho**2)) ** (2 / 3) * values.size ** (1 / 3)
    return max(float(length), _SHORTEST_BLOCK)
