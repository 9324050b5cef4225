"""Take out how the mean and the spread of some values move with regressors."""

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._ranks import rank_shares

# The mean and the spread are fitted in turn. Further rounds change next to nothing.
_ROUNDS = 3
# Rounds go on while gross outliers lose their pull, and so the residuals shrink.
_MOST_ROUNDS, _SETTLED = 20, 0.7
_MOST_STEPS, _SMALL_STEP = 30, 1e-3
# Of the mean size. It keeps rows that are fitted exactly from taking all the weight.
_LEAST_SPREAD = 0.01


def standardized(
    values: FloatArray, straight: FloatArray, curved: FloatArray
) -> FloatArray:
    """Return `values` less their fitted mean, over their fitted spread."""
    mean, spread = mean_and_spread(values, straight, curved)
    return (values - mean) / spread


def mean_and_spread(
    values: FloatArray, straight: FloatArray, curved: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Fit a mean, and a spread that is about 1 on average.

    The mean is linear in the columns of `straight` and of `curved`, and the log of the
    mean absolute residual in those of `curved`. Both have a constant. A residual beyond
    the `fences` counts the less, the further out it lies.
    """
    ones = np.ones((values.size, 1))
    of_mean = column_basis(np.hstack([ones, straight - straight.mean(axis=0), curved]))
    of_spread = column_basis(np.hstack([ones, curved]))
    spread, trust, reach = np.ones(values.size), _trust(values), np.inf
    for done in range(1, _MOST_ROUNDS + 1):
        weighted = of_mean * ((trust / spread) ** 2)[:, np.newaxis]
        slopes, *_ = np.linalg.lstsq(weighted.T @ of_mean, weighted.T @ values, None)
        residuals = values - of_mean @ slopes
        trust = _trust(residuals / spread)
        sizes = np.abs(residuals * trust)
        spread = _spread(sizes, of_spread)
        if done >= _ROUNDS and sizes.mean() >= _SETTLED * reach:
            break
        reach = sizes.mean()
    return of_mean @ slopes, spread


def fences(values: FloatArray) -> tuple[float, float]:
    """Return the middle 90% of values, stretched by its own width to each side.

    That is five standard deviations of a normal law. If it has no width, none is out.
    """
    low, high = np.quantile(values, [0.05, 0.95]).tolist()
    width = high - low or np.inf
    return low - width, high + width


def rank_curves(regressors: FloatArray) -> FloatArray:
    """Return each column's centred rank and its centred square.

    In ranks, neither heavy tails nor the form of a dependence matter much.
    """
    ranks = np.empty(regressors.shape)
    for column, values in enumerate(regressors.T):
        ranks[:, column] = rank_shares(values) - 0.5
    return np.hstack([ranks, ranks**2 - (ranks**2).mean(axis=0)])


def _trust(values: FloatArray) -> FloatArray:
    """Return the share of each value's distance from the middle that is fenced in."""
    low, high = fences(values)
    if np.isinf(high):
        return np.ones(values.size)
    half = (high - low) / 2
    return half / np.maximum(np.abs(values - low - half), half)


def _spread(sizes: FloatArray, basis: FloatArray) -> FloatArray:
    """Fit a gamma regression with a log link, by Fisher's scoring."""
    if not sizes.any():
        return np.ones(sizes.size)
    sizes, logs = sizes / sizes.mean() + _LEAST_SPREAD, np.zeros(sizes.size)
    for _ in range(_MOST_STEPS):
        step = basis @ (basis.T @ (sizes * np.exp(-logs) - 1))
        longest = np.abs(step).max()
        logs += step / max(longest, 1)  # an outlier would make it overshoot
        if longest < _SMALL_STEP:
            break
    return np.exp(logs)


def column_basis(design: np.ndarray) -> FloatArray:
    """Return an orthonormal basis for the finite columns of a design."""
    kept = design.any(axis=0) & np.isfinite(design).all(axis=0)
    columns = np.asarray(design[:, kept], dtype=float)
    if not columns.size:
        return columns
    columns = columns / np.abs(columns).max(axis=0)
    basis, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return basis[:, singular > singular[0] * max(columns.shape) * np.finfo(float).eps]
