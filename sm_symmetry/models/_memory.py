"""The memory parameter of a series."""

import math
from typing import NamedTuple

import numpy as np

from sm_symmetry._typing import SeriesLike
from sm_symmetry.numerics._units import to_working_units
from sm_symmetry.numerics._whittle import local_whittle
from sm_symmetry.series import clean_series

# The estimate has its normal limit only below this (Velasco, 1999).
_MOST_RELIABLE = 0.75
_MOST_DIFFERENCES = 2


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
    endog: SeriesLike, bandwidth: int | None = None, *, missing: str = "raise"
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
    missing : {"raise", "drop", "none"}, default "raise"
        As in `SymmetryTest`.

    Returns
    -------
    MemoryEstimate
        A named tuple ``(d, std_error)``, which also has ``bandwidth``.

    Notes
    -----
    Strong short-run dependence and level shifts both read as long memory. The
    standard error holds for d between -0.5 and 0.75. Above that, d is estimated from
    the changes of the series, and 1 is added.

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
    series = clean_series(endog, missing)
    values = to_working_units(series.values)[0]
    for differences in range(_MOST_DIFFERENCES + 1):
        d, used = local_whittle(np.diff(values, differences), bandwidth)
        if d <= _MOST_RELIABLE:
            break
        if bandwidth is not None:  # the changes may have one frequency fewer
            bandwidth = min(used, (values.size - differences - 2) // 2)
    return MemoryEstimate(d + differences, 0.5 / math.sqrt(used))
