"""The local Whittle estimate of long memory."""

import numpy as np
from scipy import fft, optimize, special

from sm_symmetry._arguments import check_integer
from sm_symmetry._typing import FloatArray
from sm_symmetry.exceptions import InfeasibleTestError

_SEARCH = (-2.0, 3.0)
_FEWEST_FREQUENCIES = 3


def local_whittle(values: FloatArray, bandwidth: int | None) -> tuple[float, int]:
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
    return optimize.brentq(slope, low, high), bandwidth


def _bandwidth(periodogram: FloatArray, frequencies: FloatArray, nobs: int) -> int:
    used = max(int(0.3 * nobs ** (8 / 9)), _FEWEST_FREQUENCIES + 1)
    omega = frequencies[:used]
    design = np.column_stack([np.ones(used), -2 * np.log(omega), omega**2 / 2])
    curvature = np.linalg.lstsq(design, np.log(periodogram[:used]), rcond=None)[0][2]
    return int((16 * max((2.19 * curvature) ** 2, 1e-12)) ** -0.2 * nobs**0.8)
