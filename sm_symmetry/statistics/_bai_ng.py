"""Bai and Ng's martingale-transformed comparison of residuals with their negatives."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Limit, Statistic
from sm_symmetry.statistics._batch import Batch, ratio, row_dot
from sm_symmetry.statistics._folding import folded_about
from sm_symmetry.statistics._limits import BrownianSupremum
from sm_symmetry.statistics._scores import mirrored_scores


@dataclass(frozen=True)
class BaiNg(Statistic):
    r"""Bai and Ng's CS statistic for residuals, ``"bai_ng"``.

    For :math:`T` centred, scaled residuals :math:`e_t`, let

    .. math:: W(x) = T^{-1/2} \sum_t \{I(e_t \le x) - I(-e_t \le x)\},

    and let :math:`g = f'/f` be the score of their Gaussian kernel density, with
    bandwidth :math:`1.06\, T^{-1/5}`. On each half-line, order the :math:`T` pooled
    points :math:`\pm e_t` from the tail inward, and put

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
        title="Bai-Ng",
        reference="Bai and Ng (2001)",
        root_n=False,
    )

    def _compute(self, batch: Batch) -> FloatArray:
        halves = _transformed(batch)[0]
        return np.maximum(halves.max(axis=(1, 2)), -halves.min(axis=(1, 2)))

    def _limit(self, observed: Batch) -> Limit:
        return Limit(
            BrownianSupremum(), "independent, unrounded shocks without heavy tails"
        )


@dataclass(frozen=True)
class BaiNgProcess:
    """The processes behind CS. At a jump, each takes the side nearer to zero."""

    points: FloatArray  # the standardised residuals and their negatives, in order
    transformed: FloatArray
    untransformed: FloatArray
    cs_minus: float
    cs_plus: float


def bai_ng_process(batch: Batch) -> BaiNgProcess:
    (lower, upper), deviations, std = (part[0] for part in _transformed(batch))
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


def _transformed(batch: Batch) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return S on both half-lines and the deviations, each tail first, and their sd."""
    rows, nobs, units = batch.sorted, batch.nobs, batch.units
    # Summed in sorted order, so that the order of the dates cannot matter.
    centers = np.zeros(len(rows)) if units.known_center else rows.mean(axis=1)
    deviations = folded_about(batch, centers[:, np.newaxis])
    std = np.sqrt(row_dot(deviations, deviations) / (nobs - 1))
    # The mirrored sample has the scores of the positive half-line, up to a sign that
    # cancels.
    halves = mirrored_scores(rows, centers, deviations, ratio(nobs**0.2 / 1.06, std))
    _transform(deviations, halves)
    return halves, deviations, std


@kernel
def _transform(deviations: FloatArray, halves: FloatArray) -> None:
    """Overwrite the scores with S. Both halves go at once, so their steps overlap."""
    nobs, one = np.uint64(deviations.shape[1]), np.uint64(1)
    unit = 1 / math.sqrt(nobs)
    for row in range(len(deviations)):
        values, lower, upper = deviations[row], halves[row, 0], halves[row, 1]
        below = above = (0.0, 0.0, 0.0)
        start, jump = np.uint64(0), 0.0
        for position in range(nobs):
            value, end = values[position], position + one
            jump -= math.copysign(1.0, value) * (value != 0)
            if end < nobs and abs(values[end]) == abs(value):
                continue
            tied, left, right = float(end - start), lower[start], upper[start]
            lower[position], upper[position] = below[2] + jump, above[2] + jump
            while start < position:
                lower[start], upper[start] = lower[position], upper[position]
                start += one
            below = _step(below, left, tied, jump)
            above = _step(above, right, tied, jump)
            start, jump = end, 0.0
        for position in range(nobs):
            lower[position] = (lower[position] - below[2]) * unit
            upper[position] = (upper[position] - above[2]) * unit


@kernel
def _step(
    sums: tuple[float, float, float], score: float, tied: float, jump: float
) -> tuple[float, float, float]:
    """Add tied points to the sums of products, squares and unexplained jumps."""
    products, squares = sums[0] + score * jump, sums[1] + tied * score * score
    # A first point explains its own jump, however small its score. The same goes for
    # lone outliers whose scores underflow.
    expected = tied * score * products / squares if squares > 1e-290 else jump
    return products, squares, sums[2] + (jump - expected)
