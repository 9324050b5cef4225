"""The autoregressive sieve bootstrap of the papers."""

from dataclasses import dataclass, replace

import numpy as np

from sm_symmetry._arguments import check_choice, check_integer
from sm_symmetry._typing import FloatArray, WordArray
from sm_symmetry.numerics import _autoregression as ar
from sm_symmetry.numerics._units import Units
from sm_symmetry.resampling._base import (
    Sampler,
    Scheme,
    random_indices,
)
from sm_symmetry.resampling._features import central_atom, symmetry_center
from sm_symmetry.resampling._recursion import sign_words, signed_recursion

_START_UP = 100  # as in Psaradakis and Vávra (2019), section 3
_ESTIMATORS = ("least_squares", "yule_walker")


@dataclass(frozen=True, kw_only=True)
class AutoregressiveScheme(Scheme):
    """The options that the two sieves share."""

    criterion: str = "aic"
    order: int | None = None
    max_order: int | None = None

    def __post_init__(self) -> None:
        criterion = check_choice("criterion", self.criterion, ar.CRITERIA)
        object.__setattr__(self, "criterion", criterion)
        for option in ("order", "max_order"):
            if (value := getattr(self, option)) is not None:
                object.__setattr__(self, option, check_integer(option, value, 0))
        if self.order is not None and self.max_order is not None:
            raise ValueError(
                "Give order to fix the order or max_order to search for it, not both; "
                f"got order={self.order} and max_order={self.max_order}."
            )

    def _max_order(self, nobs: int, default: int) -> int:
        wanted = default if self.max_order is None else self.max_order
        return min(wanted, ar.feasible_order(nobs))

    def _choices(self, fit: ar.Autoregression) -> tuple[tuple[str, str], ...]:
        how = self.criterion.upper() if self.order is None else "fixed"
        return (("AR order", f"{fit.order} ({how})"),)


@dataclass(frozen=True, kw_only=True)
class Sieve(AutoregressiveScheme):
    r"""The symmetrised autoregressive sieve bootstrap, ``"sieve"``.

    Replicates follow the fitted autoregression

    .. math:: X^*_t - \bar X = \sum_j \hat\phi_j (X^*_{t-j} - \bar X) + \epsilon^*_t,

    with shocks drawn independently from the centred residuals and their negatives,
    after 100 start-up values. The null hypothesis is a linear process with
    independent, symmetric shocks.

    Parameters
    ----------
    criterion : {"aic", "bic", "hq"}, default "aic"
        Chooses the order from 1 to `max_order`, each scored on its own sample.
    order : int, optional
        A fixed order.
    max_order : int, optional
        The highest order tried; by default :math:`\lfloor 10 \log_{10} n \rfloor`.
        It is lowered to :math:`n/2 - 1` if need be.
    estimator : {"least_squares", "yule_walker"}, default "least_squares"
        An explosive least-squares fit gives way to Yule-Walker, with a note.

    Notes
    -----
    Shuffling the residuals destroys volatility clusters and variance breaks, and the
    test then rejects too often. `WildSieve` keeps them. In a short series with heavy
    tails the default search overfits, with the same effect: lower `max_order`.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, section 3. The sieve is due
    to Kreiss (1992) and Bühlmann (1997), and its symmetry to Psaradakis (2003, 2016).

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryTest
    >>> from sm_symmetry.resampling import Sieve
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> SymmetryTest(waits, method=Sieve(criterion="bic")).fit(rng=0).pvalue
    0.001
    """

    estimator: str = "least_squares"

    name = "sieve"
    _title = "sieve bootstrap"

    def __post_init__(self) -> None:
        super().__post_init__()
        estimator = check_choice("estimator", self.estimator, _ESTIMATORS)
        object.__setattr__(self, "estimator", estimator)

    def _fit(self, values: FloatArray, units: Units) -> Sampler:
        fit = self._autoregression(values, units.known_center)
        return replace(
            sieve_sampler(fit, values, True, central_atom(np.sort(values), units)),
            center=symmetry_center(values.mean(), values, units),
            choices=self._choices(fit),
            notes=fit.notes,
        )

    def _fit_unsymmetrized(self, values: FloatArray) -> Sampler:
        fit = self._autoregression(values, known_center=False)
        return sieve_sampler(fit, values, symmetric=False)

    def _autoregression(
        self, values: FloatArray, known_center: bool
    ) -> ar.Autoregression:
        nobs, deviations = values.size, values - values.mean()
        by_moments = self.estimator == "yule_walker"
        if self.order is not None:
            order = ar.check_order(self.order, nobs)
        elif order := self._max_order(nobs, ar.usual_max_order(nobs)):
            choose = ar.order_by_yule_walker if by_moments else ar.order_on_own_samples
            order = choose(deviations, order, self.criterion)
        estimate = ar.yule_walker if by_moments else ar.least_squares
        fit = estimate(deviations, order)
        if known_center:
            fit = estimate(values - plausible_mean(fit, values), order)
        return fit


def plausible_mean(fit: ar.Autoregression, values: FloatArray) -> float:
    """Return the point nearest the known centre that is a plausible mean.

    Fitting about the sample mean understates persistence just when the mean has
    strayed, which gives false alarms. Fitting about the known centre mistakes a real
    shift for persistence, which costs all power. Within two standard errors of the
    mean, neither happens.
    """
    mean = values.mean()
    long_run_sd = fit.residuals(values).std() / (1 - fit.coefficients.sum())
    reach = 2 * long_run_sd / np.sqrt(values.size)
    return float(np.clip(0.0, mean - reach, mean + reach))


def sieve_sampler(
    fit: ar.Autoregression,
    values: FloatArray,
    symmetric: bool,
    atom: float | None = None,
) -> Sampler:
    """Return a sampler that feeds `fit` with shocks drawn from its residuals."""
    residuals = fit.residuals(values - (atom or 0.0))
    if atom is None:
        residuals -= residuals.mean()
    length = values.size + (_START_UP if fit.order else 0)
    at_atom = values[fit.order :] == (np.nan if atom is None else atom)

    def draw(words: WordArray) -> FloatArray:
        picks = random_indices(words[:, :length], residuals.size)
        shocks = residuals.take(picks)
        signs = words[:, length:] * np.uint64(symmetric)
        replicates = signed_recursion(shocks, signs, fit.coefficients, values.size)
        if atom is not None:
            # A shock of an atom's date, drawn anew, makes an atom again.
            replicates[at_atom.take(picks[:, -values.size :])] = 0
        return replicates

    return Sampler(draw, length + sign_words(length), values.mean(), shuffles=True)
