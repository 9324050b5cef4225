"""The fan chart, and the record of a backtest."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sm_symmetry._typing import FloatArray
from sm_symmetry.results._canvas import DATA, MIRROR, canvas, legend, literal
from sm_symmetry.results._wording import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from sm_symmetry.results._forecast import ForecastDistribution

_SIZE = (7.0, 3.6)


def plot_fan(
    forecast: "ForecastDistribution", levels: FloatArray, fig: Any, ax: Any
) -> "Figure":
    """Draw the latest data, and bands from the widest to the narrowest."""
    figure, (axes,) = canvas(fig, ax, 1, _SIZE)
    steps = forecast._mean.size
    history = forecast._history[-max(3 * steps, 24) :]
    if forecast._history_labels is None:
        times = np.arange(1 - history.size, steps + 1)
        axes.set_xlabel(literal(f"Steps after {forecast.origin}", 60))
    else:
        past = forecast._history_labels
        times = _times(past[len(past) - history.size :].append(forecast._labels))
    if history.size:
        axes.plot(
            times[: history.size], history, color="0.2", linewidth=1, label="data"
        )
    # The fan opens from the last value, so that a single step shows too.
    start, future = history[-1:], times[max(history.size - 1, 0) :]
    bounds = forecast._bounds(levels).T.reshape(levels.size, 2, steps)
    for rank, (level, (lower, upper)) in enumerate(zip(levels, bounds, strict=True)):
        axes.fill_between(
            future,
            np.append(start, lower),
            np.append(start, upper),
            color=DATA,
            alpha=0.15 + 0.45 * rank / levels.size,
            linewidth=0,
            label=percent(1 - level),
        )
    axes.plot(future, np.append(start, forecast._mean), color=MIRROR, label="forecast")
    return _finished(figure, axes, forecast._name)


def plot_backtest(
    rows: pd.DataFrame, name: str, title: str, fig: Any, ax: Any
) -> "Figure":
    """Draw both intervals around what happened, and mark each one's misses."""
    figure, (axes,) = canvas(fig, ax, 1, _SIZE)
    times, actual = _times(rows.index), rows["actual"].to_numpy()
    lower, upper = rows["lower"], rows["upper"]
    axes.fill_between(times, lower, upper, color=DATA, alpha=0.3, lw=0, label="ours")
    own = axes.plot(times, rows[["model_lower", "model_upper"]], color=MIRROR, lw=0.6)
    own[0].set_label("model's own")
    axes.plot(times, actual, ".", color="0.3", markersize=2.5)
    marks = {
        "missed by ours": ((actual < lower) | (actual > upper), "o", DATA),
        "missed by the model's": (
            (actual < rows["model_lower"]) | (actual > rows["model_upper"]),
            "x",
            MIRROR,
        ),
        "refit failed": (lower.isna(), "s", "0.3"),
    }
    for label, (chosen, marker, colour) in marks.items():
        if chosen.any():
            text = f"{label} ({chosen.sum()})"
            axes.plot(
                times[chosen],
                actual[chosen],
                marker,
                c=colour,
                mfc="none",
                ms=5,
                label=text,
            )
    axes.set_title(title)
    return _finished(figure, axes, name)


def _times(labels: pd.Index) -> np.ndarray:
    """Return what matplotlib can place on an axis: dates, numbers or positions."""
    if isinstance(labels, pd.PeriodIndex):
        labels = labels.to_timestamp()
    if isinstance(labels, pd.DatetimeIndex):
        return labels.tz_localize(None).to_numpy()
    return labels.to_numpy() if labels.dtype.kind in "iuf" else np.arange(len(labels))


def _finished(figure: "Figure", axes: "Axes", name: str) -> "Figure":
    from matplotlib import dates

    locator = axes.xaxis.get_major_locator()
    if isinstance(locator, dates.AutoDateLocator):
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    axes.set_ylabel(literal(name))
    legend(axes, headroom=0.3)
    return figure
