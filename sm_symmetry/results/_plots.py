"""The plots of single tests."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sm_symmetry._functions import SavedFunction
from sm_symmetry._typing import FloatArray
from sm_symmetry.inference._outcome import Outcome
from sm_symmetry.inference._replicates import Run, replicate
from sm_symmetry.resampling._wild_sieve import WildSieve
from sm_symmetry.results._canvas import DATA, MIRROR, NULL, canvas, legend, literal
from sm_symmetry.results._wording import p_clause, percent
from sm_symmetry.statistics._bai_ng import BaiNgProcess
from sm_symmetry.statistics._batch import Batch

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BAND_REPS = 199


def plot_marginal(outcome: Outcome, fig: Any, ax: Any) -> "Figure":
    """Draw the mirror image, the paired distances and the null distribution."""
    figure, (mirror, distances, null) = canvas(fig, ax, 3, (12, 3.9))
    _mirror_image(mirror, outcome, outcome.series.label)
    _paired_distances(distances, outcome)
    _null_distribution(null, outcome)
    return figure


def plot_conditional(
    outcome: Outcome, process: BaiNgProcess, band: float, label: str, fig: Any, ax: Any
) -> "Figure":
    """Draw Bai and Ng's processes and the mirrored residuals."""
    figure, (left, right) = canvas(fig, ax, 2, (10, 4))
    if np.isfinite(band):
        left.axhspan(-band, band, color=NULL, alpha=0.6, linewidth=0, label=label)
    left.plot(
        process.points, process.untransformed, MIRROR, lw=0.8, label="untransformed"
    )
    left.plot(process.points, process.transformed, DATA, label="transformed (tested)")
    left.set(
        title="Bai and Ng's process",
        xlabel="standardised residual",
        ylabel="imbalance between the two sides",
    )
    legend(left, headroom=0.3)
    _mirror_image(right, outcome, f"standardised residual of {outcome.series.label}")
    return figure


def plot_lags(
    frame: pd.DataFrame, index: str, pvalue: float, alpha: float, fig: Any, ax: Any
) -> "Figure":
    """Draw the index at each lag, with its interval."""
    figure, (axes,) = canvas(fig, ax, 1, (6.4, 4))
    axes.axhline(0, color="0.4", linewidth=0.8)
    label = f"{percent(1 - alpha)} interval"
    axes.vlines(frame["lag"], frame["lower"], frame["upper"], DATA, label=label)
    axes.plot(frame["lag"], frame["estimate"], "o", color=DATA, label="estimate")
    reach = 1.6 * np.abs(frame[["lower", "upper", "estimate"]]).max(axis=None) or 1
    for height, align, text in (
        (0.98, "top", "sharp rises, slow falls"),
        (0.02, "bottom", "sharp falls, slow rises"),
    ):
        axes.text(0.98, height, text, transform=axes.transAxes, ha="right", va=align)
    name = literal(frame["series"].iloc[0])
    axes.set(
        title=f"Changes in {name} (joint {p_clause(pvalue)})",
        xlabel="lag",
        ylabel=index,
        ylim=(-reach, reach),
    )
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    legend(axes)
    return figure


def _mirror_image(ax: "Axes", outcome: Outcome, label: str) -> None:
    values, center = outcome.series.values, outcome.hypothesis.center
    about = "the median" if center is None else f"{center:.6g}"
    center = float(np.median(values)) if center is None else center
    deviations = values - center
    edges = _symmetric_edges(deviations, Batch.of(values))
    counts, mirrored = (np.histogram(s * deviations, edges)[0] for s in (1, -1))
    ax.stairs(counts, center + edges, color=DATA, fill=True, alpha=0.55, label="data")
    ax.stairs(mirrored, center + edges, color=MIRROR, label=f"mirrored about {about}")
    hidden = np.count_nonzero(np.abs(deviations) > edges[-1])
    beyond = f" ({hidden} beyond the axis)" if hidden else ""
    ax.set(
        title="Distribution and its mirror image",
        xlabel=literal(label, 50) + beyond,
        ylabel="count",
    )
    ax.locator_params(axis="x", nbins=6)
    legend(ax, headroom=0.2)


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


def _paired_distances(ax: "Axes", outcome: Outcome) -> None:
    observed = Batch.of(outcome.series.values, outcome.hypothesis.center)
    nobs, scale = observed.nobs, observed.units.scale
    # The outermost values vary too much to show anything.
    ranks = np.unique(np.linspace(max(1, nobs // 100), (nobs - 2) // 2, 100, dtype=int))

    def distances(batch: Batch) -> FloatArray:
        middle = np.median(batch.sorted[:, [(nobs - 1) // 2, nobs // 2]], axis=1)
        middle = middle * (not batch.units.known_center)
        below, above = batch.sorted[:, ranks].T, batch.sorted[:, nobs - 1 - ranks].T
        return scale * np.array([middle - below, above - middle])

    arguments = observed.values[0], observed.units
    scheme = outcome.hypothesis.scheme
    if isinstance(getattr(scheme, "function", None), SavedFunction):
        scheme = WildSieve()
    sampler = scheme._fit(*arguments) or WildSieve()._fit(*arguments)
    null = replicate(sampler, observed, distances, Run(_BAND_REPS, outcome.seed))
    below, above = distances(observed)[..., 0]
    # The band is for the gap between the two distances, laid across the diagonal.
    margin = np.quantile(np.abs(null[1] - null[0]), 0.95, axis=1) / 2
    mean = (below + above) / 2
    ax.fill(
        np.append(mean - margin, (mean + margin)[::-1]),
        np.append(mean + margin, (mean - margin)[::-1]),
        color=NULL,
        linewidth=0,
        label="95% band under symmetry",
    )
    ax.axline((0, 0), slope=1, color="0.4", linewidth=0.8)
    ax.plot(below, above, ".", color=DATA, markersize=4, label="matching quantiles")
    about = "the centre" if observed.units.known_center else "the median"
    limits = np.array([ax.get_xlim(), ax.get_ylim()])
    ax.set(
        title="Above the line: a longer right tail",
        xlabel=f"distance below {about}",
        ylabel=f"distance above {about}",
        xlim=(limits.min(), limits.max()),
        ylim=(limits.min(), limits.max()),
    )
    ax.locator_params(axis="x", nbins=6)
    legend(ax, headroom=0.15)


def _null_distribution(ax: "Axes", outcome: Outcome) -> None:
    if outcome.null.size:
        label = f"{outcome.null.size} symmetric replicates"
        ax.stairs(*np.histogram(outcome.null, 30), fill=True, color=NULL, label=label)
        ax.set_ylabel("count")
    else:
        _limiting_density(ax, outcome)
    critical, tail = outcome.critical[1], outcome.tail
    for side, label in [(1, "5% critical value"), (-1, "_")][: 1 + tail.absolute]:
        point = tail.middle + side * critical
        ax.axvline(point, ymax=0.75, color="0.3", linestyle="--", lw=1, label=label)
    label = f"observed ({p_clause(outcome.pvalue)})"
    ax.axvline(outcome.value, ymax=0.75, color=DATA, linewidth=2, label=label)
    ax.set(title="The statistic under symmetry", xlabel=literal(outcome.statistic.name))
    ax.locator_params(axis="x", nbins=6)
    legend(ax, headroom=0.35)


def _limiting_density(ax: "Axes", outcome: Outcome) -> None:
    observed = Batch.of(outcome.series.values)
    limit = outcome.statistic._limit(observed)
    assert limit is not None
    edges = np.linspace(limit.law.isf(0.999), limit.law.isf(0.001), 201)
    mass = -np.diff([limit.law.sf(edge) for edge in edges])
    edges = outcome.statistic._in_user_units(edges, observed)
    ax.stairs(mass / np.diff(edges), edges, fill=True, color=NULL, label="limiting law")
    ax.set_ylabel("density")
