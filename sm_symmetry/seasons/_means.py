"""Fit the seasonal means of a series by least squares, without gross outliers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._outliers import ordinary_rows
from sm_symmetry.numerics._trend import has_trend
from sm_symmetry.seasons._cycles import Cycle, Period, cycles_of
from sm_symmetry.seasons._timeline import Timeline

# A cycle of up to this many slots has a mean for each. A longer one has the number of
# harmonics that BIC prefers, or again a mean for each slot if it has the values.
_FEW_SLOTS, _MOST_SLOTS, _FEWEST_IN_SLOT = 24, 400, 4
_HARMONICS = (2, 4, 8, 16, 32)
# Harmonics miss a peak of one slot. It gets its own mean if that is 4 standard errors
# and explains 60% of the slot's squares. One outlier in three years explains a third.
_CLEAR_PEAK, _STEADY = 4.0, 0.6


@dataclass(frozen=True, eq=False)
class Season:
    """The cycles of a series, and what is left without them."""

    cycles: list[Cycle]
    anomalies: FloatArray
    share: float = 0.0  # of the variance of the series, or of its changes if it trends

    @property
    def name(self) -> str:
        """Such as "weekly and yearly"."""
        return " and ".join(cycle.name for cycle in self.cycles)


def season_of(
    values: FloatArray, timeline: Timeline, period: Period = "auto"
) -> Season:
    """Take out the seasonal means. A series without a season stays as it is."""
    size = np.abs(values).max() or 1.0
    scaled = values / size - np.median(values / size)
    if not scaled.any() or not (cycles := cycles_of(scaled, timeline, period)):
        return Season([], values)
    places = sparse.hstack([_one_hot(cycle) for cycle in cycles], format="csr")
    target = scaled
    means, kept = _robustly_fitted(scaled, places, cycles, np.ones(values.size))
    left = rest = scaled - places @ means
    center = rest[kept].mean()
    # The level of a trend would pass for the season of whichever rows it has.
    if np.ptp(rest) > 1e-12 and has_trend(rest):
        target, steps = np.diff(scaled), np.diff(timeline.ticks).astype(float)
        means, kept = _robustly_fitted(target, places[1:] - places[:-1], cycles, steps)
        rest = scaled - places @ means
        left, center = np.diff(rest), rest.mean()
    share = 1 - left[kept].var() / (target[kept].var() or 1.0)
    return Season(cycles, size * (rest - center), float(share))


def _one_hot(cycle: Cycle) -> sparse.csr_array:
    nobs = cycle.slots.size
    entries = np.ones(nobs), (np.arange(nobs), cycle.slots)
    return sparse.csr_array(entries, shape=(nobs, cycle.count))


def _robustly_fitted(
    target: FloatArray,
    places: sparse.csr_array,
    cycles: Sequence[Cycle],
    drift: FloatArray,
) -> tuple[FloatArray, np.ndarray]:
    """Return the mean of every slot, and the rows to which those were fitted."""
    design = sparse.hstack([places, sparse.csr_array(drift[:, None])], format="csr")
    fits = {}

    def residuals_of(kept: np.ndarray) -> FloatArray:
        means = fits[kept.sum()] = _fitted(target[kept], design[kept], cycles)
        return target - design @ means

    kept = ordinary_rows(target, residuals_of)
    return fits[kept.sum()][:-1], kept


def _fitted(
    target: FloatArray, design: sparse.csr_array, cycles: Sequence[Cycle]
) -> FloatArray:
    """Return the slots' means and the level, by each cycle's best basis in turn."""
    products, totals = (design.T @ design).toarray(), design.T @ target

    def fit(bases: list[FloatArray]) -> tuple[float, FloatArray]:
        basis = linalg.block_diag(*bases, 1.0)
        slopes, _, rank, _ = np.linalg.lstsq(
            basis.T @ products @ basis, basis.T @ totals, rcond=1e-10
        )
        means = basis @ slopes
        left = max(target @ target - means @ totals, 1e-14 * (target @ target), 1e-300)
        return target.size * np.log(left) + rank * np.log(target.size), means

    options = [_bases(cycle) for cycle in cycles]
    chosen = [own[min(1, len(own) - 1)] for own in options]
    is_peak = _peaks(design, target - design @ fit(chosen)[1])
    peaks = np.split(is_peak, np.cumsum([cycle.count for cycle in cycles]))
    for k, own in enumerate(options):
        if cycles[k].count > _FEW_SLOTS and peaks[k].any():
            alone = np.equal.outer(range(cycles[k].count), np.flatnonzero(peaks[k]))
            own = own + [np.hstack([basis, alone]) for basis in own[: len(_HARMONICS)]]
        scores = [fit([*chosen[:k], basis, *chosen[k + 1 :]])[0] for basis in own]
        chosen[k] = own[int(np.argmin(scores))]
    return fit(chosen)[1]


def _peaks(design: sparse.csr_array, residuals: FloatArray) -> np.ndarray:
    """Mark the slots that stand out in every cycle, as Christmas week does."""
    squares = design.multiply(design).T
    counts = np.maximum(squares @ np.ones(residuals.size), 1)
    explained = (design.T @ residuals) ** 2 / counts
    is_clear = explained > _CLEAR_PEAK**2 * residuals.var()
    return is_clear & (explained > _STEADY * (squares @ residuals**2)) & (counts > 2)


def _bases(cycle: Cycle) -> list[FloatArray]:
    from statsmodels.tsa.deterministic import Fourier

    if cycle.is_linear:
        return [np.arange(cycle.count, dtype=float)[:, np.newaxis]]
    if cycle.count <= _FEW_SLOTS:
        return [np.eye(cycle.count)]
    nobs, seen = cycle.slots.size, np.unique(cycle.slots).size
    most = max(min(nobs // 10, (cycle.lag or seen) // 2, cycle.count // 2), 1)
    bases = [
        Fourier(cycle.count, order).in_sample(np.arange(cycle.count)).to_numpy()
        for order in sorted({min(order, most) for order in _HARMONICS})
    ]
    has_enough = cycle.count <= _MOST_SLOTS and nobs >= _FEWEST_IN_SLOT * seen
    return bases + [np.eye(cycle.count)] * has_enough
