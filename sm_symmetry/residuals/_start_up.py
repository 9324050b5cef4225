"""The start-up values that begin the bare residuals of an integrated model."""

from dataclasses import replace

import numpy as np

from sm_symmetry._remarks import Remark
from sm_symmetry._typing import FloatArray
from sm_symmetry.series import MIN_NOBS, CleanSeries

START_UP_VALUE = Remark(
    "start-up value",
    "Left out the first {count} row{count:plural}: the value {value:.4g} dwarfs all "
    "later ones, as does the start-up value that begins an ARIMA's resid.",
    "standardized_residuals(arima) gives the shocks without it.",
)
# Even among Cauchy values, fewer than one sample in n starts so far beyond the rest.
_DWARFS_THE_LARGEST, _DWARFS_THE_TYPICAL = 1.5, 12.0
# A seasonal difference gives a second such value, at the latest after a year of weeks.
_LONGEST = 54
# Residuals lie on both sides of zero, unlike sales that fall away after a launch.
_ON_EACH_SIDE = 0.1


def start_up_rows(values: FloatArray) -> int:
    """Count the rows up to the last start-up value; 0 unless the first is one."""
    window = min(_LONGEST, values.size // 2, values.size - MIN_NOBS)
    later = values[window:]
    if window < 1 or min(np.mean(later > 0), np.mean(later < 0)) < _ON_EACH_SIDE:
        return 0
    sizes = np.abs(values / 2 - np.median(later) / 2)
    typical, largest = np.median(sizes[window:]), sizes[window:].max()
    dwarfs = sizes > max(_DWARFS_THE_LARGEST * largest, _DWARFS_THE_TYPICAL * typical)
    return int(np.flatnonzero(dwarfs)[-1]) + 1 if typical and dwarfs[0] else 0


def without_start_up(series: CleanSeries) -> CleanSeries:
    """Leave the start-up out of a series that may be a model's residuals."""
    if not (count := start_up_rows(series.values)):
        return series
    note = START_UP_VALUE.of(count=count, value=float(series.values[0]))
    return replace(
        series.take(slice(count, None)),
        dropped=series.dropped + count,
        notes=(*series.notes, note),
    )
