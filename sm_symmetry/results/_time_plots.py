"""The plots of the tests of asymmetry in time."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import special

from sm_symmetry.inference._leverage import decayed_past
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.results._canvas import DATA, MIRROR, NULL, canvas, legend, literal
from sm_symmetry.results._plots import draw_null
from sm_symmetry.results._wording import percent

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_leverage(outcome: Outcome, fig: Any, ax: Any) -> "Figure":
    """Draw what follows shocks of each value, and the null distribution."""
    figure, (impact, null) = canvas(fig, ax, 2, (7, 3.2))
    shocks = outcome.series.values
    sizes = np.abs(shocks - np.median(shocks))
    weights = decayed_past(np.ones(shocks.size))
    later = (decayed_past(sizes[::-1].copy())[1:] / weights[1:])[::-1]
    count = np.clip(shocks.size // 50, 3, 10)
    frame = pd.DataFrame({"shock": shocks[:-1], "later": later / later.mean()})
    groups = frame.groupby((count * rank_shares(shocks[:-1])).astype(int))
    means = groups.mean()
    variances = frame["later"].var() * (1 / groups.size() - 1 / len(frame))
    margin = special.ndtri(0.975) * np.sqrt(variances)
    band = means["shock"], 1 - margin, 1 + margin
    impact.fill_between(*band, color=NULL, lw=0, label="pointwise 95% band")
    impact.plot(means["shock"], means["later"], "o-", color=DATA, ms=4, label="data")
    impact.set(
        title="What follows a shock",
        xlabel=f"shock to {literal(outcome.series.label, 24)}",
        ylabel="size of later shocks (average = 1)",
    )
    legend(impact, headroom=0.25)
    draw_null(null, outcome, "Statistic without leverage")
    return figure


def plot_contrasts(
    frame: pd.DataFrame, joint: Outcome, alpha: float, fig: Any, ax: Any
) -> "Figure":
    """Draw each contrast by lag with its interval, and the null distribution."""
    figure, (lags, null) = canvas(fig, ax, 2, (7, 3.2))
    lags.axhline(0, color="0.4", linewidth=0.8)
    styles = (-0.08, "o", DATA), (0.08, "D", MIRROR)
    contrasts = frame.groupby("contrast", sort=False)
    for (name, rows), (shift, marker, color) in zip(contrasts, styles, strict=True):
        places = rows["lag"] + shift
        lags.vlines(places, rows["lower"], rows["upper"], color)
        lags.plot(places, rows["estimate"], marker, color=color, ms=4, label=name)
    lags.set(
        title=f"Ranks of {literal(joint.series.label, 24)}",
        xlabel="lag",
        ylabel=f"contrast, with {percent(1 - alpha)} interval",
    )
    lags.locator_params(axis="x", integer=True, min_n_ticks=1)
    legend(lags, headroom=0.25)
    draw_null(null, joint, "Largest contrast if reversible")
    return figure
