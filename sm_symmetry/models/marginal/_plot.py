"""The panels of the plots of single tests."""

import numpy as np
import pandas as pd
from scipy import special

from sm_symmetry._functions import SavedFunction
from sm_symmetry._typing import Axes, FloatArray
from sm_symmetry.inference._engine import index_in_user_units
from sm_symmetry.inference._fitted import FittedTest
from sm_symmetry.inference._guard import reference_statistic
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._pvalues import LEVELS
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.inference._stretches import stretch_count, stretches_of
from sm_symmetry.inference._ticks import TICKS
from sm_symmetry.models.leverage._correlation import decayed_past
from sm_symmetry.numerics._ranks import rank_shares
from sm_symmetry.resampling._wild_sieve import WildSieve
from sm_symmetry.residuals._base import LAW_SCORES, ErrorLaw
from sm_symmetry.results._canvas import (
    DATA,
    MIRROR,
    NULL,
    legend,
    literal,
    space_x_labels,
    time_axis,
)
from sm_symmetry.results._figures import p_clause, percent
from sm_symmetry.statistics._batch import Batch

_BAND_REPS = 399
_LINEAR_SIZES = 5  # beyond this many standard deviations, an axis may be logarithmic


def draw_tails(ax: Axes, outcome: Outcome, law: ErrorLaw) -> None:
    shocks = outcome.series.values
    # Each point is one of the shocks, and the last is the largest.
    ranks = np.unique(np.geomspace(1, 0.3 * shocks.size, 30).round().astype(int))
    chances = (ranks - 0.5) / shocks.size
    quantiles = LAW_SCORES if law.quantiles is None else law.quantiles
    name = "normal law" if law.quantiles is None else literal(f"{law.name} law", 20)
    styles = {1: ("up", "^", DATA, DATA, "-"), -1: ("down", "v", MIRROR, "white", "--")}
    for side, (word, marker, color, fill, line) in styles.items():
        sizes = np.sort(side * shocks)[-ranks]
        ax.plot(chances, sizes, marker, c=color, mfc=fill, ms=4, label=f"shocks {word}")
        scores = -side * special.ndtri(chances)
        expected = side * np.interp(scores, LAW_SCORES, quantiles, np.nan, np.nan)
        if law.scores is not None:  # a skewed law has a line for each side
            ax.plot(chances, expected, line, c="0.3", lw=1, label=f"{name}, {word}")
        elif side < 0:
            ax.plot(chances, expected, c="0.3", lw=1, label=name)
    ticks = [c for c in (0.25, 0.05, 0.01, 1e-3, 1e-4, 1e-5, 1e-6) if c >= chances[0]]
    ticks = ticks[:: 1 + (len(ticks) > 5)]
    ax.set_xscale("log")
    ax.set_xticks(ticks, [percent(tick) for tick in ticks])
    if (largest := np.abs(shocks).max()) > 3 * _LINEAR_SIZES:
        ax.set_yscale("symlog", linthresh=_LINEAR_SIZES, linscale=2)
        marks = [size for size in (0, 2, 4, 10, 30, 100, 1000) if size < 2 * largest]
        ax.set_yticks(marks, map(str, marks))
    ax.minorticks_off()
    ax.invert_xaxis()
    ax.set(
        title=f"Each tail (symmetry: {p_clause(outcome.measured_pvalue)})",
        xlabel="chance of a larger shock that way",
        ylabel="size, in standard deviations",
    )
    legend(ax, headroom=0.1)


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
    if test.is_overruled(LEVELS["5%"]) and outcome.cause != TICKS:
        draw_stretches(ax, outcome)
    else:
        draw_mirror_image(ax, outcome, label)


def _symmetric_edges(deviations: FloatArray, batch: Batch) -> FloatArray:
    """Return bins that mirror each other and leave out only wild values."""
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
        # Wild values are pulled in, or one of them would drown the rest.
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


def draw_null(ax: Axes, outcome: Outcome, title: str) -> None:
    if outcome.null.size:
        label = f"{outcome.null.size} replicates"
        if outcome.widening > 1 and not outcome.is_withheld:
            label += f", widened \N{MULTIPLICATION SIGN}{outcome.widening:.2f}"
        ax.stairs(*np.histogram(outcome.null, 30), fill=True, color=NULL, label=label)
        ax.set_ylabel("count")
    else:
        _limiting_density(ax, outcome)
    critical, tail = outcome.critical[1], outcome.tail
    for side in () if outcome.is_withheld else (1, -1)[: 1 + tail.absolute]:
        point = tail.middle + side * critical
        label = "5% critical value" if side > 0 else ""
        ax.axvline(point, ymax=0.6, color="0.3", linestyle="--", lw=1, label=label)
    label = f"data ({p_clause(outcome.measured_pvalue)})"
    ax.axvline(outcome.value, ymax=0.6, color=DATA, linewidth=2, label=label)
    ax.set(title=title, xlabel=literal(outcome.statistic._title))
    space_x_labels(ax)
    legend(ax, headroom=0.65)


def _limiting_density(ax: Axes, outcome: Outcome) -> None:
    observed = Batch.of(outcome.series.values)
    limit = outcome.statistic._limit(observed)
    assert limit is not None
    edges = np.linspace(limit.law.isf(0.999), limit.law.isf(0.001), 201)
    mass = -np.diff([limit.law.sf(edge) for edge in edges])
    edges = outcome.statistic._in_user_units(edges, observed)
    ax.stairs(mass / np.diff(edges), edges, fill=True, color=NULL, label="limiting law")
    ax.set_ylabel("density")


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
