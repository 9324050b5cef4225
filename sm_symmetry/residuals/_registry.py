"""Which reader reads which model.

Classes are matched by name, so that no library is imported to ask about it.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar, overload

from sm_symmetry._arguments import rule
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals import _regression as regression
from sm_symmetry.residuals import _statsforecast as statsforecast
from sm_symmetry.residuals._arch import read_arch
from sm_symmetry.residuals._autoregression import read_autoregression
from sm_symmetry.residuals._base import Equation
from sm_symmetry.residuals._ets import read_ets, read_holt_winters
from sm_symmetry.residuals._plain import read_plain, read_with
from sm_symmetry.residuals._pmdarima import read_pmdarima
from sm_symmetry.residuals._state_space import read_state_space
from sm_symmetry.residuals._vector import read_var, read_vecm

Reader = Callable[[Any], list[Equation]]
UserReader = TypeVar("UserReader", bound=Callable[[Any], Any])

# Keyed by the class of the model: results classes are shared between models whose
# residuals differ, and hidden behind wrappers.
_READERS: dict[str, Reader] = {
    "statsmodels.GLM": regression.read_glm,
    "statsmodels.QuantReg": regression.read_median_regression,
    "statsmodels.WLS": regression.read_regression,
    "statsmodels.GLS": regression.read_regression,
    "statsmodels.RLM": regression.read_robust,
    "statsmodels.AutoReg": read_autoregression,
    "statsmodels.ETSModel": read_ets,
    "statsmodels.VAR": read_var,
    "statsmodels.SVAR": read_var,
    "statsmodels.ExponentialSmoothing": read_holt_winters,
    "statsmodels.VECM": read_vecm,
    "arch.ARCHModel": read_arch,
    "pmdarima.BaseARIMA": read_pmdarima,
    "pmdarima.Pipeline": read_pmdarima,
    "statsforecast.ARIMA": statsforecast.read_arima,
    "statsforecast.AutoARIMA": statsforecast.read_arima,
    "statsforecast.AutoETS": statsforecast.read_ets,
    "sm_symmetry.ConditionalSymmetryTest": lambda test: [test._equation()],
}
_USER_READERS: dict[type, Callable[[Any], Any]] = {}
_LIBRARIES = ("statsmodels.", "arch.", "pmdarima.", "sklearn.", "statsforecast.")
# Models whose fit method returns a separate results object.
_SPECIFICATIONS = {"statsmodels.Model", "arch.ARCHModel"}
_MODEL_MEMBERS = ("fit", "predict", "forecast", "resid", "params")


@overload
def register_reader(cls: type) -> Callable[[UserReader], UserReader]: ...
@overload
def register_reader(cls: type, reader: UserReader) -> UserReader: ...
def register_reader(cls: type, reader: Any = None) -> Any:
    """Teach the conditional test to read another kind of fitted model.

    Parameters
    ----------
    cls : type
        The class of the fitted object, or of its ``model`` attribute. Subclasses are
        covered. The reader replaces any earlier one for them, built-in or not.
    reader : callable, optional
        Takes the fitted object and returns its residuals, each divided by its own
        standard deviation if that changes over time: an array or a Series, or a
        column for each equation. NaN marks a row to leave out. Omit it to use this
        function as a decorator.

    Returns
    -------
    callable
        `reader` itself, or the decorator.

    See Also
    --------
    standardized_residuals : Shows what the test will read.

    Examples
    --------
    >>> import numpy as np
    >>> from sm_symmetry.residuals import register_reader, standardized_residuals
    >>> class RandomWalk:
    ...     def __init__(self, levels):
    ...         self.levels = levels
    >>> @register_reader(RandomWalk)
    ... def read_random_walk(fitted):
    ...     return np.diff(fitted.levels, prepend=np.nan)
    >>> levels = np.random.default_rng(0).normal(size=100).cumsum()
    >>> standardized_residuals(RandomWalk(levels)).shape
    (99,)
    """
    if not isinstance(cls, type):
        raise TypeError(rule("cls", "a class, such as type(fitted)", cls))
    if reader is None:
        return partial(register_reader, cls)
    if not callable(reader):
        raise TypeError(rule("reader", "a function of the fitted model", reader))
    _USER_READERS[cls] = reader
    return reader


def is_model(obj: Any) -> bool:
    """Tell a model or its results, readable or not, from data."""
    if _user_reader(obj) is not None:
        return True
    if isinstance(obj, type):
        return hasattr(obj, "fit")
    if _is_data(obj):
        return False
    return any(name.startswith(_LIBRARIES) for name in _lineage(obj)) or any(
        hasattr(obj, member) for member in _MODEL_MEMBERS
    )


def find_reader(fitted: Any) -> Reader:
    if isinstance(fitted, statsforecast.Member):
        reader = find_reader(fitted.fit)
        return lambda member: [member.labelled(*reader(member.fit))]
    if not is_model(fitted):
        return read_plain
    if isinstance(fitted, type) or _SPECIFICATIONS.intersection(_lineage(fitted)):
        name = getattr(fitted, "__name__", type(fitted).__name__)
        raise messages.unfitted(name, "Pass the results that its fit() method returns.")
    user_reader = _user_reader(fitted)
    if user_reader is not None:
        return partial(read_with, user_reader)
    kinds = kinds_of(fitted)
    # Two classes are called ExponentialSmoothing, and GEE is a GLM in name only.
    if "statsmodels.MLEModel" in kinds:
        return read_state_space
    found = [_READERS[kind] for kind in kinds if kind in _READERS]
    if not found or "statsmodels.GEE" in kinds:
        raise messages.unsupported(_model_of(fitted))
    return found[0]


def kinds_of(fitted: Any) -> list[str]:
    """Name the classes of the model behind `fitted`, the most specific first."""
    return list(_lineage(_model_of(fitted)))


def _is_data(obj: Any) -> bool:
    return isinstance(obj, Sequence | Mapping) or hasattr(type(obj), "__array__")


def _lineage(obj: Any) -> Iterable[str]:
    """Name the classes of `obj` as ``package.Class``, the most specific first."""
    for cls in type(obj).__mro__:
        yield f"{cls.__module__.partition('.')[0]}.{cls.__name__}"


def _model_of(fitted: Any) -> Any:
    """Return the model behind statsmodels or arch results, else `fitted` itself."""
    # Another library's object may hold such a model without being its results.
    if any(name.startswith(("statsmodels.", "arch.")) for name in _lineage(fitted)):
        # So do forecasts and STLForecast's results, which hold no estimates.
        estimated = hasattr(fitted, "params") or hasattr(fitted, "sigma_u")
        if estimated and getattr(fitted, "model", None) is not None:
            return fitted.model
    return fitted


def _user_reader(fitted: Any) -> Callable[[Any], Any] | None:
    candidates = [fitted]
    if _USER_READERS and not _is_data(fitted):
        # A statsmodels wrapper hands out the bound methods of the results it hides.
        hidden = getattr(getattr(fitted, "summary", None), "__self__", fitted)
        candidates += [hidden, getattr(fitted, "model", fitted)]
    classes = (cls for candidate in candidates for cls in type(candidate).__mro__)
    return next((_USER_READERS[cls] for cls in classes if cls in _USER_READERS), None)
