"""The local Whittle estimate of long memory."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import fft, special

from sm_symmetry._arguments import check_integer
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError, emit
from sm_symmetry.series import clean_series
from sm_symmetry.series._scaling import to_working_units

_SEARCH = (-2.0, 3.0)
_FEWEST_FREQUENCIES = 3


class MemoryEstimate(NamedTuple):
    """The result of `~sm_symmetry.memory_parameter`.

    Attributes
    ----------
    d : float
        The estimate: 0 for short memory, and from 0.5 on not stationary.
    std_error : float
        Its asymptotic standard error.
    """

    d: float
    std_error: float

    @property
    def bandwidth(self) -> int:
        """The number of frequencies used."""
        return round(0.25 / self.std_error**2)


def memory_parameter(
    endog: Any, bandwidth: int | None = None, *, missing: str = "raise"
) -> MemoryEstimate:
    r"""Estimate the memory parameter d by local Whittle.

    With periodogram :math:`I_j` at the first :math:`m` Fourier frequencies
    :math:`\omega_j`, the estimate minimises

    .. math:: \log\Big(\frac1m \sum_j \omega_j^{2d} I_j\Big)
        - \frac{2d}{m} \sum_j \log \omega_j,

    and its standard error is :math:`1 / (2\sqrt{m})`. Under the null hypothesis of
    short memory, d is 0.

    Parameters
    ----------
    endog : array_like
        The series.
    bandwidth : int, optional
        The number of frequencies :math:`m`. By default it follows from the curvature
        of the log periodogram, by the rule in Psaradakis (2016).
    missing : {"raise", "drop"}, default "raise"
        What to do about NaN inside the series.

    Returns
    -------
    MemoryEstimate
        A named tuple ``(d, std_error)``, which also has ``bandwidth``.

    Notes
    -----
    Strong short-run dependence and level shifts both read as long memory. The
    standard error holds for d between -0.5 and 0.75; difference a series beyond that.

    References
    ----------
    Psaradakis, Z. (2016). Using the bootstrap to test for symmetry under unknown
    dependence. *J. Bus. Econ. Stat.* 34, 406-415, section 5.1.

    Examples
    --------
    >>> from statsmodels.datasets import nile
    >>> from sm_symmetry import memory_parameter
    >>> d, std_error = memory_parameter(nile.load().data["volume"])
    >>> round(d, 2), round(std_error, 2)
    (0.4, 0.14)
    """
    from scipy.optimize import brentq  # slow to import, and needed only here

    series = clean_series(endog, missing)
    emit(series.warnings)
    values = to_working_units(series.values)[0]
    nobs, highest = values.size, (values.size - 1) // 2
    periodogram = np.abs(fft.rfft(values - values.mean())[1:]) ** 2
    floor = 1e-24 * periodogram.max()
    frequencies = 2 * np.pi * np.arange(1, periodogram.size + 1) / nobs
    if bandwidth is None:
        bandwidth = _bandwidth(np.maximum(periodogram, floor), frequencies, nobs)
        bandwidth = min(max(bandwidth, _FEWEST_FREQUENCIES), highest)
    bandwidth = check_integer("bandwidth", bandwidth, _FEWEST_FREQUENCIES, highest)

    log_power = np.log(np.maximum(periodogram[:bandwidth], floor))
    logs = np.log(frequencies[:bandwidth])
    logs -= logs.mean()

    def slope(d: float) -> float:
        return float(np.sum(special.softmax(2 * d * logs + log_power) * logs))

    low, high = _SEARCH
    if periodogram[:bandwidth].max() <= floor or not slope(low) < 0 < slope(high):
        raise InfeasibleTestError(
            f"The first {bandwidth} frequencies of endog fit no d from {low:g} to "
            f"{high:g}, as happens for a periodic or very smooth series. Remove cycles "
            "and trends, or pass a larger bandwidth."
        )
    d = brentq(slope, low, high)
    if d > 0.75:
        emit(
            [f"d is {d:.2f}, too high to be reliable. Difference the series and add 1."]
        )
    return MemoryEstimate(d, 0.5 / math.sqrt(bandwidth))


def _bandwidth(periodogram: FloatArray, frequencies: FloatArray, nobs: int) -> int:
    used = max(int(0.3 * nobs ** (8 / 9)), _FEWEST_FREQUENCIES + 1)
    omega = frequencies[:used]
    design = np.column_stack([np.ones(used), -2 * np.log(omega), omega**2 / 2])
    curvature = np.linalg.lstsq(design, np.log(periodogram[:used]), rcond=None)[0][2]
    return int((16 * max((2.19 * curvature) ** 2, 1e-12)) ** -0.2 * nobs**0.8)
