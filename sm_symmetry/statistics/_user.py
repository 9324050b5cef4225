"""Statistics made from a user's function."""

import inspect
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy import special

from sm_symmetry._arguments import rule
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch

_PROBE_SIZE = 2000


@dataclass(frozen=True)
class _SavedFunction:
    """Takes the place of a user's function in saved results."""

    name: str

    def __call__(self, *values: Any) -> Any:
        raise ValueError(
            f"The function {self.name} was not saved with these results. To fit "
            "again, build a new test with it."
        )


@dataclass(frozen=True)
class _FromFunction(Statistic):
    """Learns where a function is centred, and which way it points, by trying it."""

    function: Callable[..., Any]
    _learned_sign: int = field(default=1, repr=False, init=False)
    _learned_null: float = field(default=0.0, repr=False, init=False)

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(rule("function", "callable", self.function))

    @property
    def name(self) -> str:
        """The function's name."""
        if isinstance(self.function, _SavedFunction):
            return self.function.name
        function = getattr(self.function, "func", self.function)  # a partial
        return getattr(function, "__name__", type(function).__name__).strip("<>")

    @abstractmethod
    def _evaluate(self, batch: Batch) -> Any: ...

    def _compute(self, batch: Batch) -> FloatArray:
        values = np.asarray(self._evaluate(batch))
        if values.dtype.kind not in "biuf" or values.size != len(batch.values):
            raise ValueError(
                f"The statistic {self.name} must give one real number for each "
                f"sample; got {values.dtype} values of shape {values.shape} for "
                f"{len(batch.values)} sample(s)."
            )
        return values.astype(float).reshape(-1)

    def _prepare(self, observed: Batch) -> Self:
        null, *probed = self._compute(_probes(observed)).tolist()
        skewed, shifted = np.reshape([value - null for value in probed], (2, 2))
        right, left = shifted if observed.units.known_center else skewed
        reach = max(abs(right), abs(left))
        if reach < 1e-6 * np.abs(skewed).max():
            raise ValueError(
                f"{self.name} does not change when the data shift, so it cannot use a "
                "known centre. Leave out center, or choose 'signed_rank'."
            )
        if min(right, left) > 0 and abs(right - left) < 0.5 * reach:
            return self._with(_learned_sign=0)
        return self._with(
            _learned_sign=-1 if right < left else 1,
            # A small offset is the coarseness of the probe, not the function's.
            _learned_null=null if 0 < 0.05 * reach < abs(null) < np.inf else 0.0,
        )

    def _null_value(self) -> float:
        return self._learned_null

    def _sign(self, known_center: bool) -> int:
        return self._learned_sign

    def _storable(self) -> Self:
        return self._with(function=_SavedFunction(self.name))


def _probes(observed: Batch) -> Batch:
    """Return samples with the data's spread: symmetric, skewed and shifted.

    The last two come in pairs, to the right and then to the left.
    """
    size = min(observed.nobs, _PROBE_SIZE)
    skewed = special.gammaincinv(4, (np.arange(size) + 0.5) / size)
    skewed = (skewed - skewed.mean()) / skewed.std()
    even = (skewed - skewed[::-1]) / 2
    samples = np.array([even, skewed, -skewed, even + 0.5, -even - 0.5])
    samples = samples.take(np.random.default_rng(0).permutation(size), axis=1)
    return Batch(samples * observed.std, replace(observed.units, lattice=False))


@dataclass(frozen=True)
class OddFunction(_FromFunction):
    r"""The mean of any odd function of the deviations from the centre.

    .. math:: n^{-1} \sum_t \psi(X_t - \bar X).

    It is centred at zero under the null hypothesis of symmetry.

    Parameters
    ----------
    function : callable
        An odd function :math:`\psi` that works elementwise on arrays.

    Notes
    -----
    The deviations are not scaled, so the p-value depends on the units of the data
    unless :math:`\psi` is a power. Which sign means "right" is learned by applying
    the function to a right-skewed sample.

    References
    ----------
    Psaradakis, Z. (2016). Using the bootstrap to test for symmetry under unknown
    dependence. *J. Bus. Econ. Stat.* 34, 406-415.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry.statistics import OddFunction
    >>> round(OddFunction(np.tanh)([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    -0.347
    """

    _facts = Facts(
        name="odd_function",
        title="Mean of an odd function",
        index="Odd function index",
        formula=r"n^{-1} \sum_t \psi(X_t - \bar X)",
        reference="Psaradakis (2016)",
        sign=1,
        center_sign=1,
        root_n=False,
        unit_free=False,
    )

    def _psi(self, deviations: FloatArray) -> np.ndarray:
        values = np.asarray(self.function(deviations))
        if values.shape != deviations.shape:
            raise ValueError(
                f"{self.name} must work elementwise: it turned shape "
                f"{deviations.shape} into {values.shape}. Pass a function of the "
                "whole sample as the statistic itself."
            )
        return values

    def _evaluate(self, batch: Batch) -> Any:
        deviations = batch.deviations
        off_center = np.abs(deviations) > batch.units.tolerance
        return self._psi(deviations * off_center * batch.units.scale).mean(axis=1)

    def _prepare(self, observed: Batch) -> Self:
        points = observed.deviations[0] * observed.units.scale
        right, left = self._psi(points.copy()), self._psi(-points)
        with np.errstate(invalid="ignore"):
            uneven = np.flatnonzero(~np.isclose(-1.0 * right, left, 1e-6, 0))
        if uneven.size:
            at = uneven[0]
            raise ValueError(
                f"{self.name} must be odd, with f(-x) = -f(x); got f({points[at]:.4g})"
                f" = {right[at]:.4g} and f({-points[at]:.4g}) = {left[at]:.4g}."
            )
        return super()._prepare(observed)


@dataclass(frozen=True)
class UserStatistic(_FromFunction):
    """A function of the whole sample, which it receives in the user's units."""

    _facts = Facts(
        name="function",
        title="Your function",
        index="Your statistic",
        formula="",
        reference="",
        sign=1,
        center_sign=1,
        root_n=False,
    )

    def _evaluate(self, batch: Batch) -> Any:
        samples = batch.original.copy()  # the function may sort in place
        if _takes_axis(self.function):
            return self.function(samples, axis=-1)
        return [self.function(sample) for sample in samples]


def _takes_axis(function: Callable[..., Any]) -> bool:
    try:
        return "axis" in inspect.signature(function).parameters
    except (TypeError, ValueError):  # some built-ins have no signature
        return False
