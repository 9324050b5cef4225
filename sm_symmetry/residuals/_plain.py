"""Residuals that the user supplies, directly or through a registered reader."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from sm_symmetry._remarks import refusal
from sm_symmetry.residuals import _messages as messages
from sm_symmetry.residuals._base import Equation
from sm_symmetry.series import clean_series
from sm_symmetry.series._codes import find_code
from sm_symmetry.series._conversion import is_frame, named_columns, read_column

_FOR_A_CODE = (
    "If it is one, set it to NaN. If it is data, divide the residuals by their "
    "standard deviation, which changes no result."
)


def read_plain(residuals: Any) -> list[Equation]:
    equation = _as_equation(residuals, "fitted", "Residuals")
    if code := find_code(equation.values, "fitted"):
        raise refusal(ValueError, replace(code, advice=_FOR_A_CODE))
    clean_series(residuals, "drop", "fitted")  # for its other refusals
    return [equation]


def read_with(reader: Callable[[Any], Any], fitted: Any) -> list[Equation]:
    """Call a user's reader, which returns a column for each equation."""
    model_name = type(fitted).__name__.removesuffix("Wrapper")
    argument = f"The output of the reader for {model_name}"
    output = reader(fitted)
    if is_frame(output) and output.shape[1] > 1:
        columns = named_columns(output)
    elif isinstance(output, np.ndarray) and output.ndim == 2 and output.shape[1] > 1:
        if output.shape[1] > output.shape[0]:
            raise ValueError(
                f"{argument} must have a row for each date and a column for each "
                f"equation; got shape {output.shape}. Transpose it."
            )
        columns = [(f"y{k}", column) for k, column in enumerate(output.T, start=1)]
    else:
        return [_as_equation(output, argument, model_name)]
    return [
        replace(_as_equation(column, argument, model_name), name=name)
        for name, column in columns
    ]


def _as_equation(residuals: Any, argument: str, model_name: str) -> Equation:
    column = read_column(residuals, argument)
    return Equation(
        column.values,
        model_name,
        name=column.name,
        index=column.index,
        excluded={messages.MISSING: np.isnan(column.values)},
        sequential=False,
        errors=column.values,
        endog=column.values,
    )
