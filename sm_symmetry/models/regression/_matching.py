"""Match regressors to the rows of a series, and refuse those that cannot serve."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry.exceptions import InfeasibleTestError
from sm_symmetry.models._samples import Sample
from sm_symmetry.models.regression._regressors import (
    Regressor,
    Regressors,
    design_of,
    numbers_of,
)
from sm_symmetry.numerics._standardizing import fences
from sm_symmetry.series import MIN_NOBS, CleanSeries, check_testable
from sm_symmetry.series._clean import gaps_between
from sm_symmetry.series._codes import find_code
from sm_symmetry.series._conversion import locate
from sm_symmetry.series._labels import span
from sm_symmetry.series._order import time_order
from sm_symmetry.series._pairing import pair_rows

_LEFT_OUT = Remark(
    "no regressors", "Left out {count} row{count:plural} for which exog has no values."
)
_FENCED = Remark(
    "fenced regressor",
    "{name} has {count} value{count:plural} far from the rest. The line is taken to be "
    "flat outside {low:.4g} to {high:.4g}.",
)
# Of a column's length. Less than this is left of one that was rounded to six digits.
_COLLINEAR = 1e-5
# The fit holds about ten copies of the regressors, and its time grows with the square
# of their number. A dummy for each day of the year is within the limit.
_MOST_COLUMNS, _MOST_VALUES = 500, 5 * 10**7


def matched(
    sample: Sample, exog: pd.DataFrame, has_labels: bool, missing: str
) -> tuple[CleanSeries, pd.DataFrame]:
    """Return the series and the regressors at the rows that have both."""
    series = sample.series
    exog = exog.copy(deep=False)
    for name, column in exog.items():
        exog[name] = _typed(column, missing)
    blank = exog.isna().any(axis=1).to_numpy()
    if time_order(exog.index, "exog", blank=blank).is_moved and blank[0] > blank[-1]:
        raise ValueError(
            "The rows of exog are not oldest first, and the first is missing. If "
            ".shift() or .diff() left it so, they looked into the future. Sort the "
            "rows by date before that."
        )
    if has_labels and series.index is not None:
        rows = _rows_by_label(series.index, exog.index)
    elif len(exog) == sample.given:
        rows = sample.rows
    else:
        raise ValueError(
            f"exog has {len(exog)} rows and endog has {sample.given}. Give it one for "
            "each, with NaN where a lag leaves none, or give both an index."
        )
    present = np.flatnonzero((rows >= 0) & ~blank[rows])
    gaps, first = gaps_between(present)
    if gaps and missing != "drop":
        place = locate(sample.labels, first)
        lacking = "no row" if rows[first] < 0 else "a missing value"
        raise ValueError(
            f"exog has {lacking} at {place} of endog, the first of {gaps} such "
            "inside the series. Fill them, or leave them out with missing='drop'."
        )
    check_testable(series.values[present], "endog, where exog has values,")
    if count := series.nobs - present.size:
        series = replace(
            series.take(present),
            dropped=series.dropped + count,
            notes=(*series.notes, _LEFT_OUT.of(count=count)),
        )
    return series, exog.iloc[rows[present]]


def check_names(exog: pd.DataFrame) -> None:
    names = pd.Index(["const", *map(str, exog.columns)])
    if exog.empty:
        raise ValueError(f"exog must hold a regressor; got shape {exog.shape}.")
    if "const" in names[1:]:
        raise ValueError("exog must have no column 'const': the model adds its own.")
    if names.has_duplicates:
        name = names[names.duplicated()][0]
        raise ValueError(f"Several columns of exog are called {name!r}. Rename them.")


def coded(exog: pd.DataFrame) -> tuple[Regressors, Remarks]:
    """Turn matched columns into numbers, and say which had values far out."""
    _check_size(exog)
    each = [_regressor(column) for _, column in exog.items()]
    regressors = Regressors(tuple(each), design_of(each, exog))
    _check_capacity(regressors)
    _check_rank(regressors)
    notes = []
    for own in each:
        low, high = own.fences
        if own.levels is None and (count := (~exog[own.name].between(low, high)).sum()):
            name = str(own.name)
            notes.append(_FENCED.of(name=name, count=int(count), low=low, high=high))
    return regressors, tuple(notes)


def _typed(column: pd.Series, missing: str) -> pd.Series:
    """Return a column as categories or as floats."""
    what = f"exog[{column.name!r}]"
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column
    if column.dtype.kind in "Mm" or isinstance(column.dtype, pd.PeriodDtype):
        raise TypeError(
            f"{what} holds dates or durations. Make dates the index. For a trend in "
            "time, give numbers such as np.arange(len(endog))."
        )
    distinct = pd.Series(column.dropna().unique())
    # Text that is mostly numbers is read as numbers, which names the value that is not.
    if (
        pd.api.types.is_string_dtype(distinct)
        and pd.to_numeric(distinct, errors="coerce").isna().mean() > 0.5
    ):
        return column.astype("category")
    values = numbers_of(column)
    if missing != "none" and (code := find_code(values, what)):
        raise ValueError(code.text)
    return pd.Series(values, column.index)


def _rows_by_label(labels: pd.Index, given: pd.Index) -> np.ndarray:
    if labels.equals(given):
        return np.arange(len(given))
    rows, warnings = pair_rows(given, labels)
    if np.all(rows < 0) or (warnings and labels.dtype != given.dtype):
        raise ValueError(
            f"The labels of exog ({len(given)} from {span(given)}) do not match those "
            f"of endog ({len(labels)} from {span(labels)}). Give both the same index, "
            "or pass exog.to_numpy() to match rows by position."
        )
    return rows


def _regressor(column: pd.Series) -> Regressor:
    what, counts = f"exog[{column.name!r}]", column.value_counts(sort=False)
    counts = counts[counts > 0]
    is_category = isinstance(column.dtype, pd.CategoricalDtype)
    if counts.size == 1 or not (is_category or _varies(column.to_numpy())):
        raise ValueError(
            f"{what} is constant where endog has values. Leave it out: the model adds "
            "its own constant."
        )
    if is_category:
        if (fewest := counts.min()) < MIN_NOBS:
            raise InfeasibleTestError(
                f"The category {counts.idxmin()!s} of {what} has {fewest} of the "
                f"{MIN_NOBS} rows that a skew needs. Merge it with another, or use "
                "numbers, such as a sine and a cosine for a season."
            )
        return Regressor(column.name, pd.Index(counts.index.tolist(), dtype=object))
    if (others := column.size - counts.max()) < MIN_NOBS:
        raise InfeasibleTestError(
            f"{what} differs from {counts.idxmax():.6g} in {others} of the {MIN_NOBS} "
            "rows that a skew needs. Leave it out, or let it cover more rows."
        )
    return Regressor(column.name, fences=fences(column.to_numpy()))


def _varies(values: np.ndarray) -> bool:
    return bool(np.ptp(values) > 1e-14 * np.abs(values).max())


def _check_size(exog: pd.DataFrame) -> None:
    """Refuse too many regressors before any dummies are made."""
    widths = {
        name: column.nunique() - 1 if column.dtype == "category" else 1
        for name, column in exog.items()
    }
    count, most = sum(widths.values()), min(_MOST_COLUMNS, _MOST_VALUES // len(exog))
    if count > most:
        widest = max(widths, key=widths.__getitem__)
        remedy = (
            f"Merge categories of {widest!r}" if widths[widest] > 1 else "Use fewer"
        )
        raise ValueError(
            f"exog gives {count:,} regressors, counting dummies, and the limit for "
            f"{len(exog):,} rows is {most}. {remedy}."
        )


def _check_capacity(regressors: Regressors) -> None:
    """Ask for ten rows for the constant and each dummy, and twenty for a number."""
    values = regressors.values
    is_dummy = ((values == values.min(axis=0)) | (values == values.max(axis=0))).all(0)
    needed = MIN_NOBS * (1 + 2 * is_dummy.size - is_dummy.sum())
    if len(values) < needed:
        raise InfeasibleTestError(
            f"{len(values)} rows are too few for these regressors, which need "
            f"{needed}. Use fewer regressors, or more observations."
        )


def _check_rank(regressors: Regressors) -> None:
    scaled = regressors.centred
    triangle = np.linalg.qr(scaled / np.linalg.norm(scaled, axis=0), mode="r")
    if (is_implied := np.abs(np.diag(triangle)) < _COLLINEAR).any():
        raise ValueError(
            f"exog is collinear: {regressors.names[is_implied.argmax()]!r} follows "
            "from a constant and the columns before it. Leave it out."
        )
