"""Random signs, for independent observations and residuals."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry._arguments import check_choice
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics._autoregression import WHITE_NOISE
from sm_symmetry.numerics._location import hodges_lehmann
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import Sampler, Scheme
from sm_symmetry.resampling._features import Outliers, symmetry_center
from sm_symmetry.resampling._recursion import (
    NO_LAGS,
    sign_words,
    signed_recursion,
    sorted_flips,
)
from sm_symmetry.resampling._sieve import sieve_sampler

_LOCATIONS = ("mean", "hodges_lehmann")


@dataclass(frozen=True, kw_only=True)
class SignFlip(Scheme):
    r"""Random signs on the centred data, ``"sign_flip"``.

    .. math:: X^*_t = c + s_t (X_t - c),

    where :math:`c` is the known centre, or else an estimate of it. The
    null hypothesis is that the signs are independent and fair, whatever the sizes.
    With a known centre the test is exact, unless rounded data cannot be symmetric
    about it.

    Parameters
    ----------
    location : {"mean", "hodges_lehmann"}, optional
        The estimate: the mean without gross outliers, or the median of the pairwise
        averages, which does not split a sharp peak in two. The default is the mean,
        except for the joint test and CS in `~sm_symmetry.ConditionalSymmetryTest`.

    Notes
    -----
    It is meant for residuals and independent observations, and rejects too often when
    the series is autocorrelated.

    References
    ----------
    The permutation procedure of Henze, Klar and Meintanis, as described in
    Psaradakis, Z. and Vávra, M. (2019). *J. Stat. Comput. Simul.* 89, 1203-1226.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryTest
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> SymmetryTest(waits, method="sign_flip").fit(rng=0).pvalue
    0.001
    """

    location: str | None = None

    name = "sign_flip"
    _title = "random signs"

    def __post_init__(self) -> None:
        if self.location is not None:
            location = check_choice("location", self.location, _LOCATIONS)
            object.__setattr__(self, "location", location)

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        if self.location == "hodges_lehmann":
            estimate = float(hodges_lehmann(np.sort(values)[np.newaxis])[0, 0])
        else:
            estimate = Outliers.of(values).trimmed_mean()
        center = symmetry_center(estimate, values, units)
        deviations = (values - center)[np.newaxis]

        def draw(words: WordArray) -> FloatArray:
            return signed_recursion(deviations, words, NO_LAGS, values.size)

        order = np.argsort(-np.abs(deviations[0]))
        by_size, dates = deviations[0, order], order.astype(np.uint64)

        def draw_sorted(words: WordArray) -> FloatArray:
            return sorted_flips(by_size, dates, words)

        return Sampler(draw, sign_words(values.size), center, draw_sorted=draw_sorted)

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        return sieve_sampler(WHITE_NOISE, values, symmetric=False)
