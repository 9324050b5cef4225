"""Bai and Ng's martingale-transformed comparison of residuals with their negatives."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._compile import kernel, kernel_unordered
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Limit, Statistic
from sm_symmetry.statistics._batch import Batch
from sm_symmetry.statistics._folding import fold_row
from sm_symmetry.statistics._laws import BrownianSupremum
from sm_symmetry.statistics._scores import fill_scores

_WORK_ROWS = 6  # the three that `_fill_process` writes, and three for its own use


@dataclass(frozen=True)
class BaiNg(Statistic):
    r"""Bai and Ng's CS statistic for residuals, ``"bai_ng"``.

    Let :math:`W(x) = T^{-1/2} \sum_t \{I(e_t \le x) - I(-e_t \le x)\}` for centred,
    scaled residuals, and let :math:`g = f'/f` be the score of their Gaussian kernel
    density, with bandwidth :math:`1.06\, T^{-1/5}`. On each half-line, order the
    :math:`T` pooled points :math:`\pm e_t` from the tail inward, and put

    .. math:: S_i = W_i - W_T + \sum_{j \ge i} g_j
        \sum_{k \le j} g_k \Delta W_k \Big/ \sum_{k \le j} g_k^2,

    where tied points enter every sum together. CS is the largest :math:`|S_i|`. The
    transformation removes the effect of estimating the model, so under the null
    hypothesis of independent, symmetric shocks CS tends to the supremum of the
    absolute value of a Brownian motion on [0, 1]. Large values reject.

    Notes
    -----
    The limit rejects too often when tails are heavy, and does not hold for rounded
    data; resampling corrects both, but coarse rounding leaves little power.

    References
    ----------
    Bai, J. and Ng, S. (2001). A consistent test for conditional symmetry in time
    series models. *Journal of Econometrics* 103, 225-258, section 2.2.

    Examples
    --------
    >>> from sm_symmetry.statistics import BaiNg
    >>> round(BaiNg()([1, 2, 2, 3, 3, 3, 4, 5, 8, 13]), 3)
    2.074
    """

    _facts = Facts(
        name="bai_ng",
        reference="Bai and Ng (2001)",
        root_n=False,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        units = batch.units
        return _largest(batch.sorted, units.known_center, units.tolerance)

    def _limit(self, observed: Batch) -> Limit:
        return Limit(
            BrownianSupremum(), "independent, unrounded shocks without heavy tails"
        )


@dataclass(frozen=True)
class BaiNgProcess:
    """The processes behind CS, at the pooled points.

    Attributes
    ----------
    points : ndarray of shape (2 * nobs,)
        The standardised residuals and their negatives, in increasing order.
    transformed, untransformed : ndarray of shape (2 * nobs,)
        S and W. At a jump each takes its value on the side nearer to zero.
    cs_minus, cs_plus : float
        The largest absolute value of S on the negative and the positive half-line.
    """

    points: FloatArray
    transformed: FloatArray
    untransformed: FloatArray
    cs_minus: float
    cs_plus: float


def bai_ng_process(batch: Batch) -> BaiNgProcess:
    """Return the processes of a one-row batch."""
    units, work = batch.units, np.empty((_WORK_ROWS, batch.nobs))
    std = _fill_process(batch.sorted[0], units.known_center, units.tolerance, work)
    lower, upper, deviations = work[:3]
    outward = -np.abs(deviations)
    last_tied = outward.searchsorted(outward, side="right") - 1
    counts = np.sign(-deviations).cumsum()[last_tied] / math.sqrt(batch.nobs)
    points = outward / (std or 1.0)
    return BaiNgProcess(
        points=np.concatenate([points, -points[::-1]]),
        transformed=np.concatenate([lower, upper[::-1]]),
        untransformed=np.concatenate([counts, counts[::-1]]),
        cs_minus=float(np.abs(lower).max()),
        cs_plus=float(np.abs(upper).max()),
    )


@kernel
def _largest(rows: FloatArray, known_center: bool, tolerance: float) -> FloatArray:
    """Return CS for each sorted row. One at a time, all the work stays in cache."""
    result, work = np.empty(len(rows)), np.empty((_WORK_ROWS, rows.shape[1]))
    for row in range(len(rows)):
        _fill_process(rows[row], known_center, tolerance, work)
        result[row] = max(_largest_size(work[0]), _largest_size(work[1]))
    return result


@kernel
def _fill_process(
    ordered: FloatArray, known_center: bool, tolerance: float, work: FloatArray
) -> float:
    """Write S on each half-line and the deviations, tail first; return their sd."""
    nobs = ordered.size
    lower, upper, deviations = work[0], work[1], work[2]
    points, scaled, mirrored = work[3], work[4], work[5]
    center, spread = _center_and_spread(ordered, known_center)
    std = spread * math.sqrt(nobs / (nobs - 1)) if spread > tolerance else 0.0
    per_bandwidth = nobs**0.2 / 1.06 / std if std else 0.0
    fold_row(ordered, center, tolerance, deviations)
    for position in range(nobs):
        points[position] = -abs(deviations[position]) * per_bandwidth
        scaled[position] = (ordered[position] - center) * per_bandwidth
    for position in range(nobs):
        mirrored[position] = -scaled[np.uint64(nobs - 1 - position)]
    fill_scores(scaled, points, lower)
    # The mirrored sample has the scores of the positive half-line, up to a sign that
    # cancels.
    fill_scores(mirrored, points, upper)
    _transform(deviations, lower)
    _transform(deviations, upper)
    return std


@kernel_unordered
def _center_and_spread(values: FloatArray, known_center: bool) -> tuple[float, float]:
    total, squares = 0.0, 0.0
    for position in range(values.size):
        total += values[position]
    center = 0.0 if known_center else total / values.size
    for position in range(values.size):
        squares += (values[position] - center) ** 2
    return center, math.sqrt(squares / values.size)


@kernel_unordered
def _largest_size(values: FloatArray) -> float:
    largest = 0.0
    for position in range(values.size):
        largest = max(largest, abs(values[position]))
    return largest


@kernel
def _transform(deviations: FloatArray, process: FloatArray) -> None:
    """Overwrite the scores of one half-line with S."""
    nobs, one = np.uint64(deviations.size), np.uint64(1)
    position, products, squares, residual = np.uint64(0), 0.0, 0.0, 0.0
    while position < nobs:
        value, score, end = deviations[position], process[position], position + one
        jump, weighted = -math.copysign(1.0, value) * (value != 0), score
        if end < nobs and abs(deviations[end]) == abs(value):
            while end < nobs and abs(deviations[end]) == abs(value):
                jump -= math.copysign(1.0, deviations[end]) * (value != 0)
                end += one
            weighted *= end - position
            for tied in range(position + one, end):
                process[tied] = residual + jump
        products += score * jump
        squares += weighted * score
        # A first point explains its own jump, however small its score. The same goes
        # for lone outliers whose scores underflow.
        expected = weighted * products / squares if squares > 1e-290 else jump
        process[position] = residual + jump
        residual += jump - expected
        position = end
    unit = 1 / math.sqrt(nobs)
    for place in range(process.size):
        process[place] = (process[place] - residual) * unit
