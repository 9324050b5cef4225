"""The plot of what follows a shock."""

import numpy as np
import pandas as pd
from scipy import special

from sm_symmetry._typing import Axes
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.models.leverage._correlation import decayed_past
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.results._canvas import (
    DATA,
    NULL,
    legend,
    literal,
)


def draw_impact(impact: Axes, outcome: Outcome) -> None:
    """Draw the size of what follows shocks of each value."""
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
