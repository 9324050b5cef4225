"""Take out of a regression's residuals what its regressors still explain."""

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.numerics._standardizing import (
    column_basis,
    mean_and_spread,
    rank_curves,
)
from sm_symmetry.residuals._base import Equation
from sm_symmetry.residuals._checks import explains

# Residuals of which a lognormal regressor makes up this share have skewness 0.02.
_HARMLESS_SHARE = 0.02
# Noisy out-of-fold predictions are always partly in the residuals, with a minus sign.
_HARMLESS_NOISE_SHARE = 0.25
# A standard deviation that doubles across the sample explains about this share.
_HARMLESS_SPREAD_SHARE = 0.03
# Beyond these many regressors, the fitted values stand for them all.
_MOST_STRAIGHT, _MOST_CURVED = 200, 20

_EXPLAINED = Remark(
    "regressors taken out",
    "The fitted values or regressors explained {share:.0%} of the residuals' variance, "
    "which was taken out before testing.",
    "The fit is shrunk too much, overfitted or lacks a constant.",
)
_HETEROSKEDASTIC = Remark(
    "spread taken out",
    "The size of the residuals changes with the regressors, so they were standardised "
    "by a fitted mean and spread before testing.",
    "WLS would allow for that in the model itself.",
)


def without_structure(
    values: FloatArray, equation: Equation, rows: np.ndarray
) -> tuple[FloatArray, Remarks]:
    """Return the residuals at `rows` as they should be tested, and what was done."""
    nothing = np.empty((rows.size, 0))
    fitted = nothing if equation.fitted is None else _varying(equation.fitted[rows])
    given = equation.regressors
    has_few = given is not None and given.shape[1] <= _MOST_STRAIGHT
    regressors = _varying(given[rows]) if given is not None and has_few else nothing

    notes: Remarks = ()
    straight = regressors if regressors.shape[1] <= _MOST_CURVED else nothing
    tested = values
    for columns, share in (
        (regressors, _share_of_regressors(values, regressors)),
        (fitted, _share_of_fitted(equation, rows) if fitted.size else 0.0),
    ):
        if share and not notes:
            straight, notes = columns, (_EXPLAINED.of(share=share),)
            tested = _standardized(values, nothing, straight)

    # A mean that leaves one row out mirrors that row's residual.
    if fitted.size and abs(_correlation(fitted[:, 0], tested)) > 0.5:
        fitted = nothing
    few = regressors if regressors.shape[1] <= _MOST_CURVED else nothing
    curved = np.hstack([fitted, few])
    curves = column_basis(rank_curves(curved))
    if not curves.size:
        return tested, notes
    sizes = rank_shares(np.abs(tested - np.median(tested)))
    if explains(
        _share(sizes, curves), curves.shape[1], rows.size, _HARMLESS_SPREAD_SHARE
    ):
        tested = _standardized(values, curved, straight)
        notes += (_HETEROSKEDASTIC,)
    return tested, notes


def _standardized(
    values: FloatArray, curved: FloatArray, straight: FloatArray
) -> FloatArray:
    mean, spread, _ = mean_and_spread(values, curved, straight)
    return (values - mean) / spread


def _share_of_regressors(values: FloatArray, regressors: FloatArray) -> float:
    """Return the share of the variance that they explain, or 0 if it is harmless."""
    basis = column_basis(regressors - regressors.mean(axis=0))
    share = _share(values, basis)
    return share * explains(share, basis.shape[1], values.size, _HARMLESS_SHARE)


def _share_of_fitted(equation: Equation, rows: np.ndarray) -> float:
    assert equation.fitted is not None
    size = np.abs(equation.values[rows]).max()
    residuals, fitted = equation.values[rows] / size, equation.fitted[rows] / size
    correlation = _correlation(residuals, fitted)
    share = correlation**2
    if correlation < 0:  # the residuals cannot hold more noise than there is
        share = min(share, fitted.var() / residuals.var())
        share *= share > _HARMLESS_NOISE_SHARE
    return float(share * explains(share, 1, rows.size, _HARMLESS_SHARE))


def _varying(columns: FloatArray) -> FloatArray:
    """Return the finite columns that vary beyond rounding, scaled to a size of one."""
    columns = columns.reshape(len(columns), -1)
    columns = columns[:, np.isfinite(columns).all(axis=0)]
    ranges = np.ptp(columns, axis=0)
    varies = ranges > 1e-12 * np.abs(columns).max(axis=0)
    return (columns - columns[0])[:, varies] / ranges[varies]


def _share(values: FloatArray, basis: FloatArray) -> float:
    deviations = values - values.mean()
    total = deviations @ deviations
    return float(np.sum((deviations @ basis) ** 2) / total) if total else 0.0


def _correlation(first: FloatArray, second: FloatArray) -> float:
    return float(np.corrcoef(first, second)[0, 1])
