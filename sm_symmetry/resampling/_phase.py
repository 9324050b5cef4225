"""The phase-scrambling bootstrap."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, special

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import (
    Sampler,
    Scheme,
    random_uniforms,
)
from sm_symmetry.resampling._features import symmetry_center
from sm_symmetry.resampling._wild_sieve import WildSieve

# Standard errors of the kurtosis beyond which the series is plainly not Gaussian: about
# one Gaussian series in 80 is warned.
_KURTOSIS_LIMIT = 2.5


@dataclass(frozen=True)
class Phase(Scheme):
    r"""The phase-scrambling bootstrap, ``"phase"``.

    With :math:`z_p` the Fourier transform of the centred series and independent
    uniform phases :math:`\phi_p`, a replicate is

    .. math:: \sqrt{2}\, \operatorname{Re}\, \mathcal{F}^{-1}(z_p e^{i\phi_p}).

    The null hypothesis is a *Gaussian* process with the data's autocorrelation.

    Notes
    -----
    Symmetric series with heavy tails are rejected far too often; the test warns when
    the kurtosis is not Gaussian. About a known centre, each replicate also gets a
    random mean, whose variance comes from the lowest frequencies.

    References
    ----------
    Lupi, C. and Ordine, P. (2001). Testing for asymmetry in economic time series
    using bootstrap methods. *Economics Bulletin* 3(8), 1-12, appendix A. The algorithm
    is that of Theiler et al. (1992).

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryTest
    >>> noise = np.random.default_rng(0).normal(size=200)
    >>> SymmetryTest(noise, "lomnicki", method="phase").fit(rng=0).pvalue > 0.05
    True
    """

    name = "phase"
    _title = "phase scrambling"

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        nobs, deviations = values.size, values - values.mean()
        spectrum = fft.fft(deviations)
        spectrum[0] = 0
        lowest = np.abs(spectrum[1 : 1 + math.ceil(0.2 * nobs ** (2 / 3))])
        mean_scale = math.sqrt(np.mean(lowest**2)) / nobs

        def draw(words: WordArray) -> FloatArray:
            uniforms = random_uniforms(words)
            scrambled = fft.ifft(spectrum * np.exp(2j * np.pi * uniforms))
            replicates = math.sqrt(2) * scrambled.real
            if units.known_center:
                # Scrambling leaves the mean at exactly zero, unlike a real sample's.
                replicates += mean_scale * special.stdtrit(
                    2 * lowest.size, uniforms[:, :1]
                )
            return replicates

        center = symmetry_center(values.mean(), values, units)
        return Sampler(
            draw, nobs, center, warnings=_tail_warnings(deviations, spectrum)
        )

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        return WildSieve()._fit_unsymmetrized(values)


def _tail_warnings(deviations: FloatArray, spectrum: np.ndarray) -> Remarks:
    kurtosis = np.mean((deviations / deviations.std()) ** 4)
    covariances = fft.ifft(np.abs(spectrum) ** 2).real
    fourth_powers = np.sum((covariances / covariances[0]) ** 4)
    if abs(kurtosis - 3) < _KURTOSIS_LIMIT * math.sqrt(
        24 * fourth_powers / deviations.size
    ):
        return ()
    tails = "heavy" if kurtosis > 3 else "light"
    remark = Remark(
        f"{tails} tails",
        f"The series has {tails} tails (kurtosis {{kurtosis:.1f}}), and phase "
        "scrambling tests for a Gaussian process: it may reject because of the tails "
        "alone.",
        "Use method='wild_sieve'.",
    )
    return (remark.of(kurtosis=float(kurtosis)),)
