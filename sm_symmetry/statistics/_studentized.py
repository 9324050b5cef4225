"""Long-run standard errors, and statistics divided by them."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray
from sm_symmetry.statistics._base import Facts, Statistic
from sm_symmetry.statistics._batch import Batch, ratio
from sm_symmetry.storage import stored_as


def cosine_terms(nobs: int) -> int:
    """Return the number of cosine terms, which is also the degrees of freedom."""
    return max(2, int(0.4 * nobs ** (2 / 3)))


def long_run_error(influence: FloatArray, terms: int | None = None) -> FloatArray:
    """Return the standard error of each row's mean, allowing for dependence."""
    nobs = influence.shape[1]
    slowest = fft.dct(influence, norm="ortho")[:, 1 : 1 + (terms or cosine_terms(nobs))]
    return np.sqrt((slowest * slowest).mean(axis=1) / nobs)


def has_influence(statistic: Statistic) -> bool:
    return type(statistic)._influence is not Statistic._influence


@stored_as("studentized")
@dataclass(frozen=True)
class Studentized(Statistic):
    """An index over its long-run standard error, both taken anew for each sample."""

    inner: Statistic

    @property
    def _facts(self) -> Facts:  # type: ignore[override]
        return replace(self.inner._facts, degree=0, root_n=False)

    @property
    def name(self) -> str:
        return f"studentized {self.inner.name}"

    @property
    def _title(self) -> str:
        return f"{self.inner._title}, studentized"

    def _compute(self, batch: Batch) -> FloatArray:
        influence = self.inner._influence(batch)
        assert influence is not None
        index = self.inner._index(batch, self.inner._compute(batch))
        sign = self._sign(batch.units.known_center)
        return sign * ratio(index, long_run_error(influence))

    def _effect(self) -> Statistic:
        return self.inner


@kernel
def bartlett_variances(rows: FloatArray) -> FloatArray:
    """Return each row's estimate, with Andrews' (1991) AR(1) bandwidth."""
    nobs = rows.shape[1]
    variances, totals = np.empty(len(rows)), np.zeros(nobs + 1)
    for row in range(len(rows)):
        mean, products, squares, last = rows[row].mean(), 0.0, 0.0, 0.0
        for time in range(nobs):
            value = rows[row, time] - mean
            products, squares, last = products + value * last, squares + last**2, value
            totals[time + 1] = totals[time] + value
        rho = products / squares if squares else 0.0
        alpha = (2 * rho / max(abs(1 - rho * rho), 1e-12)) ** 2
        bandwidth = min(max(1.1447 * (alpha * nobs) ** (1 / 3), 1.0), nobs)
        width = int(bandwidth)
        narrow, wide = (
            _moving_squares(totals, width),
            _moving_squares(totals, width + 1),
        )
        mixed = narrow + (bandwidth - width) * (wide - narrow)
        variances[row] = mixed / (nobs * bandwidth)
    return variances


@kernel
def _moving_squares(totals: FloatArray, width: int) -> float:
    """Sum the squared moving sums, which weights lag j by width - |j|."""
    nobs, result = totals.size - 1, 0.0
    for end in range(1, nobs + width):
        result += (totals[min(end, nobs)] - totals[max(end - width, 0)]) ** 2
    return result
