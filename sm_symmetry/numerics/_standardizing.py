"""Take out how the mean and the spread of some values move with regressors."""

from typing import NamedTuple

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._ranks import rank_scores, rank_shares
from sm_symmetry.numerics._stepwise import Fit, Stepwise

# The mean and the spread are fitted in turn. Further rounds change next to nothing.
_ROUNDS = 3
# Rounds go on while gross outliers lose their pull, and so the residuals shrink.
_MOST_ROUNDS, _SETTLED = 20, 0.7
_MOST_STEPS, _SMALL_STEP = 30, 1e-2
# A mean can follow one row, as in a steep tail. A spread needs as many as any series.
_ROWS_OF_MEAN, _ROWS_OF_SPREAD = 1, 10


class Moments(NamedTuple):
    """The fitted mean of each row, and a spread that is about 1 on average."""

    mean: FloatArray
    spread: FloatArray
    leverage: FloatArray  # of each row in the terms that the mean has gained


def mean_and_spread(
    values: FloatArray, curved: FloatArray, straight: FloatArray | None = None
) -> Moments:
    """Fit a mean and a spread.

    The mean, and the log of the mean absolute residual, take whatever shape in the
    columns of `curved` the data call for. The mean is also linear in those of
    `straight`. A residual beyond the `fences` counts the less, the further out it lies.
    """
    ones = np.ones(values.size)
    inside, beyond = _split_at_fences(curved)
    for_mean = Stepwise(np.hstack([inside, beyond]), _ROWS_OF_MEAN)
    for_spread = Stepwise(inside, _ROWS_OF_SPREAD)
    lines = [] if straight is None else [straight - straight.mean(axis=0)]
    of_mean = column_basis(np.column_stack([ones, *lines, inside, beyond]))
    # The log of a power of a skewed regressor is nearly a line in its normal scores.
    of_spread = column_basis(
        np.column_stack([ones, inside, *map(rank_scores, curved.T)])
    )
    spread, robustness, last_size = ones, _robustness_weights(values), np.inf
    for done in range(1, _MOST_ROUNDS + 1):
        mean, basis, *_ = _mean(values, of_mean, robustness / spread, for_mean)
        robustness = _robustness_weights((values - mean) / spread)
        sizes = np.abs(values - mean) * robustness
        spread = _spread(sizes, of_spread, for_spread)
        if done >= _ROUNDS and sizes.mean() >= _SETTLED * last_size:
            break
        last_size = sizes.mean()
    return Moments(mean, spread, np.sum(basis[:, of_mean.shape[1] :] ** 2, axis=1))


def fences(values: FloatArray) -> tuple[float, float]:
    """Return the middle 90% of values, stretched by its own width to each side.

    That is five standard deviations of normal data. If it has no width, none is out.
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


def _robustness_weights(values: FloatArray) -> FloatArray:
    """Return the share of each value's distance from the middle that is fenced in."""
    low, high = fences(values)
    if np.isinf(high):
        return np.ones(values.size)
    half = (high - low) / 2
    return half / np.maximum(np.abs(values - low - half), half)


def _split_at_fences(columns: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the columns cut off at their fences, and any parts that were cut off.

    Both are centred, with a range of one. Apart, an outlier cannot tilt the whole line.
    """
    inside = columns.copy()
    for own in inside.T:
        own[:] = own.clip(*fences(own))
    parts = (own[:, np.ptp(own, axis=0) > 0] for own in (inside, columns - inside))
    inside, beyond = ((own - own[0]) / np.ptp(own, axis=0) for own in parts)
    return inside - inside.mean(axis=0), beyond - beyond.mean(axis=0)


def _mean(
    values: FloatArray, terms: FloatArray, weights: FloatArray, search: Stepwise
) -> Fit:
    """Fit weighted least squares."""
    weighted = values * weights

    def fit_to(basis: FloatArray) -> Fit:
        fitted = basis @ (weighted @ basis)
        return Fit(fitted / weights, basis, weights, weighted - fitted)

    return search.grown(fit_to, np.linalg.qr(terms * weights[:, np.newaxis])[0])


def _spread(sizes: FloatArray, basis: FloatArray, search: Stepwise) -> FloatArray:
    """Fit a gamma regression with a log link, by Fisher's scoring."""
    if not sizes.any():
        return np.ones(sizes.size)
    # The floor keeps rows that are fitted exactly from taking all the weight. It falls
    # with n, or a large sample would detect the rows whose spread lies below it.
    sizes, logs = sizes / sizes.mean() + 1 / sizes.size, np.zeros(sizes.size)

    def fit_to(basis: FloatArray) -> Fit:
        for _ in range(_MOST_STEPS):
            residuals = sizes * np.exp(-logs) - 1
            step = basis @ (residuals @ basis)
            longest = np.abs(step).max()
            logs[:] += step / max(longest, 1)  # an outlier would make it overshoot
            if longest < _SMALL_STEP:
                break
        return Fit(logs, basis, np.ones(sizes.size), residuals - step)

    return np.exp(search.grown(fit_to, basis).values)


def column_basis(design: np.ndarray) -> FloatArray:
    """Return an orthonormal basis for the finite columns of a design."""
    kept = design.any(axis=0) & np.isfinite(design).all(axis=0)
    columns = np.asarray(design[:, kept], dtype=float)
    if not columns.size:
        return columns
    columns = columns / np.abs(columns).max(axis=0)
    basis, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return basis[:, singular > singular[0] * max(columns.shape) * np.finfo(float).eps]
