"""Read a matrix under both scikit-learn's conventions and the input contract."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_array, validate_data

from sm_symmetry._arguments import check_choice
from sm_symmetry.series._clean import MISSING_RULES, check_rows
from sm_symmetry.series._conversion import (
    as_frame,
    from_xarray,
    is_frame,
    named_columns,
    read_column,
)
from sm_symmetry.series._frames import ordered_frame
from sm_symmetry.series._order import time_order


def read_matrix(estimator: Any, X: Any, *, reset: bool) -> np.ndarray:
    """Return `X` as floats, and record or check its columns. It may share memory."""
    values = as_floats(estimator, X)
    named = X if is_frame(X) else values
    validate_data(estimator, named, reset=reset, skip_check_array=True)
    return values


def as_floats(estimator: Any, X: Any) -> np.ndarray:
    """Return a 2-D array of float32 or float64, with NaN for what is missing."""
    X = unmasked(X)
    if _holds_dates(X):  # scikit-learn would take them for numbers
        return _read_by_column(X)
    try:
        # Its quick look for infinity is a sum, which huge values overflow.
        with np.errstate(over="ignore", invalid="ignore"):
            return check_array(
                X,
                dtype=(np.float64, np.float32),
                ensure_all_finite="allow-nan",
                estimator=estimator,
                input_name="X",
            )
    except (TypeError, ValueError) as refusal:
        if not _is_table(X):
            raise
        # The contract accepts more, such as pandas.NA, and says where a fault lies.
        try:
            return _read_by_column(X)
        except (TypeError, ValueError) as fault:
            reason = str(refusal).splitlines()[0]
            raise type(refusal)(f"{fault} (scikit-learn: {reason})") from None


def unmasked(X: Any) -> Any:
    """Turn masked entries into NaN; scikit-learn would read what lies under them."""
    if not np.ma.is_masked(X):
        return X
    container = float if X.dtype.kind in "biu" else X.dtype
    return X.astype(container if X.dtype.kind in "biuf" else object).filled(np.nan)


def time_labels(X: Any, axis: int = 0) -> pd.Index | None:
    if isinstance(X, pd.DataFrame):
        return X.axes[axis]
    if is_frame(X) and axis:  # polars labels only its columns
        return pd.Index(X.columns)
    if hasattr(type(X), "coords") and X.ndim == 2 and X.size:
        return from_xarray(X.isel({X.dims[1 - axis]: 0})).index
    return None


def time_positions(
    estimator: Any, X: Any, values: np.ndarray, *, directed: bool, axis: int = 0
) -> np.ndarray | slice:
    """Check each series along an axis, and return the time order."""
    missing = check_choice("missing", estimator.missing, MISSING_RULES)
    labels = time_labels(X, axis)
    if axis == 0 and is_frame(X):
        order = ordered_frame(as_frame(X), None, "X")[1]
    else:
        order = time_order(labels, "the columns of X" if axis else "X")
    names = range(len(values)) if axis else column_names(estimator)
    for name, series in zip(names, np.moveaxis(values, 1 - axis, 0), strict=True):
        what = f"{'row' if axis else 'column'} {name!r} of X"
        check_rows(series.astype(float), labels, order, missing, what, directed)
    return order.rows


def column_names(estimator: Any) -> list[str]:
    unnamed = (f"x{column}" for column in range(estimator.n_features_in_))
    return list(getattr(estimator, "feature_names_in_", unnamed))


def _holds_dates(X: Any) -> bool:
    if isinstance(X, pd.DataFrame):
        dates = any(dtype.kind in "Mm" for dtype in X.dtypes)
    elif is_frame(X):
        dates = any(dtype.is_temporal() for dtype in getattr(X, "schema", {}).values())
    else:
        dates = isinstance(X, np.ndarray) and X.dtype.kind in "Mm"
    return dates and _is_table(X)


def _is_table(X: Any) -> bool:
    if isinstance(X, list | tuple):
        X = np.array(X, dtype=object)
    dense = is_frame(X) or isinstance(X, np.ndarray)
    return dense and len(X.shape) == 2 and 0 not in X.shape


def _read_by_column(X: Any) -> np.ndarray:
    if is_frame(X):
        columns = named_columns(X)
    else:
        array = X if isinstance(X, np.ndarray) else np.array(X, dtype=object)
        columns = list(enumerate(np.asarray(array).T))
    return np.column_stack(
        [read_column(data, f"Column {name!r} of X").values for name, data in columns]
    )
