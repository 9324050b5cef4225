"""Find the forecasts of a state space model that rest on an uninformative start.

statsmodels burns a fixed number of leading rows. That misses start-up errors which a
gap postpones, or which wait for a regressor to become non-zero. The size of the
forecast variance is no guide either, as it depends on the data's units. So the unknown
directions of the state are followed until observations have pinned them all down.
"""

from typing import Any

import numpy as np

from sm_symmetry._typing import FloatArray

_TOLERANCE = 1e-10
# A "known" initial variance this many times the forecast variance is a diffuse start.
_VAGUE = 1e4


def diffuse_forecasts(filtered: Any, typical_variance: float) -> np.ndarray:
    """Mark, for each equation and date, the forecasts that are mere guesses."""
    vague = np.diagonal(filtered.initial_state_cov) > _VAGUE * typical_variance
    states = _diffuse_states(filtered.initialization, vague)
    unknown = np.eye(states.size)[:, states]
    diffuse = np.zeros(filtered.missing.shape, dtype=bool)
    for date in range(filtered.nobs):
        if not unknown.size:
            break
        design = matrix_at(filtered.design, date)
        diffuse[:, date] = _depends_on(design, unknown)
        for row in design[diffuse[:, date] & (filtered.missing[:, date] == 0)]:
            if _depends_on(row, unknown):
                unknown = unknown @ np.linalg.svd([row @ unknown])[2][1:].T
        unknown = _advance(matrix_at(filtered.transition, date), unknown)
    return diffuse


def _diffuse_states(initialization: Any, vague: np.ndarray) -> np.ndarray:
    kind = initialization.initialization_type
    if kind == "known":
        return vague
    states = np.full(vague.size, kind in ("diffuse", "approximate_diffuse"))
    if kind is None:
        for positions, block in initialization.blocks.items():
            states[list(positions)] = _diffuse_states(block, vague[list(positions)])
    return states


def matrix_at(matrices: FloatArray, date: int) -> FloatArray:
    """Return a system matrix at a date, whether or not it changes over time."""
    return matrices[..., date if matrices.shape[-1] > 1 else 0]


def _depends_on(design: FloatArray, unknown: FloatArray) -> np.ndarray:
    loading = np.linalg.norm(design @ unknown, axis=-1)
    return loading > _TOLERANCE * np.linalg.norm(design, axis=-1)


def _advance(transition: FloatArray, unknown: FloatArray) -> FloatArray:
    """Return an orthonormal basis of what is still unknown one period later."""
    moved = transition @ unknown
    if np.array_equal(moved, unknown):
        return unknown
    basis, singular, _ = np.linalg.svd(moved, full_matrices=False)
    return basis[:, singular > _TOLERANCE]
