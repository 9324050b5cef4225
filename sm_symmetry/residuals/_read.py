"""The entry points: from a fitted model to its innovations."""

import numbers
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from sm_symmetry._arguments import rule
from sm_symmetry._remarks import reason_of
from sm_symmetry._typing import FloatArray, Vector
from sm_symmetry.residuals._base import Equation, Innovations
from sm_symmetry.residuals._registry import find_reader, is_model, kinds_of
from sm_symmetry.residuals._sklearn import read_regressor
from sm_symmetry.residuals._standardize import locate_innovations, to_innovations
from sm_symmetry.residuals._statsforecast import members
from sm_symmetry.series import CleanSeries
from sm_symmetry.series._tables import Unreadable, distinct, split_table


class UnreadableModel(Unreadable):
    """A model that has no innovations to test."""


# What one row of a table tests.
TableInput: TypeAlias = CleanSeries | Innovations | Unreadable


class ReadModel(NamedTuple):
    """An equation with its innovations, and the row of each."""

    equation: Equation
    innovations: Innovations
    rows: np.ndarray
    others: Mapping[Hashable, FloatArray] = {}  # the other equations' residuals there

    @property
    def rows_in_data(self) -> tuple[np.ndarray, int]:
        """Each shock's row in the data that the user gave, and how many those are."""
        if origin := self.equation.origin:
            return origin[0][self.rows], origin[1]
        return self.rows, self.equation.values.size


def read_model(fitted: object, choice: Hashable) -> ReadModel:
    """Read one equation of a fitted model, unless that has been done."""
    if isinstance(fitted, ReadModel):
        return fitted
    equations = read_equations(fitted)
    equation = select_equation(equations, choice)
    innovations, rows = locate_innovations(equation)
    others = {
        other.name: np.nan_to_num(other.values[rows], posinf=0, neginf=0)
        for other in equations
        if other is not equation
    }
    return ReadModel(equation, innovations, rows, others)


def read_estimator(
    estimator: Any, X: Any, y: Any, cv: Any = None, groups: Any = None
) -> ReadModel:
    equation = read_regressor(estimator, X, y, cv, groups)
    return ReadModel(equation, *locate_innovations(equation))


def read_table(
    data: Any, missing: str, by: Any, time: Any, directed: bool = False
) -> tuple[list[Hashable], list[TableInput]]:
    """Return labels, and what to test for each.

    Models are read here, so that workers get residuals and not whole fits.
    """
    pairs: list[tuple[Hashable, Any]] = []
    for label, item in split_table(data, missing, by, time, directed, is_model):
        is_read = isinstance(item, CleanSeries | Unreadable)
        pairs += [(label, item)] if is_read else _equations(label, item)
    if not pairs:
        raise ValueError("data must hold at least one series; got none.")
    labels = distinct([label for label, _ in pairs])
    return labels, [
        replace(column, name=label) if isinstance(column, CleanSeries) else column
        for label, (_, column) in zip(labels, pairs, strict=True)
    ]


def standardized_residuals(
    fitted: object, *, equation: Hashable = None
) -> Vector | pd.DataFrame:
    """Return the shocks of a fitted model as the conditional test reads them.

    Each residual is divided by its own standard deviation under the model. Rows that
    hold no shock (start-up values, missing data, zero weights) are left out, and the
    rest are centred and scaled to a standard deviation of one. The test may go on to
    take out what the regressors still explain; its ``endog`` has the result.

    Parameters
    ----------
    fitted : object
        Results from statsmodels, arch or pmdarima, an object with a registered
        reader, or a series of residuals. It is not modified. A
        `~sm_symmetry.ConditionalSymmetryTest`, as from ``from_estimator``, gives its
        ``endog``.
    equation : hashable or int, optional
        The name or position of one equation of a multivariate model. By default all
        are returned.

    Returns
    -------
    Series, DataFrame or ndarray
        Labelled by the usable rows if the model was fitted to pandas data. Several
        equations give a column each, with NaN where only the others are usable.

    Raises
    ------
    TypeError
        If the model is not fitted or not supported.
    ValueError
        If the fit failed or its data were removed.
    InfeasibleTestError
        If the fit is perfect or leaves fewer than 10 residuals.

    See Also
    --------
    register_reader : Adds support for another library.

    Examples
    --------
    The first residual of an integrated model is the level of the series, not a shock.

    >>> import numpy as np
    >>> from statsmodels.tsa.arima.model import ARIMA
    >>> from sm_symmetry.residuals import standardized_residuals
    >>> levels = 1000 + np.random.default_rng(0).normal(size=200).cumsum()
    >>> fitted = ARIMA(levels, order=(0, 1, 1)).fit()
    >>> fitted.resid[:3].round(1).tolist()
    [1000.1, -0.1, 0.6]
    >>> standardized_residuals(fitted)[:2].round(1).tolist()
    [-0.2, 0.7]
    """
    equations = read_equations(fitted)
    if equation is None and len(equations) > 1:
        return _side_by_side(equations)
    return to_innovations(select_equation(equations, equation)).series.copied()


def read_equations(fitted: Any) -> list[Equation]:
    """Return the raw residuals of each equation, under distinct names."""
    equations = find_reader(fitted)(fitted)
    if len({equation.name for equation in equations}) == len(equations):
        return equations
    # Repeated names cannot select an equation.
    return [replace(equation, name=k) for k, equation in enumerate(equations)]


def select_equation(equations: list[Equation], choice: Hashable) -> Equation:
    model_name, count = equations[0].model_name, len(equations)
    if count == 1:
        if choice is not None:
            requirement = f"None, as {model_name} has only one equation"
            raise ValueError(rule("equation", requirement, choice))
        return equations[0]
    by_name = {equation.name: equation for equation in equations}
    choices = f"one of {', '.join(map(repr, by_name))}, or a position from 0"
    if choice is None:
        raise ValueError(
            f"{model_name} has {count} equations. Pass equation= ({choices}), or "
            "test them all with symmetry_table."
        )
    if isinstance(choice, Hashable) and not isinstance(choice, bool):
        if choice in by_name:
            return by_name[choice]
        if isinstance(choice, numbers.Integral) and -count <= int(choice) < count:
            return equations[int(choice)]
    raise ValueError(rule("equation", f"{choices} to {count - 1}", choice))


def _side_by_side(equations: list[Equation]) -> FloatArray | pd.DataFrame:
    table = np.full((equations[0].values.size, len(equations)), np.nan)
    for column, equation in enumerate(equations):
        innovations, rows = locate_innovations(equation)
        table[rows, column] = innovations.series.values
    usable = ~np.isnan(table).all(axis=1)
    index = equations[0].index
    if index is None:
        return table[usable]
    names = [equation.name for equation in equations]
    return pd.DataFrame(table[usable], index=index[usable], columns=names)


def _equations(label: Hashable, fitted: Any) -> Iterator[tuple[Hashable, Any]]:
    if "statsforecast._StatsForecast" in kinds_of(fitted):
        for names, model in members(fitted):
            yield from _equations(names if label is None else (label, *names), model)
        return
    try:
        equations = read_equations(fitted)
        if len(equations) == 1:
            innovations = to_innovations(equations[0])
            yield innovations.series.label if label is None else label, innovations
            return
    except (TypeError, ValueError) as error:
        if label is None:
            raise  # the only model given: there is no table to save
        yield label, UnreadableModel(reason_of(error))
        return
    for equation in equations:
        name = equation.name if label is None else f"{label}: {equation.name}"
        try:
            yield name, to_innovations(equation)
        except ValueError as error:
            yield name, UnreadableModel(reason_of(error))
