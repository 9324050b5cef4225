"""The plot of an index of asymmetry against one regressor."""

from collections.abc import Callable

import numpy as np

from sm_symmetry._typing import Axes, FloatArray
from sm_symmetry.inference._engine import index_in_user_units
from sm_symmetry.models.regression._regressors import RegressionSource, Regressor
from sm_symmetry.models.regression._slopes import Slopes
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.results._canvas import DATA, MIRROR, legend, literal
from sm_symmetry.results._figures import p_clause, percent
from sm_symmetry.series import MIN_NOBS
from sm_symmetry.statistics._batch import Batch

_MOST_BINS, _ROWS_IN_A_BIN = 6, 40


def draw_regressor(
    axes: Axes,
    source: RegressionSource,
    slopes: Slopes,
    own: Regressor,
    columns: slice,
    line: Callable[[FloatArray, float], FloatArray],
    alpha: float,
) -> None:
    regressors = source.regressors
    values = regressors.fenced(regressors.values)[:, columns]
    label = f"fitted, with {percent(1 - alpha)} interval"

    def fitted(points: FloatArray) -> FloatArray:
        rows = np.tile(regressors.values[0], (len(points), 1))
        rows[:, columns] = points
        scaled = np.zeros(rows.shape)
        scaled[:, columns] = regressors.scaled(rows)[:, columns]
        return line(scaled, alpha)

    if own.levels is None:
        places = values[:, 0]
        grid = np.linspace(places.min(), places.max(), 100)
        estimate, low, high = fitted(grid[:, np.newaxis])
        axes.fill_between(grid, low, high, color=DATA, alpha=0.2, linewidth=0)
        axes.plot(grid, estimate, color=DATA, label=label)
        bins = _bins(places)
        axes.locator_params(axis="x", nbins=5)
    else:
        grid = np.arange(own.levels.size)
        bins = places = values @ grid[1:]
        estimate, low, high = fitted(np.eye(grid.size)[:, 1:])
        axes.vlines(grid, low, high, DATA)
        axes.plot(grid, estimate, "o", color=DATA, label=label)
        names = [literal(str(level), 12) for level in own.levels]
        axes.set_xticks(grid, names, rotation=90 * (len("".join(names)) > 24))

    # As the line holds the other regressors at their means, so must the bins.
    others = np.delete(regressors.centred * slopes.values, columns, axis=1).sum(axis=1)
    points = [
        (places[rows].mean(), _index(source, rows) - others[rows].mean())
        for rows in (bins == one for one in np.unique(bins))
        if rows.sum() >= MIN_NOBS
    ]
    axes.plot(*np.transpose(points), "D", color=MIRROR, ms=4, label="within bins")
    axes.axhline(0, color="0.4", linewidth=0.8)
    axes.set(
        title=f"Skew of {literal(source.name, 20)}: "
        f"{p_clause(slopes.test(columns).pvalue)}",
        xlabel=literal(str(own.name)),
        ylabel=source.index_name,
    )
    legend(axes, headroom=0.3)


def _bins(values: FloatArray) -> FloatArray:
    """Label rows by quantile, or by their value if there are few of those."""
    if np.unique(values).size <= _MOST_BINS:
        return values
    count = np.clip(values.size // _ROWS_IN_A_BIN, 2, _MOST_BINS)
    return np.floor(rank_shares(values) * count)


def _index(source: RegressionSource, rows: np.ndarray) -> float:
    values = source.standardized.values[rows]
    if not np.ptp(values):
        return 0.0
    return float(index_in_user_units(source.statistic, Batch.of(values))[0])
