"""Regressors, in whatever container they come."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sm_symmetry.series._conversion import as_frame, from_xarray, is_frame


def as_pandas(exog: Any) -> tuple[Any, bool]:
    """Return named regressors in pandas, and whether their rows came with labels.

    A number in a mapping stands for every row. Arrays and lists stay as they are.
    """
    exog = from_xarray(exog)
    if isinstance(exog, list | tuple) and exog and isinstance(exog[0], pd.Series):
        exog = pd.concat(exog, axis=1)
    if isinstance(exog, Mapping):
        columns = {k: np.ravel(v) if np.ndim(v) > 1 else v for k, v in exog.items()}
        is_one_row = not any(map(np.ndim, columns.values()))
        has_labels = any(isinstance(own, pd.Series) for own in columns.values())
        return pd.DataFrame([columns] if is_one_row else columns), has_labels
    has_labels = isinstance(exog, pd.Series | pd.DataFrame)
    return as_frame(exog) if is_frame(exog) else exog, has_labels
