"""Statistics made from a user's function."""

import inspect
import reprlib
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from sm_symmetry._arguments import check_integer, check_number, rule
from sm_symmetry._functions import SavedFunction, name_of
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._probing import Unclear, learn
from sm_symmetry.storage import stored_as

_CONTRACT = (
    "A statistic takes one sample as a NumPy array and returns one real number, as in "
    "lambda x: pd.Series(x).skew(). With an axis argument, it takes a sample in each "
    "row and returns a number for each."
)


@dataclass(frozen=True)
class FromFunction(Statistic):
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
        return name_of(self.function)

    @property
    def _title(self) -> str:
        return self.name

    @abstractmethod
    def _evaluate(self, batch: Batch) -> Any: ...

    def _compute(self, batch: Batch) -> FloatArray:
        output = self._evaluate(batch)
        try:
            values = np.asarray(output)
        except ValueError:  # ragged, as when a tuple holds numbers and arrays
            values = np.array([None])
        if values.dtype.kind not in "biuf" or values.size != len(batch.values):
            one = output[0] if isinstance(output, list) else output
            raise ValueError(
                f"The statistic {self.name} must give one real number for each "
                f"sample; got {reprlib.repr(one)}. {_CONTRACT}"
            )
        return values.astype(float).reshape(-1)

    def _prepare(self, observed: Batch) -> Self:
        if not np.isfinite(self._try(observed)).all():
            return self  # the test refuses such a value
        try:
            sign, null_value = learn(self._compute, observed)
        except Unclear as reason:
            raise ValueError(
                f"The function {self.name} {reason}, so its direction and its value "
                "under symmetry cannot be inferred. Declare them with "
                "sm_symmetry.statistics.Custom(function, sign=..., null_value=...), "
                "for a function of the whole sample: sign is 1 or -1 as it rises or "
                "falls with a longer right tail, and 0 if it rises with either tail."
            ) from None
        return self._with(_learned_sign=sign, _learned_null=null_value)

    def _try(self, observed: Batch) -> FloatArray:
        try:
            return self._compute(observed)
        except (AttributeError, TypeError) as error:
            raise TypeError(
                f"The statistic {self.name} failed on the series ({error}). {_CONTRACT}"
            ) from error

    def _null_value(self) -> float:
        return self._learned_null

    def _sign(self, known_center: bool) -> int:
        return self._learned_sign

    def _storable(self) -> Self:
        return self._with(function=SavedFunction(self.name))


@dataclass(frozen=True)
class OddFunction(FromFunction):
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
    the function to skewed samples, and one that points both ways is refused.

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
        title="Odd function",
        index="Odd function index",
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


@stored_as("user statistic")
@dataclass(frozen=True)
class UserStatistic(FromFunction):
    """A function of the whole sample, which it receives in the user's units."""

    _facts = Facts(
        name="function",
        title="Function",
        index="Your statistic",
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


@dataclass(frozen=True, init=False, repr=False)
class Custom(UserStatistic):
    r"""Your own statistic, with its direction and its value under symmetry declared.

    The null hypothesis is symmetry. A two-sided test rejects for large

    .. math:: |f(X) - v|,

    where :math:`v` is `null_value`, or for large :math:`f(X)` if `sign` is 0. The index
    is that difference times `sign`.

    Parameters
    ----------
    function : callable
        Takes a sample as a NumPy array, in the data's units, and returns one number.
        If it has an ``axis`` argument, it gets many samples at once.
    sign : {1, -1, 0}
        Whether it rises or falls with a longer right tail (with a known centre: when
        the data lie to the right of it). 0 is a distance, which rises with either.
    null_value : float, default 0
        Its value under symmetry, at the length of the series.
    name : str, optional
        Its name in summaries and tables; by default the function's.

    Notes
    -----
    Nothing declared is checked. A wrong `sign` reverses the verdict's direction, and
    a wrong `null_value` costs power. A bare function is instead tried on made-up
    samples, and refused unless they settle both.

    References
    ----------
    Psaradakis, Z. and Vávra, M. (2019). Bootstrap-assisted tests of symmetry for
    dependent data. *J. Stat. Comput. Simul.* 89, 1203-1226, section 3.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry import SymmetryTest
    >>> from sm_symmetry.statistics import Custom
    >>> above = Custom(lambda x: np.mean(x > x.mean()), sign=-1, null_value=0.5)
    >>> waits = np.random.default_rng(0).exponential(size=200)
    >>> SymmetryTest(waits, above).fit(rng=0).pvalue
    0.001
    """

    _name: str | None = None

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        sign: int,
        null_value: float = 0.0,
        name: str | None = None,
    ) -> None:
        if name is not None and not (isinstance(name, str) and name):
            raise TypeError(rule("name", "None or some text", name))
        vars(self).update(
            function=function,
            _learned_sign=check_integer("sign", sign, -1, 1),
            _learned_null=check_number("null_value", null_value),
            _name=name,
        )
        self.__post_init__()

    @property
    def name(self) -> str:
        """The name given, or else the function's."""
        return self._name or super().name

    def __repr__(self) -> str:
        return (
            f"Custom({self.name}, sign={self._learned_sign}, "
            f"null_value={self._learned_null})"
        )

    def _prepare(self, observed: Batch) -> Self:
        self._try(observed)
        return self


def _takes_axis(function: Callable[..., Any]) -> bool:
    try:
        return "axis" in inspect.signature(function).parameters
    except (TypeError, ValueError):  # some built-ins have no signature
        return False
