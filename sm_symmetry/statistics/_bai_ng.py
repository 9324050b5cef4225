"""Bai and Ng's martingale-transformed comparison of residuals with their negatives."""

import math
from dataclasses import dataclass

import numpy as np

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Limit, Statistic
from sm_symmetry.statistics._batch import Batch, ratio
from sm_symmetry.statistics._folding import folded
from sm_symmetry.statistics._laws import BrownianSupremum
from sm_symmetry.statistics._scores import kernel_scores

# The process takes a dozen arrays of this size, which should stay in cache.
_VALUES_AT_ONCE = 2**14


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
        step, largest = -(-_VALUES_AT_ONCE // batch.nobs), []
        for start in range(0, len(batch.values), step):
            part = Batch(batch.sorted[start : start + step], batch.units)
            part.sort = part.values.view
            lower, upper = (np.abs(half).max(axis=1) for half in _transformed(part))
            largest.append(np.maximum(lower, upper))
        return np.concatenate(largest)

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
    batch = Batch(batch.sorted, batch.units)  # the same sums, in the same order
    lower, upper = (half[0] for half in _transformed(batch))
    deviations = folded(batch)[0]
    outward = -np.abs(deviations)
    last_tied = outward.searchsorted(outward, side="right") - 1
    counts = np.sign(-deviations).cumsum()[last_tied] / math.sqrt(batch.nobs)
    points = ratio(outward, _sample_std(batch)[0])
    return BaiNgProcess(
        points=np.concatenate([points, -points[::-1]]),
        transformed=np.concatenate([lower, upper[::-1]]),
        untransformed=np.concatenate([counts, counts[::-1]]),
        cs_minus=float(np.abs(lower).max()),
        cs_plus=float(np.abs(upper).max()),
    )


def _sample_std(batch: Batch) -> FloatArray:
    return batch.std * math.sqrt(batch.nobs / (batch.nobs - 1))


def _transformed(batch: Batch) -> tuple[FloatArray, FloatArray]:
    """Return S on the negative and on the positive half-line, each tail first."""
    per_bandwidth = ratio(batch.nobs**0.2 / 1.06, _sample_std(batch))
    deviations = folded(batch)
    ordered = batch.sorted - batch.center
    ordered *= per_bandwidth
    points = np.abs(deviations)
    points *= -per_bandwidth
    # The mirrored sample has the scores of the positive half-line, up to a sign
    # that cancels.
    return (
        _transform(deviations, kernel_scores(ordered, points)),
        _transform(deviations, kernel_scores(-ordered[:, ::-1], points)),
    )


@kernel
def _transform(deviations: FloatArray, scores: FloatArray) -> FloatArray:
    """Overwrite the scores of one half-line with S, and return them."""
    rows, nobs = deviations.shape
    unit = 1 / math.sqrt(nobs)
    for row in range(rows):
        values, process = deviations[row], scores[row]
        start, jump, products, squares, residual = np.uint64(0), 0.0, 0.0, 0.0, 0.0
        for position in range(nobs):
            value, end = values[position], np.uint64(position + 1)
            jump -= math.copysign(1.0, value) * (value != 0)
            if end < nobs and abs(values[end]) == abs(value):
                continue
            score, tied = process[start], float(end - start)
            products += score * jump
            squares += tied * score * score
            # A first point explains its own jump, however small its score. The same
            # goes for lone outliers whose scores underflow.
            expected = tied * score * products / squares if squares > 1e-290 else jump
            process[position] = residual + jump
            if tied > 1:
                process[start:end] = residual + jump
            residual += jump - expected
            start, jump = end, 0.0
        for position in range(nobs):
            process[position] = (process[position] - residual) * unit
    return scores
