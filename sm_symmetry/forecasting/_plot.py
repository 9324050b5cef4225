"""The fan chart, and the record of a backtest."""

import numpy as np
import pandas as pd

from sm_symmetry._typing import Axes, FloatArray
from sm_symmetry.results._canvas import DATA, MIRROR, legend, literal
from sm_symmetry.results._figures import percent

SIZE = (7.0, 3.6)


def draw_fan(
    axes: Axes,
    history: FloatArray,
    labels: pd.Index | str,
    mean: FloatArray,
    bands: dict[float, FloatArray],
    point: str,
) -> None:
    """Draw the latest data, and bands from the widest to the narrowest.

    `labels` are those of the data and the steps together, or else name the origin.
    """
    history = history[-max(3 * mean.size, 24) :]
    if isinstance(labels, str):
        times = np.arange(1 - history.size, mean.size + 1)
        axes.set_xlabel(literal(f"Steps after {labels}", 60))
    else:
        times = _times(labels[-history.size - mean.size :])
    if history.size:
        axes.plot(
            times[: history.size], history, color="0.2", linewidth=1, label="data"
        )
    # The fan opens from the last value, so that a single step shows too.
    start, future = history[-1:], times[max(history.size - 1, 0) :]
    for rank, (level, bounds) in enumerate(bands.items()):
        low, high = (np.append(start, bound) for bound in bounds.T)
        shade, label = 0.15 + 0.45 * rank / len(bands), percent(1 - level)
        axes.fill_between(future, low, high, color=DATA, alpha=shade, lw=0, label=label)
    axes.plot(future, np.append(start, mean), color=MIRROR, label=point)


def draw_backtest(axes: Axes, rows: pd.DataFrame) -> None:
    """Draw both intervals around what happened, and mark each one's misses."""
    times, actual = _times(rows.index), rows["actual"].to_numpy()
    lower, upper = rows["lower"], rows["upper"]
    if np.isinf(lower + upper).any():  # one bound alone
        axes.plot(
            times,
            lower.where(np.isfinite(lower), upper),
            color=DATA,
            lw=0.9,
            label="ours",
        )
    else:
        axes.fill_between(
            times, lower, upper, color=DATA, alpha=0.3, lw=0, label="ours"
        )
    own = axes.plot(times, rows[["model_lower", "model_upper"]], color=MIRROR, lw=0.6)
    own[0].set_label("model's own")
    axes.plot(times, actual, ".", color="0.3", markersize=2.5)
    by_ours = (actual < lower) | (actual > upper)
    by_model = (actual < rows["model_lower"]) | (actual > rows["model_upper"])
    for label, chosen, marker, colour in (
        ("missed by ours", by_ours, "o", DATA),
        ("missed by the model's", by_model, "x", MIRROR),
        ("refit failed", rows["failed"], "s", "0.3"),
    ):
        if chosen.any():
            text, points = f"{label} ({chosen.sum()})", (times[chosen], actual[chosen])
            axes.plot(*points, marker, c=colour, mfc="none", ms=5, label=text)


def _times(labels: pd.Index) -> np.ndarray:
    """Return what matplotlib can place on an axis: dates, numbers or positions."""
    if isinstance(labels, pd.PeriodIndex):
        labels = labels.to_timestamp()
    if isinstance(labels, pd.DatetimeIndex):
        return labels.tz_localize(None).to_numpy()
    return labels.to_numpy() if labels.dtype.kind in "iuf" else np.arange(len(labels))


def finish(axes: Axes, name: str) -> None:
    from matplotlib import dates

    locator = axes.xaxis.get_major_locator()
    if isinstance(locator, dates.AutoDateLocator):
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    axes.set_ylabel(literal(name))
    legend(axes, headroom=0.3)
