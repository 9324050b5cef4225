"""The residuals of equal values, such as counts or days without rain.

Left alone they would be ordered by the errors of the fitted mean, and so by the
regressors. That passes for a change in skew in most samples with many zeros. So each
stands for an interval, and what is done with it never depends on the row's position.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sm_symmetry._typing import FloatArray
from sm_symmetry.numerics._standardizing import fences
from sm_symmetry.storage import stored_as

# In mean absolute residuals, for a value that fills the whole sample. It was chosen on
# the study "regression" in benchmarks/calibration.
_WIDTH = 2.0
_GOLDEN_RATIO = (1 + 5**0.5) / 2
_POINTS = 16  # at which a score is averaged over an interval


@stored_as("ties")
@dataclass(frozen=True, eq=False)
class Ties:
    """An interval about each residual, the wider the more rows share its value."""

    # Stored by these names.
    residuals: FloatArray
    widths: FloatArray

    @classmethod
    def of(cls, residuals: FloatArray, values: FloatArray) -> Self:
        _, group, counts = np.unique(values, return_inverse=True, return_counts=True)
        kept = residuals.clip(*fences(residuals))
        size = np.abs(kept - kept.mean()).mean()
        return cls(residuals, _WIDTH * size * (counts[group] - 1) / values.size)

    def spread_out(self, values: FloatArray) -> FloatArray:
        """Return a point of each interval, so that equal values fill theirs evenly."""
        order = np.lexsort((self.residuals, values))
        _, first, counts = np.unique(
            values[order], return_index=True, return_counts=True
        )
        # Counting from each group's middle makes a mirrored series give a mirror image.
        places = np.empty(values.size)
        places[order] = np.arange(values.size) - np.repeat(
            first + (counts - 1) / 2, counts
        )
        turns = places * _GOLDEN_RATIO
        return self.residuals + self.widths * (turns - turns.round())

    def averaged(self, points: FloatArray, scores: FloatArray) -> FloatArray:
        """Average over each interval a function that takes `scores` at `points`."""
        order, tied = points.argsort(), self.widths > 0
        curve, residuals = (points[order], scores[order]), self.residuals[tied]
        averages = scores.copy()
        averages[tied] = sum(
            np.interp(residuals + share * self.widths[tied], *curve) / _POINTS
            for share in (np.arange(_POINTS) + 0.5) / _POINTS - 0.5
        )
        return averages
