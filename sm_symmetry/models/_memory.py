"""The memory parameter of a series."""

import math
from typing import NamedTuple

from sm_symmetry._remarks import Remark
from sm_symmetry._typing import SeriesLike
from sm_symmetry.exceptions import emit
from sm_symmetry.numerics._units import to_working_units
from sm_symmetry.numerics._whittle import local_whittle
from sm_symmetry.series import clean_series

_TOO_HIGH = Remark(
    "high memory",
    "d is {d:.2f}, too high to be reliable.",
    "Difference the series and add 1.",
)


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
    series = clean_series(endog, missing)
    d, bandwidth = local_whittle(to_working_units(series.values)[0], bandwidth)
    if d > 0.75:
        emit([_TOO_HIGH.of(d=d)])
    return MemoryEstimate(d, 0.5 / math.sqrt(bandwidth))
