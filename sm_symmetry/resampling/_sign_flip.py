"""Random signs, for independent observations and residuals."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.resampling._autoregression import WHITE_NOISE
from sm_symmetry.resampling._base import Sampler, Scheme
from sm_symmetry.resampling._features import Bulk, symmetry_center
from sm_symmetry.resampling._recursion import NO_LAGS, sign_words, signed_recursion
from sm_symmetry.resampling._sieve import sieve_sampler
from sm_symmetry.series._scaling import Units


@dataclass(frozen=True)
class SignFlip(Scheme):
    r"""Random signs on the centred data, ``"sign_flip"``.

    .. math:: X^*_t = c + s_t (X_t - c),

    where :math:`c` is the known centre, or else the mean without wild outliers. The
    null hypothesis is that the signs are independent and fair, whatever the sizes.
    With a known centre the test is exact, unless rounded data cannot be symmetric
    about it.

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

    name = "sign_flip"
    _title = "random signs"
    _keeps = "have the data's sizes with independent random signs"

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        center = symmetry_center(Bulk.of(values).mean(), values, units)
        deviations = (values - center)[np.newaxis]

        def draw(words: WordArray) -> FloatArray:
            return signed_recursion(deviations, words, NO_LAGS, values.size)

        return Sampler(draw, sign_words(values.size), center)

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        return sieve_sampler(WHITE_NOISE, values, symmetric=False)
