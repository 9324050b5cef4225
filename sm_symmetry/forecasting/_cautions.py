"""Signs that a forecast's bounds may mislead."""

import math

import numpy as np
from scipy import special

from sm_symmetry._remarks import Remark, Remarks
from sm_symmetry._typing import FloatArray
from sm_symmetry.residuals._checks import AUTOCORRELATED

# As for the residuals' other warnings: a chance of 0.002, and a size that matters.
_CLEAR_SCORE, _HARMLESS_MEAN, _HARMLESS_RATIO = 3.09, 0.1, 1.5
# A bound that rests on fewer values beyond it is little more than their extreme.
_FEWEST_IN_TAIL = 2
# The largest of n values is passed with chance 1/(n + 1), which must be at most twice
# the chance promised. Up to 95%, the allowance for estimation covers short samples. The
# study "far_tails" in benchmarks/forecasts measures both.
_LEAST_IN_TAIL, _USUAL_TAIL = 0.5, 0.025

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
_IGNORED_AUTOCORRELATION = Remark(
    "ignored autocorrelation",
    "The residuals are autocorrelated ({correlation:.2f} at lag {lag}), and the bounds "
    "ignore that.",
    "Pass uncertainty=True.",
)
_TOO_FEW = "too few for a tail of {percent:.3g}%, which needs {needed:,}"
_FEW_SHOCKS = Remark(
    "few shocks",
    f"{{count}} shocks are {_TOO_FEW}: such bounds rest on the largest seen{{narrow}}.",
    "Ask for a less extreme level, or fit more data.",
)
# Bounds that are this many times the usual width look like a fault, so we explain them.
_SEVERAL_TIMES = 2.5
_LATEST_ROWS = 12
_WIDE = "wide bounds"
_WIDER = (
    "The bounds are {ratio:.1f} times as wide as normal shocks of the usual size would "
    "make them"
)
_CAUSES = {
    "latest": (
        "the latest shocks were much larger than usual",
        "After a crash such bounds have often been needed, and they narrow as calm "
        "returns. If you know that it is over, give those dates dummies.",
    ),
    "outlier": (
        "they rest on a few outliers, which might recur",
        "If they cannot, give those dates dummies.",
    ),
    "estimates": (
        "there are few shocks for the number of parameters",
        "Fit a smaller model, or more data.",
    ),
    "level": (
        "the shocks have grown with the level of the series",
        "Consider a model of its logs.",
    ),
}
_FEW_PATHS = Remark("few paths", f"{{count}} paths are {_TOO_FEW}.", "Raise reps.")


def bias_warnings(
    residuals: FloatArray, innovations: FloatArray, is_followed: bool
) -> Remarks:
    """Warn of a clear mean. Its test needs `innovations`, which are uncorrelated."""
    score = innovations.mean() / innovations.std() * np.sqrt(innovations.size)
    bias = float(residuals.mean() / residuals.std())
    if abs(score) <= _CLEAR_SCORE or abs(bias) <= _HARMLESS_MEAN:
        return ()
    effect = "follow it if it has been steady" if is_followed else "ignore it"
    return (_BIASED.of(bias=bias, side="low" if bias > 0 else "high", effect=effect),)


def misfit_warnings(residuals: FloatArray, known: Remarks) -> Remarks:
    """Warn of what bounds ignore when they take the model as right."""
    found = [
        _IGNORED_AUTOCORRELATION.of(**one.values)
        for one in known
        if one.kind == AUTOCORRELATED.kind
    ]
    found += bias_warnings(residuals, residuals, is_followed=False)
    spread = float(residuals.std())
    if not 1 / _HARMLESS_RATIO < spread < _HARMLESS_RATIO:
        found.append(_WRONG_SIZE.of(spread=spread))
    return tuple(found)


def width_warnings(
    shocks: FloatArray, residuals: FloatArray, k_params: int, tail: float
) -> Remarks:
    """Say why, if the first or the last step's shocks spread far beyond the normal."""
    tail = min(tail, 0.25)
    ends = np.quantile(shocks[[0, -1]], [tail, 1 - tail], axis=1)
    first, last = np.ptp(ends, axis=0) / (-2 * special.ndtri(tail))
    if max(first, last) < _SEVERAL_TIMES:
        return ()
    squares = (residuals - residuals.mean()) ** 2
    latest = squares[-min(_LATEST_ROWS, squares.size // 3) :]
    if first < _SEVERAL_TIMES / 1.5:
        cause = "level"
    elif latest.mean() > _HARMLESS_RATIO or squares.mean() > _SEVERAL_TIMES:
        cause = "latest"
    elif squares.size < 3 * k_params:
        cause = "estimates"
    else:
        cause = "outlier" if squares.max() > 9 * squares.mean() else "level"
    why, remedy = _CAUSES[cause]
    found = Remark(_WIDE, f"{_WIDER}, as {why}.", remedy)
    return (found.of(ratio=float(max(first, last))),)


def check_support(nobs: int, reps: int, tail: float) -> None:
    """Refuse a bound that lies far beyond what the shocks or the paths can show."""
    needed = math.ceil(round(_LEAST_IN_TAIL / tail, 6)) - 1
    for remark, count in ((_FEW_SHOCKS, nobs), (_FEW_PATHS, reps)):
        if round(tail, 9) < _USUAL_TAIL and count < needed:
            reason = remark.of(count=count, percent=100 * float(tail), needed=needed)
            raise ValueError(reason.of(narrow=", and would be far too narrow").text)


def scarcity_warnings(nobs: int, reps: int, tail: float, known: Remarks) -> Remarks:
    """Warn if too few shocks or paths lie beyond a bound with this chance."""
    needed = math.ceil(round(_FEWEST_IN_TAIL / tail, 6))
    is_wide = any(one.kind == _WIDE for one in known)
    return tuple(
        remark.of(count=count, percent=100 * float(tail), needed=needed).of(
            narrow="" if is_wide else ", and may be too narrow"
        )
        for remark, count in ((_FEW_SHOCKS, nobs), (_FEW_PATHS, reps))
        if count < needed
    )
