"""What a test keeps of its model, so that it can stand for that model."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._source import Source
from sm_symmetry.residuals._base import Equation
from sm_symmetry.residuals._read import ReadModel
from sm_symmetry.storage import stored_as


@stored_as("origin of shocks")
@dataclass(frozen=True, eq=False)
class Origin:
    """Where the shocks stood in the model's data."""

    # Stored by these names.
    rows: np.ndarray
    given: int  # the number of rows in the data
    endog: FloatArray | None  # at `rows`, if a transform of it might be advised

    @classmethod
    def of(cls, model: ReadModel) -> Self:
        equation, endog = model.equation, None
        if equation.endog is not None and equation.errors is None:
            endog = np.asarray(equation.endog, dtype=float)[model.rows]
        return cls(*model.rows_in_data, endog)


@stored_as("shock source")
@dataclass(frozen=True, eq=False, kw_only=True)
class ShockSource(Source):
    """The source of a conditional test."""

    origin: Origin | None = None  # stored by this name


def equation_of(source: Source) -> Equation:
    series = source.series
    origin = source.origin if isinstance(source, ShockSource) else None
    return Equation(
        series.values,
        source.model_name,
        name=series.name,
        index=series.index,
        absent=series.dropped,
        origin=(origin.rows, origin.given) if origin else None,
        sequential=False,
        endog=origin.endog if origin else None,
        notes=series.notes,
        warnings=source.warnings,
        distribution=source.distribution,
        terms=source.terms,
    )
