"""Type aliases shared across the package."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
else:  # matplotlib is optional, and loads only when a plot is drawn
    Axes = Figure = Any

FloatArray: TypeAlias = NDArray[np.float64]
WordArray: TypeAlias = NDArray[np.uint64]
SeriesLike: TypeAlias = ArrayLike | Sequence[object]
Regressors: TypeAlias = ArrayLike | Mapping[str, ArrayLike]
# Results are pandas objects if the data were.
Vector: TypeAlias = FloatArray | pd.Series
Matrix: TypeAlias = FloatArray | pd.DataFrame
Panels: TypeAlias = Axes | Sequence[Axes] | np.ndarray
Inverse: TypeAlias = Callable[[FloatArray], ArrayLike]


class Transformer(Protocol):
    def inverse_transform(self, X: Any, /) -> Any: ...


InverseLike: TypeAlias = Inverse | Transformer
Progress: TypeAlias = bool | Literal["auto"]
RandomSource: TypeAlias = (
    int
    | Sequence[int]
    | np.random.SeedSequence
    | np.random.BitGenerator
    | np.random.Generator
    | np.random.RandomState
    | None
)
