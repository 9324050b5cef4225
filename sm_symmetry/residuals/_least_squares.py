"""Residuals of a linear equation, and the artefacts that its design leaves in them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._standardizing import column_basis
from sm_symmetry.residuals._base import rounding_error

# Rows times columns squared: about a second of factorising.
_MOST_WORK = 2e9
# Residuals this much smaller than the rest act on the test as a spike at zero does.
_ABSORBED = 0.25


@dataclass(frozen=True, eq=False)
class LinearResiduals:
    """Residuals, the size of their rounding error, and where they must be zero."""

    values: FloatArray
    rounding: float
    forced_zero: np.ndarray


def linear_residuals(
    target: np.ndarray,
    design: np.ndarray,
    params: np.ndarray,
    basis: FloatArray | None = None,
) -> LinearResiduals:
    """Return ``target - design @ params``, with what is needed to judge it.

    Equations that share a design can share its `column_basis`.
    """
    values = np.asarray(target - design @ params, dtype=float)
    forced_zero = np.zeros(values.size, dtype=bool)
    if not np.isfinite(values).all():
        return LinearResiduals(values, 0.0, forced_zero)
    size = np.max(np.abs(target) + np.abs(design) @ np.abs(params))
    rounding = float(rounding_error(size, target, design))
    basis = column_basis(design) if basis is None else basis
    if basis.shape[1] < values.size:
        # An ill-conditioned perfect fit leaves more than rounding error, but all of
        # it in the span of the regressors.
        if np.abs(values - basis @ (basis.T @ values)).max() <= rounding:
            return LinearResiduals(values, np.inf, forced_zero)
        forced_zero = absorbed(_full_leverage(basis), values)
    return LinearResiduals(values, rounding, forced_zero)


def one_date_rows(regressors: Any, usable: np.ndarray) -> np.ndarray:
    """Mark the usable rows that have a parameter to themselves, given a constant."""
    marked = np.zeros(usable.size, dtype=bool)
    rows = np.flatnonzero(usable)
    if regressors is None or rows.size < 2:
        return marked
    is_sparse = sparse.issparse(regressors)
    if is_sparse:
        design = sparse.csr_array(regressors)[rows]
    else:
        design = np.asarray(regressors, dtype=float).reshape(usable.size, -1)[rows]
    width = design.shape[1]
    if width < rows.size - 1 and rows.size * width**2 <= _MOST_WORK:
        design = design.toarray() if is_sparse else design
        basis = column_basis(np.column_stack([np.ones(rows.size), design]))
        marked[rows] = _full_leverage(basis)
    elif width < rows.size - 1:  # too large to factorise: find the plain dummies
        nonzero = (design != 0).astype(float)
        marked[rows] = nonzero @ (np.ravel(nonzero.sum(axis=0)) == 1) > 0
    return marked


def one_date_rows_once_differenced(
    regressors: Any, lags: list[int], missing: np.ndarray, start_up: np.ndarray
) -> np.ndarray:
    """Mark the rows of pulses, and of steps that differencing turns into pulses."""
    if regressors is None or len(regressors) != missing.size:
        return np.zeros_like(missing)
    marked = one_date_rows(regressors, ~missing)
    changes = np.array(regressors, dtype=float)
    for lag in lags:
        changes[lag:] = changes[lag:] - changes[:-lag]
    return marked | one_date_rows(changes, ~missing & ~start_up) if lags else marked


def absorbed(candidates: np.ndarray, residuals: FloatArray) -> np.ndarray:
    """Return the candidate rows, unless a penalty has left them real residuals."""
    own, others = np.abs(residuals[candidates]), np.abs(residuals[~candidates])
    if own.size and others.size and np.median(own) > _ABSORBED * np.nanmedian(others):
        return candidates & (np.abs(residuals) <= 1e-6 * np.nanmax(others))
    return candidates


def _full_leverage(basis: FloatArray) -> np.ndarray:
    return (basis**2).sum(axis=1) > 1 - 1e-9
