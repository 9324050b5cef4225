"""The plots of a series' shape: its mirror image, its tails and its stretches."""

import numpy as np

from sm_symmetry._functions import SavedFunction
from sm_symmetry._typing import Axes, FloatArray
from sm_symmetry.inference._engine import index_in_user_units
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._guard import reference_statistic
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LEVEL
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.inference._stretches import stretch_count, stretches_of
from sm_symmetry.inference._ticks import TICKS
from sm_symmetry.resampling._wild_sieve import WildSieve
from sm_symmetry.results._canvas import (
    DATA,
    MIRROR,
    NULL,
    legend,
    literal,
    space_x_labels,
    time_axis,
)
from sm_symmetry.statistics._batch import Batch

_BAND_REPS = 399


def draw_mirror_image(ax: Axes, outcome: Outcome, label: str) -> None:
    values, center = outcome.series.values, outcome.hypothesis.center
    about = "the median" if center is None else f"{center:.6g}"
    center = float(np.median(values)) if center is None else center
    deviations = values - center
    edges = _symmetric_edges(deviations, Batch.of(values))
    counts, mirrored = (np.histogram(s * deviations, edges)[0] for s in (1, -1))
    ax.stairs(counts, center + edges, color=DATA, fill=True, alpha=0.4, label="data")
    ax.stairs(mirrored, center + edges, color=MIRROR, label=f"mirrored at {about}")
    hidden = np.count_nonzero(np.abs(deviations) > edges[-1])
    beyond = f"\n({hidden} beyond the axis)" if hidden else ""
    ax.set(
        title="Data and mirror image",
        xlabel=literal(label, 36) + beyond,
        ylabel="count",
    )
    space_x_labels(ax)
    legend(ax, headroom=0.3)


def draw_stretches(ax: Axes, outcome: Outcome) -> None:
    """Draw the index of each stretch that the guard compares, beside the whole's."""
    series, hypothesis = outcome.series, outcome.hypothesis
    statistic = reference_statistic(hypothesis.known_center)
    observed, count = (
        Batch.of(series.values, hypothesis.center),
        stretch_count(series.nobs),
    )
    windows = Batch(stretches_of(observed.values[0], count), observed.units)
    middles = stretches_of(np.arange(series.nobs), count)[:, windows.nobs // 2]
    ax.axhline(0, color="0.4", linewidth=0.8)
    label = f"stretches of {windows.nobs} values"
    indices = index_in_user_units(statistic, windows)
    ax.plot(
        time_axis(ax, series.index, middles), indices, "o-", c=DATA, ms=3, label=label
    )
    whole = index_in_user_units(statistic, observed)[0]
    ax.axhline(whole, color=MIRROR, linestyle="--", label="whole series")
    ax.set(title="Each stretch, over time", ylabel=statistic._facts.index)
    legend(ax, headroom=0.35)


def draw_evidence(ax: Axes, test: FittedTest, label: str) -> None:
    """Draw the stretches if they have changed the verdict, or else the mirror image."""
    outcome = test.leading
    if test.is_overruled(LEVEL) and outcome.cause != TICKS:
        draw_stretches(ax, outcome)
    else:
        draw_mirror_image(ax, outcome, label)


def _symmetric_edges(deviations: FloatArray, batch: Batch) -> FloatArray:
    """Return bins that mirror each other and leave out only gross outliers."""
    sizes = np.abs(deviations)
    reach = min(sizes.max(), 4 * np.quantile(sizes, 0.95) or np.inf)
    width = reach / np.clip(1.6 * deviations.size ** (1 / 3), 4, 30)
    offset = 0.5
    if batch.units.lattice:
        # Each bin must hold the same number of grid points, and none on its edge.
        step = batch.units.scale
        width = step * (2 * round((width / step - 1) / 2) + 1)
        offset = 0.0 if 0.25 < (sizes.min() / step) % 1 < 0.75 else 0.5
    upper = width * np.arange(offset, reach / width + 1)
    return np.union1d(-upper, upper)


def draw_tail_gap(ax: Axes, outcome: Outcome) -> None:
    """Draw how much further the upper tail reaches than the lower, at each depth.

    Means of tails, unlike single quantiles, change smoothly even for rounded data, and
    gather the evidence that a test does.
    """
    observed = Batch.of(outcome.series.values, outcome.hypothesis.center)
    nobs, scale = observed.nobs, observed.units.scale
    # The outermost values vary too much to show anything.
    depths = np.unique(np.linspace(max(2, nobs // 25), 0.45 * nobs, 60, dtype=int))

    def gaps(batch: Batch) -> FloatArray:
        # Gross outliers are pulled in, or one of them would drown the rest.
        cut = nobs // 100
        ordered = np.clip(
            batch.sorted, batch.sorted[:, [cut]], batch.sorted[:, [-1 - cut]]
        )
        totals = np.cumsum(ordered + ordered[:, ::-1], axis=1)
        outer = totals[:, depths - 1]
        inner = (totals[:, [-1]] - 2 * outer) / (nobs - 2 * depths)
        return scale * (outer / depths - inner * (not batch.units.known_center)).T

    arguments = observed.values[0], observed.units
    scheme = outcome.hypothesis.scheme
    if isinstance(getattr(scheme, "function", None), SavedFunction):
        scheme = WildSieve()
    sampler = scheme._fit(*arguments) or WildSieve()._fit(*arguments)
    null = replicate(sampler, observed, gaps, Run(_BAND_REPS, outcome.seed))
    margin, shares = np.quantile(np.abs(null), 0.95, axis=1), 100 * depths / nobs
    if not outcome.is_withheld:
        band = shares, -outcome.widening * margin, outcome.widening * margin
        ax.fill_between(*band, color=NULL, lw=0, label="pointwise 95% band")
    ax.axhline(0, color="0.4", linewidth=0.8)
    ax.plot(shares, gaps(observed)[:, 0], color=DATA, linewidth=2, label="data")
    about = "centre" if observed.units.known_center else "middle"
    ax.set(
        title="Right tail less left tail",
        xlabel="share of values in each tail (%)",
        ylabel=f"distance from the {about}",
    )
    legend(ax, headroom=0.3)
