"""An odd, rising map from scores to the sizes of data."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sm_symmetry._compile import kernel
from sm_symmetry._typing import FloatArray


@dataclass(frozen=True)
class SizeMap:
    """Straight lines between `sizes` at evenly spaced `scores`, and level beyond."""

    scores: FloatArray  # from zero up
    sizes: FloatArray

    def __call__(self, rows: FloatArray) -> FloatArray:
        width, mapped = self.scores[1], np.empty(rows.shape)
        slopes = (self.sizes[1:] - self.sizes[:-1]) / width
        intercepts = self.sizes[:-1] - slopes * self.scores[:-1]
        lines = np.append(intercepts, -intercepts), np.append(slopes, slopes)
        _follow(rows, *lines, width, np.empty(rows.shape[1], np.uint32), mapped)
        return mapped

    def inverse(self, sizes: FloatArray) -> FloatArray:
        return np.interp(sizes, self.sizes, self.scores)


@kernel
def _follow(
    scores: FloatArray,
    intercepts: FloatArray,
    slopes: FloatArray,
    width: float,
    lines: NDArray[np.uint32],
    mapped: FloatArray,
) -> None:
    """Evaluate the line of each score. Those for negative scores follow the others."""
    count, per_unit = slopes.size // 2, 1 / width
    largest = (count - 1e-6) * width
    for row in range(scores.shape[0]):
        for time in range(lines.size):  # apart, so that it vectorises
            score = scores[row, time]
            size = abs(score) if abs(score) < largest else largest
            lines[time] = np.int32(size * per_unit) + (count if score < 0 else 0)
            mapped[row, time] = -size if score < 0 else size
        for time in range(lines.size):
            line = lines[time]
            mapped[row, time] = intercepts[line] + slopes[line] * mapped[row, time]
