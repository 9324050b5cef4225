"""Residuals of a linear equation, and the artefacts that its design leaves in them."""

from dataclasses import dataclass

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals._base import rounding_error

FITTED_EXACTLY = "fitted exactly by construction, as by a dummy for one date"


@dataclass(frozen=True, eq=False)
class LinearResiduals:
    """Residuals, the size of their rounding error, and where they must be zero."""

    values: FloatArray
    rounding: float
    forced_zero: np.ndarray


def linear_residuals(
    target: np.ndarray, design: np.ndarray, params: np.ndarray
) -> LinearResiduals:
    """Return ``target - design @ params``, with what is needed to judge it."""
    values = np.asarray(target - design @ params, dtype=float)
    forced_zero = np.zeros(values.size, dtype=bool)
    if not np.isfinite(values).all():
        return LinearResiduals(values, 0.0, forced_zero)
    size = np.max(np.abs(target) + np.abs(design) @ np.abs(params))
    rounding = float(rounding_error(size, target, design))
    basis = _column_basis(design)
    if basis.shape[1] < values.size:
        # An ill-conditioned perfect fit leaves more than rounding error, but all of
        # it in the span of the regressors.
        if np.abs(values - basis @ (basis.T @ values)).max() <= rounding:
            return LinearResiduals(values, np.inf, forced_zero)
        # A penalty can leave a real residual even where the leverage is one.
        negligible = np.abs(values) <= max(rounding, 1e-6 * np.abs(values).max())
        forced_zero = negligible & ((basis**2).sum(axis=1) > 1 - 1e-9)
    return LinearResiduals(values, rounding, forced_zero)


def _column_basis(design: np.ndarray) -> FloatArray:
    columns = np.asarray(design[:, design.any(axis=0)], dtype=float)
    if not columns.size:
        return columns
    columns = columns / np.abs(columns).max(axis=0)
    basis, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return basis[:, singular > singular[0] * max(columns.shape) * np.finfo(float).eps]
