"""Signs that a forecast's bounds may mislead."""

import math

import numpy as np

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray

# As for the residuals' other warnings: a chance of 0.002, and a size that matters.
_CLEAR_SCORE, _HARMLESS_MEAN, _HARMLESS_RATIO = 3.09, 0.1, 1.5
# A bound that rests on fewer values beyond it is little more than their extreme.
_FEWEST_IN_TAIL = 2

_BIASED = Remark(
    "biased forecasts",
    "The residuals have a mean of {bias:.2f} standard deviations, so the point "
    "forecasts have been too {side}.",
    "The bounds {effect}. Refit with a constant or a drift, such as trend='t' in a "
    "differenced ARIMA.",
)
_WRONG_SIZE = Remark(
    "shocks of another size",
    "The residuals are {spread:.2g} times as large as the model expects, as after "
    "apply() on other data, and the bounds ignore that.",
    "Refit, or pass uncertainty=True.",
)
_TOO_FEW = "too few for a tail of {percent:.3g}%, which needs {needed:,}"
_FEW_SHOCKS = Remark(
    "few shocks",
    f"{{count}} shocks are {_TOO_FEW}: the bounds rest on the largest seen, and may be "
    "too narrow.",
    "Ask for a less extreme level, or fit more data.",
)
_FEW_PATHS = Remark("few paths", f"{{count}} paths are {_TOO_FEW}.", "Raise reps.")


def misfit_warnings(residuals: FloatArray, uncertainty: bool) -> Remarks:
    """Warn if standardised residuals clearly lack mean zero or variance one."""
    found, spread = [], float(residuals.std())
    bias = float(residuals.mean() / spread)
    if abs(bias) > max(_CLEAR_SCORE / np.sqrt(residuals.size), _HARMLESS_MEAN):
        effect = "follow it if it has been steady" if uncertainty else "ignore it"
        side = "low" if bias > 0 else "high"
        found.append(_BIASED.of(bias=bias, side=side, effect=effect))
    if not uncertainty and not 1 / _HARMLESS_RATIO < spread < _HARMLESS_RATIO:
        found.append(_WRONG_SIZE.of(spread=spread))
    return tuple(found)


def scarcity_warnings(nobs: int, reps: int, tail: float) -> Remarks:
    """Warn if too few shocks or paths lie beyond a bound with this chance."""
    needed = math.ceil(round(_FEWEST_IN_TAIL / tail, 6))
    return tuple(
        remark.of(count=count, percent=100 * float(tail), needed=needed)
        for remark, count in ((_FEW_SHOCKS, nobs), (_FEW_PATHS, reps))
        if count < needed
    )
