"""Test whether a series has a cycle of the calendar."""

import numpy as np
from scipy import special

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._outliers import ordinary_rows

# The study "no_season" in benchmarks/calibration measures how often these claim a
# season that is not there. The share is of what the past leaves unexplained.
_RISK, _HARMLESS_SHARE = 0.001, 0.03
# Outliers that happen to share a month are kept while the others are left out, which
# made 2% of lognormal samples look seasonal at the usual risk. A cycle beyond a shorter
# one has many means, whose F test is as easily misled by a variance that moves.
_STRICT_RISK = 1e-6


def clear_effects(
    values: FloatArray,
    stamps: np.ndarray,
    length: int,
    term: np.ndarray | None = None,
    shorter: int = 1,
) -> tuple[bool, bool]:
    """Test whether the mean at a stamp depends on its remainder, and on a `term`.

    The stamps count hours, days or months, and the remainder is by the `length` of the
    cycle. Both are F tests, given a trend, the past and any `shorter` cycle.
    """
    parts, first, members = np.unique(stamps, return_index=True, return_inverse=True)
    means = np.bincount(members, values) / np.bincount(members)
    places = np.unique(parts % length, return_inverse=True)[1]
    count = int(places.max()) + 1
    inner = np.unique(parts % shorter, return_inverse=True)[1]
    added = count - int(inner.max()) - 1
    # As many lags as the cycle has parts could mimic it, and so could two if it is seen
    # only a few times.
    lags = int(np.clip(count - 2, 1, 3)) if means.size > 5 * count else 1
    if added < 1 or means.size - 2 * lags - count - 1 < 5 or not np.ptp(means):
        return False, False
    target = (means - np.median(means)) / np.ptp(means)
    # The first rows get a made-up past, which serves only to find outliers among them.
    padded = np.append(np.full(lags, np.median(target[:5])), target[:-1])
    past = np.lib.stride_tricks.sliding_window_view(padded, lags)
    design = np.column_stack([np.linspace(-1, 1, target.size), past])
    rows = _usable_rows(target, design, places, lags)
    target, design, places = target[rows], design[rows], places[rows]

    is_plain = target.size == means.size - lags and shorter == 1
    risk = _RISK if is_plain else _STRICT_RISK
    seasonal, has_term = _unexplained(target, design, places), False
    freedom = target.size - design.shape[1] - count
    if term is not None:
        wider = np.column_stack([design, term[first][rows] / term.max()])
        left = _unexplained(target, wider, places)
        # The term is a second chance of a false claim, so it gets a tenth of the risk.
        if has_term := _is_clear(target, seasonal, left, 1, freedom - 1, risk / 10):
            design, seasonal, freedom = wider, left, freedom - 1
    plain = _unexplained(target, design, inner[rows])
    return _is_clear(target, plain, seasonal, added, freedom, risk), has_term


def ordinary_within(
    values: FloatArray, stamps: np.ndarray, slots: np.ndarray
) -> np.ndarray:
    """Mark the rows that are no gross outliers among those of their stamp.

    In the mean of a day, one wrong hour is too diluted to be found, but can still hide
    a weekly cycle. A peak that recurs in its slot, as at Christmas, is no outlier.
    """
    members = np.unique(stamps, return_inverse=True)[1]
    if values.size < 4 * members.max():  # too few to a stamp to tell which is wrong
        return np.ones(values.size, dtype=bool)
    return ordinary_rows(
        values, lambda kept: _demeaned(_demeaned(values, members, kept), slots, kept)
    )


def misfit(values: FloatArray, slots: np.ndarray) -> float:
    """Return minus twice the log-likelihood of a mean for each slot and one lag."""
    target, past, groups = values[1:], values[:-1, np.newaxis], slots[1:]
    kept = ordinary_rows(target, lambda kept: _residuals(target, past, groups, kept))
    left = _residuals(target, past, groups, kept)[kept]
    return float(target.size * np.log(max(np.mean(left**2), 1e-20)))


def _usable_rows(
    target: FloatArray, design: FloatArray, places: np.ndarray, lags: int
) -> np.ndarray:
    """Mark the rows that have a whole past, and no gross outlier in it or in them."""

    def usable(kept: np.ndarray) -> np.ndarray:
        is_spoilt = np.convolve(~kept, np.ones(lags + 1))[: kept.size] > 0
        return ~is_spoilt & (np.arange(kept.size) >= lags)

    def residuals_of(kept: np.ndarray) -> FloatArray:
        return _residuals(target, design, places, usable(kept))

    return usable(ordinary_rows(target, residuals_of))


def _is_clear(
    target: FloatArray,
    before: float,
    after: float,
    added: int,
    freedom: int,
    risk: float,
) -> bool:
    """Judge the fall in the sum of squares that `added` regressors bring."""
    if freedom < 1 or before <= 1e-20 * (target @ target):
        return False
    if 1 - after / before - (added + 1) / target.size < _HARMLESS_SHARE:
        return False
    return bool(special.betainc(freedom / 2, added / 2, after / before) < risk)


def _unexplained(target: FloatArray, design: FloatArray, groups: np.ndarray) -> float:
    residuals = _residuals(target, design, groups, np.ones(target.size, dtype=bool))
    return float(residuals @ residuals)


def _demeaned(values: FloatArray, groups: np.ndarray, rows: np.ndarray) -> FloatArray:
    sizes = np.maximum(np.bincount(groups, rows), 1)
    return values - (np.bincount(groups, values * rows) / sizes)[groups]


def _residuals(
    target: FloatArray, design: FloatArray, groups: np.ndarray, rows: np.ndarray
) -> FloatArray:
    """Fit the regressors and a mean for each group to `rows`; return every residual."""
    target, *columns = (_demeaned(own, groups, rows) for own in (target, *design.T))
    design = np.column_stack(columns)
    return target - design @ np.linalg.lstsq(design[rows], target[rows], rcond=1e-9)[0]
