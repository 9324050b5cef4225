"""The space that regressors span."""

import numpy as np

from sm_symmetry._typing import FloatArray


def column_basis(design: np.ndarray) -> FloatArray:
    """Return an orthonormal basis for the finite columns of a design."""
    kept = design.any(axis=0) & np.isfinite(design).all(axis=0)
    columns = np.asarray(design[:, kept], dtype=float)
    if not columns.size:
        return columns
    columns = columns / np.abs(columns).max(axis=0)
    basis, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return basis[:, singular > singular[0] * max(columns.shape) * np.finfo(float).eps]
